//! Exact boolean operations on polygons and polyhedra.
//!
//! ```
//! use polysect::{Boolean, Mesh, Region};
//!
//! let overlap = Region::rectangle([0.0, 0.0], [2.0, 2.0]).intersection(&Region::rectangle([1.0, 1.0], [3.0, 3.0]))?;
//! assert_eq!(overlap.area(), 1.0);
//!
//! let notched = Mesh::cuboid([0.0; 3], [2.0; 3]).difference(&Mesh::cuboid([1.0; 3], [3.0; 3]))?;
//! assert_eq!(notched.volume(), 7.0);
//! # Ok::<(), polysect::Error>(())
//! ```
//!
//! [`Boolean`] gives the program's answer with the default options. The `shape` module does all else
//! that the program does, on shapes of any kind and on files. For several results from one computation,
//! or the source of each face, call an engine itself.
//!
//! | Feature | Module | For |
//! |---|---|---|
//! | `planar` (default) | `planar` | Booleans of [`Region`]s |
//! | `partition` (default) | `partition` | Booleans of [`Mesh`]es |
//! | `convex` (default) | `convex` | Hulls, intersection and separation of convex bodies |
//! | `polysolid` (default) | `polysolid` | Booleans in any dimension, without rounding |
//! | `model` (default) | `model` | Parts from primitives, extrusions and booleans; slices and shadows |
//! | `offset` (default) | `offset` | Offsets and Minkowski sums |
//! | `repair` (default) | `repair` | Solids from broken meshes |
//! | `layers` | `layers` | Features with attributes: overlay, clip, dissolve and cleaning |
//! | `io` | `io` | File formats |
//! | `shape` | `shape` | All of the above, behind the functions that the program and Python call |
//! | `threads` (default) | | Work on all of rayon's threads. Results are the same without it. |
//! | `geo-traits` | | `Region::from_geo`, for any crate's polygons |
//! | `geo-types` | `geo` | Conversions to and from `geo-types`, and booleans on them |
//! | `serde` | | `Serialize` and `Deserialize` for [`Region`] and [`Mesh`] |

mod boolean;
#[cfg(feature = "convex")]
pub mod convex;
mod error;
#[cfg(feature = "geo-types")]
pub mod geo;
#[cfg(feature = "offset")]
pub mod offset;
#[cfg(feature = "polysolid")]
pub mod polysolid;
#[cfg(all(feature = "planar", feature = "partition"))]
mod section;

#[cfg(feature = "io")]
pub use polysect_io as io;
#[cfg(feature = "layers")]
pub use polysect_layers as layers;
#[cfg(feature = "model")]
pub use polysect_model as model;
#[cfg(feature = "partition")]
pub use polysect_partition as partition;
#[cfg(feature = "planar")]
pub use polysect_planar as planar;
pub use polysect_predicates as predicates;
#[cfg(feature = "repair")]
pub use polysect_repair as repair;
#[cfg(feature = "shape")]
pub use polysect_shape as shape;
pub use polysect_topology::{
    Bounds, Cause, EvaluationError, Expression, Face, Fault, FillRule, Location, Mesh, Moments, Operation,
    Place, Polygon, Precision, Region, Scene, ShapeError, Store, SyntaxError, nalgebra, scene, store,
};

#[cfg(feature = "offset")]
pub use self::offset::Offset;
#[cfg(all(feature = "planar", feature = "partition"))]
pub use self::section::section;
pub use self::{boolean::Boolean, error::Error};
