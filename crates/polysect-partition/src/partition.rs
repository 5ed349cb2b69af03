//! Booleans from meshes to a mesh.

use std::borrow::Cow;
use std::sync::OnceLock;

use polysect_geometry::{Expression, Mesh, Operation};
use polysect_spatial::map_each_if;

use crate::store::Sources;
use crate::tolerance::conform::conform;
use crate::{Error, Options, Outcome, Solid, Source, Statistics, Tolerance, closed, soup};

/// Operands with more faces than this in all are taken in at once.
const TASK_SIZE: usize = 1 << 10;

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
    statistics: OnceLock<Statistics>,
}

impl Partition {
    /// Takes any number of closed meshes.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Mesh>, options: &Options) -> Result<Self, Error> {
        let operands = Vec::from_iter(operands);
        let limits = soup::limits(&[], options)?;
        let mut conformed = None;
        if matches!(options.tolerance, Tolerance::Model(_)) {
            let meshes = closed::checked(&operands, true, limits.model.max_vertex)?;
            conformed = conform(&Vec::from_iter(meshes.iter().map(Cow::as_ref)), &limits)?;
        }
        let solid = |(operand, mesh): (u32, &Mesh)| match &conformed {
            None => Solid::of_operand(mesh, operand, None, options),
            Some(conformed) => {
                let faces = conformed.faces[operand as usize].iter();
                let sources = Sources::PerFace(faces.map(|&face| Source { operand, face }).collect());
                Solid::with_sources(
                    &conformed.meshes[operand as usize],
                    sources,
                    None,
                    &options.clone().with_assume_simple(false),
                    &mut |_| None,
                )
            }
        };
        let is_large = operands.iter().map(|mesh| mesh.face_count()).sum::<usize>() > TASK_SIZE;
        let solids = map_each_if(is_large, (0..).zip(operands).collect(), solid)
            .into_iter()
            .collect::<Result<_, _>>()?;
        Ok(Self { solids, options: options.clone(), statistics: OnceLock::new() })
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

    /// What the union of the operands finds, which is computed for this. Each [`Outcome`] has its own
    /// statistics at no cost.
    pub fn statistics(&self) -> Statistics {
        let of_union = || match Solid::boolean(Operation::Union, self.solids.iter().cloned(), &self.options) {
            Ok(union) => union.statistics(),
            // The error is told to whoever asks for the result.
            Err(_) => Statistics {
                faces: self.solids.iter().map(|solid| solid.statistics().faces).sum(),
                ..Statistics::default()
            },
        };
        self.statistics.get_or_init(of_union).clone()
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
