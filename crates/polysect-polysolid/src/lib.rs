//! Exact boolean operations on polyhedral sets in any dimension.

/// Why an operation failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {}

/// A polyhedral set.
#[derive(Clone, Debug, PartialEq)]
pub struct Polysolid(usize);

impl Polysolid {
    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        self.0
    }
}
