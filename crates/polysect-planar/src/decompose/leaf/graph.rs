//! Joins a leaf's stops into strands and junctions.
//!
//! A *stop* is a node as one ring passes it. A *strand* is the stops of a ring from where it enters
//! the window to where it leaves. A *junction* is any node but the crossing of just two edges, or the
//! start of a ring that nothing else is at.

use std::cmp::Ordering;
use std::ops::Range;

use polysect_predicates::turn;
use polysect_spatial::{DisjointSets, IdVec, NONE, id, sort_by_order};

use super::contacts::{Contacts, CrossingId, Leaf};
use super::rows::RowId;
use super::stops::{Name, PassageId, Stop, StopId, Stops};
use crate::geometry::{Line, compare_directions, octant};
use crate::nodes::{Ray, Spoke};

id! {
    pub(super) struct StrandId;
    pub(super) struct JunctionId;
}

pub(super) struct Strand {
    pub spans: Range<usize>,
    pub stops: Range<usize>,
    /// That of its first stop.
    pub row: RowId,
    /// Whether its ring stays in the window from its last stop to the ring's start.
    pub wraps: bool,
    /// Whether it is a whole ring.
    pub is_closed: bool,
}

/// How a stop passes a node that is no plain crossing.
#[derive(Clone, Copy)]
pub(super) struct Transit {
    pub stop: StopId,
    pub row: RowId,
    /// `None` at the lone start of a ring.
    pub junction: Option<JunctionId>,
    /// The sectors on the ring's left, before and after. Each is numbered as the spoke that follows it. At a lone
    /// start, `after` is 1 if the nudge's sector is on the right, and otherwise 0.
    pub before: u32,
    pub after: u32,
}

pub(super) struct Junction {
    pub name: Name,
    /// Counter-clockwise from the direction of a nudge.
    pub spokes: Range<usize>,
    pub transits: Range<usize>,
}

/// A stop at a junction, in a list of those at the same one.
#[derive(Clone, Copy)]
struct Member {
    stop: StopId,
    row: RowId,
    /// A row for a vertex, or a crossing's number after those.
    node: u32,
    next: u32,
}

/// A spoke that is still to be sorted.
#[derive(Clone, Copy)]
struct Way {
    octant: u32,
    ray: Ray,
    transit: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    pub stops: Stops,
    pub strands: IdVec<StrandId, Strand>,
    /// For the rows that have stops.
    pub strand_of: IdVec<RowId, StrandId>,
    pub junctions: IdVec<JunctionId, Junction>,
    pub transits: Vec<Transit>,
    pub spokes: Vec<Spoke>,
    /// For each spoke, the position of its transit.
    pub spoke_transits: Vec<u32>,
    members: Vec<Member>,
    /// For each node, its last member.
    heads: Vec<u32>,
    ways: Vec<Way>,
}

impl Graph {
    pub fn build(&mut self, leaf: Leaf, contacts: &Contacts) {
        self.stops.find(leaf, contacts);
        self.form_strands(leaf);
        self.junctions.as_mut_vec().clear();
        self.transits.clear();
        self.members.clear();
        self.list_members(leaf, contacts);
        if !self.members.is_empty() {
            self.form_junctions(leaf, contacts);
        }
    }

    /// The stop at which a row passes a plain crossing.
    pub fn stop_of(&self, row: RowId, passage: PassageId) -> Option<StopId> {
        let stops = self.stops.spans[self.stops.spans.partition_point(|span| span.row < row)].stops();
        let position = self.stops.list[stops.clone()].iter().position(|stop| stop.passage == passage)?;
        Some(StopId::new(stops.start + position))
    }

    #[inline(always)]
    fn form_strands(&mut self, leaf: Leaf) {
        self.strands.as_mut_vec().clear();
        self.strand_of.as_mut_vec().resize(leaf.rows.list.len(), StrandId::default());
        let (spans, mut first) = (&self.stops.spans[..], 0);
        for (at, span) in spans.iter().enumerate() {
            self.strand_of[span.row] = self.strands.next_id();
            if spans.get(at + 1).is_some_and(|next| leaf.stays_inside(span.row, leaf.rows[next.row].edge)) {
                continue;
            }
            let (head, ring) = (spans[first], &leaf.rings.list[leaf.rows[span.row].ring]);
            let wraps = leaf.stays_inside(span.row, ring.before(ring.start))
                && leaf.window.owns(leaf.rings.start_of(ring.start));
            self.strands.push(Strand {
                spans: first..at + 1,
                stops: head.start as usize..span.end as usize,
                row: head.row,
                wraps,
                is_closed: wraps && leaf.rows[head.row].edge == ring.start,
            });
            first = at + 1;
        }
    }

