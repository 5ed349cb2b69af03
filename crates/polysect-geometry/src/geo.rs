//! Regions from the polygons of other crates, and back.

use geo_traits::{
    CoordTrait, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait, MultiPolygonTrait,
    PolygonTrait, RectTrait, TriangleTrait,
};

use crate::{Region, ShapeError};

fn point(coordinate: impl CoordTrait<T: Into<f64>>) -> [f64; 2] {
    [coordinate.x().into(), coordinate.y().into()]
}

impl Region {
    /// The polygons, rectangles and triangles of a geometry from any crate that implements `geo-traits`.
    /// Heights and measures are dropped. Points and lines are refused.
    pub fn from_geo(geometry: &impl GeometryTrait<T: Into<f64>>) -> Result<Self, ShapeError> {
        let mut region = Self::new();
        region.push_geometry(geometry)?;
        Ok(region)
    }

    fn push_geometry(&mut self, geometry: &impl GeometryTrait<T: Into<f64>>) -> Result<(), ShapeError> {
        match geometry.as_type() {
            GeometryType::Polygon(polygon) => self.push_rings(polygon),
            GeometryType::MultiPolygon(all) => all.polygons().for_each(|polygon| self.push_rings(&polygon)),
            GeometryType::Rect(corners) => {
                self.append(&Self::rectangle(point(corners.min()), point(corners.max())))
            }
            GeometryType::Triangle(triangle) => self.push_polygon(triangle.coords().map(point)),
            GeometryType::GeometryCollection(all) => {
                all.geometries().try_for_each(|member| self.push_geometry(&member))?
            }
            _ => return Err(ShapeError::NotPolygonal),
        }
        Ok(())
    }

    fn push_rings(&mut self, polygon: &impl PolygonTrait<T: Into<f64>>) {
        if let Some(outline) = polygon.exterior() {
            self.push_polygon(outline.coords().map(point));
            polygon.interiors().for_each(|hole| self.push_hole(hole.coords().map(point)));
        }
    }
}

#[cfg(feature = "geo-types")]
mod types {
    use geo_types::{LineString, MultiPolygon, Polygon};

    use crate::Region;

    impl From<&Polygon> for Region {
        fn from(polygon: &Polygon) -> Self {
            let mut region = Self::new();
            region.push_rings(polygon);
            region
        }
    }

    impl From<&MultiPolygon> for Region {
        fn from(polygons: &MultiPolygon) -> Self {
            let mut region = Self::new();
            polygons.iter().for_each(|polygon| region.push_rings(polygon));
            region
        }
    }

    impl From<crate::Polygon<'_>> for Polygon {
        fn from(polygon: crate::Polygon<'_>) -> Self {
            let mut rings = polygon.rings().map(|ring| ring.iter().chain(ring.first()).copied().collect());
            Self::new(rings.next().unwrap_or_else(|| LineString::new(Vec::new())), rings.collect())
        }
    }

    impl From<&Region> for MultiPolygon {
        fn from(region: &Region) -> Self {
            region.polygons().collect()
        }
    }

    macro_rules! by_value {
        ($($from:ty => $to:ty),*) => {$(
            impl From<$from> for $to {
                fn from(shape: $from) -> Self {
                    Self::from(&shape)
                }
            }
        )*};
    }
    by_value!(Polygon => Region, MultiPolygon => Region, Region => MultiPolygon);
}
