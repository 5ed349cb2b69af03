//! Keeps from the hull the faces whose fate is plain.
//!
//! A grid over the common box shows where the surfaces of different bodies come near each other.
//! A connected patch of faces away from those places crosses no other surface, so one vertex tells
//! whether it is all outside the intersection, or all part of its boundary.

use polysect_geometry::Location;
use polysect_spatial::{DisjointSets, Extent, map_each_if};

use super::System;
use crate::body::Body;

/// With fewer faces, the hull costs less than the grid.
const WORTHWHILE: usize = 256;
/// A patch is judged, by a pass over all other faces, if it has one in this many of all faces.
const PATCH_SHARE: usize = 64;
/// The grid is made coarser until a face covers no more rows than this on average.
const ROWS_PER_FACE: usize = 16;

/// A row of cells along x, one bit each.
type Row = u128;

/// Half-spaces by their numbers in the system. Those in no list cannot matter.
#[derive(Default)]
pub(super) struct Selection {
    /// Those whose fate the hull must tell.
    pub open: Vec<u32>,
    /// For each open one, whether it touches a whole face, and so is certainly on the result.
    pub is_anchored: Vec<bool>,
    /// Faces of the result as they stand.
    pub whole: Vec<u32>,
    /// The whole faces that touch open ones.
    pub rim: Vec<u32>,
}

impl Selection {
    pub fn of(system: &System) -> Self {
        let (count, bodies) = (system.len(), system.bodies);
        if count < WORTHWHILE || bodies.len() < 2 {
            return Self {
                open: (0..count as u32).collect(),
                is_anchored: vec![false; count],
                ..Self::default()
            };
        }
        let is_large = count > 4096;
        let mut blocks = map_each_if(is_large, bodies.to_vec(), |body| Block::of_faces(body, &system.extent));
        let mut side = Row::BITS as usize;
        let rows = |blocks: &[Vec<Block>]| blocks.iter().flatten().map(Block::row_count).sum::<usize>();
        while side > 1 && (side * side * bodies.len() > 2 * count || rows(&blocks) > ROWS_PER_FACE * count) {
            blocks.iter_mut().flatten().filter(|block| !block.is_empty()).for_each(Block::halve);
            side /= 2;
        }
        let (mut seen, mut shared) = (vec![0; side * side], vec![0; side * side]);
        let paint = |blocks: &Vec<Block>| {
            let mut grid: Vec<Row> = vec![0; side * side];
            for block in blocks {
                let cells = block.cells();
                block.rows(side).for_each(|row| grid[row] |= cells);
            }
            grid
        };
        for grid in map_each_if(is_large, blocks.iter().collect(), paint) {
            for ((seen, shared), own) in seen.iter_mut().zip(&mut shared).zip(grid) {
                (*shared, *seen) = (*shared | (*seen & own), *seen | own);
            }
        }
        let parts = map_each_if(is_large, blocks.iter().enumerate().collect(), |(body, blocks)| {
            let is_clear =
                |block: &Block| block.rows(side).fold(0, |any, row| any | shared[row]) & block.cells() == 0;
            Self::of_body(system, body, blocks, is_clear)
        });
        parts.into_iter().fold(Self::default(), |mut all, mut part| {
            all.open.append(&mut part.open);
            all.is_anchored.append(&mut part.is_anchored);
            all.whole.append(&mut part.whole);
            all.rim.append(&mut part.rim);
            all
        })
    }

