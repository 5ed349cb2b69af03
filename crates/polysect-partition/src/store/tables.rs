//! The points, planes and facets of a solid, including those that it has lost.

use std::cmp::Ordering;

use polysect_predicates::{
    Construction, Construction3, Plane, Rounded, Sign, Site, compare_on, orient_sites, orient2d, orient3d,
};
use polysect_spatial::{Extent, ones};

use super::records::*;
use super::run::Run;
use super::shared::Shared;

/// Three input points, counter-clockwise from the front.
pub(crate) type Span = [[f64; 3]; 3];

#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub inputs: Shared<[f64; 3]>,
    pub derived: Shared<DerivedPoint>,
    pub planes: Shared<Span>,
    pub facets: Shared<Facet>,
    pub corners: Shared<Corner>,
    pub input_meshes: Shared<InputMesh>,
}

/// A point with all that the exact predicates need.
#[derive(Clone, Copy)]
pub(crate) struct Vertex<'a> {
    pub rounded: Rounded<3>,
    /// `None` if it is its floats.
    derivation: Option<(Name, &'a Tables)>,
}

impl<'a> Vertex<'a> {
    #[inline(always)]
    pub fn input(at: [f64; 3]) -> Self {
        Self { rounded: Rounded::input(at), derivation: None }
    }

    #[inline(always)]
    pub fn derived(&DerivedPoint { at, exact, name, .. }: &DerivedPoint, tables: &'a Tables) -> Self {
        let rounded = Rounded { at, exact };
        Self { rounded, derivation: (!rounded.is_exact()).then_some((name, tables)) }
    }

    /// Orders by the coordinates on `axes`, in turn.
    #[inline(always)]
    pub fn compare<const N: usize>(&self, other: &Self, axes: [usize; N]) -> Ordering {
        compare_on(axes, self, other)
    }

    /// Positive if three points run counter-clockwise in the coordinates on `axes`.
    #[inline(always)]
    pub fn orient(&self, second: &Self, third: &Self, axes: [usize; 2]) -> Sign {
        orient_sites(axes, self, second, third)
    }
}

impl Site<3> for Vertex<'_> {
    type Construction = Construction3;

    #[inline(always)]
    fn rounded(&self) -> Rounded<3> {
        self.rounded
    }

    #[inline]
    fn construction(&self) -> Construction3 {
        self.derivation
            .map_or(Construction3::Input(self.rounded.at), |(name, tables)| tables.construction(name))
    }
}

impl Tables {
    #[inline(always)]
    pub fn at(&self, point: PointId) -> [f64; 3] {
        match point.kind() {
            PointKind::Input(index) => *self.inputs.get(index),
            PointKind::Derived(index) => self.derived.get(index).at,
        }
    }

    #[inline(always)]
    pub fn derivation(&self, point: PointId) -> Option<&DerivedPoint> {
        match point.kind() {
            PointKind::Input(_) => None,
            PointKind::Derived(index) => Some(self.derived.get(index)),
        }
    }

