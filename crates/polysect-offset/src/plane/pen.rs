//! Draws the curve of one ring, path or point.
//!
//! What grows is on the left, so strips lie on the right of edges, and fans at left turns. At a right
//! turn the strips overlap, and the curve goes back along their sides. Each strip may give up a part
//! there that another piece covers, which shortens that detour or removes it.

use std::f64::consts::{PI, TAU};

use polysect_predicates::{Sign, orient2d};

use super::curves::{Curves, Point};
use super::style::{Cap, Join, Style};

/// With one plus the cosine below this, a turn is taken as a reversal, whose mitre rounding would ruin.
const REVERSAL: f64 = 1e-12;
/// Some tens of ulps. A strip on a shorter edge could be turned over by rounding, and leave a crack.
pub(super) const NOISE: f64 = 1e-14;
/// Keeps an arc of a whole number of steps from getting one more by rounding.
const ROUNDING: f64 = 1e-7;

#[derive(Clone, Copy)]
struct Edge {
    along: Point,
    length: f64,
    /// Of the turn at its start.
    turn: Sign,
}

impl Edge {
    #[inline(always)]
    fn new(before: Point, from: Point, to: Point) -> Self {
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        // Scaled first, so that the squares stay in range and level edges stay level.
        let largest = dx.abs().max(dy.abs());
        let (x, y) = (dx / largest, dy / largest);
        let length = (x * x + y * y).sqrt();
        Self { along: [x / length, y / length], length: length * largest, turn: orient2d(before, from, to) }
    }

    #[inline(always)]
    fn normal(&self) -> Point {
        [self.along[1], -self.along[0]]
    }
}

#[inline(always)]
fn moved(point: Point, direction: Point, by: f64) -> Point {
    [point[0] + direction[0] * by, point[1] + direction[1] * by]
}

/// A vertex between two edges.
struct Corner {
    at: Point,
    before: Edge,
    after: Edge,
    cosine: f64,
    /// Without its sign.
    sine: f64,
}

impl Corner {
    #[inline(always)]
    fn new(at: Point, before: Edge, after: Edge) -> Self {
        let (u, v) = (before.along, after.along);
        Self { at, before, after, cosine: u[0] * v[0] + u[1] * v[1], sine: (u[0] * v[1] - u[1] * v[0]).abs() }
    }

    /// Where the two offset lines meet.
    #[inline(always)]
    fn mitre(&self, distance: f64) -> Point {
        moved(self.at, moved(self.before.normal(), self.after.normal(), 1.0), distance / (1.0 + self.cosine))
    }
}

/// The angle of an arc's step, whose chord stays within a share of the radius.
pub(super) fn step_angle(accuracy: f64) -> f64 {
    4.0 * libm::asin((accuracy / 2.0).sqrt())
}

pub(super) struct Pen {
    pub curves: Curves,
    style: Style,
    distance: f64,
    step: f64,
    step_cosine: f64,
    /// With a greater cosine, a mitre is within half the accuracy of the arc. Dents take the other half.
    flat_cosine: f64,
    edges: Vec<Edge>,
}

impl Pen {
    /// The distance is positive, and the accuracy a share of it.
    pub fn new(style: &Style, distance: f64, accuracy: f64, capacity: usize) -> Self {
        let (step, longest_mitre) = (step_angle(accuracy), 1.0 + accuracy / 2.0);
        Self {
            curves: Curves::with_capacity(0, capacity),
            style: *style,
            distance,
            step,
            step_cosine: libm::cos(step),
            flat_cosine: 2.0 / (longest_mitre * longest_mitre) - 1.0,
            edges: Vec::new(),
        }
    }

    /// Neighbours must differ. A ring of two vertices is a segment, there and back.
    pub fn ring(&mut self, ring: &[Point]) {
        self.measure(ring);
        let is_round = self.style.join == Join::Round;
        (0..ring.len()).for_each(|vertex| self.corner(ring, vertex, is_round));
        self.curves.close();
    }

    /// A ring that runs along a path to the vertex `tip` and back, with a cap there and at the start.
    pub fn capped_ring(&mut self, ring: &[Point], tip: usize) {
        self.measure(ring);
        for vertex in 0..ring.len() {
            if vertex == 0 || vertex == tip {
                self.cap(ring[vertex], self.edges[vertex])
            } else {
                self.corner(ring, vertex, false)
            }
        }
        self.curves.close();
    }

    /// The right side of a path of at least two vertices.
    pub fn side(&mut self, path: &[Point]) {
        self.measure(path);
        let last = path.len() - 1;
        self.push(moved(path[0], self.edges[0].normal(), self.distance));
        (1..last).for_each(|vertex| self.corner(path, vertex, false));
        self.push(moved(path[last], self.edges[last - 1].normal(), self.distance));
        self.curves.push(path.iter().rev().copied());
    }

