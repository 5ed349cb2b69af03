//! The facets that a ray towards -x passes through, and those that hold a point.

use polysect_predicates::{Plane, Sign};
use polysect_spatial::{BoxTree, Extent, map_each, tabulate};
use rustc_hash::FxHashMap;

use super::facets::Facets;
use crate::arrange::faces::Points;
use crate::store::Vertex;
use crate::view::View;

/// A facet with more corners than this has a hierarchy of its edges.
const FEW_CORNERS: usize = 32;

/// A point that no plane holds: the first of `points`, moved by ever smaller infinitesimal amounts
/// towards the others, and then along the `axes`.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    pub points: &'a [[f64; 3]],
    pub axes: &'a [(usize, Sign)],
}

impl<'a> Probe<'a> {
    pub fn beside(point: &'a [f64; 3]) -> Self {
        const AXES: &[(usize, Sign)] = &[(0, Sign::Positive), (1, Sign::Positive), (2, Sign::Positive)];
        Self { points: std::slice::from_ref(point), axes: AXES }
    }

    /// The sign of an affine function, from its signs at points and those of its slopes along axes.
    fn sign(&self, at: impl Fn([f64; 3]) -> Sign, along: impl Fn(usize) -> Sign) -> Sign {
        let slopes = self.axes.iter().map(|&(axis, sense)| along(axis) * sense);
        self.points
            .iter()
            .map(|&point| at(point))
            .chain(slopes)
            .find(|sign| !sign.is_zero())
            .unwrap_or(Sign::Zero)
    }
}

/// Rounding is monotone, so a box of rounded corners holds every float that the exact box does.
#[derive(Debug)]
pub(super) struct FacetTrees {
    facets: BoxTree<3>,
    edges: FxHashMap<u32, BoxTree<3>>,
}

#[derive(Clone, Copy)]
pub(super) struct Rays<'a> {
    pub points: Points<'a>,
    pub facets: &'a Facets,
    pub boxes: &'a FacetTrees,
}

impl FacetTrees {
    pub fn new(points: Points, facets: &Facets, rays: usize) -> Self {
        let at = |&point: &u32| points.get(point).rounded.at;
        let extents = tabulate(facets.len() as usize, |facet| {
            Extent::of(facets.loops_of(facet as u32).flatten().map(at))
        });
        let large = (0..facets.len()).filter(|&facet| facets.corners_of(facet).len() > FEW_CORNERS).collect();
        let edges = map_each(large, |facet| {
            let extents =
                facets.corners_of(facet).map(|corner| Extent::of(facets.edge(corner).iter().map(at)));
            (facet, BoxTree::new(extents, rays))
        });
        Self { facets: BoxTree::new(extents.into_iter(), rays), edges: edges.into_iter().collect() }
    }
}

/// Everything from a point towards the negative end of an axis.
fn ray(start: [f64; 3], axis: usize) -> Extent<3> {
    let mut ray = Extent::point(start);
    ray.low[axis] = f64::NEG_INFINITY;
    ray
}

impl Rays<'_> {
    pub fn cast(&self, probe: Probe, mut hit: impl FnMut(u32)) {
        self.boxes.facets.meeting(&ray(probe.points[0], 0), |facet| {
            let plane = self.plane(facet);
            let facing = plane.facing(0);
            if !facing.is_zero()
                && probe.sign(|point| plane.side(point), |axis| plane.facing(axis)) == facing
                && self.surrounds(facet, probe, 0)
            {
                hit(facet);
            }
        });
    }

    /// The facets that hold a point, their edges and corners included.
    pub fn holding(&self, point: [f64; 3]) -> Vec<u32> {
        let (mut found, site) = (Vec::new(), Vertex::input(point));
        self.boxes.facets.meeting(&Extent::point(point), |facet| {
            let view = View::of(self.points.faces.triangle(self.facets.faces[facet as usize]));
            let Some(view) = view.filter(|_| self.plane(facet).side(point).is_zero()) else { return };
            let (axes, mut is_on_edge) = (view.axes(), false);
            self.visit_edges(facet, &Extent::point(point), |[from, to]| {
                is_on_edge |= from.compare(&site, axes) as i8 * to.compare(&site, axes) as i8 <= 0
                    && from.orient(&to, &site, axes).is_zero();
            });
            found.extend(
                (is_on_edge || self.surrounds(facet, Probe::beside(&point), view.axis)).then_some(facet),
            );
        });
        found
    }

    fn plane(&self, facet: u32) -> Plane {
        self.points.faces.plane(self.facets.faces[facet as usize])
    }

    /// At least the edges that meet a box.
    fn visit_edges(&self, facet: u32, extent: &Extent<3>, mut visit: impl FnMut([Vertex; 2])) {
        let corners = self.facets.corners_of(facet);
        let mut visit = |corner: u32| visit(self.facets.edge(corner).map(|point| self.points.get(point)));
        if corners.len() > FEW_CORNERS {
            self.boxes.edges[&facet].meeting(extent, |position| visit(corners.start + position));
        } else {
            corners.for_each(visit);
        }
    }

    /// Whether a facet is around the probe when seen along an axis: by the parity of the edges on its left.
    fn surrounds(&self, facet: u32, probe: Probe, axis: usize) -> bool {
        let (axes @ [across, up], site) = ([(axis + 1) % 3, (axis + 2) % 3], Vertex::input);
        let mut extent = ray(probe.points[0], across);
        (extent.low[axis], extent.high[axis]) = (f64::NEG_INFINITY, f64::INFINITY);
        let is_over = |corner: &Vertex| {
            let slope = |axis: usize| if axis == up { Sign::Positive } else { Sign::Zero };
            probe.sign(|at| site(at).compare(corner, [up]).into(), slope).is_positive()
        };
        let mut is_inside = false;
        self.visit_edges(facet, &extent, |[from, to]| {
            let rises = is_over(&from);
            if rises != is_over(&to) {
                let slope = |axis: usize| match axis {
                    _ if axis == across => from.compare(&to, [up]).into(),
                    _ if axis == up => to.compare(&from, [across]).into(),
                    _ => Sign::Zero,
                };
                is_inside ^= probe.sign(|at| from.orient(&to, &site(at), axes), slope).is_negative() == rises;
            }
        });
        is_inside
    }
}
