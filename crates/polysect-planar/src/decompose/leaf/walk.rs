//! Carries the winding numbers along a leaf's strands, and over its nodes from strand to strand.
//!
//! The tally is always on a strand's left. Each connected set of strands is reached by one path from
//! the last, and every call leaves the tally where it found it.

use std::ops::Range;

use polysect_geometry::tally::Tally;
use polysect_predicates::{Rounded, compare_along};
use polysect_spatial::{Extent, IdVec, ones};

use super::contacts::{Contacts, Crossing, CrossingId, Leaf};
use super::graph::{Graph, JunctionId, Meeting, Step, StopId, StrandId, Transit};
use super::pieces::{End, Pieces};
use super::rows::{Row, RowId};
use super::spacing::{Spacing, has_close_call};
use crate::findings::Findings;
use crate::geometry::{ExactPoint, Line, Point, nudge_goes_left, winding_change};
use crate::nodes::{Border, Port, Turn, bundles, has_turns, pass_bundle};
use crate::rings::EdgeId;

/// Strands that are reached from deeper than this get a path of their own, which bounds the stack.
const DEEPEST: usize = 256;

#[derive(Default)]
pub(super) struct Buffers {
    is_walked: IdVec<StrandId, bool>,
    is_linked: IdVec<JunctionId, bool>,
    borders: Vec<Border>,
    nearby: Vec<RowId>,
    /// What a strand adds to each layer. All are zero between uses.
    sums: Vec<i32>,
    /// How many strands are not walked.
    remaining: usize,
    pieces: Pieces,
}

pub(super) struct Walk<'a> {
    pub leaf: Leaf<'a>,
    pub contacts: &'a Contacts,
    pub graph: &'a Graph,
    pub spacing: Spacing,
    /// At the window's reference point to begin with.
    pub tally: &'a mut Tally,
    pub buffers: &'a mut Buffers,
    pub findings: &'a mut Findings,
}

/// Whether the result is on each side of an edge.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Sides {
    left: bool,
    right: bool,
}

