//! The dBASE table of a shapefile's attributes.

use std::ops::Range;

use crate::binary::Cursor;
use crate::encoding::Encoding;
use crate::text::{distinct, quoted};
use crate::{Column, Error, Kind, Value};

const DESCRIPTOR: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;

struct Field {
    name: String,
    kind: u8,
    has_decimals: bool,
    span: Range<usize>,
}

pub(super) struct Table<'a> {
    fields: Vec<Field>,
    rows: &'a [u8],
    width: usize,
    code_page: Encoding,
    /// A note, if the code page is a guess that matters.
    pub doubt: Option<String>,
}

impl<'a> Table<'a> {
    /// It must have a row for each of the `shapes`.
    pub fn new(bytes: &'a [u8], code_page: Option<&str>, shapes: usize) -> Result<Self, Error> {
        let header: [u8; DESCRIPTOR] = Cursor::new(bytes, 0).array()?;
        let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let [start, width] = [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        if count != shapes {
            return Err(Error::at_byte(4, format!("there are {count} rows for {shapes} shapes")));
        }
        let rows = Cursor::new(bytes, start).items(count, width, "rows")?;
        let descriptors = bytes.get(DESCRIPTOR..start).unwrap_or_default().as_chunks::<DESCRIPTOR>().0;
        // A row's first byte marks it as deleted.
        let (mut fields, mut names, mut end) = (Vec::new(), Vec::new(), 1);
        for descriptor in descriptors.iter().take_while(|descriptor| descriptor[0] != END_OF_FIELDS) {
            let name = unpadded(&descriptor[..11]);
            let span = end..end + usize::from(descriptor[16]);
            end = span.end;
            if span.is_empty() {
                return Err(Error::at_byte(DESCRIPTOR, format!("the field {} has no width", quoted(name))));
            }
            names.push(name);
            fields.push(Field {
                name: String::new(),
                kind: descriptor[11],
                has_decimals: descriptor[17] > 0,
                span,
            });
        }
        if end > width {
            return Err(Error::at_byte(10, format!("a row has {width} bytes, but its fields need {end}")));
        }
        let texts = fields.iter().filter(|field| field.kind == b'C');
        let values = texts.flat_map(|field| rows.chunks(width).map(|row| unpadded(&row[field.span.clone()])));
        let (code_page, doubt) = choose_encoding(code_page, header[29], names.iter().copied().chain(values));
        // Names that were cut to ten bytes may have become equal.
        let names = distinct(names.iter().map(|name| decoded(name, code_page)), '_');
        fields.iter_mut().zip(names).for_each(|(field, name)| field.name = name);
        Ok(Self { fields, rows, width, code_page, doubt })
    }

    pub fn columns(&self) -> Vec<Column> {
        let kind = |field: &Field| match field.kind {
            b'L' => Kind::Boolean,
            b'D' => Kind::Date,
            b'N' | b'F' if field.has_decimals => Kind::Float64,
            b'I' | b'N' | b'F' if field.span.len() < 10 => Kind::Int32,
            b'N' | b'F' => Kind::Int64,
            _ => Kind::Text,
        };
        self.fields.iter().map(|field| Column::new(&field.name, kind(field))).collect()
    }

    pub fn is_deleted(&self, row: usize) -> bool {
        self.rows[row * self.width] == b'*'
    }

    pub fn attributes(&self, row: usize) -> Vec<(String, Value)> {
        let row = &self.rows[row * self.width..];
        self.fields
            .iter()
            .map(|field| (field.name.clone(), self.value(field, &row[field.span.clone()])))
            .collect()
    }

    fn value(&self, field: &Field, bytes: &[u8]) -> Value {
        if let (b'I', Ok(bytes)) = (field.kind, bytes.try_into()) {
            return Value::Integer(i32::from_le_bytes(bytes).into());
        }
        let bytes = unpadded(bytes);
        let text = decoded(bytes, self.code_page);
        let number = || match crate::collector::number(&text)? {
            Value::Integer(whole) if field.has_decimals && whole as f64 as i64 == whole => {
                Some(Value::Real(whole as f64))
            }
            value => Some(value),
        };
        match (field.kind, bytes) {
            (_, []) | (b'N' | b'F', [b'*', ..]) | (b'L', b"?") | (b'D', b"00000000") => Value::Null,
            (b'L', [letter, ..]) => Value::Boolean(b"TtYy".contains(letter)),
            (b'N' | b'F', _) => number().unwrap_or_else(|| Value::Text(text.clone())),
            (b'D', _) if bytes.len() == 8 && bytes.is_ascii() && text.len() == 8 => {
                Value::Text(format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
            }
            _ => Value::Text(text),
        }
    }
}

fn unpadded(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii()
}

/// A field's width counts bytes, so it may have cut the last character, which is then left out.
fn decoded(bytes: &[u8], code_page: Encoding) -> String {
    let text = code_page.decode(bytes);
    text.strip_suffix(char::REPLACEMENT_CHARACTER).unwrap_or(&text).to_owned()
}

/// By the `.cpg` file or the table's language driver, or else as its `texts` look, which gets a note.
fn choose_encoding<'a>(
    named: Option<&str>,
    driver: u8,
    texts: impl Iterator<Item = &'a [u8]>,
) -> (Encoding, Option<String>) {
    if let Some(declared) = named.and_then(Encoding::named).or_else(|| Encoding::numbered(of_driver(driver)?))
    {
        return (declared, None);
    }
    let detected = Encoding::detected(texts);
    let name = detected.name();
    let doubt =
        format!("names no known code page, so read the attributes as {name}; a .cpg file can name another");
    (detected, (name != "UTF-8").then_some(doubt))
}

/// The number of a language driver's code page.
fn of_driver(driver: u8) -> Option<u16> {
    Some(match driver {
        0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => 437,
        0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => 850,
        0x03 | 0x58 | 0x59 => 1252,
        0x04 => 10000,
        0x08 | 0x17 | 0x66 => 865,
        0x13 | 0x7b => 932,
        0x1c | 0x6c => 863,
        0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
        0x24 => 860,
        0x26 | 0x65 => 866,
        0x4d | 0x7a => 936,
        0x4e | 0x79 => 949,
        0x4f | 0x78 => 950,
        0x50 | 0x7c => 874,
        0x67 => 861,
        0x6a | 0x86 => 737,
        0x6b | 0x88 => 857,
        0x7d => 1255,
        0x7e => 1256,
        0x96 => 10007,
        0xc8 => 1250,
        0xc9 => 1251,
        0xca => 1254,
        0xcb => 1253,
        0xcc => 1257,
        _ => return None,
    })
}
