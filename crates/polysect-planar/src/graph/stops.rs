//! Orders the stops along each edge, and notes the edges that rounding may endanger.
//!
//! Slide every crossing to its float. The result stays valid unless on the way a vertex X meets a
//! piece of an edge e that it does not end. If X is an input vertex, it and e are a near miss. If X
//! is where f and g cross at an angle θ and e is one of them, two stops of e are within a clearance
//! c. Otherwise e's line meets f or g within 2c / sin θ of X, as the area of that triangle shows;
//! so that edge has a stop or an end there, or e ends in a near miss with it. Hence an edge is a
//! *suspect* if a crossing on it has a neighbour within that *reach*, or if it is bent and part of
//! a near miss. A result without suspects is valid as rounded.

use std::ops::Range;

use polysect_predicates::compare_along;
use polysect_topology::engine::{
    NONE, chunks_by, filled, float_key, for_each_part, largest_axis, map_ranges, sort_by_number,
    sort_few_by_number,
};

use super::{Name, Point, Stop};
use crate::decompose::{Contacts, Crossing};
use crate::rings::Rings;

const TASK_SIZE: usize = 1 << 13;
/// With fewer, the marks are not worth gathering in parts.
const FEW_CROSSINGS: usize = 256;

/// A stop before sorting: its edge, and then its name. Several marks may stand for one.
type Mark = u64;

fn mark(edge: u32, name: Name) -> Mark {
    u64::from(edge) << 32 | u64::from(name.0)
}

/// A mark inside an edge.
#[derive(Clone, Copy)]
struct Place {
    /// The rounded coordinate on the edge's longer axis, negated if the edge runs against it.
    position: f64,
    name: Name,
    /// Of a crossing, and infinite for a vertex.
    sine: f32,
    leftward: bool,
}

pub(super) struct Stops {
    pub stops: Vec<Stop>,
    /// For each crossing, whether anything else is at its point. Empty if that is so of none.
    pub crowded: Vec<bool>,
    pub suspects: Vec<u32>,
}

pub(super) fn order(rings: &Rings, crossings: &[Crossing], contacts: &[Contacts]) -> Stops {
    let marks = sorted_marks(rings, crossings, contacts);
    let mut near_misses: Vec<u32> = contacts.iter().flat_map(|part| &part.near_misses).copied().collect();
    near_misses.sort_unstable();

    let chunks = chunks_by(&marks, TASK_SIZE, |a, b| a >> 32 == b >> 32);
    let mut stops =
        filled(Stop { edge: NONE, ring: 0, name: Name(0), bent: false, leftward: false }, marks.len());
    let parts = for_each_part(&mut stops, chunks.iter().map(|chunk| chunk.len()), |number, stops| {
        let (places, crowded, suspects) = Default::default();
        let mut part = Part { rings, crossings, near_misses: &near_misses, places, crowded, suspects };
        let (mut ring, mut count) =
            (rings.list.partition_point(|ring| u64::from(ring.end) <= chunks[number][0] >> 32), 0);
        for marks in chunks[number].chunk_by(|a, b| a >> 32 == b >> 32) {
            let edge = (marks[0] >> 32) as u32;
            ring += rings.list[ring..].iter().take_while(|ring| ring.end <= edge).count();
            count += part.settle(marks, edge, ring as u32, &mut stops[count..]);
        }
        (part.crowded, part.suspects, count)
    });
    if parts.iter().map(|part| part.2).sum::<usize>() < stops.len() {
        stops.retain(|stop| stop.edge != NONE);
    }
    let mut crowded =
        vec![false; if parts.iter().all(|part| part.0.is_empty()) { 0 } else { crossings.len() }];
    parts.iter().flat_map(|part| &part.0).for_each(|&crossing| crowded[crossing] = true);
    let mut suspects: Vec<u32> = parts.iter().flat_map(|part| &part.1).copied().collect();
    if !suspects.is_empty() && crossings.iter().all(|crossing| crossing.exact == [true; 2]) {
        suspects.clear();
    }
    Stops { stops, crowded, suspects }
}

