//! Searches among rings whose edges neither cross nor overlap.

use std::cell::Cell;

use polysect_predicates::{Sign, bounds_at_level, compare_at_height, orient2d};
use polysect_spatial::{BoxTree, Extent, float_key, id, sort_few_by_number};

use crate::geometry::{Line, Point};
use crate::rings::{EdgeId, Rings, Run};
use crate::slabs::{Fallback, Slabs};

id! {
    /// A position among the rings' runs.
    pub(crate) struct RunId;
}

/// An edge and its run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub edge: EdgeId,
    pub run: RunId,
}

/// The edges by the levels, on one axis, that they pass.
#[derive(Debug)]
struct Levels {
    axis: usize,
    /// The vertices' coordinates, which bound the slabs.
    bounds: Vec<f64>,
    slabs: Slabs<Entry>,
}

/// A point as seen with an axis upwards.
#[inline(always)]
fn upright([x, y]: Point, axis: usize) -> Point {
    if axis == 1 { [x, y] } else { [y, x] }
}

/// An edge as seen with an axis upwards, from its lower end to its upper.
#[inline(always)]
fn rising(rings: &Rings, edge: EdgeId, axis: usize) -> Line {
    let [a, b] = rings.line(edge).map(|end| upright(end, axis));
    if a[1] <= b[1] { [a, b] } else { [b, a] }
}

impl Levels {
    fn new(rings: &Rings, axis: usize) -> Self {
        let entries = (0..)
            .zip(&rings.runs)
            .flat_map(|(at, run)| run.edges().map(move |edge| Entry { edge, run: RunId::new(at) }));
        let mut bounds: Vec<f64> =
            entries.clone().map(|entry| rings.start_of(entry.edge)[axis] + 0.0).collect();
        sort_few_by_number(&mut bounds, |&bound| float_key(bound));
        bounds.dedup();
        let rank = |end: Point| bounds.partition_point(|&bound| bound < end[1]);
        let spans: Vec<_> = entries.map(|entry| (entry, rising(rings, entry.edge, axis).map(rank))).collect();
        let slabs =
            Slabs::new(bounds.len(), spans.iter().map(|&(entry, [low, high])| (entry, low..high)), |a, b| {
                let [a, b] = [a, b].map(|entry| rising(rings, entry.edge, axis));
                compare_at_height(a, b, a[0][1].max(b[0][1]))
            });
        Self { axis, bounds, slabs }
    }

    /// The lists of edges that pass just above a level.
    fn at(&self, level: f64) -> impl Iterator<Item = &[Entry]> {
        self.slabs.across(self.bounds.partition_point(|&bound| bound <= level).wrapping_sub(1))
    }

    /// Negative if the point is beyond the edge, along its level.
    fn side(&self, rings: &Rings, entry: &Entry, point: Point) -> Sign {
        let [low, high] = rising(rings, entry.edge, self.axis);
        orient2d(low, high, upright(point, self.axis))
    }
}

#[derive(Debug)]
pub(crate) struct EdgeIndex {
    pub rings: Rings,
    tree: BoxTree<2>,
    levels: [Fallback<Levels>; 2],
}

/// A ray to the left, just above a point's height, so that it meets no vertex.
struct Ray {
    from: Point,
    /// Whether it meets the edges through its start.
    is_nudged: bool,
    hit: Option<(Entry, Line)>,
    /// No more than the x of the hit.
    reach: f64,
}

impl Ray {
    #[inline(always)]
    fn may_hit(&self, extent: &Extent<2>) -> bool {
        let [x, y] = self.from;
        (extent.low[1] <= y) & (y < extent.high[1]) & (extent.low[0] <= x) & (self.reach <= extent.high[0])
    }

    #[inline(always)]
    fn is_beyond(&self, side: Sign) -> bool {
        side.is_negative() || self.is_nudged && side.is_zero()
    }

    #[inline(always)]
    fn try_edge(&mut self, rings: &Rings, entry: Entry) {
        let (line @ [low, high], y) = (rising(rings, entry.edge, 1), self.from[1]);
        let extent = Extent::of(line);
        if self.may_hit(&extent)
            && self.is_beyond(orient2d(low, high, self.from))
            && self.hit.is_none_or(|(_, best)| compare_at_height(line, best, y).is_gt())
        {
            self.reach = bounds_at_level(line, 1, y)[0];
            self.hit = Some((entry, line));
        }
    }
}

