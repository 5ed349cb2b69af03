//! Lists a leaf's contacts in order along each edge.

use std::ops::Range;

use polysect_predicates::{Rounded, compare_along};
use polysect_spatial::{IdVec, id, sort_by_order, sort_few_by_number};

use super::contacts::{Contacts, CrossingId, Leaf};
use super::rows::RowId;
use crate::geometry::{ExactPoint, heading};
use crate::nodes::Node;

/// So few stops of one edge are sorted by insertion.
const FEW_STOPS: usize = 4;
/// Up to so many are ranked by comparing all pairs, which has no branch to mispredict.
const MOST_RANKED: usize = 256;
/// The `i32`s in the widest SIMD register.
const WIDTH: usize = 16;

id! {
    pub(super) struct StopId;
    /// One ring's way through a node. Each crossing has two, and those come first. The others are at first numbered by
    /// the row that starts at their point, and later as the graph's transits.
    pub(super) struct PassageId;
}

/// What a node's point is known as.
#[derive(Clone, Copy)]
pub(super) enum Name {
    /// The start of a row's edge.
    Vertex(RowId),
    Crossing(CrossingId),
}

/// A node as one ring passes it.
#[derive(Clone, Copy, Default)]
pub(super) struct Stop {
    /// Zero at the edge's start, and rising along it in units of the rows' grain.
    pub position: u32,
    pub passage: PassageId,
    /// At a crossing, the other edge's layer and what passing that edge adds to it. Otherwise zeros.
    pub layer: u32,
    pub change: i32,
}

impl PassageId {
    /// Along a crossing's first or second edge.
    #[inline(always)]
    pub fn through(crossing: CrossingId, edge: usize) -> Self {
        Self::new(2 * crossing.index() + edge)
    }

    /// The passage with a number among those that are no crossing's.
    #[inline(always)]
    pub fn other(number: usize, contacts: &Contacts) -> Self {
        Self::new(2 * contacts.crossings.len() + number)
    }

    /// The crossing and its edge, or else the number among the others.
    #[inline(always)]
    pub fn kind(self, contacts: &Contacts) -> Result<(CrossingId, usize), usize> {
        match self.index().checked_sub(2 * contacts.crossings.len()) {
            None => Ok((CrossingId::new(self.index() / 2), self.index() % 2)),
            Some(number) => Err(number),
        }
    }

    /// Its point, before transits are numbered.
    #[inline(always)]
    pub fn name(self, contacts: &Contacts) -> Name {
        self.kind(contacts).map_or_else(|row| Name::Vertex(RowId::new(row)), |(id, _)| Name::Crossing(id))
    }
}

impl Name {
    #[inline(always)]
    pub fn point<'a>(self, leaf: Leaf<'a>, contacts: &Contacts) -> ExactPoint<'a> {
        match self {
            Self::Vertex(row) => ExactPoint::input(leaf.rows[row].line[0]),
            Self::Crossing(id) => {
                let (rounded, [first, second]) =
                    (contacts.crossings[id].rounded, contacts.crossings[id].rows);
                ExactPoint::crossing(rounded, &leaf.rows.list[first].line, &leaf.rows.list[second].line)
            }
        }
    }

    #[inline(always)]
    pub fn node(self, leaf: Leaf, contacts: &Contacts) -> Node {
        match self {
            Self::Vertex(row) => Node { rounded: Rounded::input(leaf.rows[row].line[0]), edges: None },
            Self::Crossing(id) => {
                let (rounded, [first, second]) =
                    (contacts.crossings[id].rounded, contacts.crossings[id].rows);
                Node { rounded, edges: Some([leaf.rows[first].edge, leaf.rows[second].edge]) }
            }
        }
    }
}

