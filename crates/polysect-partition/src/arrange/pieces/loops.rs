//! Traces a face's drawing into loops, and finds the piece that each hole is in.
//!
//! Half-edge `2 e` runs along edge `e` from its lower node, to the right; `2 e + 1` runs back.

use polysect_geometry::Polygons;
use polysect_predicates::Sign;
use polysect_spatial::{NONE, ascending};

use crate::store::{Carrier, Vertex};

#[derive(Clone, Copy)]
pub(crate) struct GraphNode<'a> {
    pub point: Vertex<'a>,
    pub number: u32,
}

/// What an edge has on each side, going from its lower node to its higher.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    FaceOnLeft,
    FaceOnRight,
    Both,
}

#[derive(Clone, Copy)]
pub(crate) struct DrawnEdge {
    /// The lower node, and the higher.
    pub ends: [u32; 2],
    pub side: Side,
    pub carrier: Carrier,
}

impl DrawnEdge {
    /// An edge that has the face on its left.
    #[inline(always)]
    pub fn of_boundary(ends @ [from, to]: [u32; 2], carrier: Carrier) -> Self {
        Self {
            ends: ascending(ends),
            side: if from < to { Side::FaceOnLeft } else { Side::FaceOnRight },
            carrier,
        }
    }
}

/// A face's boundary and the edges inside it, none of which cross.
#[derive(Default)]
pub(crate) struct Drawing<'a> {
    pub axes: [usize; 2],
    /// In the order of their coordinates on the axes.
    pub nodes: Vec<GraphNode<'a>>,
    pub edges: Vec<DrawnEdge>,
    /// The nodes of the boundary edge whose piece is to come first, in the face's direction.
    pub anchor: [u32; 2],
}

impl Drawing<'_> {
    #[inline(always)]
    pub fn orient(&self, [a, b]: [u32; 2], c: u32) -> Sign {
        self.nodes[a as usize].point.orient(
            &self.nodes[b as usize].point,
            &self.nodes[c as usize].point,
            self.axes,
        )
    }
}

#[derive(Clone, Copy)]
struct Cycle {
    /// A half-edge of it, or `NONE` for a node without edges.
    first: u32,
    /// Its lowest node, if it is a hole.
    hole_at: Option<u32>,
    /// The outline of its piece, or `NONE` if it is outside the face.
    outline: u32,
}

#[derive(Default)]
pub(crate) struct Tracer {
    /// The half-edges that leave each node, counter-clockwise from straight down.
    spokes: Vec<u32>,
    first_spokes: Vec<u32>,
    next: Vec<u32>,
    cycle_of: Vec<u32>,
    cycles: Vec<Cycle>,
    active: Vec<u32>,
    order: Vec<(u32, bool, u32)>,
}

#[inline(always)]
fn tail(drawing: &Drawing, half: u32) -> u32 {
    drawing.edges[half as usize / 2].ends[half as usize % 2]
}

impl Tracer {
    /// Appends the pieces, and for each of their corners the carrier of the edge that leaves it.
    pub fn trace(&mut self, drawing: &Drawing, pieces: &mut Polygons, carriers: &mut Vec<Carrier>) {
        self.order_spokes(drawing);
        self.find_cycles(drawing);
        if self.cycles.iter().any(|cycle| cycle.hole_at.is_some()) {
            self.place_holes(drawing);
        }
        let anchor = self
            .spokes_of(drawing.anchor[0])
            .iter()
            .find(|&&half| tail(drawing, half ^ 1) == drawing.anchor[1]);
        let anchor = anchor.map_or(NONE, |&half| self.cycles[self.cycle_of[half as usize] as usize].outline);
        self.order.clear();
        let inside = (0..).zip(&self.cycles).filter(|(_, cycle)| cycle.outline != NONE);
        self.order.extend(inside.map(|(number, cycle)| {
            (if cycle.outline == anchor { 0 } else { cycle.outline + 1 }, number != cycle.outline, number)
        }));
        self.order.sort_unstable();
        for piece in self.order.chunk_by(|a, b| a.0 == b.0) {
            for &(.., number) in piece {
                let Cycle { first, hole_at, .. } = self.cycles[number as usize];
                let halves = std::iter::successors(Some(first).filter(|&half| half != NONE), |&half| {
                    Some(self.next[half as usize]).filter(|&next| next != first)
                });
                carriers.extend(halves.clone().map(|half| drawing.edges[half as usize / 2].carrier));
                carriers.extend((first == NONE).then_some(Carrier::Ends));
                let nodes = halves.map(|half| tail(drawing, half)).chain(hole_at.filter(|_| first == NONE));
                pieces.loops.push(nodes.map(|node| drawing.nodes[node as usize].number));
            }
            pieces.close();
        }
    }

