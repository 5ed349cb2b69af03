//! Leaves out of the hierarchy the faces that are far from every other operand.
//!
//! Each operand marks the cells of a coarse grid that its faces reach. Two large scans meet along a
//! few curves, so that few cells are marked twice, and only the faces there need sorting.

use std::sync::atomic::{AtomicU16, Ordering};

use polysect_spatial::{concat, map_each, tabulate};

use super::{Bounds, Frame, NOTHING, joined};
use crate::faces::Faces;

/// Consecutive faces are mostly near each other, so one box stands for this many.
pub(super) const RUN: u32 = 8;
/// With fewer faces than this, the grid saves less than it costs.
const FEWEST_FACES: usize = 4096;
/// A cell is this many times as wide as a typical face, and there are no more cells than faces.
const CELL_SIZE: f32 = 2.0;
const TASK_SIZE: usize = 1 << 13;
const SHARED: u16 = u16::MAX;

/// Up to `RUN` faces of one operand, from `first` on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub bounds: Bounds,
    pub first: u32,
    pub count: u32,
}

struct Grid {
    low: [f32; 3],
    scale: f32,
    sides: [u32; 3],
    /// Zero, one more than the only operand there, or `SHARED`.
    cells: Vec<AtomicU16>,
}

impl Grid {
    fn new(faces: &Faces, frame: &Frame) -> Option<Self> {
        let sample: Vec<Bounds> = (0..256)
            .map(|i| frame.face_bounds(faces, (i * 2_654_435_761u64 % faces.len() as u64) as u32))
            .collect();
        let size = |bounds: &Bounds| [0, 1, 2].map(|axis| bounds[axis + 3] - bounds[axis]);
        let whole = sample.iter().fold(NOTHING, joined);
        let typical = sample.iter().map(|bounds| size(bounds).into_iter().fold(0.0, f32::max)).sum::<f32>()
            / sample.len() as f32;
        let sides = |width: f32| size(&whole).map(|length| (length / width).min(1023.0) as u32 + 1);
        let widths = std::iter::successors(Some(CELL_SIZE * typical), |width| Some(width * 1.1)).take(400);
        let width = widths
            .filter(|width| width.is_normal())
            .find(|&width| sides(width).iter().product::<u32>() as usize <= faces.len())?;
        let (sides, low) = (sides(width), [whole[0], whole[1], whole[2]]);
        let count = sides.iter().product::<u32>() as usize;
        (count >= 512).then(|| Self {
            low,
            scale: 1.0 / width,
            sides,
            cells: tabulate(count, |_| AtomicU16::new(0)),
        })
    }

    /// The first and last cell on each axis. What is outside the grid counts as in its outer cells.
    #[inline(always)]
    fn span(&self, bounds: &Bounds) -> [u32; 6] {
        std::array::from_fn(|i| {
            (((bounds[i] - self.low[i % 3]) * self.scale) as u32).min(self.sides[i % 3] - 1)
        })
    }

    /// Visits the cells until `wanted` accepts one.
    #[inline(always)]
    fn any(&self, span: [u32; 6], mut wanted: impl FnMut(&AtomicU16) -> bool) -> bool {
        for x in span[0]..span[3] + 1 {
            for y in span[1]..span[4] + 1 {
                let row = ((x * self.sides[1] + y) * self.sides[2]) as usize;
                if self.cells[row + span[2] as usize..row + span[5] as usize + 1].iter().any(&mut wanted) {
                    return true;
                }
            }
        }
        false
    }

    /// The final state of a cell does not depend on the order of the marks.
    #[inline(always)]
    fn mark(&self, span: [u32; 6], owner: u16) {
        self.any(span, |cell| {
            let change =
                |old: u16| (old != owner && old != SHARED).then_some(if old == 0 { owner } else { SHARED });
            let _ = cell.fetch_update(Ordering::Relaxed, Ordering::Relaxed, change);
            false
        });
    }

    #[inline(always)]
    fn is_shared(&self, span: [u32; 6]) -> bool {
        self.any(span, |cell| cell.load(Ordering::Relaxed) == SHARED)
    }
}

#[inline(always)]
fn volume(span: &[u32; 6]) -> u32 {
    (0..3).map(|axis| span[axis + 3] - span[axis] + 1).product()
}

/// For each operand the faces that may meet another, and the boxes of all runs. `None` if a grid
/// does not suit the faces.
pub(super) fn near_faces(faces: &Faces, frame: &Frame) -> Option<(Vec<Vec<u32>>, Vec<Run>)> {
    let is_suited = faces.len() >= FEWEST_FACES && faces.operand_count() < usize::from(SHARED);
    let grid = is_suited.then(|| Grid::new(faces, frame))??;
    let tasks = faces.ranges(TASK_SIZE);
    let runs =
        map_each(tasks.clone(), |(operand, range)| mark(&grid, faces, frame, operand as u16 + 1, range))
            .into_iter()
            .collect::<Option<Vec<_>>>()?;
    let near = map_each(runs.iter().collect(), |runs| {
        let close = runs.iter().filter(|run| {
            Some(grid.span(&run.bounds)).is_some_and(|span| volume(&span) > 64 || grid.is_shared(span))
        });
        close
            .flat_map(|run| run.first..run.first + run.count)
            .filter(|&face| grid.is_shared(grid.span(&frame.face_bounds(faces, face))))
            .collect::<Vec<_>>()
    });
    let mut groups = vec![Vec::new(); faces.operand_count()];
    tasks.iter().zip(near).for_each(|(task, near)| groups[task.0 as usize].extend(near));
    Some((groups, concat(runs)))
}

polysect_predicates::simd! {
    /// Gives up on faces that reach too many cells.
    fn mark(grid: &Grid, faces: &Faces, frame: &Frame, owner: u16, range: std::ops::Range<u32>) -> Option<Vec<Run>> {
        let (mut runs, mut budget) = (Vec::with_capacity(range.len().div_ceil(RUN as usize)), 64 * range.len() + 4 * grid.cells.len());
        let (mut boxes, mut last) = ([NOTHING; RUN as usize], [u32::MAX; 6]);
        for first in range.clone().step_by(RUN as usize) {
            let (count, mut bounds) = (RUN.min(range.end - first), NOTHING);
            for (own, face) in boxes.iter_mut().zip(first..first + count) {
                *own = frame.face_bounds(faces, face);
                bounds = joined(bounds, own);
            }
            runs.push(Run { bounds, first, count });
            let is_compact = volume(&grid.span(&bounds)) <= 8;
            for bounds in if is_compact { std::slice::from_ref(&bounds) } else { &boxes[..count as usize] } {
                let span = grid.span(bounds);
                if std::mem::replace(&mut last, span) != span {
                    budget = budget.checked_sub(volume(&span) as usize)?;
                    grid.mark(span, owner);
                }
            }
        }
        Some(runs)
    }
}
