//! Counts clashes around a few triangles, so that a move can be judged before it is kept.

use polysect_predicates::Sign;
use polysect_spatial::{Extent, distinct};

use super::working::WorkingMesh;
use crate::inspect::clash;
use crate::pairs::hierarchy::Hierarchy;
use crate::view::View;

/// A pass of judged moves may test so many pairs. That is some tens of milliseconds, or a few inspections of a large mesh.
const LEAST_TESTS: usize = 1_000_000;
const TESTS_PER_TRIANGLE: usize = 100;

pub(super) struct ClashCounter {
    /// Of the triangles as they were at first.
    hierarchy: Hierarchy,
    /// Those that have changed since.
    pub changed: Vec<u32>,
    /// How many more pairs may be tested. Once it runs out, every move is refused.
    budget: usize,
}

impl ClashCounter {
    pub fn new(working: &WorkingMesh, margin: f64) -> Self {
        let hierarchy = Hierarchy::of_triangles(
            working.triangles.len(),
            |index| index as u32,
            |number| working.corners(number).unwrap_or_default(),
            None,
            margin,
        );
        Self {
            hierarchy,
            changed: Vec::new(),
            budget: LEAST_TESTS + TESTS_PER_TRIANGLE * working.triangles.len(),
        }
    }

    /// The flat ones among some triangles and the clashes that they are in, counted up to `limit`.
    pub fn faults(&mut self, working: &WorkingMesh, numbers: &[u32], limit: usize) -> usize {
        let mut count = 0;
        for (number, own) in numbers.iter().filter_map(|&number| Some((number, working.corners(number)?))) {
            if self.budget == 0 || count >= limit {
                return limit;
            }
            if View::of(own).is_none() {
                count += 1;
                continue;
            }
            let near = self
                .hierarchy
                .meeting_each(std::iter::once((number, own)), &|_, _| false, usize::MAX)
                .into_iter()
                .map(|pair| pair[1]);
            let is_near = |other: &u32| {
                working.corners(*other).is_some_and(|theirs| Extent::of(own).meets(&Extent::of(theirs)))
            };
            let others = distinct(near.chain(self.changed.iter().chain(numbers).copied().filter(is_near)));
            self.budget = self.budget.saturating_sub(others.len() + self.changed.len() / 8);
            let others = others
                .into_iter()
                .filter(|other| *other > number || !numbers.contains(other))
                .filter_map(|other| working.corners(other));
            count += others
                .filter(|&theirs| clash(own, theirs, [[Sign::Zero; 3]; 2]) && View::of(theirs).is_some())
                .take(limit - count)
                .count();
        }
        count.min(limit)
    }
}
