//! Lets one ring stand for all its copies, which would otherwise meet at every vertex.

use polysect_spatial::{compare_points, hash_point};

use crate::geometry::Point;
use crate::rings::{Ring, RingId, Rings};

/// With fewer rings, copies cost little.
const FEWEST_RINGS: usize = 8;
/// So many rings are remembered, which fits the cache. A copy that is missed only costs time.
const MEMORY: usize = 1 << 13;

/// Gives each copy's weight to the first of its kind, and removes the runs of rings without weight.
pub(crate) fn merge(rings: &mut Rings) {
    if rings.list.len() < FEWEST_RINGS {
        return;
    }
    let has_repeated_layers = rings.layer_operands.len() > rings.operands && drop_repeated_layers(rings);
    if add_up_repeated_rings(rings) | has_repeated_layers {
        rings.runs.retain(|run| rings.list[run.ring].weight != 0);
    }
}

/// The last ring that was seen with each hash.
struct Recent(Vec<Option<(u32, RingId)>>);

impl Recent {
    fn new(rings: &Rings) -> Self {
        Self(vec![None; (4 * rings.list.len()).next_power_of_two().min(MEMORY)])
    }

    /// Gives an earlier ring that `is_copy` accepts, or else remembers this one.
    #[inline]
    fn original(
        &mut self,
        rings: &Rings,
        ring: RingId,
        is_copy: impl FnOnce(RingId) -> bool,
    ) -> Option<RingId> {
        // A sum of bits depends neither on the start nor on the direction.
        let add =
            |sums: [u64; 2], point: &Point| [0, 1].map(|axis| sums[axis].wrapping_add(point[axis].to_bits()));
        let sums = rings.points[rings.list[ring].edges()].iter().fold([0; 2], add);
        let hash = hash_point(&sums.map(|sum| (sum ^ sum >> 32) as u32 as f64)) as u32;
        let mask = self.0.len() - 1;
        let slot = &mut self.0[hash as usize & mask];
        let original = slot.filter(|&(known, earlier)| known == hash && is_copy(earlier));
        *slot = original.or(Some((hash, ring)));
        original.map(|(_, earlier)| earlier)
    }
}

/// 1 if two rings are the same, and -1 if they are but for their direction.
fn likeness(rings: &Rings, a: &Ring, b: &Ring) -> Option<i32> {
    let (a, b) = (&rings.points[a.edges()], &rings.points[b.edges()]);
    if a == b {
        return Some(1);
    }
    let from_least = |points| -> Option<_> {
        let points: &[Point] = points;
        let least = (0..points.len()).min_by(|&i, &j| compare_points(&points[i], &points[j]))?;
        Some((points[least], points[least + 1..].iter().chain(&points[..least])))
    };
    let ((a_least, a), (b_least, b)) = (from_least(a)?, from_least(b)?);
    let sense = if a.clone().eq(b.clone()) { Some(1) } else { a.eq(b.rev()).then_some(-1) };
    sense.filter(|_| a_least == b_least)
}

/// Where each polygon is a layer, its operand covers no more for having it twice.
fn drop_repeated_layers(rings: &mut Rings) -> bool {
    let (mut recent, mut start, mut repeated) = (Recent::new(rings), 0, Vec::new());
    let operand = |ring: &Ring| rings.layer_operands[ring.layer];
    for layer in rings.list.chunk_by(|a, b| a.layer == b.layer) {
        let is_copy = |first: RingId| {
            let earlier = rings.list.split_at(first.index()).1;
            let length = earlier.partition_point(|ring| ring.layer == earlier[0].layer);
            length == layer.len()
                && operand(&earlier[0]) == operand(&layer[0])
                && layer.iter().zip(earlier).all(|(a, b)| likeness(rings, a, b).is_some())
        };
        if recent.original(rings, RingId::new(start), is_copy).is_some() {
            repeated.extend((start..start + layer.len()).map(RingId::new));
        }
        start += layer.len();
    }
    repeated.iter().for_each(|&ring| rings.list[ring].weight = 0);
    !repeated.is_empty()
}

fn add_up_repeated_rings(rings: &mut Rings) -> bool {
    let (mut recent, mut has_copies) = (Recent::new(rings), false);
    for id in rings.list.ids() {
        let (ring, mut sense) = (rings.list[id], None);
        let is_copy = |earlier: RingId| {
            let earlier = &rings.list[earlier];
            sense = (earlier.layer == ring.layer).then(|| likeness(rings, earlier, &ring)).flatten();
            sense.is_some()
        };
        if let (Some(original), Some(sense)) = (recent.original(rings, id, is_copy), sense) {
            rings.list[original].weight += sense * std::mem::take(&mut rings.list[id].weight);
            has_copies = true;
        }
    }
    has_copies
}
