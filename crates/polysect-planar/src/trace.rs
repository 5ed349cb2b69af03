//! Links the boundary arcs of a result into cycles.
//!
//! Always taking the leftmost turn follows one face, so polygons that touch at a point come apart.

use polysect_predicates::{Site, turn};

use polysect_topology::engine::{Lists, NONE, map_each, tabulate};

use crate::cycles::{Boundary, CORNER, Part, STRAIGHT};
use crate::graph::{Graph, Node};
use crate::winding::Heading;

const TASK_ARCS: usize = 1 << 13;

/// What happens at the end of a boundary arc.
#[derive(Clone, Copy)]
struct Exit {
    /// The next arc, or `NONE` if this one is no boundary.
    next: u32,
    /// A number for the point if the boundary passes it more than once; or `CORNER`, or `STRAIGHT`.
    point: u32,
}

pub(crate) fn boundary(graph: &Graph, headings: &[Heading]) -> Boundary {
    let tracer = Tracer { graph, headings };
    let mut exits = tabulate(headings.len(), |arc| tracer.exit(arc as u32));
    // Where each task's cycles end, but for the last.
    let (mut cycles, mut ends) = (
        Lists::with_capacity(4, headings.iter().filter(|heading| heading.is_boundary()).count()),
        Vec::new(),
    );
    for first in 0..exits.len() as u32 {
        let mut arc = first;
        while let Exit { next, point } = exits[arc as usize]
            && next != NONE
        {
            exits[arc as usize].next = NONE;
            cycles.items.push([arc, point]);
            arc = next;
        }
        if cycles.items.len() > cycles.offsets[cycles.len()] as usize {
            cycles.close();
            if cycles.items.len() >= cycles.offsets[ends.last().copied().unwrap_or(0)] as usize + TASK_ARCS {
                ends.push(cycles.len());
            }
        }
    }
    drop(exits);
    let write = |task: [usize; 2]| {
        let arcs = &cycles.items[cycles.offsets[task[0]] as usize..cycles.offsets[task[1]] as usize];
        let mut part = Part::with_capacity(
            task[1] - task[0],
            arcs.iter()
                .map(|arc| (graph.arriving_edge(graph.after(arc[0])) - graph.stop(arc[0]).edge) as usize + 1)
                .sum(),
        );
        (task[0]..task[1])
            .for_each(|cycle| part.add_cycle(&cycles[cycle], &|arc, points| tracer.write(arc, points)));
        part
    };
    if ends.is_empty() {
        return Boundary::of_one(write([0, cycles.len()]));
    }
    let starts = [0].into_iter().chain(ends.iter().copied());
    let parts =
        map_each(starts.zip(ends.iter().copied().chain([cycles.len()])).map(Into::into).collect(), write);
    drop(cycles);
    Boundary::of(parts)
}

struct Tracer<'a> {
    graph: &'a Graph,
    headings: &'a [Heading],
}

impl Tracer<'_> {
    #[inline]
    fn exit(&self, arc: u32) -> Exit {
        let (graph, heading) = (self.graph, self.headings[arc as usize]);
        if !heading.is_boundary() {
            return Exit { next: NONE, point: STRAIGHT };
        }
        let forward = heading == Heading::Forward;
        let stop = if forward { graph.after(arc) } else { arc };
        let ahead = if forward { stop } else { graph.before(stop) };
        let is_boundary = |arc: u32| self.headings[arc as usize].is_boundary();
        match graph.nodes[stop as usize] {
            Node::Nothing => Exit { next: ahead, point: CORNER },
            Node::Crossing { mate, step } => {
                let mate_leaves_left = step.is_inwards() != forward;
                let (left, right) =
                    if mate_leaves_left { (mate, graph.before(mate)) } else { (graph.before(mate), mate) };
                match (is_boundary(left), is_boundary(ahead)) {
                    (true, true) => Exit { next: left, point: stop.min(mate) },
                    (true, false) => Exit { next: left, point: CORNER },
                    (false, true) => Exit { next: ahead, point: STRAIGHT },
                    (false, false) => Exit { next: right, point: CORNER },
                }
            }
            Node::Junction { leaving, arriving } => {
                self.exit_junction(if forward { arriving } else { leaving } as usize)
            }
        }
    }

    fn exit_junction(&self, from: usize) -> Exit {
        let graph = self.graph;
        let around = graph.spokes_around(from);
        let clockwise = (around.start..from).rev().chain((from + 1..around.end).rev());
        let mut ways =
            clockwise.filter(|&spoke| self.headings[graph.spoke(spoke).arc as usize].is_boundary());
        let to = ways.next().unwrap_or(from);
        let point = if ways.next().is_some() {
            self.stop_of(around.start)
        } else if self.is_straight(from, to) {
            STRAIGHT
        } else {
            CORNER
        };
        Exit { next: graph.spoke(to).arc, point }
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
            (edge, edge == start.edge && start.bent)
        });
        first == second
            || (!first_bent
                && !second_bent
                && turn(graph.rings.edge(first), graph.rings.edge(second)).is_zero())
    }

    /// Appends an arc's points after its first.
    #[inline]
    fn write(&self, [arc, point]: [u32; 2], points: &mut Vec<[f64; 2]>) {
        let (graph, forward) = (self.graph, self.headings[arc as usize] == Heading::Forward);
        let end = graph.after(arc);
        let (first_edge, last_edge) = (graph.stop(arc).edge as usize, graph.arriving_edge(end) as usize);
        if first_edge < last_edge {
            let inner = &graph.rings.points[first_edge + 1..=last_edge];
            if forward { points.extend_from_slice(inner) } else { points.extend(inner.iter().rev()) }
        }
        if point != STRAIGHT {
            points.push(graph.point(graph.stop(if forward { end } else { arc }).name).rounded().at);
        }
    }
}
