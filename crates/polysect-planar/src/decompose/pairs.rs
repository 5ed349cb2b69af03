//! Decides how the pairs of edges in a leaf meet: a batched filter, and exactly for the rest.

use std::ops::Range;

use polysect_predicates::batch::{self, LANES, Segments};
use polysect_predicates::{Sign, orient2d};
use polysect_spatial::Extent;

use super::leaf::{Leaf, meeting_pairs};
use super::splitter::Cell;
use super::{Contacts, Crossing};
use crate::rings::{Ring, Rings};

/// Pairs gathered before they are tested; few enough to stay in the first cache.
const BATCH: usize = 1024;

pub(super) struct Tester<'a> {
    rings: &'a Rings,
    clearance: f64,
    pairs: Vec<[u32; 2]>,
    /// Edges known to cross, and whether leftward, whose point is still to be found.
    crossing: Vec<([u32; 2], bool)>,
    /// For each row, whether its first vertex has been reported as a junction.
    reported: Vec<bool>,
    /// The last vertex that two edges were seen to start at, and whether the cell owns it.
    shared: Option<([f64; 2], bool)>,
    found: Contacts,
}

#[inline(always)]
fn gather(rings: &Rings, pairs: impl Iterator<Item = [u32; 2]>, into: &mut [Segments; 2]) {
    for (lane, edges) in (0..LANES).zip(pairs) {
        for (segments, edge) in into.iter_mut().zip(edges) {
            let [a, b] = rings.edge(edge);
            (segments[0][0][lane], segments[0][1][lane], segments[1][0][lane], segments[1][1][lane]) =
                (a[0], a[1], b[0], b[1]);
        }
    }
}

impl<'a> Tester<'a> {
    pub fn new(rings: &'a Rings) -> Self {
        let (pairs, crossing, reported, found) = Default::default();
        Self { rings, clearance: rings.clearance(), pairs, crossing, reported, shared: None, found }
    }

    pub fn into_contacts(self) -> Contacts {
        self.found
    }

    /// Tests each of the rows against all later ones.
    pub fn test(&mut self, leaf: &Leaf, mut rows: Range<usize>, cell: &Cell) {
        self.reported.clear();
        self.shared = None;
        let mut pairs = std::mem::take(&mut self.pairs);
        pairs.reserve(64);
        while !rows.is_empty() {
            meeting_pairs(leaf, &mut rows, BATCH, &mut pairs);
            self.decide(leaf, &pairs, cell);
            pairs.clear();
        }
        self.pairs = pairs;
    }

    /// Tests only the given pairs of rows.
    pub fn test_pairs(&mut self, leaf: &Leaf, pairs: Vec<[u32; 2]>, cell: &Cell) {
        self.reported.clear();
        self.shared = None;
        pairs.chunks(BATCH).for_each(|pairs| self.decide(leaf, pairs, cell));
    }

    fn decide(&mut self, leaf: &Leaf, pairs: &[[u32; 2]], cell: &Cell) {
        let (edges, mut segments) =
            (|pair: &[u32; 2]| pair.map(|row| leaf.edge(row as usize)), [Segments::default(); 2]);
        for chunk in pairs.chunks(LANES) {
            gather(self.rings, chunk.iter().map(edges), &mut segments);
            let verdict = batch::segment_pairs(&segments[0], &segments[1], self.clearance);
            let mut open = u32::from(!verdict.apart) & ((1 << chunk.len()) - 1);
            while open != 0 {
                let lane = open.trailing_zeros() as usize;
                open &= open - 1;
                if verdict.crossing >> lane & 1 == 1 {
                    self.crossing.push((edges(&chunk[lane]), verdict.leftward >> lane & 1 == 1));
                } else {
                    self.test_exactly(leaf, chunk[lane].map(|row| row as usize), verdict.sides(lane), cell);
                }
            }
        }
        self.place_crossings(cell, &mut segments);
    }

    fn place_crossings(&mut self, cell: &Cell, segments: &mut [Segments; 2]) {
        for chunk in self.crossing.chunks(LANES) {
            gather(self.rings, chunk.iter().map(|entry| entry.0), segments);
            let points = batch::crossings(&segments[0], &segments[1]);
            for (lane, &(edges, leftward)) in chunk.iter().enumerate() {
                let point = points.get(lane, &segments[0], &segments[1]);
                if cell.owns(point.at) {
                    self.found.crossings.push(Crossing {
                        at: point.at,
                        exact: point.exact,
                        sine: points.sine(lane) as f32,
                        edges,
                        leftward,
                    });
                }
            }
        }
        self.crossing.clear();
    }

    fn owns_shared(&mut self, point: [f64; 2], cell: &Cell) -> bool {
        self.shared.take_if(|shared| shared.0 != point);
        self.shared.get_or_insert_with(|| (point, cell.owns(point))).1
    }

    /// `sides` has what the filter is sure of, and zeros.
    fn test_exactly(&mut self, leaf: &Leaf, rows: [usize; 2], mut sides: [[Sign; 2]; 2], cell: &Cell) {
        let edges = [leaf.edge(rows[0]), leaf.edge(rows[1])];
        let ring = |row: usize| &self.rings.list[leaf.ring(row) as usize];
        let (rings, ends) =
            ([ring(rows[0]), ring(rows[1])], [self.rings.edge(edges[0]), self.rings.edge(edges[1])]);
        if ends[0][0] == ends[1][0] && self.owns_shared(ends[0][0], cell) {
            self.reported.resize(leaf.len(), false);
            for row in rows {
                if !std::mem::replace(&mut self.reported[row], true) {
                    self.found.junctions.push(leaf.edge(row));
                }
            }
        }
        let mut near = false;
        for (own, other) in [(0, 1), (1, 0)] {
            let [a, b] = ends[own];
            for (end, vertex) in [edges[other], rings[other].after(edges[other])].into_iter().enumerate() {
                if !sides[own][end].is_zero() {
                    continue;
                }
                let point = ends[other][end];
                if point != a && point != b {
                    sides[own][end] = orient2d(a, b, point);
                    if !sides[own][end].is_zero() {
                        near |= is_near(ends[own], point, self.clearance);
                        continue;
                    }
                    if !Extent::of([a, b]).holds(point) || !cell.owns(point) {
                        continue;
                    }
                    self.found.touches.push([edges[own], vertex]);
                    self.found.junctions.push(vertex);
                }
                self.found.junctions.extend(spike_tip(rings[own], edges[own], vertex));
            }
        }
        if near {
            self.found.near_misses.extend(edges);
        }
        if sides.iter().all(|&[start, end]| (start * end).is_negative()) {
            self.crossing.push((edges, sides[0][1].is_positive()));
        }
    }
}

/// If a ring doubles back so that `vertex` lies on `edge` two steps away, the vertex between.
fn spike_tip(ring: &Ring, edge: u32, vertex: u32) -> impl Iterator<Item = u32> {
    let end = ring.after(edge);
    (ring.after(end) == vertex)
        .then_some(end)
        .into_iter()
        .chain((ring.before(edge) == vertex).then_some(edge))
}

/// Errs towards `true`, also when the products overflow or underflow.
fn is_near([a, b]: [[f64; 2]; 2], point: [f64; 2], clearance: f64) -> bool {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let area = dx * (point[1] - a[1]) - dy * (point[0] - a[0]);
    let clear = area.is_finite() && area.abs() > clearance * (dx.abs() + dy.abs()) + f64::MIN_POSITIVE;
    !clear && Extent::of([a, b]).grown(clearance).holds(point)
}