impl Walk<'_> {
    pub fn run(&mut self) {
        let graph = self.graph;
        for (flags, count) in [
            (self.buffers.is_walked.as_mut_vec(), graph.strands.len()),
            (self.buffers.is_linked.as_mut_vec(), graph.junctions.len()),
        ] {
            flags.clear();
            flags.resize(count, false);
        }
        self.buffers.remaining = graph.strands.len();
        self.buffers.sums.resize(self.leaf.rows.layers.len(), 0);
        self.buffers.pieces.reset(graph.stops.len());
        let mut at = self.leaf.window.low;
        for (strand, stops) in graph.strands.entries() {
            if !self.buffers.is_walked[strand] {
                let stop = StopId::new(stops.start);
                let point = graph.stops[stop].name.point(self.leaf, self.contacts);
                self.travel(at, point.rounded.at);
                at = point.rounded.at;
                self.step_to_stop(stop, &point, 1);
                self.walk(stop, 0);
                if self.buffers.remaining == 0 {
                    break;
                }
                self.step_to_stop(stop, &point, -1);
            }
        }
        self.buffers.pieces.link(self.leaf, graph, &mut self.findings.turns);
    }

    fn line(&self, row: RowId) -> &Line {
        self.leaf.rings.line(self.leaf.rows.edge(row))
    }

    /// Moves the tally between two nudged points, along one axis and then the other.
    fn travel(&mut self, mut from: Point, to: Point) {
        for axis in [1, 0] {
            let mut corner = from;
            corner[axis] = to[axis];
            self.leaf.rows.meeting(Extent::of([from, corner]), &mut self.buffers.nearby);
            for &row in &self.buffers.nearby {
                let change =
                    winding_change(self.leaf.rings.line(self.leaf.rows.edge(row)), from, axis, to[axis]);
                if change != 0 {
                    let row = self.leaf.rows.get(row);
                    self.tally.add(row.layer, change * row.weight);
                }
            }
            from = corner;
        }
    }

    /// Moves the tally from a stop's nudged floats to the left of the edge that leaves it, or back if
    /// `sense` is negative.
    fn step_to_stop(&mut self, stop: StopId, point: &ExactPoint, sense: i32) {
        if !point.rounded.is_exact() {
            self.leaf.rows.meeting(Extent::point(point.rounded.at), &mut self.buffers.nearby);
            for &row in &self.buffers.nearby {
                let row = self.leaf.rows.get(row);
                let change = change_in_unrounding(self.leaf.rings.line(row.edge), point);
                self.tally.add(row.layer, sense * change * row.weight);
            }
        }
        match self.graph.steps[stop].meeting {
            Meeting::Junction(transit) => {
                let Transit { junction, after, .. } = self.graph.transits[transit as usize];
                let first = self.graph.junctions[junction].spokes.start;
                if sense > 0 { self.rotate(first, after) } else { self.rotate(after, first) }
            }
            Meeting::Start { is_back_first } => {
                let row = self.leaf.rows.get(self.graph.stops[stop].row);
                self.tally.add(row.layer, sense * i32::from(!is_back_first) * row.weight);
            }
            Meeting::Crossing { crossing, is_first } => {
                let Crossing { rows, is_leftward, .. } = self.contacts.crossings[crossing];
                let (own, other) = (rows[usize::from(!is_first)], rows[usize::from(is_first)]);
                for (row, wants_left) in [(own, true), (other, is_leftward != is_first)] {
                    let change = i32::from(wants_left) - i32::from(nudge_goes_left(self.line(row)));
                    let row = self.leaf.rows.get(row);
                    self.tally.add(row.layer, sense * change * row.weight);
                }
            }
        }
    }

    /// Moves the tally between two sectors of a junction.
    #[inline(always)]
    fn rotate(&mut self, from: u32, to: u32) {
        for spoke in &self.graph.spokes[from.min(to) as usize..from.max(to) as usize] {
            self.tally.add(spoke.layer, if from < to { spoke.change } else { -spoke.change });
        }
    }

    /// Visits the stops of a strand, from just after one of them.
    fn walk(&mut self, from: StopId, depth: usize) {
        let strand = self.graph.strand_of[from];
        self.buffers.is_walked[strand] = true;
        self.buffers.remaining -= 1;
        let stops = self.graph.strands[strand].clone();
        let own = self.leaf.rows.get(self.graph.stops[from].row);
        self.advance(own, from.index() + 1..stops.end, depth);
        self.go_back(stops.clone());
        self.advance(own, stops.start..from.index() + 1, depth);
    }

    /// Takes the tally from the end of a strand to its start. Sums commute, so any order will do.
    #[inline(always)]
    fn go_back(&mut self, stops: Range<usize>) {
        let steps = &(*self.graph.steps)[stops];
        let sums_first = steps.len() > 2 * self.buffers.sums.len();
        for step in steps {
            if let Meeting::Junction(transit) = step.meeting {
                let transit = self.graph.transits[transit as usize];
                self.rotate(transit.after, transit.before);
            } else if sums_first {
                self.buffers.sums[step.layer as usize] += step.change;
            } else {
                self.tally.add(step.layer, -step.change);
            }
        }
        if sums_first {
            (0..)
                .zip(&mut self.buffers.sums)
                .for_each(|(layer, sum)| self.tally.add(layer, -std::mem::take(sum)));
        }
    }

    /// The tally is on the left of an edge that no other overlaps.
    #[inline(always)]
    fn sides(&mut self, own: &Row) -> Sides {
        Sides { left: self.tally.accepts(), right: self.tally.accepts_after_adding(own.layer, -own.weight) }
    }

    fn advance(&mut self, own: Row, stops: Range<usize>, depth: usize) {
        let graph = self.graph;
        for (stop, step) in stops.clone().map(StopId::new).zip(&(*graph.steps)[stops]) {
            match *step {
                Step { meeting: Meeting::Crossing { crossing, is_first }, layer, change } => {
                    let on_the_right = -own.weight * i32::from(layer == own.layer);
                    if !self.tally.add_if_idle(layer, change, on_the_right) {
                        if is_first {
                            let behind = self.sides(&own);
                            self.tally.add(layer, change);
                            let ahead = self.sides(&own);
                            if (behind != ahead)
                                & ((behind.left != behind.right) | (ahead.left != ahead.right))
                            {
                                self.turn_at_crossing(crossing, behind, ahead);
                            }
                        } else {
                            self.tally.add(layer, change);
                        }
                    }
                    if self.buffers.remaining > 0 {
                        self.branch_off(&own, crossing, is_first, depth);
                    }
                }
                Step { meeting: Meeting::Start { .. }, .. } => self.pass_start(stop),
                Step { meeting: Meeting::Junction(transit), .. } => {
                    self.pass_junction(graph.transits[transit as usize], depth);
                }
            }
        }
    }

    /// Walks the other strand of a crossing that was just passed, unless that is done.
    #[inline(always)]
    fn branch_off(&mut self, own: &Row, crossing: CrossingId, is_first: bool, depth: usize) {
        let mate = self.graph.crossing_stops[crossing][usize::from(is_first)];
        if !self.buffers.is_walked[self.graph.strand_of[mate]] && depth < DEEPEST {
            let other = self.leaf.rows.get(self.graph.stops[mate].row);
            let goes_left = self.contacts.crossings[crossing].is_leftward == is_first;
            let (layer, change) =
                if goes_left { (other.layer, other.weight) } else { (own.layer, -own.weight) };
            self.tally.add(layer, change);
            self.walk(mate, depth + 1);
            self.tally.add(layer, -change);
        }
    }

    /// Adds a turn that arrives by a ray of one stop, and departs by a ray of another.
    #[inline(always)]
    fn add_turn(&mut self, back: StopId, out: StopId, turn: Turn) {
        let number = self.findings.turns.end() as u32;
        self.buffers.pieces.set(back, turn.arrival.is_forward(), End { turn: number, is_departure: false });
        self.buffers.pieces.set(out, turn.departure.is_forward(), End { turn: number, is_departure: true });
        self.findings.turns.push(turn);
    }

    fn pass_start(&mut self, stop: StopId) {
        let (rings, own) = (self.leaf.rings, self.leaf.rows.get(self.graph.stops[stop].row));
        let Sides { left, right } = self.sides(&own);
        if left != right {
            let (ahead, behind) =
                (Port::new(own.edge, true), Port::new(rings.list[own.ring].before(own.edge), false));
            let (arrival, departure) = if left { (behind, ahead) } else { (ahead, behind) };
            self.buffers.pieces.mark(stop);
            self.add_turn(
                stop,
                stop,
                Turn::new(Rounded::input(rings.start_of(own.edge)), arrival, departure, None, false),
            );
        }
    }

    /// The sides are those of the crossing's first edge. The boundary does not just pass through.
    fn turn_at_crossing(&mut self, id: CrossingId, behind: Sides, ahead: Sides) {
        let (crossing, stops) = (&self.contacts.crossings[id], self.graph.crossing_stops[id]);
        let edges = [self.leaf.rows.edge(crossing.rows[0]), self.leaf.rows.edge(crossing.rows[1])];
        // The four rays counter-clockwise from the first edge's, and a bit for the quadrant after each.
        let forward = if crossing.is_leftward { 0b0011 } else { 0b1001 };
        let port = |ray: usize| Port::new(edges[ray % 2], forward >> ray & 1 == 1);
        let after = u32::from(ahead.left)
            | u32::from(behind.left) << 1
            | u32::from(behind.right) << 2
            | u32::from(ahead.right) << 3;
        let outward = after & !(after << 1 | after >> 3);
        stops.into_iter().for_each(|stop| self.buffers.pieces.mark(stop));
        for out in ones(outward) {
            let back = if after >> ((out + 1) % 4) & 1 == 1 { (out + 3) % 4 } else { (out + 1) % 4 };
            let is_touch = !outward.is_power_of_two();
            let turn = Turn::new(crossing.rounded, port(back), port(out), Some(edges[out % 2]), is_touch);
            self.add_turn(stops[back % 2], stops[out % 2], turn);
        }
        if !crossing.rounded.is_exact() && !self.spacing.is_clear(self.leaf, self.graph, crossing, stops) {
            self.look_for_close_call(crossing.rounded.at, |edge| edges.contains(&edge));
        }
    }

    fn pass_junction(&mut self, transit: Transit, depth: usize) {
        let (graph, mut sector) = (self.graph, transit.before);
        let junction = &graph.junctions[transit.junction];
        if !std::mem::replace(&mut self.buffers.is_linked[transit.junction], true) {
            // All the way round changes nothing.
            self.rotate(sector, junction.spokes.start);
            sector = junction.spokes.start;
            let spokes = &graph.spokes[junction.spokes.start as usize..junction.spokes.end as usize];
            self.buffers.borders.clear();
            self.buffers
                .borders
                .extend(bundles(spokes).filter_map(|bundle| pass_bundle(self.tally, bundle, false)));
            let transits = &graph.transits[junction.transits.start as usize..junction.transits.end as usize];
            if has_turns(&self.buffers.borders) {
                transits.iter().for_each(|transit| self.buffers.pieces.mark(transit.stop));
                let node = junction.name.node(self.leaf, self.contacts);
                node.link(self.leaf.rings, &self.buffers.borders, &mut self.findings.turns);
                if !node.rounded.is_exact() {
                    self.look_for_close_call(node.rounded.at, |edge| {
                        spokes.iter().any(|spoke| spoke.ray.edge == edge)
                    });
                }
            }
            for other in transits {
                if !self.buffers.is_walked[graph.strand_of[other.stop]] && depth < DEEPEST {
                    self.rotate(std::mem::replace(&mut sector, other.after), other.after);
                    self.walk(other.stop, depth + 1);
                }
            }
        }
        self.rotate(sector, transit.after);
    }

    fn look_for_close_call(&mut self, at: Point, passes_through: impl Fn(EdgeId) -> bool) {
        self.findings.has_close_call |=
            has_close_call(self.leaf, at, passes_through, &mut self.buffers.nearby);
    }
}

