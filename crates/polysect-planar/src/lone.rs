//! A small cluster whose rings meet nothing, not even themselves. Each needs one winding number, and is then kept whole
//! or dropped. Most parcels, pads and glyphs are so.

use polysect_geometry::tally::{Rule, Tally};
use polysect_geometry::{FillRule, Operation, Region};
use polysect_predicates::{Sign, orient2d};
use polysect_spatial::{Extent, cyclic_pairs, ones};

use crate::cycles::is_counter_clockwise;
use crate::geometry::{Line, Point, winding_change};
use crate::sources::Source;

/// The most rings of such a cluster.
pub(crate) const MOST_RINGS: usize = 8;
/// Beyond so many pairs of edges, a leaf's vectors are quicker than these loops.
const MOST_PAIRS: usize = 24 * 24;

#[derive(Clone, Copy)]
struct Ring<'a> {
    points: &'a [Point],
    extent: Extent<2>,
    /// Its winding number inside.
    sense: i32,
    /// The tally's numbers.
    layer: u32,
    operand: u32,
    /// A bit for each ring around it.
    around: u32,
}

/// Adds what one ring covers to a result, as tracing it would. Tells whether it could.
#[inline]
pub(crate) fn add_ring(points: &[Point], fill: FillRule, result: &mut Region) -> bool {
    let Some(sense) = simple_sense(points) else { return false };
    if fill.fills(sense) {
        push(points, sense > 0, true, result);
    }
    true
}

/// The same for the rings of a cluster, whose operands are numbered without a gap.
pub(crate) fn add_rings<'a>(
    sources: impl ExactSizeIterator<Item = Source<'a>>,
    (operation, fill): (Operation, FillRule),
    tally: &mut Tally,
    result: &mut Region,
) -> bool {
    let blank = Ring { points: &[], extent: Extent::EMPTY, sense: 0, layer: 0, operand: 0, around: 0 };
    let (mut rings, mut layers, mut last) = ([blank; MOST_RINGS], 0, None);
    let Some(rings) = rings.get_mut(..sources.len()) else { return false };
    for (at, Source { points, operand, polygon }) in sources.enumerate() {
        layers += u32::from(last.replace((operand, polygon)) != Some((operand, polygon)));
        let extent = Extent::of(points.iter().copied());
        rings[at] = Ring { points, extent, layer: layers - 1, operand: operand.to_u32(), ..blank };
        if !rings[..at].iter().all(|other| rings_are_apart(other, &rings[at])) {
            return false;
        }
    }
    for at in 0..rings.len() {
        let Some(sense) = simple_sense(rings[at].points) else { return false };
        let others =
            (0..rings.len()).filter(|&other| other != at && holds(&rings[other], rings[at].points[0]));
        (rings[at].around, rings[at].sense) = (others.fold(0, |bits, other| bits | 1 << other), sense);
    }

    let operands = rings.chunk_by(|a, b| a.layer == b.layer).map(|layer| layer[0].operand);
    tally.restart(
        operands,
        if fill == FillRule::Auto { FillRule::EvenOdd } else { fill },
        Rule::Operation(operation),
    );
    let (mut outlines, mut holes) = (0u32, 0u32);
    for (at, ring) in rings.iter().enumerate() {
        ones(ring.around).for_each(|other| tally.add(rings[other].layer, rings[other].sense));
        let (outside, inside) = (tally.accepts(), tally.accepts_after_adding(ring.layer, ring.sense));
        outlines |= u32::from(inside & !outside) << at;
        holes |= u32::from(outside & !inside) << at;
        ones(ring.around).for_each(|other| tally.add(rings[other].layer, -rings[other].sense));
    }
    for at in ones(outlines) {
        push(rings[at].points, rings[at].sense > 0, true, result);
        let around_its_holes = rings[at].around & outlines | 1 << at;
        for hole in
            ones(holes).map(|hole| &rings[hole]).filter(|hole| hole.around & outlines == around_its_holes)
        {
            push(hole.points, hole.sense < 0, false, result);
        }
    }
    true
}

/// A ring keeps its start, whichever way it comes to run.
#[inline(always)]
fn push(points: &[Point], is_forward: bool, is_outline: bool, result: &mut Region) {
    let reversed = points[..1].iter().chain(points[1..].iter().rev()).copied();
    match (is_forward, is_outline) {
        (true, true) => result.push_polygon(points.iter().copied()),
        (true, false) => result.push_hole(points.iter().copied()),
        (false, true) => result.push_polygon(reversed),
        (false, false) => result.push_hole(reversed),
    }
}

/// The winding number inside a ring, if that is convex, or else short and simple.
#[inline]
fn simple_sense(ring: &[Point]) -> Option<i32> {
    let &[first, .., mut before, mut at] = ring else { return None };
    let (sense, mut reversals) = (orient2d(before, at, first), 0);
    let is_forward = |[x, y]: Point, to: Point| (x < to[0]) | ((x == to[0]) & (y < to[1]));
    let turns_one_way = ring.iter().all(|&after| {
        reversals += usize::from(is_forward(before, at) != is_forward(at, after));
        let turn = orient2d(before, at, after);
        (before, at) = (at, after);
        turn == sense
    });
    // A star turns one way too, but goes back and forth more often.
    if turns_one_way && reversals == 2 && !sense.is_zero() {
        return Some(if sense == Sign::Positive { 1 } else { -1 });
    }
    is_short_and_simple(ring).then(|| if is_counter_clockwise(ring) { 1 } else { -1 })
}

/// With more than three edges, neighbours that overlap leave a vertex on an edge that is not its own.
fn is_short_and_simple(ring: &[Point]) -> bool {
    let count = ring.len();
    let is_clear = |at: usize| {
        let edge = [ring[at], ring[if at + 1 == count { 0 } else { at + 1 }]];
        let earlier = &ring[usize::from(at + 1 == count)..at];
        earlier.windows(2).all(|ends| edges_are_apart(edge, [ends[0], ends[1]]))
    };
    count > 3 && count * count <= MOST_PAIRS && (2..count).all(is_clear)
}

#[inline]
fn rings_are_apart(a: &Ring, b: &Ring) -> bool {
    let is_clear = |edge: Line| {
        !Extent::of(edge).meets(&b.extent) || cyclic_pairs(b.points).all(|other| edges_are_apart(edge, other))
    };
    !a.extent.meets(&b.extent)
        || a.points.len() * b.points.len() <= MOST_PAIRS && cyclic_pairs(a.points).all(is_clear)
}

#[inline(always)]
fn edges_are_apart(first: Line, second: Line) -> bool {
    let extent = |[a, b]: Line| Extent::point(a).joined(&Extent::point(b));
    !extent(first).meets(&extent(second)) || is_beside(first, second) || is_beside(second, first)
}

/// Whether an edge is wholly on one side of a line.
fn is_beside([a, b]: Line, [c, d]: Line) -> bool {
    c != a && c != b && d != a && d != b && (orient2d(a, b, c) * orient2d(a, b, d)).is_positive()
}

#[inline]
fn holds(ring: &Ring, point @ [x, y]: Point) -> bool {
    let change = |edge: Line| winding_change(&edge, [f64::NEG_INFINITY, y], 0, x);
    ring.extent.holds(point) && cyclic_pairs(ring.points).map(change).sum::<i32>() != 0
}