impl EdgeIndex {
    /// The tree is built no deeper than the expected number of `searches` repays.
    pub fn new(rings: Rings, searches: usize) -> Self {
        let tree = BoxTree::new(rings.runs.iter().map(|run| run.extent), searches);
        Self { levels: [(); 2].map(|()| Fallback::new(rings.points.len())), rings, tree }
    }

    pub fn run(&self, run: RunId) -> &Run {
        &self.rings.runs[run.index()]
    }

    /// The first edge to the left of a point, just above its height. Edges through the point count if
    /// it `is_nudged`.
    pub fn first_left_of(&self, from: Point, is_nudged: bool) -> Option<Entry> {
        let (rings, mut ray) = (&self.rings, Ray { from, is_nudged, hit: None, reach: f64::NEG_INFINITY });
        if let Some(levels) = self.levels[1].get(|| Levels::new(rings, 1)) {
            for list in levels.at(from[1]) {
                let passed = list.partition_point(|entry| ray.is_beyond(levels.side(rings, entry, from)));
                list[..passed].last().into_iter().for_each(|&entry| ray.try_edge(rings, entry));
            }
        } else {
            let looks = Cell::new(0);
            let wanted = |ray: &Ray, extent: &Extent<2>| {
                looks.set(looks.get() + 1);
                ray.may_hit(extent)
            };
            self.tree.search(&mut ray, wanted, |ray, run| {
                let run = RunId::from_u32(run);
                looks.set(looks.get() + self.run(run).len());
                for (edge, ends) in self.run(run).edges().zip(rings.points_of(self.run(run)).windows(2)) {
                    if (ends[0][1] <= from[1]) != (ends[1][1] <= from[1]) {
                        ray.try_edge(rings, Entry { edge, run });
                    }
                }
            });
            self.levels[1].charge(looks.get());
        }
        ray.hit.map(|(entry, _)| entry)
    }

    /// Whether a nudged point is inside, given that the rings have the inside on their left.
    pub fn covers(&self, point: Point) -> bool {
        self.first_left_of(point, true).map(|hit| self.rings.line(hit.edge)).is_some_and(|[a, b]| b[1] < a[1])
    }

    /// Adds to `found` every run with an edge that meets a box, and perhaps others that are near.
    /// `starts` has the runs' first vertices.
    pub fn runs_meeting(&self, extent: &Extent<2>, starts: &BoxTree<2>, found: &mut Vec<RunId>) {
        let rings = &self.rings;
        let Some(upright) = self.levels[0].get(|| Levels::new(rings, 0)) else {
            let mut misses = 0;
            self.tree.meeting(extent, |run| {
                let run = RunId::from_u32(run);
                if rings.points_of(self.run(run)).windows(2).any(|ends| may_meet([ends[0], ends[1]], extent))
                {
                    found.push(run);
                } else {
                    misses += self.run(run).len();
                }
            });
            return self.levels[0].charge(misses);
        };
        // A run that meets the box starts in one that is a little larger, or passes a side of that.
        let Extent { low, high } = Extent {
            low: extent.low.map(|x| x.next_down().max(f64::MIN)),
            high: extent.high.map(|x| x.next_up().min(f64::MAX)),
        };
        if low.contains(&f64::MIN) || high.contains(&f64::MAX) {
            return self.tree.meeting(extent, |run| found.push(RunId::from_u32(run)));
        }
        starts.meeting(&Extent { low, high }, |run| found.push(RunId::from_u32(run)));
        for levels in [upright, self.levels[1].force(|| Levels::new(rings, 1))] {
            for level in [low[levels.axis], high[levels.axis]] {
                let [from, to] = [low, high].map(|mut corner| {
                    corner[levels.axis] = level;
                    corner
                });
                for list in levels.at(level) {
                    let passed = list.partition_point(|entry| levels.side(rings, entry, from).is_negative());
                    let crossing = list[passed..]
                        .iter()
                        .take_while(|entry| !levels.side(rings, entry, to).is_positive());
                    found.extend(crossing.map(|entry| entry.run));
                }
            }
        }
    }
}

/// Whether an edge meets a box. It errs towards `true`.
#[inline]
pub(crate) fn may_meet(edge @ [a, b]: Line, extent: &Extent<2>) -> bool {
    let Extent { low, high } = *extent;
    Extent::of(edge).meets(extent) && {
        let corners =
            if (a[0] < b[0]) == (a[1] < b[1]) { [[low[0], high[1]], [high[0], low[1]]] } else { [low, high] };
        let is_finite = corners.as_flattened().iter().all(|x| x.is_finite());
        !is_finite || !(orient2d(a, b, corners[0]) * orient2d(a, b, corners[1])).is_positive()
    }
}
