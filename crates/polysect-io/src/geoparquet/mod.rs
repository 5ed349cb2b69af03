//! GeoParquet: a Parquet table with columns of geometries, which JSON among the file's metadata describes.

mod arrow;
mod decimal;
mod folder;
mod read;
mod values;
mod write;

pub(crate) use self::folder::open_folder;
pub(crate) use self::read::read;
pub(crate) use self::write::write;
use crate::Error;

/// The key of that JSON.
const METADATA: &str = "geo";

impl From<parquet::errors::ParquetError> for Error {
    fn from(error: parquet::errors::ParquetError) -> Self {
        Self::in_table(error.to_string().chars().take(200).collect::<String>().escape_debug().to_string())
    }
}
