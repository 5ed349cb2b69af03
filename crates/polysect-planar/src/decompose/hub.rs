//! No line parts the edges through one point either. They can meet nowhere else unless they are
//! nearly in line, so they are sorted by direction and tested only against their neighbours.

use polysect_predicates::{
    Construction2, Derived, Site, compare_along, compare_sites, orient_sites, orient2d, turn,
};
use polysect_spatial::Extent;

use super::splitter::Fragment;
use crate::rings::{Rings, Run};

/// Pairs of edges whose meeting point is tried, and edges that judge each.
const TRIES: usize = 12;
const SAMPLE: usize = 32;

type Point = Derived<Construction2, 2>;

/// A point that at least a quarter of a fragment's edges pass or end in.
pub(super) struct Hub {
    point: Point,
    /// Those edges.
    pub spokes: Vec<Run>,
    pub others: Vec<Run>,
}

fn holds([a, b]: [[f64; 2]; 2], point: &Point) -> bool {
    let input = |at| Point::new(Construction2::Input(at));
    let is_between =
        |axis: usize| compare_along(axis, &input(a), point) != compare_along(axis, &input(b), point);
    Extent::of([a, b]).holds(point.rounded().at)
        && orient_sites([0, 1], &input(a), &input(b), point).is_zero()
        && (is_between(0) || is_between(1))
}

fn meeting([a, b]: [[f64; 2]; 2], [c, d]: [[f64; 2]; 2]) -> Option<Point> {
    let meet = orient2d(a, b, c) != orient2d(a, b, d) && orient2d(c, d, a) != orient2d(c, d, b);
    meet.then(|| Point::new(Construction2::Crossing([a, b], [c, d])))
}

fn rightwards([a, b]: [[f64; 2]; 2]) -> [[f64; 2]; 2] {
    if a < b { [a, b] } else { [b, a] }
}

impl Hub {
    /// Whether half of a few edges end in one point. That costs far less than [`Hub::find`].
    pub fn is_likely(fragment: &Fragment, rings: &Rings) -> bool {
        if fragment.runs.len() < SAMPLE {
            return false;
        }
        let sample: [_; 8] =
            std::array::from_fn(|i| rings.edge(fragment.runs[i * fragment.runs.len() / 8].start));
        let is_common =
            |end: &[f64; 2]| sample.iter().filter(|edge| edge.contains(end)).count() >= sample.len() / 2;
        sample[..2].as_flattened().iter().any(is_common)
    }

    /// Looks in a fragment of single edges.
    pub fn find(fragment: &Fragment, rings: &Rings) -> Option<Self> {
        let sample: Vec<_> = fragment.sample(SAMPLE).map(|run| rings.edge(run.start)).collect();
        let mut points =
            sample.iter().zip(sample.iter().skip(5)).filter_map(|(&a, &b)| meeting(a, b)).take(TRIES);
        let point = points
            .find(|point| 4 * sample.iter().filter(|&&edge| holds(edge, point)).count() >= sample.len())?;
        let (spokes, others) = fragment.runs.iter().partition(|run| holds(rings.edge(run.start), &point));
        Some(Self { point, spokes, others })
    }

    /// Orders the spokes by direction.
    pub fn sort(&mut self, rings: &Rings) {
        self.spokes.sort_by(|a, b| {
            turn(rightwards(rings.edge(b.start)), rightwards(rings.edge(a.start))).ordering()
        });
    }

    pub fn at(&self) -> [f64; 2] {
        self.point.rounded().at
    }

    /// The vertices at the hub, and for each edge that passes through it a touch by one of them.
    pub fn touches(&self, rings: &Rings) -> (Vec<u32>, Vec<[u32; 2]>) {
        let is_hub = |vertex: &u32| {
            compare_sites(&Point::new(Construction2::Input(rings.point(*vertex))), &self.point).is_eq()
        };
        let end =
            |run: &Run| [run.start, rings.list[run.ring as usize].after(run.start)].into_iter().find(is_hub);
        let vertices: Vec<u32> = self.spokes.iter().filter_map(end).collect();
        let touches = self
            .spokes
            .iter()
            .filter(|run| end(run).is_none())
            .filter_map(|run| Some([run.start, *vertices.first()?]))
            .collect();
        (vertices, touches)
    }

    /// Pairs of sorted spokes by position: each with all that an end of could be near it, and with the next
    /// one after those, which it crosses at the hub if both pass through.
    pub fn pairs(&self, rings: &Rings) -> Vec<[u32; 2]> {
        let hub = self.at();
        let length = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let edges: Vec<_> = self.spokes.iter().map(|run| rightwards(rings.edge(run.start))).collect();
        let ends =
            edges.as_flattened().iter().filter(|&&end| !(end == hub && self.point.rounded().is_exact()));
        let least_sine =
            8.0 * rings.clearance() / ends.map(|&end| length(end, hub)).fold(f64::INFINITY, f64::min) + 1e-14;
        let directions: Vec<_> =
            edges.iter().map(|&[a, b]| [0, 1].map(|axis| (b[axis] - a[axis]) / length(a, b))).collect();
        let is_apart = |a: usize, b: usize| {
            (directions[a][0] * directions[b][1] - directions[a][1] * directions[b][0]).abs() > least_sine
        };
        let mut pairs = Vec::new();
        for first in 0..edges.len() {
            let following = (1..edges.len()).map(|step| (first + step) % edges.len());
            let near = following.clone().take_while(|&second| !is_apart(first, second)).count();
            pairs.extend(
                following.take(near + 1).map(|second| [first.min(second) as u32, first.max(second) as u32]),
            );
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}
