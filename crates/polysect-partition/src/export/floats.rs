//! The grid of floats that a result is rounded to.

use polysect_geometry::Precision;
use polysect_spatial::Extent;

use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Floats {
    Double,
    Single,
}

impl Floats {
    pub fn of(precision: Precision) -> Self {
        if precision == Precision::Single { Self::Single } else { Self::Double }
    }

    #[inline]
    pub fn round(self, point: [f64; 3]) -> Result<[f64; 3], Error> {
        if self == Self::Double {
            return Ok(point);
        }
        let narrow = point.map(|x| f64::from(x as f32));
        if narrow.iter().all(|x| x.is_finite()) {
            Ok(narrow)
        } else {
            Err(Error::Overflow { point: point.into() })
        }
    }

    /// The box around the rounded points of a box.
    pub fn around(self, extent: Extent<3>) -> Extent<3> {
        let narrow = |point: [f64; 3]| point.map(|x| f64::from(x as f32));
        if self == Self::Double {
            extent
        } else {
            Extent { low: narrow(extent.low), high: narrow(extent.high) }
        }
    }

    /// Tells the position of each point that moves.
    pub fn round_all(self, points: &mut [[f64; 3]], mut moves: impl FnMut(usize)) -> Result<(), Error> {
        for (position, point) in points.iter_mut().enumerate().take_while(|_| self == Self::Single) {
            let narrow = self.round(*point)?;
            if std::mem::replace(point, narrow) != narrow {
                moves(position);
            }
        }
        Ok(())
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
            Self::Double => (magnitude * f64::EPSILON).max(0f64.next_up()),
            Self::Single => (magnitude * f64::from(f32::EPSILON)).max(0f32.next_up().into()),
        }
    }

    /// How far the repair may move a surface in a round, in units of the last place. It doubles every round for 64-bit
    /// floats. 32-bit ones have few bits to spare, so theirs doubles every other round, and stops at 64.
    pub fn reach_in_ulps(self, round: u32) -> f64 {
        match self {
            Self::Double => f64::from(2 << round.min(13)),
            Self::Single => f64::from(2 << (round / 2).min(5)),
        }
    }
}
