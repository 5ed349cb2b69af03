//! What a writer draws: the rings and lines of a result, each with the look of the outline that it follows.

use polysect_spatial::{BoxTree, Extent, cyclic_pairs};

use super::affine::Point;
use super::arcs::{self, Line};
use super::pen::distance_to_edge;
use crate::artwork::Ink;
use crate::{Artwork, Feature, WriteOptions};

/// How many places along a ring vote on its look.
const VOTES: usize = 9;

pub(crate) struct Figure<'a> {
    pub feature: &'a Feature,
    pub ink: Ink,
    pub lines: Vec<Line<'a>>,
    /// Whether its lines are the rings of polygons.
    pub is_area: bool,
    pub is_engraving: bool,
}

impl Figure<'_> {
    /// Where lines are cut, a fill is engraved, and must not become a line too.
    pub fn stays_filled(&self, has_cuts: bool) -> bool {
        self.is_area && self.ink.fill.is_some() && (has_cuts || self.is_engraving)
    }
}

/// Engravings come first where they are fills, which would hide lines, and otherwise last.
pub(crate) fn figures<'a>(features: &'a [Feature], options: &'a WriteOptions) -> Vec<Figure<'a>> {
    let (artwork, mut figures) = (&options.frame.artwork, Vec::<Figure>::new());
    let (outlines, has_cuts) = (Outlines::of(artwork), artwork.has_cuts());
    let engravings = |are_below: bool| {
        artwork
            .engravings()
            .filter(move |it| (has_cuts && !it.region.is_empty()) == are_below)
            .map(|it| (it, true))
    };
    for (feature, is_engraving) in
        engravings(true).chain(features.iter().map(|it| (it, false))).chain(engravings(false))
    {
        let (own, start) = (Ink::of(feature), figures.len());
        let mut add = |line, ink: &Ink, is_area| match figures[start..].last_mut() {
            Some(last) if last.ink == *ink && last.is_area == is_area => last.lines.push(line),
            _ => figures.push(Figure { feature, ink: ink.clone(), lines: vec![line], is_area, is_engraving }),
        };
        let has_paint = is_engraving || own.fill.is_some() || own.stroke.is_some();
        for mut rings in feature.region.polygons().map(|polygon| polygon.rings()) {
            let Some(outer) = rings.next() else { continue };
            let ink = match (!has_paint).then(|| outlines.ink_of(outer)).flatten() {
                Some(ink) if own.layer.is_none() || own.layer == ink.layer => ink,
                _ => &own,
            };
            add(Line::new(outer, true), ink, true);
            for hole in rings {
                let of_hole = ink.fill.is_none().then(|| outlines.ink_of(hole)).flatten();
                add(Line::new(hole, true), of_hole.filter(|it| it.fill.is_none()).unwrap_or(ink), true);
            }
        }
        for path in &feature.paths {
            let is_closed = path.len() > 3 && path.first() == path.last();
            add(Line::new(&path[..path.len() - usize::from(is_closed)], is_closed), &own, false);
        }
    }
    figures.iter_mut().for_each(|figure| figure.lines.retain(|line| line.points.len() > 1));
    figures.retain(|figure| !figure.lines.is_empty());
    if options.arcs {
        arcs::fit(figures.iter_mut().flat_map(|figure| &mut figure.lines).collect(), options.accuracy);
    }
    figures
}

/// The edges of a drawing's outlines. One edge stands for all if they look alike.
struct Outlines<'a> {
    edges: Vec<([[f64; 2]; 2], &'a Ink)>,
    tree: BoxTree<2>,
    extent: Extent<2>,
}

impl<'a> Outlines<'a> {
    fn of(artwork: &'a Artwork) -> Self {
        let edges = artwork.outlines().flat_map(|it| cyclic_pairs(&it.ring).map(|edge| (edge, &*it.ink)));
        let edges: Vec<_> = edges.take(if artwork.is_varied() { usize::MAX } else { 1 }).collect();
        let extents = edges.iter().map(|edge| Extent::of(edge.0));
        Self { tree: BoxTree::new(extents.clone(), usize::MAX), extent: Extent::around(extents), edges }
    }

    /// The look that most of a ring lies nearest to. A boolean leaves a ring on its outline, and every point
    /// of an offset is nearest to the outline that made it.
    fn ink_of(&self, ring: &[[f64; 2]]) -> Option<&'a Ink> {
        if self.edges.len() <= 1 {
            return self.edges.first().map(|only| only.1);
        }
        let edges = || cyclic_pairs(ring).map(|edge| edge.map(Point::from));
        let step = edges().map(|[from, to]| (to - from).norm()).sum::<f64>() / VOTES as f64;
        let (mut votes, mut ahead) = (Vec::new(), step / 2.0);
        for [from, to] in edges() {
            let length = (to - from).norm();
            while ahead < length && votes.len() < VOTES {
                votes.push(self.nearest(from.lerp(&to, ahead / length))?);
                ahead += step;
            }
            ahead -= length;
        }
        // A ring that is a cut anywhere is no fill.
        let support = |ink: &&Ink| (ink.fill.is_none(), votes.iter().filter(|other| *other == ink).count());
        votes.iter().copied().max_by_key(support)
    }

    fn nearest(&self, point: Point) -> Option<&'a Ink> {
        let noise = (1e-9 * self.extent.magnitude()).max(f64::MIN_POSITIVE);
        let mut reaches =
            std::iter::successors(Some(noise), |reach| Some(4.0 * reach).filter(|it| it.is_finite()));
        reaches.find_map(|reach| {
            let mut best = (reach, None);
            self.tree.meeting(&Extent::point(point.into()).grown(reach), |edge| {
                let ([from, to], ink) = self.edges[edge as usize];
                // Where a fill has a line around it, the line counts.
                let handicap = if ink.fill.is_some() { noise } else { 0.0 };
                let distance = distance_to_edge(point, from.into(), to.into()) + handicap;
                if distance <= best.0 {
                    best = (distance, Some(ink));
                }
            });
            best.1
        })
    }
}
