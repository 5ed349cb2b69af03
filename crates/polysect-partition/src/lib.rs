//! Exact boolean operations on polyhedra, by Segal's face partitioning.
//!
//! Faces are polygons with holes. Operands may cross themselves, consist of overlapping shells and
//! share planes. Every decision is exact, and the rounded result is checked, and repaired if need be.
//!
//! ```
//! use polysect_partition::{Options, boolean};
//! use polysect_geometry::{Mesh, Operation};
//!
//! let block = Mesh::cuboid([0.0, 0.0, 0.0], [3.0, 3.0, 3.0]);
//! let bar = Mesh::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]);
//! let drilled = boolean(Operation::Difference, [&block, &bar], &Options::default())?;
//! assert_eq!((drilled.mesh.volume(), drilled.mesh.face_count()), (24.0, 10));
//! # Ok::<(), polysect_partition::Error>(())
//! ```
//!
//! For a chain of operations use a [`Solid`], which is rounded only when it is exported.
//!
//! # The paper, and where this departs from it
//!
//! From the paper come the faces with holes, their cutting along the common line of two planes, the
//! merging of coplanar faces, and the [tolerance model](Tolerance::Model). The paper decides with tolerances; here
//! they only move faces before exact decisions are made, so no decision contradicts another. The paper
//! lists the ways in which a vertex or an edge can lie in a face; here one solid is taken to have drifted
//! by an infinitesimal amount, which leaves only plain crossings, and what the drift made infinitely thin
//! is cancelled afterwards.

// A boolean goes through `import`; then for each step `meet`, `cut` and `keep`, which `combine` calls;
// and last `export` and `valid`. Between steps a solid is a `store`. Of the two operands of a step the
// larger is the *host*, and the other the *guest*.
//
// A step relies on each operand having an inside. Faces that must be cut against their own mesh go
// through the `arrangement`: open surfaces, shells that cross themselves, and what rounding has spoilt.

mod arrange;
mod check;
mod closed;
mod combine;
mod error;
mod evaluate;
mod export;
mod import;
mod inspect;
mod options;
mod outcome;
mod pairs;
mod partition;
mod planes;
mod repair;
mod solid;
mod soup;
mod step;
mod store;
mod subdivision;
mod tolerance;
mod view;

pub use check::check;
pub use error::Error;
pub use import::Mended;
pub use options::Options;
pub use outcome::{Outcome, Source, Statistics};
pub use partition::{Partition, boolean};
pub use polysect_geometry::Tolerance;
pub use solid::Solid;
pub use soup::partition;
pub use subdivision::{Locator, Subdivision};
