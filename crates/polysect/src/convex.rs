//! Exact hulls, intersections and separation of convex polygons and polyhedra.

pub use polysect_convex::*;
