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
//! | `text` | | Text as a primitive of `model`, in the fonts of the system or of files |
//! | `layers` | `layers` | Features with attributes: overlay, clip, dissolve and cleaning |
//! | `io` | `io` | File formats |
//! | `shape` | `shape` | All of the above, behind the functions that the program and Python call |
//! | `threads` (default) | | Work on all of rayon's threads. Results are the same without it. |
//! | `geo-traits` | | `Region::from_geo`, for any crate's polygons |
//! | `geo-types` | `geo` | Conversions to and from `geo-types`, and booleans on them |
//! | `serde` | | `Serialize` and `Deserialize` for [`Region`] and [`Mesh`] |

#[cfg(feature = "convex")]
pub use polysect_convex as convex;
pub use polysect_geometry::{
    Bounds, Cause, Counts, EvaluationError, Expression, Face, Fault, FillRule, Location, Mesh, Moments,
    Operation, Place, Polygon, Precision, Region, ShapeError, SyntaxError, Tolerance, ToleranceModel,
    nalgebra,
};
#[cfg(feature = "io")]
pub use polysect_io as io;
#[cfg(feature = "layers")]
pub use polysect_layers as layers;
#[cfg(feature = "model")]
pub use polysect_model as model;
#[cfg(feature = "offset")]
pub use polysect_offset as offset;
#[cfg(feature = "partition")]
pub use polysect_partition as partition;
#[cfg(feature = "planar")]
pub use polysect_planar as planar;
pub use polysect_predicates as predicates;
#[cfg(feature = "repair")]
pub use polysect_repair as repair;
pub use polysect_scene::{self as scene, Scene};
#[cfg(feature = "shape")]
pub use polysect_shape as shape;
#[cfg(feature = "offset")]
pub use polysect_shape::Offset;
#[cfg(feature = "geo-types")]
pub use polysect_shape::geo;
pub use polysect_shape::{Boolean, Error, ErrorKind};
pub use polysect_spatial::{Progress, Stopped, Watch};
pub use polysect_topology::{self as store, Store};

/// Exact booleans in any dimension, and valid regions and meshes from their results.
#[cfg(feature = "polysolid")]
pub mod polysolid {
    pub use polysect_polysolid::*;
    #[cfg(feature = "planar")]
    pub use polysect_shape::to_region;
    #[cfg(feature = "partition")]
    pub use polysect_shape::{from_mesh, to_mesh};
}
