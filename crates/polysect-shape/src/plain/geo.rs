//! Booleans on the polygons of the `geo` crates, under the names that `geo` gives them.
//!
//! ```
//! use geo_types::{Rect, polygon};
//! use polysect_shape::geo::BooleanOps;
//!
//! let bow_tie = polygon![(x: 0.0, y: 0.0), (x: 4.0, y: 2.0), (x: 4.0, y: 0.0), (x: 0.0, y: 2.0)];
//! assert_eq!(bow_tie.intersection(&Rect::new((1.0, 0.0), (3.0, 2.0)))?.0.len(), 2);
//! # Ok::<(), polysect_shape::Error>(())
//! ```

use geo_traits::GeometryTrait;
use geo_types::MultiPolygon;
use polysect_geometry::{Operation, Region};
#[cfg(feature = "offset")]
use polysect_offset::plane;

use super::boolean::Boolean;
use crate::error::Error;

/// Booleans on anything that [`Region::from_geo`] takes. Operands need not be valid, and results are.
pub trait BooleanOps: GeometryTrait<T: Into<f64>> + Sized {
    /// Any operation.
    fn boolean_op(&self, other: &impl BooleanOps, operation: Operation) -> Result<MultiPolygon, Error> {
        Ok(Region::combine(operation, &[Region::from_geo(self)?, Region::from_geo(other)?])?.into())
    }

    /// What either covers.
    fn union(&self, other: &impl BooleanOps) -> Result<MultiPolygon, Error> {
        self.boolean_op(other, Operation::Union)
    }

    /// What both cover.
    fn intersection(&self, other: &impl BooleanOps) -> Result<MultiPolygon, Error> {
        self.boolean_op(other, Operation::Intersection)
    }

    /// What this covers and the other does not.
    fn difference(&self, other: &impl BooleanOps) -> Result<MultiPolygon, Error> {
        self.boolean_op(other, Operation::Difference)
    }

    /// What just one of the two covers.
    fn xor(&self, other: &impl BooleanOps) -> Result<MultiPolygon, Error> {
        self.boolean_op(other, Operation::Xor)
    }
}

impl<G: GeometryTrait<T: Into<f64>>> BooleanOps for G {}

/// What any of the geometries covers.
pub fn unary_union<'a, G: BooleanOps + 'a>(
    geometries: impl IntoIterator<Item = &'a G>,
) -> Result<MultiPolygon, Error> {
    let regions = geometries.into_iter().map(Region::from_geo).collect::<Result<Vec<_>, _>>()?;
    Ok(Region::combine(Operation::Union, &regions)?.into())
}

/// Offsets of any of `geo`'s geometries, lines and points too. They need not be valid, and results are.
///
/// ```
/// use geo_types::line_string;
/// use polysect_geometry::Region;
/// use polysect_shape::geo::Buffer;
/// use polysect_offset::plane::{Cap, Style};
///
/// let road = line_string![(x: 0.0, y: 0.0), (x: 4.0, y: 0.0)];
/// let verge = road.buffer_with_style(1.0, &Style::default().with_cap(Cap::Flat))?;
/// assert_eq!(Region::from_geo(&verge)?.area(), 8.0);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[cfg(feature = "offset")]
pub trait Buffer: BooleanOps {
    /// All points within a distance or, for a negative one, those at least so deep inside.
    fn buffer(&self, distance: f64) -> Result<MultiPolygon, Error> {
        self.buffer_with_style(distance, &Default::default())
    }

    /// The same, with other joins, caps or accuracy.
    fn buffer_with_style(&self, distance: f64, style: &plane::Style) -> Result<MultiPolygon, Error> {
        let mut parts = Parts::default();
        parts.add(self)?;
        let figure = plane::Figure::from(&parts.region).with_paths(&parts.paths).with_points(&parts.points);
        Ok(plane::offset(figure, distance, style, &Default::default())?.into())
    }
}

#[cfg(feature = "offset")]
impl<G: BooleanOps> Buffer for G {}

/// A geometry, by dimension.
#[cfg(feature = "offset")]
#[derive(Default)]
struct Parts {
    region: Region,
    paths: Vec<Vec<[f64; 2]>>,
    points: Vec<[f64; 2]>,
}

#[cfg(feature = "offset")]
impl Parts {
    fn add(&mut self, geometry: &impl GeometryTrait<T: Into<f64>>) -> Result<(), Error> {
        use geo_traits::*;

        fn place(at: impl CoordTrait<T: Into<f64>>) -> [f64; 2] {
            [at.x().into(), at.y().into()]
        }
        match geometry.as_type() {
            GeometryType::Point(point) => self.points.extend(point.coord().map(place)),
            GeometryType::MultiPoint(all) => {
                self.points.extend(all.points().filter_map(|it| it.coord().map(place)))
            }
            GeometryType::Line(line) => self.paths.push(line.coords().map(place).to_vec()),
            GeometryType::LineString(path) => self.paths.push(path.coords().map(place).collect()),
            GeometryType::MultiLineString(all) => {
                self.paths.extend(all.line_strings().map(|path| path.coords().map(place).collect()))
            }
            GeometryType::GeometryCollection(all) => all.geometries().try_for_each(|part| self.add(&part))?,
            _ => self.region.append(&Region::from_geo(geometry)?),
        }
        Ok(())
    }
}
