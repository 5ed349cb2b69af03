//! A position in binary data.

use crate::Error;

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    bytes: &'a [u8],
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], at: usize) -> Self {
        Self { bytes, at }
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let array = *self.rest().first_chunk().ok_or_else(|| self.fault("the data is cut short"))?;
        self.at += N;
        Ok(array)
    }

    /// Passes `count` items of `size` bytes, if there are that many.
    pub fn items(&mut self, count: usize, size: usize, what: &str) -> Result<&'a [u8], Error> {
        let items =
            count.checked_mul(size).and_then(|length| self.rest().get(..length)).ok_or_else(|| {
                self.fault(format!("{count} {what} should follow, but only {} bytes do", self.rest().len()))
            })?;
        self.at += items.len();
        Ok(items)
    }

    #[cold]
    pub fn fault(&self, cause: impl Into<String>) -> Error {
        Error::at_byte(self.at, cause)
    }
}
