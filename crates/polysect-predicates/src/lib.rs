//! Signs and constructions that are right for every finite `f64`.
//!
//! A predicate runs in stages, and stops at the first that is certain:
//!
//! 1. a float filter with a proven error bound, which [`batch`] runs on several inputs at once, and
//!    [`filter`] offers alone;
//! 2. plain floats that prove themselves exact, as they are on small whole numbers;
//! 3. expansions: `robust` for input points, two-term sums with a running bound for derived ones;
//! 4. big integers, which also take whatever would underflow or overflow in the others.
//!
//! A derived point is a [`Construction`] from input points. It is carried with its nearest float,
//! a [`Rounded`], and predicates look at the construction only where that float cannot decide.
//!
//! ```
//! use polysect_predicates::{Construction, Construction2, Sign, orient2d};
//!
//! assert_eq!(orient2d([0.0, 0.0], [1e-200, 0.0], [0.0, 1e-200]), Sign::Positive);
//!
//! let crossing = Construction2::Crossing([[0.0, 0.0], [1.0, 1.0]], [[0.0, 1.0], [1.0, -1.0]]);
//! assert_eq!(crossing.round().at, [1.0 / 3.0, 1.0 / 3.0]);
//! ```
//!
//! With a NaN or an infinity the answer is arbitrary, but nothing panics.

pub mod batch;
mod clearance;
mod construction;
mod counts;
pub mod epsilon;
pub mod filter;
mod half_space;
mod lines;
pub mod nearest;
mod number;
mod orient;
mod perturbation;
mod plane;
mod rounded;
mod sign;
pub mod simd;
mod site;
pub mod vectors;
mod words;

pub use clearance::{bounds_at_level, clearance, clearly_misses};
pub use construction::{Construction, Construction2, Construction3};
pub use counts::{StageCounts, stage_counts};
pub use half_space::{Estimate, HalfSpace};
pub use lines::{compare_at_height, compare_distances, turn};
pub use orient::{orient2d, orient3d, orient3d_each, orient3d_into, passes_through, side_of_equation};
pub use perturbation::side_of_perturbation;
pub use plane::Plane;
pub use rounded::Rounded;
pub use sign::Sign;
pub use site::{Derived, Site, compare_along, compare_on, compare_sites, orient_sites};
