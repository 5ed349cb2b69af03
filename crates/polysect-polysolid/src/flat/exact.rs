//! The exact stage of each question about flats.

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_int::IBig;

use super::{Cut, Flat};
use crate::interval::Interval;
use crate::number::reduce;
use crate::{Hyperplane, Rational};

/// A positive denominator, and then the numerators of all rows, in lowest terms.
pub(super) struct Rows(pub Box<[IBig]>);

impl Rows {
    pub fn none() -> Self {
        Self([IBig::ONE].into())
    }
}

impl Flat {
    /// The denominator, and then all numerators. For a point, those are homogeneous coordinates.
    pub fn exact(&self) -> &[IBig] {
        let rows = self.exact.get_or_init(|| {
            self.source.as_ref().map_or_else(Rows::none, |(parent, plane)| {
                let column = parent.free.count_before(self.pivot_in(parent)) + 1;
                parent.solved(column, &parent.rest(plane))
            })
        });
        &rows.0
    }

    fn exact_row(&self, pivot: usize) -> (&[IBig], &IBig) {
        let (all, width) = (self.exact(), self.dimension() + 1);
        (&all[1 + self.pivots.count_before(pivot) * width..][..width], &all[0])
    }

    /// The hyperplane's equation in the free axes.
    fn rest(&self, plane: &Hyperplane) -> Vec<IBig> {
        let (all, equation) = (self.exact(), plane.row());
        let terms = [0].into_iter().chain(self.free.map(|axis| axis + 1));
        let mut rest: Vec<_> = terms.map(|term| &equation[term] * &all[0]).collect();
        for (pivot, row) in self.pivots.zip(all[1..].chunks_exact(rest.len())) {
            rest.iter_mut().zip(row).for_each(|(term, entry)| *term += &equation[pivot + 1] * entry);
        }
        rest
    }

    /// The rows after the equation `rest` has been solved for the free axis of `column`.
    fn solved(&self, column: usize, rest: &[IBig]) -> Rows {
        let (all, width, lead) = (self.exact(), rest.len(), &rest[column]);
        let others = || (0..width).filter(|&at| at != column);
        let substituted =
            |row: &[IBig]| others().map(|at| &row[at] * lead - &row[column] * &rest[at]).collect::<Vec<_>>();
        let (before, after) = all[1..].split_at(self.rows_before(column) * width);
        let mut rows = Vec::with_capacity(1 + (self.pivots.len() + 1) * (width - 1));
        rows.push(&all[0] * lead);
        rows.extend(before.chunks_exact(width).flat_map(substituted));
        rows.extend(others().map(|at| -(&rest[at] * &all[0])));
        rows.extend(after.chunks_exact(width).flat_map(substituted));
        reduce(&mut rows, *lead < IBig::ZERO);
        Rows(rows.into())
    }

    #[cold]
    pub(super) fn cut_exactly(self: &Arc<Self>, plane: &Hyperplane) -> Cut {
        let rest = self.rest(plane);
        match rest.iter().rposition(|term| !term.is_zero()) {
            None => Cut::Everywhere,
            Some(0) => Cut::Nowhere,
            Some(column) => {
                let rows = self.solved(column, &rest);
                let estimate = rows.0[1..].iter().map(|entry| Interval::ratio(entry, &rows.0[0])).collect();
                Cut::In(self.child(plane, column, estimate, rows.into()))
            }
        }
    }

    #[cold]
    pub(super) fn compare_exactly(&self, other: &Self, pivot: usize, column: usize) -> Ordering {
        let ((own, own_unit), (others, others_unit)) = (self.exact_row(pivot), other.exact_row(pivot));
        if own_unit == others_unit {
            own[column].cmp(&others[column])
        } else {
            (&own[column] * others_unit).cmp(&(&others[column] * own_unit))
        }
    }

    /// The height of a homogeneous point above the row of `pivot`, and its positive denominator.
    pub fn exact_height(&self, pivot: usize, point: &[IBig]) -> (IBig, IBig) {
        let (row, unit) = self.exact_row(pivot);
        let terms = [0].into_iter().chain(self.free.map(|axis| axis + 1)).zip(row);
        let height =
            terms.fold(unit * &point[pivot + 1], |height, (term, entry)| height - entry * &point[term]);
        (height, unit * &point[0])
    }

    /// Its point with these free coordinates.
    pub fn point_at(&self, free: &[Rational]) -> Vec<Rational> {
        let mut point = vec![Rational::ZERO; self.ambient()];
        self.free.zip(free).for_each(|(axis, value)| point[axis] = value.clone());
        for pivot in self.pivots {
            let (row, unit) = self.exact_row(pivot);
            let terms = row[1..].iter().zip(free).map(|(slope, value)| value * slope);
            point[pivot] = terms.fold(Rational::from(row[0].clone()), |sum, term| sum + term) / unit;
        }
        point
    }
}
