//! Links segments into rings.

use std::hash::Hash;

use polysect_spatial::{Lists, NONE};
use rustc_hash::FxHashMap;

use crate::error::Error;

/// The positions of the segments, ring by ring. As many must start at each place as end there.
pub(super) fn rings<T, K: Hash + Eq>(
    segments: &[T],
    ends: impl Fn(&T) -> [K; 2],
) -> Result<Lists<u32>, Error> {
    // For each place the last segment that starts there, and for each segment the one before it that does.
    let mut last = FxHashMap::with_capacity_and_hasher(segments.len(), Default::default());
    let earlier: Vec<u32> = (0..)
        .zip(segments)
        .map(|(at, segment)| {
            let [start, _] = ends(segment);
            last.insert(start, at).unwrap_or(NONE)
        })
        .collect();
    let (mut rings, mut is_taken) = (Lists::with_capacity(1, segments.len()), vec![false; segments.len()]);
    for first in (0..segments.len()).rev() {
        if is_taken[first] {
            continue;
        }
        let ([start, mut end], mut at) = (ends(&segments[first]), first as u32);
        loop {
            is_taken[at as usize] = true;
            rings.items.push(at);
            if end == start {
                break;
            }
            let next = last.get_mut(&end).ok_or(Error::NotClosed)?;
            while *is_taken.get(*next as usize).ok_or(Error::NotClosed)? {
                *next = earlier[*next as usize];
            }
            at = *next;
            [_, end] = ends(&segments[at as usize]);
        }
        rings.close();
    }
    Ok(rings)
}
