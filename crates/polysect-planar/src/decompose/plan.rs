//! Chooses what to do with a cell, from a sample of its edges. That affects only the time taken.

use polysect_spatial::{Extent, largest_axis};

use super::cell::{Cell, Fragment, Splitter, Window};
use crate::geometry::{Line, Point};
use crate::rings::{Rings, Run};

/// A cell with this few edges tests all pairs. Larger leaves spend more on pairs than they save on splits.
pub(super) const LEAF_EDGES: usize = 320;
/// Where rings lie deep on each other, half of a cell is often finished, so smaller ones are still split.
const PILED_LEAF_EDGES: usize = 128;
/// Long edges may all cross, and the crossings of a larger leaf would not fit the second cache.
const LONG_LEAF_EDGES: usize = 200;
/// A split by a box is good if it adds no more than this share of edges, and leaves neither half
/// more than that share.
const MOST_GROWTH: f64 = 1.3;
const LARGEST_HALF: f64 = 0.95;
/// How many edges judge a splitter, at least and at most.
const SAMPLE: [usize; 2] = [11, 48];
/// Where one pair in so many crosses, testing all pairs costs less for each crossing than lines do.
const DENSE: usize = 128;
/// After so many splits that hardly helped, the crossings are all in one place.
const MOST_STALLS: u32 = 3;

pub(super) enum Plan {
    /// Test all pairs.
    Leaf,
    Split(Splitter, [Fragment; 2]),
    /// Split along the edges' own lines.
    Lines,
}

pub(super) fn plan(rings: &Rings, cell: &Cell) -> Plan {
    let Fragment { runs, edges } = &cell.fragment;
    if *edges
        <= if cell.is_piled {
            PILED_LEAF_EDGES
        } else if 3 * runs.len() > 2 * edges {
            LONG_LEAF_EDGES
        } else {
            LEAF_EDGES
        }
    {
        return Plan::Leaf;
    }
    let is_good = |[lower, upper]: &[Fragment; 2]| {
        let [lower, upper] = [lower, upper].map(|half| half.edges as f64 / *edges as f64);
        lower + upper <= MOST_GROWTH && lower.max(upper) <= LARGEST_HALF
    };
    let mut places = [[0.0; 2]; SAMPLE[1]];
    let count = (runs.len() / 8).clamp(SAMPLE[0], SAMPLE[1]);
    if runs.len() > 4 * SAMPLE[0] {
        // So many runs stand for their edges well enough, and need not be counted through.
        (0..count).for_each(|at| places[at] = runs[spaced(at, runs.len() / count)].extent.centre());
    } else {
        sample(rings, &cell.fragment, count)
            .zip(&mut places)
            .for_each(|(run, place)| *place = run.extent.centre());
    }
    let axis = largest_axis(Extent::of(places[..count].iter().copied()).half_size());
    let first = median(&mut places[..count], axis, &cell.window);
    let halves = first.halves(rings, runs);
    if is_good(&halves) {
        return Plan::Split(first, halves);
    }

    // Many edges are long. Perhaps they are so only along that axis.
    let sample: Vec<Run> = sample(rings, &cell.fragment, SAMPLE[1]).collect();
    let second = median(&mut places[..count], 1 - axis, &cell.window);
    let pairs_left = |splitter: &Splitter| {
        let lower = sample.iter().filter(|run| run.extent.low[splitter.axis] <= splitter.at).count();
        lower.pow(2) + sample.iter().filter(|run| run.extent.high[splitter.axis] > splitter.at).count().pow(2)
    };
    let (splitter, halves) = if pairs_left(&second) < pairs_left(&first) {
        drop(halves);
        (second, second.halves(rings, runs))
    } else {
        (first, halves)
    };
    if is_good(&halves) || cell.stalls < MOST_STALLS && is_dense(rings, &sample) {
        Plan::Split(splitter, halves)
    } else if *edges <= LEAF_EDGES {
        Plan::Leaf
    } else {
        Plan::Lines
    }
}

/// Numbers that are evenly spaced, but each shifted by an irregular amount so that regular input does not alias.
fn spaced(position: usize, stride: usize) -> usize {
    position * stride + (position * position + 3 * position) / 2 % stride
}

/// Single edges from all over a cell.
fn sample<'a>(rings: &'a Rings, fragment: &'a Fragment, count: usize) -> impl Iterator<Item = Run> + 'a {
    let (mut rest, mut passed, stride) = (fragment.runs.as_slice(), 0, fragment.edges / count);
    (0..count).map(move |position| {
        let wanted = spaced(position, stride);
        while passed + rest[0].len() <= wanted {
            (passed, rest) = (passed + rest[0].len(), &rest[1..]);
        }
        let single = rings.single_edge(&rest[0], rest[0].start.plus(wanted - passed));
        if single.extent.is_empty() { Run { extent: rest[0].extent, ..single } } else { single }
    })
}

fn median(places: &mut [Point], axis: usize, window: &Window) -> Splitter {
    let spread = Extent::of(places.iter().copied()).half_size();
    let middle = places.select_nth_unstable_by(places.len() / 2, |a, b| a[axis].total_cmp(&b[axis])).1[axis];
    // Just off the median, which on a grid would run through many vertices.
    let at = (middle + spread[axis] / 1021.0).max(window.low[axis]).min(window.high[axis]);
    Splitter { axis, at, long: spread[axis] / 2.0 }
}

/// Whether many pairs of edges clearly cross inside their extents.
fn is_dense(rings: &Rings, sample: &[Run]) -> bool {
    /// Edges at a smaller angle, or that cross nearer an end, are taken to touch or overlap.
    const CLEAR: f64 = 1e-9;
    let whole = Extent::around(sample.iter().map(|run| run.extent));
    let (centre, scale) = (whole.centre(), whole.unit_scale());
    let scaled = |point: Point| [0, 1].map(|axis| (point[axis] - centre[axis]) * scale);
    let cross = |u: Point, v: Point| u[0] * v[1] - u[1] * v[0];
    let along = |[a, b]: Line| [b[0] - a[0], b[1] - a[1]];
    let crosses = |first: &Run, second: &Run| {
        let [one, other] = [first, second].map(|run| rings.line(run.start).map(scaled));
        let (u, v, between) = (along(one), along(other), along([one[0], other[0]]));
        let shares = [cross(between, v), cross(between, u)].map(|area| area / cross(u, v));
        let at = [0, 1].map(|axis| one[0][axis] + shares[0] * u[axis]);
        let common = first.extent.clipped(&second.extent);
        cross(u, v).abs() > CLEAR * (u[0] * v[0] + u[1] * v[1]).abs()
            && shares.iter().all(|share| (CLEAR..1.0 - CLEAR).contains(share))
            && Extent { low: scaled(common.low), high: scaled(common.high) }.grown(CLEAR).holds(at)
    };
    let pairs = sample.iter().enumerate().flat_map(|(i, a)| sample[..i].iter().map(move |b| (a, b)));
    let enough = sample.len() * sample.len() / 2 / DENSE;
    pairs.filter(|(a, b)| a.extent.meets(&b.extent) && crosses(a, b)).nth(enough).is_some()
}
