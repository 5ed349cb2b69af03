//! Exact boolean operations on polyhedra, by Segal's face partitioning.
//!
//! Faces are polygons with holes. Operands may cross themselves, consist of overlapping shells and
//! share planes. Every decision is exact, and new vertices are rounded once, to the nearest float.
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

// The stages, in order. A *contact* is a point or segment that two faces share. It divides a face
// into *pieces*; pieces that coincide are one *sheet*; sheets and untouched faces that hang together
// form a *patch*; and patches bound *cells*. A vertex is *pinned* if it is part of a contact or the
// surface is no manifold around it. Only at pinned vertices can patches meet.
mod arrange;
mod assemble;
mod cells;
mod contacts;
mod faces;
mod hierarchy;
mod points;
mod stars;

mod error;
mod options;

pub use error::Error;
pub use options::Options;
use polysect_topology::{Mesh, Operation};

use crate::arrange::Pieces;
use crate::cells::Cells;
use crate::faces::Faces;
use crate::hierarchy::Hierarchy;
use crate::stars::Stars;

/// The face of an operand that a face of a result is part of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Source {
    /// The operand's position, from 0.
    pub operand: u32,
    /// The face's position in it.
    pub face: u32,
}

/// The result of an operation.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// A closed mesh with outward faces. Where it touches itself, vertices are repeated.
    pub mesh: Mesh,
    /// One source for each face.
    pub sources: Vec<Source>,
}

/// How much a partition found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Faces of the operands; a warped one counts as its triangles.
    pub faces: usize,
    /// Pairs of faces whose boxes meet.
    pub pairs_examined: usize,
    /// Pairs of faces that cut or touch each other.
    pub pairs_in_contact: usize,
    /// Pieces of the faces that were cut or touched.
    pub pieces: usize,
    /// Vertices that no operand had.
    pub new_vertices: usize,
    /// Connected surfaces between cuts.
    pub patches: usize,
}

/// The operands' faces, cut wherever they meet. It answers every operation.
#[derive(Debug)]
pub struct Partition {
    faces: Faces,
    pieces: Pieces,
    cells: Cells,
    options: Options,
    statistics: Statistics,
}

impl Partition {
    /// Partitions any number of closed meshes.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Mesh>, options: &Options) -> Result<Self, Error> {
        let faces = Faces::new(&operands.into_iter().collect::<Vec<_>>())?;
        let cut = |stars: &Stars| {
            let hierarchy = Hierarchy::new(&faces, stars);
            contacts::find(&faces, stars, &hierarchy).map(|contacts| (hierarchy, contacts))
        };
        // A face without area may hide a vertex on another's edge, which only an operand's own pairs show.
        let promised = options.assume_simple.then(|| cut(&Stars::promised())).and_then(Result::ok);
        let (hierarchy, contacts) = promised.map_or_else(|| cut(&Stars::examine(&faces)), Ok)?;
        let (pairs_examined, pairs_in_contact) = (contacts.pairs_examined, contacts.pairs_in_contact);
        let pieces = arrange::pieces(&faces, contacts)?;
        let cells = Cells::new(&faces, &pieces, &hierarchy);
        let statistics = Statistics {
            faces: faces.len(),
            pairs_examined,
            pairs_in_contact,
            pieces: pieces.len(),
            new_vertices: pieces.new_vertices,
            patches: cells.patch_count(),
        };
        Ok(Self { faces, pieces, cells, options: options.clone(), statistics })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<Outcome, Error> {
        let verdicts = self.cells.verdicts(self.faces.operand_count(), self.options.fill, operation);
        assemble::outcome(&self.faces, &self.pieces, &self.cells, &verdicts, self.options.triangulate)
    }

    /// What was found.
    pub fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }
}

/// One operation on any number of closed meshes.
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Mesh>,
    options: &Options,
) -> Result<Outcome, Error> {
    Partition::new(operands, options)?.result(operation)
}
