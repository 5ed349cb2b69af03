//! Exact boolean operations on polyhedral sets in any dimension.

pub use polysect_polysolid::*;
