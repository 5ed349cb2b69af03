//! Orders the stops along each edge, and notes the edges that rounding may endanger.
//!
//! Slide every crossing to its float. The result stays valid unless on the way a vertex X meets a
//! piece of an edge e that it does not end. If X is an input vertex, it and e are a near miss. If X
//! is where f and g cross at an angle θ and e is one of them, two stops of e are within a clearance
//! c. Otherwise e's line meets f or g within 2c / sin θ of X, as the area of that triangle shows;
//! so that edge has a stop or an end there, or e ends in a near miss with it. Hence an edge is a
//! *suspect* if a crossing on it has a neighbour within that *reach*, or if it is bent and part of
//! a near miss. A result without suspects is valid as rounded.

use polysect_predicates::compare_along;
use polysect_spatial::{float_key, for_each_part, largest_axis, sort_few_by_number};

use super::marks::{self, END, GAP};
use super::{Name, Point, Stop, Tag};
use crate::decompose::{Contacts, Crossings};
use crate::rings::Rings;

/// A mark inside an edge.
#[derive(Clone, Copy)]
struct Place {
    /// The rounded coordinate on the edge's longer axis, negated if the edge runs against it.
    position: f64,
    mark: Stop,
    /// Of a crossing, and infinite for a vertex.
    sine: f32,
}

pub(super) struct Stops {
    pub stops: Vec<Stop>,
    /// For each crossing, whether anything else is at its point. Empty if that is so of none.
    pub crowded: Vec<bool>,
    pub suspects: Vec<u32>,
}

pub(super) fn order(rings: &Rings, crossings: &Crossings, contacts: &[Contacts]) -> Stops {
    let (mut stops, lengths) = marks::in_buckets(rings, crossings, contacts);
    let mut near_misses: Vec<u32> = contacts.iter().flat_map(|part| &part.near_misses).copied().collect();
    near_misses.sort_unstable();

    let settled = |marks: &mut [Stop]| {
        let (places, crowded, suspects) = Default::default();
        let mut part = Part { rings, crossings, near_misses: &near_misses, places, crowded, suspects };
        let count = part.settle(marks);
        (part.crowded, part.suspects, count)
    };
    let (merged, mut suspects, count) = if lengths.is_empty() {
        settled(&mut stops)
    } else {
        let (mut all, mut start) = ((Vec::new(), Vec::new(), 0), 0);
        let parts = for_each_part(&mut stops, lengths.iter().copied(), |_, marks| settled(marks));
        for ((crowded, suspects, count), length) in parts.into_iter().zip(lengths) {
            if all.2 < start {
                stops.copy_within(start..start + count, all.2);
            }
            all.0.extend(crowded);
            all.1.extend(suspects);
            (all.2, start) = (all.2 + count, start + length);
        }
        all
    };
    stops.truncate(count);
    let mut crowded = vec![false; if merged.is_empty() { 0 } else { crossings.end() }];
    merged.into_iter().for_each(|crossing| crowded[crossing] = true);
    if !suspects.is_empty() && crossings.iter().all(|crossing| crossing.exact == [true; 2]) {
        suspects.clear();
    }
    Stops { stops, crowded, suspects }
}

struct Part<'a> {
    rings: &'a Rings,
    crossings: &'a Crossings,
    near_misses: &'a [u32],
    places: Vec<Place>,
    crowded: Vec<usize>,
    suspects: Vec<u32>,
}

