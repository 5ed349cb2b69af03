//! A leaf's edges, laid out so that one box is tested against sixteen at once.

use std::ops::Range;

use polysect_topology::engine::{Extent, NONE};

use crate::rings::{Rings, Run};

const WIDTH: usize = 16;

#[derive(Default)]
pub(super) struct Leaf {
    blocks: Vec<Block>,
    len: usize,
}

#[derive(Clone, Copy)]
struct Block {
    /// The least x and y and the greatest, mapped monotonically into `f32`, so that boxes
    /// that meet still do. Unused lanes meet nothing.
    bounds: [[f32; WIDTH]; 4],
    edges: [u32; WIDTH],
    /// The next edge of each one's ring, which it need not be tested against.
    neighbours: [u32; WIDTH],
    rings: [u32; WIDTH],
}

impl Block {
    const UNUSED: Self = Self {
        bounds: [[f32::NAN; WIDTH]; 4],
        edges: [NONE; WIDTH],
        neighbours: [NONE; WIDTH],
        rings: [NONE; WIDTH],
    };
}

impl Leaf {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn edge(&self, row: usize) -> u32 {
        self.blocks[row / WIDTH].edges[row % WIDTH]
    }

    #[inline(always)]
    pub fn ring(&self, row: usize) -> u32 {
        self.blocks[row / WIDTH].rings[row % WIDTH]
    }

    pub fn fill(&mut self, rings: &Rings, runs: &[Run]) {
        let whole = Extent::around(runs.iter().map(|run| run.extent));
        let (centre, scale) = (whole.centre(), whole.unit_scale());
        self.len = runs.iter().map(|run| (run.end - run.start) as usize).sum();
        self.blocks.truncate(self.len / WIDTH);
        self.blocks.resize(self.len.div_ceil(WIDTH), Block::UNUSED);
        let mut row = 0;
        for run in runs {
            let ring = &rings.list[run.ring as usize];
            // In a triangle no other pair would see a vertex that lies on the opposite edge.
            let skips = ring.end - ring.start > 3;
            for edge in run.start..run.end {
                let extent = Extent::of(rings.edge(edge)).clipped(&run.extent);
                let narrow =
                    |point: [f64; 2]| [0, 1].map(|axis| ((point[axis] - centre[axis]) * scale) as f32);
                let (low, high) = (narrow(extent.low), narrow(extent.high));
                let (block, lane) = (&mut self.blocks[row / WIDTH], row % WIDTH);
                let [left, bottom, right, top] = &mut block.bounds;
                (left[lane], bottom[lane], right[lane], top[lane]) = (low[0], low[1], high[0], high[1]);
                block.edges[lane] = edge;
                block.neighbours[lane] = if skips { ring.after(edge) } else { NONE };
                block.rings[lane] = run.ring;
                row += 1;
            }
        }
    }
}

polysect_predicates::simd! {
    /// Appends the pairs of a row and a later one whose boxes meet. Stops early once `pairs` holds
    /// `enough`, and leaves in `rows` what remains.
    pub(super) fn meeting_pairs(leaf: &Leaf, rows: &mut Range<usize>, enough: usize, pairs: &mut Vec<[u32; 2]>) -> Option<()> {
        while pairs.len() < enough {
            let row = rows.next()?;
            let (block, lane) = (&leaf.blocks[row / WIDTH], row % WIDTH);
            let (edge, neighbour) = (block.edges[lane], block.neighbours[lane]);
            let own = [block.bounds[0][lane], block.bounds[1][lane], block.bounds[2][lane], block.bounds[3][lane]];
            let (first, mut later) = ((row + 1) / WIDTH, u32::MAX << ((row + 1) % WIDTH));
            for (number, block) in (first..).zip(&leaf.blocks[first..]) {
                let (Block { bounds: [lefts, bottoms, rights, tops], edges, neighbours, .. }, start) = (block, number * WIDTH);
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
