//! GeoPackage: tables of features in an SQLite database, which other programs may have open.
//!
//! A file is read and changed only through SQLite, in one transaction, so its locks and its journal hold.

mod index;
mod read;
mod write;

use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, MAIN_DB, OpenFlags};

pub(crate) use self::read::{open, read};
pub(crate) use self::write::{save, write};
use crate::{Error, Kind};

/// Where the header has it.
const PAGE_SIZE: usize = 16;
const NO_DATABASE: &str = "this is not the header of an SQLite database";
const MAGIC: &[u8] = b"SQLite format 3\0";
/// The bytes of the header that tell whether changes go to a log first.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;

/// An extension adds this column for the second version of well-known text.
const NEWER_DEFINITION: &str = "definition_12_063";
/// How long another program's transaction is waited for.
const PATIENCE: Duration = Duration::from_secs(60);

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
    ("BLOB", Kind::Geometry),
];

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use std::io::ErrorKind::{PermissionDenied, ResourceBusy, StorageFull};

        use rusqlite::ErrorCode::{
            DatabaseBusy, DatabaseCorrupt, DiskFull, NotADatabase, OperationInterrupted, ReadOnly, TooBig,
        };
        let of_system = |kind, cause: &str| Self::Io(std::io::Error::new(kind, cause));
        Self::in_table(match error.sqlite_error_code() {
            Some(DatabaseBusy) => {
                let seconds = PATIENCE.as_secs();
                return of_system(
                    ResourceBusy,
                    &format!("another program has kept it locked for {seconds} s"),
                );
            }
            Some(ReadOnly) => return of_system(PermissionDenied, "the file or its folder is read-only"),
            Some(DiskFull) => return of_system(StorageFull, "the disk is full"),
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
fn in_memory(bytes: &[u8]) -> Result<Connection, Error> {
    use std::io::Read;
    if !bytes.starts_with(MAGIC) || bytes.len() < JOURNAL_MODE.end {
        return Err(Error::at_byte(0, NO_DATABASE));
    }

    let page = match u16::from_be_bytes([bytes[PAGE_SIZE], bytes[PAGE_SIZE + 1]]) {
        1 => 1 << 16,
        size => usize::from(size),
    };
    require_whole_pages(bytes.len(), page)?;
    // A database in memory can have no log.
    let patched = bytes[..JOURNAL_MODE.start].chain(&[1, 1][..]).chain(&bytes[JOURNAL_MODE.end..]);
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, patched, bytes.len(), false)?;
    guarded(database, bytes.len())
}

/// SQLite would fill up a page that is cut short with zeros.
fn require_whole_pages(length: usize, page: usize) -> Result<(), Error> {
    if length.is_multiple_of(page) {
        Ok(())
    } else {
        Err(Error::at_byte(length, "the file ends within a page"))
    }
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

/// The file itself. Even a reader asks to write, since it must undo what a killed writer left half done.
fn on_disk(path: &Path, flags: OpenFlags) -> Result<Connection, Error> {
    // SQLite would take a name that starts with `file:` for an address.
    let database =
        Connection::open_with_flags(std::path::absolute(path)?, flags | OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    database.busy_timeout(PATIENCE)?;
    Ok(database)
}

/// In bytes, with the changes that are still in its log.
fn length_of(database: &Connection) -> Result<usize, Error> {
    let query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
    Ok(database.query_row(query, [], |row| row.get::<_, i64>(0))? as usize)
}

fn has_column(database: &Connection, table: &str, name: &str) -> Result<bool, Error> {
    let query = "SELECT count(*) FROM pragma_table_info(?1) WHERE name = ?2";
    Ok(database.query_row(query, [table, name], |row| row.get(0))?)
}

fn has_table(database: &Connection, name: &str) -> Result<bool, Error> {
    let query = "SELECT count(*) FROM sqlite_master WHERE name = ?1 COLLATE NOCASE";
    Ok(database.query_row(query, [name], |row| row.get(0))?)
}
