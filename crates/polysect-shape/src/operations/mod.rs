//! The operations, each on shapes of any kind. One that is about a certain shape is a method of that.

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
mod relate;
mod repair;
pub mod rows;
mod scenes;
mod section;
mod simplify;
mod solids;
mod surfaces;
mod transform;

pub use boolean::{boolean, evaluate, partition};
pub use cells::{Cells, cells};
pub use hull::{Separation, hull};
pub use layers::dissolve;
pub use pieces::{Piece, pieces};
pub use repair::repair;
pub use transform::Step;
