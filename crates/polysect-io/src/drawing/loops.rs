//! Joins lines, which come in any order and direction, into rings.
//!
//! Ends that meet are the nodes of a graph, whose edges are the lines. Its faces are traced, and an
//! edge with one face on both sides bounds nothing. What is drawn twice counts once, as on paper.

use std::collections::HashSet;

use polysect_spatial::{DisjointSets, Extent, cyclic_pairs, leaders};

use super::pen::size_around;
use crate::polyline::{bits, twice_area};

pub(super) type Path = Vec<[f64; 2]>;

/// Points that differ by this share of the drawing's size differ by noise.
const NOISE: f64 = 1e-9;
/// Loose ends join across these shares of the drawing's size, the nearest first, so that a line shorter
/// than the widest gap still finds its own neighbours.
const GAPS: [f64; 4] = [1e-7, 1e-6, 1e-5, 1e-4];
/// A single line closes across this share of its own size, since its rounded steps add up.
const OWN_GAP: f64 = 1e-3;

#[derive(Default)]
pub(crate) struct Loops {
    /// Each with the position of one of its lines.
    pub rings: Vec<(Path, usize)>,
    /// The positions of the lines that are part of no ring.
    pub loose: Vec<usize>,
    /// How many lines and rings repeat another.
    pub repeats: usize,
    /// The furthest that an end was moved, beyond noise.
    pub widest_gap: f64,
}

/// An open line, whose ends are nodes.
struct Edge {
    line: usize,
    points: Path,
}

impl Edge {
    fn end(&self, side: usize) -> [f64; 2] {
        self.points[side * (self.points.len() - 1)]
    }

    fn move_end(&mut self, side: usize, to: [f64; 2]) {
        let at = side * (self.points.len() - 1);
        self.points[at] = to;
    }
}

impl Loops {
    /// Ends that are nearer than the `accuracy` join too.
    pub fn of(lines: &[&Path], accuracy: Option<f64>) -> Self {
        let extent = Extent::of(lines.iter().flat_map(|line| line.iter().copied()));
        let size = size_around([extent.low, extent.high]);
        let noise = (NOISE * size).max(4.0 * f64::EPSILON * extent.magnitude());
        let (mut loops, mut edges) = (Self::default(), Vec::new());
        for (line, &points) in lines.iter().enumerate() {
            let mut points = points.clone();
            points.dedup();
            match points[..] {
                [first, _, _, .., last] if first == last => {
                    points.pop();
                    loops.rings.push((points, line));
                }
                [_, _, ..] => edges.push(Edge { line, points }),
                _ => {}
            }
        }
        let all_ends: Vec<_> = (0..2 * edges.len()).collect();
        merge_ends(&mut edges, &all_ends, noise);
        let (count, mut seen) = (edges.len(), HashSet::new());
        edges.retain(|edge| seen.insert(line_key(&edge.points, noise)));
        loops.repeats = count - edges.len();

        loops.close_gaps(&mut edges, GAPS.iter().map(|share| share * size).chain(accuracy));
        let faces = Faces::of(&edges);
        let is_bridge = |edge: usize| faces.left_of[2 * edge] == faces.left_of[2 * edge + 1];
        let (bridges, bounding): (Vec<_>, Vec<_>) =
            edges.into_iter().enumerate().partition(|it| is_bridge(it.0));
        loops.loose = bridges.into_iter().map(|(_, edge)| edge.line).collect();
        loops.add_faces(&bounding.into_iter().map(|(_, edge)| edge).collect::<Vec<_>>());

        let (count, mut seen) = (loops.rings.len(), HashSet::new());
        loops.rings.retain(|ring| seen.insert(ring_key(&ring.0, noise)));
        loops.repeats += count - loops.rings.len();
        loops
    }

    fn close_gaps(&mut self, edges: &mut Vec<Edge>, reaches: impl Iterator<Item = f64>) {
        let mut lone = lone_ends(edges, 0..2 * edges.len());
        for reach in reaches {
            self.widest_gap = self.widest_gap.max(merge_ends(edges, &lone, reach));
            lone = lone_ends(edges, lone.into_iter());
        }
        for pair in lone.chunk_by(|a, b| a / 2 == b / 2).filter(|ends| ends.len() == 2) {
            let edge = &mut edges[pair[0] / 2];
            let gap = distance(edge.end(0), edge.end(1));
            if edge.points.len() > 3 && gap <= OWN_GAP * size_around(edge.points.iter().copied()) {
                edge.move_end(1, edge.end(0));
                self.widest_gap = self.widest_gap.max(gap);
            }
        }
        // A line that is shorter than the gap around it has become a point.
        edges.retain(|edge| edge.points.len() > 3 || edge.end(0) != edge.end(1));
    }

