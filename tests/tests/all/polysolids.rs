//! Booleans in any dimension.
