//! Flats of no dimension.

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_int::IBig;

use super::exact::Rows;
use super::{Axes, Flat};
use crate::Rational;
use crate::interval::Interval;
use crate::number::{integers, nearest};

/// A flat that is a point.
pub(crate) type Point = Flat;

impl Point {
    /// A point to ask about. It has no name, so it cannot be part of a shape.
    pub fn probe(coordinates: &[Rational]) -> Self {
        let exact = integers(&[&[Rational::ONE], coordinates].concat());
        Self {
            source: None,
            name_hash: 0,
            free: Axes(0),
            pivots: Axes((1 << coordinates.len()) - 1),
            dimension: 0,
            estimate: exact[1..].iter().map(|numerator| Interval::ratio(numerator, &exact[0])).collect(),
            exact: Rows(exact.into()).into(),
        }
    }

    #[inline(always)]
    pub fn estimate(&self) -> &[Interval] {
        &self.estimate
    }

    pub fn coordinates(&self) -> Vec<Rational> {
        self.point_at(&[])
    }

    pub fn rounded(&self, axis: usize) -> f64 {
        match self.estimate[axis] {
            Interval { value, error: 0.0 } => value + 0.0,
            _ => nearest(&self.exact()[axis + 1], &self.exact()[0]),
        }
    }

    /// On which side of the row of `pivot` in `flat` it lies.
    #[inline]
    pub fn side_of(&self, flat: &Flat, pivot: usize) -> Ordering {
        flat.height(pivot, |axis| self.estimate[axis]).sign().unwrap_or_else(|| {
            if flat.name().all(|plane| self.is_named_by(plane)) {
                Ordering::Equal
            } else {
                flat.exact_height(pivot, self.exact()).0.cmp(&IBig::ZERO)
            }
        })
    }

    pub fn lies_on(&self, flat: &Flat) -> bool {
        flat.pivots.clone().all(|pivot| self.side_of(flat, pivot).is_eq())
    }

    pub fn compare_along(&self, other: &Self, axis: usize) -> Ordering {
        self.compare_rows(other, axis)
    }
}

/// Sorts points, and drops repeats.
pub(crate) fn distinct(mut points: Vec<Arc<Point>>) -> Vec<Arc<Point>> {
    points.sort_unstable_by_key(Arc::as_ptr);
    points.dedup_by_key(|point| Arc::as_ptr(point));
    points.sort_by(|a, b| a.compare(b));
    points.dedup_by(|a, b| a.compare(b).is_eq());
    points
}
