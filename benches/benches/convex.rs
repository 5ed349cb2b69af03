//! Exact convex hulls, and intersection and separation of convex bodies.

fn main() {}
