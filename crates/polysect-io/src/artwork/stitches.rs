//! Gives two shapes the same vertices along the part of a curve that they share.
//!
//! A whole curve and a part of it become different edges, with slivers between them. But the vertices of both
//! lie on the one curve. So each vertex that lies on another shape's curve becomes a vertex of that too.

use polysect_geometry::Region;
use polysect_geometry::nalgebra::Vector2;
use polysect_spatial::{BoxTree, Extent};
use rustc_hash::{FxHashMap, FxHashSet};

use super::redrawn;
use crate::Feature;
use crate::polyline::bits;

type Key = [u64; 2];

/// Editors round what they write to about this share of a curve's size, at worst.
const ROUNDING: f64 = 2e-4;
/// The share of an edge's distance from its curve by which the curve's course may be misjudged.
const MISJUDGED: f64 = 0.2;
/// No curve is pulled aside by more than this many times that distance, however coarse its neighbour is.
const FURTHEST: f64 = 4.0;

/// The vertices that one curve became. Its first and last are the file's own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    pub points: Vec<[f64; 2]>,
    /// The number of the shape that it is part of.
    pub shape: u32,
}

impl Curve {
    fn point(&self, at: usize) -> Vector2<f64> {
        self.points[at].into()
    }

    fn is_end(&self, at: usize) -> bool {
        (at == 0 || at + 1 == self.points.len()) && self.points.first() != self.points.last()
    }

    /// How far the curve passes to the left of the middle of an edge, as the circles through the vertices
    /// before and after it tell.
    fn bows(&self, edge: usize) -> [f64; 2] {
        let length = (self.point(edge + 1) - self.point(edge)).norm();
        [edge.max(1), (edge + 1).min(self.points.len() - 2)].map(|at| {
            let [before, after] = [self.point(at) - self.point(at - 1), self.point(at + 1) - self.point(at)];
            let curvature =
                2.0 * before.perp(&after) / (before.norm() * after.norm() * (before + after).norm());
            if curvature.is_finite() { -curvature * length * length / 8.0 } else { 0.0 }
        })
    }

    /// A curve of one edge tells nothing of its course.
    fn bent_edges(&self) -> std::ops::Range<usize> {
        0..if self.points.len() > 2 { self.points.len() - 1 } else { 0 }
    }
}

struct Candidate<'a> {
    curve: &'a Curve,
    owner: u32,
    /// How far its edges are from it, at most.
    bow: f64,
    /// How far its vertices may be from where they were meant.
    noise: f64,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Stitches {
    /// A vertex that was computed gives way to another that is only noise away.
    moves: FxHashMap<Key, [f64; 2]>,
    /// The further vertices of an edge, in order from its lesser end.
    stops: FxHashMap<[Key; 2], Vec<[f64; 2]>>,
}

