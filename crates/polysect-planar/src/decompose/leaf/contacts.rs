//! Decides how the pairs of edges in a leaf meet: a batched filter, and exactly for the rest.

use polysect_predicates::batch::{self, LANES, Segments};
use polysect_predicates::{Rounded, Sign, clearance, orient2d};
use polysect_spatial::{Extent, IdVec, id, ones};

use super::rows::{RowId, Rows, meeting_pairs};
use crate::decompose::cell::Window;
use crate::geometry::is_near;
use crate::rings::{EdgeId, Rings};

/// Pairs gathered before they are tested; few enough to stay in the first cache.
const BATCH: usize = 1024;

/// Batches gathered before the first is tested. A vector load stalls on numbers that were just stored.
const GATHERED: usize = 4;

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
    lanes: [[Segments; 2]; GATHERED],
}

/// What a leaf consists of.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    pub rings: &'a Rings,
    pub rows: &'a Rows,
    pub window: &'a Window,
}

impl Leaf<'_> {
    /// Whether a ring stays in the window from a point of one row's edge to a point of a later edge,
    /// given that the window owns those two. It is convex, so the vertices between them tell.
    #[inline]
    pub fn stays_inside(&self, from: RowId, to: EdgeId) -> bool {
        let (first, last) = (self.rows.edge(from).index(), to.index());
        let row = from.index() + (last - first);
        row < self.rows.len()
            && self.rows.edge(RowId::new(row)) == to
            && self.rings.points[first + 1..last + 1].iter().all(|&point| self.window.owns(point))
    }

    #[inline(always)]
    fn gather<T>(&self, items: &[T], pair: impl Fn(&T) -> [RowId; 2], lanes: &mut [[Segments; 2]]) {
        for (chunk, lanes) in items.chunks(LANES).zip(lanes) {
            for (lane, item) in (0..LANES).zip(chunk) {
                for (segments, row) in lanes.iter_mut().zip(pair(item)) {
                    let [a, b] = *self.rings.line(self.rows.edge(row));
                    (segments[0][0][lane], segments[0][1][lane]) = (a[0], a[1]);
                    (segments[1][0][lane], segments[1][1][lane]) = (b[0], b[1]);
                }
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
        for pairs in pairs.chunks(GATHERED * LANES) {
            leaf.gather(pairs, |&pair| pair, &mut self.lanes);
            let mut verdicts = [None; GATHERED];
            let (mut crossing, mut leftward, mut open) = (0, 0, 0);
            for (number, [first, second]) in self.lanes[..pairs.len().div_ceil(LANES)].iter().enumerate() {
                let verdict = *verdicts[number].insert(batch::segment_pairs(first, second, clearance));
                crossing |= u32::from(verdict.crossing) << (number * LANES);
                leftward |= u32::from(verdict.leftward) << (number * LANES);
                open |= u32::from(!verdict.apart & !verdict.crossing) << (number * LANES);
            }
            let used = u32::MAX >> (u32::BITS as usize - pairs.len());
            self.unplaced.extend(ones(crossing & used).map(|lane| (pairs[lane], leftward >> lane & 1 == 1)));
            for lane in ones(open & used) {
                let sides =
                    verdicts[lane / LANES].map_or([[Sign::Zero; 2]; 2], |verdict| verdict.sides(lane));
                self.test_exactly(leaf, pairs[lane], sides);
            }
        }
    }

    fn place_crossings(&mut self, leaf: Leaf) {
        let crossings = self.crossings.as_mut_vec();
        for entries in self.unplaced.chunks(GATHERED * LANES) {
            leaf.gather(entries, |entry| entry.0, &mut self.lanes);
            for (chunk, [first, second]) in entries.chunks(LANES).zip(&self.lanes) {
                let points = batch::crossings(first, second);
                for (lane, &(rows, is_leftward)) in chunk.iter().enumerate() {
                    let rounded = points.get(lane, first, second);
                    // Among long edges, a branch on this would be mispredicted for every other crossing.
                    let length = crossings.len() + usize::from(leaf.window.owns(rounded.at));
                    crossings.push(Crossing { rounded, sine: points.sine(lane) as f32, rows, is_leftward });
                    crossings.truncate(length);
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
