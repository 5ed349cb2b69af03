//! Links the turns of a result into cycles.
//!
//! From each turn the boundary follows one ring to the next turn: that is a *piece*. Pieces do not
//! overlap, so once the departures and the arrivals are sorted along the rings, they pair up in order.
//! Each cycle starts with its first piece, so the result does not depend on how the plane was split.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use polysect_predicates::compare_along;
use polysect_spatial::{
    Blocks, Lists, chunks_by, for_each_part, map_ranges, sort_few_by_number, sort_made, tabulate,
};

use crate::cycles::{Boundary, Cycles};
use crate::error::{Error, LIMIT};
use crate::geometry::{Point, heading};
use crate::nodes::{Passage, Port, Turn};
use crate::rings::{EdgeId, Rings};
use crate::spare::MOST_KEPT;

/// Pieces whose cycles one task follows.
const TASK_PIECES: usize = 1 << 13;
/// In `Piece::next`: an earlier piece leads here, so no cycle starts here.
const REACHED: u32 = 1 << 31;

/// A turn's departure or arrival, and the turn's number.
#[derive(Clone, Copy, Default)]
struct End {
    port: Port,
    turn: u32,
}

struct Piece {
    start: Point,
    /// The edges on which it departs and arrives.
    first: EdgeId,
    last: EdgeId,
    /// The position of the piece that follows.
    next: AtomicU32,
    /// Of the turn that it starts at.
    passage: Passage,
}

impl Piece {
    /// The vertices between its ends, in the order of their ring.
    #[inline(always)]
    fn vertices(&self) -> Range<usize> {
        self.first.min(self.last).index() + 1..self.first.max(self.last).index() + 1
    }
}

#[derive(Default)]
pub(crate) struct Tracer {
    departures: Vec<End>,
    arrivals: Vec<End>,
    /// For each turn, the position of the piece that starts there.
    positions: Vec<AtomicU32>,
    pieces: Vec<Piece>,
    cycles: Lists<u32>,
    touches: Vec<usize>,
}

/// Fills a buffer with the values of a function, on all threads if they are many.
#[inline(always)]
fn refill<T: Send>(buffer: &mut Vec<T>, length: usize, value: impl Fn(usize) -> T + Sync + Send) {
    if length > MOST_KEPT {
        *buffer = tabulate(length, value);
    } else {
        buffer.clear();
        buffer.extend((0..length).map(value));
    }
}

impl Tracer {
    /// It empties `turns`.
    pub fn boundary(&mut self, rings: &Rings, turns: &mut Blocks<Turn>) -> Result<Boundary, Error> {
        if turns.end() >= LIMIT {
            return Err(Error::TooLarge("crossings"));
        }
        self.form_pieces(rings, turns)?;
        turns.clear();
        if self.pieces.len() <= MOST_KEPT {
            self.cycles.clear();
            let mut points = vec![[0.0; 2]; follow(&self.pieces, 0..self.pieces.len(), &mut self.cycles)];
            return write(rings, &self.pieces, &self.cycles, &mut points, &mut self.touches)
                .into_boundary(points);
        }
        let pieces = std::mem::take(self).pieces;
        let parts = map_ranges(pieces.len(), TASK_PIECES, |range| {
            let mut cycles = Lists::with_capacity(range.len() / 4, range.len());
            (follow(&pieces, range, &mut cycles), cycles)
        });
        let mut points = vec![[0.0; 2]; parts.iter().map(|part| part.0).sum()];
        let cycles = for_each_part(&mut points, parts.iter().map(|part| part.0), |part, points| {
            write(rings, &pieces, &parts[part].1, points, &mut Vec::new())
        });
        Cycles::concat(cycles).into_boundary(points)
    }

    fn form_pieces(&mut self, rings: &Rings, turns: &Blocks<Turn>) -> Result<(), Error> {
        sort_ends(rings, turns, |turn| turn.departure, &mut self.departures);
        sort_ends(rings, turns, |turn| turn.arrival, &mut self.arrivals);
        let Self { departures, arrivals, positions, pieces, .. } = self;
        if departures
            .iter()
            .zip(&*arrivals)
            .any(|(start, end)| start.port.is_forward() == end.port.is_forward())
        {
            return Err(Error::Internal("the boundary of the result does not close"));
        }
        refill(positions, turns.end(), |_| AtomicU32::new(0));
        tabulate(departures.len(), |piece| {
            positions[departures[piece].turn as usize].store(piece as u32, Relaxed)
        });

        // A straight turn beside a rounded one stays, since each edge was judged alone for how it bends.
        let is_bent = |piece: usize| {
            let (start, end) = (departures[piece], arrivals[piece]);
            let [a, b] = rings.line(start.port.edge);
            let is_rounded = |end: End, other: End| {
                !turns[end.turn as usize].is_exact() && end.port.edge == other.port.edge
            };
            a[0] != b[0] && a[1] != b[1] && (is_rounded(start, end) || is_rounded(end, start))
        };
        let stays = |piece: usize, turn: &Turn| {
            let first = arrivals.partition_point(|end| end.port.key() < turn.arrival.key());
            let arriving = arrivals[first..].iter().position(|end| end.turn == departures[piece].turn);
            let [a, b] = rings.line(turn.departure.edge);
            a[0] != b[0]
                && a[1] != b[1]
                && (!turn.is_exact() || is_bent(piece) || arriving.is_some_and(|at| is_bent(first + at)))
        };
        refill(pieces, departures.len(), |piece| {
            let (start, end) = (departures[piece], arrivals[piece]);
            let turn = &turns[start.turn as usize];
            Piece {
                start: turn.at,
                first: start.port.edge,
                last: end.port.edge,
                next: positions[end.turn as usize].load(Relaxed).into(),
                passage: if turn.passage == Passage::Straight && stays(piece, turn) {
                    Passage::Corner
                } else {
                    turn.passage
                },
            }
        });
        Ok(())
    }
}

