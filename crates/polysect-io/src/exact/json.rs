//! The `.polysolid` format, which `docs/polysolids.md` specifies.

use std::collections::BTreeMap;
use std::io::{self, Write};

use polysect_polysolid::table::{Cell, Table};
use polysect_polysolid::{Error as Refusal, Polysolid};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::integer;
use crate::text::Scanner;
use crate::{Error, Place};

const VERSION: u64 = 1;

type Object<'a> = BTreeMap<&'a str, &'a RawValue>;

/// A value that has not been parsed, and the text that it is part of.
#[derive(Clone, Copy)]
struct Raw<'a> {
    text: &'a [u8],
    value: &'a RawValue,
}

impl<'a> Raw<'a> {
    fn fault(self, cause: impl Into<String>) -> Error {
        Scanner::new(self.text, self.value.get().as_ptr().addr() - self.text.as_ptr().addr()).fault(cause)
    }

    fn parse<T: Deserialize<'a>>(self, what: &str) -> Result<T, Error> {
        serde_json::from_str(self.value.get()).map_err(|_| self.fault(format!("expected {what}")))
    }

    fn items(self) -> Result<Vec<Self>, Error> {
        Ok(self.parse::<Vec<&RawValue>>("a list")?.into_iter().map(|value| Self { value, ..self }).collect())
    }

    fn members(self) -> Result<impl Fn(&str) -> Result<Self, Error>, Error> {
        let members: Object = self.parse("an object")?;
        Ok(move |key: &str| {
            let value =
                members.get(key).ok_or_else(|| self.fault(format!("this object has no member `{key}`")))?;
            Ok(Self { value, ..self })
        })
    }
}

fn cell<'a>(
    member: &impl Fn(&str) -> Result<Raw<'a>, Error>,
    hyperplanes: Vec<usize>,
) -> Result<Cell, Error> {
    let colour = member("colour")?.parse("`true` or `false`")?;
    Ok(Cell { hyperplanes, colour, faces: member("faces")?.parse("a list of positions")? })
}

pub(super) fn read(text: &[u8]) -> Result<Polysolid, Error> {
    let value = serde_json::from_slice(text).map_err(|error| Error::Malformed {
        place: Place::Text { line: error.line(), column: error.column().max(1) },
        cause: if error.is_eof() { "the JSON ends early" } else { "this is not JSON" }.to_owned(),
    })?;
    let whole = Raw { text, value };
    let member = whole.members()?;
    if member("format")?.parse::<&str>("a string")? != "polysolid" {
        return Err(member("format")?.fault("expected `\"polysolid\"`"));
    }
    let version: u64 = member("version")?.parse("a version number")?;
    if version != VERSION {
        return Err(member("version")?
            .fault(format!("the format has version {version}, and this release reads version {VERSION}")));
    }
    let (size, cells) = (member("dimension")?, member("cells")?.items()?);
    let dimension = size.parse("a dimension")?;
    Polysolid::empty(dimension).map_err(|error| size.fault(error.to_string()))?;

    let row = |row: Raw| {
        let words: Vec<&str> = row.parse("a list of integers in quotes")?;
        let numbers = words.iter().map(|word| integer(word.as_bytes())).collect::<Result<Vec<_>, _>>();
        match numbers.map_err(|cause| row.fault(cause))? {
            numbers if numbers.len() != dimension + 1 => {
                Err(row.fault(format!("expected {} numbers", dimension + 1)))
            }
            numbers if numbers[1..].iter().all(|a| a.is_zero()) => {
                Err(row.fault(Refusal::NoNormal.to_string()))
            }
            numbers => Ok(numbers),
        }
    };
    let part = |raw: &Raw| {
        let member = raw.members()?;
        cell(&member, member("hyperplanes")?.parse("a list of positions")?)
    };
    let table = Table {
        dimension,
        hyperplanes: member("hyperplanes")?.items()?.into_iter().map(row).collect::<Result<_, _>>()?,
        cells: cells.iter().map(part).collect::<Result<_, _>>()?,
        whole: cell(&member, Vec::new())?,
    };
    table.into_polysolid().map_err(|error| match error {
        Refusal::Inconsistent { cell: Some(cell), .. } => cells[cell].fault(error.to_string()),
        _ => whole.fault(error.to_string()),
    })
}

pub(super) fn write(shape: &Polysolid, writer: &mut impl Write) -> io::Result<()> {
    let Table { dimension, hyperplanes, cells, whole } = Table::of(shape);
    let comma = |position: usize| if position == 0 { "" } else { "," };
    write!(
        writer,
        "{{\"format\": \"polysolid\", \"version\": {VERSION}, \"dimension\": {dimension},\n\"hyperplanes\": ["
    )?;
    for (position, row) in hyperplanes.iter().enumerate() {
        write!(writer, "{}\n{:?}", comma(position), row.iter().map(ToString::to_string).collect::<Vec<_>>())?;
    }
    write!(writer, "],\n\"cells\": [")?;
    for (position, Cell { hyperplanes, colour, faces }) in cells.iter().enumerate() {
        write!(
            writer,
            "{}\n{{\"hyperplanes\": {hyperplanes:?}, \"colour\": {colour}, \"faces\": {faces:?}}}",
            comma(position)
        )?;
    }
    writeln!(writer, "],\n\"colour\": {}, \"faces\": {:?}}}", whole.colour, whole.faces)
}
