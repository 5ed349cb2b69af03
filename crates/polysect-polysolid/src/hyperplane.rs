use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxBuildHasher;

use crate::interval::Interval;
use crate::number::{all_exact, integers, reduce};
use crate::{Error, Exact, Rational, error};

/// The points `x` with `normal . x = offset`, with exact coefficients.
///
/// It is kept in lowest terms, with the last coefficient of the normal that is not zero positive. That
/// coefficient's axis is its *pivot*, and the other axes, in order, are the coordinates within it.
#[derive(Clone)]
pub struct Hyperplane(Arc<Equation>);

/// `b + a . x = 0`, as the row `b a`.
struct Equation {
    row: Box<[IBig]>,
    /// The row over its longest normal coefficient.
    estimate: Box<[Interval]>,
    hash: u64,
}

impl Hyperplane {
    /// The hyperplane `normal . x = offset`.
    pub fn new<T: Exact>(normal: &[T], offset: T) -> Result<Self, Error> {
        Ok(Self::oriented(row_of(normal, &offset)?).ok_or(Error::NoNormal)?.0)
    }

    /// The zeros of `b + a . x`, and whether that is positive on their positive side.
    pub(crate) fn oriented(mut row: Vec<IBig>) -> Option<(Self, bool)> {
        let agrees = *row.get(1..)?.iter().rfind(|coefficient| !coefficient.is_zero())? > IBig::ZERO;
        reduce(&mut row, !agrees);
        let longest = row[1..].iter().max_by_key(|a| a.unsigned_abs())?;
        let estimate = row.iter().map(|coefficient| Interval::ratio(coefficient, longest)).collect();
        let hash = polysect_spatial::mix(FxBuildHasher.hash_one(&row));
        Some((Self(Arc::new(Equation { row: row.into(), estimate, hash })), agrees))
    }

    /// Where one coordinate has the given value.
    pub(crate) fn square_to(axis: usize, value: &Rational, dimension: usize) -> Self {
        let mut row = vec![IBig::ZERO; dimension + 1];
        (row[0], row[axis + 1]) = (-value.numerator(), value.denominator().clone().into());
        Self::oriented(row).expect("a denominator is not zero").0
    }

    /// The dimension of the space around it.
    pub fn dimension(&self) -> usize {
        self.0.row.len() - 1
    }

    /// A normal that points to its positive side.
    pub fn normal(&self) -> Vec<Rational> {
        self.0.row[1..].iter().cloned().map(Rational::from).collect()
    }

    /// The product of the normal with each of its points.
    pub fn offset(&self) -> Rational {
        (-&self.0.row[0]).into()
    }

    pub(crate) fn pivot(&self) -> usize {
        self.0.row[1..].iter().rposition(|coefficient| !coefficient.is_zero()).unwrap_or(0)
    }

    pub(crate) fn row(&self) -> &[IBig] {
        &self.0.row
    }

    pub(crate) fn estimate(&self) -> &[Interval] {
        &self.0.estimate
    }

    pub(crate) fn hash_code(&self) -> u64 {
        self.0.hash
    }
}

/// The row that is positive where `normal . x < offset`.
pub(crate) fn row_of<T: Exact>(normal: &[T], offset: &T) -> Result<Vec<IBig>, Error> {
    error::within_limit(normal.len())?;
    let negated = all_exact(normal)?.into_iter().map(|coefficient| -coefficient);
    Ok(integers(&[offset.exact()?].into_iter().chain(negated).collect::<Vec<_>>()))
}

impl PartialEq for Hyperplane {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.row == other.0.row)
    }
}

impl Eq for Hyperplane {}

impl Hash for Hyperplane {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Hyperplane {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} . x = {}", &self.0.row[1..], -&self.0.row[0])
    }
}
