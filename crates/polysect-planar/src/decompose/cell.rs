//! A rectangular cell, and the runs of edges in it.
//!
//! The invariant: a point that is in an edge's box and within a few ulps of the edge is in the extent
//! of that edge's run, in the cell that owns the point.

use std::ops::Range;

use polysect_predicates::{Sign, bounds_at_level, clearance, orient2d};
use polysect_spatial::{Extent, Id};

use super::coverage::{Chain, Coverage, Winding};
use crate::error::{Error, require};
use crate::geometry::{Point, winding_change};
use crate::invariants::MOST_CHECKED;
use crate::rings::{EdgeId, LayerId, Ring, Rings, Run};

/// More rings than this around a point are a pile.
const PILE: u32 = 4;

/// A box without its lower sides. It owns the points whose nearest floats are in it, so two halves
/// share none. Its reference point is its lower corner, nudged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub low: Point,
    pub high: Point,
}

impl Window {
    /// One that owns all of a box, with room to spare: sides that are close to vertices need exact
    /// arithmetic.
    pub fn around(extent: &Extent<2>) -> Self {
        let room = extent.half_size().map(|half| half / 64.0 + clearance(extent.magnitude()));
        Self {
            low: [0, 1].map(|axis| extent.low[axis] - room[axis]),
            high: [0, 1].map(|axis| extent.high[axis] + room[axis]),
        }
    }

    /// The reference point before its nudge, unless that is infinitely far.
    pub fn corner(&self) -> Option<Point> {
        Some(self.low).filter(|low| low.iter().all(|x| x.is_finite()))
    }

    #[inline(always)]
    pub(super) fn owns(&self, [x, y]: Point) -> bool {
        (self.low[0] < x) & (x <= self.high[0]) & (self.low[1] < y) & (y <= self.high[1])
    }
}

/// The edges in a cell, in their order.
#[derive(Default)]
pub(super) struct Fragment {
    pub runs: Vec<Run>,
    pub edges: usize,
}

impl Fragment {
    #[inline(always)]
    fn push(&mut self, run: Run) {
        self.edges += run.len();
        self.runs.push(run);
    }
}

impl Chain for Run {
    #[inline(always)]
    fn layer(&self) -> LayerId {
        self.layer
    }

    fn edges(&self) -> Range<usize> {
        self.start.index()..self.end.index()
    }

    #[inline]
    fn reach(&self, rings: &Rings, from: Option<Point>, rises: bool) -> u32 {
        let (points, weight) = (rings.points_of(self), rings.list[self.ring].weight);
        // A path that crosses an edge from its left lowers the number by the weight.
        let harmless = if rises == (weight > 0) { Sign::Positive } else { Sign::Negative };
        let is_harmful =
            |ends: &[Point]| from.is_none_or(|from| orient2d(ends[0], ends[1], from) != harmless);
        let (mut chains, mut counted) = (0u32, None);
        for ends in points.windows(2) {
            let is_rightwards = ends[0][0] < ends[1][0];
            counted = counted.filter(|&chain| chain == is_rightwards);
            if counted.is_none() && is_harmful(ends) {
                (chains, counted) = (chains + 1, Some(is_rightwards));
            }
        }
        chains.saturating_mul(weight.unsigned_abs())
    }
}

/// The line on which one coordinate has a value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Splitter {
    pub axis: usize,
    pub at: f64,
    /// An edge across the line that is longer than this on both axes leaves its run, so that its
    /// extent can shrink on both.
    pub long: f64,
}

pub(super) struct Cell {
    pub window: Window,
    pub fragment: Fragment,
    pub coverage: Coverage,
    /// How many splits in a row have left it nearly all of its edges.
    pub stalls: u32,
    /// Whether a corner of it or of the cell beside it is wound around several times.
    pub is_piled: bool,
}

impl Cell {
    /// Its runs are in order and counted, and each of their layers has the winding number that a ray finds.
    pub fn check(&self, rings: &Rings) -> Result<(), Error> {
        let Fragment { runs, edges } = &self.fragment;
        require(runs.is_sorted_by(|a, b| a.end <= b.start), "a cell's runs are not in order")?;
        require(runs.iter().map(Run::len).sum::<usize>() == *edges, "a cell has miscounted its edges")?;
        let can_cast = !rings.is_excerpt && rings.points.len() <= MOST_CHECKED;
        let Some([x, y]) = self.window.corner().filter(|_| can_cast) else { return Ok(()) };
        let winding_of = |ring: &Ring| {
            let change = |edge| winding_change(rings.line(edge), [f64::NEG_INFINITY, y], 0, x);
            ring.weight * EdgeId::range(ring.edges()).map(change).sum::<i32>()
        };
        runs.chunk_by(|a, b| a.layer == b.layer).try_for_each(|own| {
            let winding = rings.list.iter().filter(|ring| ring.layer == own[0].layer).map(winding_of).sum();
            require(self.coverage.winding(own[0].layer) == winding, "a cell has a wrong winding number")
        })
    }

