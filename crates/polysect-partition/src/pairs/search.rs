//! Finds the pairs of a facet of the base and one of the tool whose boxes meet.
//!
//! The stores' own boxes, around runs of facets, nearly always find them in time. Among fans and slivers, or
//! in a mesh without order, those boxes all meet; then a hierarchy is built.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use polysect_spatial::{BoxTree, Extent, concat, join, map_chunks};

use super::boxes::{Boxes, RunLane, drop_far_from_planes, facet_pairs};
use crate::pairs::hierarchy::{Faceted, Frame, Hierarchy};
use crate::store::{FacetId, RUN, Run, Store, Tables};

/// Consecutive runs that share a box.
const CLUSTER: usize = 16;
/// Clusters, and pairs of runs, for each task.
const TASK_CLUSTERS: usize = 1 << 4;
const TASK_PAIRS: usize = 1 << 9;
/// If either side has no more runs than this, testing all pairs costs less than building a hierarchy.
const FEW_RUNS: usize = 24;
/// For each run, a hierarchy costs as much as this many tests of two boxes.
const TESTS_PER_RUN: usize = 1 << 10;
/// With more pairs of facets than this for each run, tilted boxes may rule most of them out.
const PAIRS_PER_RUN: usize = 32 * RUN;

/// The runs of one operand that are in the other's box.
#[derive(Default)]
pub(crate) struct RunsInBox {
    pub runs: Vec<Run>,
    /// For each, whether its box is known to hold no point of the other's boundary.
    pub is_clear: Vec<bool>,
}

pub(super) struct Pairs {
    /// The base's and the tool's.
    pub in_box: [RunsInBox; 2],
    pub pairs: Vec<[RunLane; 2]>,
}

pub(super) fn pairs(store: &Store, margin: f64) -> Pairs {
    let in_others_box = |is_tool: bool| {
        let runs =
            Vec::from_iter(store.index.meeting(is_tool, store.index.extent(!is_tool).grown(margin)).copied());
        RunsInBox { is_clear: vec![false; runs.len()], runs }
    };
    let mut in_box: [RunsInBox; 2] =
        join(store.weight > 1 << 18, || in_others_box(false), || in_others_box(true)).into();
    let pairs = by_runs(&store.tables, &mut in_box, margin)
        .unwrap_or_else(|| by_hierarchy(&store.tables, &in_box, margin));
    Pairs { in_box, pairs }
}

/// How much more work may be done. Whether it runs out does not depend on the order of the tasks.
struct Budget {
    spent: AtomicUsize,
    limit: usize,
}

impl Budget {
    fn new(runs: [&[Run]; 2], per_run: usize) -> Self {
        let [bases, tools] = runs.map(<[Run]>::len);
        let limit = if bases.min(tools) <= FEW_RUNS { usize::MAX } else { per_run * (bases + tools) };
        Self { spent: AtomicUsize::new(0), limit }
    }

    fn spend(&self, amount: usize) -> Option<()> {
        (self.spent.fetch_add(amount, Relaxed) + amount <= self.limit).then_some(())
    }
}

/// `None` if that would take longer than a hierarchy does.
fn by_runs(tables: &Tables, in_box: &mut [RunsInBox; 2], margin: f64) -> Option<Vec<[RunLane; 2]>> {
    let runs = [&in_box[0].runs[..], &in_box[1].runs[..]];
    let (mut run_pairs, budget) = (run_pairs(runs, margin)?, Budget::new(runs, PAIRS_PER_RUN));
    let mut is_clear = runs.map(|runs| vec![true; runs.len()]);
    for (side, is_clear) in is_clear.iter_mut().enumerate() {
        drop_far_from_planes(tables, runs, side, &mut run_pairs, is_clear, margin);
    }
    let boxes = Boxes::of_both(tables, runs, &run_pairs, margin);
    let parts = map_chunks(&run_pairs, TASK_PAIRS, |run_pairs| {
        let (mut pairs, mut entered) = (Vec::new(), Vec::new());
        budget.spend(0)?;
        facet_pairs(&boxes, runs, run_pairs, &mut pairs, &mut entered);
        budget.spend(pairs.len()).map(|()| (pairs, entered))
    });
    let (pairs, entered): (Vec<_>, Vec<_>) = parts.into_iter().collect::<Option<_>>()?;
    for (pair, entered) in run_pairs.iter().zip(entered.into_iter().flatten()) {
        (0..2).for_each(|side| is_clear[side][pair[side] as usize] &= !entered[side]);
    }
    [in_box[0].is_clear, in_box[1].is_clear] = is_clear;
    Some(concat(pairs))
}

