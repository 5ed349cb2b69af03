//! The cells of a coarse grid that an operand's facets reach.
//!
//! Two large scans meet along a few curves, so few facets of one reach a cell of the other.

use polysect_spatial::{Extent, join};

use crate::store::Run;

/// The grid has about this many cells for each run, and marking may visit this many.
const CELLS_PER_RUN: usize = 32;
const VISITS_PER_RUN: usize = 64;

pub(super) struct Grid {
    low: [f64; 3],
    scale: f64,
    sides: [usize; 3],
    /// The cells of each row along z, as bits.
    rows: Vec<u64>,
    words_per_row: usize,
}

impl Grid {
    /// One for each operand. `None` if their runs are too large for a grid to help.
    pub fn of_both(runs: &[Vec<&Run>; 2], space: Extent<3>, margin: f64) -> Option<[Self; 2]> {
        let count = runs[0].len() + runs[1].len();
        let longest = 2.0 * space.half_size().into_iter().fold(0.0, f64::max);
        let sides = |width: f64| space.half_size().map(|half| (2.0 * half / width) as usize + 1);
        let sample = runs.iter().flat_map(|runs| runs.iter().step_by(runs.len() / 32 + 1));
        let mut sizes: Vec<f64> = sample.map(|run| run.extent.half_size().into_iter().sum::<f64>()).collect();
        sizes.sort_by(f64::total_cmp);
        let finest = (0.5 * sizes[sizes.len() / 2]).max(longest / 1024.0);
        let width = std::iter::successors(Some(finest), |width| Some(width * 1.1))
            .take_while(|width| width.is_normal() && 4.0 * width < longest)
            .find(|&width| sides(width).iter().product::<usize>() <= CELLS_PER_RUN * count)?;
        let (sides, words_per_row) = (sides(width), sides(width)[2].div_ceil(64));
        let marked = |runs: &[&Run]| {
            let rows = vec![0; sides[0] * sides[1] * words_per_row];
            let (mut grid, mut budget) = (
                Self { low: space.low, scale: 1.0 / width, sides, rows, words_per_row },
                VISITS_PER_RUN * count,
            );
            for run in runs {
                for (word, bits) in grid.words(&run.extent.grown(margin)) {
                    grid.rows[word] |= bits;
                    budget = budget.checked_sub(1)?;
                }
            }
            Some(grid)
        };
        let (host, guest) = join(true, || marked(&runs[0]), || marked(&runs[1]));
        Some([host?, guest?])
    }

    #[inline(always)]
    pub fn reaches(&self, extent: &Extent<3>) -> bool {
        self.words(extent).any(|(word, bits)| self.rows[word] & bits != 0)
    }

    /// The cells that a box reaches. What is outside the grid counts as in its outer cells.
    #[inline(always)]
    fn words(&self, extent: &Extent<3>) -> impl Iterator<Item = (usize, u64)> + use<> {
        let cell = |point: [f64; 3]| {
            [0, 1, 2].map(|axis| {
                (((point[axis] - self.low[axis]) * self.scale) as u32 as usize).min(self.sides[axis] - 1)
            })
        };
        let (low, high, columns, words_per_row) =
            (cell(extent.low), cell(extent.high), self.sides[1], self.words_per_row);
        let (mut x, mut y, mut word) = (low[0], low[1], low[2] / 64);
        std::iter::from_fn(move || {
            if x > high[0] {
                return None;
            }
            let from = if word == low[2] / 64 { u64::MAX << (low[2] % 64) } else { u64::MAX };
            let to = if word == high[2] / 64 { u64::MAX >> (63 - high[2] % 64) } else { u64::MAX };
            let item = ((x * columns + y) * words_per_row + word, from & to);
            (x, y, word) = match (word < high[2] / 64, y < high[1]) {
                (true, _) => (x, y, word + 1),
                (false, true) => (x, y + 1, low[2] / 64),
                (false, false) => (x + 1, low[1], low[2] / 64),
            };
            Some(item)
        })
    }
}
