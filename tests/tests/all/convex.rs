//! Hulls, separation and convex intersection.
