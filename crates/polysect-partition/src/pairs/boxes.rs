//! The boxes of the facets in some runs, laid out so that one box is tested against a whole run at once.

use polysect_predicates::filter::{PlaneFilter, PlaneFilters};
use polysect_spatial::{Extent, NONE, join, map_chunks, ones};

use crate::store::{RUN, Run, Tables};

/// The box of a large, tilted facet holds many that are far from its plane. So a run that is in this many
/// pairs is tested by its planes too.
const CROWD: u32 = 48;
/// Runs for each task.
const TASK_RUNS: usize = 1 << 7;
/// With fewer runs than this, making all their boxes costs less than finding those that are needed.
const MANY_RUNS: usize = 1 << 9;

/// A facet, by its run's position among those in the other operand's box and its lane in that run.
#[derive(Clone, Copy)]
pub(super) struct RunLane(u32);

impl RunLane {
    #[inline(always)]
    pub fn new(run: u32, lane: u32) -> Self {
        Self(run * RUN as u32 + lane)
    }

    #[inline(always)]
    pub fn run(self) -> usize {
        self.0 as usize / RUN
    }

    #[inline(always)]
    pub fn bit(self) -> u8 {
        1 << (self.0 as usize % RUN)
    }
}

struct Block {
    /// The least coordinates of each facet, and then the greatest. NaN where a run has none.
    bounds: [[f64; RUN]; 6],
    /// Only a crowded run has them.
    planes: Option<Box<PlaneFilters>>,
}

impl Block {
    fn new(tables: &Tables, run: &Run, is_crowded: bool) -> Self {
        let (mut bounds, mut planes) = ([[f64::NAN; RUN]; 6], None::<Box<PlaneFilters>>);
        for id in run.facets() {
            let (facet, lane) = (tables.facet(id), (id.index() - run.first.index()) % RUN);
            let Extent { low, high } = tables.extent(facet);
            (0..3).for_each(|axis| (bounds[axis][lane], bounds[axis + 3][lane]) = (low[axis], high[axis]));
            if is_crowded {
                planes.get_or_insert_default().set(lane, PlaneFilter::new(tables.support(facet)));
            }
        }
        Self { bounds, planes }
    }

    #[inline(always)]
    fn extent(&self, lane: usize) -> Extent<3> {
        let at = |row: usize| self.bounds[row][lane % RUN];
        Extent { low: [at(0), at(1), at(2)], high: [at(3), at(4), at(5)] }
    }

    /// A bit for each facet that may come within the margin of a box.
    #[inline(always)]
    fn meeting(&self, extent: &Extent<3>, margin: f64) -> u8 {
        let Extent { low, high } = extent.grown(margin);
        let found = lanes_where(
            #[inline(always)]
            |lane| {
                let on_axis = |axis: usize| {
                    (self.bounds[axis][lane] <= high[axis]) & (low[axis] <= self.bounds[axis + 3][lane])
                };
                on_axis(0) & on_axis(1) & on_axis(2)
            },
        );
        let Some(planes) = self.planes.as_ref().filter(|_| found != 0) else { return found };
        found
            & lanes_where(
                #[inline(always)]
                |lane| !planes.get(lane).clears_by(extent.low, extent.high, margin),
            )
    }

    /// A bit for each facet whose box may come within the margin of a plane.
    #[inline(always)]
    fn near_plane(&self, plane: &PlaneFilter, margin: f64) -> u8 {
        lanes_where(
            #[inline(always)]
            |lane| !plane.clears_by(self.extent(lane).low, self.extent(lane).high, margin),
        )
    }
}

/// A bit for each lane that passes a test without branches.
#[inline(always)]
fn lanes_where(test: impl Fn(usize) -> bool) -> u8 {
    // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
    let mut found = 0u64;
    for lane in 0..RUN {
        found |= u64::from(test(lane)).wrapping_neg() & 2 << lane;
    }
    (found >> 1) as u8
}

/// Those of one operand.
pub(super) struct Boxes {
    /// For each run in the other operand's box, the number of its block.
    numbers: Vec<u32>,
    /// In the parts that the tasks made.
    blocks: Vec<Vec<Block>>,
    margin: f64,
}

