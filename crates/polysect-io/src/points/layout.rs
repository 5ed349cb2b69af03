//! Finds, from a list's first rows, how its fields are parted and where its coordinates are.

use super::rows::{Field, Rows};
use crate::text::{Scanner, counted, to_str};

/// How many rows are looked at.
const SAMPLE: usize = 64;
/// Of those that fit equally well, the first is taken.
const SEPARATORS: [u8; 5] = *b";\t|, ";
/// The headings that name each axis.
const AXES: [&[&str]; 3] =
    [&["x", "lon", "lng", "long", "longitude", "easting"], &["y", "lat", "latitude", "northing"], &["z"]];
/// The headings of a column that numbers the points.
const COUNTERS: &[&str] = &["", "id", "fid", "no", "nr", "index", "number", "point", "name"];

pub(super) struct Layout<'a> {
    /// At the first point.
    pub rows: Rows<'a>,
    /// The column of each axis.
    pub columns: Vec<usize>,
    pub width: usize,
    pub notes: Vec<String>,
}

fn sample<'a>(mut rows: Rows<'a>) -> Vec<Vec<Field<'a>>> {
    let next = || {
        let mut fields = Vec::new();
        rows.next(&mut fields).then_some(fields)
    };
    std::iter::from_fn(next).take(SAMPLE).collect()
}

fn count_numbers(fields: &[Field]) -> usize {
    fields.iter().filter(|field| field.number().is_some()).count()
}

fn is_all_numbers(fields: &[Field]) -> bool {
    fields.len() >= 2 && count_numbers(fields) == fields.len()
}

/// A row that is meant as a point, though it may be a faulty one.
fn is_data(fields: &[Field]) -> bool {
    count_numbers(fields) >= 2 || (fields.len() >= 2 && fields[0].number().is_some())
}

/// The one that finds a heading with names, the most rows of numbers only, and the most with some.
fn choose_separator(text: &[u8]) -> Rows<'_> {
    let rows = |separator| Rows { scanner: Scanner::new(text, 0), separator };
    let fit = |separator: &u8| {
        let rows = sample(rows(*separator));
        let count = |wanted: fn(&[Field]) -> bool| rows.iter().filter(|row| wanted(row)).count();
        let has_data = count(is_data) > 0;
        let has_names = count(|fields| named_columns(fields).is_some()) > 0;
        (
            has_names && has_data,
            count(is_all_numbers),
            count(|fields| count_numbers(fields) >= 2),
            has_data,
            has_names,
        )
    };
    rows(SEPARATORS.into_iter().rev().max_by_key(fit).unwrap_or(b' '))
}

/// By a whole heading or, failing that, by one of its words, as in `X (mm)` or `POINT_X`.
fn named_columns(fields: &[Field]) -> Option<Vec<usize>> {
    let headings: Vec<_> = fields.iter().map(|field| to_str(field.text).to_lowercase()).collect();
    let column = |names: &[&str]| {
        let has_word = |heading: &String| {
            heading.split(|c: char| !c.is_alphanumeric()).any(|word| names.contains(&word))
        };
        headings
            .iter()
            .position(|heading| names.contains(&heading.as_str()))
            .or(headings.iter().position(has_word))
    };
    let [x, y, z] = AXES.map(column);
    let (x, y) = (x?, y?);
    (x != y && z != Some(x) && z != Some(y)).then(|| [x, y].into_iter().chain(z).collect())
}

impl<'a> Layout<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        let start = choose_separator(text);
        let rows = sample(start);
        let above_numbers = rows.iter().take_while(|row| !is_all_numbers(row)).count();
        let named = (0..above_numbers).rev().find_map(|at| {
            let is_heading = count_numbers(&rows[at]) < 2;
            named_columns(&rows[at]).filter(|_| is_heading).map(|columns| (at, columns))
        });
        // Without any row of data, all but the first are faulty ones.
        let first = named.as_ref().map_or_else(
            || {
                rows.iter()
                    .position(|row| is_data(row))
                    .unwrap_or(usize::from(rows.first().is_some_and(|row| count_numbers(row) == 0)))
            },
            |(at, _)| at + 1,
        );
        // Below the names there may be a row of units.
        let is_units = |row: &Vec<Field>| {
            count_numbers(row) == 0 && rows.get(first + 1).is_some_and(|next| is_data(next))
        };
        let units = usize::from(rows.get(first).is_some_and(is_units));
        let data = &rows[first + units..];
        let mut width = data.first().map_or(2, |row| row.len());
        let mut heading = first.checked_sub(1).map(|at| rows[at].as_slice());
        if start.separator == b' ' {
            // Blanks within a heading shift it against its columns.
            heading = heading.filter(|heading| heading.len() == width || data.is_empty());
        } else {
            heading = heading.filter(|heading| heading.len() >= 2);
            width = heading.map_or(width, <[_]>::len);
        }
        let columns = named.filter(|_| heading.is_some()).map(|named| named.1).unwrap_or_else(|| {
            let is_counter = |column: usize| {
                let title = heading.map(|heading| to_str(heading[column].text).to_lowercase());
                title.is_some_and(|title| COUNTERS.contains(&title.trim_end_matches('.')))
            };
            let has_numbers =
                |column| data.iter().any(|row| row.get(column).and_then(Field::number).is_some());
            let found: Vec<_> =
                (0..width).filter(|&column| has_numbers(column) && !is_counter(column)).take(3).collect();
            if found.len() < 2 { vec![0, 1] } else { found }
        });

        let mut notes = Vec::new();
        let titles = first + units - usize::from(heading.is_some());
        if titles > 0 {
            notes.push(format!("skipped {} above the points", counted(titles, "row")));
        }
        if width > columns.len() {
            let used: Vec<_> = columns.iter().map(|column| (column + 1).to_string()).collect();
            notes.push(format!("used columns {} of {width}", used.join(", ")));
        }
        let mut at_first = start;
        (0..first + units).for_each(|_| _ = at_first.next(&mut Vec::new()));
        Self { rows: at_first, columns, width: width.max(2), notes }
    }
}
