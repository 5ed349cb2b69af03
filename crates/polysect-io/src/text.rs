//! What the text formats share: scanning and numbers.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

use polysect_geometry::Region;
use polysect_spatial::map_ranges;

use crate::parts::{Axes, Class, Parts, Vertex};
use crate::{Error, Place};

/// Some programs write a name with the zero bytes that pad it in their memory.
pub(crate) fn zeros_as_blanks(mut text: Cow<[u8]>) -> Cow<[u8]> {
    if memchr::memchr(0, &text).is_some() {
        text.to_mut().iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
    }
    text
}

/// A position in a text.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    text: &'a [u8],
    pub at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, at }
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    #[inline(always)]
    pub fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    #[inline(always)]
    pub fn skip_space(&mut self) -> &mut Self {
        self.take_while(|byte| byte.is_ascii_whitespace());
        self
    }

    /// Passes space within the line.
    #[inline(always)]
    pub fn skip_blanks(&mut self) -> &mut Self {
        self.take_while(|byte| byte == b' ' || byte == b'\t');
        self
    }

    /// The text that has been passed since an earlier position.
    #[inline(always)]
    pub fn since(&self, start: &Self) -> &'a [u8] {
        &self.text[start.at..self.at]
    }

    #[inline(always)]
    pub fn skip_line(&mut self) {
        self.at += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
    }

    /// The same position, in a text that ends with this line.
    pub fn line(mut self) -> Self {
        let at = self.at;
        self.skip_line();
        Self { text: &self.text[..self.at], at }
    }

    /// Passes `byte` if it is next.
    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// Passes a word, in any letter case, if it is next.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let mut ahead = *self;
        let found = ahead.take_while(|byte| byte.is_ascii_alphabetic()).eq_ignore_ascii_case(word.as_bytes());
        if found {
            *self = ahead;
        }
        found
    }

    /// Passes `byte`, after any space.
    #[inline]
    pub fn expect(&mut self, byte: u8) -> Result<(), Error> {
        if self.skip_space().eat(byte) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", char::from(byte))))
        }
    }

    /// A number that need not be finite, which space or one of `stops` must follow.
    #[inline(always)]
    pub fn any_number(&mut self, stops: &[u8]) -> Result<f64, Error> {
        let rest = self.rest();
        match fast_float2::parse_partial::<f64, _>(rest) {
            Ok((value, length))
                if rest.get(length).is_none_or(|next| next.is_ascii_whitespace() || stops.contains(next)) =>
            {
                self.at += length;
                Ok(value)
            }
            _ => Err(self.expected("a number")),
        }
    }

    /// The same, but finite.
    #[inline(always)]
    pub fn number(&mut self, stops: &[u8]) -> Result<f64, Error> {
        let (start, value) = (*self, self.any_number(stops)?);
        if value.is_finite() {
            Ok(value)
        } else {
            Err(start.fault(format!("the coordinate {} is not a finite number", quoted(self.since(&start)))))
        }
    }

    /// Passes a whole number without a sign, if one is next that space or a comment follows.
    #[inline(always)]
    pub fn digits(&mut self) -> Option<u64> {
        let (mut ahead, mut number) = (*self, 0u64);
        while let Some(digit @ 0..10) = ahead.peek().map(|byte| byte.wrapping_sub(b'0')) {
            number = number.wrapping_mul(10).wrapping_add(digit.into());
            ahead.at += 1;
        }
        let ends = ahead.peek().is_none_or(|next| next.is_ascii_whitespace() || next == b'#');
        (ends && (1..20).contains(&(ahead.at - self.at))).then(|| {
            *self = ahead;
            number
        })
    }

    #[inline(always)]
    pub fn integer(&mut self, what: &str) -> Result<u64, Error> {
        self.digits().ok_or_else(|| self.expected(what))
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let found = match self.peek() {
            None => "the end of the file".to_owned(),
            Some(b'\n' | b'\r') => "the end of the line".to_owned(),
            Some(_) => {
                let word = self.clone().take_while(|byte| !byte.is_ascii_whitespace());
                // One token, though a comma between digits belongs to it.
                let ends = |&at: &usize| {
                    b";()[]{}".contains(&word[at])
                        || (word[at] == b',' && !word.get(at + 1).is_some_and(u8::is_ascii_digit))
                };
                quoted(&word[..(1..word.len()).find(ends).unwrap_or(word.len())])
            }
        };
        self.fault(format!("expected {what}, but found {found}"))
    }

    #[cold]
    pub fn fault(&self, cause: impl Into<String>) -> Error {
        let before = &self.text[..self.at];
        let ends_line = |&at: &usize| before[at] == b'\n' || self.text.get(at + 1) != Some(&b'\n');
        let line = 1 + memchr::memchr2_iter(b'\n', b'\r', before).filter(ends_line).count();
        let column = self.at - memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1) + 1;
        Error::at(Place::Text { line, column }, cause)
    }
}

