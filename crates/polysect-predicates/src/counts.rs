//! Counts how often the slower stages are reached. The filter is not counted, to keep it free.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

/// Threads count in separate cache lines, as long as there are no more of them than this.
const SHARDS: usize = 64;

#[repr(align(64))]
struct Shard([AtomicU64; 2]);

static COUNTS: [Shard; SHARDS] = [const { Shard([const { AtomicU64::new(0) }; 2]) }; SHARDS];
static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static OWN: usize = THREADS.fetch_add(1, Ordering::Relaxed) % SHARDS;
}

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Expansions,
    BigIntegers,
}

#[inline]
pub(crate) fn reached(stage: Stage) {
    OWN.with(|&shard| COUNTS[shard].0[stage as usize].fetch_add(1, Ordering::Relaxed));
}

/// How often each stage after the filter has been reached, by all threads since the process began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageCounts {
    /// Signs that the filter left open, and points rounded one at a time.
    pub expansions: u64,
    /// Of those, the ones that needed big integers.
    pub big_integers: u64,
}

/// The counts so far.
pub fn stage_counts() -> StageCounts {
    let sum = |stage: Stage| COUNTS.iter().map(|shard| shard.0[stage as usize].load(Ordering::Relaxed)).sum();
    StageCounts { expansions: sum(Stage::Expansions), big_integers: sum(Stage::BigIntegers) }
}
