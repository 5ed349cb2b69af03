//! Names, numbers and punctuation, between comments that nest.

use super::is_name_byte;
use crate::Error;
use crate::text::Scanner;

#[derive(Clone, Copy)]
pub(super) struct Tokens<'a>(pub Scanner<'a>);

impl<'a> Tokens<'a> {
    /// Passes space and comments, and gives the next byte.
    pub fn peek(&mut self) -> Result<Option<u8>, Error> {
        while self.0.skip_space().peek() == Some(b'{') {
            let (start, mut depth) = (self.0, 0usize);
            while depth > 0 || self.0.at == start.at {
                match self.0.peek().ok_or_else(|| start.fault("this comment is never closed"))? {
                    b'{' => depth += 1,
                    b'}' => depth -= 1,
                    _ => {}
                }
                self.0.at += 1;
            }
        }
        Ok(self.0.peek())
    }

    /// The place of the next token, for a later message.
    pub fn mark(&mut self) -> Result<Scanner<'a>, Error> {
        self.peek().map(|_| self.0)
    }

    pub fn eat(&mut self, byte: u8) -> Result<bool, Error> {
        self.peek().map(|_| self.0.eat(byte))
    }

    pub fn expect(&mut self, byte: u8) -> Result<(), Error> {
        self.peek()?;
        self.0.expect(byte)
    }

    pub fn optional_name(&mut self) -> Result<Option<&'a str>, Error> {
        let is_next = self.peek()?.is_some_and(|byte| is_name_byte(byte) && !byte.is_ascii_digit());
        Ok(is_next.then(|| std::str::from_utf8(self.0.take_while(is_name_byte)).unwrap_or_default()))
    }

    pub fn name(&mut self, what: &str) -> Result<&'a str, Error> {
        self.optional_name()?.ok_or_else(|| self.0.expected(what))
    }

    pub fn number(&mut self) -> Result<f64, Error> {
        self.peek()?;
        self.0.number(b";){")
    }

    /// All numbers that come next.
    pub fn numbers(&mut self) -> Result<Vec<f64>, Error> {
        let mut numbers = Vec::new();
        while self.peek()?.is_some()
            && matches!(self.0.rest(), [b'0'..=b'9' | b'.', ..] | [b'-' | b'+', b'0'..=b'9' | b'.', ..])
        {
            numbers.push(self.number()?);
        }
        Ok(numbers)
    }

    /// The rest of a statement, without its comments.
    pub fn rest_of_statement(&mut self) -> Result<String, Error> {
        let mut words = Vec::new();
        while !matches!(self.peek()?, None | Some(b';')) {
            words.push(String::from_utf8_lossy(
                self.0.take_while(|byte| !matches!(byte, b';' | b'{')).trim_ascii_end(),
            ));
        }
        Ok(words.join(" "))
    }
}