    pub fn point(&mut self, at: Point) {
        match self.style.cap {
            Cap::Flat => return,
            Cap::Square => {
                for diagonal in [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]] {
                    self.push(moved(at, diagonal, self.distance));
                }
            }
            // By quarters, so that the disc is symmetric and reaches its whole box.
            Cap::Round if (self.steps(TAU) as u64).is_multiple_of(4) || self.style.accuracy.is_none() => {
                for axis in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
                    self.arc(at, axis, PI / 2.0);
                }
            }
            Cap::Round => self.arc(at, [1.0, 0.0], TAU),
        }
        self.curves.close();
    }

    #[inline(always)]
    fn push(&mut self, point: Point) {
        self.curves.items.push(point);
    }

    fn measure(&mut self, ring: &[Point]) {
        let (mut before, mut from) = (ring[ring.len() - 1], ring[0]);
        self.edges.clear();
        self.edges.extend(ring[1..].iter().chain(&ring[..1]).map(|&to| {
            let edge = Edge::new(before, from, to);
            (before, from) = (from, to);
            edge
        }));
    }

    /// If the offset `is_round` everywhere, the nearest edge or corner covers each point.
    #[inline(always)]
    fn corner(&mut self, ring: &[Point], vertex: usize, is_round: bool) {
        let (before, after) =
            (self.edges[vertex.checked_sub(1).unwrap_or(ring.len() - 1)], self.edges[vertex]);
        let corner = Corner::new(ring[vertex], before, after);
        if after.turn.is_negative() {
            // An edge between two right turns gives half of its strip's length to each.
            let room =
                |edge: Edge, other: Sign| if other.is_negative() { 0.5 * edge.length } else { edge.length };
            let next = self.edges[if vertex + 1 == ring.len() { 0 } else { vertex + 1 }];
            self.overlap(&corner, room(before, before.turn).min(room(after, next.turn)), is_round);
        } else if after.turn.is_positive() || corner.cosine < 0.0 {
            self.join(&corner);
        }
    }

    /// Each strip may be shortened by up to `room`.
    #[inline(always)]
    fn overlap(&mut self, corner: &Corner, room: f64, is_round: bool) {
        let (&Corner { at, before, after, cosine, sine }, distance) = (corner, self.distance);
        // Beyond the bisector a point is nearer to the other edge. Where that proves nothing, the part
        // that is given up must lie in the other strip.
        let may_trim = if is_round { 1.0 + cosine > REVERSAL } else { cosine >= 0.0 };
        // If the room is just too little, the way back would enclose a sliver, which rounding could turn over into a
        // whisker along the whole strip.
        let slack = if is_round { NOISE * (at[0].abs().max(at[1].abs()) + distance) } else { 0.0 };
        if may_trim && (distance - slack) * sine <= room * if is_round { 1.0 + cosine } else { 1.0 } {
            return self.push(corner.mitre(distance));
        }
        let on_bisector =
            || moved(moved(at, before.along, -room), before.normal(), room * (1.0 + cosine) / sine);
        self.push(moved(at, before.normal(), distance));
        self.push(if is_round && may_trim { on_bisector() } else { at });
        self.push(moved(at, after.normal(), distance));
    }

    #[inline(always)]
    fn join(&mut self, corner: &Corner) {
        let (&Corner { at, before, after, cosine, sine }, distance) = (corner, self.distance);
        let limit = self.style.mitre_limit;
        let (start, end) = (moved(at, before.normal(), distance), moved(at, after.normal(), distance));
        match self.style.join {
            Join::Round if cosine >= self.flat_cosine => return self.push(corner.mitre(distance)),
            Join::Round if cosine < self.step_cosine => {
                self.arc(at, before.normal(), libm::atan2(sine, cosine))
            }
            Join::Mitre if 1.0 + cosine > REVERSAL && limit * limit * (1.0 + cosine) >= 2.0 => {
                return self.push(corner.mitre(distance));
            }
            Join::Mitre => {
                let [half_cosine, half_sine] = [cosine, -cosine].map(|x| ((1.0 + x).max(0.0) / 2.0).sqrt());
                let beyond =
                    distance * ((limit.min(REVERSAL.sqrt().recip()) - half_cosine) / half_sine).max(0.0);
                self.push(moved(start, before.along, beyond));
                return self.push(moved(end, after.along, -beyond));
            }
            _ => self.push(start),
        }
        self.push(end);
    }

    /// From the left of an edge's start round to its right.
    fn cap(&mut self, at: Point, edge: Edge) {
        let (right, distance) = (edge.normal(), self.distance);
        let base = if self.style.cap == Cap::Square { moved(at, edge.along, -distance) } else { at };
        if self.style.cap == Cap::Round {
            self.arc(at, right.map(|x| -x), PI);
        } else {
            self.push(moved(base, right, -distance));
        }
        self.push(moved(base, right, distance));
    }

    fn steps(&self, angle: f64) -> f64 {
        (angle / self.step * (1.0 - ROUNDING)).ceil().max(1.0)
    }

    /// Counter-clockwise in even steps, without its last point.
    fn arc(&mut self, centre: Point, mut direction: Point, angle: f64) {
        let steps = self.steps(angle);
        let (sine, cosine) = libm::sincos(angle / steps);
        for _ in 0..steps as usize {
            self.push(moved(centre, direction, self.distance));
            let [x, y] = direction;
            direction = [x * cosine - y * sine, x * sine + y * cosine];
        }
    }
}
