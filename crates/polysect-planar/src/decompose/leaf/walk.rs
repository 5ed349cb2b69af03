//! Carries the winding numbers along a leaf's strands, and over its nodes from strand to strand.
//!
//! The tally is always on a strand's left. Each connected set of strands is reached by one path from
//! the last, and every call leaves the tally where it found it.

use std::ops::Range;

use polysect_geometry::tally::Tally;
use polysect_predicates::{Rounded, compare_along};
use polysect_spatial::{Extent, IdVec, ones};

use super::contacts::{Contacts, Crossing, CrossingId, Leaf};
use super::graph::{Graph, Junction, JunctionId, StrandId, Transit};
use super::pieces::{End, Pieces};
use super::rows::{Row, RowId};
use super::spacing::has_close_call;
use super::stops::{Name, PassageId, Stop, StopId};
use crate::findings::Findings;
use crate::geometry::{ExactPoint, Line, Point, nudge_goes_left, winding_change};
use crate::nodes::{Border, Port, Turn, has_turns, pass_bundle};

/// Strands that are reached from deeper than this get a path of their own, which bounds the stack.
const DEEPEST: usize = 256;

#[derive(Default)]
pub(super) struct Buffers {
    is_walked: IdVec<StrandId, bool>,
    is_linked: IdVec<JunctionId, bool>,
    borders: Vec<Border>,
    /// The passage that each of those is on.
    passages: Vec<PassageId>,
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
        self.buffers.pieces.reset(self.contacts, graph);
        let mut at = self.leaf.window.low;
        for (id, strand) in graph.strands.entries() {
            if !self.buffers.is_walked[id] {
                let stop = &graph.stops.list[strand.stops.start];
                let point = self.name(stop).point(self.leaf, self.contacts);
                self.travel(at, point.rounded.at);
                at = point.rounded.at;
                self.step_to_stop(stop, &point, 1);
                self.walk(id, StopId::new(strand.stops.start), 0);
                if self.buffers.remaining == 0 {
                    break;
                }
                self.step_to_stop(stop, &point, -1);
            }
        }
        self.buffers.pieces.link(self.leaf, self.contacts, graph, &mut self.buffers.nearby, self.findings);
    }

    #[inline(always)]
    fn name(&self, stop: &Stop) -> Name {
        match stop.passage.kind(self.contacts).map_err(|transit| &self.graph.transits[transit]) {
            Ok((crossing, _)) => Name::Crossing(crossing),
            Err(transit) => {
                transit.junction.map_or(Name::Vertex(transit.row), |id| self.graph.junctions[id].name)
            }
        }
    }

    /// Moves the tally between two nudged points, along one axis and then the other.
    #[inline(always)]
    fn travel(&mut self, from: Point, to: Point) {
        let corner = [from[0], to[1]];
        self.travel_along::<1>(from, corner);
        self.travel_along::<0>(corner, to);
    }

    #[inline(always)]
    fn travel_along<const AXIS: usize>(&mut self, from: Point, to: Point) {
        // The window's own side passes nothing that the window encloses.
        if from[AXIS] == to[AXIS] || self.leaf.rows.is_enclosed && to[0] == self.leaf.window.low[0] {
            return;
        }
        self.leaf.rows.meeting(Extent::point(from).joined(&Extent::point(to)), &mut self.buffers.nearby);
        for row in self.buffers.nearby.iter().map(|&row| &self.leaf.rows[row]) {
            let change = winding_change(&row.line, from, AXIS, to[AXIS]);
            if change != 0 {
                self.tally.add(row.layer, change * row.weight);
            }
        }
    }

    /// Moves the tally from a stop's nudged floats to the left of the edge that leaves it, or back if
    /// `sense` is negative.
    fn step_to_stop(&mut self, stop: &Stop, point: &ExactPoint, sense: i32) {
        let rows = self.leaf.rows;
        if !point.rounded.is_exact() {
            rows.meeting(Extent::point(point.rounded.at), &mut self.buffers.nearby);
            for row in self.buffers.nearby.iter().map(|&row| &rows[row]) {
                self.tally.add(row.layer, sense * change_in_unrounding(&row.line, point) * row.weight);
            }
        }
        match stop.passage.kind(self.contacts).map_err(|transit| self.graph.transits[transit]) {
            Err(Transit { junction: Some(junction), after, .. }) => {
                let junction = &self.graph.junctions[junction];
                let first = junction.spokes.start as u32;
                if sense > 0 {
                    self.rotate(junction, first, after)
                } else {
                    self.rotate(junction, after, first)
                }
            }
            Err(Transit { row, after: 1, .. }) => self.tally.add(rows[row].layer, sense * rows[row].weight),
            Err(_) => {}
            Ok((crossing, edge)) => {
                let Crossing { rows: both, is_leftward, .. } = self.contacts.crossings[crossing];
                for (row, wants_left) in [(both[edge], true), (both[1 - edge], is_leftward != (edge == 0))] {
                    let change = i32::from(wants_left) - i32::from(nudge_goes_left(&rows[row].line));
                    self.tally.add(rows[row].layer, sense * change * rows[row].weight);
                }
            }
        }
    }

    /// Moves the tally between two sectors of a junction, the shorter way round.
    #[inline(always)]
    fn rotate(&mut self, junction: &Junction, from: u32, to: u32) {
        let between = from.min(to) as usize..from.max(to) as usize;
        if between.is_empty() || between.len() == junction.spokes.len() {
            return;
        }
        let sense = if from < to { 1 } else { -1 };
        if 2 * between.len() <= junction.spokes.len() {
            self.pass_spokes(between, sense);
        } else {
            self.pass_spokes(junction.spokes.start..between.start, -sense);
            self.pass_spokes(between.end..junction.spokes.end, -sense);
        }
    }

    #[inline(never)]
    fn pass_spokes(&mut self, spokes: Range<usize>, sense: i32) {
        self.graph.spokes[spokes].iter().for_each(|spoke| self.tally.add(spoke.layer, sense * spoke.change));
    }

    /// Visits the stops of a strand, from just after one of them.
    fn walk(&mut self, id: StrandId, from: StopId, depth: usize) {
        self.buffers.is_walked[id] = true;
        self.buffers.remaining -= 1;
        let strand = &self.graph.strands[id];
        let (own, stops) = (&self.leaf.rows[strand.row], &self.graph.stops.list[strand.stops.clone()]);
        let (earlier, later) = stops.split_at(from.index() + 1 - strand.stops.start);
        if !later.is_empty() {
            self.advance(own, later, depth);
        }
        if !strand.is_closed {
            self.go_back(stops);
        }
        self.advance(own, earlier, depth);
    }

    /// Takes the tally from the end of a strand to its start. Sums commute, so any order will do.
    #[inline(always)]
    fn go_back(&mut self, stops: &[Stop]) {
        let sums_first = stops.len() > 2 * self.buffers.sums.len();
        if sums_first {
            let sums = &mut self.buffers.sums[..];
            stops.iter().for_each(|stop| sums[stop.layer as usize] += stop.change);
            (0..).zip(sums).for_each(|(layer, sum)| self.tally.add(layer, -std::mem::take(sum)));
        } else {
            stops.iter().for_each(|stop| self.tally.add(stop.layer, -stop.change));
        }
        for stop in if self.graph.junctions.is_empty() { &[] } else { stops } {
            if let Err(transit) = stop.passage.kind(self.contacts)
                && let Transit { junction: Some(junction), before, after, .. } = self.graph.transits[transit]
            {
                self.rotate(&self.graph.junctions[junction], after, before);
            }
        }
    }

    /// The tally is on the left of an edge that no other overlaps.
    #[inline(always)]
    fn sides(&mut self, own: &Row) -> Sides {
        Sides { left: self.tally.accepts(), right: self.tally.accepts_after_adding(own.layer, -own.weight) }
    }

    fn advance(&mut self, own: &Row, stops: &[Stop], depth: usize) {
        // The sides just ahead of the last stop, if they were needed there.
        let mut known = None;
        for &Stop { passage, layer, change, .. } in stops {
            let (crossing, edge) = match passage.kind(self.contacts) {
                Ok(found) => found,
                Err(transit) => {
                    self.pass_transit(passage, &self.graph.transits[transit], depth);
                    known = None;
                    continue;
                }
            };
            let on_the_right = if layer == own.layer { -own.weight } else { 0 };
            if edge == 1 {
                self.tally.add(layer, change);
                known = None;
            } else if !self.tally.add_if_idle(layer, change, on_the_right) {
                let behind = known.unwrap_or_else(|| self.sides(own));
                self.tally.add(layer, change);
                let ahead = *known.insert(self.sides(own));
                if (behind != ahead) & ((behind.left != behind.right) | (ahead.left != ahead.right)) {
                    self.turn_at_crossing(crossing, behind, ahead);
                }
            }
            if self.buffers.remaining > 0 {
                self.branch_off(own, crossing, edge, depth);
            }
        }
    }

    /// Walks the other strand of a crossing that was just passed, unless that is done.
    #[inline(always)]
    fn branch_off(&mut self, own: &Row, id: CrossingId, edge: usize, depth: usize) {
        let crossing = &self.contacts.crossings[id];
        let row = crossing.rows[1 - edge];
        if !self.buffers.is_walked[self.graph.strand_of[row]]
            && depth < DEEPEST
            && let Some(mate) = self.graph.stop_of(row, PassageId::through(id, 1 - edge))
        {
            let (other, goes_left) = (&self.leaf.rows[row], crossing.is_leftward == (edge == 0));
            let (layer, change) =
                if goes_left { (other.layer, other.weight) } else { (own.layer, -own.weight) };
            self.tally.add(layer, change);
            self.walk(self.graph.strand_of[row], mate, depth + 1);
            self.tally.add(layer, -change);
        }
    }

    /// Adds a turn that arrives by a ray of one passage, and departs by a ray of another.
    #[inline(always)]
    fn add_turn(&mut self, back: PassageId, out: PassageId, turn: Turn) {
        let number = self.findings.turns.end();
        self.buffers.pieces.set(back, turn.arrival.is_forward(), End::new(number, false));
        self.buffers.pieces.set(out, turn.departure.is_forward(), End::new(number, true));
        self.findings.turns.push(turn);
    }

    /// The sides are those of the crossing's first edge. The boundary does not just pass through.
    #[inline(always)]
    fn turn_at_crossing(&mut self, id: CrossingId, behind: Sides, ahead: Sides) {
        let crossing = &self.contacts.crossings[id];
        let edges = [self.leaf.rows[crossing.rows[0]].edge, self.leaf.rows[crossing.rows[1]].edge];
        // The four rays counter-clockwise from the first edge's, and a bit for the quadrant after each.
        let forward = if crossing.is_leftward { 0b0011 } else { 0b1001 };
        let port = |ray: usize| Port::new(edges[ray % 2], forward >> ray & 1 == 1);
        let after = u32::from(ahead.left)
            | u32::from(behind.left) << 1
            | u32::from(behind.right) << 2
            | u32::from(ahead.right) << 3;
        let outward = after & !(after << 1 | after >> 3);
        for out in ones(outward) {
            let back = if after >> ((out + 1) % 4) & 1 == 1 { (out + 3) % 4 } else { (out + 1) % 4 };
            let is_touch = outward & (outward - 1) != 0;
            let turn = Turn::new(crossing.rounded, port(back), port(out), Some(edges[out % 2]), is_touch);
            self.add_turn(PassageId::through(id, back % 2), PassageId::through(id, out % 2), turn);
        }
    }

    #[inline(never)]
    fn pass_transit(&mut self, passage: PassageId, transit: &Transit, depth: usize) {
        let (graph, mut sector) = (self.graph, transit.before);
        let Some(id) = transit.junction else {
            return self.pass_start(passage, &self.leaf.rows[transit.row]);
        };
        let junction = &graph.junctions[id];
        if !std::mem::replace(&mut self.buffers.is_linked[id], true) {
            self.turn_at_junction(junction, sector as usize);
            for other in &graph.transits[junction.transits.clone()] {
                if !self.buffers.is_walked[graph.strand_of[other.row]] && depth < DEEPEST {
                    self.rotate(junction, std::mem::replace(&mut sector, other.after), other.after);
                    self.walk(graph.strand_of[other.row], other.stop, depth + 1);
                }
            }
        }
        self.rotate(junction, sector, transit.after);
    }

    #[inline(always)]
    fn pass_start(&mut self, passage: PassageId, own: &Row) {
        let Sides { left, right } = self.sides(own);
        if left != right {
            let (ahead, behind) = (
                Port::new(own.edge, true),
                Port::new(self.leaf.rings.list[own.ring].before(own.edge), false),
            );
            let (arrival, departure) = if left { (behind, ahead) } else { (ahead, behind) };
            self.add_turn(
                passage,
                passage,
                Turn::new(Rounded::input(own.line[0]), arrival, departure, None, false),
            );
        }
    }

    /// Goes all the way round from the sector that the tally is in, which changes nothing.
    #[inline(always)]
    fn turn_at_junction(&mut self, junction: &Junction, mut at: usize) {
        let (Buffers { borders, passages, pieces, nearby, .. }, graph) = (&mut *self.buffers, self.graph);
        let (spokes, sector) = (&graph.spokes[..junction.spokes.end], at);
        borders.clear();
        passages.clear();
        loop {
            let others = spokes[at + 1..].iter().take_while(|spoke| !spoke.starts_bundle).count();
            let bundle = &spokes[at..at + 1 + others];
            if let Some(border) = pass_bundle(self.tally, bundle, false) {
                let chosen =
                    bundle[..others].iter().take_while(|spoke| spoke.ray.edge != border.ray.edge).count();
                borders.push(border);
                passages.push(PassageId::other(graph.spoke_transits[at + chosen] as usize, self.contacts));
            }
            at = if at + bundle.len() == spokes.len() { junction.spokes.start } else { at + bundle.len() };
            if at == sector {
                break;
            }
        }
        if !has_turns(borders) {
            return;
        }
        let (node, mut number) = (junction.name.node(self.leaf, self.contacts), self.findings.turns.end());
        node.link(self.leaf.rings, borders, &mut self.findings.turns);
        for out in (0..borders.len()).filter(|&out| borders[out].is_outward) {
            let back = if out + 1 == borders.len() { 0 } else { out + 1 };
            pieces.set(passages[back], borders[back].ray.is_forward, End::new(number, false));
            pieces.set(passages[out], borders[out].ray.is_forward, End::new(number, true));
            number += 1;
        }
        if !node.rounded.is_exact() {
            let is_own = |edge| spokes[junction.spokes.start..].iter().any(|spoke| spoke.ray.edge == edge);
            self.findings.has_close_call |= has_close_call(self.leaf, node.rounded.at, is_own, nearby);
        }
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
