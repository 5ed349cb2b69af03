//! Orders a leaf's contacts along each edge and around each junction.
//!
//! A *stop* is a node as one ring passes it. A *strand* is the stops of a ring from where it enters
//! the window to where it leaves. A *junction* is any node but the crossing of just two edges, or the
//! start of a ring that nothing else is at.

use std::ops::Range;

use polysect_predicates::{compare_along, compare_sites};
use polysect_spatial::{IdVec, hash_point, id, sort_by_order, sort_few_by_number};

use super::contacts::{Contacts, CrossingId, Leaf};
use super::stops::{Name, Sorter, Stop};
use crate::geometry::{Line, compare_directions, heading};
use crate::nodes::Spoke;

id! {
    pub(super) struct StopId;
    pub(super) struct StrandId;
    pub(super) struct JunctionId;
}

/// How a stop passes a junction. The sectors around that are numbered as the spokes that follow them.
#[derive(Clone, Copy)]
pub(super) struct Transit {
    pub stop: StopId,
    pub junction: JunctionId,
    /// The sectors on the ring's left, before and after.
    pub before: u32,
    pub after: u32,
}

pub(super) struct Junction {
    pub name: Name,
    /// Counter-clockwise from the direction of a nudge.
    pub spokes: Range<u32>,
    pub transits: Range<u32>,
}

/// What a ring meets at a stop.
#[derive(Clone, Copy)]
pub(super) enum Meeting {
    /// Whether this is the crossing's first edge, which answers for its turns.
    Crossing { crossing: CrossingId, is_first: bool },
    /// Whether the edge that arrives comes before the one that leaves, counter-clockwise from a nudge.
    Start { is_back_first: bool },
    /// A position among the transits.
    Junction(u32),
}

/// All that a walk along a strand needs of a stop, in one place.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub meeting: Meeting,
    /// At a crossing, the other edge's layer and what passing that edge adds to it. Otherwise zeros.
    pub layer: u32,
    pub change: i32,
}

#[derive(Default)]
pub(super) struct Graph {
    /// In the order of the rows, and along each.
    pub stops: IdVec<StopId, Stop>,
    pub steps: IdVec<StopId, Step>,
    pub strand_of: IdVec<StopId, StrandId>,
    pub strands: IdVec<StrandId, Range<usize>>,
    /// Each crossing's stops on its two edges, unless it is part of a junction.
    pub crossing_stops: IdVec<CrossingId, [StopId; 2]>,
    pub junctions: IdVec<JunctionId, Junction>,
    pub transits: Vec<Transit>,
    pub spokes: Vec<Spoke>,
    sorter: Sorter,
    /// For each crossing, whether anything else is at its point.
    is_crowded: IdVec<CrossingId, bool>,
    /// The stops at junctions, each with a hash of its point.
    hashed: Vec<(u32, StopId)>,
    /// One junction's spokes, each with its direction and the position of its transit.
    around: Vec<(Line, Spoke, usize)>,
}

impl Graph {
    pub fn build(&mut self, leaf: Leaf, contacts: &Contacts) {
        self.sorter.list(leaf, contacts, self.stops.as_mut_vec());
        self.strands.as_mut_vec().clear();
        if !self.stops.is_empty() {
            self.merge_equal_stops(leaf, contacts);
            self.form_strands(leaf, contacts);
            self.note_crossings(leaf, contacts);
            self.form_junctions(leaf, contacts);
        }
    }

    /// Puts stops whose positions tie in their exact order, and leaves one for each point.
    fn merge_equal_stops(&mut self, leaf: Leaf, contacts: &Contacts) {
        let is_crowded = self.is_crowded.as_mut_vec();
        is_crowded.clear();
        is_crowded.resize(contacts.crossings.len(), false);
        let tie = |a: &Stop, b: &Stop| (a.row == b.row) & (a.position == b.position);
        if self.stops.is_sorted_by(|a, b| a.key() < b.key()) {
            return;
        }
        // The sorter leaves close stops in any order.
        self.stops.chunk_by_mut(|a, b| a.row == b.row).for_each(|row| sort_few_by_number(row, Stop::key));
        let compare = |a: &Stop, b: &Stop| {
            let (axis, rises) = heading(leaf.rings.line(leaf.rows.edge(a.row)));
            let order = compare_along(axis, &a.name.point(leaf, contacts), &b.name.point(leaf, contacts));
            if rises { order } else { order.reverse() }
        };
        self.stops.chunk_by_mut(tie).for_each(|tied| sort_by_order(tied, compare));
        self.stops.as_mut_vec().dedup_by(|later, kept| {
            let is_same = tie(later, kept) && compare(later, kept).is_eq();
            if is_same {
                for name in [later.name, kept.name] {
                    match name {
                        Name::Crossing { crossing, .. } => self.is_crowded[crossing] = true,
                        Name::Vertex(_) => kept.name = name,
                    }
                }
            }
            is_same
        });
    }

