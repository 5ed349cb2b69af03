//! The exact form of a convex set, which every stage takes and gives.

use polysect_geometry::{Location, Mesh, Polygons};
use polysect_predicates::{HalfSpace, Plane, Rounded};
use polysect_spatial::{Extent, Lists, NONE, Ranks, cyclic_pairs, largest_axis};

use crate::field::{Exact, Field, advanced, cross, dot, equation, minus, times};

/// A solid with maximal faces, a polygon, a segment, a point or nothing. 2D ones lie in the plane z = 0.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    /// The floats nearest to the vertices. Those of a polygon are in order.
    pub points: Vec<[f64; 3]>,
    /// Only a solid has any.
    pub faces: Lists<u32>,
    /// The first of a flat body's contains it. A solid has one for each face, or none if all its
    /// vertices are floats.
    pub planes: Vec<HalfSpace>,
    /// Three planes for each vertex, or `NONE` where it is a float. Empty if all are.
    pub meetings: Vec<[u32; 3]>,
    /// Holds the exact body.
    pub extent: Extent<3>,
    /// Known for a solid with rounded vertices.
    pub core: Ball,
}

/// A ball inside a solid. If its radius is zero, its centre is only near the solid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ball {
    pub centre: [f64; 3],
    pub radius: f64,
}

/// The empty set.
impl Default for Body {
    fn default() -> Self {
        Self::of_floats(Vec::new(), Lists::default(), Vec::new())
    }
}

impl Body {
    fn of_floats(points: Vec<[f64; 3]>, faces: Lists<u32>, planes: Vec<HalfSpace>) -> Self {
        let extent = Extent::of(points.iter().copied());
        Self { points, faces, planes, meetings: Vec::new(), extent, core: Ball::default() }
    }

    /// From strictly convex faces. Points that they do not use are dropped.
    pub fn solid(points: &[[f64; 3]], mut faces: Lists<u32>) -> Self {
        let used = Ranks::new(points.len(), faces.items.iter().copied());
        if used.len() < points.len() {
            faces.items.iter_mut().for_each(|vertex| *vertex = used.before(*vertex));
        }
        let points = used.members(0..points.len()).map(|vertex| points[vertex as usize]).collect();
        Self::of_floats(points, faces, Vec::new())
    }

    /// From up to two points, or the corners of a polygon that run counter-clockwise about `axis`.
    pub fn flat(points: Vec<[f64; 3]>, axis: usize) -> Self {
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

    /// In the plane z = 0, from corners that run counter-clockwise.
    pub fn polygon(corners: &[[f64; 2]]) -> Self {
        Self::flat(corners.iter().map(|&[x, y]| [x, y, 0.0]).collect(), 2)
    }

    /// From vertices that are the `meetings` of `planes`.
    pub fn derived(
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

    /// The faces of a solid, with coordinates times `scale`.
    pub fn mesh(&self, scale: f64) -> Mesh {
        let points = self.points.iter().map(|point| times(point, &scale)).collect();
        Polygons::of_loops(self.faces.clone()).into_mesh_unchecked(points)
    }

    pub fn has_float_vertices(&self) -> bool {
        self.meetings.is_empty()
    }

    #[inline]
    pub fn is_rounded(&self, vertex: usize) -> bool {
        self.meetings.get(vertex).is_some_and(|meeting| meeting[0] != NONE)
    }

    pub fn exact_vertex(&self, vertex: usize) -> [Exact; 3] {
        if !self.is_rounded(vertex) {
            return self.points[vertex].map(Exact::of);
        }
        let [(p, a), (q, b), (r, c)] =
            self.meetings[vertex].map(|plane| equation(&self.planes[plane as usize]));
        let scaled = advanced(&advanced(&times(&cross(&q, &r), &a), &b, &cross(&r, &p)), &c, &cross(&p, &q));
        times(&scaled, &(Exact::ONE / dot(&cross(&p, &q), &r)))
    }

    #[inline]
    pub fn half_space_count(&self) -> usize {
        self.planes.len().max(self.faces.len())
    }

    #[inline(always)]
    pub fn half_space(&self, index: usize) -> HalfSpace {
        if !self.planes.is_empty() {
            return self.planes[index];
        }
        let corners = &self.faces[index];
        let corner = |position: usize| self.points[corners[position] as usize];
        HalfSpace::Behind(Plane::Through([corner(0), corner(1), corner(2)]))
    }

    /// 3 for a solid, down to 0 for a point.
    pub fn dimension(&self) -> Option<usize> {
        if self.faces.is_empty() { self.points.len().min(3).checked_sub(1) } else { Some(3) }
    }

    pub fn locate(&self, point: [f64; 3]) -> Location {
        self.locate_among(point, 0)
    }

    /// Judges by the box and the half-spaces from `first` on.
    pub fn locate_among(&self, point: [f64; 3], first: usize) -> Location {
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
