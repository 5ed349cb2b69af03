//! Bounds what a compressed file, or a view of a database, may expand to.

use crate::{Error, Place, Value};

/// Tables of few distinct values shrink more than a hundred times.
const BYTES_PER_BYTE: usize = 500;
const LEAST: usize = 1 << 29;
/// About what a feature, and what an attribute, takes in memory beside its text.
pub(crate) const FEATURE_BYTES: usize = 320;
pub(crate) const VALUE_BYTES: usize = 64;

pub(crate) struct Budget {
    spent: usize,
    pub limit: usize,
    place: Place,
}

impl Budget {
    /// For a file of `length` bytes.
    pub fn new(length: usize, place: Place) -> Self {
        Self { spent: 0, limit: LEAST.max(length.saturating_mul(BYTES_PER_BYTE)), place }
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent <= self.limit {
            return Ok(());
        }
        Err(Error::at(self.place, format!("its contents expand past the limit of {} bytes", self.limit)))
    }

    /// For an attribute's name and text.
    pub fn spend_on(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        let length = match value {
            Value::Text(text) | Value::Json(text) => text.len(),
            Value::Bytes(bytes) => bytes.len(),
            _ => 0,
        };
        self.spend(name.len() + length)
    }
}
