//! Tests the pairs of triangles that have no bearing and no vertex in common, and whose boxes meet.

use polysect_predicates::batch::LANES;
use polysect_spatial::{Extent, map_each, map_ranges, ones};

use super::Verdict;
use crate::import::surface::TriangleId;
use crate::inspect::{GapTest, shares_any};
use crate::pairs::bundles::{Bundle, BundleTree, LaneBoxes, box_of_lane, boxes_of, in_lanes};

const TASK_BUNDLES: usize = 1 << 7;
/// A search meets each bundle several times in short succession, so the last few stay laid out.
const CACHED: usize = 128;

/// `bits` has the bearings of each triangle.
pub(super) fn examine(tree: &BundleTree, bits: &[u8], test: &GapTest) -> Vec<Verdict> {
    let judge = |bundles: &[[u32; 2]], leaves: &mut Leaves, verdict: &mut Verdict| {
        let mut pairs = Vec::new();
        list_pairs(tree, bits, bundles, test.margin, leaves, &mut pairs);
        for pair in pairs {
            let [first, second] = pair.map(|triangle| tree.triangles[triangle as usize]);
            verdict.record(test.between_strangers(first, second), pair.map(TriangleId::from_u32));
        }
    };
    let searches = tree.hierarchy.searches(false, tree);
    // There are more searches than it pays to have caches.
    let share = searches.len().div_ceil(1 + tree.bundles.len() / TASK_BUNDLES).max(1);
    let mut searches = searches.into_iter();
    let tasks = std::iter::from_fn(|| {
        Some(Vec::from_iter(searches.by_ref().take(share))).filter(|own| !own.is_empty())
    });
    let mut verdicts = map_each(tasks.collect(), |searches| {
        let (mut verdict, mut leaves, mut bundles) = (Verdict::default(), Leaves::default(), Vec::new());
        for mut search in searches {
            while search.next_batch(&mut bundles) {
                judge(&bundles, &mut leaves, &mut verdict);
            }
        }
        verdict
    });
    verdicts.extend(map_ranges(tree.bundles.len(), 4 * TASK_BUNDLES, |range| {
        let is_mixed = |bundle: &usize| {
            tree.bundles[*bundle].count > 1 && common_bits(&tree.bundles[*bundle], bits) == 0
        };
        let (bundles, mut verdict) =
            (Vec::from_iter(range.filter(is_mixed).map(|at| [at as u32; 2])), Verdict::default());
        judge(&bundles, &mut Leaves::default(), &mut verdict);
        verdict
    }));
    verdicts
}

#[inline(always)]
fn common_bits(bundle: &Bundle, bits: &[u8]) -> u8 {
    bundle.triangles().fold(u8::MAX, |all, triangle| all & bits[triangle as usize])
}

/// The triangles of a bundle, laid out so that one triangle is tested against all at once.
struct Leaf {
    boxes: LaneBoxes,
    vertices: [[u32; LANES]; 3],
    bits: [u32; LANES],
    used: u32,
}

impl Leaf {
    #[inline(always)]
    fn new(tree: &BundleTree, bundle: &Bundle, bits: &[u8]) -> Self {
        let range = bundle.first as usize..bundle.triangles().end as usize;
        let (triangles, bits) = (&tree.triangles[range.clone()], &bits[range]);
        let boxes = boxes_of(&in_lanes(tree.points, triangles));
        let mut leaf =
            Self { boxes, vertices: [[0; LANES]; 3], bits: [0; LANES], used: !(u32::MAX << bundle.count) };
        for (lane, (&triangle, &bits)) in (0..LANES).zip(triangles.iter().zip(bits)) {
            [leaf.vertices[0][lane], leaf.vertices[1][lane], leaf.vertices[2][lane]] = triangle;
            leaf.bits[lane] = bits.into();
        }
        leaf
    }

