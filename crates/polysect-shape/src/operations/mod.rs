//! The operations, each on shapes of any kind.

mod boolean;
mod cells;
mod check;
mod convert;
mod hull;
mod layers;
mod locate;
mod parts;
mod planes;
mod section;
mod transform;

pub use boolean::{boolean, covered, evaluate, partition};
pub use cells::{Cells, cells};
pub use check::check;
pub use convert::{mended, rounded, to_polysolid};
pub use hull::{Separation, hull, separate};
pub use layers::{Piece, clip, clip_paths, dissolve, dissolve_groups, overlay, pieces};
pub use locate::{find_cells, locate};
pub use parts::{color, decompose, extrude, revolve};
pub use planes::{layers, project, slice, split};
pub use section::section;
pub use transform::{Step, transform};
