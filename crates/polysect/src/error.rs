use polysect_topology::{Fault, Mesh, ShapeError, SyntaxError, store};

/// The error of any part of polysect.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Arrays that do not describe a shape.
    #[error(transparent)]
    Shape(#[from] ShapeError),
    /// Text that is no expression.
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// From the half-edge store.
    #[error(transparent)]
    Store(#[from] store::Error),
    /// From the 2D engine.
    #[cfg(feature = "planar")]
    #[error(transparent)]
    Planar(#[from] polysect_planar::Error),
    /// From the 3D engine.
    #[cfg(feature = "partition")]
    #[error(transparent)]
    Partition(#[from] polysect_partition::Error),
    /// From the convex engine.
    #[cfg(feature = "convex")]
    #[error(transparent)]
    Convex(#[from] polysect_convex::Error),
    /// From the engine of any dimension.
    #[cfg(feature = "polysolid")]
    #[error(transparent)]
    Polysolid(#[from] polysect_polysolid::Error),
    /// From a model.
    #[cfg(feature = "model")]
    #[error(transparent)]
    Model(#[from] polysect_model::Error),
    /// From an offset or a Minkowski sum.
    #[cfg(feature = "offset")]
    #[error(transparent)]
    Offset(#[from] polysect_offset::Error),
    /// From a repair.
    #[cfg(feature = "repair")]
    #[error(transparent)]
    Repair(#[from] polysect_repair::Error),
    /// From a file format.
    #[cfg(feature = "io")]
    #[error(transparent)]
    Io(#[from] polysect_io::Error),
    /// From an operation on shapes of any kind.
    #[cfg(feature = "shape")]
    #[error(transparent)]
    Operation(#[from] polysect_shape::Error),
    /// Rounding left a mesh invalid beyond repair.
    #[error("rounding left the result invalid in {} places that could not be repaired", faults.len())]
    #[non_exhaustive]
    Invalid {
        /// The result as it is.
        mesh: Box<Mesh>,
        /// Where it is not valid.
        faults: Vec<Fault<3>>,
    },
}

/// The mesh, unless rounding left faults in it.
#[cfg(feature = "partition")]
pub(crate) fn valid(outcome: polysect_partition::Outcome) -> Result<Mesh, Error> {
    let polysect_partition::Outcome { mesh, faults, .. } = outcome;
    if faults.is_empty() { Ok(mesh) } else { Err(Error::Invalid { mesh: Box::new(mesh), faults }) }
}
