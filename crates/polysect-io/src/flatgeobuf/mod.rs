//! FlatGeobuf: a header, perhaps an index, and a FlatBuffer for each feature.
//!
//! The `flatgeobuf` crate has the schema and verifies each buffer. Its own reader and writer are not used,
//! since the one believes the sizes that a file states, and the other goes through a temporary file.

mod read;
mod write;

use ::flatgeobuf::ColumnType;

pub(crate) use self::read::read;
pub(crate) use self::write::write;
use crate::Kind;

/// The fourth byte is the version, and the last its revision.
const MAGIC: [u8; 8] = *b"fgb\x03fgb\0";

/// The first type of each kind is the one that is written.
const TYPES: &[(ColumnType, Kind)] = &[
    (ColumnType::Bool, Kind::Boolean),
    (ColumnType::Short, Kind::Int16),
    (ColumnType::Byte, Kind::Int16),
    (ColumnType::UByte, Kind::Int16),
    (ColumnType::Int, Kind::Int32),
    (ColumnType::UShort, Kind::Int32),
    (ColumnType::Long, Kind::Int64),
    (ColumnType::UInt, Kind::Int64),
    (ColumnType::ULong, Kind::Int64),
    (ColumnType::Float, Kind::Float32),
    (ColumnType::Double, Kind::Float64),
    (ColumnType::String, Kind::Text),
    (ColumnType::Json, Kind::Json),
    (ColumnType::DateTime, Kind::DateTime),
    (ColumnType::DateTime, Kind::Date),
    (ColumnType::Binary, Kind::Bytes),
    (ColumnType::Binary, Kind::Geometry),
];