    #[inline(always)]
    pub fn vertex(&self, point: PointId) -> Vertex<'_> {
        match point.kind() {
            PointKind::Input(index) => Vertex::input(*self.inputs.get(index)),
            PointKind::Derived(index) => Vertex::derived(self.derived.get(index), self),
        }
    }

    pub fn point_count(&self) -> usize {
        self.inputs.len() + self.derived.len()
    }

    /// Numbers all points from zero, for as long as none is added.
    #[inline(always)]
    pub fn numbering(&self) -> impl Fn(PointId) -> usize + Copy + Sync + use<> {
        let inputs = self.inputs.len();
        move |point| match point.kind() {
            PointKind::Input(index) => index,
            PointKind::Derived(index) => inputs + index,
        }
    }

    #[inline(always)]
    pub fn span(&self, plane: PlaneId) -> &Span {
        self.planes.get(plane.index())
    }

    pub fn construction(&self, name: Name) -> Construction3 {
        construction(name, |plane| self.span_of_any(plane))
    }

    /// A named point with its nearest floats.
    pub fn derive(&self, name: Name) -> DerivedPoint {
        DerivedPoint::new(name, self.construction(name).round())
    }

    #[inline(always)]
    pub fn facet(&self, facet: FacetId) -> Facet {
        *self.facets.get(facet.index())
    }

    /// The facets that a run still has, each with its bit's position.
    #[inline(always)]
    pub fn alive(&self, run: &Run) -> impl Iterator<Item = (usize, Facet)> {
        let facets = self.facets.slice(run.span());
        ones(run.alive).map(|lane| (lane, facets[lane]))
    }

    /// Calls `visit` on each corner of a run's facets.
    #[inline(always)]
    pub fn visit_points(&self, run: &Run, mut visit: impl FnMut(PointId)) {
        for (_, facet) in self.alive(run) {
            match facet.outline() {
                Outline::Triangle(points) => points.into_iter().for_each(&mut visit),
                Outline::Polygon { corners, .. } => {
                    self.corners.slice(corners)[1..].iter().for_each(|corner| visit(corner.point))
                }
            }
        }
    }

    /// Some corner of a run's facets.
    #[inline(always)]
    pub fn first_point(&self, run: &Run) -> PointId {
        let facet = self.facets.get(run.first.index() + run.alive.trailing_zeros() as usize);
        self.with_corners(*facet, |corners| corners[0].point)
    }

    /// Looks at a facet's loops, whether it is a triangle or a polygon.
    #[inline(always)]
    pub fn with_corners<R>(&self, facet: Facet, look: impl FnOnce(&[Corner]) -> R) -> R {
        let triangle;
        look(match facet.outline() {
            Outline::Triangle(points) => {
                triangle = triangle_corners(points);
                &triangle
            }
            Outline::Polygon { corners, .. } => self.corners.slice(corners),
        })
    }

    /// Three points of a facet's plane, counter-clockwise from outside.
    #[inline]
    pub fn support(&self, facet: Facet) -> Span {
        match facet.outline() {
            Outline::Triangle([a, b, c]) => [self.at(a), self.at(b), self.at(c)],
            Outline::Polygon { facing, .. } => self.faced(facing),
        }
    }

    #[inline]
    pub fn faced(&self, facing: Facing) -> Span {
        let &[a, b, c] = self.span(facing.plane);
        if facing.is_flipped { [a, c, b] } else { [a, b, c] }
    }

    /// Rounding is monotone, so these boxes meet wherever the exact ones do.
    #[inline(always)]
    pub fn extent(&self, facet: Facet) -> Extent<3> {
        match facet.outline() {
            Outline::Triangle([a, b, c]) => Extent::of([self.at(a), self.at(b), self.at(c)]),
            Outline::Polygon { corners, .. } => {
                Extent::of(self.corners.slice(corners).iter().map(|corner| self.at(corner.point)))
            }
        }
    }

    pub fn origin_count(&self) -> usize {
        self.input_meshes
            .len()
            .checked_sub(1)
            .map(|last| self.input_meshes.get(last))
            .map_or(0, |last| last.first.index() + last.count)
    }

    /// The position of the input mesh that an origin is in.
    pub fn input_mesh_of(&self, origin: OriginId) -> usize {
        let (mut low, mut high) = (0, self.input_meshes.len());
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.input_meshes.get(middle).first <= origin { low = middle } else { high = middle }
        }
        low
    }

    /// Whether two coplanar facets may become one.
    pub fn may_join(&self, first: Facet, second: Facet) -> bool {
        let origins = [first.origin(), second.origin()];
        let [own, other] = origins.map(|origin| self.input_meshes.get(self.input_mesh_of(origin)));
        own.may_join(origins[0], other, origins[1])
    }

    /// The operand that a facet is part of.
    pub fn operand(&self, facet: Facet) -> u32 {
        let input_mesh = self.input_meshes.get(self.input_mesh_of(facet.origin()));
        input_mesh.sources.of(input_mesh.face(facet.origin())).operand
    }

    /// The side of a plane that a point is on. `is_same` knows some planes of the table to be that one.
    pub fn side(&self, point: PointId, span: &Span, is_same: impl Fn(PlaneId) -> bool) -> Sign {
        let (plane, vertex) = (Plane::Through(*span), self.vertex(point));
        let Rounded { at, exact } = vertex.rounded;
        if let Some(axis) = level_axis(span)
            && (at[axis] != span[0][axis] || exact[axis])
        {
            return if at[axis] == span[0][axis] {
                Sign::Zero
            } else {
                plane.facing(axis) * if at[axis] > span[0][axis] { Sign::Positive } else { Sign::Negative }
            };
        }
        let name = self.derivation(point).map(|derived| derived.name);
        if name.is_some_and(|name| name.planes().into_iter().any(&is_same)) {
            return Sign::Zero;
        }
        if let Some(side) = side_of_wall(span, vertex.rounded) {
            return side;
        }
        if let (Some(Name::Piercing { line, .. }), Some(_)) = (name, vertex.derivation)
            && self.span(line)[..2].iter().all(|&end| side_of_input(span, end).is_zero())
        {
            return Sign::Zero;
        }
        plane.side_of_site(&vertex)
    }
}

impl DerivedPoint {
    #[inline]
    pub fn new(name: Name, Rounded { at, exact }: Rounded<3>) -> Self {
        Self { at, exact, name, home: None }
    }
}

#[inline]
pub(crate) fn construction(name: Name, span: impl Fn(PlaneId) -> Span) -> Construction3 {
    match name {
        Name::Meeting(planes) => Construction3::Meeting(planes.map(|plane| Plane::Through(span(plane)))),
        Name::Piercing { line, plane, .. } => {
            let [from, to, _] = span(line);
            Construction3::Piercing([from, to], Plane::Through(span(plane)))
        }
    }
}

/// The axis that a plane is square to, if any.
#[inline(always)]
pub(crate) fn level_axis([a, b, c]: &Span) -> Option<usize> {
    (0..3).find(|&axis| (a[axis] == b[axis]) & (a[axis] == c[axis]))
}

#[inline]
pub(crate) fn side_of_input(&[a, b, c]: &Span, point: [f64; 3]) -> Sign {
    orient3d(a, b, c, point)
}

/// The side, if two points of the span differ along one axis alone, and the point is exact on the others.
#[inline]
fn side_of_wall(span: &Span, Rounded { at, exact }: Rounded<3>) -> Option<Sign> {
    for first in 0..3 {
        let [a, b, c] = [span[first], span[(first + 1) % 3], span[(first + 2) % 3]];
        for axis in 0..3 {
            let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
            if (a[i] == b[i]) & (a[j] == b[j]) & exact[i] & exact[j] {
                let turn = orient2d([a[i], a[j]], [c[i], c[j]], [at[i], at[j]]);
                return Some(turn * Sign::from(b[axis].total_cmp(&a[axis])));
            }
        }
    }
    None
}

/// The plane through a line that is parallel to an axis.
pub(crate) fn wall([from, to]: [[f64; 3]; 2], axis: usize) -> Span {
    let length = (0..3).map(|axis| (to[axis] - from[axis]).abs()).fold(0.0, f64::max);
    let mut third = from;
    let choices = [from[axis] + length, from[axis] * 0.5, 1.0];
    third[axis] = choices.into_iter().find(|&value| value.is_finite() && value != from[axis]).unwrap_or(2.0);
    [from, to, third]
}