    /// A bit for each triangle that meets a box, and has none of some bearings.
    #[inline(always)]
    fn meeting(&self, Extent { low, high }: Extent<3>, bits: u32) -> u32 {
        // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
        let (mut found, mut turned) = (0u64, 0u32);
        for lane in 0..LANES {
            let on_axis = |axis: usize| {
                (self.boxes[axis][lane] <= high[axis]) & (low[axis] <= self.boxes[axis + 3][lane])
            };
            found |= u64::from(on_axis(0) & on_axis(1) & on_axis(2)).wrapping_neg() & 2 << lane;
        }
        for lane in 0..LANES {
            turned |= u32::from(self.bits[lane] & bits == 0).wrapping_neg() & 2 << lane;
        }
        (found as u32 & turned) >> 1 & self.used
    }

    /// A bit for each triangle that has any of some vertices.
    #[inline(always)]
    fn sharing(&self, [a, b, c]: [u32; 3]) -> u32 {
        let mut found = 0;
        for lane in 0..LANES {
            let has = |corner: usize| {
                let own = self.vertices[corner][lane];
                (own == a) | (own == b) | (own == c)
            };
            found |= u32::from(has(0) | has(1) | has(2)).wrapping_neg() & 2 << lane;
        }
        found >> 1
    }
}

/// The leaves that were last used, each in the place that its bundle's number gives.
struct Leaves {
    /// The bundle in each place, and the position of its leaf.
    places: [Option<(u32, u8)>; CACHED],
    leaves: Vec<Leaf>,
}

impl Default for Leaves {
    fn default() -> Self {
        Self { places: [None; CACHED], leaves: Vec::new() }
    }
}

impl Leaves {
    #[inline(always)]
    fn get(&mut self, tree: &BundleTree, bundle: u32, bits: &[u8]) -> &Leaf {
        let place = &mut self.places[bundle as usize % CACHED];
        let position = place.map_or(self.leaves.len(), |(_, position)| position.into());
        if place.is_none_or(|(known, _)| known != bundle) {
            let leaf = Leaf::new(tree, &tree.bundles[bundle as usize], bits);
            match self.leaves.get_mut(position) {
                Some(old) => *old = leaf,
                None => self.leaves.push(leaf),
            }
            *place = Some((bundle, position as u8));
        }
        &self.leaves[position]
    }
}

polysect_predicates::simd! {
    /// Lists the pairs of triangles to test in some pairs of bundles. A bundle may be paired with itself.
    fn list_pairs(tree: &BundleTree<'_>, bits: &[u8], bundles: &[[u32; 2]], margin: f64, leaves: &mut Leaves, pairs: &mut Vec<[u32; 2]>) {
        let mut extents = [Extent::EMPTY; LANES];
        for &[a, b] in bundles {
            let (a, b) = if tree.bundles[a as usize].count <= tree.bundles[b as usize].count { (a, b) } else { (b, a) };
            let (first, second) = (&tree.bundles[a as usize], &tree.bundles[b as usize]);
            if second.count == 1 {
                let [own, other] = [first.first, second.first].map(|triangle| tree.triangles[triangle as usize]);
                pairs.extend((!shares_any(own, other, |_| true)).then_some([first.first, second.first]));
                continue;
            }
            let mut lanes = 1;
            extents[0] = first.extent;
            if first.count > 1 {
                let own = leaves.get(tree, a, bits);
                lanes = own.meeting(second.extent.grown(margin), common_bits(second, bits).into());
                ones(lanes).for_each(|lane| extents[lane % LANES] = box_of_lane(&own.boxes, lane));
            }
            if lanes == 0 {
                continue;
            }
            let other = leaves.get(tree, b, bits);
            for lane in ones(lanes).map(|lane| lane % LANES) {
                let (own, later) = (first.first as usize + lane, if a == b { !1 << lane } else { u32::MAX });
                let near = other.meeting(extents[lane].grown(margin), bits[own].into());
                for theirs in ones(near & !other.sharing(tree.triangles[own]) & later) {
                    pairs.push([own as u32, second.first + theirs as u32]);
                }
            }
        }
    }
}
