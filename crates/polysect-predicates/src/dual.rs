//! Predicates and constructions for convex bodies and their duals.
