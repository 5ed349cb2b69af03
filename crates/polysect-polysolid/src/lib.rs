//! Exact boolean operations on bounded and unbounded shapes in any dimension.

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {}

/// A shape bounded by hyperplanes.
#[derive(Clone, Debug, PartialEq)]
pub struct Polysolid {
    dimension: usize,
}

impl Polysolid {
    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        self.dimension
    }
}
