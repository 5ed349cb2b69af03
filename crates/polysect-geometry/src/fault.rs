use std::cmp::Ordering;
use std::fmt;

use nalgebra::Point;

/// A way in which a shape is not valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// A ring has fewer than three distinct points.
    TooFewPoints,
    /// An edge is used more often in one direction than in the other.
    OpenEdge,
    /// A face has no area, or its loops cross.
    DegenerateFace,
    /// Two faces have the same corners.
    RepeatedFace,
    /// Edges cross; or faces cross, overlap, or touch other than in common vertices and edges.
    Crossing,
    /// Two edges share a stretch.
    Overlap,
    /// A ring passes a point twice.
    RingTouchesItself,
    /// Touching rings divide a polygon's interior.
    DisconnectedInterior,
    /// A hole is outside its polygon, or inside another hole.
    MisplacedHole,
    /// A polygon or shell is inside another.
    Nested,
    /// A shell's faces point inwards, and no solid is around it.
    InsideOut,
    /// Two features of a layer cover the same points.
    FeaturesOverlap,
    /// A feature has a vertex on an edge of its neighbour, which lacks it.
    UnmatchedBorder,
    /// Features enclose a narrow area that none of them covers.
    NarrowGap,
    /// The edges of faces that belong together are a little apart.
    Crack,
    /// A face points the other way than its neighbours.
    StrayFace,
    /// A face encloses nothing.
    LooseFace,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooFewPoints => "a ring has fewer than three points",
            Self::OpenEdge => "the surface is not closed",
            Self::DegenerateFace => "a face has no area or crosses itself",
            Self::RepeatedFace => "a face is repeated",
            Self::Crossing => "the boundary intersects itself",
            Self::Overlap => "edges overlap",
            Self::RingTouchesItself => "a ring touches itself",
            Self::DisconnectedInterior => "touching rings disconnect the interior",
            Self::MisplacedHole => "a hole is outside its polygon",
            Self::Nested => "a part is nested in another",
            Self::InsideOut => "a shell is inside out",
            Self::FeaturesOverlap => "two features overlap",
            Self::UnmatchedBorder => "a vertex lies on a neighbour's edge",
            Self::NarrowGap => "features leave a narrow gap",
            Self::Crack => "the surface has a crack",
            Self::StrayFace => "a face points the wrong way",
            Self::LooseFace => "a face encloses nothing",
        })
    }
}

/// A way in which a shape is not valid, and where.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub cause: Cause,
    /// Where, to the nearest float. It has a coordinate for each dimension of the shape.
    pub place: Vec<f64>,
}

impl Fault {
    /// A fault at a point of any dimension.
    pub fn new<const D: usize>(cause: Cause, place: [f64; D]) -> Self {
        Self { cause, place: place.into() }
    }

    /// Sorted by cause and place, and each once.
    pub fn in_order(mut faults: Vec<Self>) -> Vec<Self> {
        faults.sort_by(|a, b| {
            let axes = a.place.iter().zip(&b.place).map(|(a, b)| (a + 0.0).total_cmp(&(b + 0.0)));
            axes.fold(a.cause.cmp(&b.cause), Ordering::then)
        });
        faults.dedup();
        faults
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.cause, show_coordinates(&self.place))
    }
}

/// A point for a message, with the fewest digits that give back its coordinates.
pub fn show_point<const D: usize>(point: &Point<f64, D>) -> String {
    show_coordinates(point.coords.as_slice())
}

/// The same in any dimension.
pub fn show_coordinates(point: &[f64]) -> String {
    let show = |x: &f64| {
        if *x == 0.0 || (1e-5..1e16).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") }
    };
    format!("({})", point.iter().map(show).collect::<Vec<_>>().join(", "))
}
