//! Lists of points, one on each line.

use std::io::{self, Write};

use crate::text::{Scanner, push_number, write_items};
use crate::{Contents, Error, Format, Shape};

/// The headings that name each axis.
const HEADINGS: [&[&str]; 3] = [&["x", "lon", "lng", "long", "longitude"], &["y", "lat", "latitude"], &["z"]];

pub(crate) fn read(text: &[u8]) -> Result<Contents, Error> {
    let (mut scanner, mut fields) = (Scanner::new(text, 0), Vec::new());
    let (mut coordinates, mut notes) = (Vec::new(), Vec::new());
    let Some(separator) = first_separator(scanner) else { return Ok(Shape::Points2(Vec::new()).into()) };
    split_line(&mut scanner, separator, &mut fields);
    let width = fields.len();
    let is_heading = fields.iter().all(|field| fast_float2::parse::<f64, _>(field.text).is_err());
    let columns = named_columns(&fields).unwrap_or_else(|| (0..width.clamp(2, 3)).collect());
    if width > columns.len() {
        notes.push(format!("used {} of the {width} columns", columns.len()));
    }
    if !is_heading {
        scanner.at = 0;
    }
    while split_line(&mut scanner, separator, &mut fields) {
        // Spreadsheets save an empty row as its separators.
        if fields.iter().all(|field| field.text.is_empty()) {
            continue;
        }
        if fields.len() != width.max(2) {
            let cause = format!("expected {} columns, but found {}", width.max(2), fields.len());
            return Err(Scanner::new(text, fields[0].start).fault(cause));
        }
        for &column in &columns {
            coordinates.push(number(text, &fields[column])?);
        }
    }
    let shape = match columns.len() {
        2 => Shape::Points2(coordinates.as_chunks().0.to_vec()),
        _ => Shape::Points3(coordinates.as_chunks().0.to_vec()),
    };
    Ok(Contents { shape, notes })
}

/// The text between two separators, without space or quotes around it.
struct Field<'a> {
    start: usize,
    text: &'a [u8],
}

fn number(text: &[u8], field: &Field) -> Result<f64, Error> {
    let mut scanner = Scanner::new(text, field.start);
    let value = scanner.number(b",;\"")?;
    if scanner.at == field.start + field.text.len() {
        Ok(value)
    } else {
        Err(scanner.expected("the end of the number"))
    }
}

fn named_columns(fields: &[Field]) -> Option<Vec<usize>> {
    let column = |names: &[&str]| {
        fields
            .iter()
            .position(|field| names.iter().any(|name| field.text.eq_ignore_ascii_case(name.as_bytes())))
    };
    let [x, y, z] = HEADINGS.map(column);
    Some([x?, y?].into_iter().chain(z).collect())
}

fn skip_comments(scanner: &mut Scanner) {
    while scanner.skip_space().eat(b'#') {
        scanner.skip_line();
    }
}

/// What separates the fields of the first line, if there is a line.
fn first_separator(mut scanner: Scanner) -> Option<u8> {
    skip_comments(&mut scanner);
    let line = scanner.take_while(|byte| !matches!(byte, b'\n' | b'\r'));
    (!line.is_empty()).then(|| [b';', b','].into_iter().find(|byte| line.contains(byte)).unwrap_or(b' '))
}

/// Whether there was another line.
fn split_line<'a>(scanner: &mut Scanner<'a>, separator: u8, fields: &mut Vec<Field<'a>>) -> bool {
    let is_blank = |byte| matches!(byte, b' ' | b'\t');
    let ends_field =
        |byte| matches!(byte, b'\n' | b'\r') || byte == separator || (separator == b' ' && is_blank(byte));
    fields.clear();
    skip_comments(scanner);
    let mut has_more = scanner.peek().is_some();
    while has_more {
        let is_quoted = scanner.eat(b'"');
        let start = scanner.at;
        let text = scanner.take_while(|byte| if is_quoted { byte != b'"' } else { !ends_field(byte) });
        fields.push(Field { start, text: text.trim_ascii_end() });
        // A quote within quotes is doubled.
        while scanner.eat(b'"') && scanner.eat(b'"') {
            scanner.take_while(|byte| byte != b'"');
        }
        scanner.take_while(is_blank);
        has_more = scanner.eat(separator) || !matches!(scanner.peek(), None | Some(b'\n' | b'\r'));
        scanner.take_while(is_blank);
    }
    !fields.is_empty()
}

pub(crate) fn write<const D: usize>(
    points: &[[f64; D]],
    format: Format,
    writer: &mut impl Write,
) -> io::Result<()> {
    let separator = if format == Format::Csv { b',' } else { b' ' };
    write_items(writer, points.len(), |range, text| {
        for (axis, &value) in points[range].iter().flat_map(|point| point.iter().enumerate()) {
            push_number(text, value);
            text.push(if axis + 1 == D { b'\n' } else { separator });
        }
    })
}
