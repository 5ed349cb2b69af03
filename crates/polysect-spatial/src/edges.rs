//! Edges, as the numbers of their two ends.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Lists, NONE, sort_by_number};

/// The same edge from its lesser end.
#[inline(always)]
pub fn ascending([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// A number that orders edges by their first ends, and then by their second.
#[inline(always)]
pub fn pair_key([a, b]: [u32; 2]) -> u64 {
    u64::from(a) << 32 | u64::from(b)
}

/// What is left of some edges once those that run against each other have cancelled.
///
/// ```
/// assert_eq!(polysect_spatial::uncancelled(vec![vec![[0, 1], [2, 1], [1, 0], [3, 3]]]), [[2, 1]]);
/// ```
pub fn uncancelled(parts: Vec<Vec<[u32; 2]>>) -> Vec<[u32; 2]> {
    let (key, mut left) = (|&edge: &[u32; 2]| pair_key(ascending(edge)), Vec::new());
    for uses in sort_by_number(parts, key).chunk_by(|a, b| key(a) == key(b)) {
        let [low, high] = ascending(uses[0]);
        let excess: isize = uses.iter().map(|[from, to]| to.cmp(from) as isize).sum();
        left.extend(std::iter::repeat_n(
            if excess > 0 { [low, high] } else { [high, low] },
            excess.unsigned_abs(),
        ));
    }
    left
}

/// Links segments into rings, and gives their positions. Of several ways on, the last is taken. It fails
/// unless as many start at each place as end there.
///
/// ```
/// let rings = polysect_spatial::linked(&[['b', 'c'], ['c', 'a'], ['a', 'b']], |&ends| ends);
/// assert_eq!(rings.unwrap()[0], [2, 0, 1]);
/// ```
pub fn linked<T, K: Hash + Eq>(segments: &[T], ends: impl Fn(&T) -> [K; 2]) -> Option<Lists<u32>> {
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
            let next = last.get_mut(&end)?;
            while *is_taken.get(*next as usize)? {
                *next = earlier[*next as usize];
            }
            at = *next;
            [_, end] = ends(&segments[at as usize]);
        }
        rings.close();
    }
    Some(rings)
}
