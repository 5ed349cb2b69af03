//! Groups rings whose boxes hang together.
//!
//! A ring winds around nothing outside its box, and rounding keeps every crossing in the boxes of its edges. So each
//! cluster is a boolean of its own, from its rings to its valid polygons. Most fit the first cache.

use polysect_spatial::{
    DisjointSets, Extent, HAS_THREADS, Lists, concat, map_chunks, map_weighed, sort_few_by_number,
};

use crate::geometry::Point;
use crate::sources::Source;

/// Up to so many rings, all pairs are tested.
const FEW_RINGS: usize = 16;
/// Rings that one task measures or sweeps.
const TASK_RINGS: usize = 1 << 12;
/// A strip is as high as so many usual rings, so that few reach into the next.
const STRIP_HEIGHT: f32 = 3.0;
/// If boxes reach into more strips than this on average, they are so tall that nearly all hang together.
const MOST_STRIPS: usize = 4;
/// A sweep keeps at most so many boxes apart.
const MOST_ACTIVE: usize = 32;

/// A ring's box, mapped monotonically into `f32`, so that boxes that meet still do.
#[derive(Clone, Copy, Default)]
struct Bounds {
    low: [f32; 2],
    high: [f32; 2],
}

impl Bounds {
    /// `None` if a coordinate is not finite.
    #[inline(always)]
    fn of(points: &[Point], origin: Point) -> Option<Self> {
        let (mut extent, mut zeros) = (Extent::point(*points.first().unwrap_or(&origin)), [0.0; 2]);
        for point in points {
            extent = extent.joined(&Extent::point(*point));
            zeros = [zeros[0] + 0.0 * point[0], zeros[1] + 0.0 * point[1]];
        }
        let narrow = |[x, y]: Point| [(x - origin[0]) as f32, (y - origin[1]) as f32];
        (zeros == [0.0; 2]).then(|| Self { low: narrow(extent.low), high: narrow(extent.high) })
    }

    #[inline(always)]
    fn meets_on(&self, axis: usize, other: &Self) -> bool {
        (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis])
    }
}

/// The positions of each cluster's rings, in order. It is `None` if a coordinate is not finite.
///
/// Rings may be in one cluster though their boxes are apart. That only costs time.
pub(crate) fn find(sources: &[Source]) -> Option<Lists<u32>> {
    let origin = sources.iter().find_map(|source| source.points.first().copied()).unwrap_or_default();
    let mut sets = DisjointSets::new(sources.len());
    if sources.len() <= FEW_RINGS {
        let mut boxes = [Bounds::default(); FEW_RINGS];
        for (ring, source) in sources.iter().enumerate() {
            let own = Bounds::of(source.points, origin)?;
            for earlier in (0..ring).filter(|&it| boxes[it].meets_on(0, &own) & boxes[it].meets_on(1, &own)) {
                sets.unite(earlier as u32, ring as u32);
            }
            boxes[ring] = own;
        }
    } else {
        let parts = map_chunks(sources, TASK_RINGS, |sources| {
            let mut boxes = Vec::with_capacity(sources.len());
            for source in sources {
                boxes.push(Bounds::of(source.points, origin)?);
            }
            Some(boxes)
        });
        let boxes = concat(Option::from_iter(parts)?);
        let Some(strips) = strips(&boxes) else {
            return Some(Lists {
                items: (0..sources.len() as u32).collect(),
                offsets: vec![0, sources.len() as u32],
            });
        };
        let weight = if HAS_THREADS { TASK_RINGS } else { usize::MAX };
        for pairs in map_weighed(strips.iter().map(<[_]>::len), weight, |range| {
            let mut sweep = Sweep::default();
            range.for_each(|strip| sweep.run(&strips[strip], &boxes));
            sweep.pairs
        }) {
            pairs.into_iter().for_each(|[a, b]| _ = sets.unite(a, b));
        }
    }
    let (numbers, count) = sets.into_numbers();
    Some(Lists::grouped(count, numbers.iter().copied().zip(0..)))
}

