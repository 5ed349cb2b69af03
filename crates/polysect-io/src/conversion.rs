//! From the coordinates of one drawing to those of another.

use std::fmt;

use polysect_geometry::nalgebra::{Affine3, Matrix4};

use crate::artwork::mapped;
use crate::{Artwork, Feature, Frame, Unit};

/// Units that differ by less than this share are one, whose page's size was rounded.
const SAME_UNIT: f64 = 1e-4;

impl Frame {
    /// The frame for a result of inputs with these: the first coordinate system, and the page or unit of
    /// the first drawing. [`Contents::convert_to`](crate::Contents::convert_to) takes each input there.
    pub fn common<'a>(frames: impl IntoIterator<Item = &'a Self, IntoIter: Clone>) -> Self {
        let frames = frames.into_iter();
        let mut common = frames.clone().find(|frame| frame.is_drawing()).cloned().unwrap_or_default();
        let systems = frames.clone().filter_map(|frame| frame.crs.as_ref());
        common.crs = systems.min_by_key(|crs| crs.is_implied()).cloned();
        // A drawing that states no size is taken to be in the others' unit.
        if let Some(millimetres) = frames.clone().find_map(Self::millimetres_per_unit) {
            match &mut common.page {
                Some(page) => (page.millimetres, page.has_size) = (millimetres, true),
                None => common.unit = Some(Unit::of_millimetres(millimetres)),
            }
        }
        let converted = |frame: &Self| match Conversion::between(frame, &common) {
            Some(conversion) => conversion.of_artwork(&frame.artwork),
            None => frame.artwork.clone(),
        };
        common.artwork = Artwork::joined(frames.filter(|frame| frame.is_drawing()).map(converted));
        common
    }
}

pub(crate) struct Conversion {
    /// The length of the old unit and of the new one, in millimetres, if they differ.
    units: Option<[f64; 2]>,
    /// If y turns round, the old and the new y of the page's lower edge.
    bottoms: Option<[f64; 2]>,
}

impl Conversion {
    /// `None` if no coordinate changes.
    pub fn between(from: &Frame, to: &Frame) -> Option<Self> {
        let units = from.millimetres_per_unit().zip(to.millimetres_per_unit()).map(<[f64; 2]>::from);
        let units = units.filter(|[old, new]| (old / new - 1.0).abs() > SAME_UNIT);
        let bottoms = match (&from.page, &to.page) {
            (Some(page), None) => to.unit.map(|_| [page.bottom, 0.0]),
            (None, Some(page)) => from.unit.map(|_| [0.0, page.bottom]),
            _ => None,
        };
        units.or(bottoms).map(|_| Self { units, bottoms })
    }

    fn of_point(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let scaled = |length: f64| self.units.map_or(length, |[old, new]| length * old / new);
        [scaled(x), self.bottoms.map_or(scaled(y), |[old, new]| new + scaled(old - y))]
    }

    pub fn of_feature(&self, feature: &Feature) -> Feature {
        mapped(feature, |point| self.of_point(point))
    }

    pub fn of_artwork(&self, artwork: &Artwork) -> Artwork {
        artwork.mapped(|point| self.of_point(point))
    }

    /// How many new units make an old one.
    pub fn factor(&self) -> f64 {
        self.units.map_or(1.0, |[old, new]| old / new)
    }

    pub fn of_space(&self) -> Affine3<f64> {
        Affine3::from_matrix_unchecked(Matrix4::new_scaling(self.factor()))
    }
}

impl fmt::Display for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scaled =
            self.units.map(|[old, new]| format!("converted its unit of {old:.4} mm to one of {new:.4} mm"));
        let mirrored = self
            .bottoms
            .map(|_| "turned its y axis round, which points down in SVG and up in DXF".to_owned());
        f.write_str(&scaled.into_iter().chain(mirrored).collect::<Vec<_>>().join(", and "))
    }
}
