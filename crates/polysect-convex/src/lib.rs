//! Exact convex hulls, and intersection and separation of convex bodies.

/// Why an operation failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {}
