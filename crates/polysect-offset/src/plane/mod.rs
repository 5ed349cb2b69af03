//! Offsets of regions, paths and points, and Minkowski sums of regions.

mod curves;
mod dents;
mod offset;
mod pen;
mod pieces;
mod style;
mod sum;

pub use offset::{hollow, offset};
pub use polysect_planar::Figure;
pub use style::{Cap, Join, Style};
pub use sum::{erosion, minkowski_sum};