/// The start of some text from a file, safe to print.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    let bytes = text.as_ref();
    let start: String = String::from_utf8_lossy(&bytes[..bytes.len().min(128)]).chars().take(32).collect();
    format!("`{}`", start.escape_debug().to_string().replace("\\\"", "\""))
}

/// A count with its noun.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The note on things that were left out, if there are any. `which` follows their noun.
pub(crate) fn skipped(count: usize, noun: &str, which: &str) -> Option<String> {
    (count > 0).then(|| format!("skipped {} {which}", counted(count, noun)))
}

/// Tells apart the attributes of one feature that have one name.
pub(crate) fn rename_repeats<T>(attributes: &mut [(String, T)]) {
    let mut seen = rustc_hash::FxHashSet::with_capacity_and_hasher(attributes.len(), Default::default());
    if !attributes.iter().all(|attribute| seen.insert(&attribute.0)) {
        let names = distinct(attributes.iter().map(|attribute| attribute.0.clone()), '_');
        attributes.iter_mut().zip(names).for_each(|(attribute, name)| attribute.0 = name);
    }
}

/// The names, of which each that repeats one gets its position after the `separator`.
pub(crate) fn distinct(names: impl Iterator<Item = String>, separator: char) -> Vec<String> {
    let mut taken = HashSet::new();
    let rename = |(position, mut name): (usize, String)| {
        while !taken.insert(name.clone()) {
            name = format!("{name}{separator}{position}");
        }
        name
    };
    names.enumerate().map(rename).collect()
}

/// Shows any text so that it stays text in XML, within an element or an attribute.
pub struct Markup<'a>(pub &'a str);

impl fmt::Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\t' | '\n' | '\r' => f.write_str(" "),
            // XML cannot hold these in any spelling.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => f.write_str("\u{fffd}"),
            _ => write!(f, "{character}"),
        })
    }
}

