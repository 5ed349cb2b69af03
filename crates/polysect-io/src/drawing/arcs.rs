//! Replaces runs of vertices that follow a circle by arcs.
//!
//! Lines are first cut into chains where they meet, so that a border that two shapes share gets the same arcs
//! in both. Each chain is covered by the longest arcs that fit. Then each arc that would cross another line,
//! or pass over one, is halved until none does.

use std::borrow::Cow;

use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, Extent};
use rustc_hash::{FxHashMap, FxHashSet};

use super::affine::Point;
use super::circles::Arc;
use super::pen::size_around;
use crate::polyline::bits;

/// Without a stated accuracy, how far vertices and edges may be from an arc, as shares of its radius. Those of
/// a curve that was read are within 1/10,000, and the edges of a round join within 1/1,000.
const SHARES: [f64; 2] = [1.25e-4, 1.1e-3];
/// An arc turns by at most about 214 degrees, since its ends tell less of its circle the nearer they are.
const LARGEST_BULGE: f64 = 1.35;
/// An arc that comes this near to that is cut back to a half circle, which leaves enough for another.
const LARGE_BULGE: f64 = 1.25;
/// Any two edges follow a circle.
const LEAST_EDGES: usize = 3;

pub(crate) struct Line<'a> {
    pub points: Cow<'a, [[f64; 2]]>,
    /// That of the arc that starts at each point, or nothing if all edges are straight.
    pub bulges: Vec<f64>,
    pub is_closed: bool,
}

impl<'a> Line<'a> {
    pub fn new(points: &'a [[f64; 2]], is_closed: bool) -> Self {
        Self { points: points.into(), bulges: Vec::new(), is_closed }
    }

    /// The points before and after one. The end of an open line has itself on that side.
    fn neighbours(&self, at: usize) -> [[f64; 2]; 2] {
        let last = self.points.len() - 1;
        let [before, after] = if self.is_closed { [last, 0] } else { [0, last] };
        [if at > 0 { at - 1 } else { before }, if at < last { at + 1 } else { after }]
            .map(|at| self.points[at])
    }

    /// Where a ring is best begun: at a corner, or else where its edges change in length. It does not depend
    /// on the ring's direction.
    fn start(&self) -> usize {
        let rank = |at: usize| {
            let [before, after] =
                self.neighbours(at).map(|it| Point::from(it) - Point::from(self.points[at]));
            let (short, long) = (before.norm().min(after.norm()), before.norm().max(after.norm()));
            let is_corner = before.dot(&after) > -0.98 * short * long;
            (is_corner, if long > 1.5 * short { long } else { 0.0 }, self.points[at])
        };
        (1..self.points.len()).fold(0, |best, at| if rank(at) > rank(best) { at } else { best })
    }
}

/// The edges of a chain from one vertex to another, and what replaces them.
#[derive(Clone, Copy)]
struct Span {
    from: usize,
    to: usize,
    arc: Arc,
    /// How far the arc is from those edges.
    stray: f64,
}

struct Chain {
    points: Vec<Point>,
    spans: Vec<Span>,
}

struct Fitter {
    accuracy: Option<f64>,
    /// That of the whole drawing, which bounds the radius that the accuracy is a share of.
    size: f64,
}

pub(super) fn fit(mut lines: Vec<&mut Line>, accuracy: Option<f64>) {
    let extent = Extent::of(lines.iter().flat_map(|line| line.points.iter().copied()));
    let fitter =
        Fitter { accuracy: accuracy.filter(|&it| it > 0.0), size: size_around([extent.low, extent.high]) };
    let (mut chains, routes) = chains_of(&lines);
    chains.iter_mut().for_each(|chain| chain.spans = fitter.cover(&chain.points));
    let margin = (1e-10 * fitter.size).max(16.0 * f64::EPSILON * extent.magnitude());
    while let clashing = clashing(&chains, margin)
        && !clashing.is_empty()
    {
        for (number, chain) in chains.iter_mut().enumerate() {
            for (at, span) in std::mem::take(&mut chain.spans).into_iter().enumerate() {
                if clashing.contains(&(number, at)) {
                    fitter.halve(&chain.points, [span.from, span.to], &mut chain.spans);
                } else {
                    chain.spans.push(span);
                }
            }
        }
    }
    for (line, route) in lines.iter_mut().zip(routes) {
        let mut arcs = Vec::new();
        for (chain, is_reversed) in route {
            let own = chains[chain].spans.iter().map(|span| span.arc);
            let reversed = |Arc { ends: [from, to], bulge }| Arc { ends: [to, from], bulge: 0.0 - bulge };
            if is_reversed { arcs.extend(own.rev().map(reversed)) } else { arcs.extend(own) }
        }
        if arcs.iter().any(|arc| arc.bulge != 0.0) {
            let last = arcs.last().filter(|_| !line.is_closed).map(|arc| (arc.ends[1].into(), 0.0));
            let vertices = arcs.iter().map(|arc| (<[f64; 2]>::from(arc.ends[0]), arc.bulge)).chain(last);
            let (points, bulges): (Vec<_>, _) = vertices.unzip();
            (line.points, line.bulges) = (points.into(), bulges);
        }
    }
}

