//! The vocabulary that polysect's engines share, with triangulation and mending.
//!
//! [`Region`] and [`Mesh`] are flat arrays. Their constructors check the arrays' structure only: a
//! ring may cross itself and a mesh may be open. What such input means is up to a [`FillRule`].
//!
//! ```
//! use polysect_geometry::Mesh;
//! use polysect_geometry::nalgebra::Translation3;
//!
//! let brick = Mesh::cuboid([0.0, 0.0, 0.0], [1.0, 2.0, 3.0]).transformed(Translation3::new(5.0, 0.0, 0.0));
//! assert_eq!((brick.volume(), brick.triangulated().face_count()), (6.0, 12));
//! ```
//!
//! The modules [`mend`], [`tally`], [`thin`] and [`triangulate`] hold the parts from which engines are built.

mod angles;
mod error;
mod expression;
mod face;
mod fault;
mod genus;
#[cfg(feature = "geo-traits")]
mod geo;
mod measure;
pub mod mend;
mod mesh;
mod moments;
mod polygons;
mod region;
mod rules;
#[cfg(feature = "serde")]
mod serialize;
mod setters;
pub mod tally;
pub mod thin;
mod tolerance;
mod transform;
pub mod triangulate;

pub use angles::sin_cos_degrees;
pub use error::ShapeError;
pub use expression::{EvaluationError, Expression, SyntaxError};
pub use face::Face;
pub use fault::{Cause, Fault, show_coordinates, show_point};
pub use measure::{Bounds, Counts};
pub use mend::Mending;
pub use mesh::Mesh;
pub use moments::Moments;
pub use nalgebra;
pub use polygons::Polygons;
pub use region::{Polygon, Region};
pub use rules::{FillRule, Location, Operation, Place, Precision};
pub use tolerance::{Tolerance, ToleranceModel};
