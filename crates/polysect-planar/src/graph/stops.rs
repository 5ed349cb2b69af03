//! Orders the stops along each edge, and notes the edges that rounding may endanger.
//!
//! Slide every crossing to its float. The result stays valid unless on the way a vertex X meets a
//! piece of an edge e that it does not end. If X is an input vertex, it and e are a near miss. If X
//! is where f and g cross at an angle θ and e is one of them, two stops of e are within a clearance
//! c. Otherwise e's line meets f or g within 2c / sin θ of X, as the area of that triangle shows;
//! so that edge has a stop or an end there, or e ends in a near miss with it. Hence an edge is a
//! *suspect* if a crossing on it has a neighbour within that *reach*, or if it is bent and part of
//! a near miss. A result without suspects is valid as rounded.

use polysect_predicates::{Site, compare_along};
use polysect_topology::engine::{
    chunks_by, concat, for_each_part, largest_axis, map_chunks, map_ranges, sort_by_number,
};

use super::{Name, Point, Stop};
use crate::decompose::{Contacts, Crossing};
use crate::rings::Rings;

const TASK_SIZE: usize = 1 << 13;

// Positions along an edge, which rise with the true ones but may tie.
const RING_START: u32 = 0;
const VERTEX: u32 = 1;
const INTERIOR: u32 = 2;
const END: u32 = u32::MAX;

/// A stop before sorting. Several marks may stand for one.
#[derive(Clone, Copy)]
struct Mark {
    position: u32,
    edge: u32,
    name: Name,
    /// The reach in units of position, doubled, plus one if the point is rounded.
    reach: u32,
}

impl Mark {
    fn at_vertex(position: u32, edge: u32, name: Name) -> Self {
        Self { position, edge, name, reach: 0 }
    }
}

pub(super) struct Stops {
    pub stops: Vec<Stop>,
    /// For each crossing, whether anything else is at its point.
    pub crowded: Vec<bool>,
    pub suspects: Vec<u32>,
}

/// An edge's longer axis, on which its points are compared.
struct Ruler {
    axis: usize,
    start: f64,
    /// The units of position in half a unit of length. Halving keeps differences finite.
    scale: f64,
    /// The edge, scaled to one on that axis.
    direction: [f64; 2],
}

impl Ruler {
    #[inline(always)]
    fn new([a, b]: [[f64; 2]; 2]) -> Self {
        let along = [0.5 * b[0] - 0.5 * a[0], 0.5 * b[1] - 0.5 * a[1]];
        let axis = largest_axis([b[0] - a[0], b[1] - a[1]]);
        let inverse = 1.0 / along[axis];
        Self {
            axis,
            start: 0.5 * a[axis],
            scale: f64::from(END) * inverse,
            direction: along.map(|x| x * inverse),
        }
    }

    #[inline(always)]
    fn position(&self, point: [f64; 2]) -> u32 {
        (((0.5 * point[self.axis] - self.start) * self.scale) as u32).max(INTERIOR)
    }
}

/// Infinite where the angle is lost in rounding or overflow.
#[inline(always)]
fn reach([first, second]: &[Ruler; 2], clearance: f64) -> f64 {
    let sine = (first.direction[0] * second.direction[1] - first.direction[1] * second.direction[0]).abs();
    if sine > 1e-15 { 2.0 * clearance / sine } else { f64::INFINITY }
}

pub(super) fn order(rings: &Rings, crossings: &[Crossing], contacts: &[Contacts]) -> Stops {
    let mut marks = sort_by_number(marks(rings, crossings, contacts), |mark| {
        u64::from(mark.edge) << 32 | u64::from(mark.position)
    });
    let mut near_misses: Vec<u32> = contacts.iter().flat_map(|part| &part.near_misses).copied().collect();
    near_misses.sort_unstable();

    let lengths: Vec<_> =
        chunks_by(&marks, TASK_SIZE, |a, b| a.edge == b.edge).iter().map(|chunk| chunk.len()).collect();
    let parts = for_each_part(&mut marks, lengths.into_iter(), |_, marks| {
        let mut part = Part {
            rings,
            crossings,
            stops: Vec::with_capacity(marks.len()),
            crowded: Vec::new(),
            suspects: Vec::new(),
        };
        let mut ring = rings.list.partition_point(|ring| ring.end <= marks[0].edge);
        for on_edge in marks.chunk_by_mut(|a, b| a.edge == b.edge) {
            let edge = on_edge[0].edge;
            ring += rings.list[ring..].iter().take_while(|ring| ring.end <= edge).count();
            let bent = on_edge.iter().any(|mark| mark.reach & 1 == 1);
            if bent && near_misses.binary_search(&edge).is_ok() {
                part.suspects.push(edge);
            }
            part.settle(on_edge, Stop { edge, ring: ring as u32, name: on_edge[0].name, bent });
        }
        part
    });
    drop(marks);

    let mut crowded = vec![false; crossings.len()];
    parts.iter().flat_map(|part| &part.crowded).for_each(|&crossing| crowded[crossing] = true);
    let mut suspects: Vec<u32> = parts.iter().flat_map(|part| &part.suspects).copied().collect();
    if !suspects.is_empty() && crossings.iter().all(|crossing| crossing.point.is_exact()) {
        suspects.clear();
    }
    Stops { stops: concat(parts.into_iter().map(|part| part.stops).collect()), crowded, suspects }
}

