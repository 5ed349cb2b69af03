//! Lists of points, one on each line.

mod headings;
mod layout;
mod rows;

use std::io::{self, Write};

use self::layout::Layout;
use self::rows::{Field, Mark, is_marked, may_be_labelled};
use crate::text::{Scanner, push_numbers, quoted, skipped, write_lines};
use crate::{Contents, Error, Format, Geometry};

/// The labels of the rows that a spreadsheet's user puts below the data.
const SUMMARIES: &[&str] = &[
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "somme",
    "totale",
    "totaal",
    "mean",
    "average",
];

pub(crate) fn read(text: &[u8]) -> Result<Contents, Error> {
    let Layout { mut rows, columns, width, mut notes } = Layout::of(text);
    let fault = |field: &Field, cause: String| Scanner::new(text, field.start).fault(cause);
    let least = if rows.separator == b' ' { width } else { columns.iter().max().map_or(0, |last| last + 1) };
    let (mut fields, mut coordinates, mut marks) = (Vec::new(), Vec::new(), Marks::default());
    let mut commented = 0;
    while rows.next(&mut fields) {
        if is_marked(&fields) {
            let has_number = |&column: &usize| column == 0 || fields[column].number().is_some();
            let is_point = (least..=width).contains(&fields.len()) && columns.iter().all(has_number);
            if !is_point || columns.contains(&0) || !may_be_labelled(&fields) {
                commented += usize::from(is_point);
                continue;
            }
        }
        if let Some(label) =
            fields.iter().find(|field| !field.text.is_empty()).filter(|field| is_summary(field))
        {
            notes.push(format!("skipped the row {}", quoted(label.text)));
            notes.dedup();
            continue;
        }
        if !(least..=width).contains(&fields.len()) {
            let found = fields.len();
            return Err(fault(&fields[0], format!("expected values in {width} columns, but found {found}")));
        }
        for field in columns.iter().map(|&column| &fields[column]) {
            let (value, mark) = field.number().filter(|number| number.0.is_finite()).ok_or_else(|| {
                let found =
                    if field.text.is_empty() { "an empty field".to_owned() } else { quoted(field.text) };
                fault(field, format!("expected a finite number, but found {found}"))
            })?;
            marks.add(*field, mark);
            coordinates.push(value);
        }
    }
    notes.extend(skipped(commented, "point", "after a `#`, which starts a comment"));
    // Spreadsheets part fields by semicolons just where the comma is the decimal mark.
    let is_doubtful = !marks.has_plain_comma && rows.separator != b';';
    match (marks.first_comma, marks.first_point) {
        (Some(comma), Some(point)) => {
            let (shown, other) = (quoted(comma.text), quoted(point.text));
            return Err(fault(
                &comma,
                format!(
                    "{shown} has a comma but {other} a point; use one decimal mark, and none for thousands"
                ),
            ));
        }
        (Some(comma), None) if is_doubtful => {
            let cause = "may have a decimal comma or a thousands separator; use decimal points, or semicolons between the columns";
            return Err(fault(&comma, format!("{} {cause}", quoted(comma.text))));
        }
        _ => {}
    }
    let shape = match columns.len() {
        2 => Geometry::Points2(coordinates.as_chunks().0.to_vec()),
        _ => Geometry::Points3(coordinates.as_chunks().0.to_vec()),
    };
    Ok(Contents::noted(shape, notes))
}

fn is_summary(label: &Field) -> bool {
    label.text[0].is_ascii_alphabetic()
        && SUMMARIES.iter().any(|known| {
            String::from_utf8_lossy(label.text).trim_end_matches(':').eq_ignore_ascii_case(known)
        })
}

/// The decimal marks that a list uses.
#[derive(Default)]
struct Marks<'a> {
    first_point: Option<Field<'a>>,
    first_comma: Option<Field<'a>>,
    /// Whether any comma can only be a decimal one.
    has_plain_comma: bool,
}

impl<'a> Marks<'a> {
    #[inline]
    fn add(&mut self, field: Field<'a>, mark: Mark) {
        match mark {
            Mark::None => {}
            Mark::Point => _ = self.first_point.get_or_insert(field),
            Mark::Comma => {
                self.first_comma.get_or_insert(field);
                self.has_plain_comma |= !field.may_be_grouped();
            }
        }
    }
}

pub(crate) fn write<const D: usize>(
    points: &[[f64; D]],
    format: Format,
    writer: &mut impl Write,
) -> io::Result<()> {
    let separator = if format == Format::Csv { b',' } else { b' ' };
    write_lines(writer, points.len(), |at, text| push_numbers(text, &points[at], separator))
}