    /// Where only closed curves meet, the faces are in and out by turns. Where a line ends on others, it
    /// parts two shapes that share it, and all faces are in.
    fn add_faces(&mut self, edges: &[Edge]) {
        let Faces { left_of, cycles, odd_ends } = Faces::of(edges);
        let mut neighbours = DisjointSets::new(cycles.len());
        left_of.chunks(2).for_each(|sides| _ = neighbours.unite(sides[0] as u32, sides[1] as u32));
        let (component_of, count) = neighbours.into_numbers();
        let ring_of = |cycle: &Vec<usize>| {
            let mut ring = Path::new();
            for &half in cycle {
                let points = &edges[half / 2].points;
                if half % 2 == 0 {
                    ring.extend(&points[1..])
                } else {
                    ring.extend(points.iter().rev().skip(1))
                }
            }
            ring
        };
        let rings: Vec<_> = cycles.iter().map(ring_of).collect();
        let areas: Vec<_> = rings.iter().map(|ring| twice_area(ring)).collect();
        let (mut outer, mut is_branched) = (vec![None::<usize>; count], vec![false; count]);
        odd_ends.iter().for_each(|&end| is_branched[component_of[left_of[end]] as usize] = true);
        for (face, &component) in component_of.iter().enumerate() {
            let least = &mut outer[component as usize];
            *least = least.filter(|&least| areas[least] <= areas[face]).or(Some(face));
        }
        let mut is_in = vec![None; cycles.len()];
        let mut pending: Vec<_> = outer.into_iter().flatten().map(|face| (face, false)).collect();
        while let Some((face, state)) = pending.pop() {
            if is_in[face].is_none() {
                is_in[face] = Some(state);
                let beyond = !state || is_branched[component_of[face] as usize];
                pending.extend(cycles[face].iter().map(|&half| (left_of[half ^ 1], beyond)));
            }
        }
        let inner = rings.into_iter().zip(&cycles).zip(is_in).filter(|it| it.1 == Some(true));
        self.rings.extend(inner.map(|((ring, cycle), _)| (ring, edges[cycle[0] / 2].line)));
    }
}

/// The half-edge `2 e` runs along the edge `e`, and `2 e + 1` back. Each has the number of the end
/// that it leaves.
struct Faces {
    left_of: Vec<usize>,
    /// The half-edges around each face.
    cycles: Vec<Vec<usize>>,
    /// One end at each node where an odd number meet.
    odd_ends: Vec<usize>,
}

impl Faces {
    fn of(edges: &[Edge]) -> Self {
        let leaving = |half: usize| {
            let (edge, side) = (&edges[half / 2], half % 2);
            let (from, to) = (edge.end(side), edge.points[if side == 0 { 1 } else { edge.points.len() - 2 }]);
            (bits(from), libm::atan2(to[1] - from[1], to[0] - from[0]), half)
        };
        let mut halves: Vec<_> = (0..2 * edges.len()).map(leaving).collect();
        halves.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (mut next, mut odd_ends) = (vec![0; halves.len()], Vec::new());
        for node in halves.chunk_by(|a, b| a.0 == b.0) {
            cyclic_pairs(node).for_each(|[before, after]| next[after.2 ^ 1] = before.2);
            odd_ends.extend((node.len() % 2 == 1).then_some(node[0].2));
        }
        let (mut left_of, mut cycles, mut is_traced) =
            (vec![0; next.len()], Vec::new(), vec![false; next.len()]);
        for mut half in 0..next.len() {
            let mut cycle = Vec::new();
            while !std::mem::replace(&mut is_traced[half], true) {
                left_of[half] = cycles.len();
                cycle.push(half);
                half = next[half];
            }
            cycles.extend((!cycle.is_empty()).then_some(cycle));
        }
        Self { left_of, cycles, odd_ends }
    }
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}

/// Moves some ends onto those of them that are within `reach`, and tells how far at most.
fn merge_ends(edges: &mut [Edge], ends: &[usize], reach: f64) -> f64 {
    let places: Vec<_> = ends.iter().map(|end| edges[end / 2].end(end % 2)).collect();
    let mut furthest = 0.0f64;
    for ((end, &place), leader) in ends.iter().zip(&places).zip(leaders(&places, reach)) {
        edges[end / 2].move_end(end % 2, places[leader as usize]);
        furthest = furthest.max(distance(place, places[leader as usize]));
    }
    furthest
}

/// Those of some ends that meet no other of them, in order.
fn lone_ends(edges: &[Edge], ends: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut ends: Vec<_> = ends.map(|end| (bits(edges[end / 2].end(end % 2)), end)).collect();
    ends.sort_unstable();
    let mut lone: Vec<_> =
        ends.chunk_by(|a, b| a.0 == b.0).filter(|node| node.len() == 1).map(|it| it[0].1).collect();
    lone.sort_unstable();
    lone
}

fn on_grid(points: &[[f64; 2]], step: f64) -> Vec<[i64; 2]> {
    points.iter().map(|point| point.map(|x| (x / step).round() as i64)).collect()
}

/// The same in both directions.
fn line_key(points: &[[f64; 2]], noise: f64) -> Vec<[i64; 2]> {
    let mut key = on_grid(points, noise);
    if key.iter().gt(key.iter().rev()) {
        key.reverse();
    }
    key
}

/// The same in both directions, and from every start.
fn ring_key(points: &[[f64; 2]], noise: f64) -> Vec<[i64; 2]> {
    let mut key = on_grid(points, noise);
    let least = (0..key.len()).min_by_key(|&at| key[at]).unwrap_or(0);
    key.rotate_left(least);
    if key[1..].iter().gt(key[1..].iter().rev()) {
        key[1..].reverse();
    }
    key
}
