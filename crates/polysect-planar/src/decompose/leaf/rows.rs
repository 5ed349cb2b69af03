//! A leaf's edges, laid out so that one box is tested against sixteen at once.

use std::ops::{Index, Range};

use polysect_spatial::{Extent, IdVec, id, ones};

use crate::decompose::cell::Window;
use crate::geometry::{Line, Point};
use crate::nodes::Ray;
use crate::rings::{EdgeId, LayerId, RingId, Rings, Run};

/// The `f32`s in the widest SIMD register.
const WIDTH: usize = 16;

/// The levels in a unit of a leaf's frame. A leaf reaches less than two units from its centre.
const LEVELS: f64 = (1 << 28) as f64;

id! {
    /// An edge's position in a leaf.
    pub(super) struct RowId;
}

#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    pub line: Line,
    /// All ones for each axis on which the edge falls.
    flips: [i32; 2],
    pub edge: EdgeId,
    pub ring: RingId,
    /// The tally's number for its layer.
    pub layer: u32,
    pub weight: i32,
}

impl Row {
    #[inline(always)]
    pub fn ray(&self, is_forward: bool) -> Ray {
        Ray { edge: self.edge, ring: self.ring, is_forward }
    }

    /// A number above zero that rises along the edge, given the levels of a point on it.
    #[inline(always)]
    pub fn position(&self, [x, y]: [i32; 2]) -> u32 {
        (x ^ self.flips[0]).wrapping_add(y ^ self.flips[1]) as u32 ^ 1 << 31
    }
}

/// The least x and y and the greatest, mapped monotonically into `f32`, so that boxes that meet
/// still do.
type Bounds = [f32; 4];

#[derive(Default)]
pub(super) struct Rows {
    pub list: IdVec<RowId, Row>,
    /// The layers, by the tally's numbers.
    pub layers: Vec<LayerId>,
    /// The rows at which rings start.
    pub ring_starts: Vec<RowId>,
    /// The largest absolute coordinate of an edge.
    pub magnitude: f64,
    /// Whether the window owns every vertex.
    pub is_enclosed: bool,
    frame: Frame,
    blocks: Vec<Block>,
}

impl Index<RowId> for Rows {
    type Output = Row;

    #[inline(always)]
    fn index(&self, row: RowId) -> &Row {
        &self.list[row]
    }
}

#[derive(Clone, Copy, Default)]
struct Frame {
    centre: Point,
    scale: f64,
}

impl Frame {
    #[inline(always)]
    fn bounds(&self, Extent { low, high }: Extent<2>) -> Bounds {
        let narrow = |x: f64, axis: usize| ((x - self.centre[axis]) * self.scale) as f32;
        [narrow(low[0], 0), narrow(low[1], 1), narrow(high[0], 0), narrow(high[1], 1)]
    }
}

#[derive(Clone, Copy)]
struct Block {
    /// Unused lanes meet nothing.
    bounds: [[f32; WIDTH]; 4],
    edges: [u32; WIDTH],
    /// The next edge of each one's ring, which it need not be tested against.
    neighbours: [u32; WIDTH],
    /// The bounds of all its edges, which mostly follow each other and so are close together.
    cover: Bounds,
}

impl Block {
    const UNUSED: Self = Self {
        bounds: [
            [f32::INFINITY; WIDTH],
            [f32::INFINITY; WIDTH],
            [f32::NEG_INFINITY; WIDTH],
            [f32::NEG_INFINITY; WIDTH],
        ],
        edges: [0; WIDTH],
        neighbours: [0; WIDTH],
        cover: [f32::NAN; 4],
    };

    #[inline(always)]
    fn meets(&self, lane: usize, bounds: &Bounds) -> bool {
        let [lefts, bottoms, rights, tops] = &self.bounds;
        (lefts[lane] <= bounds[2])
            & (bounds[0] <= rights[lane])
            & (bottoms[lane] <= bounds[3])
            & (bounds[1] <= tops[lane])
    }

