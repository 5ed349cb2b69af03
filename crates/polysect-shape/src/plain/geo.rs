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
use geo_types::{Geometry, GeometryCollection, LineString, MultiPolygon, Point};
use polysect_geometry::{Operation, Region};
#[cfg(feature = "offset")]
use polysect_offset::plane;
use polysect_planar::Collection;
use polysect_planar::mixed::{self, Indexed, Matrix, Predicate, Repair};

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
        Ok(plane::offset(&collection(self)?, distance, style, &Default::default())?.into())
    }
}

#[cfg(feature = "offset")]
impl<G: BooleanOps> Buffer for G {}

/// The operations of [`mixed`] on any of `geo`'s geometries, which keep lines and points.
///
/// A result lists its polygons, then its lines, and then its points. To ask many questions of one geometry,
/// make an [`Indexed`] of its [`collection`].
///
/// ```
/// use geo_types::{Geometry, Rect, line_string};
/// use polysect_geometry::Operation;
/// use polysect_planar::mixed::Predicate;
/// use polysect_shape::geo::MixedOps;
///
/// let park = Rect::new((0.0, 0.0), (2.0, 2.0));
/// let road = line_string![(x: -1.0, y: 1.0), (x: 5.0, y: 1.0)];
/// let inside = road.overlay(&park, Operation::Intersection)?;
/// assert_eq!(inside.0, [Geometry::from(line_string![(x: 0.0, y: 1.0), (x: 2.0, y: 1.0)])]);
/// assert!(road.satisfies(Predicate::Crosses, &park)? && road.relate(&park)?.to_string() == "101FF0212");
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub trait MixedOps: BooleanOps {
    /// A boolean that keeps every part.
    fn overlay(&self, other: &impl BooleanOps, operation: Operation) -> Result<GeometryCollection, Error> {
        let (a, b) = (collection(self)?, collection(other)?);
        Ok(geometries(mixed::boolean(operation, &Indexed::new(&a)?, &Indexed::new(&b)?)?))
    }

    /// The union of its own parts.
    fn dissolved(&self) -> Result<GeometryCollection, Error> {
        Ok(geometries(mixed::union([collection(self)?.figure()])?))
    }

    /// Its DE-9IM matrix with another.
    fn relate(&self, other: &impl BooleanOps) -> Result<Matrix, Error> {
        let (a, b) = (collection(self)?, collection(other)?);
        Ok(mixed::relate(&Indexed::new(&a)?, &Indexed::new(&b)?)?)
    }

    /// Whether a predicate holds for it and another.
    fn satisfies(&self, predicate: Predicate, other: &impl BooleanOps) -> Result<bool, Error> {
        let (a, b) = (collection(self)?, collection(other)?);
        Ok(predicate.holds(&Indexed::new(&a)?, &Indexed::new(&b)?)?)
    }

    /// A valid shape that keeps what it can of this one.
    fn make_valid(&self, method: Repair) -> Result<GeometryCollection, Error> {
        Ok(geometries(mixed::make_valid(&collection(self)?, method)?))
    }
}

impl<G: BooleanOps> MixedOps for G {}

/// The polygons, lines and points of any geometry.
pub fn collection(geometry: &impl GeometryTrait<T: Into<f64>>) -> Result<Collection, Error> {
    let mut all = Collection::default();
    add_parts(geometry, &mut all).map(|()| all)
}

/// The parts of a collection, as `geo`'s.
pub fn geometries(Collection { region, paths, points }: Collection) -> GeometryCollection {
    let polygons = MultiPolygon::from(region).into_iter().map(Geometry::from);
    let lines = paths.into_iter().map(|path| LineString::from(path).into());
    GeometryCollection(
        polygons.chain(lines).chain(points.into_iter().map(|at| Point::from(at).into())).collect(),
    )
}

fn add_parts(geometry: &impl GeometryTrait<T: Into<f64>>, all: &mut Collection) -> Result<(), Error> {
    use geo_traits::*;

    fn place(at: impl CoordTrait<T: Into<f64>>) -> [f64; 2] {
        [at.x().into(), at.y().into()]
    }
    match geometry.as_type() {
        GeometryType::Point(point) => all.points.extend(point.coord().map(place)),
        GeometryType::MultiPoint(own) => {
            all.points.extend(own.points().filter_map(|it| it.coord().map(place)))
        }
        GeometryType::Line(line) => all.paths.push(line.coords().map(place).to_vec()),
        GeometryType::LineString(path) => all.paths.push(path.coords().map(place).collect()),
        GeometryType::MultiLineString(own) => {
            all.paths.extend(own.line_strings().map(|path| path.coords().map(place).collect()))
        }
        GeometryType::GeometryCollection(own) => {
            own.geometries().try_for_each(|part| add_parts(&part, all))?
        }
        _ => all.region.append(&Region::from_geo(geometry)?),
    }
    Ok(())
}
