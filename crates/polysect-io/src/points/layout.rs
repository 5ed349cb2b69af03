//! Finds, from a list's first rows, how its fields are parted and where its coordinates are.

use super::headings::{Axes, Heading, rejoined};
use super::rows::{Field, Rows, is_marked, may_be_labelled};
use crate::text::{Scanner, quoted, skipped};

/// How many rows are looked at.
const SAMPLE: usize = 64;
/// Of those that fit equally well, the first is taken.
const SEPARATORS: [u8; 5] = *b";\t|, ";

pub(super) struct Layout<'a> {
    /// After the headings.
    pub rows: Rows<'a>,
    /// The column of each axis.
    pub columns: Vec<usize>,
    pub width: usize,
    pub notes: Vec<String>,
}

/// The first rows of a list.
struct Sample<'a> {
    /// Those that are no comments, each with the place after it.
    rows: Vec<(Vec<Field<'a>>, Rows<'a>)>,
    /// The comments above the first point, of which one may be the headings.
    comments: Vec<Vec<Field<'a>>>,
}

impl<'a> Sample<'a> {
    fn of(start: Rows<'a>) -> Self {
        let plain = Self::taking(start, |_| false);
        if plain.rows.iter().any(|row| is_data(&row.0)) {
            plain
        } else {
            Self::taking(start, |row| may_be_labelled(row) && is_data(row))
        }
    }

    /// `is_point` tells which of the rows that start with `#` are no comments.
    fn taking(mut rows: Rows<'a>, is_point: fn(&[Field]) -> bool) -> Self {
        let (mut sample, mut fields, mut has_data) =
            (Self { rows: Vec::new(), comments: Vec::new() }, Vec::new(), false);
        while sample.rows.len() < SAMPLE && rows.next(&mut fields) {
            if !is_marked(&fields) || is_point(&fields) {
                has_data |= is_data(&fields);
                sample.rows.push((fields.clone(), rows));
            } else if !has_data && count_numbers(&fields) == 0 {
                sample.comments.push(fields.clone());
            }
        }
        sample
    }

    fn count(&self, wanted: fn(&[Field]) -> bool) -> usize {
        self.rows.iter().filter(|row| wanted(&row.0)).count()
    }

    /// The last comment that is a row of `width` headings, as in `#,x,y` or `# lat lon`.
    fn commented_headings(&self, width: usize, separator: u8) -> Option<Vec<Heading>> {
        self.comments.iter().rev().find_map(|row| {
            let mut headings = Heading::of_row(row);
            let is_column = headings[0].text == "#" && separator != b' ';
            match headings[0].text.trim_start_matches(['#', ' ']) {
                "" if headings.len() > width => _ = headings.remove(0),
                rest => headings[0] = Heading::new(rest),
            }
            let headings = if headings.len() > width { rejoined(headings) } else { headings };
            (headings.len() == width && (is_column || Axes::named_by(&headings).is_some()))
                .then_some(headings)
        })
    }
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

fn names_axes(fields: &[Field]) -> bool {
    count_numbers(fields) < 2 && Axes::named_by(&Heading::of_row(fields)).is_some()
}

/// The one that finds a heading with names, the most rows of numbers only, and the most with some.
fn choose_separator(text: &[u8]) -> Rows<'_> {
    let rows = |separator| Rows { scanner: Scanner::new(text, 0), separator };
    let fit = |separator: &u8| {
        let sample = Sample::of(rows(*separator));
        let (has_data, has_names) = (sample.count(is_data) > 0, sample.count(names_axes) > 0);
        let with_numbers = sample.count(|fields| count_numbers(fields) >= 2);
        (has_names && has_data, sample.count(is_all_numbers), with_numbers, has_data, has_names)
    };
    rows(SEPARATORS.into_iter().rev().max_by_key(fit).unwrap_or(b' '))
}