fn marks(rings: &Rings, crossings: &[Crossing], contacts: &[Contacts]) -> Vec<Vec<Mark>> {
    let clearance = rings.clearance();
    let mut parts = map_ranges(crossings.len(), TASK_SIZE, |range| {
        let mut marks = Vec::with_capacity(2 * range.len());
        for (index, crossing) in range.clone().zip(&crossings[range]) {
            let rulers =
                [Ruler::new(rings.edge(crossing.edges[0])), Ruler::new(rings.edge(crossing.edges[1]))];
            let reach = reach(&rulers, clearance);
            marks.extend([0, 1].map(|side| Mark {
                position: rulers[side].position(crossing.point.at),
                edge: crossing.edges[side],
                name: Name::crossing(index, side),
                reach: ((reach * rulers[side].scale.abs() + 4.0).min(f64::from(END)) as u32) & !1
                    | u32::from(!crossing.point.is_exact()),
            }));
        }
        marks
    });
    parts.extend(map_chunks(&rings.list, 1 << 16, |rings| {
        rings.iter().map(|ring| Mark::at_vertex(RING_START, ring.start, Name::lone(ring.start))).collect()
    }));
    for part in contacts {
        let junctions =
            part.junctions.iter().map(|&vertex| Mark::at_vertex(VERTEX, vertex, Name::junction(vertex)));
        let touches = part.touches.iter().map(|&[edge, vertex]| {
            Mark::at_vertex(
                Ruler::new(rings.edge(edge)).position(rings.point(vertex)),
                edge,
                Name::junction(vertex),
            )
        });
        parts.push(junctions.chain(touches).collect());
    }
    parts
}

struct Part<'a> {
    rings: &'a Rings,
    crossings: &'a [Crossing],
    stops: Vec<Stop>,
    crowded: Vec<usize>,
    suspects: Vec<u32>,
}

impl Part<'_> {
    /// Turns the marks of one edge into stops like `stop`.
    fn settle(&mut self, marks: &mut [Mark], stop: Stop) {
        let at_vertex = marks.iter().take_while(|mark| mark.position < INTERIOR).count();
        let (at_vertex, inside) = marks.split_at_mut(at_vertex);
        self.stops.extend(at_vertex.last().map(|mark| Stop { name: mark.name, ..stop }));

        let (mut position, mut reach, mut spaced) = (0, 0, true);
        for mark in inside.iter() {
            spaced &= mark.position - position > reach.max(mark.reach / 2);
            (position, reach) = (mark.position, mark.reach / 2);
        }
        if spaced && END - position > reach {
            self.stops.extend(inside.iter().map(|mark| Stop { name: mark.name, ..stop }));
        } else {
            self.settle_exactly(inside, stop);
        }
    }

    fn settle_exactly(&mut self, marks: &mut [Mark], stop: Stop) {
        let (rings, crossings) = (self.rings, self.crossings);
        let [start, end] = rings.edge(stop.edge);
        let axis = Ruler::new([start, end]).axis;
        let point = |mark: &Mark| Point { rings, crossings, name: mark.name };
        let compare = |a: &Mark, b: &Mark| {
            a.position.cmp(&b.position).then_with(|| {
                let order = compare_along(axis, &point(a), &point(b));
                if start[axis] < end[axis] { order } else { order.reverse() }
            })
        };
        marks.sort_by(compare);
        let (mut last, mut last_reach, mut suspect) = (start[axis], -1.0, false);
        for same in marks.chunk_by(|a, b| compare(a, b).is_eq()) {
            let chosen = same.iter().find(|mark| mark.name.vertex().is_some()).unwrap_or(&same[0]);
            self.stops.push(Stop { name: chosen.name, ..stop });
            let indices = same.iter().filter_map(|mark| mark.name.crossing_index());
            if same.len() > 1 {
                self.crowded.extend(indices.clone());
            }
            let reaches = indices.map(|index| {
                reach(&crossings[index].edges.map(|edge| Ruler::new(rings.edge(edge))), rings.clearance())
            });
            let (here, reach) = (point(chosen).rounded().at[axis], reaches.fold(-1.0, f64::max));
            suspect |= (here - last).abs() <= reach.max(last_reach);
            (last, last_reach) = (here, reach);
        }
        if suspect || (end[axis] - last).abs() <= last_reach {
            self.suspects.push(stop.edge);
        }
    }
}
