//! Float filters: quick answers that are either certain or no answer at all.
//!
//! A filter computes a quantity in floats, beside a bound on its error. It gives a sign only if the quantity is
//! beyond the bound, so [`Sign::Zero`](crate::Sign::Zero) and `false` mean "ask an exact predicate".
//!
//! Each bound is derived where it is used. `u` stands for the largest relative error of one operation, 2^-53. A term
//! that is rounded k times is off by less than (k + 1) u of its size, and a tiny constant covers underflow.
//! Overflow gives an infinite bound or a NaN, and so no answer.
//!
//! A *rounded point* is the nearest float to a derived point. Filters that take such points answer for the exact ones.
//!
//! ```
//! use polysect_predicates::filter::PlaneFilter;
//!
//! let ground = PlaneFilter::new([[0.0; 3], [1.0, 0.0, 0.1], [0.0, 1.0, 0.0]]);
//! let (low, high) = ([0.0, 0.0, 1.0], [2.0; 3]);
//! assert!(ground.clears(low, high, ground.error_bound(low, high)));
//! ```

mod gaps;
mod plane;
mod tilted;
mod triangle;
mod turns;

pub use gaps::GapFilter;
pub use plane::{PlaneFilter, PlaneFilters};
pub use tilted::{Axes, TiltedBox};
pub use triangle::{Cone, TriangleFilter, volume_sign};
pub use turns::{area_exceeds, is_far_from_line, side_of_lines, turn_of_rounded, turns_about};