    /// The two cells beside a splitter, given their edges.
    pub fn divided(
        self,
        rings: &Rings,
        Splitter { axis, at, .. }: Splitter,
        [lower, upper]: [Fragment; 2],
    ) -> [Self; 2] {
        let (mut lower_window, mut upper_window) = (self.window, self.window);
        (lower_window.high[axis], upper_window.low[axis]) = (at, at);
        // The upper cell's corner is reached along a side of the lower one.
        let (corner, mut changes) = (self.window.low, Vec::new());
        for run in lower.runs.iter().filter(|run| run.extent.low[1 - axis] <= corner[1 - axis]) {
            let change: i32 =
                run.edges().map(|edge| winding_change(rings.line(edge), corner, axis, at)).sum();
            if change != 0 {
                changes.push(Winding { layer: run.layer, number: change * rings.list[run.ring].weight });
            }
        }
        let stalls =
            |half: &Fragment| if 10 * half.edges > 9 * self.fragment.edges { self.stalls + 1 } else { 0 };
        let coverage = self.coverage.moved(changes);
        let is_piled = self.coverage.depth().max(coverage.depth()) > PILE;
        [
            Self {
                window: lower_window,
                stalls: stalls(&lower),
                fragment: lower,
                coverage: self.coverage,
                is_piled,
            },
            Self { window: upper_window, stalls: stalls(&upper), fragment: upper, coverage, is_piled },
        ]
    }
}

impl Splitter {
    /// Moves whole runs, and divides those that straddle. No vertex is made: an edge across the
    /// line goes to both sides.
    pub fn halves(&self, rings: &Rings, runs: &[Run]) -> [Fragment; 2] {
        if self.axis == 0 { self.halves_on::<0>(rings, runs) } else { self.halves_on::<1>(rings, runs) }
    }

    /// With the axis a constant, extents stay in registers.
    fn halves_on<const AXIS: usize>(&self, rings: &Rings, runs: &[Run]) -> [Fragment; 2] {
        let (axis, Self { at, long, .. }) = (AXIS, *self);
        let mut halves =
            [(); 2].map(|()| Fragment { runs: Vec::with_capacity(runs.len() * 3 / 4 + 8), edges: 0 });
        for run in runs {
            let is_upper = run.extent.low[axis] > at;
            if is_upper | (run.extent.high[axis] <= at) {
                halves[usize::from(is_upper)].push(*run);
                continue;
            }
            let (mut below, mut above) = (run.extent, run.extent);
            (below.high[axis], above.low[axis]) = (at, at);
            // A single edge along the axis has no breadth to lose, so its points need not be fetched.
            if run.len() == 1 && run.extent.low[1 - axis] == run.extent.high[1 - axis] {
                halves[0].push(Run { extent: below, ..*run });
                halves[1].push(Run { extent: above, ..*run });
                continue;
            }
            let points = rings.points_of(run);
            // One bit for each edge: whether it reaches each side, and whether it leaves the run.
            let beyond =
                points.iter().rev().fold(0u64, |bits, point| bits << 1 | u64::from(point[axis] > at));
            let all = (1 << run.len()) - 1;
            let reaching = [!(beyond & beyond >> 1) & all, (beyond | beyond >> 1) & all];
            let (mut straddling, mut alone) = (reaching[0] & reaching[1], 0);
            while straddling != 0 {
                let edge = straddling.trailing_zeros() as usize;
                straddling &= straddling - 1;
                let (a, b) = (points[edge], points[edge + 1]);
                alone |=
                    u64::from((b[0] - a[0]).abs().min((b[1] - a[1]).abs()) > long || run.len() == 1) << edge;
            }
            for (side, (half, mut bits)) in halves.iter_mut().zip(reaching).enumerate() {
                let limit = if side == 0 { below } else { above };
                while bits != 0 {
                    let from = bits.trailing_zeros() as usize;
                    let to = from + ((bits & !alone) >> from).trailing_ones().max(1) as usize;
                    bits &= !0 << to;
                    let mut extent = Extent::of(points[from..=to].iter().copied()).clipped(&limit);
                    if alone >> from & 1 == 1 {
                        self.narrow::<AXIS>(&mut extent, [points[from], points[to]], side == 1);
                    }
                    if !extent.is_empty() {
                        half.push(Run {
                            extent,
                            start: run.start.plus(from),
                            end: run.start.plus(to),
                            ..*run
                        });
                    }
                }
            }
        }
        halves
    }

    /// Shrinks the extent of an edge's part on one side, along the splitter.
    #[inline(always)]
    fn narrow<const AXIS: usize>(&self, extent: &mut Extent<2>, [a, b]: [Point; 2], is_upper: bool) {
        let (axis, across) = (AXIS, 1 - AXIS);
        // A near miss just beyond the splitter must still be seen, and so must one beside the edge.
        let slack = 4.0 * clearance(Extent::of([a, b]).magnitude());
        let [low, high] =
            bounds_at_level([a, b], axis, if is_upper { self.at - slack } else { self.at + slack });
        if ((a[axis] < b[axis]) == (a[across] < b[across])) == is_upper {
            extent.low[across] = extent.low[across].max(low - slack);
        } else {
            extent.high[across] = extent.high[across].min(high + slack);
        }
    }
}
