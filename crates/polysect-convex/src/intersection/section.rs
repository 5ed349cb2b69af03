//! The intersection of half-spaces within one plane: a polygon, a segment, a point or nothing.
//!
//! In the order of their directions, the lines form a closed polygon in which some edges run
//! backwards. If such an edge's neighbours turn by less than half a circle, they imply it, and it
//! goes. If not, the three share no point. Once no edge runs backwards, the polygon is the answer.

use polysect_predicates::{HalfSpace, Sign};
use polysect_spatial::{Lists, tabulate};

use super::System;
use crate::body::Body;

pub(super) fn of(carrier: HalfSpace, system: &System) -> Body {
    let frame = Frame::new(carrier);
    let lines = tabulate(system.len(), |index| system.get(index));
    let Some(ring) = frame.by_direction(&lines).and_then(|order| frame.tightened(&lines, &order)) else {
        return Body::default();
    };
    let place = |position: usize| 2 + (position % ring.len()) as u32;
    let starts = (0..ring.len()).filter(|&position| ring[position].has_length);
    let mut meetings: Vec<_> =
        starts.map(|position| [0, place(position + ring.len() - 1), place(position)]).collect();
    if meetings.is_empty() {
        meetings.push([0, place(0), place(1)]);
    }
    let planes: Vec<_> = [carrier, carrier.flipped()]
        .into_iter()
        .chain(ring.iter().map(|edge| lines[edge.line as usize]))
        .collect();
    let vertices = tabulate(meetings.len(), |vertex| {
        HalfSpace::meeting(meetings[vertex].map(|plane| &planes[plane as usize]))
    });
    Body::derived(&vertices, meetings, Lists::default(), planes)
}

/// An edge of the polygon. One without length lies on a line that only touches a corner.
struct Edge {
    line: u32,
    has_length: bool,
}

/// A plane, with two lines in it that cross.
struct Frame {
    carrier: HalfSpace,
    axes: [HalfSpace; 2],
}

impl Frame {
    fn new(carrier: HalfSpace) -> Self {
        let across =
            |axis: usize| Self { carrier, axes: [1, 2].map(|step| HalfSpace::up_to(axis + step, 0.0)) };
        (0..2)
            .map(across)
            .find(|frame| !frame.turn(&frame.axes[0], &frame.axes[1]).is_zero())
            .unwrap_or(across(2))
    }

    fn turn(&self, a: &HalfSpace, b: &HalfSpace) -> Sign {
        HalfSpace::span([&self.carrier, a, b])
    }

    /// Positive if two lines that turn left meet outside a third half-space.
    fn side(&self, [a, b]: [&HalfSpace; 2], other: &HalfSpace) -> Sign {
        HalfSpace::orient_duals([&self.carrier, a, b, other])
    }

    /// Whether a half-space leaves out the point where any two lines cross.
    fn excludes(&self, other: &HalfSpace, [a, b]: [&HalfSpace; 2]) -> bool {
        (self.side([a, b], other) * self.turn(a, b)).is_positive()
    }

    /// The tightest line of each direction, counter-clockwise; or `None` if a half-space misses the plane.
    fn by_direction(&self, lines: &[HalfSpace]) -> Option<Vec<u32>> {
        let [x, y] = &self.axes;
        let halves =
            tabulate(lines.len(), |line| self.turn(x, &lines[line]).or_else(|| self.turn(y, &lines[line])));
        let (mut order, level): (Vec<u32>, Vec<u32>) =
            (0..lines.len() as u32).partition(|&line| !halves[line as usize].is_zero());
        if level.iter().any(|&line| self.excludes(&lines[line as usize], [x, y])) {
            return None;
        }
        let compare = |&a: &u32, &b: &u32| {
            let (a, b) = (a as usize, b as usize);
            halves[a].cmp(&halves[b]).then_with(|| self.turn(&lines[b], &lines[a]).ordering())
        };
        // This sort merges the runs that it finds, and a polygon's edges make two.
        order.sort_by(compare);
        order.dedup_by(|other, kept| {
            let is_parallel = compare(other, kept).is_eq();
            let (line, rival) = (&lines[*kept as usize], &lines[*other as usize]);
            if is_parallel && self.axes.iter().any(|axis| self.excludes(rival, [line, axis])) {
                *kept = *other;
            }
            is_parallel
        });
        Some(order)
    }

    /// The edges on the lines that remain.
    fn tightened(&self, lines: &[HalfSpace], order: &[u32]) -> Option<Vec<Edge>> {
        let (count, line) = (order.len(), |position: usize| &lines[order[position] as usize]);
        let mut links = tabulate(count, |position| [(position + count - 1) % count, (position + 1) % count]);
        let overshoot = |position: usize, [before, after]: [usize; 2]| {
            self.side([line(before), line(position)], line(after))
        };
        let mut overshoots = tabulate(count, |position| Some(overshoot(position, links[position])));
        let is_backwards = |overshoot: Option<Sign>| overshoot == Some(Sign::Positive);
        let mut pending: Vec<usize> =
            (0..count).filter(|&position| is_backwards(overshoots[position])).collect();
        while let Some(position) = pending.pop() {
            if !is_backwards(overshoots[position]) {
                continue;
            }
            let [before, after] = links[position];
            if !self.turn(line(before), line(after)).is_positive() {
                return None;
            }
            (overshoots[position], links[before][1], links[after][0]) = (None, after, before);
            for neighbour in [before, after] {
                overshoots[neighbour] = Some(overshoot(neighbour, links[neighbour]));
                pending.push(neighbour);
            }
        }
        Some(
            order
                .iter()
                .zip(overshoots)
                .filter_map(|(&line, overshoot)| Some(Edge { line, has_length: overshoot?.is_negative() }))
                .collect(),
        )
    }
}
