//! Decides how the pairs of edges in a leaf meet: a batched filter, and exactly for the rest.

use polysect_predicates::batch::{self, LANES, Segments};
use polysect_predicates::{Rounded, Sign, orient2d};
use polysect_spatial::{Extent, IdVec, id};

use super::rows::{RowId, Rows, meeting_pairs, ones};
use crate::decompose::cell::Window;
use crate::geometry::{clearance, is_near};
use crate::rings::Rings;

/// Pairs gathered before they are tested; few enough to stay in the first cache.
const BATCH: usize = 1024;

id! {
    pub(super) struct CrossingId;
}

/// Two edges that cross in the interior of both.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub rounded: Rounded<2>,
    /// No more than the sine of the angle between the edges.
    pub sine: f32,
    pub rows: [RowId; 2],
    /// Whether the second edge passes from the right of the first to its left.
    pub is_leftward: bool,
}

/// The start of one row's edge lies inside another row's edge.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub vertex: RowId,
    pub edge: RowId,
}

/// The contacts that a leaf's window owns.
#[derive(Default)]
pub(super) struct Contacts {
    pub crossings: IdVec<CrossingId, Crossing>,
    pub touches: Vec<Touch>,
    /// For each row, whether something meets its start. It is empty if that is so of none.
    pub is_met: Vec<bool>,
    /// Both edges of each pair in which a vertex of one misses the other by less than the clearance.
    pub near_misses: Vec<RowId>,
    pairs: Vec<[RowId; 2]>,
    /// Edges known to cross, and whether leftward, whose point is still to be found.
    unplaced: Vec<([RowId; 2], bool)>,
    lanes: [Segments; 2],
}

/// What a leaf consists of.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    pub rings: &'a Rings,
    pub rows: &'a Rows,
    pub window: &'a Window,
}

impl Leaf<'_> {
    #[inline(always)]
    fn gather(&self, pairs: impl Iterator<Item = [RowId; 2]>, lanes: &mut [Segments; 2]) {
        for (lane, rows) in (0..LANES).zip(pairs) {
            for (segments, row) in lanes.iter_mut().zip(rows) {
                let [a, b] = *self.rings.line(self.rows.edge(row));
                (segments[0][0][lane], segments[0][1][lane], segments[1][0][lane], segments[1][1][lane]) =
                    (a[0], a[1], b[0], b[1]);
            }
        }
    }
}

impl Contacts {
    pub fn find(&mut self, leaf: Leaf) {
        self.crossings.as_mut_vec().clear();
        self.touches.clear();
        self.is_met.clear();
        self.near_misses.clear();
        let (mut pairs, mut remaining) = (std::mem::take(&mut self.pairs), 0..leaf.rows.len());
        while !remaining.is_empty() {
            pairs.clear();
            meeting_pairs(leaf.rows, &mut remaining, BATCH, &mut pairs);
            self.decide(leaf, &pairs);
            self.place_crossings(leaf);
        }
        self.pairs = pairs;
    }

    fn decide(&mut self, leaf: Leaf, pairs: &[[RowId; 2]]) {
        let clearance = clearance(leaf.rows.magnitude);
        for chunk in pairs.chunks(LANES) {
            leaf.gather(chunk.iter().copied(), &mut self.lanes);
            let verdict = batch::segment_pairs(&self.lanes[0], &self.lanes[1], clearance);
            let used = (1 << chunk.len()) - 1;
            for lane in ones(u32::from(verdict.crossing) & used) {
                self.unplaced.push((chunk[lane], verdict.leftward >> lane & 1 == 1));
            }
            for lane in ones(u32::from(!verdict.apart & !verdict.crossing) & used) {
                self.test_exactly(leaf, chunk[lane], verdict.sides(lane));
            }
        }
    }

    fn place_crossings(&mut self, leaf: Leaf) {
        for chunk in self.unplaced.chunks(LANES) {
            leaf.gather(chunk.iter().map(|entry| entry.0), &mut self.lanes);
            let [first, second] = &self.lanes;
            let points = batch::crossings(first, second);
            for (lane, &(rows, is_leftward)) in chunk.iter().enumerate() {
                let rounded = points.get(lane, first, second);
                if leaf.window.owns(rounded.at) {
                    self.crossings.push(Crossing {
                        rounded,
                        sine: points.sine(lane) as f32,
                        rows,
                        is_leftward,
                    });
                }
            }
        }
        self.unplaced.clear();
    }

    #[inline]
    fn meet(&mut self, leaf: Leaf, row: RowId) {
        self.is_met.resize(leaf.rows.len(), false);
        self.is_met[row.index()] = true;
    }

    /// `sides` has what the filter is sure of, and zeros.
    fn test_exactly(&mut self, leaf: Leaf, rows: [RowId; 2], mut sides: [[Sign; 2]; 2]) {
        let lines = rows.map(|row| leaf.rings.line(leaf.rows.edge(row)));
        if lines[0][0] == lines[1][0] && leaf.window.owns(lines[0][0]) {
            rows.into_iter().for_each(|row| self.meet(leaf, row));
        }
        for (own, other) in [(0, 1), (1, 0)] {
            let [a, b] = *lines[own];
            for (end, &point) in lines[other].iter().enumerate() {
                if !sides[own][end].is_zero() || point == a || point == b {
                    continue;
                }
                sides[own][end] = orient2d(a, b, point);
                if !sides[own][end].is_zero() {
                    let magnitude = Extent::of([a, b, lines[other][0], lines[other][1]]).magnitude();
                    if is_near(lines[own], point, clearance(magnitude)) {
                        self.near_misses.extend(rows);
                    }
                } else if Extent::of([a, b]).holds(point)
                    && leaf.window.owns(point)
                    && let Some(vertex) =
                        if end == 0 { Some(rows[other]) } else { leaf.rows.after(leaf.rings, rows[other]) }
                {
                    self.touches.push(Touch { vertex, edge: rows[own] });
                    self.meet(leaf, vertex);
                }
            }
        }
        if sides.iter().all(|&[start, end]| (start * end).is_negative()) {
            self.unplaced.push((rows, sides[0][1].is_positive()));
        }
    }
}
