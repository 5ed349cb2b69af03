//! The grid of floats that a result is rounded to.

use polysect_spatial::tabulate;
use polysect_topology::raw::coordinates_mut;
use polysect_topology::{Mesh, Precision};

use super::Origin;
use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Floats {
    Double,
    Single,
}

impl Floats {
    pub fn of(precision: Precision) -> Self {
        if precision == Precision::Single { Self::Single } else { Self::Double }
    }

    /// Rounds the vertices, and tells which are not the exact points.
    pub fn round(self, mesh: &mut Mesh, origins: &[Origin]) -> Result<Vec<bool>, Error> {
        let mut moved = tabulate(origins.len(), |vertex| origins[vertex] == Origin::Rounded);
        if self == Self::Single {
            for (point, moved) in coordinates_mut(mesh).iter_mut().zip(&mut moved) {
                let narrow = point.map(|x| f64::from(x as f32));
                if !narrow.iter().all(|x| x.is_finite()) {
                    return Err(Error::Overflow { point: (*point).into() });
                }
                *moved |= std::mem::replace(point, narrow) != narrow;
            }
        }
        Ok(moved)
    }

    /// The next float up or down, or with no direction the same.
    pub fn step(self, value: f64, direction: i8) -> f64 {
        match (self, direction) {
            (_, 0) => value,
            (Self::Double, 1..) => value.next_up(),
            (Self::Double, _) => value.next_down(),
            (Self::Single, 1..) => (value as f32).next_up().into(),
            (Self::Single, _) => (value as f32).next_down().into(),
        }
    }

    /// No less than the spacing of floats up to a magnitude.
    pub fn ulp(self, magnitude: f64) -> f64 {
        match self {
            Self::Double => (magnitude * f64::EPSILON).max(f64::MIN_POSITIVE),
            Self::Single => (magnitude * f64::from(f32::EPSILON)).max(f32::MIN_POSITIVE.into()),
        }
    }

    /// Single precision has few bits to spare.
    pub fn reach_in_ulps(self, round: u32) -> f64 {
        match self {
            Self::Double => f64::from(2 << round.min(13)),
            Self::Single => f64::from(2 << (round / 2).min(5)),
        }
    }
}
