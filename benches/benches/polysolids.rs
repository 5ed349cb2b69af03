//! Exact boolean operations on polyhedral sets in any dimension.

fn main() {}
