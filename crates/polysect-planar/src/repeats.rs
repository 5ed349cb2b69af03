//! Lets one ring stand for all its copies, which would otherwise meet at every vertex.

use polysect_spatial::{NONE, hash_point};

use crate::rings::{Ring, Rings};

/// With fewer rings, copies cost little.
const FEWEST_RINGS: usize = 8;
/// So many rings are remembered, which fits the cache. A copy that is missed only costs time.
const MEMORY: usize = 1 << 13;

pub(crate) fn merged(mut rings: Rings) -> Rings {
    if rings.list.len() < FEWEST_RINGS {
        return rings;
    }
    let mut counts = vec![1; rings.list.len()];
    if rings.layer_operands.len() > rings.operands {
        drop_repeated_layers(&rings, &mut counts);
    }
    add_up_repeated_rings(&rings, &mut counts);
    if !counts.contains(&0) {
        return rings;
    }
    let (mut numbers, mut list) = (vec![NONE; counts.len()], Vec::new());
    for (position, &count) in counts.iter().enumerate().filter(|entry| *entry.1 != 0) {
        let mut ring = rings.list[position];
        if count != 1 {
            rings.multiples.push((ring.layer, count));
            ring.layer = (rings.layer_operands.len() + rings.multiples.len() - 1) as u32;
        }
        numbers[position] = list.len() as u32;
        list.push(ring);
    }
    rings.runs.retain_mut(|run| {
        run.ring = numbers[run.ring as usize];
        run.ring != NONE
    });
    rings.list = list;
    rings
}

/// The last ring that was seen with each hash.
struct Recent(Vec<u32>);

impl Recent {
    fn new(rings: &Rings) -> Self {
        Self(vec![NONE; (4 * rings.list.len()).next_power_of_two().min(MEMORY)])
    }

    #[inline]
    fn slot(&mut self, rings: &Rings, ring: &Ring) -> &mut u32 {
        // The least vertex and the sum of its neighbours do not depend on the start or the direction.
        let ([x, y], before, after) =
            (rings.point(ring.least), rings.point(ring.before(ring.least)), rings.point(ring.least + 1));
        let hash = hash_point(&[x + (before[0] + after[0]), y + (before[1] + after[1])]);
        let mask = self.0.len() - 1;
        &mut self.0[hash as usize & mask]
    }
}

/// 1 if two rings are the same, and -1 if they are but for their direction.
#[inline]
fn likeness(rings: &Rings, a: &Ring, b: &Ring) -> Option<i32> {
    if a.end - a.start != b.end - b.start || rings.point(a.least) != rings.point(b.least) {
        return None;
    }
    let from_least = |ring: &Ring| {
        let span = |from: u32, to: u32| &rings.points[from as usize..to as usize];
        span(ring.least + 1, ring.end).iter().chain(span(ring.start, ring.least))
    };
    from_least(a)
        .eq(from_least(b))
        .then_some(1)
        .or_else(|| from_least(a).eq(from_least(b).rev()).then_some(-1))
}

/// Where each polygon is a layer, its operand covers no more for having it twice.
fn drop_repeated_layers(rings: &Rings, counts: &mut [i32]) {
    let (mut recent, mut start) = (Recent::new(rings), 0);
    let operand = |ring: &Ring| rings.layer_operands[ring.layer as usize];
    for layer in rings.list.chunk_by(|a, b| a.layer == b.layer) {
        let slot = recent.slot(rings, &layer[0]);
        let earlier = rings.list.get(*slot as usize..start).unwrap_or_default();
        let is_copy = earlier.get(layer.len()).is_none_or(|next| next.layer != earlier[0].layer)
            && earlier.get(layer.len() - 1).is_some_and(|last| last.layer == earlier[0].layer)
            && layer.iter().zip(earlier).all(|(a, b)| likeness(rings, a, b).is_some())
            && operand(&earlier[0]) == operand(&layer[0]);
        if is_copy {
            counts[start..start + layer.len()].fill(0);
        } else {
            *slot = start as u32;
        }
        start += layer.len();
    }
}

fn add_up_repeated_rings(rings: &Rings, counts: &mut [i32]) {
    let mut recent = Recent::new(rings);
    for (position, ring) in rings.list.iter().enumerate() {
        let slot = recent.slot(rings, ring);
        let earlier = rings.list.get(*slot as usize).filter(|earlier| earlier.layer == ring.layer);
        match earlier.and_then(|earlier| likeness(rings, earlier, ring)) {
            Some(sense) => counts[*slot as usize] += sense * std::mem::take(&mut counts[position]),
            None => *slot = position as u32,
        }
    }
}
