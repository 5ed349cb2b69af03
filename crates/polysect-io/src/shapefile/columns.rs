//! Writes the dBASE table, in UTF-8.

use std::collections::HashSet;
use std::io;

use crate::text::{counted, spelled_numbers};
use crate::{Column, Kind, Layer, Value};

const NAME_BYTES: usize = 10;
const TEXT_BYTES: usize = 254;
/// The most fields whose descriptions fit in a header.
const FIELD_LIMIT: usize = 2046;

struct Field {
    column: Column,
    name: String,
    letter: u8,
    width: usize,
    decimals: u8,
}

pub(super) struct Columns {
    fields: Vec<Field>,
    /// What had to be cut.
    pub notes: Vec<String>,
}

/// The start of a text, up to the end of a character.
fn cut(text: &str, bytes: usize) -> &str {
    &text[..(0..=bytes).rev().find(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// A value as it stands in a field of a type, before any padding.
fn spelled(value: &Value, letter: u8) -> String {
    match (value, letter) {
        (Value::Null, _) => String::new(),
        (Value::Boolean(truth), b'L') => if *truth { "T" } else { "F" }.to_owned(),
        (Value::Real(real), b'N') if !real.is_finite() => String::new(),
        (Value::Real(real), b'N') => spelled_numbers(&[*real]),
        (_, b'D') => value.to_string().replace('-', ""),
        _ => value.to_string(),
    }
}

impl Columns {
    pub fn of(layer: &Layer) -> Self {
        let (mut fields, mut notes, mut taken) = (Vec::new(), Vec::new(), HashSet::new());
        for (at, column) in layer.schema_without_decimals().into_iter().enumerate() {
            let plain = column.name.replace('\0', "_");
            let numbered = |number: usize| {
                format!("{}_{number}", cut(&plain, NAME_BYTES - 1 - number.to_string().len()))
            };
            let mut names = [cut(&plain, NAME_BYTES).to_owned()].into_iter().chain((at + 1..).map(numbered));
            let name =
                names.find(|name| !name.is_empty() && taken.insert(name.to_uppercase())).unwrap_or_default();
            if name != column.name {
                let (old, new) = (column.name.escape_debug(), name.escape_debug());
                notes.push(format!(
                    "wrote `{old}` as `{new}`, since a shapefile's names have {NAME_BYTES} bytes"
                ));
            }
            let values = layer.features.iter().map(|it| it.value(at, &column.name));
            let lengths = |letter| values.clone().map(move |value| spelled(value, letter).len());
            // Readers tell the types of numbers by these widths.
            let (letter, least, decimals) = match column.kind {
                Kind::Boolean => (b'L', 1, 0),
                Kind::Int16 | Kind::Int32 => (b'N', 9, 0),
                Kind::Int64 => (b'N', 18, 0),
                Kind::Float32 | Kind::Float64 => (b'N', 24, 15),
                Kind::Date if lengths(b'D').all(|length| length == 0 || length == 8) => (b'D', 8, 0),
                _ => (b'C', 1, 0),
            };
            let width = lengths(letter).fold(least, usize::max);
            if width > TEXT_BYTES {
                let count = counted(lengths(letter).filter(|&length| length > TEXT_BYTES).count(), "value");
                notes.push(format!(
                    "cut {count} of `{}` to a shapefile's {TEXT_BYTES} bytes",
                    column.name.escape_debug()
                ));
            }
            fields.push(Field { column, name, letter, width: width.min(TEXT_BYTES), decimals });
        }
        Self { fields, notes }
    }

    pub fn table(mut self, layer: &Layer) -> io::Result<Vec<u8>> {
        // A table must have a field, and then has the number of each row.
        let is_numbered = self.fields.is_empty();
        if is_numbered {
            let column = Column::new("FID", Kind::Int64);
            self.fields.push(Field {
                name: column.name.clone(),
                column,
                letter: b'N',
                width: 11,
                decimals: 0,
            });
        }
        let width = 1 + self.fields.iter().map(|field| field.width).sum::<usize>();
        if self.fields.len() > FIELD_LIMIT || width > u16::MAX.into() {
            return Err(io::Error::other(format!(
                "the attributes pass a shapefile's limit of {FIELD_LIMIT} fields, or of 65,535 bytes in a row"
            )));
        }
        // The version, and a fixed date, so that the same input gives the same bytes.
        let mut bytes = vec![3, 70, 1, 1];
        bytes.extend((layer.features.len() as u32).to_le_bytes());
        bytes.extend(
            [32 * self.fields.len() + 33, width].map(|size| (size as u16).to_le_bytes()).as_flattened(),
        );
        bytes.resize(32, 0);
        for field in &self.fields {
            let mut descriptor = [0; 32];
            descriptor[..field.name.len()].copy_from_slice(field.name.as_bytes());
            (descriptor[11], descriptor[16], descriptor[17]) =
                (field.letter, field.width as u8, field.decimals);
            bytes.extend(descriptor);
        }
        bytes.push(b'\r');
        for (number, feature) in layer.features.iter().enumerate() {
            bytes.push(b' ');
            for (at, &Field { ref column, letter, width, .. }) in self.fields.iter().enumerate() {
                let text = if is_numbered {
                    number.to_string()
                } else {
                    spelled(feature.value(at, &column.name), letter)
                };
                let text = cut(&text, width).as_bytes();
                let fill = match letter {
                    b'N' if text.is_empty() => b'*',
                    b'L' => b'?',
                    b'D' => b'0',
                    _ => b' ',
                };
                let padding = vec![fill; width - text.len()];
                bytes.extend(if letter == b'N' { [&padding, text] } else { [text, &padding] }.concat());
            }
        }
        bytes.push(0x1a);
        Ok(bytes)
    }
}
