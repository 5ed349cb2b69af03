//! Seeded degenerate input, judged by distances to it and by sums of its parts.

mod plane;
mod space;

/// More cases can be asked for with `POLYSECT_CASES`.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("POLYSECT_CASES").map_or(count, |text| text.parse().unwrap())
}
