//! Links the boundary arcs of a result into cycles.
//!
//! Always taking the leftmost turn follows one face, so polygons that touch at a point come apart.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use polysect_predicates::{Site, turn};
use polysect_spatial::{Lists, Ranks, for_each_part, map_ranges, tabulate};

use crate::cycles::{Boundary, CORNER, Part, STRAIGHT};
use crate::graph::{Graph, Node};
use crate::winding::Heading;

const TASK_ARCS: usize = 1 << 13;
/// In `Exit::next`: a lower arc leads here, so no cycle starts here.
const REACHED: u32 = 1 << 31;
/// In place of an arc that is part of one edge, with the number of the crossing at which it ends.
/// That is all that writing it takes.
const PLAIN: u32 = 1 << 31;

/// What happens at the end of a boundary arc.
#[derive(Default)]
struct Exit {
    /// The next arc's position among the boundary arcs.
    next: AtomicU32,
    arc: u32,
    /// A number for the point if the boundary passes it more than once; or `CORNER`, or `STRAIGHT`.
    point: u32,
}

pub(crate) fn boundary(graph: &Graph, headings: &[Heading]) -> Boundary {
    let tracer = Tracer { graph, headings, kept: Ranks::of(headings, |heading| heading.is_boundary()) };
    let mut exits = tabulate(tracer.kept.len(), |_| Exit::default());
    let fill = |arcs: Range<usize>, exits: &mut [Exit]| {
        tracer.kept.members(arcs).zip(exits).for_each(|(arc, exit)| *exit = tracer.exit(arc))
    };
    if headings.len() <= TASK_ARCS {
        fill(0..headings.len(), &mut exits);
        return Boundary::of_one(tracer.cycles_from(&exits, 0..exits.len()));
    }
    let arcs = |task: usize| task * TASK_ARCS..headings.len().min((task + 1) * TASK_ARCS);
    let counts = (0..headings.len().div_ceil(TASK_ARCS)).map(|task| tracer.kept.count_in(arcs(task)));
    for_each_part(&mut exits, counts, |task, exits| fill(arcs(task), exits));
    let parts = map_ranges(exits.len(), TASK_ARCS, |range| tracer.cycles_from(&exits, range));
    drop(exits);
    Boundary::of(parts)
}

struct Tracer<'a> {
    graph: &'a Graph,
    headings: &'a [Heading],
    /// The boundary arcs.
    kept: Ranks,
}

