//! A leaf's edges, laid out so that one box is tested against sixteen at once.

use std::ops::Range;

use polysect_spatial::{Extent, NONE};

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
    /// The bounds of all its edges, which mostly follow each other and so are close together.
    cover: [f32; 4],
}

impl Block {
    const UNUSED: Self = Self {
        bounds: [[f32::NAN; WIDTH]; 4],
        edges: [NONE; WIDTH],
        neighbours: [NONE; WIDTH],
        rings: [NONE; WIDTH],
        cover: [f32::NAN; 4],
    };

    #[inline(always)]
    fn meets(&self, lane: usize, bounds: &[f32; 4]) -> bool {
        let [lefts, bottoms, rights, tops] = &self.bounds;
        (lefts[lane] <= bounds[2])
            & (bounds[0] <= rights[lane])
            & (bottoms[lane] <= bounds[3])
            & (bounds[1] <= tops[lane])
    }

    /// A bit for each edge whose box meets the bounds.
    #[inline(always)]
    fn meeting(&self, bounds: &[f32; 4]) -> u32 {
        lane_bits(|lane| self.meets(lane, bounds))
    }

    /// The same for the box of another block's edge, without that edge's neighbours.
    #[inline(always)]
    fn meeting_edge(&self, block: &Self, own: usize) -> u32 {
        let bounds = [block.bounds[0][own], block.bounds[1][own], block.bounds[2][own], block.bounds[3][own]];
        let (edge, neighbour) = (block.edges[own], block.neighbours[own]);
        lane_bits(|lane| {
            self.meets(lane, &bounds) & (self.edges[lane] != neighbour) & (self.neighbours[lane] != edge)
        })
    }
}

#[inline(always)]
fn lane_bits(is_set: impl Fn(usize) -> bool) -> u32 {
    // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
    let mut bits = 0;
    for lane in 0..WIDTH {
        bits |= u32::from(is_set(lane)).wrapping_neg() & 2 << lane;
    }
    bits >> 1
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
        for Block { bounds, cover, .. } in &mut self.blocks {
            let least = |lanes: &[f32; WIDTH]| {
                lanes.iter().fold(f32::INFINITY, |all, &x| if x < all { x } else { all })
            };
            let most = |lanes: &[f32; WIDTH]| {
                lanes.iter().fold(f32::NEG_INFINITY, |all, &x| if x > all { x } else { all })
            };
            *cover = [least(&bounds[0]), least(&bounds[1]), most(&bounds[2]), most(&bounds[3])];
        }
    }
}

polysect_predicates::simd! {
    /// Appends the pairs of a row and a later one whose boxes meet. Stops early once `pairs` holds
    /// `enough`, and leaves in `rows` what remains.
    pub(super) fn meeting_pairs(leaf: &Leaf, rows: &mut Range<usize>, enough: usize, pairs: &mut Vec<[u32; 2]>) {
        while pairs.len() < enough && rows.start < rows.end {
            let (first, end) = (rows.start / WIDTH, rows.end.min((rows.start / WIDTH + 1) * WIDTH));
            let (block, own_lanes) = (&leaf.blocks[first], rows.start % WIDTH..end - first * WIDTH);
            let wanted = u32::MAX << own_lanes.start & !(u32::MAX << own_lanes.end);
            for (number, other) in (first..).zip(&leaf.blocks[first..]) {
                let mut reaching = block.meeting(&other.cover) & wanted;
                while reaching != 0 {
                    let lane = reaching.trailing_zeros() as usize % WIDTH;
                    reaching &= reaching - 1;
                    let later = if number == first { !1 << lane } else { u32::MAX };
                    let mut bits = other.meeting_edge(block, lane) & later;
                    while bits != 0 {
                        pairs.push([(first * WIDTH + lane) as u32, (number * WIDTH) as u32 + bits.trailing_zeros()]);
                        bits &= bits - 1;
                    }
                }
            }
            rows.start = end;
        }
    }
}
