//! Exact convex hulls, and intersection and separation of convex bodies.

pub use polysect_convex::*;
