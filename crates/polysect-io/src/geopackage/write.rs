//! One layer, in a new database or beside the others of an old one.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use polysect_spatial::Extent;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, OptionalExtension, params, params_from_iter};

use super::index::{self, Index};
use super::{NEWER_DEFINITION, TYPES, guarded, has_column, has_table, identifier, length_of, on_disk};
use crate::parts::{Axes, Class, extent_of};
use crate::{Crs, Error, Feature, Kind, Layer, Value, WriteOptions, wkb};

/// The tables that the standard demands, with its application id and the version 1.3.
const TABLES: &str = "
    CREATE TABLE IF NOT EXISTS gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE IF NOT EXISTS gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER,
        FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE IF NOT EXISTS gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE, column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
        srs_id INTEGER NOT NULL, z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name),
        FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name),
        FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));";
const NEW: &str = "
    PRAGMA application_id = 0x47504B47;
    PRAGMA user_version = 10300;
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);";
/// The tables that may have rows about a layer.
const CATALOGUES: &[&str] = &[
    "gpkg_geometry_columns",
    "gpkg_extensions",
    "gpkg_data_columns",
    "gpkg_metadata_reference",
    "gpkg_ogr_contents",
    "gpkg_contents",
];
/// A fixed time, so that the same input gives the same bytes.
const LAST_CHANGE: &str = "1970-01-01T00:00:00.000Z";
/// GDAL numbers systems without a code from here.
const FIRST_OWN_SYSTEM: i64 = 100_000;

/// A new database.
pub(crate) fn write(layer: &Layer, options: &WriteOptions, writer: &mut impl Write) -> Result<(), Error> {
    let database = Connection::open_in_memory()?;
    database.execute_batch("BEGIN")?;
    Ok(writer.write_all(&commit(database, layer, options)?.serialize(MAIN_DB)?)?)
}

/// Into the database at a path, which is made if there is none. Tells whether that was done: a file that
/// is no database is left as it is.
pub(crate) fn save(layer: &Layer, path: &Path, options: &WriteOptions) -> Result<bool, Error> {
    let is_new = !path.exists();
    let database = on_disk(path, OpenFlags::SQLITE_OPEN_CREATE)?;
    // Keys are not checked, which cannot be said within a transaction. An exclusive one waits for readers
    // once, and not again for each page.
    match database.execute_batch("PRAGMA foreign_keys = OFF; BEGIN EXCLUSIVE") {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::NotADatabase) => return Ok(false),
        begun => begun?,
    }
    let done = commit(database, layer, options).map(|_| true);
    if done.is_err() && is_new && std::fs::metadata(path)?.len() == 0 {
        std::fs::remove_file(path)?;
    }
    done
}

/// Adds the layer within a transaction that has begun, and ends that. A failure undoes all of it.
fn commit(database: Connection, layer: &Layer, options: &WriteOptions) -> Result<Connection, Error> {
    let is_new: bool = database.query_row("SELECT count(*) = 0 FROM sqlite_master", [], |row| row.get(0))?;
    if !(is_new || has_table(&database, "gpkg_contents")?) {
        return Err(Error::in_table("the old file is a database, but no GeoPackage"));
    }
    let length = length_of(&database)?;
    let mut database = guarded(database, length)?;
    let mut name = options.layer_name().to_owned();
    if ["gpkg", "sqlite_", "rtree_"].iter().any(|reserved| name.to_ascii_lowercase().starts_with(reserved)) {
        name.insert_str(0, "layer_");
    }
    database.execute_batch(TABLES)?;
    if is_new {
        database.execute_batch(NEW)?;
        system_id(&database, &Crs::epsg(4326))?;
    }
    remove(&database, &name)?;
    let system = options.frame.crs.as_ref().map_or(Ok(-1), |crs| system_id(&database, crs))?;
    // The rows are ours, so there is no foreign program to stop.
    database.progress_handler(0, None::<fn() -> bool>)?;
    add(&database, &name, layer, system)?;
    database.execute_batch("COMMIT")?;
    Ok(database)
}

/// Takes out the layer of this name, if there is one.
fn remove(database: &Connection, name: &str) -> Result<(), Error> {
    if !has_table(database, name)? {
        return Ok(());
    }
    let query =
        "SELECT table_name, column_name FROM gpkg_geometry_columns WHERE table_name = ?1 COLLATE NOCASE";
    let layer = database.query_row(query, [name], |row| <(String, String)>::try_from(row)).optional()?;
    let (name, geometry) = layer.ok_or_else(|| {
        Error::in_table(format!(
            "the old file has a table {name:?} that is no layer of features; choose another name"
        ))
    })?;
    for table in [index::name_of(&name, &geometry), name.clone()] {
        database.execute(&format!("DROP TABLE IF EXISTS {}", identifier(&table)), [])?;
    }
    for catalogue in CATALOGUES {
        if has_table(database, catalogue)? {
            database
                .execute(&format!("DELETE FROM {catalogue} WHERE table_name = ?1 COLLATE NOCASE"), [&name])?;
        }
    }
    Ok(())
}