impl Part<'_> {
    /// Turns the marks of a bucket into stops at its front, and counts those.
    fn settle(&mut self, marks: &mut [Stop]) -> usize {
        sort_few_by_number(marks, |mark| {
            u64::from(mark.edge) << Tag::NUMBER_BITS | u64::from(mark.tag.number())
        });
        let list = &self.rings.list;
        let mut ring = marks.first().map_or(0, |first| list.partition_point(|ring| ring.end <= first.edge));
        let (mut next, mut count) = (0, 0);
        while let Some(&Stop { edge, .. }) = marks.get(next) {
            ring += list[ring..].iter().take_while(|ring| ring.end <= edge).count();
            let mut at_start: Option<Stop> = None;
            while let Some(&mark) = marks.get(next).filter(|mark| mark.edge == edge && mark.tag.number() == 0)
            {
                at_start = Some(at_start.filter(|_| mark.name.is_lone()).unwrap_or(mark));
                next += 1;
            }
            let (first, mut all, mut position, mut is_spaced) = (next, Tag::new(0), 0, true);
            while let Some(mark) = marks.get(next).filter(|mark| mark.edge == edge) {
                is_spaced &= mark.tag.number() - position >= GAP;
                (all.0, position, next) = (all.0 | mark.tag.0, mark.tag.number(), next + 1);
            }
            let (mut inner, bent) = (first..next, all.has(Tag::BENT));
            let mut is_suspect = bent && self.near_misses.binary_search(&edge).is_ok();
            if !is_spaced | all.has(Tag::DOUBTFUL) | (END - position < GAP) {
                is_suspect |= !self.measure(&marks[inner], edge);
                inner = first..first + self.places.len();
                marks[inner.clone()]
                    .iter_mut()
                    .zip(&self.places)
                    .for_each(|(mark, place)| *mark = place.mark);
            }
            self.suspects.extend(is_suspect.then_some(edge));

            let tag = Tag::new(ring as u32).with(Tag::BENT, bent);
            if let Some(mark) = at_start {
                (marks[count], count) = (Stop { tag, ..mark }, count + 1);
            }
            for index in inner {
                let mark = marks[index];
                (marks[count], count) =
                    (Stop { tag: tag.with(Tag::LEFTWARD, mark.tag.has(Tag::LEFTWARD)), ..mark }, count + 1);
            }
        }
        count
    }

    /// Fills `places` from the coordinates of the marks inside an edge, and tells whether they are spaced.
    fn measure(&mut self, marks: &[Stop], edge: u32) -> bool {
        let [start, end] = self.rings.edge(edge);
        let axis = largest_axis([end[0] - start[0], end[1] - start[1]]);
        let sense = if start[axis] < end[axis] { 1.0 } else { -1.0 };
        self.places.clear();
        self.places.extend(marks.iter().map(|&mark| {
            let (at, sine) = match mark.name.vertex() {
                Some(vertex) => (self.rings.point(vertex), f32::INFINITY),
                None => {
                    let crossing = &self.crossings[mark.name.0 as usize / 2];
                    (crossing.at, crossing.sine)
                }
            };
            Place { position: sense * at[axis] + 0.0, mark, sine }
        }));
        sort_few_by_number(&mut self.places, |place| float_key(place.position));
        let (ends, clearance) = ([sense * start[axis], sense * end[axis]], self.rings.clearance());
        are_spaced(&self.places, ends, clearance) || {
            self.merge_equal(axis, sense);
            are_spaced(&self.places, ends, clearance)
        }
    }

    /// Puts places whose floats tie in their exact order, and leaves one for each point.
    fn merge_equal(&mut self, axis: usize, sense: f64) {
        let (rings, crossings) = (self.rings, self.crossings);
        let compare = |a: &Place, b: &Place| {
            let [a, b] = if sense > 0.0 { [a, b] } else { [b, a] }.map(|place| Point {
                rings,
                crossings,
                name: place.mark.name,
            });
            compare_along(axis, &a, &b)
        };
        self.places.chunk_by_mut(|a, b| a.position == b.position).for_each(|tied| tied.sort_by(compare));
        self.places.dedup_by(|later, kept| {
            let is_same = later.position == kept.position && compare(later, kept).is_eq();
            if is_same {
                self.crowded
                    .extend([later.mark.name, kept.mark.name].into_iter().filter_map(Name::crossing_index));
                kept.sine = kept.sine.min(later.sine);
                kept.mark = if kept.mark.name.vertex().is_some() { kept.mark } else { later.mark };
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
