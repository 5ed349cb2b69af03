//! The records of an exact solid, and the ids by which they name each other.

use std::ops::Range;
use std::sync::Arc;

use polysect_spatial::id;

use crate::Source;

id! {
    /// A plane or a line, in the table of those that input points span.
    pub(crate) struct PlaneId;
    pub(crate) struct FacetId;
    /// An input triangle, counted through all meshes that went into a solid.
    pub(crate) struct OriginId;
}

/// An input point or a derived one. Input points order first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PointId(u32);

/// A point's position in the table of its kind.
#[derive(Clone, Copy)]
pub(crate) enum PointKind {
    Input(usize),
    Derived(usize),
}

impl PointId {
    const DERIVED: u32 = 1 << 31;

    #[inline(always)]
    pub fn input(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub fn derived(index: usize) -> Self {
        Self(index as u32 | Self::DERIVED)
    }

    #[inline(always)]
    pub fn is_input(self) -> bool {
        self.0 < Self::DERIVED
    }

    #[inline(always)]
    pub fn kind(self) -> PointKind {
        let index = (self.0 & !Self::DERIVED) as usize;
        if self.is_input() { PointKind::Input(index) } else { PointKind::Derived(index) }
    }

    /// The position of an input point.
    #[inline(always)]
    pub fn vertex(self) -> u32 {
        debug_assert!(self.is_input());
        self.0
    }

    /// A number for sorting, in which the two kinds are not far apart.
    #[inline(always)]
    pub fn key(self) -> u64 {
        self.0.rotate_left(1).into()
    }

    /// One number for an edge, whichever way it runs.
    #[inline(always)]
    pub fn edge_key(self, other: Self) -> u64 {
        u64::from(self.0.min(other.0)) << 32 | u64::from(self.0.max(other.0))
    }
}

/// A plane of the table, seen from its front or from its back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Facing {
    pub plane: PlaneId,
    pub is_flipped: bool,
}

impl Facing {
    pub fn front(plane: PlaneId) -> Self {
        Self { plane, is_flipped: false }
    }

    pub fn flipped_if(self, flip: bool) -> Self {
        Self { is_flipped: self.is_flipped != flip, ..self }
    }
}

/// What gives an edge its line, in input points only. That keeps the degree of new points bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Carrier {
    /// Its ends, which are floats.
    Ends,
    /// The line in which this plane crosses the facet's.
    Plane(PlaneId),
    /// The line through the first two points of this entry.
    Line(PlaneId),
}

impl Carrier {
    /// The same line where planes have other ids.
    #[inline(always)]
    pub fn renamed(self, plane: impl FnOnce(PlaneId) -> PlaneId) -> Self {
        match self {
            Self::Ends => Self::Ends,
            Self::Plane(id) => Self::Plane(plane(id)),
            Self::Line(id) => Self::Line(plane(id)),
        }
    }
}

/// A corner of a polygon. Each loop ends with its first corner once more, so that every edge lies
/// between two consecutive ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub point: PointId,
    /// The carrier's kind in the two highest bits, and its entry in the rest.
    edge: u32,
}

impl Corner {
    /// `edge` leads to the next corner; there is none at the end of a loop.
    #[inline(always)]
    pub fn new(point: PointId, edge: Option<Carrier>) -> Self {
        let edge = match edge {
            None => 0,
            Some(Carrier::Ends) => 1 << 30,
            Some(Carrier::Plane(plane)) => 2 << 30 | plane.to_u32(),
            Some(Carrier::Line(line)) => 3 << 30 | line.to_u32(),
        };
        Self { point, edge }
    }

    #[inline(always)]
    pub fn ends_loop(self) -> bool {
        self.edge == 0
    }

    #[inline(always)]
    pub fn edge(self) -> Option<Carrier> {
        let entry = PlaneId::from_u32(self.edge & !(3 << 30));
        match self.edge >> 30 {
            0 => None,
            1 => Some(Carrier::Ends),
            2 => Some(Carrier::Plane(entry)),
            _ => Some(Carrier::Line(entry)),
        }
    }