#[inline]
pub(crate) fn push_integer(text: &mut Vec<u8>, value: u64) {
    text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

#[inline]
pub(crate) fn push_numbers(text: &mut Vec<u8>, values: &[f64], separator: u8) {
    for (position, &value) in values.iter().enumerate() {
        text.extend((position > 0).then_some(separator));
        push_number(text, value);
    }
}

#[inline]
pub(crate) fn push_number(text: &mut Vec<u8>, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format_finite(value);
    // Some readers take `-0` for an integer, and lose its sign.
    text.extend_from_slice(
        digits.strip_suffix(".0").filter(|&whole| whole != "-0").unwrap_or(digits).as_bytes(),
    );
}

/// With spaces between them.
pub(crate) fn spelled_numbers(values: &[f64]) -> String {
    let mut text = Vec::new();
    push_numbers(&mut text, values, b' ');
    String::from_utf8_lossy(&text).into_owned()
}

/// Formats `count` items on all threads, a bounded number at a time, and writes them in order.
pub(crate) fn write_items(
    writer: &mut impl Write,
    count: usize,
    format: impl Fn(Range<usize>, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    const TASK: usize = 1 << 12;
    for start in (0..count).step_by(64 * TASK) {
        let parts = map_ranges((count - start).min(64 * TASK), TASK, |range| {
            let mut text = Vec::with_capacity(64 * range.len());
            format(start + range.start..start + range.end, &mut text);
            text
        });
        parts.iter().try_for_each(|text| writer.write_all(text))?;
    }
    Ok(())
}

/// The same for items that are a line each. `format` leaves out its end.
pub(crate) fn write_lines(
    writer: &mut impl Write,
    count: usize,
    format: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    write_items(writer, count, |range, text| {
        for line in range {
            format(line, text);
            text.push(b'\n');
        }
    })
}

/// The punctuation of nested coordinate lists.
pub(crate) struct Syntax {
    pub brackets: [u8; 2],
    /// Before a point, between its coordinates, and after it.
    pub point: [&'static str; 3],
}

impl Syntax {
    #[inline]
    fn push_point(&self, text: &mut Vec<u8>, [x, y]: [f64; 2]) {
        text.extend_from_slice(self.point[0].as_bytes());
        push_number(text, x);
        text.extend_from_slice(self.point[1].as_bytes());
        push_number(text, y);
        text.extend_from_slice(self.point[2].as_bytes());
    }

    fn push_list<T>(&self, text: &mut Vec<u8>, items: &[T], push: impl Fn(&mut Vec<u8>, &T)) {
        text.push(self.brackets[0]);
        for (position, item) in items.iter().enumerate() {
            text.extend_from_slice(if position > 0 { b", " } else { b"" });
            push(text, item);
        }
        text.push(self.brackets[1]);
    }

    /// The coordinates of a feature's parts of one class. A single point always has its brackets.
    pub fn coordinates(&self, parts: &Parts, class: Class, axes: Axes) -> Vec<u8> {
        let values = |text: &mut Vec<u8>, vertex: &Vertex, [before, between, after]: [&str; 3]| {
            for (position, value) in axes.values(*vertex).enumerate() {
                text.extend_from_slice(if position == 0 { before } else { between }.as_bytes());
                push_number(text, value);
            }
            text.extend_from_slice(after.as_bytes());
        };
        let line = |text: &mut Vec<u8>, line: &Vec<Vertex>| {
            self.push_list(text, line, |text, it| values(text, it, self.point))
        };
        let point = |text: &mut Vec<u8>, vertex: &Vertex| {
            self.push_list(text, &[vertex], |text, it| values(text, it, ["", self.point[1], ""]));
        };
        let mut text = Vec::new();
        match class {
            Class::Point => point(&mut text, &parts.points[0]),
            Class::MultiPoint => self.push_list(&mut text, &parts.points, point),
            Class::MultiLineString => self.push_list(&mut text, &parts.paths, line),
            _ => self.push_list(&mut text, &parts.polygons, |text, rings| self.push_list(text, rings, line)),
        }
        text
    }
}

/// Writes the polygons that have points, each in brackets and with its rings closed.
pub(crate) fn write_polygons(writer: &mut impl Write, region: &Region, syntax: &Syntax) -> io::Result<()> {
    let (points, rings, [open, close]) = (region.coordinates(), region.ring_offsets(), syntax.brackets);
    let polygons: Vec<usize> = region.polygon_offsets().iter().map(|&ring| rings[ring]).collect();
    write_items(writer, points.len(), |range, text| {
        let holding = |offsets: &[usize]| offsets.partition_point(|&start| start <= range.start) - 1;
        let (mut ring, mut polygon) = (holding(rings), holding(&polygons));
        for index in range {
            ring += rings[ring + 1..].iter().take_while(|&&end| end <= index).count();
            polygon += polygons[polygon + 1..].iter().take_while(|&&end| end <= index).count();
            text.extend_from_slice(if index > 0 { b", " } else { b"" });
            text.extend(
                [polygons[polygon], rings[ring]].iter().filter(|&&start| start == index).map(|_| open),
            );
            syntax.push_point(text, points[index]);
            if index + 1 == rings[ring + 1] {
                text.extend_from_slice(b", ");
                syntax.push_point(text, points[rings[ring]]);
                text.push(close);
                text.extend((index + 1 == polygons[polygon + 1]).then_some(close));
            }
        }
    })
}
