use polysect_geometry::{Expression, Operation};

use crate::error::Error;

/// Shapes that have boolean operations. Meshes are [mended](polysect_geometry::Mesh::mend) first, and each result is valid.
///
/// ```
/// use polysect_geometry::{Operation, Region};
/// use polysect_shape::Boolean;
///
/// let squares = [0.0, 1.0, 2.0].map(|x| Region::rectangle([x, 0.0], [x + 2.0, 2.0]));
/// assert_eq!(squares[0].difference(&squares[1])?.area(), 2.0);
/// assert_eq!(Region::combine(Operation::Union, &squares)?.area(), 8.0);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub trait Boolean: Sized {
    /// One operation on any number of operands, rounded once.
    fn combine<'a>(operation: Operation, operands: impl IntoIterator<Item = &'a Self>) -> Result<Self, Error>
    where
        Self: 'a;

    /// An expression of any number of operands, rounded once.
    fn evaluate<'a>(
        expression: &Expression,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error>
    where
        Self: 'a;

    /// What either covers.
    fn union(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Union, [self, other])
    }

    /// What both cover.
    fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Intersection, [self, other])
    }

    /// What this covers and the other does not.
    fn difference(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Difference, [self, other])
    }

    /// What just one of the two covers.
    fn xor(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Xor, [self, other])
    }

    /// The same points as a valid shape: overlaps are merged, and self-crossings resolved.
    fn dissolve(&self) -> Result<Self, Error> {
        Self::combine(Operation::Union, [self])
    }
}

#[cfg(feature = "planar")]
impl Boolean for polysect_geometry::Region {
    fn combine<'a>(
        operation: Operation,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        Ok(polysect_planar::boolean(operation, operands, &polysect_planar::Options::default())?)
    }

    fn evaluate<'a>(
        expression: &Expression,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        Ok(polysect_planar::evaluate(expression, operands, &polysect_planar::Options::default())?)
    }
}