    /// A bit for each edge whose box meets the bounds.
    #[inline(always)]
    fn meeting(&self, bounds: &Bounds) -> u32 {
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

/// Reduces the lanes by halves, which the compiler vectorises where it would not a fold.
#[inline(always)]
fn halved(lanes: [f32; WIDTH], join: impl Fn(f32, f32) -> f32) -> f32 {
    let eight: [f32; 8] = std::array::from_fn(|lane| join(lanes[lane], lanes[lane + 8]));
    let four: [f32; 4] = std::array::from_fn(|lane| join(eight[lane], eight[lane + 4]));
    join(join(four[0], four[2]), join(four[1], four[3]))
}

impl Rows {
    /// The row of the edge that follows a row's in its ring, if the leaf has it.
    #[inline]
    pub fn after(&self, rings: &Rings, row: RowId) -> Option<RowId> {
        let Row { edge, ring, .. } = self[row];
        let ring = &rings.list[ring];
        if edge.plus(1) == ring.end {
            let position = self.ring_starts.binary_search_by_key(&ring.start, |&row| self[row].edge);
            return position.ok().map(|position| self.ring_starts[position]);
        }
        Some(RowId::new(row.index() + 1))
            .filter(|&next| next.index() < self.list.len() && self[next].edge == edge.plus(1))
    }

    /// Numbers that rise with the coordinates, over the leaf's extent. Their unit is the *grain*.
    #[inline(always)]
    pub fn levels(&self, at: Point) -> [i32; 2] {
        // Adding this leaves the nearest whole number in the low bits, without the range checks of a cast.
        const SHIFTER: f64 = (3u64 << 51) as f64;
        let level = |axis: usize| (at[axis] - self.frame.centre[axis]) * self.frame.scale * LEVELS + SHIFTER;
        [level(0).to_bits() as i32, level(1).to_bits() as i32]
    }

    pub fn grains_per_unit(&self) -> f64 {
        self.frame.scale * LEVELS
    }

    /// Replaces `found` with the rows whose boxes meet a box.
    #[inline]
    pub fn meeting(&self, extent: Extent<2>, found: &mut Vec<RowId>) {
        found.clear();
        rows_meeting(&self.blocks, &self.frame.bounds(extent), found);
    }
}

polysect_predicates::simd! {
    pub(super) fn fill(rows: &mut Rows, rings: &Rings, runs: &[Run], window: &Window) {
        let (whole, length) = runs.iter().fold((Extent::EMPTY, 0), |(all, length), run| (all.joined(&run.extent), length + run.len()));
        let frame = Frame { centre: whole.centre(), scale: whole.unit_scale() };
        rows.frame = frame;
        rows.blocks.resize(length.div_ceil(WIDTH), Block::UNUSED);
        rows.blocks.last_mut().into_iter().for_each(|block| block.bounds = Block::UNUSED.bounds);
        rows.list.as_mut_vec().resize(length, Row::default());
        rows.layers.clear();
        rows.ring_starts.clear();
        let (list, blocks) = (&mut rows.list.as_mut_vec()[..], &mut rows.blocks[..]);
        let (mut row, mut reach) = (0, whole);
        for run in runs {
            let ring = &rings.list[run.ring];
            if rows.layers.last() != Some(&run.layer) {
                rows.layers.push(run.layer);
            }
            if run.start == ring.start {
                rows.ring_starts.push(RowId::new(row));
            }
            // In a triangle no other pair would see a vertex that lies on the opposite edge.
            let (step, layer) = (u32::from(ring.edges().len() > 3), rows.layers.len() as u32 - 1);
            let edges = (run.start.to_u32()..).zip(rings.points_of(run).windows(2));
            for ((edge, ends), slot) in edges.zip(&mut list[row..]) {
                let line @ [a, b] = [ends[0], ends[1]];
                let flips = [-i32::from(b[0] < a[0]), -i32::from(b[1] < a[1])];
                *slot = Row { line, flips, edge: EdgeId::from_u32(edge), ring: run.ring, layer, weight: ring.weight };
                let extent = Extent::point(a).joined(&Extent::point(b));
                reach = reach.joined(&extent);
                let (block, lane) = (&mut blocks[row / WIDTH], row % WIDTH);
                for (lanes, bound) in block.bounds.iter_mut().zip(frame.bounds(extent.clipped(&run.extent))) {
                    lanes[lane] = bound;
                }
                (block.edges[lane], block.neighbours[lane]) = (edge, edge + step);
                row += 1;
            }
            if run.end == ring.end && step == 1 {
                blocks[(row - 1) / WIDTH].neighbours[(row - 1) % WIDTH] = ring.start.to_u32();
            }
        }
        rows.magnitude = reach.magnitude();
        rows.is_enclosed = window.owns(reach.low) & window.owns(reach.high);
        for Block { bounds, cover, .. } in &mut rows.blocks {
            let (least, most) = (|a, b| if a < b { a } else { b }, |a, b| if a > b { a } else { b });
            *cover = [halved(bounds[0], least), halved(bounds[1], least), halved(bounds[2], most), halved(bounds[3], most)];
        }
    }
}

polysect_predicates::simd! {
    fn rows_meeting(blocks: &[Block], bounds: &Bounds, found: &mut Vec<RowId>) {
        let [left, bottom, right, top] = *bounds;
        for (number, block @ Block { cover, .. }) in blocks.iter().enumerate() {
            if (cover[0] > right) | (cover[1] > top) | (cover[2] < left) | (cover[3] < bottom) {
                continue;
            }
            for lane in ones(block.meeting(bounds)) {
                found.push(RowId::new(number * WIDTH + lane));
            }
        }
    }
}

polysect_predicates::simd! {
    /// Appends the pairs of a row and a later one whose boxes meet. Stops early once `pairs` holds
    /// `enough`, and leaves in `remaining` the rows that are still to do.
    pub(super) fn meeting_pairs(rows: &Rows, remaining: &mut Range<usize>, enough: usize, pairs: &mut Vec<[RowId; 2]>) {
        while pairs.len() < enough && remaining.start < remaining.end {
            let first = remaining.start / WIDTH;
            let block = &rows.blocks[first];
            for (number, other) in (first..).zip(&rows.blocks[first..]) {
                for lane in ones(block.meeting(&other.cover)) {
                    let later = if number == first { !1 << lane } else { u32::MAX };
                    for other_lane in ones(other.meeting_edge(block, lane % WIDTH) & later) {
                        pairs.push([RowId::new(first * WIDTH + lane), RowId::new(number * WIDTH + other_lane)]);
                    }
                }
            }
            remaining.start += WIDTH;
        }
    }
}
