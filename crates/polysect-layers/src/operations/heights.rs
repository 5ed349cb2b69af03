//! Z and M values. The engine is flat, so a result gets them afterwards, from the edges that it came from.

use polysect_spatial::{BoxTree, Extent};

use super::vertices::{Point, nearest};
use crate::Feature;

/// A rounded crossing is nearer than this to its edges, as a share of their coordinates.
const NOISE: f64 = 16.0 * f64::EPSILON;

type Height = [f64; 2];

/// The edges of a feature that has heights. A point is an edge without length.
pub(super) struct Relief {
    edges: Vec<[(Point, Height); 2]>,
    tree: BoxTree<2>,
}

/// How good a source an edge is for a point: the less, the better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    /// Zero if only rounding parts them.
    distance: f64,
    is_between_ends: bool,
    position: usize,
}

impl Relief {
    /// The first of the features counts most.
    pub fn of<'a>(features: impl IntoIterator<Item = &'a Feature>) -> Option<Self> {
        let mut edges = Vec::new();
        for feature in features.into_iter().filter(|feature| !feature.heights.is_empty()) {
            let mut vertices = feature.coordinates().zip(feature.heights.iter().copied());
            let rings = feature.region.rings().map(|ring| (ring.len(), true));
            let paths = feature.paths.iter().map(|path| (path.len(), false));
            for (length, is_closed) in rings.chain(paths).chain(feature.points.iter().map(|_| (1, true))) {
                let mut line: Vec<_> = vertices.by_ref().take(length).collect();
                line.extend(line.first().copied().filter(|_| is_closed));
                edges.extend(line.windows(2).map(|ends| [ends[0], ends[1]]));
            }
        }
        let extents = || edges.iter().map(|edge| Extent::of(edge.map(|end| end.0)));
        let tree = (!edges.is_empty()).then(|| BoxTree::new(extents(), usize::MAX))?;
        Some(Self { edges, tree })
    }

    /// That of the nearest edge.
    fn height_at(&self, point: Point) -> Option<(Rank, Height)> {
        let mut best = None::<(Rank, Height)>;
        let mut visit = |best: &mut Option<(Rank, Height)>, at: u32| {
            let [(from, low), (to, high)] = self.edges[at as usize];
            let (share, distance) = nearest([from, to], point);
            let rank = Rank {
                distance: if distance <= NOISE * Extent::of([from, to]).magnitude() { 0.0 } else { distance },
                is_between_ends: point != from && point != to,
                position: at as usize,
            };
            let between = [0, 1].map(|i| low[i] + share * (high[i] - low[i]));
            if best.is_none_or(|best| rank < best.0) {
                *best = Some((
                    rank,
                    if point == from {
                        low
                    } else if point == to {
                        high
                    } else {
                        between
                    },
                ));
            }
        };
        // Most points lie on an edge, which then bounds the search.
        let spot = Extent::point(point);
        self.tree.search(&mut best, |_, extent| extent.holds(point), &mut visit);
        let may_be_nearer = |best: &Option<(Rank, Height)>, extent: &Extent<2>| {
            best.is_none_or(|best| best.0.distance > 0.0 && spot.grown(best.0.distance).meets(extent))
        };
        self.tree.search(&mut best, may_be_nearer, &mut visit);
        best
    }
}

/// The heights of a result's vertices, or none if its sources have none.
pub(super) fn draped(result: &Feature, sources: &[&Relief]) -> Vec<Height> {
    let height = |point| {
        let found = sources.iter().filter_map(|source| source.height_at(point));
        let rank = |it: &(Rank, Height)| (it.0.distance, it.0.is_between_ends);
        found.reduce(|best, other| if rank(&other) < rank(&best) { other } else { best }).map(|best| best.1)
    };
    result.coordinates().map_while(height).collect()
}
