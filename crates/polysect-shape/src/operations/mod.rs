//! The operations, each on shapes of any kind.

mod boolean;
mod cells;
mod check;
mod convert;
mod hull;
mod layers;
mod locate;
mod section;

pub use boolean::{boolean, covered, evaluate, partition};
pub use cells::{Cells, cells};
pub use check::check;
pub use convert::{mended, rounded, to_polysolid};
pub use hull::{Separation, hull, separate};
pub use layers::{Piece, clip, clip_paths, dissolve, dissolve_groups, overlay, pieces};
pub use locate::{find_cells, locate};
pub use section::section;
