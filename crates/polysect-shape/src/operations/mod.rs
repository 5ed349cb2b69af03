//! The operations, each on shapes of any kind.

mod boolean;
mod cells;
mod check;
mod convert;
mod hull;
mod layers;
mod locate;
mod offset;
mod parts;
mod pieces;
mod planes;
mod repair;
mod rows;
mod section;
mod simplify;
mod solids;
mod transform;

pub use boolean::{boolean, covered, evaluate, partition};
pub use cells::{Cells, cells};
pub use check::{check, check_with};
pub use convert::{mended, rounded, to_polysolid, triangulated};
pub use hull::{Separation, hull, separate};
pub use layers::{clean, clip, dissolve, overlay_pairs};
pub use locate::{find_cells, locate};
pub use offset::{erosion, hollow, minkowski_sum, offset};
pub use parts::{color, decompose, extrude, revolve};
pub use pieces::{Piece, overlay, pieces};
pub use planes::{layers, project, slice, split};
pub use repair::repair;
pub use rows::{clip_rows, combine_rows, dissolve_groups, overlay_rows};
pub use section::section;
pub use simplify::simplify;
pub use transform::{Step, transform};
