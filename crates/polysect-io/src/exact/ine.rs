//! The half-spaces of cddlib and lrslib: a row `b a1 ... an` means `b + a . x >= 0`.

use polysect_polysolid::{Exact, Polysolid, Rational};

use super::integer;
use crate::text::Scanner;
use crate::{Contents, Error, Geometry};

/// A word, and where it starts.
type Word<'a> = (&'a [u8], Scanner<'a>);

struct Words<'a>(Scanner<'a>);

impl<'a> Words<'a> {
    /// At the end of the file, the word is empty.
    fn next_or_comment(&mut self) -> Word<'a> {
        let start = *self.0.skip_space();
        (self.0.take_while(|byte| !byte.is_ascii_whitespace()), start)
    }

    fn next(&mut self) -> Word<'a> {
        while matches!(self.0.skip_space().peek(), Some(b'*' | b'#' | b'%')) {
            self.0.skip_line();
        }
        self.next_or_comment()
    }

    /// Reads lines up to `begin`, or to the end of the file, and returns the last word. Titles and options
    /// that do not bear on the shape are skipped.
    fn options(&mut self, equations: &mut Vec<(usize, Scanner<'a>)>) -> Result<Word<'a>, Error> {
        loop {
            let (word, start) = self.next();
            match word.to_ascii_lowercase().as_slice() {
                b"" | b"begin" => return Ok((word, start)),
                b"v-representation" | b"hull" => {
                    return Err(start.fault("this is a V-representation, and only half-spaces are read"));
                }
                b"linearity" | b"equality" | b"partial_enum" => {
                    for _ in 0..count(self.next(), "the number of equations")? {
                        let word = self.next();
                        equations.push((count(word, "the number of a row")?, word.1));
                    }
                }
                b"nonnegative" => {
                    return Err(start.fault("`nonnegative` is not read; write those constraints as rows"));
                }
                _ => self.0.skip_line(),
            }
        }
    }
}

fn count((word, start): Word, what: &str) -> Result<usize, Error> {
    str::from_utf8(word).ok().and_then(|text| text.parse().ok()).ok_or_else(|| start.expected(what))
}

/// A decimal stands for its nearest float, as in every other format.
fn number((word, mut start): Word) -> Result<Rational, Error> {
    let is_whole = |part: &[u8]| !part.is_empty() && part.iter().all(|byte| b"+-0123456789".contains(byte));
    let whole = |part| integer(part).map_err(|cause| start.fault(cause));
    match word.iter().position(|&byte| byte == b'/').map(|slash| (&word[..slash], &word[slash + 1..])) {
        Some((_, below)) if whole(below)?.is_zero() => Err(start.fault("a denominator is zero")),
        Some((above, below)) => Ok(Rational::from_parts_signed(whole(above)?, whole(below)?)),
        None if is_whole(word) => Ok(whole(word)?.into()),
        None => start.number(b"")?.exact().map_err(|error| start.fault(error.to_string())),
    }
}

pub(super) fn read(text: &[u8]) -> Result<Contents, Error> {
    let (mut words, mut equations) = (Words(Scanner::new(text, 0)), Vec::new());
    if let ([], end) = words.options(&mut equations)? {
        return Err(end.expected("`begin`"));
    }
    // lrslib writes stars where it does not yet know the number of rows.
    let first = match words.next_or_comment() {
        stars @ ([b'*', b'*', b'*', b'*', b'*'], _) => stars,
        (_, start) => {
            words.0 = start;
            words.next()
        }
    };
    let claimed = (first.0 != b"*****").then(|| count(first, "the number of rows")).transpose()?;
    let columns = words.next();
    let dimension = count(columns, "the number of columns")?
        .checked_sub(1)
        .ok_or_else(|| columns.1.expected("at least one column"))?;
    let refused = |error: polysect_polysolid::Error| columns.1.fault(error.to_string());
    Polysolid::empty(dimension).map_err(refused)?;
    let (kind, start) = words.next();
    if !["integer", "rational", "real"].iter().any(|known| known.as_bytes().eq_ignore_ascii_case(kind)) {
        return Err(start.expected("`integer`, `rational` or `real`"));
    }

    let mut rows: Vec<(Vec<Rational>, Rational)> = Vec::new();
    loop {
        let (word, start) = words.next();
        match (word.eq_ignore_ascii_case(b"end"), claimed.map(|claimed| claimed == rows.len())) {
            (true, None | Some(true)) => break,
            (true, Some(false)) => {
                return Err(
                    start.fault(format!("the file ends after {} rows, but announces more", rows.len()))
                );
            }
            (false, Some(true)) => return Err(start.expected(&format!("`end` after {} rows", rows.len()))),
            _ => {}
        }
        let offset = number((word, start))?;
        rows.push((
            (0..dimension).map(|_| Ok(-number(words.next())?)).collect::<Result<_, Error>>()?,
            offset,
        ));
    }
    if let ([_, ..], start) = words.options(&mut equations)? {
        return Err(start.fault("a second `begin`: a file holds one polyhedron"));
    }

    let mut opposites = Vec::new();
    for (row, start) in equations {
        let (normal, offset) = row
            .checked_sub(1)
            .and_then(|row| rows.get(row))
            .ok_or_else(|| start.fault(format!("there is no row {row}")))?;
        opposites.push((normal.iter().map(|a| -a).collect(), -offset));
    }
    let has_equations = !opposites.is_empty();
    let shape = Polysolid::from_half_spaces(dimension, opposites.into_iter().chain(rows)).map_err(refused)?;
    let note = (has_equations && shape.is_empty())
        .then(|| "its equations leave no interior, so the shape is empty".to_owned());
    Ok(Contents::noted(Geometry::Polysolid(shape), Vec::from_iter(note)))
}