    /// The same corner where points and planes have other ids.
    #[inline(always)]
    pub fn renamed(
        self,
        point: impl FnOnce(PointId) -> PointId,
        plane: impl FnOnce(PlaneId) -> PlaneId,
    ) -> Self {
        let edge = self.edge().map(|carrier| carrier.renamed(plane));
        Self::new(point(self.point), edge)
    }
}

/// The loops of a triangle, as those of a polygon.
#[inline(always)]
pub(crate) fn triangle_corners([a, b, c]: [PointId; 3]) -> [Corner; 4] {
    let corner = |point| Corner::new(point, Some(Carrier::Ends));
    [corner(a), corner(b), corner(c), Corner::new(a, None)]
}

/// The same loops, run the other way.
pub(crate) fn reversed(corners: &[Corner]) -> impl Iterator<Item = Corner> {
    (0..corners.len()).rev().map(|index| Corner {
        point: corners[index].point,
        edge: index.checked_sub(1).map_or(0, |before| corners[before].edge),
    })
}

/// A part of a solid's boundary that lies exactly in one plane. Scans consist of millions, so it is packed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facet {
    words: [u32; 3],
    /// The origin, under the flags.
    tag: u32,
}

/// A facet's shape.
#[derive(Clone, Debug)]
pub(crate) enum Outline {
    /// Of input points, which span its plane.
    Triangle([PointId; 3]),
    /// Any number of loops, with the facet on their left.
    Polygon { facing: Facing, corners: Range<usize> },
}

impl Facet {
    const POLYGON: u32 = 1 << 31;
    const FLIPPED: u32 = 1 << 30;
    const NEARLY_COPLANAR: u32 = 1 << 29;
    /// This one is beside a polygon's plane.
    const PART: u32 = 1 << 31;

    /// A facet is *nearly coplanar* if it is one of several with one origin that are flat within the tolerance, but
    /// could not be given one plane. Once any is cut, they are joined on export.
    #[inline(always)]
    pub fn new(outline: Outline, origin: OriginId, is_nearly_coplanar: bool) -> Self {
        let tag = origin.to_u32() | if is_nearly_coplanar { Self::NEARLY_COPLANAR } else { 0 };
        match outline {
            Outline::Triangle([a, b, c]) => Self { words: [a.0, b.0, c.0], tag },
            Outline::Polygon { facing, corners } => Self {
                words: [corners.start as u32, corners.end as u32, facing.plane.to_u32()],
                tag: tag | Self::POLYGON | if facing.is_flipped { Self::FLIPPED } else { 0 },
            },
        }
    }

    #[inline(always)]
    pub fn outline(self) -> Outline {
        let [a, b, c] = self.words;
        if self.tag & Self::POLYGON == 0 {
            return Outline::Triangle([PointId(a), PointId(b), PointId(c)]);
        }
        let facing =
            Facing { plane: PlaneId::from_u32(c & !Self::PART), is_flipped: self.tag & Self::FLIPPED != 0 };
        Outline::Polygon { facing, corners: a as usize..b as usize }
    }

    /// What it is part of. Of joined triangles, the first.
    #[inline(always)]
    pub fn origin(self) -> OriginId {
        OriginId::from_u32(self.tag & (Self::NEARLY_COPLANAR - 1))
    }

    #[inline(always)]
    pub fn is_nearly_coplanar(self) -> bool {
        self.tag & Self::NEARLY_COPLANAR != 0
    }

    /// Whether it has only some loops of a polygon, whose [other parts](super::parts) have the same origin and plane.
    #[inline(always)]
    pub fn is_part(self) -> bool {
        self.tag & Self::POLYGON != 0 && self.words[2] & Self::PART != 0
    }

    /// It must be a polygon, or not become a part.
    #[inline(always)]
    pub fn as_part(mut self, is_part: bool) -> Self {
        if is_part != self.is_part() {
            self.words[2] ^= Self::PART;
        }
        self
    }

    /// Whether it is a polygon that has been joined with its flat neighbours, as far as their labels allow.
    #[inline(always)]
    pub fn is_largest(self) -> bool {
        self.tag & (Self::POLYGON | Self::NEARLY_COPLANAR) == Self::POLYGON
    }

    /// A part or a copy of this facet.
    #[inline(always)]
    pub fn with_outline(self, outline: Outline) -> Self {
        self.renamed(outline, self.origin())
    }

