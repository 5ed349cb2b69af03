//! What repairing gives.

use polysect_geometry::{Mesh, ShapeError};

/// What was done, and where.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The vertices that were sewn to another vertex or into an edge.
    pub sewn: Vec<[f64; 3]>,
    /// The middle of each triangle that was turned over to agree with its neighbours.
    pub turned: Vec<[f64; 3]>,
    /// The middle of each hole that was filled.
    pub holes: Vec<[f64; 3]>,
    /// How many triangles fill those.
    pub added_triangles: usize,
    /// The middle of each triangle that was dropped because it repeats another.
    pub repeated: Vec<[f64; 3]>,
    /// The middle of each triangle that was dropped because it encloses nothing.
    pub dropped: Vec<[f64; 3]>,
    /// How many shells were inside out.
    pub turned_shells: usize,
}

/// A closed surface, which may cross itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Closed {
    /// Its triangles.
    pub mesh: Mesh,
    /// For each, the face that it is part of or, in a patch, a face beside the hole.
    pub sources: Vec<u32>,
    /// What it took.
    pub report: Report,
}

/// Why a mesh cannot be repaired.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vertex, by its position, is not finite.
    #[error("vertex {0} is not finite")]
    NotFinite(usize),
    /// The arrays that were made do not describe a mesh, which is a bug.
    #[error("a bug in polysect: {0}")]
    Internal(#[from] ShapeError),
    /// From the 3D engine.
    #[error(transparent)]
    Partition(#[from] polysect_partition::Error),
}
