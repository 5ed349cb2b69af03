//! Links the turns of a result into cycles.
//!
//! From each turn the boundary follows one ring to the next turn: that is a *piece*. Leaves have linked
//! most of them. Pieces do not overlap, so once the other departures and arrivals are sorted along the
//! rings, they pair up in order. Each cycle starts with its first piece along the rings, and the cycles
//! are in the order of those, so the result does not depend on how the plane was split.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use polysect_predicates::compare_along;
use polysect_spatial::{
    Blocks, HAS_THREADS, chunks_by, for_each_part, map_each, map_ranges, sort_by_number, sort_by_order,
    sort_few_by_number,
};

use crate::cycles::{Boundary, Cycles};
use crate::error::{Error, LIMIT};
use crate::geometry::{Point, heading};
use crate::nodes::{Port, Turn};
use crate::rings::Rings;
use crate::spare::MOST_KEPT;

/// Turns that one task looks at, and cycles that one writes: enough to outweigh starting it.
const TASK_TURNS: usize = 1 << 13;
const TASK_CYCLES: usize = 1 << 10;
/// So many turns of so many cycles are fetched at once, so that their cache misses overlap.
const FETCHED_CYCLES: usize = 16;
const FETCHED_TURNS: usize = 8;

const UNCLOSED: Error = Error::Internal("the boundary of the result does not close");

/// A departure or an arrival that no leaf has linked.
#[derive(Clone, Copy)]
struct End {
    key: u64,
    turn: u32,
    is_forward: bool,
}

#[derive(Clone, Copy)]
struct Cycle {
    /// Of its first turn's departure.
    key: u64,
    first: u32,
    points: u32,
}

/// The buffers for a small result.
#[derive(Default)]
pub(crate) struct Tracer {
    departures: Vec<End>,
    arrivals: Vec<End>,
    cycles: Vec<Cycle>,
    touches: Vec<usize>,
}

impl Tracer {
    pub fn boundary(&mut self, rings: &Rings, turns: &Blocks<Turn>) -> Result<Boundary, Error> {
        let (all, count) = (Turns { rings, turns }, turns.end());
        if count >= LIMIT {
            return Err(Error::TooLarge("crossings"));
        } else if count > MOST_KEPT && HAS_THREADS {
            return all.boundary_in_tasks();
        }
        let Self { departures, arrivals, cycles, touches } =
            if count > MOST_KEPT { &mut Self::default() } else { self };
        departures.clear();
        arrivals.clear();
        cycles.clear();
        all.list_open_ends(0..count, departures, arrivals);
        if !(departures.is_empty() && arrivals.is_empty()) {
            for ends in [&mut *departures, &mut *arrivals] {
                sort_few_by_number(ends, |end| end.key);
                all.settle_ties(ends);
            }
            all.link(departures, arrivals)?;
        }
        all.list_cycles(0..count, cycles);
        sort_few_by_number(cycles, |cycle| cycle.key);
        all.settle_ties_of_cycles(cycles);
        let mut points = vec![[0.0; 2]; point_count(cycles)];
        all.write(cycles, &mut points, touches).into_boundary(points)
    }
}

fn point_count(cycles: &[Cycle]) -> usize {
    cycles.iter().map(|cycle| cycle.points as usize).sum()
}

/// The vertices between two turns that follow each other, in the order of their ring.
#[inline(always)]
fn vertices_between(turn: &Turn, next: &Turn) -> Range<usize> {
    let (first, last) = (turn.departure.edge(), next.arrival.edge());
    first.min(last).index() + 1..first.max(last).index() + 1
}

#[derive(Clone, Copy)]
struct Turns<'a> {
    rings: &'a Rings,
    turns: &'a Blocks<Turn>,
}

