//! Exact boolean operations on polyhedra, by Segal's face partitioning.
//!
//! Faces are polygons with holes. Operands may cross themselves, consist of overlapping shells and
//! share planes. Every decision is exact, and the rounded result is checked, and repaired if need be.
//!
//! ```
//! use polysect_partition::{Options, Partition};
//! use polysect_topology::{Mesh, Operation};
//!
//! let block = Mesh::cuboid([0.0, 0.0, 0.0], [3.0, 3.0, 3.0]);
//! let bar = Mesh::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]);
//! let both = Partition::new([&block, &bar], &Options::default())?;
//! let drilled = both.result(Operation::Difference)?;
//! assert_eq!((drilled.mesh.volume(), drilled.mesh.face_count()), (24.0, 10));
//! assert_eq!(both.result(Operation::Intersection)?.mesh.volume(), 3.0);
//! # Ok::<(), polysect_partition::Error>(())
//! ```

// The stages are `faces`, `stars`, `hierarchy`, `contacts`, `arrange` and `cells`; and then for each
// result `assemble` and `valid`. If they are needed, `copies` and `tolerance` come before them all.
//
// A *contact* is a point or segment that two faces share. It divides a face into *pieces*; pieces
// that coincide are one *sheet*; sheets and untouched faces that hang together form a *patch*; and
// patches bound *cells*. A vertex is *pinned* if it is part of a contact or the surface is no manifold
// around it. Only at pinned vertices can patches meet.

mod arrange;
mod arrangement;
mod assemble;
mod cells;
mod check;
mod contacts;
mod copies;
mod error;
mod faces;
mod hierarchy;
mod options;
mod outcome;
mod points;
mod preparation;
mod scenes;
mod slice;
mod stars;
mod subdivision;
mod tolerance;
mod valid;

pub use check::check;
pub use error::Error;
pub use options::Options;
pub use outcome::{Outcome, Source, Statistics};
use polysect_topology::Precision;
use polysect_topology::tally::Rule;
use polysect_topology::{Expression, Mesh, Operation};
use rustc_hash::FxHashSet;
pub use scenes::{SceneOutcome, ScenePartition, partition_scenes};
#[doc(hidden)]
pub use slice::slice;
pub use subdivision::{Locator, Subdivision};
pub use tolerance::{Model, Tolerance};

use crate::arrangement::Arrangement;
use crate::assemble::Rough;
use crate::copies::Copies;
use crate::preparation::Prepared;
use crate::tolerance::{Conformed, Limits};
use crate::valid::{Goal, Origin};

/// The operands' faces, cut wherever they meet. It answers every operation.
#[derive(Debug)]
pub struct Partition {
    arrangement: Arrangement,
    /// What the tolerance made of the operands, if it changed them.
    conformed: Option<Conformed>,
    copies: Option<Copies>,
    limits: Limits,
    options: Options,
    are_solids: bool,
}

impl Partition {
    /// Partitions any number of closed meshes.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Mesh>, options: &Options) -> Result<Self, Error> {
        Self::build(&operands.into_iter().collect::<Vec<_>>(), options, true)
    }

    fn build(operands: &[&Mesh], options: &Options, are_solids: bool) -> Result<Self, Error> {
        let Prepared { touching, conformed, copies, limits } =
            preparation::prepare(operands, options, are_solids, true)?;
        Ok(Self {
            arrangement: Arrangement::new(touching, are_solids)?,
            conformed,
            copies,
            limits,
            options: options.clone(),
            are_solids,
        })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<Outcome, Error> {
        self.select(Rule::Operation(operation))
    }

    /// The same, with less memory: the partition is freed before the result is inspected.
    pub fn into_result(self, operation: Operation) -> Result<Outcome, Error> {
        let rough = self.rough(Rule::Operation(operation))?;
        drop((self.arrangement, self.conformed, self.copies));
        valid::finish(rough, Goal::new(&self.options, self.are_solids, &self.limits))
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<Outcome, Error> {
        let count =
            self.copies.as_ref().map_or(self.arrangement.operand_count(), |copies| copies.operand_count);
        self.select(Rule::of(expression, count)?)
    }

    fn select(&self, rule: Rule) -> Result<Outcome, Error> {
        valid::finish(self.rough(rule)?, Goal::new(&self.options, self.are_solids, &self.limits))
    }

    fn rough(&self, rule: Rule) -> Result<Rough, Error> {
        let options = &self.options;
        // Polygons are made last if the tolerance has divided the faces, or if their corners will move again.
        let joins_later = self.conformed.is_some() || options.precision == Precision::Single;
        let triangulate = options.triangulate || joins_later;
        let mut rough =
            self.arrangement.select_among(self.copies.as_ref(), rule, options.fill, triangulate)?;
        rough.is_fragmented |= joins_later;
        if let Some(conformed) = &self.conformed {
            let new: FxHashSet<_> =
                conformed.new_points.iter().map(|point| point.map(f64::to_bits)).collect();
            let vertices = rough.origins.iter_mut().zip(rough.mesh.coordinates());
            vertices
                .filter(|(_, point)| new.contains(&point.map(f64::to_bits)))
                .for_each(|(origin, _)| *origin = Origin::Rounded);
            rough.sources.iter_mut().for_each(|source| {
                source.face = conformed.faces[source.operand as usize][source.face as usize]
            });
        }
        if let Some(copies) = &self.copies {
            let first_copy = |source: Source| copies.sources[source.operand as usize][source.face as usize];
            rough.sources.iter_mut().for_each(|source| *source = first_copy(*source));
        }
        Ok(rough)
    }

    /// What was found.
    pub fn statistics(&self) -> Statistics {
        self.arrangement.statistics.clone()
    }
}

/// One operation on any number of closed meshes.
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Mesh>,
    options: &Options,
) -> Result<Outcome, Error> {
    Partition::new(operands, options)?.into_result(operation)
}

/// Cuts all faces so that none crosses another. The meshes may be open, and cross themselves.
///
/// A face that another enters is notched, and one that it pierces is slit. Nothing is dropped but
/// faces without area, and of pieces that coincide all but the first.
pub fn partition<'a>(
    soups: impl IntoIterator<Item = &'a Mesh>,
    options: &Options,
) -> Result<(Outcome, Statistics), Error> {
    let partition = Partition::build(&soups.into_iter().collect::<Vec<_>>(), options, false)?;
    let statistics = partition.statistics();
    Ok((partition.into_result(Operation::Union)?, statistics))
}