impl Tracer<'_> {
    /// The cycles whose lowest arcs are in a range. What other tasks have reached only saves time.
    fn cycles_from(&self, exits: &[Exit], range: Range<usize>) -> Part {
        let mut cycles = Lists::with_capacity(range.len() / 4, range.len());
        for first in range {
            if exits[first].next.load(Relaxed) & REACHED != 0 {
                continue;
            }
            let (known, mut at) = (cycles.items.len(), first);
            // A cycle is no longer than this, even if it should fail to close.
            for _ in 0..exits.len() {
                let Exit { next, arc, point } = &exits[at];
                at = (next.load(Relaxed) & !REACHED) as usize;
                next.store(at as u32 | REACHED, Relaxed);
                cycles.items.push([*arc, *point]);
                if at <= first {
                    break;
                }
            }
            if at == first { cycles.close() } else { cycles.items.truncate(known) }
        }
        let length = |&[arc, _]: &[u32; 2]| if arc >= PLAIN { 1 } else { self.inner_vertices(arc).len() + 1 };
        let mut part = Part::with_capacity(cycles.len(), cycles.items.iter().map(length).sum());
        cycles.iter().for_each(|cycle| part.add_cycle(cycle, &|arc, points| self.write(arc, points)));
        part
    }

    #[inline]
    fn exit(&self, arc: u32) -> Exit {
        let (graph, forward) = (self.graph, self.headings[arc as usize] == Heading::FORWARD);
        let end = graph.after(arc);
        let stop = if forward { end } else { arc };
        let ahead = if forward { stop } else { graph.before(stop) };
        let (next, point) = match graph.node(stop) {
            Node::Nothing => (ahead, CORNER),
            Node::Crossing { rightward, .. } => {
                let (mate, leaves_left) = (graph.mate(stop), u32::from(rightward != forward));
                let (left, right) = (mate - 1 + leaves_left, mate - leaves_left);
                match (self.kept.holds(left), self.kept.holds(ahead)) {
                    (true, true) => (left, stop.min(mate)),
                    (true, false) => (left, CORNER),
                    (false, true) => (ahead, STRAIGHT),
                    (false, false) => (right, CORNER),
                }
            }
            Node::Junction { leaving, arriving } => {
                self.exit_junction(if forward { arriving } else { leaving } as usize)
            }
        };
        let crossing = graph
            .stop(stop)
            .name
            .crossing_index()
            .filter(|_| graph.stop(arc).edge == graph.stop(end).edge && end > arc);
        let arc = crossing.map_or(arc, |crossing| PLAIN | crossing as u32);
        Exit { next: self.kept.before(next).into(), arc, point }
    }

    /// The next arc, and the point's number.
    fn exit_junction(&self, from: usize) -> (u32, u32) {
        let graph = self.graph;
        let around = graph.spokes_around(from);
        let clockwise = (around.start..from).rev().chain((from + 1..around.end).rev());
        let mut ways = clockwise.filter(|&spoke| self.kept.holds(graph.spoke(spoke).arc));
        let to = ways.next().unwrap_or(from);
        let point = if ways.next().is_some() {
            self.stop_of(around.start)
        } else if self.is_straight(from, to) {
            STRAIGHT
        } else {
            CORNER
        };
        (graph.spoke(to).arc, point)
    }

    fn stop_of(&self, spoke: usize) -> u32 {
        let spoke = self.graph.spoke(spoke);
        if spoke.leaves { spoke.arc } else { self.graph.after(spoke.arc) }
    }

    /// Whether a junction between two spokes can be left out. Where different edges meet in line, it
    /// can only if neither is bent, since the suspects were judged edge by edge.
    fn is_straight(&self, from: usize, to: usize) -> bool {
        let graph = self.graph;
        let [(first, first_bent), (second, second_bent)] = [from, to].map(|spoke| {
            let (start, leaves) = (graph.stop(graph.spoke(spoke).arc), graph.spoke(spoke).leaves);
            let edge = if leaves { start.edge } else { graph.arriving_edge(self.stop_of(spoke)) };
            (edge, edge == start.edge && start.is_bent())
        });
        first == second
            || (!first_bent
                && !second_bent
                && turn(graph.rings.edge(first), graph.rings.edge(second)).is_zero())
    }

    #[inline]
    fn inner_vertices(&self, arc: u32) -> &[[f64; 2]] {
        let (first_edge, last_edge) =
            (self.graph.stop(arc).edge, self.graph.arriving_edge(self.graph.after(arc)));
        &self.graph.rings.points[first_edge as usize + 1..last_edge as usize + 1]
    }

    /// Appends an arc's points after its first.
    #[inline]
    fn write(&self, [arc, point]: [u32; 2], points: &mut Vec<[f64; 2]>) {
        let graph = self.graph;
        if let Some(crossing) = arc.checked_sub(PLAIN) {
            return points.extend((point != STRAIGHT).then(|| graph.crossings[crossing as usize].at));
        }
        let (inner, forward) = (self.inner_vertices(arc), self.headings[arc as usize] == Heading::FORWARD);
        if forward {
            points.extend_from_slice(inner)
        } else {
            points.extend(inner.iter().rev())
        }
        if point != STRAIGHT {
            points.push(
                graph.point(graph.stop(if forward { graph.after(arc) } else { arc }).name).rounded().at,
            );
        }
    }
}
