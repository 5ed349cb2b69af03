//! Chooses a splitting line, and divides a fragment by it.
//!
//! The invariant: a point in an edge's box and within an ulp of the edge is in the extent of that
//! edge's run in the cell that owns the point.

use polysect_spatial::{Extent, largest_axis};

use crate::rings::{Rings, Run, margin};

/// A split is taken if it leaves at most this share of the pairs to test.
const GOOD_SPLIT: f64 = 0.72;
const USEFUL_SPLIT: f64 = 0.92;
/// With fewer edges than this, testing all pairs costs less than choosing among splitters.
pub(super) const FEW_EDGES: usize = 384;
/// How many edges judge a splitter, and how many of those offer their own line.
const SAMPLE: usize = 48;
const EDGE_SPLITTERS: usize = 6;

/// The edges in a cell.
#[derive(Default)]
pub(super) struct Fragment {
    pub runs: Vec<Run>,
    pub edges: usize,
}

impl Fragment {
    pub fn new(runs: Vec<Run>) -> Self {
        Self { edges: runs.iter().map(|run| (run.end - run.start) as usize).sum(), runs }
    }

    /// Whether it has many edges, and mostly single ones. Those are long, and may all cross.
    pub fn is_tangled(&self) -> bool {
        self.edges >= FEW_EDGES && 3 * self.runs.len() > 2 * self.edges
    }

    fn with_capacity(runs: usize) -> Self {
        Self { runs: Vec::with_capacity(runs), edges: 0 }
    }

    #[inline(always)]
    fn push(&mut self, run: Run) {
        self.edges += (run.end - run.start) as usize;
        self.runs.push(run);
    }

    /// Fills `places` with points of edges that are evenly spaced among all.
    fn places<'a>(&self, rings: &Rings, places: &'a mut [[f64; 2]]) -> &'a mut [[f64; 2]] {
        let (mut runs, mut passed, count) = (self.runs.iter().peekable(), 0, places.len());
        for (position, place) in places.iter_mut().enumerate() {
            let wanted = ((2 * position + 1) * self.edges / (2 * count)) as u32;
            while let Some(run) = runs.next_if(|run| passed + (run.end - run.start) <= wanted) {
                passed += run.end - run.start;
            }
            *place = runs.peek().map_or([0.0; 2], |run| {
                single_edge(rings, run, run.start + (wanted - passed)).extent.centre()
            });
        }
        places
    }

    /// Evenly spaced, but shifted by an irregular amount so that regular input does not alias.
    pub fn sample(&self, count: usize) -> impl Iterator<Item = &Run> + Clone {
        let stride = self.runs.len().div_ceil(count).max(1);
        self.runs.chunks(stride).enumerate().map(|(i, chunk)| &chunk[(i * i + 3 * i) / 2 % chunk.len()])
    }
}

/// The line where `normal . (point - origin)` is zero. The second side owns the line itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct Splitter {
    origin: [f64; 2],
    normal: [f64; 2],
}

impl Splitter {
    fn across(axis: usize, at: f64) -> Self {
        let (mut origin, mut normal) = ([0.0; 2], [0.0; 2]);
        (origin[axis], normal[axis]) = (at, 1.0);
        Self { origin, normal }
    }

    fn along([a, b]: [[f64; 2]; 2]) -> Self {
        let normal = [a[1] - b[1], b[0] - a[0]];
        let length = normal[largest_axis(normal)];
        Self { origin: a, normal: normal.map(|x| x / length) }
    }

    /// The axis that it is square to, if any.
    fn axis(&self) -> Option<usize> {
        (0..2).find(|&axis| self.normal[1 - axis] == 0.0)
    }

    #[inline(always)]
    fn height(&self, point: [f64; 2]) -> f64 {
        self.normal[0] * (point[0] - self.origin[0]) + self.normal[1] * (point[1] - self.origin[1])
    }

    /// The extents, on each side, of the part of an edge that is in `extent`.
    fn clip(&self, [a, b]: [[f64; 2]; 2], extent: &Extent<2>) -> [Option<Extent<2>>; 2] {
        let along = [b[0] - a[0], b[1] - a[1]];
        let axis = largest_axis(along);
        let at = |x: f64| [0, 1].map(|i| a[i] + (x - a[axis]) / along[axis] * along[i]);
        let (p, q) = (at(extent.low[axis]), at(extent.high[axis]));
        let slack = 4.0 * margin(Extent::of([a, b, self.origin]).magnitude());
        let (from, to) = (self.height(p), self.height(q));
        if !(from - to).is_finite() {
            return [Some(*extent); 2];
        }
        [-1.0, 1.0].map(|side: f64| {
            let (from, to) = (side * from + slack, side * to + slack);
            if (from >= 0.0) == (to >= 0.0) {
                return (from >= 0.0).then_some(*extent);
            }
            let cut = [0, 1].map(|i| p[i] + from / (from - to) * (q[i] - p[i]));
            Some(Extent::of([cut, if from >= 0.0 { p } else { q }]).grown(slack).clipped(extent))
                .filter(|part| !part.is_empty())
        })
    }
}

