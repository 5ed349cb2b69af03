use std::path::Path;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension};

use super::{
    NEWER_DEFINITION, NO_DATABASE, TYPES, guarded, has_column, has_table, identifier, in_memory, length_of,
    on_disk, require_whole_pages,
};
use crate::binary::Cursor;
use crate::budget::{Budget, FEATURE_BYTES, VALUE_BYTES};
use crate::collector::Collector;
use crate::text::quoted;
use crate::{Column, Contents, Crs, Error, Kind, Place, ReadOptions, Value, wkb};

struct Table {
    name: String,
    geometry: String,
    system: i64,
}

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    read_layer(in_memory(bytes)?, bytes.len(), options)
}

/// What the file holds at one moment, whatever other programs are doing to it.
pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Contents, Error> {
    let database = on_disk(path, OpenFlags::empty())?;
    let begun = database.execute_batch("PRAGMA query_only = ON; BEGIN; SELECT count(*) FROM sqlite_master");
    match begun.as_ref().map_err(rusqlite::Error::sqlite_error_code) {
        // A file that keeps a log cannot be opened in a folder that is read-only, where nobody can edit it.
        Err(Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen)) if !has_unfinished_changes(path) => {
            return read(&std::fs::read(path)?, options);
        }
        Err(Some(ErrorCode::NotADatabase)) => return Err(Error::at_byte(0, NO_DATABASE)),
        _ => begun?,
    }
    let page: u32 = database.query_row("PRAGMA page_size", [], |row| row.get(0))?;
    require_whole_pages(std::fs::metadata(path)?.len() as usize, page as usize)?;
    let length = length_of(&database)?;
    read_layer(guarded(database, length)?, length, options)
}

fn has_unfinished_changes(path: &Path) -> bool {
    ["-wal", "-journal"].into_iter().any(|suffix| {
        let mut name = path.canonicalize().unwrap_or_default().into_os_string();
        name.push(suffix);
        std::fs::metadata(name).is_ok_and(|log| log.len() > 0)
    })
}

fn read_layer(database: Connection, length: usize, options: &ReadOptions) -> Result<Contents, Error> {
    if !has_table(&database, "gpkg_geometry_columns")? {
        return Err(Error::in_table("this database has no layer of features"));
    }
    let mut query =
        database.prepare("SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns LIMIT 100000")?;
    let tables = query
        .query_map([], |row| Ok(Table { name: row.get(0)?, geometry: row.get(1)?, system: row.get(2)? }));
    let tables = tables?.collect::<Result<Vec<_>, _>>()?;
    let mut found = Collector::new(options);
    let table =
        &tables[found.choose_layer(&Vec::from_iter(tables.iter().map(|it| it.name.as_str())), options)?];
    found.frame.crs = system(&database, table.system)?;
    read_rows(&database, table, Budget::new(length, Place::Table), &mut found)
        .map_err(|error| error.within(&format!("the layer {}", quoted(&table.name))))?;
    Ok(found.finish())
}

fn system(database: &Connection, id: i64) -> Result<Option<Crs>, Error> {
    let newer = if has_column(database, "gpkg_spatial_ref_sys", NEWER_DEFINITION)? {
        NEWER_DEFINITION
    } else {
        "NULL"
    };
    let query = &format!(
        "SELECT organization, organization_coordsys_id, coalesce(nullif({newer}, 'undefined'), definition)
        FROM gpkg_spatial_ref_sys WHERE srs_id = ?1"
    );
    let row = database.query_row(query, [id], |row| <(String, i64, String)>::try_from(row)).optional()?;
    Ok(row.and_then(|(organization, code, definition)| {
        let has_authority = !["NONE", "GDAL", ""].contains(&organization.to_ascii_uppercase().as_str());
        // These stand for no system.
        let is_defined = id > 0 && definition.contains('[') && !definition.contains("[\"Undefined ");
        match u32::try_from(code).ok().filter(|&code| code > 0 && has_authority) {
            Some(code) => Some(Crs::with_code(&definition, &organization, code)),
            None => is_defined.then(|| Crs::new(&definition)),
        }
    }))
}