impl Stitches {
    /// Those between curves of different owners.
    pub fn of<'a>(curves: impl Iterator<Item = (&'a Curve, u32)>) -> Self {
        let mut seen = FxHashSet::default();
        let candidate = |(curve, owner): (&'a Curve, u32)| {
            let bow =
                curve.bent_edges().flat_map(|edge| curve.bows(edge)).fold(0.0, |most, it| it.abs().max(most));
            let [x, y] = Extent::of(curve.points.iter().copied()).half_size();
            Candidate { curve, owner, bow, noise: bow.min(ROUNDING * 2.0 * x.max(y)) }
        };
        let is_new =
            |(curve, _): &(&Curve, u32)| seen.insert(Vec::from_iter(curve.points.iter().copied().map(bits)));
        let all: Vec<_> = curves.filter(is_new).map(candidate).collect();
        let mut stitches = Self::default();
        if all.iter().all(|it| it.owner == all[0].owner) {
            return stitches;
        }
        let edges =
            all.iter().enumerate().flat_map(|(at, it)| it.curve.bent_edges().map(move |edge| (at, edge)));
        let edges: Vec<_> = edges.collect();
        let around = |&(at, edge): &(usize, usize)| {
            Extent::of(all[at].curve.points[edge..edge + 2].iter().copied())
                .grown((1.5 + FURTHEST) * all[at].bow)
        };
        let tree = BoxTree::new(edges.iter().map(around), usize::MAX);
        for guest in &all {
            for (vertex, &point) in guest.curve.points.iter().enumerate() {
                tree.meeting(&Extent::point(point), |item| {
                    let (host, edge) = edges[item as usize];
                    if all[host].owner != guest.owner {
                        stitches.try_vertex((guest, vertex), (&all[host], edge));
                    }
                });
            }
        }
        for (&[from, _], stops) in &mut stitches.stops {
            let distance =
                |point: &[f64; 2]| (Vector2::from(*point) - Vector2::from(from.map(f64::from_bits))).norm();
            stops.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        stitches
    }

    fn try_vertex(&mut self, (guest, vertex): (&Candidate, usize), (host, edge): (&Candidate, usize)) {
        let (point, ends) = (guest.curve.point(vertex), [edge, edge + 1].map(|at| host.curve.point(at)));
        if ends.contains(&point) {
            return;
        }
        let reach =
            guest.noise.min(host.noise).max(MISJUDGED * guest.bow.max(host.bow)).min(FURTHEST * host.bow);
        for at in [edge, edge + 1].into_iter().filter(|&at| (host.curve.point(at) - point).norm() <= reach) {
            // The file's own points stay. Of two others the lesser does, so that no moves go round.
            let mut pair = [(guest.curve, vertex), (host.curve, at)]
                .map(|(it, at)| (!it.is_end(at), bits(it.points[at])));
            pair.sort_unstable();
            if let [(_, kept), (true, moved)] = pair {
                self.moves.entry(moved).or_insert(kept.map(f64::from_bits));
                return;
            }
        }
        let (along, offset) = (ends[1] - ends[0], point - ends[0]);
        let (share, aside) = (along.dot(&offset) / along.norm_squared(), along.perp(&offset) / along.norm());
        let [first, second] = host.curve.bows(edge).map(|bow| 4.0 * share * (1.0 - share) * bow);
        if 0.0 < share
            && share < 1.0
            && (first.min(second) - reach..=first.max(second) + reach).contains(&aside)
        {
            let [from, to] = ends.map(|end| bits(end.into()));
            self.stops.entry([from.min(to), from.max(to)]).or_default().push(point.into());
        }
    }

    pub fn is_empty(&self) -> bool {
        self.moves.is_empty() && self.stops.is_empty()
    }

    fn moved(&self, point: [f64; 2]) -> [f64; 2] {
        /// Few shapes share one curve.
        const LONGEST_CHAIN: usize = 16;
        let chain = std::iter::successors(Some(point), |&point| self.moves.get(&bits(point)).copied());
        chain.take(LONGEST_CHAIN).last().unwrap_or(point)
    }

    fn sewn(&self, line: &[[f64; 2]], is_ring: bool) -> Vec<[f64; 2]> {
        let mut points = Vec::with_capacity(line.len());
        for (at, &point) in line.iter().enumerate() {
            points.push(point);
            let Some(&next) = line.get(at + 1).or(line.first().filter(|_| is_ring)) else { continue };
            let [from, to] = [point, next].map(bits);
            let stops = self.stops.get(&[from.min(to), from.max(to)]).map_or(&[][..], Vec::as_slice);
            if from < to { points.extend(stops) } else { points.extend(stops.iter().rev()) }
        }
        points.iter_mut().for_each(|point| *point = self.moved(*point));
        points.dedup();
        points
    }

    pub fn sew_region(&self, region: &mut Region) {
        *region = redrawn(region, |ring| self.sewn(ring, true));
    }

    pub fn sew(&self, feature: &mut Feature) {
        self.sew_region(&mut feature.region);
        feature.paths.iter_mut().for_each(|path| *path = self.sewn(path, false));
    }
}
