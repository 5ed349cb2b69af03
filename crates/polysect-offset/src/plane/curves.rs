//! Closed curves, whose winding number counts the pieces that cover a point.

use polysect_geometry::{FillRule, Operation, Region};
use polysect_planar::{Options, boolean};
use polysect_spatial::Lists;

use crate::error::Error;

pub(super) type Point = [f64; 2];

/// The most vertices in the curves of one call, which then take half a gigabyte.
pub(super) const MOST_VERTICES: usize = 1 << 25;

/// Whether a shape grows, or its complement does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    Outward,
    /// The rings are reversed, which leaves every winding number one less than the complement's.
    Inward,
}

impl Sense {
    /// Replaces `oriented` with a valid ring, so that what grows is on its left.
    pub fn orient(self, ring: &[Point], oriented: &mut Vec<Point>) {
        oriented.clear();
        oriented.extend_from_slice(ring);
        if self == Self::Inward {
            oriented.reverse();
        }
    }

    /// What any of the sets of curves covers; or inward, what none takes from the shape.
    pub fn resolve(self, curves: &[Region]) -> Result<Region, Error> {
        let (operation, fill) = match self {
            Self::Outward => (Operation::Union, FillRule::Positive),
            Self::Inward => (Operation::Intersection, FillRule::Negative),
        };
        boolean(operation, curves, &Options::default().with_fill(fill)).map_err(|error| match error {
            polysect_planar::Error::NotFinite { .. } => Error::Overflow,
            error => error.into(),
        })
    }
}

pub(super) type Curves = Lists<Point>;

/// All curves as one polygon, whose rings share a winding number.
pub(super) fn polygon(curves: Curves) -> Result<Region, Error> {
    let polygons = if curves.is_empty() { vec![0] } else { vec![0, curves.len()] };
    let rings = curves.offsets.iter().map(|&offset| offset as usize).collect();
    Region::from_parts(curves.items, rings, polygons).map_err(|_| Error::Internal("a curve is not closed"))
}
