//! Rows of fields, as spreadsheets save them.

use crate::text::Scanner;

/// The text between two separators, without space or quotes around it.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub start: usize,
    pub text: &'a [u8],
}

/// What parts a number's whole from its fraction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    Point,
    Comma,
}

impl Field<'_> {
    /// It need not be finite.
    #[inline]
    pub fn number(&self) -> Option<(f64, Mark)> {
        match fast_float2::parse(self.text) {
            Ok(value) => Some((value, if self.text.contains(&b'.') { Mark::Point } else { Mark::None })),
            Err(_) => self.typeset_number(),
        }
    }

    /// With a decimal comma, a true minus sign or no-break spaces around it.
    fn typeset_number(&self) -> Option<(f64, Mark)> {
        let text = str::from_utf8(self.text).ok()?.trim().replace('\u{2212}', "-");
        let mark = match text.split_once(',') {
            Some((_, fraction)) => {
                fraction.starts_with(|c: char| c.is_ascii_digit()).then_some(Mark::Comma)?
            }
            None if text.contains('.') => Mark::Point,
            None => Mark::None,
        };
        Some((fast_float2::parse(text.replace(',', ".")).ok()?, mark))
    }

    /// Whether its comma could as well part thousands, as in 12,345.
    pub fn may_be_grouped(&self) -> bool {
        let digits = self.text.strip_prefix(b"-").unwrap_or(self.text);
        matches!(digits, [b'1'..=b'9', .., b',', _, _, _] if digits.len() <= 7)
    }
}

/// Whether a row starts with `#`, as a comment does. So do a spreadsheet's errors, but they stand for
/// numbers that are missing.
#[inline]
pub(super) fn is_marked(row: &[Field]) -> bool {
    const ERRORS: [&str; 8] = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!", "ERROR!"];
    row[0]
        .text
        .strip_prefix(b"#")
        .is_some_and(|rest| !ERRORS.iter().any(|error| rest.starts_with(error.as_bytes())))
}

/// Whether the `#` of such a row may start a label, as in `#2`. Before a blank and a word it does not.
pub(super) fn may_be_labelled(row: &[Field]) -> bool {
    !matches!(row[0].text, [b'#'] | [b'#', b' ', ..=b'/' | b':'.., ..])
}

#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub scanner: Scanner<'a>,
    /// A space stands for any run of blanks.
    pub separator: u8,
}

impl<'a> Rows<'a> {
    /// Reads the next row that is not empty, if there is one. Empty fields at its end are left out.
    pub fn next(&mut self, fields: &mut Vec<Field<'a>>) -> bool {
        fields.clear();
        while fields.is_empty() && self.scanner.peek().is_some() {
            self.scanner.take_while(|byte| matches!(byte, b'\n' | b'\r' | b' '));
            if self.scanner.peek() == Some(b'#') {
                // A quote that a comment leaves open must not take the rows after it.
                let scanner = self.scanner.line();
                Self { scanner, ..*self }.split_line(fields);
                self.scanner.skip_line();
            } else {
                self.split_line(fields);
            }
            while fields.pop_if(|field| field.text.is_empty()).is_some() {}
        }
        !fields.is_empty()
    }

    #[inline]
    fn split_line(&mut self, fields: &mut Vec<Field<'a>>) {
        let Self { scanner, separator } = self;
        let by_blanks = *separator == b' ';
        let also = if by_blanks { b'\t' } else { *separator };
        let is_padding = |byte| byte == b' ' || (byte == b'\t' && *separator != b'\t');
        loop {
            scanner.take_while(is_padding);
            let (is_quoted, start) = (scanner.eat(b'"'), *scanner);
            if is_quoted {
                // A quote within quotes is doubled.
                loop {
                    scanner.take_while(|byte| byte != b'"');
                    if !scanner.rest().starts_with(b"\"\"") {
                        break;
                    }
                    scanner.at += 2;
                }
            }
            let quoted = scanner.since(&start);
            let after = scanner
                .take_while(|byte| byte != *separator && byte != also && byte != b'\n' && byte != b'\r');
            let text =
                if is_quoted && after.trim_ascii_end() == b"\"" { quoted } else { scanner.since(&start) };
            fields.push(Field { start: start.at, text: text.trim_ascii() });
            if !(scanner.eat(*separator) || scanner.eat(also)) {
                return;
            }
        }
    }
}
