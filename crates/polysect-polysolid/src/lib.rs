//! Exact boolean operations in any dimension, by Eberly's polysolids, after Maynard and Tavernini.
//!
//! A [`Polysolid`] may be non-convex and unbounded. Its hyperplanes have rational coefficients, so no
//! operation rounds, and equal sets compare equal.
//!
//! ```
//! use polysect_polysolid::{Polysolid, Rational};
//!
//! let tesseract = Polysolid::cuboid(&[0; 4], &[1; 4])?;
//! let slope = Polysolid::half_space(&[1; 4], 1)?;
//! let corner = (&tesseract & &slope)?;
//! assert_eq!(corner.exact_measure(), Some(Rational::ONE / Rational::from(24)));
//! assert_eq!(((&tesseract - &slope)? | &corner)?, tesseract);
//! assert!(!(!corner).is_bounded());
//! # Ok::<(), polysect_polysolid::Error>(())
//! ```

// The method is `tag`, `segment` and `combine`, on the structure of `flat` and `node`. `sides` orients a
// result for `measure`, `counts` and `export`.
//
// *Above* and *below* a hyperplane are along its pivot axis. A *wall* is the part of a polyface that has
// the polysolid on one side, and a *floor* is a wall with the polysolid above it.

mod boxes;
mod cells;
mod combine;
mod components;
mod construct;
mod counts;
mod error;
mod export;
mod flat;
mod half_spaces;
mod hyperplane;
mod import;
mod interval;
mod locate;
mod maps;
mod measure;
mod node;
mod number;
mod operators;
mod polyfaces;
mod polysolid;
mod segment;
mod sides;
pub mod table;
mod tag;
mod tasks;
mod winding;
mod workshop;

pub use error::{Error, MAX_DIMENSION};
pub use hyperplane::Hyperplane;
pub use number::{Exact, Rational};
pub use operators::{boolean, evaluate};
pub use polysolid::Polysolid;
pub use tag::Tag;
