//! Shapes from files and to them.

mod csg;
mod read;
#[cfg(feature = "formats")]
mod replace;
#[cfg(feature = "formats")]
mod save;
mod write;

pub use polysect_io::{ReadOptions, WriteOptions};
pub use read::{Decoded, format_of};
#[cfg(feature = "formats")]
pub use {replace::Drafts, replace::replace_file, save::boolean_of_files};