/// The boxes that reach into each of some level strips.
fn strips(boxes: &[Bounds]) -> Option<Lists<u32>> {
    let mut heights: [f32; 15] =
        std::array::from_fn(|at| boxes[at * boxes.len() / 15]).map(|it| it.high[1] - it.low[1]);
    sort_few_by_number(&mut heights, |height| height.to_bits().into());
    let (bottom, top) = boxes.iter().fold((0.0, 0.0), |(bottom, top), Bounds { low, high }| {
        (if low[1] < bottom { low[1] } else { bottom }, if high[1] > top { high[1] } else { top })
    });
    let count = (((top - bottom) / (STRIP_HEIGHT * heights[7])) as usize).clamp(1, boxes.len() / 4);
    let scale = count as f32 / (top - bottom);
    let strip = |y: f32| (((y - bottom) * scale) as u32).min(count as u32 - 1);
    let span = |bounds: &Bounds| strip(bounds.low[1])..strip(bounds.high[1]) + 1;
    let mut lists = Lists { items: Vec::new(), offsets: vec![0; count + 2] };
    let mut room = MOST_STRIPS * boxes.len();
    for span in boxes.iter().map(span) {
        room = room.checked_sub(span.len()).filter(|_| scale.is_normal())?;
        span.for_each(|strip| lists.offsets[strip as usize + 2] += 1);
    }
    (2..count + 2).for_each(|strip| lists.offsets[strip] += lists.offsets[strip - 1]);
    lists.items = vec![0; lists.offsets[count + 1] as usize];
    for (ring, span) in (0..).zip(boxes.iter().map(span)) {
        for strip in span {
            let place = &mut lists.offsets[strip as usize + 1];
            lists.items[*place as usize] = ring;
            *place += 1;
        }
    }
    lists.offsets.pop();
    Some(lists)
}

/// Goes along a strip from left to right. Boxes that meet are merged, so few are active however deep they lie.
#[derive(Default)]
struct Sweep {
    /// Each ring after its left side.
    order: Vec<u64>,
    active: Vec<(Bounds, u32)>,
    /// Rings that belong together.
    pairs: Vec<[u32; 2]>,
}

impl Sweep {
    fn run(&mut self, rings: &[u32], boxes: &[Bounds]) {
        let key = |x: f32| (x + 0.0).to_bits() ^ (((x + 0.0).to_bits() as i32 >> 31) as u32 | 1 << 31);
        self.order.clear();
        self.order.extend(
            rings.iter().map(|&ring| u64::from(key(boxes[ring as usize].low[0])) << 32 | u64::from(ring)),
        );
        sort_few_by_number(&mut self.order, |entry| entry >> 32);
        self.active.clear();
        for ring in self.order.iter().map(|&entry| entry as u32) {
            let (own, is_crowded) = (boxes[ring as usize], self.active.len() >= MOST_ACTIVE);
            let (mut merged, mut kept) = (own, 0);
            for position in 0..self.active.len() {
                let (other, other_ring) = self.active[position];
                let is_active = own.low[0] <= other.high[0];
                if is_active & (own.meets_on(1, &other) | is_crowded) {
                    self.pairs.push([other_ring, ring]);
                    merged.low[1] = merged.low[1].min(other.low[1]);
                    merged.high = [0, 1].map(|axis| merged.high[axis].max(other.high[axis]));
                } else {
                    self.active[kept] = (other, other_ring);
                    kept += usize::from(is_active);
                }
            }
            self.active.truncate(kept);
            self.active.push((merged, ring));
        }
    }
}

#[cfg(test)]
mod tests {
    use polysect_geometry::{FillRule, Region};

    use super::*;
    use crate::sources::sources;

    #[test]
    fn rings_whose_boxes_meet_are_in_one_cluster() {
        let (mut random, mut most) = (fastrand::Rng::with_seed(1), 0);
        for round in 0..300 {
            let (scale, spread) = ([1.0, 1e-60, 1e37, 1e300][round % 7 % 4], random.i32(1..200));
            let mut region = Region::new();
            for _ in 0..random.usize(1..120) {
                let corner = [(); 2].map(|()| f64::from(random.i32(-spread..spread)));
                let size = if random.u8(..30) == 0 { 100 } else { 8 };
                let opposite = corner.map(|x| x + f64::from(random.i32(0..size)));
                region.append(&Region::rectangle(corner.map(|x| x * scale), opposite.map(|x| x * scale)));
            }
            let clusters = find(&Vec::from_iter(sources(&[&region], FillRule::Auto))).unwrap();
            let cluster_of = |ring: u32| clusters.iter().position(|rings| rings.contains(&ring)).unwrap();
            let boxes =
                Vec::from_iter((0..).zip(region.rings().map(|ring| Extent::of(ring.iter().copied()))));
            for (ring, own) in &boxes {
                let mut met = boxes.iter().filter(|(_, other)| own.meets(other));
                assert!(met.all(|(other, _)| cluster_of(*other) == cluster_of(*ring)), "round {round}");
            }
            most = most.max(clusters.len());
        }
        assert!(most > 80);
    }
}