impl Turns<'_> {
    fn boundary_in_tasks(self) -> Result<Boundary, Error> {
        self.link_in_tasks()?;
        let cycles = map_ranges(self.turns.end(), TASK_TURNS, |range| {
            let mut cycles = Vec::new();
            self.list_cycles(range, &mut cycles);
            cycles
        });
        let mut cycles = sort_by_number(cycles, |cycle| cycle.key);
        self.settle_ties_of_cycles(&mut cycles);
        let (tasks, mut points) =
            (Vec::from_iter(cycles.chunks(TASK_CYCLES)), vec![[0.0; 2]; point_count(&cycles)]);
        let written = for_each_part(&mut points, tasks.iter().copied().map(point_count), |task, points| {
            self.write(tasks[task], points, &mut Vec::new())
        });
        Cycles::concat(written).into_boundary(points)
    }

    fn link_in_tasks(self) -> Result<(), Error> {
        let parts = map_ranges(self.turns.end(), TASK_TURNS, |range| {
            let (mut departures, mut arrivals) = (Vec::new(), Vec::new());
            self.list_open_ends(range, &mut departures, &mut arrivals);
            (departures, arrivals)
        });
        let sorted = |parts: Vec<Vec<End>>| {
            let mut ends = sort_by_number(parts, |end| end.key);
            let chunks = chunks_by(&ends, TASK_TURNS, |a, b| a.key == b.key);
            let lengths = Vec::from_iter(chunks.into_iter().map(<[_]>::len));
            for_each_part(&mut ends, lengths.into_iter(), |_, ends| self.settle_ties(ends));
            ends
        };
        let (departures, arrivals) = parts.into_iter().unzip();
        let (departures, arrivals) = (sorted(departures), sorted(arrivals));
        if departures.len() != arrivals.len() {
            return Err(UNCLOSED);
        }
        let tasks = departures.chunks(TASK_TURNS).zip(arrivals.chunks(TASK_TURNS)).collect();
        map_each(tasks, |(departures, arrivals)| self.link(departures, arrivals)).into_iter().collect()
    }

    #[inline(always)]
    fn end(self, turn: u32, port: Port) -> End {
        End { key: port.key(self.rings, self.turns[turn as usize].at), turn, is_forward: port.is_forward() }
    }

    #[inline]
    fn list_open_ends(self, range: Range<usize>, departures: &mut Vec<End>, arrivals: &mut Vec<End>) {
        self.turns.numbered(range).for_each(|(number, turn)| {
            let end = |port: Port| self.end(number as u32, port);
            if !turn.has_next {
                departures.push(end(turn.departure));
            }
            if !turn.has_previous {
                arrivals.push(end(turn.arrival));
            }
        });
    }

    /// The exact order of two ends on one edge. At one point, the ray that runs backward is first.
    #[inline(never)]
    fn compare(self, a: End, b: End) -> Ordering {
        let (axis, rises) = heading(self.rings.line(Port::edge_of_key(a.key)));
        let point = |end: End| self.turns[end.turn as usize].point(self.rings);
        let order = compare_along(axis, &point(a), &point(b));
        (if rises { order } else { order.reverse() }).then(a.is_forward.cmp(&b.is_forward))
    }

    fn settle_ties(self, ends: &mut [End]) {
        ends.chunk_by_mut(|a, b| a.key == b.key)
            .for_each(|tied| sort_by_order(tied, |&a, &b| self.compare(a, b)));
    }

    fn settle_ties_of_cycles(self, cycles: &mut [Cycle]) {
        let start = |cycle: &Cycle| self.end(cycle.first, self.turns[cycle.first as usize].departure);
        for tied in cycles.chunk_by_mut(|a, b| a.key == b.key) {
            sort_by_order(tied, |a, b| self.compare(start(a), start(b)));
        }
    }

    fn link(self, departures: &[End], arrivals: &[End]) -> Result<(), Error> {
        if departures.len() != arrivals.len() {
            return Err(UNCLOSED);
        }
        for (start, end) in departures.iter().zip(arrivals) {
            if start.is_forward == end.is_forward {
                return Err(UNCLOSED);
            }
            let (turn, next) = (&self.turns[start.turn as usize], &self.turns[end.turn as usize]);
            turn.to_next.store(end.turn.wrapping_sub(start.turn), Relaxed);
            turn.keep_bends(next, self.rings);
        }
        Ok(())
    }

    /// Lists the cycles whose least numbered turns are in a range. What other tasks have reached only
    /// saves time.
    #[inline]
    fn list_cycles(self, range: Range<usize>, cycles: &mut Vec<Cycle>) {
        let is_earlier = |a: u32, b: u32| {
            let [a, b] = [a, b].map(|turn| self.end(turn, self.turns[turn as usize].departure));
            a.key.cmp(&b.key).then_with(|| self.compare(a, b)).is_lt()
        };
        self.turns.numbered(range).filter(|(_, turn)| !turn.is_reached.load(Relaxed)).for_each(
            |(start, turn)| {
                let start = start as u32;
                let (mut at, mut turn, mut first, mut first_turn, mut points) = (start, turn, start, turn, 0);
                // Each turn follows exactly one, so this comes back to `start` unless it stops before.
                loop {
                    at = at.wrapping_add(turn.to_next.load(Relaxed));
                    if at < start {
                        return;
                    }
                    let next = &self.turns[at as usize];
                    points +=
                        vertices_between(turn, next).len() as u32 + u32::from(turn.is_corner.load(Relaxed));
                    if at == start {
                        return cycles.push(Cycle {
                            key: first_turn.departure.key(self.rings, first_turn.at),
                            first,
                            points,
                        });
                    }
                    next.is_reached.store(true, Relaxed);
                    let (edge, least) = (next.departure.edge(), first_turn.departure.edge());
                    if edge < least || edge == least && is_earlier(at, first) {
                        (first, first_turn) = (at, next);
                    }
                    turn = next;
                }
            },
        );
    }

    fn write(self, cycles: &[Cycle], mut space: &mut [Point], touches: &mut Vec<usize>) -> Cycles {
        let mut written = Cycles::with_capacity(cycles.len());
        for cycles in cycles.chunks(FETCHED_CYCLES) {
            let mut turns = [0; FETCHED_CYCLES];
            turns.iter_mut().zip(cycles).for_each(|(turn, cycle)| *turn = cycle.first);
            for _ in
                0..FETCHED_TURNS * usize::from(cycles.len() == FETCHED_CYCLES && self.turns.end() > MOST_KEPT)
            {
                turns = turns.map(|turn| turn.wrapping_add(self.turns[turn as usize].to_next.load(Relaxed)));
            }
            std::hint::black_box(turns);
            for cycle in cycles {
                let points;
                (points, space) = space.split_at_mut(cycle.points as usize);
                touches.clear();
                self.write_cycle(cycle.first, points, touches);
                written.add(points, touches);
            }
        }
        written
    }

    #[inline(always)]
    fn write_cycle(self, first: u32, points: &mut [Point], touches: &mut Vec<usize>) {
        let (mut at, mut turn, mut length) = (first, &self.turns[first as usize], 0);
        loop {
            at = at.wrapping_add(turn.to_next.load(Relaxed));
            let next = &self.turns[at as usize];
            if turn.is_touch {
                touches.push(length);
            }
            if turn.is_corner.load(Relaxed) {
                points[length] = turn.at;
                length += 1;
            }
            let vertices = &self.rings.points[vertices_between(turn, next)];
            let target = points[length..length + vertices.len()].iter_mut();
            if turn.departure.is_forward() {
                target.zip(vertices).for_each(|(point, vertex)| *point = *vertex);
            } else {
                target.zip(vertices.iter().rev()).for_each(|(point, vertex)| *point = *vertex);
            }
            length += vertices.len();
            if at == first {
                return;
            }
            turn = next;
        }
    }
}
