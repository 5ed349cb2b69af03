//! Points, lines, planes and so on, each named by hyperplanes that meet in it.
//!
//! A flat is solved for its *pivot* axes, each as late an axis as can be. Every pivot has a *row*: a
//! constant, and a slope for each *free* axis, of which those after the pivot are zero. That form is
//! unique, and a row is also the flat's equation within any flat in which just that axis is free besides.
//!
//! Rows are estimated in floats when a flat is made. Exact ones are computed when an estimate cannot decide.

mod exact;
mod point;

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use self::exact::Rows;
pub(crate) use self::point::{Point, distinct};
use crate::interval::Interval;
use crate::{Hyperplane, MAX_DIMENSION, Rational};

/// An estimate with a larger relative error is made again from the exact rows, to keep boxes tight.
const LOOSEST: f64 = 1e-8;

/// A set of axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Axes(u16);

impl Axes {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline(always)]
    fn count_before(self, axis: usize) -> usize {
        Self(self.0 & ((1 << axis) - 1)).len()
    }
}

impl Iterator for Axes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let first = (self.0 != 0).then_some(self.0.trailing_zeros() as usize);
        self.0 &= self.0.wrapping_sub(1);
        first
    }
}

pub(crate) struct Flat {
    /// A flat of one more dimension, and the hyperplane that cuts this from it. The whole space has none.
    source: Option<(Arc<Flat>, Hyperplane)>,
    /// Of the hyperplanes in its name, in any order.
    name_hash: u64,
    pub free: Axes,
    pivots: Axes,
    dimension: u8,
    estimate: Box<[Interval]>,
    exact: OnceLock<Rows>,
}

/// How a hyperplane meets a flat.
pub(crate) enum Cut {
    Nowhere,
    Everywhere,
    In(Arc<Flat>),
}

impl Cut {
    pub fn flat(self) -> Option<Arc<Flat>> {
        match self {
            Self::In(flat) => Some(flat),
            _ => None,
        }
    }
}

impl Flat {
    pub fn space(dimension: usize) -> Arc<Self> {
        Arc::new(Self {
            source: None,
            name_hash: 0,
            free: Axes((1 << dimension) - 1),
            pivots: Axes(0),
            dimension: dimension as u8,
            estimate: Box::default(),
            exact: Rows::none().into(),
        })
    }

    #[inline(always)]
    pub fn dimension(&self) -> usize {
        self.dimension.into()
    }

    /// The dimension of the space around it.
    #[inline(always)]
    pub fn ambient(&self) -> usize {
        16 - (self.free.0 | self.pivots.0).leading_zeros() as usize
    }

    /// The axis that is free in `parent` and not here.
    #[inline(always)]
    pub fn pivot_in(&self, parent: &Self) -> usize {
        (parent.free.0 ^ self.free.0).trailing_zeros() as usize
    }

    /// The hyperplanes that meet in it, the latest first.
    #[inline]
    pub fn name(&self) -> impl Iterator<Item = &Hyperplane> + Clone {
        std::iter::successors(self.source.as_ref(), |(parent, _)| parent.source.as_ref())
            .map(|(_, plane)| plane)
    }

    #[inline]
    pub fn is_named_by(&self, plane: &Hyperplane) -> bool {
        self.name().any(|own| own == plane)
    }

    /// The name's hash after a cut by `plane`.
    pub fn hash_with(&self, plane: &Hyperplane) -> u64 {
        self.name_hash.wrapping_add(plane.hash_code())
    }