impl<'a> Layout<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        let start = choose_separator(text);
        let sample = Sample::of(start);
        let rows: Vec<_> = sample.rows.iter().map(|row| row.0.as_slice()).collect();
        let above_numbers = rows.iter().take_while(|row| !is_all_numbers(row)).count();
        let named = (0..above_numbers).rev().find(|&at| names_axes(rows[at]));
        // Without any row of data, all but the first are faulty ones.
        let first = named.map(|at| at + 1).or(rows.iter().position(|row| is_data(row)));
        let first = first.unwrap_or(usize::from(rows.first().is_some_and(|row| count_numbers(row) == 0)));
        // Below the names there may be a row of units.
        let is_units =
            |row: &&[Field]| count_numbers(row) == 0 && rows.get(first + 1).is_some_and(|next| is_data(next));
        let above = first + usize::from(rows.get(first).is_some_and(is_units));
        let (data, mut notes) = (&rows[above..], Vec::new());

        let mut width = data.first().map_or(2, |row| row.len());
        let mut headings =
            first.checked_sub(1).map(|at| Heading::of_row(rows[at])).filter(|row| row.len() >= 2);
        if start.separator == b' ' && !data.is_empty() {
            headings = headings.map(|row| if row.len() > width { rejoined(row) } else { row });
            if headings.take_if(|row| row.len() != width).is_some() && named.is_some() {
                notes.push("the headings do not match the columns, so they were not used; part them by commas or tabs".to_owned());
            }
        }
        let mut titles = above - usize::from(headings.is_some());
        if named.is_none()
            && let Some(commented) = sample.commented_headings(width, start.separator)
        {
            (headings, titles) = (Some(commented), above);
        }
        width = headings.as_ref().map_or(width, Vec::len);
        notes.extend(skipped(titles, "row", "above the points"));
        let columns = choose_columns(headings.as_deref(), data, width, &mut notes);
        Self {
            rows: above.checked_sub(1).map_or(start, |at| sample.rows[at].1),
            columns,
            width: width.max(2),
            notes,
        }
    }
}

/// Notes whatever the headings leave open.
fn choose_columns(
    headings: Option<&[Heading]>,
    data: &[&[Field]],
    width: usize,
    notes: &mut Vec<String>,
) -> Vec<usize> {
    let named = headings.and_then(Axes::named_by);
    let is_decided = named.as_ref().is_some_and(|axes| !axes.has_rival);
    let number = |row: &[Field], column: usize| Some(row.get(column)?.number()?.0);
    let is_counter = |column: usize| headings.is_some_and(|headings| headings[column].is_counter());
    let columns = named.map(|axes| axes.columns).unwrap_or_else(|| {
        let has_numbers = |column| data.iter().any(|row| number(row, column).is_some());
        let mut found: Vec<_> =
            (0..width).filter(|&column| has_numbers(column) && !is_counter(column)).take(3).collect();
        if found.len() < 2 {
            found = vec![0, 1];
        }
        // One heading that is known tells the order.
        if headings.is_some_and(|all| {
            matches!([0, 1].map(|at| all[found[at]].axis()), [Some(1), None] | [None, Some(0)])
        }) {
            found.swap(0, 1);
        }
        found
    });
    let axes = ["x", "y", "z"][..columns.len()].join(", ");
    match headings {
        Some(headings) if !is_decided && !data.is_empty() => {
            let used: Vec<_> = columns.iter().map(|&column| quoted(&headings[column].text)).collect();
            notes.push(format!(
                "took the columns {} for {axes}; to choose others, head them so",
                used.join(", ")
            ));
        }
        _ if width > columns.len() => {
            let used: Vec<_> = columns.iter().map(|column| (column + 1).to_string()).collect();
            notes.push(format!("used columns {} of {width}", used.join(", ")));
        }
        _ => {}
    }
    let counts_up = data
        .windows(2)
        .all(|pair| number(pair[0], columns[0]).map(|x| x + 1.0) == number(pair[1], columns[0]));
    if !is_decided && columns.len() > 2 && data.len() > 2 && counts_up {
        notes.push(format!(
            "column {} counts the rows, but was taken for x; if it is not, head it `id`",
            columns[0] + 1
        ));
    }
    columns
}
