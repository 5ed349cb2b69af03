//! The grammar of JSON. Coordinates are most of a file, and reading them in place is several times
//! as fast as going through serde.

use crate::collector::{DEPTH_LIMIT, number};
use crate::text::Scanner;
use crate::{Error, Value};

pub(super) struct Json<'a> {
    pub scanner: Scanner<'a>,
    depth: usize,
}

impl<'a> Json<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { scanner: Scanner::new(text, 0), depth: 0 }
    }

    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        self.scanner.skip_space().peek()
    }

    pub fn eat_null(&mut self) -> bool {
        self.scanner.skip_space().eat_word("null")
    }

    /// Calls `item` at the start of each item between the brackets.
    #[inline]
    pub fn items(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.depth == DEPTH_LIMIT {
            return Err(self
                .scanner
                .fault(format!("lists and objects nest past the limit of {DEPTH_LIMIT}")));
        }
        self.scanner.expect(open)?;
        self.depth += 1;
        while self.peek() != Some(close) {
            item(self)?;
            if !self.scanner.skip_space().eat(b',') && self.scanner.peek() != Some(close) {
                return Err(self.scanner.expected(&format!("`,` or `{}`", char::from(close))));
            }
        }
        self.scanner.at += 1;
        self.depth -= 1;
        Ok(())
    }

    /// Calls `member` with each name, still in its quotes, at the start of its value.
    pub fn members(
        &mut self,
        mut member: impl FnMut(&mut Self, &'a [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.items(*b"{}", |json| {
            let name = json.string()?;
            json.scanner.expect(b':')?;
            member(json, name)
        })
    }

    /// With its quotes and escapes.
    pub fn string(&mut self) -> Result<&'a [u8], Error> {
        let start = *self.scanner.skip_space();
        self.scanner.expect(b'"')?;
        loop {
            let rest = self.scanner.rest();
            match memchr::memchr2(b'"', b'\\', rest).map(|at| (at, &rest[at..])) {
                Some((at, [b'"', ..])) => {
                    self.scanner.at += at + 1;
                    return Ok(self.scanner.since(&start));
                }
                Some((at, [_, _, ..])) => self.scanner.at += at + 2,
                _ => return Err(start.fault("the file ends within this string")),
            }
        }
    }

    /// Passes any value, and gives its text.
    pub fn raw(&mut self) -> Result<&'a [u8], Error> {
        let start = *self.scanner.skip_space();
        match start.peek() {
            Some(b'{') => self.members(|json, _| json.raw().map(drop))?,
            Some(b'[') => self.items(*b"[]", |json| json.raw().map(drop))?,
            Some(b'"') => drop(self.string()?),
            _ if ["null", "true", "false"].iter().any(|word| self.scanner.eat_word(word)) => {}
            _ => drop(self.scanner.any_number(b",]}").map_err(|_| start.expected("a JSON value"))?),
        }
        Ok(self.scanner.since(&start))
    }

    pub fn value(&mut self) -> Result<Value, Error> {
        let start = *self.scanner.skip_space();
        let raw = self.raw()?;
        let text = String::from_utf8_lossy(raw);
        Ok(match raw[0].to_ascii_lowercase() {
            b'"' => Value::Text(unquoted(raw).map_err(|cause| start.fault(cause))?),
            b'{' | b'[' => Value::Json(text.into_owned()),
            letter @ (b't' | b'f') => Value::Boolean(letter == b't'),
            // Python writes a missing number as NaN.
            _ => number(&text).unwrap_or_default(),
        })
    }
}

/// The text of a string. Fails with the cause.
pub(super) fn unquoted(string: &[u8]) -> Result<String, String> {
    if string.contains(&b'\\') {
        serde_json::from_str(&String::from_utf8_lossy(string))
            .map_err(|_| "this string has an escape that JSON lacks".to_owned())
    } else {
        Ok(String::from_utf8_lossy(&string[1..string.len() - 1]).into_owned())
    }
}