/// The distinct chains, and for each line those that it runs along, with whether it does so backwards.
fn chains_of(lines: &[&mut Line]) -> (Vec<Chain>, Vec<Vec<(usize, bool)>>) {
    let (mut passages, mut junctions) = (FxHashMap::default(), FxHashSet::default());
    for line in lines {
        for (at, &point) in line.points.iter().enumerate() {
            let [a, b] = line.neighbours(at).map(bits);
            if *passages.entry(bits(point)).or_insert([a.min(b), a.max(b)]) != [a.min(b), a.max(b)] {
                junctions.insert(bits(point));
            }
        }
    }
    let (mut chains, mut known) = (Vec::new(), FxHashMap::default());
    let route = |line: &&mut Line| {
        let (is_junction, mut points) =
            (|point: &[f64; 2]| junctions.contains(&bits(*point)), line.points.to_vec());
        if line.is_closed {
            points.rotate_left(line.points.iter().position(is_junction).unwrap_or_else(|| line.start()));
            points.push(points[0]);
        }
        points.dedup();
        let (mut route, mut from) = (Vec::new(), 0);
        for to in (1..points.len()).filter(|&at| at + 1 == points.len() || is_junction(&points[at])) {
            let mut run = points[std::mem::replace(&mut from, to)..=to].to_vec();
            let is_reversed = run.iter().gt(run.iter().rev());
            if is_reversed {
                run.reverse();
            }
            let chain = *known.entry(Vec::from_iter(run.iter().copied().map(bits))).or_insert_with(|| {
                chains.push(Chain { points: run.into_iter().map(Point::from).collect(), spans: Vec::new() });
                chains.len() - 1
            });
            route.push((chain, is_reversed));
        }
        route
    };
    let routes = lines.iter().map(route).collect();
    (chains, routes)
}

fn edge(points: &[Point], from: usize) -> Span {
    Span { from, to: from + 1, arc: Arc { ends: [points[from], points[from + 1]], bulge: 0.0 }, stray: 0.0 }
}

impl Fitter {
    /// How far vertices and edges may be from an arc.
    fn limits(&self, arc: &Arc) -> [f64; 2] {
        // The edges of a curve that was flattened to this accuracy use all of it.
        SHARES.map(|share| self.accuracy.map_or(share * arc.radius().min(self.size), |it| it * (1.0 + 1e-6)))
    }

    /// The arc through two vertices and the one midway, if it is near enough to all between.
    fn span(&self, points: &[Point], [from, to]: [usize; 2]) -> Option<Span> {
        let run = points.get(from..=to)?;
        let arc = Arc::through([run[0], run[run.len() / 2], run[run.len() - 1]]);
        if !(1e-9..=LARGEST_BULGE).contains(&arc.bulge.abs()) {
            return None;
        }
        let ([for_vertices, for_edges], mut stray, mut length) = (self.limits(&arc), 0.0f64, 0.0);
        for ends in run.windows(2) {
            let [at_vertex, at_middle] =
                [ends[1], ends[0].lerp(&ends[1], 0.5)].map(|it| arc.outside(it).abs());
            if !(at_vertex <= for_vertices && at_middle <= for_edges) {
                return None;
            }
            (stray, length) = (stray.max(at_vertex).max(at_middle), length + (ends[1] - ends[0]).norm());
        }
        // Edges that are longer than their arc turn back, or go round twice.
        (length <= 1.05 * arc.length()).then_some(Span { from, to, arc, stray })
    }

    /// The longest span from a vertex that is `wanted`. Its length is doubled, and then bisected.
    fn longest(&self, points: &[Point], from: usize, wanted: impl Fn(&Span) -> bool) -> Option<Span> {
        let span = |to: usize| self.span(points, [from, to]).filter(&wanted);
        let (mut best, mut step, mut is_growing) = (span(from + LEAST_EDGES)?, 1, true);
        while step > 0 {
            let longer = span(best.to + step);
            is_growing &= longer.is_some();
            best = longer.unwrap_or(best);
            step = if is_growing { 2 * step } else { step / 2 };
        }
        Some(best)
    }

