//! Exact hulls, intersections and separation of convex polygons and polyhedra.

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {}
