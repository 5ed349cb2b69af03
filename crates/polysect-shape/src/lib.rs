//! A shape of any kind, and each operation on it.
//!
//! The command line and the Python package call these functions and decide nothing of their own, so
//! all three give the same bytes. Here an operation picks its engine, mends its operands, applies the
//! defaults, carries groups, colours and coordinate systems along, and says what it did.
//!
//! ```
//! use polysect_shape::{Options, Shape, boolean};
//! use polysect_geometry::{Mesh, Operation};
//!
//! let block = Shape::from(Mesh::cuboid([0.0; 3], [2.0; 3]));
//! let corner = Shape::from(Mesh::cuboid([1.0; 3], [3.0; 3]));
//! let notched = boolean(Operation::Difference, [&block, &corner], &Options::default())?;
//! assert_eq!(notched.value.measure()?, Some(7.0));
//! assert!(notched.notes.is_empty());
//! # Ok::<(), polysect_shape::Error>(())
//! ```
//!
//! Each operation gives an [`Outcome`]: its value, with [`Note`]s on what was mended or skipped. If
//! rounding leaves a result invalid beyond repair, that is an error unless
//! [`Options::accept_faults`] is set.
//!
//! A shape may be a model that is not yet evaluated, such as a primitive or a `.csg` file. Booleans,
//! transforms, extrusions and hulls of models alone give a model again, unless the options name a [`Target`]
//! or another way to compute it. So a whole part is rounded once, when it is measured or written.

// To add an operation, give it a file in `operations`. It starts a `Job`, asks that for its operands in
// the form that its engine takes, and ends with `Job::finish`. `operations/section.rs` is a short model.

#[cfg(feature = "formats")]
mod draw;
mod error;
#[cfg(feature = "solids")]
mod files;
#[cfg(feature = "solids")]
mod floats;
#[cfg(feature = "solids")]
mod frames;
#[cfg(feature = "solids")]
mod job;
#[cfg(feature = "solids")]
mod mending;
#[cfg(feature = "solids")]
mod models;
#[cfg(feature = "solids")]
mod operations;
#[cfg(feature = "solids")]
mod options;
#[cfg(feature = "solids")]
mod outcome;
#[cfg(feature = "solids")]
mod pending;
mod plain;
#[cfg(feature = "solids")]
mod shape;

#[cfg(feature = "formats")]
pub use draw::{Picture, View, colour_name, draw};
pub use error::{Error, ErrorKind, Result};
pub use plain::boolean::Boolean;
#[cfg(feature = "geo-types")]
pub use plain::geo;
#[cfg(feature = "offset")]
pub use plain::offset::Offset;
#[cfg(all(feature = "polysolid", feature = "planar"))]
pub use plain::polysolids::to_region;
#[cfg(all(feature = "polysolid", feature = "partition"))]
pub use plain::polysolids::{from_mesh, to_mesh};
#[cfg(feature = "solids")]
pub use {
    files::*,
    operations::*,
    options::{Engine, Options, Target},
    outcome::{Note, NoteKind, Outcome},
    polysect_io::{Format, Geometry},
    polysect_model::{Extrusion, Revolution, Segments},
    polysect_offset::plane::{Cap, Join, Style},
    shape::Shape,
};
