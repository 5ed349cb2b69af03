//! Links the boundary arcs of a result into simple rings.
//!
//! Always taking the leftmost turn follows one face, so polygons that touch at a point come apart.
//! A *cycle* so traced may still touch itself, where a hole meets the outline or another hole; it
//! is divided at those points. At most one of its rings is an outline.

use polysect_predicates::{Site, orient2d, turn};
use polysect_topology::Region;
use polysect_topology::engine::{Lists, NONE, concat, map_each, tabulate};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Node};
use crate::winding::Heading;

const TASK_ARCS: usize = 1 << 13;

/// A result's rings, with one polygon for each cycle.
pub(crate) struct Boundary {
    pub region: Region,
    /// Whether each cycle starts with an outline. If not, it is all holes.
    pub outlined: Vec<bool>,
}

/// What happens at the end of a boundary arc.
#[derive(Clone, Copy)]
struct Exit {
    /// The next arc, or `NONE` if this one is no boundary.
    next: u32,
    /// A number for the point if the boundary passes it more than once; or `CORNER`, or `STRAIGHT`.
    point: u32,
}

const CORNER: u32 = NONE - 1;
const STRAIGHT: u32 = NONE;

pub(crate) fn boundary(graph: &Graph, headings: &[Heading]) -> Boundary {
    let tracer = Tracer { graph, headings };
    let mut exits = tabulate(headings.len(), |arc| tracer.exit(arc as u32));
    let (mut cycles, mut tasks) = (Lists::default(), vec![0]);
    cycles.items.reserve(headings.iter().filter(|heading| heading.is_boundary()).count());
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
            if cycles.items.len() >= cycles.offsets[tasks[tasks.len() - 1]] as usize + TASK_ARCS {
                tasks.push(cycles.len());
            }
        }
    }
    tasks.push(cycles.len());
    drop(exits);
    let parts = map_each(tasks.windows(2).collect(), |task| {
        let mut part = Part::default();
        let arcs = &cycles.items[cycles.offsets[task[0]] as usize..cycles.offsets[task[1]] as usize];
        part.rings.items.reserve(
            arcs.iter()
                .map(|arc| (graph.arriving_edge(graph.after(arc[0])) - graph.stop(arc[0]).edge) as usize + 1)
                .sum(),
        );
        (task[0]..task[1]).for_each(|cycle| part.add_cycle(&tracer, &cycles[cycle]));
        part
    });

    drop(cycles);
    let (mut ring_offsets, mut polygon_offsets, mut outlined) = (vec![0], vec![0], Vec::new());
    for part in &parts {
        let (points, rings) = (ring_offsets[ring_offsets.len() - 1], ring_offsets.len() - 1);
        ring_offsets.extend(part.rings.offsets[1..].iter().map(|&end| points + end as usize));
        polygon_offsets.extend(part.cycles.iter().map(|&(end, _)| rings + end as usize));
        outlined.extend(part.cycles.iter().map(|&(_, outlined)| outlined));
    }
    let coordinates = concat(parts.into_iter().map(|part| part.rings.items).collect());
    Boundary {
        region: Region::from_parts(coordinates, ring_offsets, polygon_offsets).unwrap_or_default(),
        outlined,
    }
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

#[derive(Default)]
struct Part {
    rings: Lists<[f64; 2]>,
    /// Where each cycle's rings end, and whether the first is an outline.
    cycles: Vec<(u32, bool)>,
}

impl Part {
    fn add_cycle(&mut self, tracer: &Tracer, arcs: &[[u32; 2]]) {
        let first_ring = self.rings.len();
        let revisits = |(i, arc): (usize, &[u32; 2])| {
            arc[1] < CORNER && (i > 16 || arcs[..i].iter().any(|other| other[1] == arc[1]))
        };
        if arcs.iter().enumerate().any(revisits) {
            self.add_divided(tracer, arcs);
        } else {
            self.add_ring(tracer, arcs);
        }
        let outline = (first_ring..self.rings.len()).find(|&ring| is_counter_clockwise(&self.rings[ring]));
        if let Some(outline) = outline.filter(|&ring| ring > first_ring) {
            let (start, span) = (self.rings.offsets[first_ring], self.rings.span(outline));
            self.rings.items[start as usize..span.end].rotate_right(span.len());
            for ring in (first_ring + 1..=outline).rev() {
                self.rings.offsets[ring] = self.rings.offsets[ring - 1] + span.len() as u32;
            }
        }
        self.cycles.push((self.rings.len() as u32, outline.is_some()));
    }

    /// Takes out a ring whenever the path comes back to a point that it holds.
    fn add_divided(&mut self, tracer: &Tracer, arcs: &[[u32; 2]]) {
        let (mut path, mut lengths) = (Vec::with_capacity(arcs.len()), FxHashMap::default());
        lengths.insert(arcs[arcs.len() - 1][1], 0);
        for &arc in arcs {
            path.push(arc);
            let length =
                if arc[1] < CORNER { *lengths.entry(arc[1]).or_insert(path.len()) } else { path.len() };
            // Rings nest like brackets, so no entry of a ring that is taken out is looked up again.
            if length < path.len() {
                self.add_ring(tracer, &path[length..]);
                path.truncate(length);
            }
        }
        if !path.is_empty() {
            self.add_ring(tracer, &path);
        }
    }

    fn add_ring(&mut self, tracer: &Tracer, arcs: &[[u32; 2]]) {
        arcs.iter().for_each(|&arc| tracer.write(arc, &mut self.rings.items));
        self.rings.close();
    }
}

pub(crate) fn is_counter_clockwise(ring: &[[f64; 2]]) -> bool {
    let Some(&first) = ring.first() else { return false };
    let lesser = |best: (usize, [f64; 2]), (index, &point): (usize, &[f64; 2])| {
        if (point[0] < best.1[0]) | ((point[0] == best.1[0]) & (point[1] < best.1[1])) {
            (index, point)
        } else {
            best
        }
    };
    let (least, _) = ring.iter().enumerate().fold((0, first), lesser);
    let (before, after) =
        (least.checked_sub(1).unwrap_or(ring.len() - 1), if least + 1 == ring.len() { 0 } else { least + 1 });
    orient2d(ring[before], ring[least], ring[after]).is_positive()
}
