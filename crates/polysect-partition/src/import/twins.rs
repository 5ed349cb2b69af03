//! Finds each edge's twin. Those that lead to a higher vertex are listed by the lower, and the others look them up.

use polysect_spatial::{NONE, Slots, filled, map_ranges, sort_by_number};

/// Triangles whose edges are picked out together, in a buffer that stays in the cache.
const BLOCK: usize = 64;
const TASK_SIZE: usize = 1 << 13;
const ROOM: usize = 7;

/// The first edges that rise from a vertex. It is one cache line, and so one miss for each look.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Bucket {
    /// The last is never set, so that a search has the length of a SIMD register.
    heads: [u32; ROOM + 1],
    halves: [u32; ROOM],
    count: u32,
}

#[derive(Clone, Copy, Default)]
struct RisingEdge {
    half: u32,
    low: u32,
    high: u32,
}

impl RisingEdge {
    fn key(&self) -> u64 {
        u64::from(self.low) << 32 | u64::from(self.high)
    }
}

/// For each half-edge, the number of its twin. `None` unless every edge is used once in each direction.
pub(super) fn pair_up(vertices: usize, triangles: &[[u32; 3]]) -> Option<Vec<u32>> {
    let mut buckets = filled(Bucket { heads: [NONE; ROOM + 1], halves: [NONE; ROOM], count: 0 }, vertices);
    let (mut others, mut total) = (Vec::new(), 0);
    visit_blocks(triangles, 0, true, |edges| {
        total += edges.len();
        fetch(edges, &buckets);
        for &edge in edges {
            let bucket = &mut buckets[edge.low as usize];
            match bucket.count as usize {
                place @ ..ROOM => (bucket.heads[place], bucket.halves[place]) = (edge.high, edge.half),
                _ => others.push(edge),
            }
            bucket.count += 1;
        }
    });
    if 2 * total != 3 * triangles.len() {
        return None;
    }
    let (others, twins) = (sort_by_number(vec![others], RisingEdge::key), Slots::new(2 * total, NONE));
    map_ranges(triangles.len(), TASK_SIZE, |range| {
        visit_blocks(&triangles[range.clone()], range.start, false, |edges| {
            look_up(edges, &buckets, &others, &twins)
        })
    });
    // As many edges fall as rise. So if none is left over, none was taken twice.
    Some(twins.into_vec()).filter(|twins| !twins.contains(&NONE))
}

/// Picks out the edges that rise, or else the others. Which they are cannot be predicted, so it is not branched on.
#[inline(always)]
fn visit_blocks(triangles: &[[u32; 3]], first: usize, rises: bool, mut visit: impl FnMut(&[RisingEdge])) {
    let mut edges = [RisingEdge::default(); 4 * BLOCK];
    for (first, block) in (3 * first as u32..).step_by(3 * BLOCK).zip(triangles.chunks(BLOCK)) {
        let mut count = 0;
        for (first, &[a, b, c]) in (first..).step_by(3).zip(block) {
            for (half, from, to) in [(first, a, b), (first + 1, b, c), (first + 2, c, a)] {
                let (low, high) = if rises { (from, to) } else { (to, from) };
                edges[count % (4 * BLOCK)] = RisingEdge { half, low, high };
                count += usize::from((from < to) == rises);
            }
        }
        visit(&edges[..count]);
    }
}

/// A loop this short has many cache misses under way at once.
#[inline(always)]
fn fetch(edges: &[RisingEdge], buckets: &[Bucket]) {
    std::hint::black_box(edges.iter().fold(0, |any, edge| any | buckets[edge.low as usize].count));
}

polysect_predicates::simd! {
    fn look_up(falling: &[RisingEdge], buckets: &[Bucket], others: &[RisingEdge], twins: &Slots) {
        fetch(falling, buckets);
        for edge in falling {
            let (bucket, mut found) = (&buckets[edge.low as usize], 0u32);
            // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
            for lane in 0..=ROOM {
                found |= u32::from(bucket.heads[lane] == edge.high).wrapping_neg() & 2 << lane;
            }
            let elsewhere = || others.binary_search_by_key(&edge.key(), RisingEdge::key).ok().map(|at| &others[at].half);
            if let Some(&twin) = bucket.halves.get((found >> 1).trailing_zeros() as usize).or_else(elsewhere) {
                twins.set(twin, edge.half);
                twins.set(edge.half, twin);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two pyramids on a ring. Their tips come first, so more edges rise from them than a bucket holds.
    fn spindle(sides: u32) -> Vec<[u32; 3]> {
        let rim = |step: u32| 2 + step % sides;
        (0..sides).flat_map(|step| [[0, rim(step), rim(step + 1)], [1, rim(step + 1), rim(step)]]).collect()
    }

    #[test]
    fn each_twin_runs_the_other_way() {
        for sides in [3, 7, 8, 10_000] {
            let triangles = spindle(sides);
            let ends = |half: usize| [triangles[half / 3][half % 3], triangles[half / 3][(half + 1) % 3]];
            for (half, twin) in pair_up(sides as usize + 2, &triangles).unwrap().into_iter().enumerate() {
                assert_eq!(ends(twin as usize), [ends(half)[1], ends(half)[0]]);
            }
        }
    }

    #[test]
    fn open_doubled_and_turned_faces_have_no_twins() {
        for sides in [4, 20] {
            let (sound, vertices) = (spindle(sides), sides as usize + 2);
            let turned = Vec::from_iter(
                sound.iter().map(|&[a, b, c]| if b == 3 || c == 3 { [a, c, b] } else { [a, b, c] }),
            );
            for triangles in [sound[2..].to_vec(), sound.repeat(2), turned] {
                assert_eq!(pair_up(vertices, &triangles), None);
            }
        }
    }
}
