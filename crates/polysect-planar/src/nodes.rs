//! What the boundary of a result does at a node: a point where edges meet, or a ring starts.
//!
//! Only its *turns* are recorded. Between two of them it follows one ring, whatever crosses it.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use polysect_geometry::tally::Tally;
use polysect_predicates::{Rounded, turn};
use polysect_spatial::Blocks;

use crate::geometry::{ExactPoint, Point, heading, is_tilted};
use crate::rings::{EdgeId, RingId, Rings};

/// One way out of a node, along an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub edge: EdgeId,
    pub ring: RingId,
    /// Whether the edge itself runs this way.
    pub is_forward: bool,
}

/// A ray, with what passing it does to a cell's tally. Spokes in one direction form a *bundle*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spoke {
    pub ray: Ray,
    /// The tally's number for the edge's layer.
    pub layer: u32,
    /// Of that layer's winding number, in passing counter-clockwise.
    pub change: i32,
    pub starts_bundle: bool,
}

impl Spoke {
    #[inline(always)]
    pub fn new(ray: Ray, layer: u32, weight: i32) -> Self {
        Self { ray, layer, change: if ray.is_forward { weight } else { -weight }, starts_bundle: true }
    }
}

#[inline]
pub(crate) fn bundles(spokes: &[Spoke]) -> impl DoubleEndedIterator<Item = &[Spoke]> {
    spokes.chunk_by(|_, next| !next.starts_bundle)
}

/// A ray with the result on one side only.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    pub ray: Ray,
    /// Whether the result is on its left, so that the boundary leaves by it.
    pub is_outward: bool,
}

/// Takes the tally over a bundle, whose spokes are in the order of their edges.
///
/// A border runs on the first edge of the first operand that covers one side only. Every cell that
/// the bundle passes picks that same edge, whichever operands it has pruned.
#[inline(always)]
pub(crate) fn pass_bundle(tally: &mut Tally, bundle: &[Spoke], is_clockwise: bool) -> Option<Border> {
    let (accepted, mut chosen, mut rest) = (tally.accepts(), None, bundle);
    if let [spoke] = bundle {
        tally.add(spoke.layer, if is_clockwise { -spoke.change } else { spoke.change });
        (chosen, rest) = (Some(spoke.ray), &[]);
    }
    while let Some(first) = rest.first() {
        let operand = tally.operand_of(first.layer);
        let covered = tally.covers(operand);
        while let [spoke, later @ ..] = rest
            && tally.operand_of(spoke.layer) == operand
        {
            tally.add(spoke.layer, if is_clockwise { -spoke.change } else { spoke.change });
            rest = later;
        }
        chosen = chosen.or((tally.covers(operand) != covered).then_some(first.ray));
    }
    chosen
        .filter(|_| tally.accepts() != accepted)
        .map(|ray| Border { ray, is_outward: accepted == is_clockwise })
}

/// An edge, and a direction along it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Port(u32);

impl Port {
    #[inline(always)]
    pub fn new(edge: EdgeId, is_forward: bool) -> Self {
        Self(edge.to_u32() << 1 | u32::from(is_forward))
    }

    #[inline(always)]
    pub fn edge(self) -> EdgeId {
        EdgeId::from_u32(self.0 >> 1)
    }

    #[inline(always)]
    pub fn is_forward(self) -> bool {
        self.0 & 1 == 1
    }

    /// Orders places along the rings. It is equal for those that are too close for 32 bits.
    #[inline(always)]
    pub fn key(self, rings: &Rings, at: Point) -> u64 {
        let line @ [start, end] = rings.line(self.edge());
        let (axis, _) = heading(line);
        // Each operation rounds monotonically, so keys never contradict the floats' order.
        let share = (at[axis] - start[axis]) / (end[axis] - start[axis]);
        u64::from(self.edge().to_u32()) << 32 | u64::from((share * f64::from(u32::MAX)) as u32)
    }

    pub fn edge_of_key(key: u64) -> EdgeId {
        EdgeId::from_u32((key >> 32) as u32)
    }
}

