//! GeoPackage: tables of features in an SQLite database, which is worked on in memory.

mod read;
mod write;

use std::path::Path;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, MAIN_DB};

pub(crate) use self::read::read;
pub(crate) use self::write::write;
use crate::{Error, Kind};

/// Where the header has it.
const PAGE_SIZE: usize = 16;
const MAGIC: &[u8] = b"SQLite format 3\0";
/// The bytes of the header that tell whether changes go to a log first.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;

/// The first name of each type is the one that is written.
const TYPES: &[(&str, Kind)] = &[
    ("BOOLEAN", Kind::Boolean),
    ("SMALLINT", Kind::Int16),
    ("TINYINT", Kind::Int16),
    ("MEDIUMINT", Kind::Int32),
    ("INTEGER", Kind::Int64),
    ("INT", Kind::Int64),
    ("FLOAT", Kind::Float32),
    ("REAL", Kind::Float64),
    ("DOUBLE", Kind::Float64),
    ("TEXT", Kind::Text),
    ("DATE", Kind::Date),
    ("DATETIME", Kind::DateTime),
    ("BLOB", Kind::Bytes),
];

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::ErrorCode::{DatabaseCorrupt, NotADatabase, OperationInterrupted, TooBig};
        Self::in_table(match error.sqlite_error_code() {
            Some(DatabaseCorrupt | NotADatabase) => "the database is cut short or damaged".to_owned(),
            Some(OperationInterrupted | TooBig) => {
                "a view or trigger passes the limit of its work".to_owned()
            }
            _ => error.to_string().escape_debug().to_string(),
        })
    }
}

/// A name as SQL takes it, whatever it holds.
fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', "\u{fffd}"))
}

/// A copy in memory.
fn open(bytes: &[u8]) -> Result<Connection, Error> {
    use std::io::Read;
    if !bytes.starts_with(MAGIC) || bytes.len() < JOURNAL_MODE.end {
        return Err(Error::at_byte(0, "this is not the header of an SQLite database"));
    }
    // SQLite would fill up a page that is cut short with zeros.
    let page = match u16::from_be_bytes([bytes[PAGE_SIZE], bytes[PAGE_SIZE + 1]]) {
        1 => 1 << 16,
        size => usize::from(size),
    };
    if !bytes.len().is_multiple_of(page) {
        return Err(Error::at_byte(bytes.len(), "the file ends within a page"));
    }
    // A database in memory can have no log.
    let patched = bytes[..JOURNAL_MODE.start].chain(&[1, 1][..]).chain(&bytes[JOURNAL_MODE.end..]);
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, patched, bytes.len(), false)?;
    guarded(database, bytes.len())
}

/// A file's views and triggers are programs, which must end, and may call only harmless functions.
fn guarded(mut database: Connection, length: usize) -> Result<Connection, Error> {
    /// Reading or dropping a table takes some steps for each value.
    const STEPS_PER_BYTE: usize = 200;
    const STRIDE: usize = 1 << 16;
    let mut strides = (1 << 12) + length.saturating_mul(STEPS_PER_BYTE) / STRIDE;
    let is_spent = move || {
        strides = strides.saturating_sub(1);
        strides == 0
    };
    database.progress_handler(STRIDE as i32, Some(is_spent))?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, false)?;
    Ok(database)
}

/// The length of the changes that another program has not yet put into the file itself.
fn pending_beside(path: &Path) -> u64 {
    let length = |suffix: &str| {
        let mut name = path.canonicalize().ok()?.into_os_string();
        name.push(suffix);
        Some(std::fs::metadata(name).ok()?.len())
    };
    ["-wal", "-journal"].into_iter().filter_map(length).sum()
}

fn has_table(database: &Connection, name: &str) -> Result<bool, Error> {
    let query = "SELECT count(*) FROM sqlite_master WHERE name = ?1 COLLATE NOCASE";
    Ok(database.query_row(query, [name], |row| row.get(0))?)
}
