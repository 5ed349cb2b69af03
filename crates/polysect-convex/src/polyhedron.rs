use std::sync::OnceLock;

use polysect_predicates::{HalfSpace, Plane, Rounded};
use polysect_spatial::{Extent, Lists, NONE, cyclic_pairs, largest_axis};
use polysect_topology::{Location, Mesh, Store};

use crate::error::require_finite;
use crate::field::{Exact, Field, advanced, cross, dot, equation, minus, times};
use crate::{
    Error, Flaw, Options, Search, Separation, convexity, edges, hull, intersection, rounding, separation,
};

/// A closed, bounded convex set in space: a solid with maximal faces, a polygon, a segment, a point
/// or nothing.
///
/// It is exact. Where planes define a vertex, the planes are kept, so a chain of intersections
/// never rounds.
#[derive(Clone, Debug)]
pub struct ConvexPolyhedron {
    /// The floats nearest to the vertices. Those of a polygon are in order.
    pub(crate) points: Vec<[f64; 3]>,
    /// Only a solid has any.
    pub(crate) faces: Lists<u32>,
    /// The first of a flat body's contains it. A solid has one for each face, or none if all its
    /// vertices are floats.
    pub(crate) planes: Vec<HalfSpace>,
    /// Three planes for each vertex, or `NONE` where it is a float. Empty if all are.
    pub(crate) meetings: Vec<[u32; 3]>,
    /// Holds the exact body.
    pub(crate) extent: Extent<3>,
    /// Known for a solid with rounded vertices.
    pub(crate) core: Ball,
    store: OnceLock<Store<3>>,
}

/// A ball inside a solid. If its radius is zero, its centre is only near the solid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ball {
    pub centre: [f64; 3],
    pub radius: f64,
}

/// The empty set.
impl Default for ConvexPolyhedron {
    fn default() -> Self {
        Self::of_floats(Vec::new(), Lists::default(), Vec::new())
    }
}

impl ConvexPolyhedron {
    /// The convex hull, in expected time O(n log n). Points may repeat, and lie on a line or in a plane.
    pub fn from_points(points: &[[f64; 3]]) -> Result<Self, Error> {
        require_finite(points)?;
        Ok(hull::of(points))
    }

    /// The points where `a x + b y + c z <= d` for every row `[a, b, c, d]`. They must be bounded.
    pub fn from_half_spaces(rows: &[[f64; 4]]) -> Result<Self, Error> {
        require_finite(rows)?;
        let body = intersection::of_half_spaces(rows);
        if body.extent.magnitude() < f64::MAX || body.points.is_empty() {
            Ok(body)
        } else {
            Err(Flaw::Unbounded.into())
        }
    }

    /// The solid inside a closed mesh, in linear time if that is exactly convex. One that is convex
    /// to within the tolerance is taken as its hull, and any other is refused.
    pub fn from_mesh(mesh: &Mesh, options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let (body, is_outward) = convexity::of_mesh(mesh, options.tolerance)?;
        Ok(if options.fills(is_outward) { body } else { Self::default() })
    }

    /// Like [`from_mesh`](Self::from_mesh), from the paper's vertex-to-edge lists: for each point,
    /// its neighbours in counter-clockwise order as seen from outside.
    pub fn from_edge_lists(
        points: &[[f64; 3]],
        neighbours: impl IntoIterator<Item = impl AsRef<[u32]>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut lists = Lists::default();
        neighbours.into_iter().for_each(|list| lists.push(list.as_ref().iter().copied()));
        Self::from_mesh(&edges::faces_of_lists(points, &lists)?, options)
    }

