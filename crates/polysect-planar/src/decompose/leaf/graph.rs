//! Orders a leaf's contacts along each edge and around each junction.
//!
//! A *stop* is a node as one ring passes it. A *strand* is the stops of a ring from where it enters
//! the window to where it leaves. A *junction* is any node but the crossing of just two edges.

use std::ops::Range;

use polysect_predicates::{Rounded, compare_along, compare_sites};
use polysect_spatial::{IdVec, hash_point, id, sort_few_by_number};

use super::contacts::{Contacts, CrossingId, Leaf};
use super::rows::RowId;
use crate::geometry::{ExactPoint, Line, compare_directions, heading};
use crate::nodes::{Node, Spoke};

id! {
    pub(super) struct StopId;
    pub(super) struct StrandId;
    pub(super) struct JunctionId;
}

/// What a stop's point is known as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    /// The start of a row's edge.
    Vertex(RowId),
    Crossing(CrossingId),
}

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub row: RowId,
    /// Zero at the edge's start, and rising along it in units of the rows' grain.
    pub position: u32,
    pub name: Name,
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

/// What else is known of a stop.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub strand: StrandId,
    /// Its position among the transits, if it is at a junction.
    pub transit: Option<u32>,
}

#[derive(Default)]
pub(super) struct Graph {
    /// In the order of the rows, and along each.
    pub stops: IdVec<StopId, Stop>,
    pub links: IdVec<StopId, Link>,
    pub strands: IdVec<StrandId, Range<usize>>,
    /// Each crossing's stops on its two edges, unless it is part of a junction.
    pub crossing_stops: IdVec<CrossingId, [StopId; 2]>,
    pub junctions: IdVec<JunctionId, Junction>,
    pub transits: Vec<Transit>,
    pub spokes: Vec<Spoke>,
    /// For each crossing, whether anything else is at its point.
    is_crowded: IdVec<CrossingId, bool>,
    /// The stops at junctions, each with a hash of its point.
    hashed: Vec<(u32, StopId)>,
    /// One junction's spokes, each with its direction and the position of its transit.
    around: Vec<(Line, Spoke, usize)>,
}

impl Name {
    #[inline(always)]
    pub fn point<'a>(self, leaf: Leaf<'a>, contacts: &Contacts) -> ExactPoint<'a> {
        match self {
            Self::Vertex(row) => ExactPoint::input(leaf.rings.start_of(leaf.rows.edge(row))),
            Self::Crossing(crossing) => {
                let crossing = &contacts.crossings[crossing];
                let [first, second] = crossing.rows.map(|row| leaf.rings.line(leaf.rows.edge(row)));
                ExactPoint::crossing(crossing.rounded, first, second)
            }
        }
    }

    #[inline(always)]
    pub fn node(self, leaf: Leaf, contacts: &Contacts) -> Node {
        match self {
            Self::Vertex(row) => {
                Node { rounded: Rounded::input(leaf.rings.start_of(leaf.rows.edge(row))), edges: None }
            }
            Self::Crossing(crossing) => {
                let crossing = &contacts.crossings[crossing];
                Node { rounded: crossing.rounded, edges: Some(crossing.rows.map(|row| leaf.rows.edge(row))) }
            }
        }
    }
}

impl Graph {
    pub fn build(&mut self, leaf: Leaf, contacts: &Contacts) {
        self.list_stops(leaf, contacts);
        self.strands.as_mut_vec().clear();
        if !self.stops.is_empty() {
            self.merge_equal_stops(leaf, contacts);
            self.form_strands(leaf, contacts);
            self.form_junctions(leaf, contacts);
        }
    }

    fn list_stops(&mut self, leaf: Leaf, contacts: &Contacts) {
        let Leaf { rings, rows, window } = leaf;
        let inside = |row: RowId, name: Name, at| {
            let (axis, rises) = heading(rings.line(rows.edge(row)));
            let level = rows.level(at, axis);
            Stop { row, position: ((if rises { level } else { !level }) as u32 ^ 1 << 31).max(1), name }
        };
        let at_start = |row: RowId| Stop { row, position: 0, name: Name::Vertex(row) };
        let stops = self.stops.as_mut_vec();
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
                rings.start_of(rows.edge(touch.vertex)),
            ));
        }
        for (id, crossing) in contacts.crossings.entries() {
            stops.extend(crossing.rows.map(|row| inside(row, Name::Crossing(id), crossing.rounded.at)));
        }
        sort_few_by_number(stops, |stop| u64::from(stop.row.to_u32()) << 32 | u64::from(stop.position));
    }

    /// Puts stops whose positions tie in their exact order, and leaves one for each point.
    fn merge_equal_stops(&mut self, leaf: Leaf, contacts: &Contacts) {
        let is_crowded = self.is_crowded.as_mut_vec();
        is_crowded.clear();
        is_crowded.resize(contacts.crossings.len(), false);
        let tie = |a: &Stop, b: &Stop| (a.row == b.row) & (a.position == b.position);
        if !self.stops.windows(2).any(|pair| tie(&pair[0], &pair[1])) {
            return;
        }
        let compare = |a: &Stop, b: &Stop| {
            let (axis, rises) = heading(leaf.rings.line(leaf.rows.edge(a.row)));
            let order = compare_along(axis, &a.name.point(leaf, contacts), &b.name.point(leaf, contacts));
            if rises { order } else { order.reverse() }
        };
        self.stops.chunk_by_mut(tie).for_each(|tied| tied.sort_by(compare));
        self.stops.as_mut_vec().dedup_by(|later, kept| {
            let is_same = tie(later, kept) && compare(later, kept).is_eq();
            if is_same {
                for name in [later.name, kept.name] {
                    match name {
                        Name::Crossing(crossing) => self.is_crowded[crossing] = true,
                        Name::Vertex(_) => kept.name = name,
                    }
                }
            }
            is_same
        });
    }

    fn form_strands(&mut self, leaf: Leaf, contacts: &Contacts) {
        let Leaf { rings, rows, window } = leaf;
        // The window is convex, so a ring stays in it between any two of its points that are.
        let stays_inside = |from: RowId, to: RowId| {
            let (first, last) = (rows.edge(from).index(), rows.edge(to).index());
            last - first == to.index() - from.index()
                && rings.points[first + 1..last + 1].iter().all(|&point| window.owns(point))
        };
        self.links.as_mut_vec().clear();
        self.hashed.clear();
        self.crossing_stops.as_mut_vec().resize(contacts.crossings.len(), Default::default());
        let (mut start, mut last) = (0, self.stops[StopId::new(0)].row);
        for (id, stop) in self.stops.entries() {
            if stop.row != last && !stays_inside(last, stop.row) {
                self.strands.push(std::mem::replace(&mut start, id.index())..id.index());
            }
            last = stop.row;
            self.links.push(Link { strand: self.strands.next_id(), transit: None });
            match stop.name {
                Name::Crossing(crossing) if !self.is_crowded[crossing] => {
                    self.crossing_stops[crossing]
                        [usize::from(contacts.crossings[crossing].rows[1] == stop.row)] = id;
                }
                name => self.hashed.push((hash_point(&name.point(leaf, contacts).rounded.at) as u32, id)),
            }
        }
        self.strands.push(start..self.stops.len());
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
            self.links[id].transit = Some(transit as u32);
            self.transits.push(Transit { stop: id, junction, before: 0, after: 0 });
        }
        self.around
            .sort_unstable_by(|a, b| compare_directions(&a.0, &b.0).then(a.1.ray.edge.cmp(&b.1.ray.edge)));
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
