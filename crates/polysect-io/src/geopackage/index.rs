//! The R-tree of a layer, and the triggers that keep it true when another program edits the layer.

use polysect_spatial::Extent;
use rusqlite::{Connection, Statement, params};

use super::identifier;
use crate::Error;

/// This version of the standard replaced two triggers, which did harm in some updates.
const VERSION_1_4: i64 = 10400;

pub(super) fn name_of(table: &str, geometry: &str) -> String {
    format!("rtree_{table}_{geometry}")
}

pub(super) struct Index<'a>(Statement<'a>);

impl<'a> Index<'a> {
    pub fn create(database: &'a Connection, table: &str, geometry: &str) -> Result<Self, Error> {
        let tree = identifier(&name_of(table, geometry));
        database.execute_batch(&format!(
            "CREATE VIRTUAL TABLE {tree} USING rtree(id, minx, maxx, miny, maxy);
            CREATE TABLE IF NOT EXISTS gpkg_extensions (
                table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL,
                scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name));"
        ))?;
        database.execute(
            "INSERT INTO gpkg_extensions (table_name, column_name, extension_name, definition, scope) VALUES
            (?1, ?2, 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')",
            [table, geometry],
        )?;
        Ok(Self(database.prepare(&format!("INSERT INTO {tree} VALUES (?, ?, ?, ?, ?)"))?))
    }

    pub fn add(&mut self, id: i64, Extent { low, high }: Extent<2>) -> Result<(), Error> {
        self.0.execute(params![id, low[0], high[0], low[1], high[1]])?;
        Ok(())
    }
}

/// These call functions that a GIS defines and we do not, so they come after our own rows.
pub(super) fn add_triggers(
    database: &Connection,
    table: &str,
    key: &str,
    geometry: &str,
) -> Result<(), Error> {
    let name = name_of(table, geometry);
    let [tree, table, key, column] = [&name, table, key, geometry].map(identifier);
    let has_shape = |row: &str| format!("({row}.{column} NOT NULL AND NOT ST_IsEmpty({row}.{column}))");
    let (is_there, was_there) = (has_shape("NEW"), has_shape("OLD"));
    let sides = ["MinX", "MaxX", "MinY", "MaxY"].map(|side| format!("ST_{side}(NEW.{column})")).join(", ");
    let put = format!("INSERT OR REPLACE INTO {tree} VALUES (NEW.{key}, {sides});");
    let take = format!("DELETE FROM {tree} WHERE id = OLD.{key};");
    let redrawn = format!("UPDATE OF {column} ON {table} WHEN OLD.{key} = NEW.{key} AND");
    let renumbered = format!("UPDATE ON {table} WHEN OLD.{key} != NEW.{key} AND");
    let mut triggers = vec![
        ("insert", format!("INSERT ON {table} WHEN {is_there} BEGIN {put}")),
        ("delete", format!("DELETE ON {table} WHEN OLD.{column} NOT NULL BEGIN {take}")),
        ("update2", format!("{redrawn} NOT {is_there} BEGIN {take}")),
        (
            "update4",
            format!(
                "{renumbered} NOT {is_there} BEGIN DELETE FROM {tree} WHERE id IN (OLD.{key}, NEW.{key});"
            ),
        ),
    ];
    let moved = format!("{renumbered} {is_there} BEGIN {take} {put}");
    if database.query_row("PRAGMA user_version", [], |row| row.get::<_, i64>(0))? < VERSION_1_4 {
        triggers.extend([("update1", format!("{redrawn} {is_there} BEGIN {put}")), ("update3", moved)]);
    } else {
        let change = format!("UPDATE {tree} SET (minx, maxx, miny, maxy) = ({sides}) WHERE id = NEW.{key};");
        triggers.extend([
            ("update5", moved),
            ("update6", format!("{redrawn} {is_there} AND {was_there} BEGIN {change}")),
            ("update7", format!("{redrawn} {is_there} AND NOT {was_there} BEGIN {put}")),
        ]);
    }
    for (suffix, body) in triggers {
        let trigger = identifier(&format!("{name}_{suffix}"));
        database.execute_batch(&format!("CREATE TRIGGER {trigger} AFTER {body} END"))?;
    }
    Ok(())
}
