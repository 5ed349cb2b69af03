//! Operations on any number of solids, as trees of steps.

use polysect_geometry::Operation;
use polysect_spatial::{Extent, expect_steps, finish_step, join, largest_axis};

use crate::step::{SolidState, step};
use crate::store::Store;
use crate::tolerance::ResolvedTolerance;
use crate::{Error, Statistics, Tolerance};

/// Branches with more corners than this run at once.
const TASK_SIZE: usize = 1 << 10;

/// An operation on any number of solids. A difference is the first less all others.
pub(crate) fn all(
    operation: Operation,
    mut solids: Vec<SolidState>,
    asked: Tolerance,
) -> Result<SolidState, Error> {
    if operation == Operation::Difference && solids.len() > 1 {
        let first = solids.remove(0);
        let reach = first.store.extent();
        let unused: Vec<SolidState> =
            solids.extract_if(.., |tool| !tool.store.extent().meets(&reach)).collect();
        expect_steps(1);
        let mut result = step(operation, first, all(Operation::Union, solids, asked)?, asked)?;
        finish_step();
        unused.iter().for_each(|tool| result.statistics.add(&tool.statistics));
        return Ok(result);
    }
    expect_steps(solids.len().saturating_sub(1));
    let mut solids: Vec<([f64; 3], SolidState)> =
        solids.into_iter().map(|solid| (solid.store.extent().centre(), solid)).collect();
    tree(operation, &mut solids, asked)?.joined()
}

/// Neighbours are combined first, so that what they bury is gone before it meets anything else.
fn tree(
    operation: Operation,
    solids: &mut [([f64; 3], SolidState)],
    asked: Tolerance,
) -> Result<Bodies, Error> {
    if solids.len() <= 1 {
        return Ok(solids.first_mut().map(|only| std::mem::take(&mut only.1)).unwrap_or_default().into());
    }
    if solids.len() > 2 {
        let spread = Extent::of(solids.iter().map(|solid| solid.0)).half_size();
        let size = solids[0].1.store.extent().half_size().into_iter().fold(0.0, f64::max);
        // Solids about one centre are nearest to those before and after them.
        if spread.into_iter().any(|spread| spread > 1e-6 * size) {
            let axis = largest_axis(spread);
            solids.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        }
    }
    let (first, second) = solids.split_at_mut(solids.len() / 2);
    let is_large = [&first, &second]
        .iter()
        .all(|half| half.len() > 3 || (half.len() > 1 && half[0].1.store.weight > TASK_SIZE));
    let (first, second) = join(is_large, || tree(operation, first, asked), || tree(operation, second, asked));
    first?.combined(operation, second?, asked).inspect(|_| finish_step())
}

/// A solid as stores that do not meet. They are copied into one only when a step needs them, and not at every
/// level of a tree.
struct Bodies {
    stores: Vec<(Extent<3>, Store)>,
    tolerance: ResolvedTolerance,
    statistics: Statistics,
}

impl From<SolidState> for Bodies {
    fn from(SolidState { store, tolerance, statistics }: SolidState) -> Self {
        Self { stores: vec![(store.extent(), store)], tolerance, statistics }
    }
}

impl Bodies {
    fn extent(&self) -> Extent<3> {
        Extent::around(self.stores.iter().map(|entry| entry.0))
    }

    fn joined(self) -> Result<SolidState, Error> {
        let store = Store::joined(self.stores.into_iter().map(|entry| entry.1).collect())?;
        Ok(SolidState { store, tolerance: self.tolerance, statistics: self.statistics })
    }

    fn combined(mut self, operation: Operation, mut other: Self, asked: Tolerance) -> Result<Self, Error> {
        let mut aside = Vec::new();
        if operation != Operation::Intersection {
            let (tolerance, distance) = ResolvedTolerance::of_step(
                asked,
                [self.tolerance, other.tolerance],
                &[self.extent(), other.extent()],
            )?;
            let mut set_aside = |own: &mut Self, reach: Extent<3>| {
                aside.extend(own.stores.extract_if(.., |entry| !entry.0.grown(distance).meets(&reach)));
            };
            set_aside(&mut self, other.extent());
            set_aside(&mut other, self.extent());
            set_aside(&mut self, other.extent());
            if self.stores.is_empty() || other.stores.is_empty() {
                aside.append(&mut other.stores);
                self.statistics.add(&other.statistics);
                return Ok(Self { stores: aside, tolerance, ..self });
            }
        }
        let mut result = Self::from(step(operation, self.joined()?, other.joined()?, asked)?);
        result.stores.append(&mut aside);
        Ok(result)
    }
}
