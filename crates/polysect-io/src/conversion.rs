//! From the coordinates of one drawing to those of another.

use std::fmt;

use polysect_geometry::Region;

use crate::{Feature, Frame};

/// Units that differ by less than this share are one, whose page's size was rounded.
const SAME_UNIT: f64 = 1e-4;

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

    fn of_point(&self, &[x, y]: &[f64; 2]) -> [f64; 2] {
        let scaled = |length: f64| self.units.map_or(length, |[old, new]| length * old / new);
        [scaled(x), self.bottoms.map_or(scaled(y), |[old, new]| new + scaled(old - y))]
    }

    /// Each ring keeps its sense.
    pub fn of_region(&self, region: &Region) -> Region {
        let mut converted = Region::new();
        for (position, ring) in region.polygons().flat_map(|polygon| polygon.rings().enumerate()) {
            let mut points: Vec<_> = ring.iter().map(|point| self.of_point(point)).collect();
            if self.bottoms.is_some() {
                points.reverse();
            }
            if position == 0 { converted.push_polygon(points) } else { converted.push_hole(points) }
        }
        converted
    }

    pub fn of_feature(&self, feature: &Feature) -> Feature {
        let paths = feature.paths.iter().map(|path| path.iter().map(|point| self.of_point(point)).collect());
        let mut converted = Feature::of_region(self.of_region(&feature.region), feature.attributes.clone());
        converted.paths = paths.collect();
        converted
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
