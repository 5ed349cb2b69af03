//! Offsets of regions, paths and points, and Minkowski sums of regions.

mod curves;
mod dents;
mod offset;
mod pen;
mod pieces;
mod style;
mod sum;

pub use offset::{hollow, offset};
pub use style::{Cap, Figure, Join, Style};
pub use sum::{erosion, minkowski_sum};
