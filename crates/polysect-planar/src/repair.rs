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

use polysect_geometry::tally::Rule;
use polysect_geometry::{FillRule, Region};
use polysect_predicates::compare_distances;
use polysect_spatial::{Id, compare_points, sort_by_order};

use crate::cycles::Boundary;
use crate::decompose;
use crate::error::Error;
use crate::findings::Findings;
use crate::geometry::{Line, Point, heading};
use crate::options::Options;
use crate::rings::{EdgeId, Rings};
use crate::trace::Tracer;

/// The boundary of what rounded rings wind around. It turns at vertices only, so it is exact.
pub(crate) fn exact_boundary(mut region: Region) -> Result<Boundary, Error> {
    loop {
        let rings =
            Rings::new(&[&std::mem::take(&mut region)], &Options::default().with_fill(FillRule::Positive))?;
        let mut findings = Findings::default();
        decompose::everywhere(&rings, Rule::UNION, &mut findings);
        let pairs = findings.turns.iter().filter_map(|turn| Some([turn.arrival.edge(), turn.across()?]));
        let mut detours = detours(pairs, |edge| *rings.line(edge)).into_iter().peekable();
        if detours.peek().is_none() {
            return Tracer::default().boundary(&rings, &findings.turns);
        }
        for ring in rings.list.iter() {
            let mut points = Vec::new();
            for edge in EdgeId::range(ring.edges()) {
                points.push(rings.start_of(edge));
                points.extend(
                    std::iter::from_fn(|| detours.next_if(|detour| detour.edge == edge))
                        .map(|detour| detour.through),
                );
            }
            region.push_polygon(points);
        }
    }
}

/// A point that an edge is to pass.
#[derive(Clone, Copy)]
pub(crate) struct Detour<E> {
    pub edge: E,
    pub through: Point,
}

/// The detours for pairs of edges that cross: by edge, and in order along each.
pub(crate) fn detours<E: Copy + Ord>(
    pairs: impl Iterator<Item = [E; 2]>,
    line: impl Fn(E) -> Line,
) -> Vec<Detour<E>> {
    let mut detours: Vec<_> = pairs.map(|pair| detour(&line, pair)).collect();
    sort_by_order(&mut detours, |a, b| {
        a.edge.cmp(&b.edge).then_with(|| along(line(a.edge), a.through, b.through))
    });
    detours
}

fn detour<E: Copy>(line: impl Fn(E) -> Line, [first, second]: [E; 2]) -> Detour<E> {
    let ([a, b], [c, d]) = (line(first), line(second));
    // Each end is as far from the other line as from the crossing, times one and the same sine.
    let nearer = |best: Detour<E>, other: Detour<E>| {
        let order = compare_distances((other.through, line(other.edge)), (best.through, line(best.edge)));
        if order.then_with(|| compare_points(&other.through, &best.through)).is_lt() { other } else { best }
    };
    let others = [(second, b), (first, c), (first, d)].map(|(edge, through)| Detour { edge, through });
    others.into_iter().fold(Detour { edge: second, through: a }, nearer)
}

/// Orders points along an edge, and in the reverse order along the reversed edge.
fn along(line @ [start, end]: Line, a: Point, b: Point) -> Ordering {
    let (axis, rises) = heading(&line);
    let both_rise = (start[0] < end[0]) == (start[1] < end[1]) || start[1 - axis] == end[1 - axis];
    let flip = if both_rise { 1.0 } else { -1.0 };
    let order = compare_points(&[a[axis], flip * a[1 - axis]], &[b[axis], flip * b[1 - axis]]);
    if rises { order } else { order.reverse() }
}
