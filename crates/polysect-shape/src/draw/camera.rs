//! Parallel projection, fitted to the picture.

use polysect_geometry::nalgebra::{Matrix3, Vector3};
use polysect_spatial::Extent;

use crate::error::Error;

/// A direction to look from, with z up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    azimuth: f64,
    elevation: f64,
}

const NAMED: [(&str, View); 7] = [
    ("iso", View::new(45.0, 35.264_389_682_754_654)),
    ("front", View::new(0.0, 0.0)),
    ("right", View::new(90.0, 0.0)),
    ("back", View::new(180.0, 0.0)),
    ("left", View::new(270.0, 0.0)),
    ("top", View::TOP),
    ("bottom", View::new(0.0, -90.0)),
];

impl View {
    pub(super) const TOP: Self = Self::new(0.0, 90.0);

    /// In degrees. Azimuth 0 looks from the front, along +y, and 90 from the right, along -x.
    /// Elevation 90 looks down.
    pub const fn new(azimuth: f64, elevation: f64) -> Self {
        Self { azimuth, elevation }
    }

    /// `iso`, `front`, `right`, `back`, `left`, `top` or `bottom`, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        NAMED.iter().find(|known| known.0.eq_ignore_ascii_case(name)).map(|known| known.1)
    }

    /// The rows point right, down and at the viewer.
    pub(super) fn axes(self) -> Matrix3<f64> {
        let [(sin, cos), (rise, run)] =
            [self.azimuth, self.elevation].map(|angle| angle.to_radians().sin_cos());
        Matrix3::new(cos, sin, 0.0, sin * rise, -cos * rise, -run, sin * run, -cos * run, rise)
    }
}

/// From the front, right and above, but not so evenly that a cube's far corner hides behind its near one.
impl Default for View {
    fn default() -> Self {
        Self::new(32.0, 27.0)
    }
}

/// Takes points to pixels and a nearness to the viewer, which is also in pixels.
pub(super) struct Camera {
    centre: Vector3<f64>,
    /// Apart from the matrix, since the product of the two may overflow.
    unit_scale: f64,
    matrix: Matrix3<f64>,
    shift: Vector3<f64>,
    pub size: [u32; 2],
}

impl Camera {
    pub fn fitted(
        points: impl Iterator<Item = [f64; 3]> + Clone,
        axes: Matrix3<f64>,
        size: u32,
    ) -> Result<Self, Error> {
        if !points.clone().flatten().chain(axes.iter().copied()).all(f64::is_finite) {
            return Err(super::refusal("a coordinate or an angle is not finite"));
        }
        let or_origin = |extent: Extent<3>| if extent.is_empty() { Extent::point([0.0; 3]) } else { extent };
        let extent = or_origin(Extent::of(points.clone()));
        let mut camera = Self {
            centre: extent.centre().into(),
            unit_scale: extent.unit_scale(),
            matrix: axes,
            shift: Vector3::zeros(),
            size: [size; 2],
        };
        let seen = or_origin(Extent::of(points.map(|point| camera.project(point))));
        let ([width, height, _], side) = (seen.half_size(), f64::from(size));
        let margin = 0.04 * side;
        let scale = (0.5 * side - margin) / width.max(height).max(1e-9);
        camera.size =
            [width, height].map(|half| (2.0 * (half * scale + margin)).max(side / 4.0).round() as u32);
        let middle = Vector3::new(f64::from(camera.size[0]), f64::from(camera.size[1]), 0.0) / 2.0;
        (camera.matrix, camera.shift) = (axes * scale, middle - Vector3::from(seen.centre()) * scale);
        Ok(camera)
    }

    #[inline]
    pub fn project(&self, point: [f64; 3]) -> [f64; 3] {
        (self.matrix * ((Vector3::from(point) - self.centre) * self.unit_scale) + self.shift).into()
    }
}
