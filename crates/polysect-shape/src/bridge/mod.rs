//! Steps on plain regions, meshes and polysolids that take more than one call to an engine.
//!
//! The operations and the facade's typed functions both take them. Each needs only its own engines,
//! and gives their errors as whatever type the caller has. They may change in any release.

#[cfg(feature = "polysolid")]
pub mod polysolids;
#[cfg(feature = "partition")]
pub mod solids;

use polysect_topology::{Expression, Operation};

/// Which points a boolean keeps.
#[derive(Clone, Copy, Debug)]
pub enum Selection<'a> {
    /// Those of one operation on all operands.
    Operation(Operation),
    /// Those of an expression.
    Expression(&'a Expression),
}
