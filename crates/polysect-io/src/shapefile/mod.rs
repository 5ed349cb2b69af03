//! ESRI shapefiles: geometry from the `.shp`, by way of the `.shx`; attributes from the `.dbf`, in the
//! code page of the `.cpg`; and the coordinate system from the `.prj`.

pub(crate) mod archive;
mod columns;
mod rings;
mod table;
mod write;

use std::io;

use self::table::Table;
pub(crate) use self::write::{losses, write};
use crate::binary::Cursor;
use crate::collector::{Collector, Height};
use crate::companions::read_sibling;
use crate::encoding::decode;
use crate::polyline::require_finite;
use crate::{Contents, Crs, Error, ReadOptions};

const HEADER: usize = 100;
const FILE_CODE: u32 = 9994;
const RECORD_HEADER: usize = 8;

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let sibling = |extension: &str| {
        Ok(read_sibling(options.path.as_deref(), options.folder(), extension).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot read its .{extension} file: {error}"))
        })?)
    };
    read_parts(bytes, sibling, Collector::new(options))
}

/// `sibling` gives the other parts by their extensions.
fn read_parts(
    bytes: &[u8],
    mut sibling: impl FnMut(&str) -> Result<Option<Vec<u8>>, Error>,
    mut found: Collector,
) -> Result<Contents, Error> {
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&decode(&bytes)).trim().to_owned();
    let records = records(bytes, sibling("shx")?.as_deref())?;
    found.frame.crs =
        sibling("prj")?.map(text).filter(|definition| !definition.is_empty()).map(|it| Crs::new(&it));
    let (table, code_page) = (sibling("dbf")?, sibling("cpg")?.map(text));
    let table = table.as_deref().map(|bytes| Table::new(bytes, code_page.as_deref(), records.len()));
    let table = table.transpose().map_err(|error| error.within("the .dbf file"))?;
    // A table must have a column, so one that only numbers the rows does not count.
    found.has_attributes = table.iter().flat_map(Table::columns).any(|column| column.name != "FID");
    if found.is_layer() {
        found.declare(table.as_ref().map(Table::columns).unwrap_or_default(), None);
        let missing = || Some("there is no .dbf file, so the features have no attributes".to_owned());
        found.notes.extend(table.as_ref().map_or_else(missing, |table| table.doubt.clone()));
    }
    for (row, record) in records.into_iter().enumerate() {
        if table.as_ref().is_some_and(|table| table.is_deleted(row)) {
            continue;
        }
        read_shape(record, &mut found)?;
        let table = table.as_ref().filter(|_| found.is_layer());
        found.end_feature(table.map_or(Vec::new(), |table| table.attributes(row)));
    }
    Ok(found.finish())
}

/// Lengths and offsets count 16-bit words.
fn words(bytes: [u8; 4]) -> usize {
    (u32::from_be_bytes(bytes) as usize).saturating_mul(2)
}

/// A cursor for each record, which ends with it. Editors leave dead records in the file, and only
/// the index tells which are alive.
fn records<'a>(bytes: &'a [u8], index: Option<&[u8]>) -> Result<Vec<Cursor<'a>>, Error> {
    let start = Cursor::new(bytes, 0);
    if bytes.len() < HEADER || u32::from_be_bytes(start.clone().array()?) != FILE_CODE {
        return Err(start.fault("this is not the header of a shapefile"));
    }
    let length = words(Cursor::new(bytes, 24).array()?);
    if length > bytes.len() {
        return Err(Error::at_byte(
            24,
            format!("the header counts {length} bytes, but the file has {}", bytes.len()),
        ));
    }
    let (mut records, mut room) = (Vec::new(), bytes.len() - HEADER);
    let mut add = |start: usize| {
        let mut cursor = Cursor::new(bytes, start.saturating_add(4));
        let length = words(cursor.array()?);
        cursor.items(length, 1, "bytes of a record")?;
        room = room
            .checked_sub(RECORD_HEADER + length)
            .ok_or_else(|| Error::at_byte(start, "the .shx file lists records that overlap"))?;
        records.push(Cursor::new(&bytes[..cursor.at], start + RECORD_HEADER));
        Ok::<_, Error>(cursor.at)
    };
    match index.and_then(|index| index.get(HEADER..)) {
        Some(entries) => {
            entries.as_chunks().0.iter().step_by(2).try_for_each(|&offset| add(words(offset)).map(drop))?
        }
        None => {
            let mut at = HEADER;
            while at < bytes.len() {
                at = add(at)?;
            }
        }
    }
    Ok(records)
}

fn read_shape(mut record: Cursor, found: &mut Collector) -> Result<(), Error> {
    let start = record;
    let number = |record: &mut Cursor| record.array().map(|bytes| u32::from_le_bytes(bytes) as usize);
    // Tens are added for Z and M values.
    let kind = number(&mut record)?;
    match kind {
        0 => found.nulls += 1,
        1 | 11 | 21 | 8 | 18 | 28 | 3 | 13 | 23 | 5 | 15 | 25 => {
            let (is_point, has_parts) = (kind % 10 == 1, matches!(kind % 10, 3 | 5));
            record.items(usize::from(!is_point), 32, "boxes")?;
            let parts = if has_parts { number(&mut record)? } else { 0 };
            let count = if is_point { 1 } else { number(&mut record)? };
            let starts = record.items(parts, 4, "parts")?.as_chunks().0.iter();
            let mut offsets: Vec<_> = starts.map(|&start| u32::from_le_bytes(start) as usize).collect();
            let numbers = record.items(count, 16, "points")?.as_chunks().0.as_chunks().0;
            let points: Vec<[f64; 2]> = numbers.iter().map(|point| point.map(f64::from_le_bytes)).collect();
            require_finite(&points).map_err(|cause| start.fault(cause))?;
            let heights = heights(record, kind, count);
            offsets.push(count);
            if has_parts && (offsets[0] != 0 || !offsets.is_sorted()) {
                return Err(start.fault("the parts of this shape do not divide its points"));
            }
            let spans = offsets.windows(2).map(|ends| ends[0]..ends[1]).filter(|span| !span.is_empty());
            let parts = spans.map(|span| (&points[span.clone()], heights.get(span).unwrap_or_default()));
            match kind % 10 {
                3 => found.add_paths(parts),
                5 => rings::add(parts, found),
                _ => found.add_points(&points, &heights),
            }
        }
        31 => return Err(start.fault("a MultiPatch cannot be read; export it as a mesh")),
        _ => return Err(start.fault(format!("{kind} is not a type of shape"))),
    }
    Ok(())
}

/// What follows the points of a record. The measures may be left out.
fn heights(mut record: Cursor, kind: usize, count: usize) -> Vec<Height> {
    /// Measures below this stand for none.
    const NO_DATA: f64 = -1e38;
    let mut values = |is_there: bool| {
        let range = if kind % 10 == 1 { 0 } else { 2 };
        let bytes = is_there.then(|| record.items(range + count, 8, "values").ok()).flatten();
        bytes.map_or(&[][..], |bytes| &bytes.as_chunks().0[range..])
    };
    let both = [values(kind / 10 == 1), values(kind > 10)];
    let value = |list: &[[u8; 8]], at: usize| {
        list.get(at).map(|&it| f64::from_le_bytes(it)).filter(|&it| it > NO_DATA)
    };
    (0..count)
        .take_while(|_| kind > 10)
        .map(|at| both.map(|list| value(list, at).unwrap_or(f64::NAN)))
        .collect()
}
