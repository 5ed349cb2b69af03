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
mod hyperplane;
mod import;
mod interval;
mod local;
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
#[doc(hidden)]
pub mod table;
mod tag;
mod winding;
mod workshop;

pub use counts::Counts;
pub use error::Error;
pub use hyperplane::Hyperplane;
pub use measure::Moments;
pub use number::{Exact, Rational};
pub use operators::{boolean, evaluate};
pub use polysolid::Polysolid;
pub use tag::Tag;

/// The largest dimension. Sizes grow exponentially with it: a cube of 8 dimensions has 6561 faces of all kinds.
pub const MAX_DIMENSION: usize = 8;

/// Maps items that each take some microseconds, on all threads if there are many.
fn map_all<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    let size = (items.len() / 64).max(8);
    let parts = polysect_spatial::map_chunks(items, size, |part| part.iter().map(&work).collect::<Vec<_>>());
    parts.into_iter().flatten().collect()
}
