//! A leaf's edges, laid out so that one box is tested against sixteen at once.

use std::ops::Range;

use polysect_topology::engine::{Extent, NONE};

use crate::rings::{Rings, Run};

const WIDTH: usize = 16;

#[derive(Default)]
pub(super) struct Leaf {
    /// The least x and y and the greatest, mapped monotonically into `f32`, so that boxes
    /// that meet still do. Padded by `WIDTH` boxes that meet nothing.
    bounds: [Vec<f32>; 4],
    pub edges: Vec<u32>,
    /// The next edge of each one's ring, which it need not be tested against.
    neighbours: Vec<u32>,
    pub rings: Vec<u32>,
}

impl Leaf {
    pub fn len(&self) -> usize {
        self.rings.len()
    }

    pub fn fill(&mut self, rings: &Rings, runs: &[Run]) {
        let whole = Extent::around(runs.iter().map(|run| run.extent));
        let (centre, scale) = (whole.centre(), whole.unit_scale());
        let count = runs.iter().map(|run| (run.end - run.start) as usize).sum();
        for bound in &mut self.bounds {
            bound.resize(count + WIDTH, 0.0);
            bound[count..].fill(f32::NAN);
        }
        self.edges.resize(count + WIDTH, NONE);
        self.neighbours.resize(count + WIDTH, NONE);
        self.rings.resize(count, 0);
        let mut row = 0;
        let [left, bottom, right, top] = &mut self.bounds;
        for run in runs {
            let ring = &rings.list[run.ring as usize];
            // In a triangle no other pair would see a vertex that lies on the opposite edge.
            let skips = ring.end - ring.start > 3;
            for edge in run.start..run.end {
                let extent = Extent::of(rings.edge(edge)).clipped(&run.extent);
                let narrow =
                    |point: [f64; 2]| [0, 1].map(|axis| ((point[axis] - centre[axis]) * scale) as f32);
                let (low, high) = (narrow(extent.low), narrow(extent.high));
                (left[row], bottom[row], right[row], top[row]) = (low[0], low[1], high[0], high[1]);
                self.edges[row] = edge;
                self.neighbours[row] = if skips { ring.after(edge) } else { NONE };
                self.rings[row] = run.ring;
                row += 1;
            }
        }
    }
}

#[inline(always)]
fn lanes<T>(values: &[T], start: usize) -> Option<&[T; WIDTH]> {
    values.get(start..)?.first_chunk()
}

polysect_predicates::simd! {
    /// Appends the pairs of a row and a later one whose boxes meet. Stops early once `pairs` holds
    /// `enough`, and leaves in `rows` what remains.
    pub(super) fn meeting_pairs(leaf: &Leaf, rows: &mut Range<usize>, enough: usize, pairs: &mut Vec<[u32; 2]>) -> Option<()> {
        let [left, bottom, right, top] = &leaf.bounds;
        while pairs.len() < enough {
            let row = rows.next()?;
            let (edge, neighbour) = (leaf.edges[row], leaf.neighbours[row]);
            let own = [left[row], bottom[row], right[row], top[row]];
            let mut later = u32::MAX << ((row + 1) % WIDTH);
            for start in ((row + 1) / WIDTH * WIDTH..leaf.len()).step_by(WIDTH) {
                let (lefts, bottoms, rights, tops) = (lanes(left, start)?, lanes(bottom, start)?, lanes(right, start)?, lanes(top, start)?);
                let (edges, neighbours) = (lanes(&leaf.edges, start)?, lanes(&leaf.neighbours, start)?);
                let mut bits = 0u32;
                for lane in 0..WIDTH {
                    let meets = (lefts[lane] <= own[2]) & (own[0] <= rights[lane]) & (bottoms[lane] <= own[3]) & (own[1] <= tops[lane]);
                    bits |= u32::from(meets & (edges[lane] != neighbour) & (neighbours[lane] != edge)) << lane;
                }
                bits &= std::mem::replace(&mut later, u32::MAX);
                while bits != 0 {
                    pairs.push([row as u32, start as u32 + bits.trailing_zeros()]);
                    bits &= bits - 1;
                }
            }
        }
        Some(())
    }
}
