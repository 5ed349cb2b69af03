//! Links the turns that follow each other on one strand, which leaves the tracer few ends to sort.

use polysect_spatial::{IdVec, NONE};

use super::contacts::{Contacts, Leaf};
use super::graph::Graph;
use super::rows::RowId;
use super::spacing::{Spacing, has_close_call};
use super::stops::PassageId;
use crate::findings::Findings;

/// A turn that arrives or departs by some ray, or none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct End(u32);

impl End {
    const NONE: Self = Self(NONE);

    #[inline(always)]
    pub fn new(turn: usize, is_departure: bool) -> Self {
        Self((turn as u32) << 1 | u32::from(is_departure))
    }
}

#[derive(Default)]
pub(super) struct Pieces {
    /// The ends on each passage's backward and forward ray.
    ends: IdVec<PassageId, [End; 2]>,
}

impl Pieces {
    #[inline]
    pub fn reset(&mut self, contacts: &Contacts, graph: &Graph) {
        self.ends.as_mut_vec().clear();
        self.ends
            .as_mut_vec()
            .resize(PassageId::other(graph.transits.len(), contacts).index(), [End::NONE; 2]);
    }

    #[inline(always)]
    pub fn set(&mut self, passage: PassageId, is_forward: bool, end: End) {
        self.ends[passage][usize::from(is_forward)] = end;
    }

    /// Also looks for close calls at the crossings that have turns, since it passes their neighbours.
    pub fn link(
        &self,
        leaf: Leaf,
        contacts: &Contacts,
        graph: &Graph,
        nearby: &mut Vec<RowId>,
        findings: &mut Findings,
    ) {
        let (spacing, has_junctions) = (Spacing::of(leaf.rows), !graph.junctions.is_empty());
        let mut join = |a: End, b: End| {
            if a != End::NONE && b != End::NONE {
                let [from, to] = (if a.0 & 1 == 1 { [a, b] } else { [b, a] }).map(|end| end.0 >> 1);
                let turn = &mut findings.turns[from as usize];
                (*turn.to_next.get_mut(), turn.has_next) = (to.wrapping_sub(from), true);
                findings.turns[to as usize].has_previous = true;
                if has_junctions {
                    findings.turns[from as usize].keep_bends(&findings.turns[to as usize], leaf.rings);
                }
            }
        };
        let mut ring_start = End::NONE;
        for strand in graph.strands.iter() {
            let (own, mut open) = (&leaf.rows[strand.row], End::NONE);
            if own.edge == leaf.rings.list[own.ring].start {
                ring_start = self.ends[graph.stops.list[strand.stops.start].passage][0];
            }
            for span in &graph.stops.spans[strand.spans.clone()] {
                let stops = &graph.stops.list[span.stops()];
                for (at, stop) in stops.iter().enumerate() {
                    let ends = self.ends[stop.passage];
                    if ends == [End::NONE; 2] {
                        continue;
                    }
                    join(std::mem::replace(&mut open, ends[1]), ends[0]);
                    if let Ok((id, _)) = stop.passage.kind(contacts)
                        && let crossing = &contacts.crossings[id]
                        && !crossing.rounded.is_exact()
                        && !spacing.is_clear(leaf, crossing, stops, at)
                    {
                        let edges = crossing.rows.map(|row| leaf.rows[row].edge);
                        findings.has_close_call |=
                            has_close_call(leaf, crossing.rounded.at, |edge| edges.contains(&edge), nearby);
                    }
                }
            }
            if strand.wraps {
                join(open, ring_start);
            }
        }
    }
}