/// What an edge adds to the winding number on the way from a point's floats to the point itself,
/// both nudged.
fn change_in_unrounding(edge: &Line, point: &ExactPoint) -> i32 {
    let rounded = ExactPoint::input(point.rounded.at);
    if !Extent::of(*edge).holds(point.rounded.at) {
        return 0;
    }
    // Its own edges are known to hold it, which saves the exact stages.
    let is_own = point.lines.is_some_and(|lines| lines.contains(&edge));
    let is_left = if is_own { nudge_goes_left(edge) } else { point.nudged_is_left_of(edge) };
    let change = i32::from(is_left) - i32::from(rounded.nudged_is_left_of(edge));
    // The way crosses the edge's line at a point with the same floats. That is on the edge, unless
    // those are an end of it: then the way starts beside that end, and may pass behind it.
    let Some(end) = edge.iter().position(|&end| end == point.rounded.at).filter(|_| change != 0) else {
        return change;
    };
    // Seen from that end, the way starts in the nudge's direction and turns less than half round. So it
    // meets the edge if both are on one side of that direction.
    let [across, up] = [0, 1].map(|axis| compare_along(axis, point, &rounded));
    let way_turns_left = if up.is_eq() { across.is_lt() } else { up.is_gt() };
    let edge_is_left = nudge_goes_left(&[edge[1 - end], edge[end]]);
    if way_turns_left == edge_is_left { change } else { 0 }
}