    /// Flats with different names may still be equal.
    #[inline]
    pub fn has_name_of(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.name_hash == other.name_hash
                && self.free == other.free
                && self.name().all(|plane| other.is_named_by(plane)))
    }

    #[inline(always)]
    fn row(&self, pivot: usize) -> &[Interval] {
        let width = self.dimension() + 1;
        &self.estimate[self.pivots.count_before(pivot) * width..][..width]
    }

    pub fn cut(self: &Arc<Self>, plane: &Hyperplane) -> Cut {
        if self.is_named_by(plane) {
            return Cut::Everywhere;
        }
        let (width, equation) = (self.dimension() + 1, plane.estimate());
        // The hyperplane's equation in the free axes.
        let mut rest = [equation[0]; MAX_DIMENSION + 1];
        self.free.zip(&mut rest[1..]).for_each(|(axis, term)| *term = equation[axis + 1]);
        for (pivot, row) in self.pivots.zip(self.estimate.chunks_exact(width)) {
            rest.iter_mut().zip(row).for_each(|(term, &entry)| *term = *term + equation[pivot + 1] * entry);
        }
        match rest[..width].iter().rposition(|term| !term.is_zero()) {
            None => Cut::Everywhere,
            Some(column) if rest[column].sign().is_none() => self.cut_exactly(plane),
            Some(0) => Cut::Nowhere,
            Some(column) => {
                let divisor = -rest[column];
                rest[..column].iter_mut().for_each(|term| *term = *term / divisor);
                let estimate = self.substituted(column, &rest[..width]);
                if is_tight(&estimate, width - 1) {
                    Cut::In(self.child(plane, column, estimate, OnceLock::new()))
                } else {
                    self.cut_exactly(plane)
                }
            }
        }
    }

    /// Its part in which one coordinate has the given value, if that is a hyperplane of it.
    pub fn cut_at(self: &Arc<Self>, axis: usize, value: &Rational) -> Option<Arc<Self>> {
        self.cut(&Hyperplane::square_to(axis, value, self.ambient())).flat()
    }

    pub fn lies_in(self: &Arc<Self>, other: &Self) -> bool {
        other.name().all(|plane| matches!(self.cut(plane), Cut::Everywhere))
    }

    /// The rows after the free axis of `column` has become the pivot of the row `solved`.
    fn substituted(&self, column: usize, solved: &[Interval]) -> Box<[Interval]> {
        let width = solved.len();
        let mut rows = Vec::with_capacity((self.pivots.len() + 1) * (width - 1));
        let (before, after) = self.estimate.split_at(self.rows_before(column) * width);
        rows.extend(
            before.chunks_exact(width).flat_map(|row| row[..column].iter().chain(&row[column + 1..])),
        );
        rows.extend(solved[..column].iter().chain(&solved[column + 1..]));
        for row in after.chunks_exact(width) {
            rows.extend((0..column).map(|at| row[at] + row[column] * solved[at]));
            rows.extend(&row[column + 1..]);
        }
        rows.into()
    }

    fn axis_of(&self, column: usize) -> usize {
        self.free.clone().nth(column - 1).unwrap_or(0)
    }

    fn rows_before(&self, column: usize) -> usize {
        self.axis_of(column) - (column - 1)
    }

    fn child(
        self: &Arc<Self>,
        plane: &Hyperplane,
        column: usize,
        estimate: Box<[Interval]>,
        exact: OnceLock<Rows>,
    ) -> Arc<Self> {
        let axis = 1 << self.axis_of(column);
        Arc::new(Self {
            source: Some((self.clone(), plane.clone())),
            name_hash: self.hash_with(plane),
            free: Axes(self.free.0 ^ axis),
            pivots: Axes(self.pivots.0 ^ axis),
            dimension: self.dimension - 1,
            estimate,
            exact,
        })
    }

    /// Which of two flats with the same axes is lower along `pivot`, over the far point.
    #[inline]
    fn compare_rows(&self, other: &Self, pivot: usize) -> Ordering {
        let (own, others) = (self.row(pivot), other.row(pivot));
        for column in (0..=self.free.count_before(pivot)).rev() {
            let order = match (own[column] - others[column]).sign() {
                Some(order) => order,
                None if self.has_name_of(other) => return Ordering::Equal,
                None => self.compare_exactly(other, pivot, column),
            };
            if order.is_ne() {
                // Far down an axis, the greater slope is lower.
                return if column == 0 { order } else { order.reverse() };
            }
        }
        Ordering::Equal
    }

    /// The order of two hyperplanes of `parent`: by pivot, and then from below.
    #[inline]
    pub fn compare_in(&self, other: &Self, parent: &Self) -> Ordering {
        self.pivots.0.cmp(&other.pivots.0).then_with(|| self.compare_rows(other, self.pivot_in(parent)))
    }

    /// An order of all flats of a space, in which only equal ones tie.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.pivots.0.cmp(&other.pivots.0).then_with(|| {
            let mut orders = self.pivots.map(|pivot| self.compare_rows(other, pivot));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    /// How far a point lies above the row of `pivot`, along that axis.
    #[inline(always)]
    pub fn height(&self, pivot: usize, coordinate: impl Fn(usize) -> Interval) -> Interval {
        let row = self.row(pivot);
        let slopes = self.free.take_while(|&axis| axis < pivot).zip(&row[1..]);
        slopes.fold(coordinate(pivot) - row[0], |height, (axis, &slope)| height - slope * coordinate(axis))
    }

    /// False if the box certainly lies on one side of the row of `pivot`.
    #[inline]
    pub fn may_pass_through(&self, pivot: usize, extent: &[[f64; 2]]) -> bool {
        self.height(pivot, |axis| Interval::between(extent[axis])).sign().is_none_or(Ordering::is_eq)
    }
}

fn is_tight(rows: &[Interval], width: usize) -> bool {
    let size = rows.iter().step_by(width).fold(0.0, |size: f64, constant| size.max(constant.value.abs()));
    rows.chunks_exact(width).all(|row| {
        row[0].error <= LOOSEST * size
            && row[1..].iter().all(|slope| slope.error <= LOOSEST * slope.value.abs().max(1.0))
    }) && size.is_finite()
}
