//! Lists a leaf's contacts in order along each edge.

use polysect_predicates::Rounded;
use polysect_spatial::sort_few_by_number;

use super::contacts::{Contacts, CrossingId, Leaf};
use super::rows::RowId;
use crate::geometry::{ExactPoint, Line, heading};
use crate::nodes::Node;

/// So few stops are sorted by insertion, which needs no table of the rows.
const FEW_STOPS: usize = 24;
/// Up to so many stops of one edge are ranked by comparing all pairs, which has no branch to
/// mispredict. It is a power of two, since a key's low bits tell them apart.
const MOST_RANKED: usize = 256;
/// The `i32`s in an AVX2 register.
const WIDTH: usize = 8;

/// What a stop's point is known as.
#[derive(Clone, Copy)]
pub(super) enum Name {
    /// The start of a row's edge.
    Vertex(RowId),
    /// Whether the stop is on the crossing's first edge.
    Crossing { crossing: CrossingId, is_first: bool },
}

/// A node as one ring passes it.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub row: RowId,
    /// Zero at the edge's start, and rising along it in units of the rows' grain.
    pub position: u32,
    pub name: Name,
}

impl Stop {
    #[inline(always)]
    pub fn key(&self) -> u64 {
        u64::from(self.row.to_u32()) << 32 | u64::from(self.position)
    }
}

impl Name {
    #[inline(always)]
    pub fn point<'a>(self, leaf: Leaf<'a>, contacts: &Contacts) -> ExactPoint<'a> {
        let Node { rounded, edges } = self.node(leaf, contacts);
        ExactPoint { rounded, lines: edges.map(|[a, b]| [leaf.rings.line(a), leaf.rings.line(b)]) }
    }

    #[inline(always)]
    pub fn node(self, leaf: Leaf, contacts: &Contacts) -> Node {
        match self {
            Self::Vertex(row) => {
                Node { rounded: Rounded::input(leaf.rings.start_of(leaf.rows.edge(row))), edges: None }
            }
            Self::Crossing { crossing, .. } => {
                let crossing = &contacts.crossings[crossing];
                let [first, second] = crossing.rows;
                Node {
                    rounded: crossing.rounded,
                    edges: Some([leaf.rows.edge(first), leaf.rows.edge(second)]),
                }
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Sorter {
    by_row: Vec<Stop>,
    /// Where each row's stops end.
    ends: Vec<u32>,
}

impl Sorter {
    /// Replaces `stops` with the leaf's. They are in order, but for those that are close on one edge.
    pub fn list(&mut self, leaf: Leaf, contacts: &Contacts, stops: &mut Vec<Stop>) {
        let Leaf { rings, rows, window } = leaf;
        let inside = |row: RowId, name: Name, levels| {
            // Selected, not indexed, since the axis cannot be predicted and an index would go through memory.
            let ([a, b], [x, y]): (Line, [i32; 2]) = (*rings.line(rows.edge(row)), levels);
            let along = |axis: usize, level: i32| level ^ (i32::from(a[axis] < b[axis]) - 1);
            let level = std::hint::select_unpredictable(heading(&[a, b]).0 == 0, along(0, x), along(1, y));
            Stop { row, position: (level as u32 ^ 1 << 31).max(1), name }
        };
        let at_start = |row: RowId| Stop { row, position: 0, name: Name::Vertex(row) };
        stops.clear();
        stops.extend(
            (0..).zip(&contacts.is_met).filter(|entry| *entry.1).map(|(row, _)| at_start(RowId::new(row))),
        );
        for &row in &rows.ring_starts {
            if contacts.is_met.get(row.index()) != Some(&true) && window.owns(rings.start_of(rows.edge(row)))
            {
                stops.push(at_start(row));
            }
        }
        for touch in &contacts.touches {
            stops.push(inside(
                touch.edge,
                Name::Vertex(touch.vertex),
                rows.levels(rings.start_of(rows.edge(touch.vertex))),
            ));
        }
        for (id, crossing) in contacts.crossings.entries() {
            let (name, at) =
                (|is_first| Name::Crossing { crossing: id, is_first }, rows.levels(crossing.rounded.at));
            stops.extend([
                inside(crossing.rows[0], name(true), at),
                inside(crossing.rows[1], name(false), at),
            ]);
        }
        if stops.len() <= FEW_STOPS {
            return sort_few_by_number(stops, Stop::key);
        }
        self.group_by_row(stops, rows.len());
        rank(&self.by_row, &self.ends, stops);
    }

    fn group_by_row(&mut self, stops: &[Stop], rows: usize) {
        self.ends.clear();
        self.ends.resize(rows, 0);
        stops.iter().for_each(|stop| self.ends[stop.row.index()] += 1);
        let mut start = 0;
        self.ends.iter_mut().for_each(|place| (*place, start) = (start, start + *place));
        self.by_row.resize(stops.len(), stops[0]);
        let (ends, by_row) = (&mut self.ends[..], &mut self.by_row[..]);
        for stop in stops {
            let place = ends[stop.row.index()];
            ends[stop.row.index()] = place + 1;
            by_row[place as usize] = *stop;
        }
    }
}

polysect_predicates::simd! {
    /// Copies the stops of each row, in the order of their positions without the low bits.
    fn rank(by_row: &[Stop], ends: &[u32], sorted: &mut [Stop]) {
        let (mut keys, mut start) = ([0i32; MOST_RANKED], 0);
        while let Some(first) = by_row.get(start) {
            let span = start..ends[first.row.index()] as usize;
            start = span.end;
            let (stops, sorted) = (&by_row[span.clone()], &mut sorted[span]);
            if let [only] = stops {
                sorted[0] = *only;
            } else if stops.len() > MOST_RANKED {
                sorted.copy_from_slice(stops);
                sort_few_by_number(sorted, Stop::key);
            } else {
                for (number, (key, stop)) in (0..).zip(keys.iter_mut().zip(stops)) {
                    *key = ((stop.position & !(MOST_RANKED as u32 - 1) | number) ^ 1 << 31) as i32;
                }
                for (own, chunk) in keys.as_chunks::<WIDTH>().0.iter().zip(stops.chunks(WIDTH)) {
                    for (stop, rank) in chunk.iter().zip(count_less(&keys[..stops.len()], own)) {
                        sorted[rank as usize] = *stop;
                    }
                }
            }
        }
    }
}

/// For each of `own`, how many keys are less.
#[inline(always)]
fn count_less(keys: &[i32], own: &[i32; WIDTH]) -> [i32; WIDTH] {
    let mut counts = [0; WIDTH];
    for key in keys {
        for lane in 0..WIDTH {
            counts[lane] += i32::from(*key < own[lane]);
        }
    }
    counts
}
