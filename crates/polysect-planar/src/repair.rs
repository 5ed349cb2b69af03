//! Removes the crossings that rounding made, without moving or adding a vertex.
//!
//! The exact boundary had no crossing, so of two rounded edges that cross, one has an end within a
//! few ulps of the other. That other edge is routed through it. The end chosen is the one nearest
//! the crossing, with ties to the least point; it lies in the disc whose diameter is the rerouted
//! edge, so all new edges are shorter than the one that they replace. There are finitely many
//! lengths between the vertices, and so this ends. It needs no uniform grid.
//!
//! Slivers that were turned over or flattened are left with a winding number of zero or less.

use std::cmp::Ordering;

use polysect_predicates::compare_distances;
use polysect_spatial::{compare_points, largest_axis};
use polysect_topology::{FillRule, Region};

use crate::Error;
use crate::decompose::{self, Contacts};
use crate::rings::Rings;

pub(crate) fn uncross(mut region: Region) -> Result<(Rings, Vec<Contacts>), Error> {
    loop {
        let rings = Rings::new(&[&region], FillRule::Positive)?;
        let contacts = decompose::contacts(&rings);
        let pairs = contacts.iter().flat_map(|part| part.crossings.iter()).map(|crossing| crossing.edges);
        let detours = detours(pairs, |edge| rings.edge(edge));
        if detours.is_empty() {
            return Ok((rings, contacts));
        }

        let mut detours = detours.into_iter().peekable();
        region = Region::new();
        for ring in &rings.list {
            let mut points = Vec::new();
            for edge in ring.start..ring.end {
                points.push(rings.point(edge));
                points.extend(
                    std::iter::from_fn(|| detours.next_if(|detour| detour.0 == edge)).map(|detour| detour.1),
                );
            }
            region.push_polygon(points);
        }
    }
}

/// For pairs of edges that cross, the points that edges are to pass: by edge, and in order along each.
pub(crate) fn detours(
    pairs: impl Iterator<Item = [u32; 2]>,
    edge: impl Fn(u32) -> [[f64; 2]; 2],
) -> Vec<(u32, [f64; 2])> {
    let mut detours: Vec<_> = pairs.map(|pair| detour(&edge, pair)).collect();
    detours.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| along(edge(a.0), a.1, b.1)));
    detours
}

/// The edge to reroute, and the point that it is to pass.
fn detour(edge: impl Fn(u32) -> [[f64; 2]; 2], [first, second]: [u32; 2]) -> (u32, [f64; 2]) {
    let ([a, b], [c, d]) = (edge(first), edge(second));
    // Each end is as far from the other line as from the crossing, times one and the same sine.
    let nearer = |best: (u32, [f64; 2]), other: (u32, [f64; 2])| {
        let order = compare_distances((other.1, edge(other.0)), (best.1, edge(best.0)));
        if order.then_with(|| compare_points(&other.1, &best.1)).is_lt() { other } else { best }
    };
    [(second, b), (first, c), (first, d)].into_iter().fold((second, a), nearer)
}

/// Orders points along an edge, and in the reverse order along the reversed edge.
fn along([start, end]: [[f64; 2]; 2], a: [f64; 2], b: [f64; 2]) -> Ordering {
    let axis = largest_axis([end[0] - start[0], end[1] - start[1]]);
    let flip = if (start[0] < end[0]) == (start[1] < end[1]) || start[1 - axis] == end[1 - axis] {
        1.0
    } else {
        -1.0
    };
    let order = compare_points(&[a[axis], flip * a[1 - axis]], &[b[axis], flip * b[1 - axis]]);
    if start[axis] < end[axis] { order } else { order.reverse() }
}