    /// All that any number of bodies share, in expected time O(n log n). Of no bodies, it is empty.
    pub fn intersection<'a>(bodies: impl IntoIterator<Item = &'a Self>) -> Self {
        intersection::of(&bodies.into_iter().collect::<Vec<_>>())
    }

    /// A plane with this body below it and the other above, or a point of both.
    pub fn separate(&self, other: &Self) -> Separation<3> {
        self.separate_by(other, Search::default())
    }

    /// Like [`separate`](Self::separate), by a chosen method.
    pub fn separate_by(&self, other: &Self, search: Search) -> Separation<3> {
        separation::of_bodies([self, other], search)
    }

    /// 3 for a solid, 2 for a polygon, 1 for a segment, 0 for a point, and `None` for nothing.
    pub fn dimension(&self) -> Option<usize> {
        if self.faces.is_empty() { self.points.len().min(3).checked_sub(1) } else { Some(3) }
    }

    /// The floats nearest to the vertices. Those of a polygon are in order.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// Where a point is, exactly and in linear time. All of a flat body is boundary.
    pub fn locate(&self, point: impl Into<[f64; 3]>) -> Location {
        self.locate_among(point.into(), 0)
    }

    /// The vertices, edges and maximal faces of a solid or a polygon, to be walked. The store is
    /// built on the first call. Its connections are exact, and its points are the [`vertices`](Self::vertices).
    pub fn store(&self) -> &Store<3> {
        self.store.get_or_init(|| {
            let mut faces = self.faces.clone();
            if self.dimension() == Some(2) {
                faces.push(0..self.points.len() as u32);
            }
            Store::from_mesh(&edges::mesh_of(self.points.clone(), &faces)).unwrap_or_default()
        })
    }

    /// The solid, valid as rounded; empty if there is no volume. Where rounding would break the
    /// faces, it is the hull of the rounded vertices.
    pub fn to_mesh(&self, options: &Options) -> Result<Mesh, Error> {
        rounding::mesh(self, options, 0.0)
    }

    fn of_floats(points: Vec<[f64; 3]>, faces: Lists<u32>, planes: Vec<HalfSpace>) -> Self {
        let extent = Extent::of(points.iter().copied());
        Self {
            points,
            faces,
            planes,
            meetings: Vec::new(),
            extent,
            core: Ball::default(),
            store: OnceLock::new(),
        }
    }

    /// From strictly convex faces. Points that they do not use are dropped.
    pub(crate) fn solid(points: &[[f64; 3]], mut faces: Lists<u32>) -> Self {
        let mut numbers = vec![NONE; points.len()];
        faces.items.iter().for_each(|&vertex| numbers[vertex as usize] = 0);
        let mut used = Vec::with_capacity(points.len().min(faces.items.len()));
        for (number, &point) in numbers.iter_mut().zip(points).filter(|entry| *entry.0 != NONE) {
            *number = used.len() as u32;
            used.push(point);
        }
        if used.len() < points.len() {
            faces.items.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        }
        Self::of_floats(used, faces, Vec::new())
    }

    /// From up to two points, or the corners of a polygon that run counter-clockwise about `axis`.
    pub(crate) fn flat(points: Vec<[f64; 3]>, axis: usize) -> Self {
        let wall = |ends, axis| HalfSpace::Behind(Plane::Wall(ends, axis));
        let both_sides = |half: HalfSpace| [half, half.flipped()];
        let planes = match points[..] {
            [] => Vec::new(),
            [point] => sides_of(&Extent::point(point)).to_vec(),
            [a, b] => {
                let along = largest_axis(minus(&a, &b));
                let walls = [1, 2].map(|step| both_sides(wall([a, b], (along + step) % 3)));
                [walls.as_flattened(), &sides_of(&Extent::of([a, b]))].concat()
            }
            [a, b, c, ..] => {
                let walls = cyclic_pairs(&points).map(|[from, to]| wall([to, from], axis));
                both_sides(HalfSpace::Behind(Plane::Through([a, b, c]))).into_iter().chain(walls).collect()
            }
        };
        Self::of_floats(points, Lists::default(), planes)
    }

    /// From vertices that are the `meetings` of `planes`.
    pub(crate) fn derived(
        vertices: &[Rounded<3>],
        mut meetings: Vec<[u32; 3]>,
        faces: Lists<u32>,
        planes: Vec<HalfSpace>,
    ) -> Self {
        let mut body = Self::of_floats(vertices.iter().map(|vertex| vertex.at).collect(), faces, planes);
        let (mut grown, mut is_exact) = (body.extent, true);
        for (vertex, meeting) in vertices.iter().zip(&mut meetings) {
            if vertex.is_exact() {
                *meeting = [NONE; 3];
            }
            for axis in (0..3).filter(|&axis| !vertex.exact[axis]) {
                let (at, extent) = (vertex.at[axis], &body.extent);
                is_exact = false;
                if at == extent.low[axis] {
                    grown.low[axis] = at.next_down().max(f64::MIN);
                }
                if at == extent.high[axis] {
                    grown.high[axis] = at.next_up().min(f64::MAX);
                }
            }
        }
        if !is_exact {
            (body.meetings, body.extent) = (meetings, grown);
        } else if !body.faces.is_empty() {
            body.planes = Vec::new();
        }
        body
    }

    pub(crate) fn has_float_vertices(&self) -> bool {
        self.meetings.is_empty()
    }

    #[inline]
    pub(crate) fn is_rounded(&self, vertex: usize) -> bool {
        self.meetings.get(vertex).is_some_and(|meeting| meeting[0] != NONE)
    }

    pub(crate) fn exact_vertex(&self, vertex: usize) -> [Exact; 3] {
        if !self.is_rounded(vertex) {
            return self.points[vertex].map(Exact::of);
        }
        let [(p, a), (q, b), (r, c)] =
            self.meetings[vertex].map(|plane| equation(&self.planes[plane as usize]));
        let scaled = advanced(&advanced(&times(&cross(&q, &r), &a), &b, &cross(&r, &p)), &c, &cross(&p, &q));
        times(&scaled, &(Exact::ONE / dot(&cross(&p, &q), &r)))
    }

    #[inline]
    pub(crate) fn half_space_count(&self) -> usize {
        self.planes.len().max(self.faces.len())
    }

    #[inline(always)]
    pub(crate) fn half_space(&self, index: usize) -> HalfSpace {
        if !self.planes.is_empty() {
            return self.planes[index];
        }
        let corners = &self.faces[index];
        let corner = |position: usize| self.points[corners[position] as usize];
        HalfSpace::Behind(Plane::Through([corner(0), corner(1), corner(2)]))
    }

    /// Judges by the box and the half-spaces from `first` on.
    pub(crate) fn locate_among(&self, point: [f64; 3], first: usize) -> Location {
        if !self.extent.holds(point) {
            return Location::Outside;
        }
        let mut sides = (first..self.half_space_count()).map(|index| self.half_space(index).side(point));
        let touches =
            sides.try_fold(false, |touches, side| (!side.is_positive()).then_some(touches | side.is_zero()));
        touches
            .map_or(Location::Outside, |touches| if touches { Location::Boundary } else { Location::Inside })
    }
}

/// The half-spaces below a box's high sides, and then those above its low ones.
pub(crate) fn sides_of(extent: &Extent<3>) -> [HalfSpace; 6] {
    std::array::from_fn(|side| match side.checked_sub(3) {
        None => HalfSpace::up_to(side, extent.high[side]),
        Some(axis) => HalfSpace::up_to(axis, extent.low[axis]).flipped(),
    })
}