    fn of_body(system: &System, number: usize, blocks: &[Block], is_clear: impl Fn(&Block) -> bool) -> Self {
        let body = system.bodies[number];
        let corners = |face: u32| body.faces[face as usize].iter().map(|&vertex| vertex as usize);
        let (clear, mut open): (Vec<u32>, Vec<u32>) = (0..blocks.len() as u32)
            .filter(|&face| !blocks[face as usize].is_empty())
            .partition(|&face| body.has_float_vertices() && is_clear(&blocks[face as usize]));

        let mut sets = DisjointSets::new(body.points.len());
        for &face in &clear {
            sets.unite_all(body.faces[face as usize].iter().copied());
        }
        let (patches, count) = sets.into_numbers();
        let first_corner = |face: u32| body.faces[face as usize][0] as usize;
        let mut sizes = vec![0; count];
        clear.iter().for_each(|&face| sizes[patches[first_corner(face)] as usize] += 1);
        let is_inside_others = |point: [f64; 3]| {
            let mut others = system.bodies.iter().enumerate().filter(|(other, _)| *other != number);
            others.all(|(_, other)| other.locate(point) == Location::Inside)
        };
        let (mut is_inside, mut whole) = (vec![None; count], Vec::new());
        for face in clear {
            let (vertex, patch) = (first_corner(face), patches[first_corner(face)] as usize);
            if sizes[patch] * PATCH_SHARE < system.len() {
                open.push(face);
            } else if *is_inside[patch].get_or_insert_with(|| is_inside_others(body.points[vertex])) {
                whole.push(face);
            }
        }

        let mut is_on_open = vec![false; body.points.len()];
        open.iter().flat_map(|&face| corners(face)).for_each(|vertex| is_on_open[vertex] = true);
        let is_on_whole = |vertex: usize| is_inside[patches[vertex] as usize] == Some(true);
        let is_anchored = open.iter().map(|&face| corners(face).any(is_on_whole)).collect();
        let mut rim: Vec<u32> =
            whole.iter().copied().filter(|&face| corners(face).any(|vertex| is_on_open[vertex])).collect();
        for face in open.iter_mut().chain(&mut whole).chain(&mut rim) {
            *face += system.starts[number] as u32;
        }
        Self { open, is_anchored, whole, rim }
    }
}

/// The cells that a face's box covers. Cells rise with the coordinates, and so does rounding, so
/// faces that meet in the common box share a cell.
#[derive(Clone, Copy)]
struct Block {
    low: [u8; 3],
    high: [u8; 3],
}

impl Block {
    /// Of a face that misses the common box.
    const EMPTY: Self = Self { low: [u8::MAX; 3], high: [0; 3] };

    fn of_faces(body: &Body, extent: &Extent<3>) -> Vec<Self> {
        let steps = extent.half_size().map(|half| (f64::from(Row::BITS / 2) / half).min(f64::MAX));
        // Each vertex's cell, and a bit for each side of the box that it is beyond.
        let place = |point: &[f64; 3]| {
            let cell = |axis: usize| {
                (((point[axis] - extent.low[axis]) * steps[axis]) as u8).min(Row::BITS as u8 - 1)
            };
            let beyond = |axis: usize| {
                u8::from(point[axis] < extent.low[axis]) | u8::from(point[axis] > extent.high[axis]) << 1
            };
            ([cell(0), cell(1), cell(2)], beyond(0) | beyond(1) << 2 | beyond(2) << 4)
        };
        let places: Vec<_> = body.points.iter().map(place).collect();
        let block = |corners: &[u32]| {
            let (mut block, mut all_beyond) = (Self::EMPTY, u8::MAX);
            for (cell, beyond) in corners.iter().map(|&vertex| places[vertex as usize]) {
                block.low = [0, 1, 2].map(|axis| block.low[axis].min(cell[axis]));
                block.high = [0, 1, 2].map(|axis| block.high[axis].max(cell[axis]));
                all_beyond &= beyond;
            }
            if all_beyond == 0 { block } else { Self::EMPTY }
        };
        body.faces.iter().map(block).collect()
    }

    fn is_empty(&self) -> bool {
        self.low[0] > self.high[0]
    }

    fn halve(&mut self) {
        (self.low, self.high) = (self.low.map(|cell| cell / 2), self.high.map(|cell| cell / 2));
    }

    fn span(&self, axis: usize) -> std::ops::Range<usize> {
        usize::from(self.low[axis])..usize::from(self.high[axis]) + 1
    }

    fn row_count(&self) -> usize {
        self.span(1).len() * self.span(2).len()
    }

    fn rows(&self, side: usize) -> impl Iterator<Item = usize> {
        self.span(2).flat_map(move |z| self.span(1).map(move |y| z * side + y))
    }

    fn cells(&self) -> Row {
        Row::MAX.unbounded_shl(self.low[0].into()) & Row::MAX >> (Row::BITS - 1 - u32::from(self.high[0]))
    }
}