    /// Whether it is bent enough to be no straight line, and has edges enough to be no chance.
    fn is_telling(&self, span: &Span) -> bool {
        let [for_vertices, _] = self.limits(&span.arc);
        span.arc.height() > 2.0 * for_vertices
            && (span.to - span.from > LEAST_EDGES || span.stray <= for_vertices)
    }

    fn cover(&self, points: &[Point]) -> Vec<Span> {
        let mut spans = Vec::<Span>::new();
        while let from = spans.last().map_or(0, |span| span.to)
            && from + 1 < points.len()
        {
            match self.longest(points, from, |_| true) {
                Some(span) if span.arc.bulge.abs() > LARGE_BULGE => spans
                    .push(self.longest(points, from, |it| it.arc.bulge.abs() <= 1.0 + 1e-9).unwrap_or(span)),
                Some(span) if self.is_telling(&span) => spans.push(span),
                Some(flat) => spans.extend((from..from.midpoint(flat.to)).map(|at| edge(points, at))),
                None => spans.push(edge(points, from)),
            }
        }
        spans
    }

    fn halve(&self, points: &[Point], [from, to]: [usize; 2], spans: &mut Vec<Span>) {
        for half @ [from, to] in [[from, from.midpoint(to)], [from.midpoint(to), to]] {
            if to - from < LEAST_EDGES {
                spans.extend((from..to).map(|at| edge(points, at)));
            } else if let Some(span) = self.span(points, half) {
                spans.push(span);
            } else {
                self.halve(points, half, spans);
            }
        }
    }
}

/// The arcs that meet or pass over something where their edges do not, by their chains and their positions.
fn clashing(chains: &[Chain], margin: f64) -> FxHashSet<(usize, usize)> {
    let mut edges = Vec::new();
    for (number, chain) in chains.iter().enumerate() {
        for (at, span) in chain.spans.iter().enumerate() {
            edges.extend(
                chain.points[span.from..=span.to].windows(2).map(|ends| ((number, at), [ends[0], ends[1]])),
            );
        }
    }
    let span = |(chain, at): (usize, usize)| &chains[chain].spans[at];
    let around =
        |&(id, ends): &(_, [Point; 2])| Extent::of(ends.map(Into::into)).grown(2.0 * span(id).stray + margin);
    let tree = BoxTree::new(edges.iter().map(around), usize::MAX);
    // For each arc and span that come near: whether their edges cross, and whether the arc passes over a vertex.
    let mut pairs = FxHashMap::<_, [bool; 2]>::default();
    for own @ &(id, ends) in edges.iter().filter(|edge| span(edge.0).arc.bulge != 0.0) {
        tree.meeting(&around(own), |item| {
            let (other_id, other_ends) = edges[item as usize];
            if other_id != id {
                let [crosses, passes] = pairs.entry((id, other_id)).or_default();
                *crosses |= parts(ends, other_ends) && parts(other_ends, ends);
                // A line that an arc passes over without crossing it lies wholly between the arc and its edges.
                let is_start = other_id.0 != id.0 && other_ends[0] == chains[other_id.0].points[0];
                *passes |= is_start && lies_between(other_ends[0], ends, span(id));
            }
        });
    }
    let clashes = |&((id, other), [crosses, passes]): &(_, [bool; 2])| {
        !crosses && (passes || span(id).arc.meets(&span(other).arc, margin))
    };
    pairs.into_iter().filter(clashes).map(|pair| pair.0.0).collect()
}

/// Whether the line of an edge has the ends of another on its two sides.
fn parts(edge: [Point; 2], other: [Point; 2]) -> bool {
    let [from, to] = edge.map(<[f64; 2]>::from);
    let [a, b] = other.map(|point| orient2d(from, to, <[f64; 2]>::from(point)));
    (a.is_positive() && b.is_negative()) || (a.is_negative() && b.is_positive())
}

/// Whether a point is on one side of an edge, and on the other of the arc that replaces it.
fn lies_between(point: Point, [from, to]: [Point; 2], span: &Span) -> bool {
    let (along, offset, outside) = (to - from, point - from, span.arc.outside(point));
    let is_beside = 0.0 < along.dot(&offset) && along.dot(&offset) < along.norm_squared();
    is_beside
        && point != to
        && outside.abs() <= span.stray
        && (along.perp(&offset) * span.arc.bulge > 0.0) == (outside > 0.0)
}