/// A convex part of the plane. Cells that come from one split share no point.
#[derive(Clone)]
pub(super) struct Cell {
    /// Without its upper sides.
    extent: Extent<2>,
    /// The tilted splitters around it, and whether it is on the second side of each.
    tilted: Vec<(Splitter, bool)>,
}

impl Default for Cell {
    fn default() -> Self {
        Self { extent: Extent::EVERYTHING, tilted: Vec::new() }
    }
}

impl Cell {
    pub fn divided(&self, splitter: &Splitter) -> [Self; 2] {
        let [mut first, mut second] = [self.clone(), self.clone()];
        if let Some(axis) = splitter.axis() {
            first.extent.high[axis] = self.extent.high[axis].min(splitter.origin[axis]);
            second.extent.low[axis] = self.extent.low[axis].max(splitter.origin[axis]);
        } else {
            first.tilted.push((*splitter, false));
            second.tilted.push((*splitter, true));
        }
        [first, second]
    }

    #[inline]
    pub fn owns(&self, point: [f64; 2]) -> bool {
        let Extent { low, high } = self.extent;
        (low[0] <= point[0]) & (point[0] < high[0]) & (low[1] <= point[1]) & (point[1] < high[1])
            && self.tilted.iter().all(|(splitter, second)| (splitter.height(point) >= 0.0) == *second)
    }
}

fn pairs_left(whole: usize, parts: [usize; 2]) -> f64 {
    parts.iter().map(|&part| (part as f64 / whole as f64).powi(2)).sum()
}

/// Gives `None` where the edges cross so densely that testing all pairs costs little more than
/// reporting them, or where too many are copies or share a point. Unless the fragment is small, it
/// then consists of single edges.
pub(super) fn split(rings: &Rings, fragment: &mut Fragment) -> Option<(Splitter, [Fragment; 2])> {
    let mut places = [[0.0; 2]; SAMPLE];
    let places = fragment.places(rings, &mut places[..(fragment.runs.len() / 8).clamp(11, SAMPLE)]);
    let spread = Extent::of(places.iter().copied()).half_size();
    let axis = largest_axis(spread);
    let splitter = median(places, axis);
    let halves = split_runs(rings, fragment, &splitter, axis, spread[axis] / 2.0);
    let left = pairs_left(fragment.edges, [halves[0].edges, halves[1].edges]);
    if left <= GOOD_SPLIT || (fragment.edges < FEW_EDGES && left <= USEFUL_SPLIT) {
        return Some((splitter, halves));
    } else if fragment.edges < FEW_EDGES {
        return None;
    }

    // Boxes fail on long tilted edges. From here on, look at edges one by one.
    *fragment = single_edges(rings, fragment);
    let sample: Vec<_> = fragment.sample(SAMPLE).collect();
    let length = |run: &&&Run| run.extent.half_size().into_iter().sum::<f64>();
    let longest = |runs: &[&Run]| {
        let run = runs.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
        Some(Splitter::along(rings.edge(run.start)))
    };
    let mut places: Vec<_> = sample.iter().map(|run| run.extent.centre()).collect();
    let medians = [median(&mut places, 0), median(&mut places, 1)];
    // Among parallel edges, the middle one is as good as any splitter can be.
    let middle = longest(&sample).map(|line| {
        let half = places.len() / 2;
        Splitter {
            origin: *places
                .select_nth_unstable_by(half, |&a, &b| line.height(a).total_cmp(&line.height(b)))
                .1,
            ..line
        }
    });
    let lines = sample.chunks(SAMPLE / EDGE_SPLITTERS).filter_map(longest).chain(middle);
    let judged = medians.into_iter().chain(lines).map(|splitter| {
        let sides = sample.iter().map(|run| splitter.clip(rings.edge(run.start), &run.extent));
        let counts = sides.fold([0, 0], |counts, parts| {
            [0, 1].map(|side| counts[side] + usize::from(parts[side].is_some()))
        });
        (pairs_left(sample.len(), counts), splitter)
    });
    let (_, splitter) = judged.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let halves = split_edges(rings, fragment, &splitter);
    (pairs_left(fragment.edges, [halves[0].edges, halves[1].edges]) <= USEFUL_SPLIT)
        .then_some((splitter, halves))
}

