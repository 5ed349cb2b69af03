//! A message is a row of arrays, each after its length in bytes.

use std::fmt::Display;
use std::str::FromStr;

use polysect_geometry::Region;

pub(crate) struct Failure {
    pub kind: &'static str,
    pub message: String,
    /// The message without its advice.
    pub reason: String,
}

impl Failure {
    pub fn new(kind: &'static str, cause: impl Display) -> Self {
        Self { kind, message: cause.to_string(), reason: cause.to_string() }
    }

    pub fn input(cause: impl Display) -> Self {
        Self::new("input", cause)
    }
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

pub(crate) fn choice<T: FromStr>(what: &str, name: &str) -> Result<T> {
    name.parse().map_err(|_| Failure::input(format!("there is no {what} {name:?}")))
}

pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let parts = self
            .0
            .split_first_chunk()
            .and_then(|(&length, rest)| rest.split_at_checked(u32::from_le_bytes(length) as usize));
        let (own, rest) = parts.ok_or_else(|| Failure::input("the request ends early"))?;
        self.0 = rest;
        Ok(own)
    }

    pub fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.bytes()?).map_err(Failure::input)
    }

    pub fn numbers(&mut self) -> Result<Vec<f64>> {
        Ok(self.bytes()?.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
    }

    pub fn points<const D: usize>(&mut self) -> Result<Vec<[f64; D]>> {
        let numbers = self.bytes()?.as_chunks().0.as_chunks().0.iter();
        Ok(numbers.map(|point: &[[u8; 8]; D]| point.map(f64::from_le_bytes)).collect())
    }

    pub fn positions(&mut self) -> Result<Vec<usize>> {
        Ok(self.bytes()?.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes) as usize).collect())
    }

    #[cfg(feature = "solid")]
    pub fn position(&mut self) -> Result<usize> {
        self.positions()?.pop().ok_or_else(|| Failure::input("the request lacks a number"))
    }

    pub fn region(&mut self) -> Result<Region> {
        Region::from_parts(self.points()?, self.positions()?, self.positions()?).map_err(Failure::input)
    }
}

#[derive(Default)]
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.array(bytes, |byte| [byte]);
    }

    /// Texts, each with a zero after it.
    #[cfg(feature = "solid")]
    pub fn lines(&mut self, items: &[impl ToString]) {
        self.bytes(String::from_iter(items.iter().map(|item| item.to_string() + "\0")).as_bytes());
    }

    pub fn array<T: Copy, const N: usize>(&mut self, items: &[T], encode: impl Fn(T) -> [u8; N]) {
        self.0.reserve(4 + N * items.len());
        self.0.extend_from_slice(&((N * items.len()) as u32).to_le_bytes());
        items.iter().for_each(|&item| self.0.extend_from_slice(&encode(item)));
    }

    pub fn region(&mut self, region: &Region) {
        self.array(region.coordinates().as_flattened(), f64::to_le_bytes);
        for offsets in [region.ring_offsets(), region.polygon_offsets()] {
            self.array(offsets, |offset| (offset as u32).to_le_bytes());
        }
    }
}