impl Boxes {
    /// Of the runs in some pairs.
    pub fn of_both(tables: &Tables, runs: [&[Run]; 2], pairs: &[[u32; 2]], margin: f64) -> [Self; 2] {
        let of_side =
            |side: usize| Self::new(tables, runs[side], pairs.iter().map(|pair| pair[side]), 1, margin);
        join(pairs.len() > 2 * TASK_RUNS, || of_side(0), || of_side(1)).into()
    }

    /// Of the runs that are `named` at least so often.
    fn new(tables: &Tables, runs: &[Run], named: impl Iterator<Item = u32>, least: u32, margin: f64) -> Self {
        let (mut numbers, mut wanted) = (vec![0; runs.len()], Vec::new());
        named.for_each(|run| numbers[run as usize] += 1);
        for (number, run) in numbers.iter_mut().zip(runs) {
            let count = std::mem::replace(number, NONE);
            if count >= least {
                *number = wanted.len() as u32;
                wanted.push((run, count >= CROWD));
            }
        }
        let blocks = map_chunks(&wanted, TASK_RUNS, |wanted| {
            wanted.iter().map(|&(run, is_crowded)| Block::new(tables, run, is_crowded)).collect()
        });
        Self { numbers, blocks, margin }
    }

    #[inline(always)]
    fn block(&self, run: u32) -> &Block {
        let number = self.numbers[run as usize] as usize;
        &self.blocks[number / TASK_RUNS][number % TASK_RUNS]
    }
}

/// Drops the pairs that the planes of one side's crowded runs rule out, before the other side's boxes are made.
/// Those runs are not clear, since their boxes may hold what their facets do not reach.
pub(super) fn drop_far_from_planes(
    tables: &Tables,
    runs: [&[Run]; 2],
    side: usize,
    pairs: &mut Vec<[u32; 2]>,
    is_clear: &mut [bool],
    margin: f64,
) {
    if runs[1 - side].len() <= MANY_RUNS {
        return;
    }
    let crowded = Boxes::new(tables, runs[side], pairs.iter().map(|pair| pair[side]), CROWD, margin);
    keep_near_planes(&crowded, runs[1 - side], side, pairs, is_clear);
}

polysect_predicates::simd! {
    fn keep_near_planes(crowded: &Boxes, others: &[Run], side: usize, pairs: &mut Vec<[u32; 2]>, is_clear: &mut [bool]) {
        let mut kept = 0;
        for position in 0..pairs.len() {
            let (own, other) = (pairs[position][side], pairs[position][1 - side]);
            let is_crowded = crowded.numbers[own as usize] != NONE;
            is_clear[own as usize] &= !is_crowded;
            pairs[kept] = pairs[position];
            kept += usize::from(!is_crowded || crowded.block(own).meeting(&others[other as usize].extent, crowded.margin) != 0);
        }
        pairs.truncate(kept);
    }
}

polysect_predicates::simd! {
    /// Lists the pairs of facets in some pairs of runs. `entered` gets, for each run of each pair, whether a
    /// facet of the other may reach its box.
    pub(super) fn facet_pairs(boxes: &[Boxes; 2], runs: [&[Run]; 2], run_pairs: &[[u32; 2]], pairs: &mut Vec<[RunLane; 2]>, entered: &mut Vec<[bool; 2]>) {
        let margin = boxes[0].margin;
        for &[base, tool] in run_pairs {
            let (own, other) = (boxes[0].block(base), boxes[1].block(tool));
            let own_lanes = own.meeting(&runs[1][tool as usize].extent, margin);
            let other_lanes = other.meeting(&runs[0][base as usize].extent, margin);
            entered.push([other_lanes != 0, own_lanes != 0]);
            for lane in ones(if other_lanes == 0 { 0 } else { own_lanes }) {
                let mut near = other.meeting(&own.extent(lane), margin) & other_lanes;
                if near != 0 && let Some(planes) = &own.planes {
                    near &= other.near_plane(&planes.get(lane), margin);
                }
                for other_lane in ones(near) {
                    pairs.push([RunLane::new(base, lane as u32), RunLane::new(tool, other_lane as u32)]);
                }
            }
        }
    }
}
