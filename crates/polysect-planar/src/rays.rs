//! Finds the first edge to the left of a point.

use polysect_predicates::{compare_at_height, orient2d};
use polysect_topology::engine::{BoxTree, Extent};

use crate::rings::{Rings, margin};

pub(crate) struct Rays<'a> {
    rings: &'a Rings,
    tree: BoxTree<2>,
}

#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub edge: u32,
    pub ring: u32,
    /// The edge, from its lower end to its upper.
    line: [[f64; 2]; 2],
    /// No more than the x of the hit.
    x: f64,
}

impl<'a> Rays<'a> {
    pub fn new(rings: &'a Rings, count: usize) -> Self {
        Self { rings, tree: BoxTree::new(rings.runs.iter().map(|run| run.extent), count) }
    }

    /// The ray runs just above the point's height, so it meets no vertex. Edges through the point
    /// itself do not count.
    pub fn first_left_of(&self, [x, y]: [f64; 2]) -> Option<Hit> {
        let wanted = |best: &Option<Hit>, extent: &Extent<2>| {
            (extent.low[1] <= y) & (y < extent.high[1]) & (extent.low[0] < x)
                && best.is_none_or(|hit| hit.x <= extent.high[0])
        };
        let mut best = None;
        self.tree.search(&mut best, wanted, |best, run| {
            let run = &self.rings.runs[run as usize];
            for edge in run.start..run.end {
                let [a, b] = self.rings.edge(edge);
                if (a[1] <= y) == (b[1] <= y) {
                    continue;
                }
                let line @ [low, high] = if a[1] <= y { [a, b] } else { [b, a] };
                let extent = Extent::of(line);
                if wanted(best, &extent)
                    && orient2d(low, high, [x, y]).is_negative()
                    && best.is_none_or(|hit| compare_at_height(line, hit.line, y).is_gt())
                {
                    let estimate = low[0] + (y - low[1]) / (high[1] - low[1]) * (high[0] - low[0])
                        - margin(extent.magnitude());
                    let x = if extent.magnitude() < 1e300 { estimate } else { extent.low[0] };
                    *best = Some(Hit { edge, ring: run.ring, line, x });
                }
            }
        });
        best
    }
}
