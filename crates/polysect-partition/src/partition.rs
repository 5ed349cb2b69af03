//! Booleans from meshes to a mesh.

use polysect_geometry::{Expression, Mesh, Operation};

use crate::{Error, Options, Outcome, Solid};

/// Closed meshes, checked and made ready for any operation.
///
/// ```
/// use polysect_partition::{Options, Partition};
/// use polysect_geometry::{Mesh, Operation};
///
/// let block = Mesh::cuboid([0.0, 0.0, 0.0], [3.0, 3.0, 3.0]);
/// let bar = Mesh::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]);
/// let both = Partition::new([&block, &bar], &Options::default())?;
/// assert_eq!(both.result(Operation::Difference)?.mesh.volume(), 24.0);
/// assert_eq!(both.result(Operation::Intersection)?.mesh.volume(), 3.0);
/// # Ok::<(), polysect_partition::Error>(())
/// ```
#[derive(Debug)]
pub struct Partition {
    solids: Vec<Solid>,
    options: Options,
}

impl Partition {
    /// Takes any number of closed meshes.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Mesh>, options: &Options) -> Result<Self, Error> {
        Ok(Self { solids: Solid::of_operands(operands, options)?, options: options.clone() })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<Outcome, Error> {
        Solid::boolean(operation, self.solids.iter().cloned(), &self.options)?.into_outcome(&self.options)
    }

    /// The same, with less memory: the operands are freed as they are used.
    pub fn into_result(self, operation: Operation) -> Result<Outcome, Error> {
        Solid::boolean(operation, self.solids, &self.options)?.into_outcome(&self.options)
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<Outcome, Error> {
        Solid::evaluate(expression, self.solids.iter().cloned(), &self.options)?.into_outcome(&self.options)
    }
}

/// One operation on any number of closed meshes. A difference is the first less all others.
///
/// ```
/// use polysect_partition::{Options, boolean};
/// use polysect_geometry::{Mesh, Operation};
///
/// let cubes = [0.0, 1.0].map(|x| Mesh::cuboid([x; 3], [x + 2.0; 3]));
/// assert_eq!(boolean(Operation::Union, &cubes, &Options::default())?.mesh.volume(), 15.0);
/// # Ok::<(), polysect_partition::Error>(())
/// ```
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Mesh>,
    options: &Options,
) -> Result<Outcome, Error> {
    Partition::new(operands, options)?.into_result(operation)
}