/// The stops on one row.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub row: RowId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline(always)]
    pub fn stops(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub(super) struct Stops {
    /// In the order of the rows, and along each. A row has one for each point.
    pub list: Vec<Stop>,
    /// Of the rows that have any.
    pub spans: Vec<Span>,
    /// Passages that turned out to be at one point. The first of each pair has given up its stop.
    pub equals: Vec<[PassageId; 2]>,
    /// For each row, how many stops it has, and then where its next one goes.
    places: IdVec<RowId, u32>,
    ranking: Ranking,
}

struct Ranking {
    keys: [i32; MOST_RANKED],
    given: Vec<Stop>,
}

impl Default for Ranking {
    fn default() -> Self {
        Self { keys: [0; MOST_RANKED], given: Vec::new() }
    }
}

impl Stops {
    pub fn find(&mut self, leaf: Leaf, contacts: &Contacts) {
        self.count(leaf, contacts);
        self.place(leaf, contacts);
        self.equals.clear();
        if self.list.len() > self.spans.len() && !sort_spans(&mut self.list, &self.spans, &mut self.ranking) {
            self.settle_ties(leaf, contacts);
        }
    }

    #[inline(always)]
    fn count(&mut self, leaf: Leaf, contacts: &Contacts) {
        let places = self.places.as_mut_vec();
        places.clear();
        places.resize(leaf.rows.list.len(), 0);
        let places = places.as_mut_slice();
        contacts.starts.iter().for_each(|row| places[row.index()] += 1);
        contacts.touches.iter().for_each(|touch| places[touch.edge.index()] += 1);
        for crossing in contacts.crossings.iter() {
            places[crossing.rows[0].index()] += 1;
            places[crossing.rows[1].index()] += 1;
        }
        self.spans.clear();
        let mut end = 0;
        for (row, place) in places.iter_mut().enumerate().filter(|entry| *entry.1 > 0) {
            let start = end;
            end += std::mem::replace(place, start);
            self.spans.push(Span { row: RowId::new(row), start, end });
        }
        self.list.resize(end as usize, Stop::default());
    }

    #[inline(always)]
    fn place(&mut self, Leaf { rows, .. }: Leaf, contacts: &Contacts) {
        let (list, places) = (&mut self.list[..], &mut self.places.as_mut_vec()[..]);
        let mut add = |row: RowId, stop: Stop| {
            list[places[row.index()] as usize] = stop;
            places[row.index()] += 1;
        };
        let at_vertex = |row: RowId, position: u32| {
            let passage = PassageId::other(contacts.leader(row).index(), contacts);
            Stop { position, passage, layer: 0, change: 0 }
        };
        contacts.starts.iter().for_each(|&row| add(row, at_vertex(row, 0)));
        for touch in &contacts.touches {
            let position = rows[touch.edge].position(rows.levels(rows[touch.vertex].line[0]));
            add(touch.edge, at_vertex(touch.vertex, position));
        }
        for (id, crossing) in contacts.crossings.entries() {
            let (first, second) = (&rows[crossing.rows[0]], &rows[crossing.rows[1]]);
            let (at, sense) = (rows.levels(crossing.rounded.at), if crossing.is_leftward { 1 } else { -1 });
            for (edge, own, other, sense) in [(0, first, second, -sense), (1, second, first, sense)] {
                let (position, passage) = (own.position(at), PassageId::through(id, edge));
                add(
                    crossing.rows[edge],
                    Stop { position, passage, layer: other.layer, change: sense * other.weight },
                );
            }
        }
    }

    /// Puts stops whose positions are close in their exact order, and leaves one for each point.
    fn settle_ties(&mut self, leaf: Leaf, contacts: &Contacts) {
        let (list, mut length) = (&mut self.list[..], 0);
        for span in &mut self.spans {
            let (stops, start) = (span.stops(), length);
            if list[stops.clone()].is_sorted_by(|a, b| a.position < b.position) {
                length += stops.len();
                if start < stops.start {
                    list.copy_within(stops, start);
                }
            } else {
                let (axis, rises) = heading(&leaf.rows[span.row].line);
                let compare = |a: &Stop, b: &Stop| {
                    let point = |stop: &Stop| stop.passage.name(contacts).point(leaf, contacts);
                    let order = compare_along(axis, &point(a), &point(b));
                    if rises { order } else { order.reverse() }
                };
                sort_few_by_number(&mut list[stops.clone()], |stop| stop.position.into());
                let ties = list[stops.clone()].chunk_by_mut(|a, b| a.position == b.position);
                ties.for_each(|tied| sort_by_order(tied, compare));
                for at in stops {
                    let (stop, kept) = (list[at], list[start..length].last());
                    match kept.filter(|kept| kept.position == stop.position && compare(kept, &stop).is_eq()) {
                        Some(kept) => self.equals.push([stop.passage, kept.passage]),
                        None => (list[length], length) = (stop, length + 1),
                    }
                }
            }
            (span.start, span.end) = (start as u32, length as u32);
        }
        self.list.truncate(length);
    }
}

/// Sorts the stops of each row, and tells whether their positions then rise strictly.
#[inline(always)]
fn sort_spans(list: &mut [Stop], spans: &[Span], ranking: &mut Ranking) -> bool {
    let mut is_strict = true;
    for span in spans.iter().filter(|span| span.end > span.start + 1) {
        let stops = &mut list[span.stops()];
        if (FEW_STOPS + 1..=MOST_RANKED).contains(&stops.len()) {
            rank(stops, ranking);
        } else {
            sort_few_by_number(stops, |stop| stop.position.into());
        }
        is_strict &= stops.windows(2).fold(true, |all, pair| all & (pair[0].position < pair[1].position));
    }
    is_strict
}

polysect_predicates::simd! {
    /// Sorts stops by their positions without the low bits.
    fn rank(stops: &mut [Stop], ranking: &mut Ranking) {
        let Ranking { keys, given } = ranking;
        let low_bits = stops.len().next_power_of_two() as u32 - 1;
        for (number, (key, stop)) in (0..).zip(keys.iter_mut().zip(&*stops)) {
            *key = ((stop.position & !low_bits | number) ^ 1 << 31) as i32;
        }
        given.clear();
        given.extend_from_slice(stops);
        for (own, chunk) in keys.as_chunks::<WIDTH>().0.iter().zip(given.chunks(WIDTH)) {
            for (stop, rank) in chunk.iter().zip(count_less(&keys[..given.len()], own)) {
                stops[rank as usize] = *stop;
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
