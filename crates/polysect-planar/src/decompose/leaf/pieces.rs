//! Links the turns that follow each other on one strand, which leaves the tracer few ends to sort.

use polysect_spatial::{Blocks, IdVec, ones};

use super::contacts::Leaf;
use super::graph::{Graph, Meeting, StopId};
use crate::nodes::Turn;

/// A turn that arrives or departs by some ray.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub turn: u32,
    pub is_departure: bool,
}

#[derive(Default)]
pub(super) struct Pieces {
    /// A bit for each stop that has turns.
    marks: Vec<u32>,
    /// For such a stop, the ends on its backward and its forward ray. A junction's are left out.
    ends: IdVec<StopId, [Option<End>; 2]>,
}

impl Pieces {
    #[inline]
    pub fn reset(&mut self, stops: usize) {
        self.marks.clear();
        self.marks.resize(stops.div_ceil(32), 0);
        if self.ends.len() < stops {
            self.ends.as_mut_vec().resize(stops, [None; 2]);
        }
    }

    /// Notes that a stop has turns.
    #[inline(always)]
    pub fn mark(&mut self, stop: StopId) {
        self.marks[stop.index() / 32] |= 1 << (stop.index() % 32);
        self.ends[stop] = [None; 2];
    }

    /// The stop must be marked.
    #[inline(always)]
    pub fn set(&mut self, stop: StopId, is_forward: bool, end: End) {
        self.ends[stop][usize::from(is_forward)] = Some(end);
    }

    pub fn link(&self, leaf: Leaf, graph: &Graph, turns: &mut Blocks<Turn>) {
        let mut join = |a: Option<End>, b: Option<End>| {
            let (Some(a), Some(b)) = (a, b) else { return };
            let (from, to) = if a.is_departure { (a.turn, b.turn) } else { (b.turn, a.turn) };
            let turn = &mut turns[from as usize];
            (*turn.to_next.get_mut(), turn.has_next) = (to.wrapping_sub(from), true);
            turns[to as usize].has_previous = true;
        };
        let words = self.marks.iter().enumerate();
        let mut stops =
            words.flat_map(|(word, &bits)| ones(bits).map(move |bit| StopId::new(32 * word + bit)));
        let (mut next, mut ring_start) = (stops.next(), None);
        while let Some(stop) = next {
            next = stops.next();
            if let Meeting::Start { .. } = graph.steps[stop].meeting {
                ring_start = Some(stop);
            }
            let ahead = self.ends[stop][1];
            if let Some(next) = next.filter(|&next| graph.strand_of[next] == graph.strand_of[stop]) {
                join(ahead, self.ends[next][0]);
            } else if let Some(start) = ring_start.filter(|_| ahead.is_some()) {
                let row = graph.stops[stop].row;
                let ring = &leaf.rings.list[leaf.rows.get(row).ring];
                if leaf.rows.edge(graph.stops[start].row) == ring.start
                    && leaf.stays_inside(row, ring.before(ring.start))
                {
                    join(ahead, self.ends[start][0]);
                }
            }
        }
    }
}