/// A point at which the boundary changes edges, touches itself, or passes the start of its ring.
#[derive(Debug)]
pub(crate) struct Turn {
    pub at: Point,
    pub exact: [bool; 2],
    pub arrival: Port,
    pub departure: Port,
    /// An edge that crosses that of the arrival here, or the arrival's own if the point is a vertex.
    across: EdgeId,
    /// Whether the boundary passes the point more than once.
    pub is_touch: bool,
    /// Whether the result has the point. It need not, if the boundary only changes to another edge on
    /// the same line.
    pub is_corner: AtomicBool,
    /// The next turn's number less its own, wrapping. That stays true when lists of turns are joined.
    pub to_next: AtomicU32,
    /// Whether its leaf has linked it to the next turn, and to the one before.
    pub has_next: bool,
    pub has_previous: bool,
    /// Whether the tracer has come here from an earlier turn, so that no cycle starts here.
    pub is_reached: AtomicBool,
}

impl Turn {
    /// A corner that is not yet linked.
    #[inline(always)]
    pub fn new(
        rounded: Rounded<2>,
        arrival: Port,
        departure: Port,
        across: Option<EdgeId>,
        is_touch: bool,
    ) -> Self {
        Self {
            at: rounded.at,
            exact: rounded.exact,
            arrival,
            departure,
            across: across.unwrap_or(arrival.edge()),
            is_touch,
            is_corner: true.into(),
            to_next: 0.into(),
            has_next: false,
            has_previous: false,
            is_reached: false.into(),
        }
    }

    #[inline(always)]
    pub fn is_exact(&self) -> bool {
        self.exact == [true; 2]
    }

    /// An edge that crosses that of the arrival here, unless the point is a vertex.
    #[inline(always)]
    pub fn across(&self) -> Option<EdgeId> {
        Some(self.across).filter(|&across| across != self.arrival.edge())
    }

    /// A straight turn beside a rounded one stays, since each edge was judged alone for how it bends.
    #[inline(always)]
    pub fn keep_bends(&self, next: &Self, rings: &Rings) {
        if self.is_exact() != next.is_exact()
            && self.departure.edge() == next.arrival.edge()
            && is_tilted(rings.line(self.departure.edge()))
        {
            self.is_corner.store(true, Relaxed);
            next.is_corner.store(true, Relaxed);
        }
    }

    pub fn point<'a>(&self, rings: &'a Rings) -> ExactPoint<'a> {
        let lines = self.across().map(|across| [rings.line(self.arrival.edge()), rings.line(across)]);
        ExactPoint { rounded: Rounded { at: self.at, exact: self.exact }, lines }
    }
}

/// Where a node is.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub rounded: Rounded<2>,
    /// Two edges that cross there, unless it is a vertex.
    pub edges: Option<[EdgeId; 2]>,
}

/// Whether the boundary needs a turn at a node, given its borders.
#[inline(always)]
pub(crate) fn has_turns(borders: &[Border]) -> bool {
    match borders {
        [] => false,
        [a, b] => {
            let (ahead, behind) = if a.ray.is_forward { (a.ray, b.ray) } else { (b.ray, a.ray) };
            let follows = ahead.edge.index().wrapping_sub(behind.edge.index()) <= 1;
            !(follows && ahead.is_forward && !behind.is_forward)
        }
        _ => true,
    }
}

impl Node {
    /// Links the borders, which are in counter-clockwise order. Always taking the leftmost turn
    /// follows one face, so polygons that touch at a point come apart.
    #[inline]
    pub fn link(&self, rings: &Rings, borders: &[Border], turns: &mut Blocks<Turn>) {
        let is_parallel = |a: EdgeId, b: EdgeId| a == b || turn(*rings.line(a), *rings.line(b)).is_zero();
        for (index, border) in borders.iter().enumerate().filter(|(_, border)| border.is_outward) {
            let (out, back) =
                (border.ray, borders[if index + 1 == borders.len() { 0 } else { index + 1 }].ray);
            let ring = &rings.list[out.ring];
            let is_rings_own =
                || out.edge == if out.is_forward { ring.after(back.edge) } else { ring.before(back.edge) };
            let is_touch = borders.len() > 2;
            let is_corner = is_touch
                || rings.keep_junctions && self.edges.is_none()
                || out.ring == back.ring && is_rings_own()
                || !self.rounded.is_exact() && is_tilted(rings.line(out.edge))
                || !is_parallel(out.edge, back.edge);
            let across =
                self.edges.map(|[a, b]| if b == back.edge || !is_parallel(a, back.edge) { a } else { b });
            let [arrival, departure] = [back, out].map(|ray| Port::new(ray.edge, ray.is_forward));
            let turn = Turn::new(self.rounded, arrival, departure, across, is_touch);
            turns.push(Turn { is_corner: is_corner.into(), ..turn });
        }
    }
}