    #[inline(always)]
    fn spokes_of(&self, node: u32) -> &[u32] {
        &self.spokes[self.first_spokes[node as usize] as usize..self.first_spokes[node as usize + 1] as usize]
    }

    fn order_spokes(&mut self, drawing: &Drawing) {
        let halves = 2 * drawing.edges.len() as u32;
        self.first_spokes.clear();
        self.first_spokes.resize(drawing.nodes.len() + 2, 0);
        (0..halves).for_each(|half| self.first_spokes[tail(drawing, half) as usize + 2] += 1);
        for node in 2..self.first_spokes.len() {
            self.first_spokes[node] += self.first_spokes[node - 1];
        }
        self.spokes.resize(halves as usize, 0);
        for half in (0..halves).step_by(2).chain((1..halves).step_by(2)) {
            let place = &mut self.first_spokes[tail(drawing, half) as usize + 1];
            self.spokes[*place as usize] = half;
            *place += 1;
        }
        self.next.resize(halves as usize, 0);
        for node in 0..drawing.nodes.len() {
            let spokes =
                &mut self.spokes[self.first_spokes[node] as usize..self.first_spokes[node + 1] as usize];
            // Two spokes to the same side are never in line, so the filter decides nearly all of these.
            for side in spokes.chunk_by_mut(|a, b| a % 2 == b % 2).filter(|side| side.len() > 1) {
                side.sort_unstable_by(|&a, &b| {
                    drawing.orient([node as u32, tail(drawing, b ^ 1)], tail(drawing, a ^ 1)).ordering()
                });
            }
            for (position, &spoke) in spokes.iter().enumerate() {
                self.next[spoke as usize ^ 1] = spokes[position.checked_sub(1).unwrap_or(spokes.len() - 1)];
            }
        }
    }

    /// Each cycle is found at its lowest node. It is a hole if it passes on that node's left.
    fn find_cycles(&mut self, drawing: &Drawing) {
        self.cycles.clear();
        self.cycle_of.clear();
        self.cycle_of.resize(self.next.len(), NONE);
        for node in 0..drawing.nodes.len() as u32 {
            let span = self.first_spokes[node as usize]..self.first_spokes[node as usize + 1];
            if span.is_empty() {
                self.cycles.push(Cycle { first: NONE, hole_at: Some(node), outline: NONE });
            }
            for position in span.clone().rev() {
                let (first, number) = (self.spokes[position as usize], self.cycles.len() as u32);
                let (mut half, mut outside) = (first, false);
                while self.cycle_of[half as usize] == NONE {
                    self.cycle_of[half as usize] = number;
                    outside |= drawing.edges[half as usize / 2].side
                        == if half % 2 == 0 { Side::FaceOnRight } else { Side::FaceOnLeft };
                    half = self.next[half as usize];
                }
                if self.cycle_of[first as usize] == number {
                    let hole_at = (!outside && position + 1 == span.end).then_some(node);
                    self.cycles.push(Cycle {
                        first,
                        hole_at,
                        outline: if outside || hole_at.is_some() { NONE } else { number },
                    });
                }
            }
        }
    }

    /// A sweep from the left: a hole is in the piece that lies above the edge below its lowest node.
    fn place_holes(&mut self, drawing: &Drawing) {
        let mut outlines = self.cycles.iter().map(|cycle| cycle.outline).filter(|&outline| outline != NONE);
        if let (Some(only), None) = (outlines.next(), outlines.next()) {
            return self
                .cycles
                .iter_mut()
                .filter(|cycle| cycle.hole_at.is_some())
                .for_each(|cycle| cycle.outline = only);
        }
        let mut active = std::mem::take(&mut self.active);
        active.clear();
        let mut swept = 0;
        for hole in 0..self.cycles.len() {
            let Some(lowest) = self.cycles[hole].hole_at else { continue };
            let position = |active: &[u32], node: u32| {
                active.partition_point(|&half| {
                    tail(drawing, half ^ 1) != node
                        && drawing.orient(drawing.edges[half as usize / 2].ends, node).is_positive()
                })
            };
            for node in swept..lowest {
                let (spokes, start) = (self.spokes_of(node), position(&active, node));
                let starting = &spokes[..spokes.partition_point(|half| half % 2 == 0)];
                let end = active.len().min(start + spokes.len() - starting.len());
                if end - start == starting.len() {
                    active[start..end].copy_from_slice(starting);
                } else {
                    active.splice(start..end, starting.iter().copied());
                }
            }
            swept = lowest;
            let below =
                position(&active, lowest).checked_sub(1).map(|below| self.cycle_of[active[below] as usize]);
            self.cycles[hole].outline = below.map_or(NONE, |cycle| self.cycles[cycle as usize].outline);
        }
        self.active = active;
    }
}