fn read_rows(
    database: &Connection,
    table: &Table,
    mut budget: Budget,
    found: &mut Collector,
) -> Result<(), Error> {
    // The plain list leaves out generated columns. Those that are hidden by 1 are a virtual table's own.
    let mut query =
        database.prepare("SELECT name, upper(type), pk FROM pragma_table_xinfo(?1) WHERE hidden != 1")?;
    let all = query.query_map([&table.name], |row| <(String, String, i64)>::try_from(row))?;
    let mut all = all.collect::<Result<Vec<_>, _>>()?;
    found.has_attributes =
        all.iter().any(|column| column.2 == 0 && !column.0.eq_ignore_ascii_case(&table.geometry));
    all.retain(|column| found.is_layer() && !column.0.eq_ignore_ascii_case(&table.geometry));
    let key = all.iter().position(|column| column.2 == 1 && column.1 == "INTEGER").map(|at| all.remove(at).0);
    let column = |(name, declared, _): (String, String, _)| {
        let declared = declared.split('(').next().unwrap_or_default().trim();
        // SQLite takes any name for a type, and the values then tell.
        (name, TYPES.iter().find(|known| known.0 == declared).map(|known| known.1))
    };
    let columns: Vec<_> = all.into_iter().map(column).collect();
    let names = columns.iter().map(|column| &column.0).chain([&table.geometry]).chain(&key);
    let names: Vec<_> = names.map(|name| format!("t.{}", identifier(name))).collect();
    let mut query =
        database.prepare(&format!("SELECT {} FROM {} AS t", names.join(", "), identifier(&table.name)))?;
    let (mut rows, mut number) = (query.query([])?, 0);
    while let Some(row) = rows.next()? {
        number += 1;
        let blob = row.get_ref(columns.len())?.as_blob_or_null();
        let blob = blob.map_err(|_| Error::in_table(format!("the geometry of row {number} is no blob")))?;
        budget.spend(FEATURE_BYTES + VALUE_BYTES * columns.len() + blob.map_or(0, <[u8]>::len))?;
        match blob {
            Some(blob) => geometry(blob, found).map_err(|error| error.within(&format!("row {number}")))?,
            None => found.nulls += 1,
        }
        let mut attributes = Vec::with_capacity(columns.len());
        for (at, (name, kind)) in columns.iter().enumerate() {
            let value = value(row.get_ref(at)?, *kind);
            budget.spend_on(name, &value)?;
            attributes.push((name.clone(), value));
        }
        let id = key.as_ref().map(|_| row.get_ref(columns.len() + 1)).transpose()?;
        found.end_row(id.map_or(Value::Null, |id| value(id, None)), attributes);
    }
    let seen = if columns.iter().any(|column| column.1.is_none()) { found.kinds() } else { Vec::new() };
    let declared = |(at, (name, kind)): (usize, (String, Option<Kind>))| {
        Column::new(name, kind.or(seen.get(at).copied()).unwrap_or(Kind::Text))
    };
    found.declare(columns.into_iter().enumerate().map(declared).collect(), key);
    Ok(())
}

fn value(value: ValueRef, kind: Option<Kind>) -> Value {
    match (value, kind) {
        (ValueRef::Null, _) => Value::Null,
        (ValueRef::Integer(truth @ (0 | 1)), Some(Kind::Boolean)) => Value::Boolean(truth == 1),
        (ValueRef::Integer(whole), _) => Value::Integer(whole),
        (ValueRef::Real(real), _) => Value::Real(real),
        (ValueRef::Text(text), _) => Value::Text(String::from_utf8_lossy(text).into_owned()),
        (ValueRef::Blob(bytes), _) => Value::Bytes(bytes.to_vec()),
    }
}

/// A header with a box of any of four sizes, and then WKB.
fn geometry(blob: &[u8], found: &mut Collector) -> Result<(), Error> {
    let mut cursor = Cursor::new(blob, 0);
    let numbers = match cursor.array::<8>()? {
        [b'G', b'P', _, flags, ..] => [0, 4, 6, 6, 8].get(usize::from(flags >> 1 & 7)),
        _ => None,
    };
    let numbers = numbers.ok_or_else(|| Error::at_byte(0, "this is not the header of a geometry"))?;
    cursor.items(*numbers, 8, "bounds")?;
    wkb::read_geometry(&mut cursor, 0, found)
}