/// Halves the edges that do not pass a hub, if an axis can, whatever becomes of those that do.
pub(super) fn split_others(
    rings: &Rings,
    fragment: &Fragment,
    others: Vec<Run>,
) -> Option<(Splitter, [Fragment; 2])> {
    let others = Fragment::new(others);
    let mut places: Vec<_> = others.sample(SAMPLE).map(|run| run.extent.centre()).collect();
    let axis = largest_axis(Extent::of(places.iter().copied()).half_size());
    let splitter = median(&mut places, axis);
    let halves = split_edges(rings, &others, &splitter);
    (pairs_left(others.edges, [halves[0].edges, halves[1].edges]) <= GOOD_SPLIT)
        .then(|| (splitter, split_edges(rings, fragment, &splitter)))
}

fn split_edges(rings: &Rings, fragment: &Fragment, splitter: &Splitter) -> [Fragment; 2] {
    let mut halves = [(); 2].map(|()| Fragment::with_capacity(fragment.runs.len()));
    fragment.runs.iter().for_each(|run| split_edge(rings, run, splitter, &mut halves));
    halves
}

fn median(places: &mut [[f64; 2]], axis: usize) -> Splitter {
    let middle = (!places.is_empty())
        .then(|| places.select_nth_unstable_by(places.len() / 2, |a, b| a[axis].total_cmp(&b[axis])).1[axis]);
    Splitter::across(axis, middle.unwrap_or(0.0))
}

pub(super) fn single_edges(rings: &Rings, fragment: &Fragment) -> Fragment {
    let edges = fragment
        .runs
        .iter()
        .flat_map(|run| (run.start..run.end).map(move |edge| single_edge(rings, run, edge)));
    Fragment::new(edges.filter(|run| !run.extent.is_empty()).collect())
}

#[inline(always)]
fn single_edge(rings: &Rings, run: &Run, edge: u32) -> Run {
    Run {
        extent: Extent::of(rings.edge(edge)).clipped(&run.extent),
        start: edge,
        end: edge + 1,
        ring: run.ring,
    }
}

fn split_edge(rings: &Rings, run: &Run, splitter: &Splitter, halves: &mut [Fragment; 2]) {
    for (half, part) in halves.iter_mut().zip(splitter.clip(rings.edge(run.start), &run.extent)) {
        if let Some(extent) = part {
            half.push(Run { extent, ..*run });
        }
    }
}

/// Moves whole runs, and divides those that straddle. A straddling edge that is `long` leaves its
/// run, so that its extent can shrink on both axes.
fn split_runs(
    rings: &Rings,
    fragment: &Fragment,
    splitter: &Splitter,
    axis: usize,
    long: f64,
) -> [Fragment; 2] {
    let at = splitter.origin[axis];
    let mut halves = [(); 2].map(|()| Fragment::with_capacity(fragment.runs.len() * 3 / 4 + 8));
    for run in &fragment.runs {
        let is_second = run.extent.low[axis] >= at;
        if is_second | (run.extent.high[axis] < at) {
            halves[usize::from(is_second)].push(*run);
            continue;
        }
        let mut limits = [run.extent; 2];
        (limits[0].high[axis], limits[1].low[axis]) = (at, at);
        let points = &rings.points[run.start as usize..=run.end as usize];
        // One bit for each edge: whether it reaches each side.
        let beyond = points.iter().rev().fold(0u64, |bits, point| bits << 1 | u64::from(point[axis] >= at));
        let all = (1 << (points.len() - 1)) - 1;
        let mut reaching = [!(beyond & beyond >> 1) & all, (beyond | beyond >> 1) & all];
        let mut straddling = reaching[0] & reaching[1];
        while straddling != 0 {
            let edge = straddling.trailing_zeros();
            straddling &= straddling - 1;
            let [a, b] = rings.edge(run.start + edge);
            if (b[0] - a[0]).abs().min((b[1] - a[1]).abs()) > long {
                reaching = reaching.map(|bits| bits & !(1 << edge));
                let alone = single_edge(rings, run, run.start + edge);
                if !alone.extent.is_empty() {
                    split_edge(rings, &alone, splitter, &mut halves);
                }
            }
        }
        for ((half, limit), mut bits) in halves.iter_mut().zip(&limits).zip(reaching) {
            while bits != 0 {
                let from = bits.trailing_zeros();
                let to = from + (bits >> from).trailing_ones();
                bits &= !0 << to;
                let extent = Extent::of(points[from as usize..=to as usize].iter().copied()).clipped(limit);
                if !extent.is_empty() {
                    half.push(Run { extent, start: run.start + from, end: run.start + to, ring: run.ring });
                }
            }
        }
    }
    halves
}