    /// The same where points, planes and origins have other ids.
    #[inline(always)]
    pub fn renamed(self, outline: Outline, origin: OriginId) -> Self {
        Self::new(outline, origin, self.is_nearly_coplanar()).as_part(self.is_part())
    }

    /// How much room it takes, in corners.
    #[inline(always)]
    pub fn weight(self) -> usize {
        if self.tag & Self::POLYGON == 0 { 3 } else { (self.words[1] - self.words[0]) as usize }
    }
}

/// How a point derives from the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    Meeting([PlaneId; 3]),
    /// A line passes through a plane. `within` holds the line, which settles ties with it at a glance.
    Piercing {
        line: PlaneId,
        within: PlaneId,
        plane: PlaneId,
    },
}

impl Name {
    /// Planes that hold the point.
    #[inline]
    pub fn planes(self) -> [PlaneId; 3] {
        match self {
            Self::Meeting(planes) => planes,
            Self::Piercing { within, plane, .. } => [within, plane, plane],
        }
    }

    #[inline]
    pub fn renamed(self, mut plane: impl FnMut(PlaneId) -> PlaneId) -> Self {
        match self {
            Self::Meeting(planes) => Self::Meeting(planes.map(plane)),
            Self::Piercing { line, within, plane: pierced } => {
                Self::Piercing { line: plane(line), within: plane(within), plane: plane(pierced) }
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DerivedPoint {
    /// The nearest floats, and which of them are known to be exact.
    pub at: [f64; 3],
    pub exact: [bool; 3],
    pub name: Name,
    /// The input point that it stands for, if it only moved so that its facets are flat.
    pub home: Option<InputId>,
}

id! {
    pub(crate) struct InputId;
}

/// Which faces of a mesh may be joined with others.
#[derive(Clone, Debug)]
pub(crate) enum Labels {
    /// None, so that each face of a result is part of one face.
    Distinct,
    Same,
    /// Those with equal numbers.
    PerFace(Arc<[Option<u32>]>),
}

impl Labels {
    /// `None` if it joins no other face.
    #[inline]
    pub fn of(&self, face: u32) -> Option<u32> {
        match self {
            Self::Distinct => None,
            Self::Same => Some(0),
            Self::PerFace(labels) => labels[face as usize],
        }
    }
}

/// What results say about the faces of a mesh.
#[derive(Clone, Debug)]
pub(crate) enum Sources {
    /// That they are those of this operand.
    Operand(u32),
    PerFace(Arc<[Source]>),
}

impl Sources {
    #[inline]
    pub fn of(&self, face: u32) -> Source {
        match self {
            &Self::Operand(operand) => Source { operand, face },
            Self::PerFace(sources) => sources[face as usize],
        }
    }

    /// The operand that an error names.
    pub fn operand(&self) -> usize {
        match self {
            &Self::Operand(operand) => operand as usize,
            Self::PerFace(sources) => sources.first().map_or(0, |source| source.operand as usize),
        }
    }
}

/// A mesh that went into a solid, or a shell of one.
#[derive(Clone, Debug)]
pub(crate) struct InputMesh {
    /// Its triangles are this many origins, from `first` on.
    pub first: OriginId,
    pub count: usize,
    /// The face of each triangle, unless they are the faces.
    pub faces: Option<Arc<[u32]>>,
    pub sources: Sources,
    pub labels: Labels,
}

impl InputMesh {
    #[inline]
    pub fn holds(&self, origin: OriginId) -> bool {
        origin.index().wrapping_sub(self.first.index()) < self.count
    }

    #[inline]
    pub fn face(&self, origin: OriginId) -> u32 {
        let triangle = origin.index() - self.first.index();
        self.faces.as_ref().map_or(triangle as u32, |faces| faces[triangle])
    }

    /// Whether a triangle of this input mesh and one of another, or of the same, may be parts of one facet.
    #[inline]
    pub fn may_join(&self, own: OriginId, other: &Self, theirs: OriginId) -> bool {
        let (own, theirs) = (self.face(own), other.face(theirs));
        match (self.labels.of(own), other.labels.of(theirs)) {
            (Some(own), Some(theirs)) => own == theirs,
            _ => self.first == other.first && self.sources.of(own) == other.sources.of(theirs),
        }
    }
}
