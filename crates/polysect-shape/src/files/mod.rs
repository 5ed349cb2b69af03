//! Shapes from files and to them, and pictures.

mod csg;
#[cfg(feature = "formats")]
mod draw;
mod read;
#[cfg(feature = "formats")]
mod replace;
#[cfg(feature = "formats")]
mod save;
mod write;

pub use read::{Decoded, ReadOptions, format_of};
#[cfg(feature = "formats")]
pub use {draw::draw, replace::Drafts, replace::replace_file, save::boolean_of_files};