/// The positions of a run of the base and one of the tool whose boxes meet.
fn run_pairs(runs: [&[Run]; 2], margin: f64) -> Option<Vec<[u32; 2]>> {
    let budget = Budget::new(runs, TESTS_PER_RUN);
    let [bases, tools] = runs.map(|runs| {
        let around = |cluster: &[Run]| Extent::around(cluster.iter().map(|run| run.extent)).grown(margin);
        Vec::from_iter(runs.chunks(CLUSTER).map(around).zip(0..))
    });
    let tree = BoxTree::new(tools.iter().map(|tool| tool.0), bases.len());
    // The runs of a cluster that meet a box, and their number.
    let meeting = |side: usize, cluster: u32, extent: &Extent<3>| {
        let (mut found, mut count, first) = ([0; CLUSTER], 0, CLUSTER * cluster as usize);
        for (position, run) in (first as u32..).zip(runs[side][first..].iter().take(CLUSTER)) {
            found[count % CLUSTER] = position;
            count += usize::from(run.extent.meets(extent));
        }
        (found, count)
    };
    let parts = map_chunks(&bases, TASK_CLUSTERS, |bases| {
        let mut pairs = Vec::new();
        for (extent, base) in bases {
            let mut tests = 0;
            tree.meeting(extent, |tool| {
                let (own, own_count) = meeting(0, *base, &tools[tool as usize].0);
                let (other, other_count) = if own_count > 0 { meeting(1, tool, extent) } else { (own, 0) };
                for &own in &own[..own_count] {
                    let (grown, mut count) = (runs[0][own as usize].extent.grown(margin), pairs.len());
                    pairs.resize(count + other_count, [0; 2]);
                    for &other in &other[..other_count] {
                        pairs[count] = [own, other];
                        count += usize::from(grown.meets(&runs[1][other as usize].extent));
                    }
                    // A pair that meets takes a test for each of its facets.
                    tests += other_count + 2 * RUN * (count + other_count - pairs.len());
                    pairs.truncate(count);
                }
                tests += 2 * CLUSTER;
            });
            budget.spend(tests)?;
        }
        Some(pairs)
    });
    parts.into_iter().collect::<Option<_>>().map(concat)
}

struct StoredFacets<'a> {
    tables: &'a Tables,
    ids: Vec<FacetId>,
}

impl Faceted for StoredFacets<'_> {
    fn visit_corners(&self, face: u32, visit: &mut dyn FnMut(u32, [f64; 3])) {
        let number = self.tables.numbering();
        self.tables.with_corners(self.tables.facet(self.ids[face as usize]), |corners| {
            corners[1..]
                .iter()
                .for_each(|corner| visit(number(corner.point) as u32, self.tables.at(corner.point)))
        });
    }

    fn is_hub(&self, _: u32) -> bool {
        false
    }
}

fn by_hierarchy(tables: &Tables, in_box: &[RunsInBox; 2], margin: f64) -> Vec<[RunLane; 2]> {
    let (mut facets, mut places, mut counts) =
        (StoredFacets { tables, ids: Vec::new() }, Vec::new(), Vec::new());
    for in_box in in_box {
        for (position, run) in (0..).zip(&in_box.runs) {
            facets.ids.extend(run.facets());
            places.extend(run.facets().map(|id| RunLane::new(position, run.bit(id).trailing_zeros())));
        }
        counts.push(places.len() - counts.iter().sum::<usize>());
    }
    let facet = |face: u32| tables.facet(facets.ids[face as usize]);
    let sample = |face: u32| {
        tables.with_corners(facet(face), |corners| {
            [0, 1, 2].map(|third| tables.at(corners[third * (corners.len() - 1) / 3].point))
        })
    };
    let bounds = |frame: &Frame, face: u32| {
        tables.with_corners(facet(face), |corners| {
            Some(frame.bounds(corners[1..].iter().map(|corner| tables.at(corner.point))))
        })
    };
    let hierarchy = Hierarchy::of_groups(counts, sample, bounds, margin);
    hierarchy.pairs(false, &facets, |[a, b]| Some([places[a.min(b) as usize], places[a.max(b) as usize]]))
}
