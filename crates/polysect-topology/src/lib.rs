//! The shapes that polysect's engines share, and a half-edge store to walk and edit them.
//!
//! [`Region`] and [`Mesh`] are flat arrays. Their constructors check the arrays' structure only: a
//! ring may cross itself and a mesh may be open. What such input means is up to a [`FillRule`].
//!
//! ```
//! use polysect_topology::nalgebra::Translation3;
//! use polysect_topology::{Mesh, Store};
//!
//! let brick = Mesh::cuboid([0.0, 0.0, 0.0], [1.0, 2.0, 3.0]).transformed(Translation3::new(5.0, 0.0, 0.0));
//! assert_eq!(brick.volume(), 6.0);
//!
//! let store = Store::from_mesh(&brick)?;
//! assert_eq!((store.vertices().len(), store.edges().count(), store.faces().len()), (8, 12, 6));
//! # Ok::<(), polysect_topology::store::Error>(())
//! ```

mod attributes;
mod error;
mod expression;
mod face;
mod fault;
#[cfg(feature = "geo-traits")]
mod geo;
mod inherit;
mod interpolate;
mod material;
mod measure;
#[allow(missing_docs, reason = "its parts are public only through `raw`")]
mod mend;
mod mesh;
mod moments;
mod polygons;
#[doc(hidden)]
pub mod raw;
mod region;
mod rules;
pub mod scene;
#[cfg(feature = "serde")]
mod serialize;
pub mod store;
#[doc(hidden)]
pub mod tally;
mod transform;
mod triangulate;

pub use error::ShapeError;
pub use expression::{EvaluationError, Expression, SyntaxError};
pub use face::Face;
pub use fault::{Cause, Fault};
pub use measure::Bounds;
pub use mend::Mending;
pub use mesh::Mesh;
pub use moments::Moments;
pub use nalgebra;
pub use region::{Polygon, Region};
pub use rules::{FillRule, Location, Operation, Place, Precision};
pub use scene::Scene;
pub use store::Store;
