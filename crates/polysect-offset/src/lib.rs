//! Offsets and Minkowski sums, in the `plane` and in `space`.
//!
//! ```
//! use polysect_offset::plane::{Join, Style, offset};
//! use polysect_geometry::Region;
//!
//! let plot = Region::rectangle([0.0, 0.0], [4.0, 4.0]);
//! let sharp = Style::default().with_join(Join::Mitre);
//! assert_eq!(offset(&plot, 1.0, &sharp, &Default::default())?.area(), 36.0);
//! assert_eq!(offset(&plot, -1.0, &sharp, &Default::default())?.area(), 4.0);
//! # Ok::<(), polysect_offset::Error>(())
//! ```
//!
//! # The method
//!
//! An offset is a union: of the shape, a strip or prism on each edge or face, and a fan at each convex
//! corner. The sum of those pieces' boundaries, without the sides that two of them share, is one closed
//! curve or surface. Its winding number counts the pieces that cover a point, so the union is where
//! that is positive, and an exact boolean finds it. Nothing is cleaned up by guessing, and so no part is
//! lost. An inward offset, or an erosion, does the same to the complement.
#![cfg_attr(not(all(feature = "plane", feature = "space")), allow(dead_code, reason = "both use some"))]

mod error;
#[cfg(feature = "plane")]
pub mod plane;
#[cfg(feature = "space")]
pub mod space;

pub use error::Error;
