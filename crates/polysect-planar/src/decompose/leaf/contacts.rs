//! Decides how the pairs of edges in a leaf meet: a batched filter, and exactly for the rest.

use polysect_predicates::batch::{self, LANES, Segments};
use polysect_predicates::{Rounded, clearance, orient2d};
use polysect_spatial::{Extent, IdVec, NONE, id, ones};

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
    /// No more than the sine of the angle between the edges, and zero if an end of one is near the other's line.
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
    /// The rows whose starts are nodes: those that something meets, and those at which rings start.
    pub starts: Vec<RowId>,
    /// For each row whose start is met, the last row that starts at the same point, and otherwise `NONE`. It is empty
    /// if no start is met.
    leaders: Vec<u32>,
    /// Both edges of each pair in which a vertex of one misses the other by less than the clearance.
    pub near_misses: Vec<RowId>,
    pairs: Vec<[RowId; 2]>,
    unplaced: Vec<Unplaced>,
    lanes: [[Segments; 2]; GATHERED],
}

/// Edges known to cross, whose point is still to be found.
#[derive(Clone, Copy)]
struct Unplaced {
    rows: [RowId; 2],
    is_leftward: bool,
    /// Whether each end is clear of the other edge's line.
    is_clear: bool,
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
        let (first, last) = (self.rows[from].edge.index(), to.index());
        let owns = |point: &[f64; 2]| self.window.owns(*point);
        self.rows.list.get(from.index() + (last - first)).is_some_and(|row| row.edge == to)
            && (self.rows.is_enclosed || self.rings.points[first + 1..last + 1].iter().all(owns))
    }

    #[inline(always)]
    fn gather<T>(&self, items: &[T], pair: impl Fn(&T) -> [RowId; 2], lanes: &mut [[Segments; 2]]) {
        for (chunk, lanes) in items.chunks(LANES).zip(lanes) {
            for (lane, item) in (0..LANES).zip(chunk) {
                for (segments, row) in lanes.iter_mut().zip(pair(item)) {
                    let [a, b] = self.rows[row].line;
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
        self.starts.clear();
        self.leaders.clear();
        self.near_misses.clear();
        let (mut pairs, mut remaining) = (std::mem::take(&mut self.pairs), 0..leaf.rows.list.len());
        while !remaining.is_empty() {
            pairs.clear();
            meeting_pairs(leaf.rows, &mut remaining, BATCH, &mut pairs);
            if !pairs.is_empty() {
                self.decide(leaf, &pairs);
                self.place_crossings(leaf);
            }
        }
        self.pairs = pairs;
        // One touch is enough for all the vertices at a point.
        self.touches.retain(|touch| self.leaders[touch.vertex.index()] == touch.vertex.to_u32());
        for &row in &leaf.rows.ring_starts {
            if !self.is_met(row) && leaf.window.owns(leaf.rows[row].line[0]) {
                self.starts.push(row);
            }
        }
    }

    /// Whether something meets a row's start.
    #[inline(always)]
    pub fn is_met(&self, row: RowId) -> bool {
        self.leaders.get(row.index()).is_some_and(|&leader| leader != NONE)
    }

    /// The row that stands for all which start where this one does.
    #[inline(always)]
    pub fn leader(&self, row: RowId) -> RowId {
        if self.is_met(row) { RowId::from_u32(self.leaders[row.index()]) } else { row }
    }

    fn decide(&mut self, leaf: Leaf, pairs: &[[RowId; 2]]) {
        let clearance = clearance(leaf.rows.magnitude);
        for pairs in pairs.chunks(GATHERED * LANES) {
            leaf.gather(pairs, |&pair| pair, &mut self.lanes);
            for (number, pairs) in pairs.chunks(LANES).enumerate() {
                let [first, second] = &self.lanes[number % GATHERED];
                let (verdict, used) =
                    (batch::segment_pairs(first, second, clearance), (1 << pairs.len()) - 1);
                for lane in ones(u32::from(verdict.crossing) & used) {
                    let is_leftward = verdict.leftward >> lane & 1 == 1;
                    self.unplaced.push(Unplaced { rows: pairs[lane], is_leftward, is_clear: true });
                }
                for lane in ones(u32::from(!verdict.apart & !verdict.crossing) & used) {
                    self.test_exactly(leaf, pairs[lane], verdict.sides(lane));
                }
            }
        }
    }

    fn place_crossings(&mut self, leaf: Leaf) {
        let crossings = self.crossings.as_mut_vec();
        for entries in self.unplaced.chunks(GATHERED * LANES) {
            leaf.gather(entries, |entry| entry.rows, &mut self.lanes);
            for (chunk, [first, second]) in entries.chunks(LANES).zip(&self.lanes) {
                let points = batch::crossings(first, second);
                for (lane, &Unplaced { rows, is_leftward, is_clear }) in (0..LANES).zip(chunk) {
                    let rounded = points.get(lane, first, second);
                    let sine = if is_clear { points.sine(lane) as f32 } else { 0.0 };
                    // Among long edges, a branch on this would be mispredicted for every other crossing.
                    let length = crossings.len() + usize::from(leaf.window.owns(rounded.at));
                    crossings.push(Crossing { rounded, sine, rows, is_leftward });
                    crossings.truncate(length);
                }
            }
        }
        self.unplaced.clear();
    }

    /// Notes that a row's start is met, by something that starts there too or else by itself.
    #[inline(always)]
    fn meet(&mut self, leaf: Leaf, row: RowId, by: RowId) {
        if self.leaders.is_empty() {
            self.leaders.resize(leaf.rows.list.len(), NONE);
        }
        let leader = &mut self.leaders[row.index()];
        if *leader == NONE {
            *leader = row.to_u32();
            self.starts.push(row);
        }
        *leader = by.to_u32().max(*leader);
    }

    /// `sides` has the bits that the filter is sure of, as [`SegmentPairs::sides`](batch::SegmentPairs::sides) gives them.
    #[inline(always)]
    fn test_exactly(&mut self, leaf: Leaf, rows: [RowId; 2], [mut left, mut right]: [u32; 2]) {
        let lines = [&leaf.rows[rows[0]].line, &leaf.rows[rows[1]].line];
        if lines[0][0] == lines[1][0] && leaf.window.owns(lines[0][0]) {
            self.meet(leaf, rows[0], rows[1]);
            self.meet(leaf, rows[1], rows[1]);
        }
        for slot in ones(!(left | right) & 0b1111) {
            let (own, is_start) = (slot / 2 % 2, slot % 2 == 0);
            let (&[a, b], point) = (lines[own], lines[1 - own][slot % 2]);
            if point == a || point == b {
                continue;
            }
            let is_level = |axis: usize| (a[axis] == b[axis]) & (a[axis] == point[axis]);
            if !(is_level(0) | is_level(1))
                && let side = orient2d(a, b, point)
                && !side.is_zero()
            {
                *(if side.is_positive() { &mut left } else { &mut right }) |= 1 << slot;
                let magnitude = Extent::of([a, b, lines[1 - own][0], lines[1 - own][1]]).magnitude();
                if is_near(lines[own], point, clearance(magnitude)) {
                    self.near_misses.extend(rows);
                }
            } else if Extent::point(a).joined(&Extent::point(b)).holds(point) && leaf.window.owns(point) {
                // An end is the next edge's start, and is found as that, unless that edge is this one's neighbour.
                let next = || {
                    leaf.rows.after(leaf.rings, rows[1 - own]).filter(|&next| leaf.rows[next].line[1] == a)
                };
                if let Some(vertex) = if is_start { Some(rows[1 - own]) } else { next() } {
                    self.touches.push(Touch { vertex, edge: rows[own] });
                    self.meet(leaf, vertex, vertex);
                }
            }
        }
        if (left & right >> 1 | right & left >> 1) & 0b0101 == 0b0101 {
            self.unplaced.push(Unplaced { rows, is_leftward: left & 0b10 != 0, is_clear: false });
        }
    }
}