    fn form_strands(&mut self, leaf: Leaf, contacts: &Contacts) {
        self.steps.as_mut_vec().clear();
        self.strand_of.as_mut_vec().clear();
        self.hashed.clear();
        self.crossing_stops.as_mut_vec().resize(contacts.crossings.len(), Default::default());
        let (mut start, mut last) = (0, self.stops[StopId::new(0)].row);
        for (id, stop) in self.stops.entries() {
            if stop.row != last && !leaf.stays_inside(last, leaf.rows.edge(stop.row)) {
                self.strands.push(std::mem::replace(&mut start, id.index())..id.index());
            }
            last = stop.row;
            self.strand_of.push(self.strands.next_id());
            let meeting = match stop.name {
                Name::Crossing { crossing, is_first } if !self.is_crowded[crossing] => {
                    self.crossing_stops[crossing][usize::from(!is_first)] = id;
                    Meeting::Crossing { crossing, is_first }
                }
                name => lone_start(leaf, contacts, stop).unwrap_or_else(|| {
                    self.hashed.push((hash_point(&name.point(leaf, contacts).rounded.at) as u32, id));
                    // Its transit is numbered when its junction is formed.
                    Meeting::Junction(0)
                }),
            };
            self.steps.push(Step { meeting, layer: 0, change: 0 });
        }
        self.strands.push(start..self.stops.len());
    }

    fn note_crossings(&mut self, leaf: Leaf, contacts: &Contacts) {
        for (id, crossing) in contacts.crossings.entries().filter(|&(id, _)| !self.is_crowded[id]) {
            let (first, second) = (leaf.rows.get(crossing.rows[0]), leaf.rows.get(crossing.rows[1]));
            let sense = if crossing.is_leftward { 1 } else { -1 };
            let step = &mut self.steps[self.crossing_stops[id][0]];
            (step.layer, step.change) = (second.layer, -sense * second.weight);
            let step = &mut self.steps[self.crossing_stops[id][1]];
            (step.layer, step.change) = (first.layer, sense * first.weight);
        }
    }

    fn form_junctions(&mut self, leaf: Leaf, contacts: &Contacts) {
        self.junctions.as_mut_vec().clear();
        self.transits.clear();
        self.spokes.clear();
        let mut hashed = std::mem::take(&mut self.hashed);
        sort_few_by_number(&mut hashed, |entry| entry.0.into());
        for mut group in hashed.chunk_by_mut(|a, b| a.0 == b.0) {
            let point = |graph: &Self, entry: &(u32, StopId)| graph.stops[entry.1].name.point(leaf, contacts);
            // Nearly always, all of one hash are one point.
            while let Some(first) = group.first().map(|first| point(self, first)) {
                let mut count = 1;
                for other in 1..group.len() {
                    if compare_sites(&first, &point(self, &group[other])).is_eq() {
                        group.swap(count, other);
                        count += 1;
                    }
                }
                let (same, rest) = group.split_at_mut(count);
                self.add_junction(leaf, same);
                group = rest;
            }
        }
        self.hashed = hashed;
    }

    fn add_junction(&mut self, leaf: Leaf, stops: &[(u32, StopId)]) {
        let (junction, first_transit, first_spoke) =
            (self.junctions.next_id(), self.transits.len(), self.spokes.len());
        self.around.clear();
        for &(_, id) in stops {
            let (stop, transit) = (self.stops[id], self.transits.len());
            let row = leaf.rows.get(stop.row);
            let mut back = row.spoke(false);
            if stop.position == 0 {
                back.ray.edge = leaf.rings.list[row.ring].before(row.edge);
            }
            let [from, to] = *leaf.rings.line(back.ray.edge);
            self.around.extend([
                (*leaf.rings.line(row.edge), row.spoke(true), transit),
                ([to, from], back, transit),
            ]);
            self.steps[id].meeting = Meeting::Junction(transit as u32);
            self.transits.push(Transit { stop: id, junction, before: 0, after: 0 });
        }
        sort_by_order(&mut self.around, |a, b| {
            compare_directions(&a.0, &b.0).then(a.1.ray.edge.cmp(&b.1.ray.edge))
        });
        for bundle in self.around.chunk_by(|a, b| compare_directions(&a.0, &b.0).is_eq()) {
            let start = self.spokes.len();
            for &(_, spoke, transit) in bundle {
                if spoke.ray.is_forward {
                    self.transits[transit].after = (start + bundle.len()) as u32;
                } else {
                    self.transits[transit].before = start as u32;
                }
                self.spokes.push(Spoke { starts_bundle: self.spokes.len() == start, ..spoke });
            }
        }
        self.junctions.push(Junction {
            name: self.stops[stops[0].1].name,
            spokes: first_spoke as u32..self.spokes.len() as u32,
            transits: first_transit as u32..self.transits.len() as u32,
        });
    }
}

/// The meeting at a ring's start, if no other edge is there and the ring does not double back.
#[inline]
fn lone_start(leaf: Leaf, contacts: &Contacts, stop: &Stop) -> Option<Meeting> {
    if stop.position != 0 || contacts.is_met.get(stop.row.index()) == Some(&true) {
        return None;
    }
    let row = leaf.rows.get(stop.row);
    let [from, to] = *leaf.rings.line(leaf.rings.list[row.ring].before(row.edge));
    let order = compare_directions(&[to, from], leaf.rings.line(row.edge));
    order.is_ne().then_some(Meeting::Start { is_back_first: order.is_lt() })
}