/// Sorts the turns' departures, or their arrivals, along the rings.
#[inline(always)]
fn sort_ends(rings: &Rings, turns: &Blocks<Turn>, port: impl Fn(&Turn) -> Port + Sync, ends: &mut Vec<End>) {
    let made =
        |range| turns.numbered(range).map(|(number, turn)| End { port: port(turn), turn: number as u32 });
    let tie = |a: &End, b: &End| a.port.key() == b.port.key();
    let settle_ties = |ends: &mut [End]| {
        ends.chunk_by_mut(tie).filter(|tied| tied.len() > 1).for_each(|tied| sort_exactly(rings, turns, tied))
    };
    if turns.end() <= MOST_KEPT {
        ends.clear();
        made(0..turns.end()).for_each(|end| ends.push(end));
        sort_few_by_number(ends, |end| end.port.key());
        return settle_ties(ends);
    }
    *ends = sort_made(turns.end(), (rings.points.len() as u64) << 31, made, |end| end.port.key());
    let lengths: Vec<usize> = chunks_by(ends, TASK_PIECES, tie).into_iter().map(<[_]>::len).collect();
    for_each_part(ends, lengths.into_iter(), |_, ends| settle_ties(ends));
}

/// For ends on one edge. At one point, the ray that runs backward is first.
#[cold]
fn sort_exactly(rings: &Rings, turns: &Blocks<Turn>, ends: &mut [End]) {
    let (axis, rises) = heading(rings.line(ends[0].port.edge));
    ends.sort_by(|a, b| {
        let [p, q] = [a, b].map(|end| turns[end.turn as usize].point(rings));
        let order = compare_along(axis, &p, &q);
        (if rises { order } else { order.reverse() }).then(a.port.is_forward().cmp(&b.port.is_forward()))
    });
}

/// Lists the cycles whose first pieces are in a range, and counts their points. What other tasks have
/// reached only saves time.
fn follow(pieces: &[Piece], range: Range<usize>, cycles: &mut Lists<u32>) -> usize {
    let mut points = 0;
    for first in range.filter(|&first| pieces[first].next.load(Relaxed) & REACHED == 0) {
        let (known, mut at, mut length) = (cycles.items.len(), first, 0);
        // Each piece follows exactly one, so this comes back to `first` unless it stops before.
        loop {
            let piece = &pieces[at];
            cycles.items.push(at as u32);
            length += piece.vertices().len() + usize::from(piece.passage != Passage::Straight);
            let next = piece.next.load(Relaxed);
            if at != first {
                piece.next.store(next | REACHED, Relaxed);
            }
            at = (next & !REACHED) as usize;
            if at <= first {
                break;
            }
        }
        if at == first {
            cycles.close();
            points += length;
        } else {
            cycles.items.truncate(known);
        }
    }
    points
}

fn write(
    rings: &Rings,
    pieces: &[Piece],
    cycles: &Lists<u32>,
    mut space: &mut [Point],
    touches: &mut Vec<usize>,
) -> Cycles {
    let mut written = Cycles::with_capacity(cycles.len());
    for cycle in cycles.iter() {
        let mut length = 0;
        touches.clear();
        for piece in cycle.iter().map(|&piece| &pieces[piece as usize]) {
            if piece.passage == Passage::Touch {
                touches.push(length);
            }
            if piece.passage != Passage::Straight {
                space[length] = piece.start;
                length += 1;
            }
            if piece.first != piece.last {
                let vertices = &rings.points[piece.vertices()];
                let target = &mut space[length..length + vertices.len()];
                target.copy_from_slice(vertices);
                if piece.last < piece.first {
                    target.reverse();
                }
                length += vertices.len();
            }
        }
        let (points, rest) = space.split_at_mut(length);
        written.add(points, touches);
        space = rest;
    }
    written
}
