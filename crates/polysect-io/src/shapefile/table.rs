//! The dBASE table of a shapefile's attributes.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::binary::Cursor;
use crate::text::quoted;
use crate::{Error, Value};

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
    encoding: &'static Encoding,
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
            return Err(Cursor::new(bytes, 4).fault(format!("there are {count} rows for {shapes} shapes")));
        }
        let rows = Cursor::new(bytes, start).items(count, width, "rows")?;
        let (encoding, doubt) = encoding_of(code_page, header[29], rows);
        let descriptors = bytes.get(DESCRIPTOR..start).unwrap_or_default().as_chunks::<DESCRIPTOR>().0;
        // A row's first byte marks it as deleted.
        let (mut fields, mut end) = (Vec::new(), 1);
        for descriptor in descriptors.iter().take_while(|descriptor| descriptor[0] != END_OF_FIELDS) {
            let name = descriptor[..11].split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii();
            let span = end..end + usize::from(descriptor[16]);
            end = span.end;
            if span.is_empty() {
                return Err(
                    Cursor::new(bytes, DESCRIPTOR).fault(format!("the field {} has no width", quoted(name)))
                );
            }
            let name = encoding.decode_without_bom_handling(name).0.into_owned();
            fields.push(Field { name, kind: descriptor[11], has_decimals: descriptor[17] > 0, span });
        }
        if end > width {
            return Err(
                Cursor::new(bytes, 10).fault(format!("a row has {width} bytes, but its fields need {end}"))
            );
        }
        Ok(Self { fields, rows, width, encoding, doubt })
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
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii();
        let text = self.encoding.decode_without_bom_handling(bytes).0;
        let number = || {
            let integer = text.parse().ok().filter(|_| !field.has_decimals).map(Value::Integer);
            integer.or_else(|| text.parse().ok().filter(|real: &f64| real.is_finite()).map(Value::Real))
        };
        match (field.kind, bytes) {
            (_, []) | (b'N' | b'F', [b'*', ..]) | (b'L', b"?") | (b'D', b"00000000") => Value::Null,
            (b'L', [letter, ..]) => Value::Boolean(b"TtYy".contains(letter)),
            (b'N' | b'F', _) => number().unwrap_or_else(|| Value::Text(text.to_string())),
            (b'D', _) if bytes.len() == 8 && bytes.is_ascii() && text.len() == 8 => {
                Value::Text(format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
            }
            _ => Value::Text(text.into_owned()),
        }
    }
}

/// By the `.cpg` file, the table's language driver, or its bytes.
fn encoding_of(code_page: Option<&str>, driver: u8, rows: &[u8]) -> (&'static Encoding, Option<String>) {
    let of_driver = match driver {
        0x03 | 0x58 | 0x59 => "1252",
        0x13 | 0x7b => "932",
        0x26 | 0x65 => "866",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0x50 | 0x7c => "874",
        0x7d => "1255",
        0x7e => "1256",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        0xcc => "1257",
        _ => "",
    };
    match named(code_page.unwrap_or(of_driver)) {
        Some(encoding) => (encoding, None),
        None if str::from_utf8(rows).is_ok() => (UTF_8, None),
        // This driver stands for the writer's own code page, and by custom for Latin-1.
        None if code_page.is_none() && driver == 0x57 => (WINDOWS_1252, None),
        None => {
            let doubt = "read the attributes as Windows-1252, since no code page that is known is named; \
                         if they look wrong, name theirs in a .cpg file";
            (WINDOWS_1252, Some(doubt.to_owned()))
        }
    }
}

/// From a name such as `UTF-8`, `ANSI 1251` or `88592`.
fn named(code_page: &str) -> Option<&'static Encoding> {
    let number = code_page.trim_start_matches(|c: char| !c.is_ascii_digit());
    let label = match (number, number.strip_prefix("8859")) {
        (_, Some(part)) => format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
        ("65001", _) => "utf-8".to_owned(),
        ("866", _) => "ibm866".to_owned(),
        ("932", _) => "shift_jis".to_owned(),
        ("936", _) => "gbk".to_owned(),
        ("950", _) => "big5".to_owned(),
        _ => format!("windows-{number}"),
    };
    let found = [code_page, &label].into_iter().find_map(|label| Encoding::for_label(label.as_bytes()));
    found.filter(|encoding| encoding.is_ascii_compatible())
}