    /// Lists the stops at junctions, and makes the transits of lone starts.
    #[inline(always)]
    fn list_members(&mut self, leaf: Leaf, contacts: &Contacts) {
        let (rows, Stops { list, spans, equals, .. }) = (leaf.rows.list.len(), &mut self.stops);
        let node =
            |passage: PassageId| passage.kind(contacts).map_or_else(|row| row, |(id, _)| rows + id.index());
        let (mut sets, mut is_crowded) = (DisjointSets::default(), Vec::new());
        if !equals.is_empty() {
            sets = DisjointSets::new(rows + contacts.crossings.len());
            is_crowded = vec![false; rows + contacts.crossings.len()];
            for [a, b] in equals.iter().map(|pair| pair.map(node)) {
                sets.unite(a as u32, b as u32);
                (is_crowded[a], is_crowded[b]) = (true, true);
            }
        }
        // Without touches and ties, only a row's first stop can be anything but a plain crossing.
        let most = if equals.is_empty() && contacts.touches.is_empty() { 1 } else { u32::MAX };
        for span in spans.iter() {
            let (row, end) = (span.row, span.end.min(span.start.saturating_add(most)));
            for (at, stop) in (span.start..).zip(&mut list[span.start as usize..end as usize]) {
                let (id, mut node) = (StopId::from_u32(at), node(stop.passage));
                if is_crowded.get(node) == Some(&true) {
                    node = sets.find(node as u32) as usize;
                } else if node >= rows {
                    continue;
                } else if let Some(after) = lone_start(leaf, contacts, RowId::new(node)) {
                    stop.passage = PassageId::other(self.transits.len(), contacts);
                    self.transits.push(Transit { stop: id, row, junction: None, before: 0, after });
                    continue;
                }
                self.members.push(Member { stop: id, row, node: node as u32, next: NONE });
            }
        }
    }

    fn form_junctions(&mut self, leaf: Leaf, contacts: &Contacts) {
        let rows = leaf.rows.list.len();
        self.spokes.clear();
        self.spoke_transits.clear();
        self.heads.clear();
        self.heads
            .resize(rows + if self.stops.equals.is_empty() { 0 } else { contacts.crossings.len() }, NONE);
        for (at, member) in (0..).zip(&mut self.members) {
            member.next = std::mem::replace(&mut self.heads[member.node as usize], at);
        }
        for at in 0..self.members.len() {
            let Member { node, next, .. } = self.members[at];
            if next == NONE {
                let crossing = (node as usize).checked_sub(rows).map(CrossingId::new);
                let name = crossing.map_or(Name::Vertex(RowId::from_u32(node)), Name::Crossing);
                self.add_junction(leaf, contacts, name, self.heads[node as usize]);
            }
        }
    }

    #[inline(always)]
    fn add_junction(&mut self, leaf: Leaf, contacts: &Contacts, name: Name, mut member: u32) {
        let (junction, first_transit, first_spoke) =
            (Some(self.junctions.next_id()), self.transits.len(), self.spokes.len());
        self.ways.clear();
        while let Some(&Member { stop: id, row, next, .. }) = self.members.get(member as usize) {
            let (own, stop, transit) =
                (&leaf.rows[row], &mut self.stops.list[id.index()], self.transits.len());
            let ahead = Way { octant: octant(&own.line), ray: own.ray(true), transit: transit as u32 };
            let mut back = Way { octant: ahead.octant ^ 4, ray: own.ray(false), ..ahead };
            if stop.position == 0 {
                back.ray.edge = leaf.rings.list[own.ring].before(own.edge);
                back.octant = octant(leaf.rings.line(back.ray.edge)) ^ 4;
            }
            self.ways.push(ahead);
            self.ways.push(back);
            *stop = Stop {
                position: stop.position,
                passage: PassageId::other(transit, contacts),
                layer: 0,
                change: 0,
            };
            self.transits.push(Transit { stop: id, row, junction, before: 0, after: 0 });
            member = next;
        }
        sort_by_order(&mut self.ways, |a, b| a.compare(b, leaf).then(a.ray.edge.cmp(&b.ray.edge)));
        for bundle in self.ways.chunk_by(|a, b| a.compare(b, leaf).is_eq()) {
            let start = self.spokes.len();
            for (position, way) in bundle.iter().enumerate() {
                let transit = &mut self.transits[way.transit as usize];
                if way.ray.is_forward {
                    transit.after = (start + bundle.len()) as u32;
                } else {
                    transit.before = start as u32;
                }
                let own = &leaf.rows[transit.row];
                self.spokes.push(Spoke {
                    starts_bundle: position == 0,
                    ..Spoke::new(way.ray, own.layer, own.weight)
                });
                self.spoke_transits.push(way.transit);
            }
        }
        self.junctions.push(Junction {
            name,
            spokes: first_spoke..self.spokes.len(),
            transits: first_transit..self.transits.len(),
        });
    }
}

impl Way {
    /// Orders directions counter-clockwise. Only tilted ones in the same quadrant need a determinant.
    #[inline(always)]
    fn compare(&self, other: &Self, leaf: Leaf) -> Ordering {
        if self.octant == other.octant && self.octant.is_multiple_of(2) {
            turn(other.direction(leaf), self.direction(leaf)).ordering()
        } else {
            self.octant.cmp(&other.octant)
        }
    }

    #[inline(always)]
    fn direction(&self, leaf: Leaf) -> Line {
        let [a, b] = *leaf.rings.line(self.ray.edge);
        if self.ray.is_forward { [a, b] } else { [b, a] }
    }
}

/// A transit's `after` at a ring's start, if no other edge is there and the ring does not double back.
#[inline]
fn lone_start(leaf: Leaf, contacts: &Contacts, row: RowId) -> Option<u32> {
    if contacts.is_met(row) {
        return None;
    }
    let own = &leaf.rows[row];
    let [from, to] = *leaf.rings.line(leaf.rings.list[own.ring].before(own.edge));
    let order = compare_directions(&[to, from], &own.line);
    order.is_ne().then_some(order.is_gt().into())
}
