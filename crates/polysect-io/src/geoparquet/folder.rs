//! One table in a folder of parts, as Dask, Spark and DuckDB save it.

use std::fs;
use std::path::{Path, PathBuf};

use super::read::add_part;
use crate::collector::{Collector, DEPTH_LIMIT};
use crate::{Contents, Error, Format, ReadOptions, Value};

/// What Hive, and all programs after it, name the folder of rows whose key is null.
const NULL_KEY: &str = "__HIVE_DEFAULT_PARTITION__";

pub(crate) fn open_folder(folder: &Path, options: &ReadOptions) -> Result<Contents, Error> {
    let mut parts = Vec::new();
    find_parts(folder, Path::new(""), &mut parts)?;
    if parts.is_empty() {
        return Err(Error::in_table("this folder has no Parquet files"));
    }
    parts.sort_by_cached_key(|part| with_numbers_aligned(&part.to_string_lossy()));
    let mut keys = Vec::from_iter(parts.iter().map(|part| keys_of(part)));
    read_numbers(&mut keys);
    let mut found = Collector::new(options);
    for (part, keys) in parts.iter().zip(keys) {
        add_part(&fs::read(folder.join(part))?, &keys, &mut found)
            .map_err(|error| error.within(&format!("the part {}", part.display())))?;
    }
    Ok(found.finish())
}

/// Names that start with `_` or `.` are those of summaries and of unfinished work.
fn find_parts(folder: &Path, inner: &Path, parts: &mut Vec<PathBuf>) -> Result<(), Error> {
    if inner.iter().count() == DEPTH_LIMIT {
        return Err(Error::in_table(format!("folders nest past the limit of {DEPTH_LIMIT}")));
    }
    for entry in fs::read_dir(folder.join(inner))? {
        let entry = entry?;
        let (name, part) = (entry.file_name(), inner.join(entry.file_name()));
        if name.to_string_lossy().starts_with(['_', '.']) {
            continue;
        } else if entry.file_type()?.is_dir() {
            find_parts(folder, &part, parts)?;
        } else if Format::from_path(&part) == Some(Format::GeoParquet) {
            parts.push(part);
        }
    }
    Ok(())
}

/// Such names sort `part.2` before `part.10`.
fn with_numbers_aligned(name: &str) -> Vec<u8> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let zeros = |run: &[u8]| if run[0].is_ascii_digit() { 20usize.saturating_sub(run.len()) } else { 0 };
    runs.flat_map(|run| std::iter::repeat_n(b'0', zeros(run)).chain(run.iter().copied())).collect()
}

/// A folder named `state=Ohio` holds the rows that have this value, and their files lack the column.
fn keys_of(part: &Path) -> Vec<(String, Value)> {
    let text = |escaped: &str| percent_encoding::percent_decode_str(escaped).decode_utf8_lossy().into_owned();
    let key = |(name, value): (&str, &str)| {
        (text(name), if value == NULL_KEY { Value::Null } else { Value::Text(text(value)) })
    };
    part.parent().into_iter().flatten().filter_map(|name| name.to_str()?.split_once('=')).map(key).collect()
}

/// A key is a number if all its values are written as numbers are, so that `007` stays text.
fn read_numbers(parts: &mut [Vec<(String, Value)>]) {
    let whole = |value: &Value| match value {
        Value::Text(text) => {
            text.parse().ok().filter(|whole: &i64| whole.to_string() == *text).map(Value::Integer)
        }
        _ => Some(Value::Null),
    };
    let of_text = parts.iter().flatten().filter(|key| whole(&key.1).is_none());
    let of_text = std::collections::HashSet::<String>::from_iter(of_text.map(|key| key.0.clone()));
    for (_, value) in parts.iter_mut().flatten().filter(|key| !of_text.contains(&key.0)) {
        *value = whole(value).unwrap_or_default();
    }
}
