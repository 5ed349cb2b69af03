//! Exact booleans in any dimension.

pub use polysect_polysolid::*;
