//! Booleans on the polygons of the `geo` crates, under the names that `geo` gives them.
//!
//! ```
//! use geo_types::{Rect, polygon};
//! use polysect::geo::BooleanOps;
//!
//! let bow_tie = polygon![(x: 0.0, y: 0.0), (x: 4.0, y: 2.0), (x: 4.0, y: 0.0), (x: 0.0, y: 2.0)];
//! assert_eq!(bow_tie.intersection(&Rect::new((1.0, 0.0), (3.0, 2.0)))?.0.len(), 2);
//! # Ok::<(), polysect::Error>(())
//! ```

use geo_traits::GeometryTrait;
use geo_types::MultiPolygon;

use crate::{Boolean, Error, Operation, Region};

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
