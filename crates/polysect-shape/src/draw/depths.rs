//! A depth buffer, which tells cheaply what is hidden altogether.
//!
//! Cutting shadows out of a triangle takes a step for each one, and a long thin triangle behind many others
//! has as many shadows as there are triangles.

use polysect_spatial::{Extent, cyclic_pairs};

use super::occlusion::Facet;

/// The pixels between samples. What shows only between them is covered by the strokes of its neighbours.
const SPACING: f64 = 0.5;
/// A larger picture has fewer samples for each pixel.
const MOST_SAMPLES: f64 = 4096.0;
/// What is no further behind than this many pixels is left to the exact test.
const MARGIN: f32 = 0.02;

pub(super) struct Depths {
    spacing: f64,
    size: [usize; 2],
    nearest: Vec<f32>,
}

impl Depths {
    /// For a picture of this size.
    pub fn of(facets: &[Facet], size: [u32; 2]) -> Self {
        let spacing = SPACING.max(f64::from(size[0].max(size[1])) / MOST_SAMPLES);
        let size = size.map(|side| (f64::from(side) / spacing) as usize + 1);
        let (empty, mut nearest) =
            (Self { spacing, size, nearest: Vec::new() }, vec![f32::MIN; size[0] * size[1]]);
        for facet in facets {
            empty.samples(facet).for_each(|(at, depth)| nearest[at] = nearest[at].max(depth));
        }
        Self { nearest, ..empty }
    }

    /// Whether a facet has samples, and is behind others at all of them.
    pub fn hides(&self, facet: &Facet) -> bool {
        let mut samples = self.samples(facet).peekable();
        samples.peek().is_some() && samples.all(|(at, depth)| depth + MARGIN < self.nearest[at])
    }

    /// The position of each sample within a facet, and the facet's depth there.
    fn samples(&self, facet: &Facet) -> impl Iterator<Item = (usize, f32)> {
        let span = move |low: f64, high: f64, axis: usize| {
            (low / self.spacing).ceil() as usize..((high / self.spacing).ceil() as usize).min(self.size[axis])
        };
        let Extent { low, high } = Extent::of(facet.corners);
        span(low[1], high[1], 1).flat_map(move |row| {
            let y = row as f64 * self.spacing;
            let edges = cyclic_pairs(&facet.corners).filter(|[a, b]| (a[1] <= y) != (b[1] <= y));
            let across = Extent::of(edges.map(|[a, b]| [a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])]));
            let depth = move |column: usize| facet.depth_at([column as f64 * self.spacing, y]) as f32;
            span(across.low[0], across.high[0], 0)
                .map(move |column| (row * self.size[0] + column, depth(column)))
        })
    }
}
