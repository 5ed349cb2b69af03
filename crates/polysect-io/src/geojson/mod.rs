//! GeoJSON.

mod json;
mod read;
mod write;

pub(crate) use self::read::read;
pub(crate) use self::write::{write, write_layer};
