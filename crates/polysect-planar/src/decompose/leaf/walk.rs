//! Carries the winding numbers along a leaf's strands, and over its nodes from strand to strand.
//!
//! The tally is always on a strand's left. Each connected set of strands is reached by one path from
//! the last, and every call leaves the tally where it found it.

use polysect_predicates::compare_along;
use polysect_spatial::{Extent, IdVec};
use polysect_topology::tally::Tally;

use super::contacts::{Contacts, Crossing, CrossingId, Leaf};
use super::graph::{Graph, JunctionId, Name, StopId, StrandId, Transit};
use super::rows::{Row, RowId};
use crate::findings::Findings;
use crate::geometry::{
    ExactPoint, Line, Point, clearance, heading, is_near, nudge_goes_left, winding_change,
};
use crate::nodes::{Border, Node, bundles, has_turns, pass_bundle};
use crate::rings::EdgeId;

/// Strands that are reached from deeper than this get a path of their own, which bounds the stack.
const DEEPEST: usize = 256;

#[derive(Default)]
pub(super) struct Buffers {
    is_walked: IdVec<StrandId, bool>,
    is_linked: IdVec<JunctionId, bool>,
    borders: Vec<Border>,
    nearby: Vec<RowId>,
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
        let mut at = self.leaf.window.low;
        for (strand, stops) in graph.strands.entries() {
            if !self.buffers.is_walked[strand] {
                let stop = StopId::new(stops.start);
                let point = graph.stops[stop].name.point(self.leaf, self.contacts);
                self.travel(at, point.rounded.at);
                at = point.rounded.at;
                self.step_to_stop(stop, &point, 1);
                self.walk(stop, 0);
                self.step_to_stop(stop, &point, -1);
            }
        }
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
        match self.meeting(stop) {
            Meeting::Junction(Transit { junction, after, .. }) => {
                let first = self.graph.junctions[junction].spokes.start;
                if sense > 0 { self.rotate(first, after) } else { self.rotate(after, first) }
            }
            Meeting::Crossing { other, is_leftward, .. } => {
                for (row, wants_left) in [(self.graph.stops[stop].row, true), (other, !is_leftward)] {
                    let change = i32::from(wants_left) - i32::from(nudge_goes_left(self.line(row)));
                    let row = self.leaf.rows.get(row);
                    self.tally.add(row.layer, sense * change * row.weight);
                }
            }
        }
    }

    #[inline(always)]
    fn meeting(&self, stop: StopId) -> Meeting {
        let (own, link) = (self.graph.stops[stop], self.graph.links[stop]);
        match (own.name, link.transit) {
            (Name::Crossing(crossing), None) => {
                let Crossing { rows, is_leftward, .. } = self.contacts.crossings[crossing];
                let is_first = rows[0] == own.row;
                let other = rows[usize::from(is_first)];
                Meeting::Crossing { crossing, other, is_first, is_leftward: is_leftward == is_first }
            }
            (_, transit) => Meeting::Junction(self.graph.transits[transit.unwrap_or(u32::MAX) as usize]),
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
        let strand = self.graph.links[from].strand;
        self.buffers.is_walked[strand] = true;
        let stops = self.graph.strands[strand].clone();
        let own = self.leaf.rows.get(self.graph.stops[from].row);
        self.advance(own, from.index() + 1..stops.end, depth);
        // Sums commute, so the order in which the steps are undone does not matter.
        for stop in stops.clone().map(StopId::new) {
            match self.meeting(stop) {
                Meeting::Junction(transit) => self.rotate(transit.after, transit.before),
                Meeting::Crossing { other, is_leftward, .. } => {
                    let other = self.leaf.rows.get(other);
                    self.tally.add(other.layer, if is_leftward { other.weight } else { -other.weight });
                }
            }
        }
        self.advance(own, stops.start..from.index() + 1, depth);
    }

    /// The tally is on the left of an edge that no other overlaps.
    #[inline(always)]
    fn sides(&mut self, own: &Row) -> Sides {
        Sides { left: self.tally.accepts(), right: self.tally.accepts_after_adding(own.layer, -own.weight) }
    }

    fn advance(&mut self, own: Row, stops: std::ops::Range<usize>, depth: usize) {
        for stop in stops.map(StopId::new) {
            let (crossing, other, is_first, is_leftward) = match self.meeting(stop) {
                Meeting::Crossing { crossing, other, is_first, is_leftward } => {
                    (crossing, other, is_first, is_leftward)
                }
                Meeting::Junction(transit) => {
                    self.pass_junction(transit, depth);
                    continue;
                }
            };
            let other = self.leaf.rows.get(other);
            let change = if is_leftward { -other.weight } else { other.weight };
            if is_first {
                let behind = self.sides(&own);
                self.tally.add(other.layer, change);
                let ahead = self.sides(&own);
                if behind != ahead && (behind.left != behind.right || ahead.left != ahead.right) {
                    self.link_crossing(crossing, behind, ahead);
                }
            } else {
                self.tally.add(other.layer, change);
            }
            let mate = self.graph.crossing_stops[crossing][usize::from(is_first)];
            if !self.buffers.is_walked[self.graph.links[mate].strand] && depth < DEEPEST {
                let (layer, change) =
                    if is_leftward { (other.layer, other.weight) } else { (own.layer, -own.weight) };
                self.tally.add(layer, change);
                self.walk(mate, depth + 1);
                self.tally.add(layer, -change);
            }
        }
    }

    /// The sides are those of the crossing's first edge.
    fn link_crossing(&mut self, id: CrossingId, behind: Sides, ahead: Sides) {
        let crossing = &self.contacts.crossings[id];
        let [own, other] = crossing.rows.map(|row| self.leaf.rows.get(row));
        let around = [
            (own.ray(true), ahead.right, ahead.left),
            (other.ray(crossing.is_leftward), ahead.left, behind.left),
            (own.ray(false), behind.left, behind.right),
            (other.ray(!crossing.is_leftward), behind.right, ahead.right),
        ];
        let (mut borders, mut count) = ([Border { ray: around[0].0, is_outward: false }; 5], 0);
        for (ray, before, after) in around {
            borders[count] = Border { ray, is_outward: after };
            count += usize::from(before != after);
        }
        let node = Node { rounded: crossing.rounded, edges: Some([own.edge, other.edge]) };
        node.link(self.leaf.rings, &borders[..count], &mut self.findings.turns);
        if !crossing.rounded.is_exact() && !self.is_spaced(id) {
            self.look_for_close_call(crossing.rounded.at, |edge| edge == own.edge || edge == other.edge);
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
            if has_turns(&self.buffers.borders) {
                let node = junction.name.node(self.leaf, self.contacts);
                node.link(self.leaf.rings, &self.buffers.borders, &mut self.findings.turns);
                if !node.rounded.is_exact() {
                    self.look_for_close_call(node.rounded.at, |edge| {
                        spokes.iter().any(|spoke| spoke.ray.edge == edge)
                    });
                }
            }
            for other in &graph.transits[junction.transits.start as usize..junction.transits.end as usize] {
                if !self.buffers.is_walked[graph.links[other.stop].strand] && depth < DEEPEST {
                    self.rotate(std::mem::replace(&mut sector, other.after), other.after);
                    self.walk(other.stop, depth + 1);
                }
            }
        }
        self.rotate(sector, transit.after);
    }

    /// Whether it is clear from a crossing's neighbours that no third edge passes close to it.
    ///
    /// If one came within the clearance c, it would meet one of the two edges within 2c / sin θ of the
    /// crossing, where θ is the angle between those; or it would end in a near miss with one.
    #[inline]
    fn is_spaced(&self, id: CrossingId) -> bool {
        let (Leaf { rows, window, .. }, stops) = (self.leaf, &*self.graph.stops);
        let Crossing { rounded, sine, .. } = self.contacts.crossings[id];
        let (at, reach) = (rounded.at, 2.0 * clearance(rows.magnitude) / f64::from(sine));
        let least_gap = ((reach / rows.grain()) as u32).saturating_add(3);
        let is_clear = |stop: StopId| {
            let (own, line) = (stops[stop.index()], self.line(stops[stop.index()].row));
            let (axis, _) = heading(line);
            let mut neighbours =
                [stop.index().wrapping_sub(1), stop.index() + 1].into_iter().filter_map(|at| stops.get(at));
            line.iter().all(|end| (end[axis] - at[axis]).abs() > reach)
                && neighbours
                    .all(|other| other.row != own.row || other.position.abs_diff(own.position) >= least_gap)
        };
        (0..2).all(|axis| at[axis] - window.low[axis] > reach && window.high[axis] - at[axis] > reach)
            && self.graph.crossing_stops[id].into_iter().all(is_clear)
    }

    fn look_for_close_call(&mut self, at: Point, passes_through: impl Fn(EdgeId) -> bool) {
        let Leaf { rings, rows, .. } = self.leaf;
        rows.meeting(Extent::point(at), &mut self.buffers.nearby);
        self.findings.has_close_call |= self.buffers.nearby.iter().map(|&row| rows.edge(row)).any(|edge| {
            !passes_through(edge)
                && is_near(rings.line(edge), at, clearance(Extent::of(*rings.line(edge)).magnitude()))
        });
    }
}

/// What a ring meets at a stop.
enum Meeting {
    Crossing {
        crossing: CrossingId,
        other: RowId,
        /// Whether this edge is the crossing's first.
        is_first: bool,
        /// Whether the other passes from this one's right to its left.
        is_leftward: bool,
    },
    Junction(Transit),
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