fn sorted_marks(rings: &Rings, crossings: &[Crossing], contacts: &[Contacts]) -> Vec<Mark> {
    let of_crossings = |range: Range<usize>| {
        let pairs = range.clone().zip(&crossings[range]).map(|(index, crossing)| {
            [0, 1].map(|side| mark(crossing.edges[side], Name::crossing(index, side)))
        });
        pairs.flatten()
    };
    let of_rings = rings.list.iter().map(|ring| mark(ring.start, Name::lone(ring.start)));
    fn of_vertices(part: &Contacts) -> impl Iterator<Item = Mark> {
        let junctions = part.junctions.iter().map(|&vertex| [vertex; 2]).chain(part.touches.iter().copied());
        junctions.map(|[edge, vertex]| mark(edge, Name::junction(vertex)))
    }
    if let ([part], 0..FEW_CROSSINGS) = (contacts, crossings.len()) {
        let mut marks: Vec<Mark> =
            of_crossings(0..crossings.len()).chain(of_rings).chain(of_vertices(part)).collect();
        sort_few_by_number(&mut marks, |mark| mark >> 32);
        return marks;
    }
    let mut parts = map_ranges(crossings.len(), TASK_SIZE, |range| of_crossings(range).collect());
    parts.push(of_rings.collect());
    parts.extend(contacts.iter().map(|part| of_vertices(part).collect()));
    sort_by_number(parts, |mark| mark >> 32)
}

struct Part<'a> {
    rings: &'a Rings,
    crossings: &'a [Crossing],
    near_misses: &'a [u32],
    places: Vec<Place>,
    crowded: Vec<usize>,
    suspects: Vec<u32>,
}

impl Part<'_> {
    /// Turns the marks of one edge into stops, and counts those.
    #[inline]
    fn settle(&mut self, marks: &[Mark], edge: u32, ring: u32, stops: &mut [Stop]) -> usize {
        let [start, end] = self.rings.edge(edge);
        let axis = largest_axis([end[0] - start[0], end[1] - start[1]]);
        let sense = if start[axis] < end[axis] { 1.0 } else { -1.0 };
        let (mut at_start, mut bent) = (None, false);
        self.places.clear();
        for name in marks.iter().map(|&mark| Name(mark as u32)) {
            match name.vertex() {
                None => {
                    let crossing = &self.crossings[name.0 as usize / 2];
                    bent |= !(crossing.exact[0] & crossing.exact[1]);
                    let leftward = crossing.leftward != (name.0 & 1 == 1);
                    self.places.push(Place {
                        position: sense * crossing.at[axis] + 0.0,
                        name,
                        sine: crossing.sine,
                        leftward,
                    });
                }
                Some(vertex) if vertex == edge => {
                    at_start = Some(at_start.filter(|_| name.is_lone()).unwrap_or(name))
                }
                Some(vertex) => self.places.push(Place {
                    position: sense * self.rings.point(vertex)[axis] + 0.0,
                    name,
                    sine: f32::INFINITY,
                    leftward: false,
                }),
            }
        }
        sort_few_by_number(&mut self.places, |place| float_key(place.position));
        let (ends, clearance) = ([sense * start[axis], sense * end[axis]], self.rings.clearance());
        let mut is_suspect = bent && self.near_misses.binary_search(&edge).is_ok();
        if !are_spaced(&self.places, ends, clearance) {
            self.merge_equal(axis, sense);
            is_suspect |= !are_spaced(&self.places, ends, clearance);
        }
        self.suspects.extend(is_suspect.then_some(edge));
        let found = at_start
            .map(|name| (name, false))
            .into_iter()
            .chain(self.places.iter().map(|place| (place.name, place.leftward)));
        found
            .zip(stops)
            .map(|((name, leftward), stop)| *stop = Stop { edge, ring, name, bent, leftward })
            .count()
    }

    /// Puts places whose floats tie in their exact order, and leaves one for each point.
    fn merge_equal(&mut self, axis: usize, sense: f64) {
        let (rings, crossings) = (self.rings, self.crossings);
        let compare = |a: &Place, b: &Place| {
            let [a, b] = if sense > 0.0 { [a, b] } else { [b, a] }.map(|place| Point {
                rings,
                crossings,
                name: place.name,
            });
            compare_along(axis, &a, &b)
        };
        self.places.chunk_by_mut(|a, b| a.position == b.position).for_each(|tied| tied.sort_by(compare));
        self.places.dedup_by(|later, kept| {
            let is_same = later.position == kept.position && compare(later, kept).is_eq();
            if is_same {
                self.crowded.extend([later.name, kept.name].into_iter().filter_map(Name::crossing_index));
                kept.sine = kept.sine.min(later.sine);
                kept.name = if kept.name.vertex().is_some() { kept.name } else { later.name };
            }
            is_same
        });
    }
}

/// Whether all floats differ, and no crossing has a neighbour within its reach.
#[inline]
fn are_spaced(places: &[Place], [start, end]: [f64; 2], clearance: f64) -> bool {
    let (mut position, mut sine, mut spaced) = (start, f32::INFINITY, true);
    for place in places {
        spaced &= (place.position - position) * f64::from(sine.min(place.sine)) > 2.0 * clearance;
        (position, sine) = (place.position, place.sine);
    }
    spaced && (end - position) * f64::from(sine) > 2.0 * clearance
}
