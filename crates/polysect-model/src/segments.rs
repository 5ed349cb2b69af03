//! How finely what is round is divided.

use std::f64::consts::TAU;

use polysect_geometry::sin_cos_degrees;

/// A circle of this many edges has 99.8% of the true one's area.
const DEFAULT_COUNT: usize = 64;
/// OpenSCAD gives a circle no fewer edges, unless their number is stated.
const LEAST_BY_LIMITS: f64 = 5.0;
/// A slice of an extrusion that twists by half a turn has no inside, so none may turn further than this.
const MOST_TWIST: f64 = 120.0;

/// How many edges stand for a full circle.
///
/// ```
/// use polysect_model::Segments;
///
/// let as_in_openscad = Segments::Limits { angle: 12.0, length: 2.0 };
/// assert_eq!([1.0, 5.0, 50.0].map(|radius| as_in_openscad.around(radius)), [5, 16, 30]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Segments {
    /// This many, but at least 3. Zero stands for the default, which is 64.
    Count(usize),
    /// As many as can be, if none is to span less than the angle or the length; but at least 5.
    Limits {
        /// In degrees: OpenSCAD's `$fa`.
        angle: f64,
        /// OpenSCAD's `$fs`.
        length: f64,
    },
}

impl Default for Segments {
    fn default() -> Self {
        Self::Count(0)
    }
}

impl Segments {
    /// Their number for a circle of this radius.
    pub fn around(self, radius: f64) -> usize {
        match self {
            Self::Count(0) => DEFAULT_COUNT,
            Self::Count(count) => count.max(3),
            Self::Limits { angle, length } => {
                (360.0 / angle).min(radius * TAU / length).max(LEAST_BY_LIMITS).ceil() as usize
            }
        }
    }

    /// Their number for a helix of this length, which turns by so many degrees.
    pub(crate) fn along_helix(self, path: f64, degrees: f64) -> usize {
        let count = match self {
            Self::Count(_) => degrees / 360.0 * self.around(path) as f64,
            Self::Limits { angle, length } => (degrees / angle).min(path / length),
        };
        count.max(degrees / MOST_TWIST).max(1.0).ceil() as usize
    }

    /// Their number for a straight path of this length across a curved wall.
    pub(crate) fn along_line(self, path: f64) -> usize {
        match self {
            Self::Count(_) => self.around(path),
            Self::Limits { length, .. } => (path / length).ceil().max(1.0) as usize,
        }
    }

    /// Equal for equal values only.
    pub(crate) fn numbers(self) -> [f64; 3] {
        match self {
            Self::Count(count) => [0.0, count as f64, 0.0],
            Self::Limits { angle, length } => [1.0, angle, length],
        }
    }
}

/// The corners of a regular polygon on the unit circle, counter-clockwise from the x axis.
pub(crate) fn unit_circle(count: usize) -> Vec<[f64; 2]> {
    let corner = |at: usize| {
        let [sin, cos] = sin_cos_degrees(360.0 * at as f64 / count as f64);
        [cos, sin]
    };
    (0..count).map(corner).collect()
}