/// Finds or adds a system.
fn system_id(database: &Connection, crs: &Crs) -> Result<i64, Error> {
    let (definition, named) = (crs.to_wkt(), crs.id());
    let (organization, code) = (named.map_or("NONE", |it| it.0), named.map(|it| i64::from(it.1)));
    let query = "SELECT srs_id FROM gpkg_spatial_ref_sys WHERE upper(organization) = ?1
        AND (organization_coordsys_id = ?2 OR (?2 IS NULL AND definition = ?3))";
    if let Some(id) =
        database.query_row(query, params![organization, code, definition], |row| row.get(0)).optional()?
    {
        return Ok(id);
    }
    let query = "SELECT CASE WHEN ?1 NOT IN (SELECT srs_id FROM gpkg_spatial_ref_sys) THEN ?1
        ELSE max(?2, (SELECT max(srs_id) + 1 FROM gpkg_spatial_ref_sys)) END";
    let id: i64 = database.query_row(query, params![code, FIRST_OWN_SYSTEM], |row| row.get(0))?;
    // That column must not be null.
    let (column, value) = if has_column(database, "gpkg_spatial_ref_sys", NEWER_DEFINITION)? {
        (format!(", {NEWER_DEFINITION}"), ", 'undefined'")
    } else {
        (String::new(), "")
    };
    database.execute(
        &format!(
            "INSERT INTO gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition{column})
            VALUES (?1, ?2, ?3, ?4, ?5{value})"
        ),
        params![crs.to_string(), id, organization, code.unwrap_or(id), definition.as_deref().unwrap_or("undefined")],
    )?;
    Ok(id)
}

fn add(database: &Connection, name: &str, layer: &Layer, system: i64) -> Result<(), Error> {
    let mut seen = HashSet::new();
    // GDAL takes -1 for no id.
    let has_keys =
        layer.features.iter().all(|it| matches!(it.id, Value::Integer(id @ 0..) if seen.insert(id)));
    let with_ids = (!has_keys).then(|| layer.with_ids_as_attribute());
    let layer = with_ids.as_deref().unwrap_or(layer);
    let (columns, axes) = (layer.schema_without_decimals(), Axes::of(&layer.features));

    // SQL does not tell the cases of letters apart.
    let mut taken = HashSet::new();
    let mut free = |name: &str| {
        let mut name = name.to_owned();
        while !taken.insert(identifier(&name).to_ascii_lowercase()) {
            name += "_1";
        }
        name
    };
    let declare = |column: &crate::Column| {
        let kind = TYPES.iter().find(|known| known.1 == column.kind).map_or("TEXT", |known| known.0);
        format!(", {} {kind}", identifier(&free(&column.name)))
    };
    let declarations: String = columns.iter().map(declare).collect();
    let (key, geometry) = (free(layer.key.as_deref().filter(|_| has_keys).unwrap_or("fid")), free("geom"));
    let class = match Class::all_of(&layer.features)[..] {
        [only] => only.name().to_ascii_uppercase(),
        _ => "GEOMETRY".to_owned(),
    };
    let table = identifier(name);
    let own = format!(
        "{} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {} {class}",
        identifier(&key),
        identifier(&geometry)
    );
    database.execute(&format!("CREATE TABLE {table} ({own}{declarations})"), [])?;
    let extent = extent_of(&layer.features);
    let [left, bottom, right, top] = [extent.low[0], extent.low[1], extent.high[0], extent.high[1]]
        .map(|x| Some(x).filter(|x| x.is_finite()));
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, min_x, min_y, max_x, max_y, srs_id)
        VALUES (?1, 'features', (SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM gpkg_contents WHERE identifier = ?1)),
        ?2, ?3, ?4, ?5, ?6, ?7)",
        params![name, LAST_CHANGE, left, bottom, right, top, system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
        params![name, geometry, class, system, axes.z, axes.m],
    )?;

    let mut insert =
        database.prepare(&format!("INSERT INTO {table} VALUES (?, ?{})", ", ?".repeat(columns.len())))?;
    let mut index = Index::create(database, name, &geometry)?;
    for feature in &layer.features {
        let extent = Extent::of(feature.coordinates());
        let blob = blob(feature, extent, axes, system)?;
        let own = [if has_keys { &feature.id } else { &Value::Null }, &blob];
        let stored = |(at, column): (usize, &crate::Column)| match feature.value(at, &column.name) {
            // SQLite would keep 15 digits of it.
            real @ Value::Real(_) if column.kind == Kind::Text => Cow::Owned(Value::Text(real.to_string())),
            value => Cow::Borrowed(value),
        };
        let values = Vec::from_iter(columns.iter().enumerate().map(stored));
        let id = insert
            .insert(params_from_iter(own.into_iter().chain(values.iter().map(|it| &**it)).map(bound)))?;
        if !extent.is_empty() {
            index.add(id, extent)?;
        }
    }
    index::add_triggers(database, name, &key, &geometry)
}

fn bound(value: &Value) -> ValueRef<'_> {
    match value {
        Value::Boolean(truth) => ValueRef::Integer((*truth).into()),
        Value::Integer(whole) => ValueRef::Integer(*whole),
        Value::Real(real) => ValueRef::Real(*real),
        Value::Decimal(text) | Value::Text(text) | Value::Json(text) => ValueRef::Text(text.as_bytes()),
        Value::Bytes(bytes) => ValueRef::Blob(bytes),
        _ => ValueRef::Null,
    }
}

fn blob(feature: &Feature, Extent { low, high }: Extent<2>, axes: Axes, system: i64) -> io::Result<Value> {
    /// Little-endian, with a box in x and y.
    const FLAGS: u8 = 0b11;
    if feature.is_empty() {
        return Ok(Value::Null);
    }

    let mut bytes = [[b'G', b'P', 0, FLAGS], (system as i32).to_le_bytes()].concat();
    bytes.extend([low[0], high[0], low[1], high[1]].map(f64::to_le_bytes).as_flattened());
    wkb::write_feature(feature, axes, &mut bytes).map(|()| Value::Bytes(bytes))
}
