//! Predicates on derived points.

use std::cmp::Ordering;

use crate::construction::Homogeneous;
use crate::filter::turn_of_rounded;
use crate::number::{Number, cross2, dot3, minor, staged};
use crate::{Construction, Construction3, Plane, Rounded, Sign, orient2d};

/// A point that knows its nearest floats, and can look up its construction when they do not suffice.
///
/// An engine implements this on a compact name, such as "edge 7 meets face 12".
pub trait Site<const D: usize> {
    /// The kind of construction.
    type Construction: Construction<D>;

    /// What [`Construction::round`] gives.
    fn rounded(&self) -> Rounded<D>;

    /// The exact point.
    fn construction(&self) -> Self::Construction;
}

/// A [`Site`] that holds its whole construction.
///
/// ```
/// use polysect_predicates::{Construction2, Derived, Site, compare_sites};
///
/// // A third is no float, so the crossing is beyond the float that it rounds to.
/// let third = Derived::new(Construction2::Crossing([[0.0, 0.0], [1.0, 1.0]], [[0.0, 1.0], [1.0, -1.0]]));
/// let rounded = Derived::new(Construction2::Input(third.rounded().at));
/// assert!(compare_sites(&third, &rounded).is_gt());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Derived<C, const D: usize> {
    rounded: Rounded<D>,
    construction: C,
}

impl<C: Construction<D>, const D: usize> Derived<C, D> {
    /// Rounds a construction, and keeps both.
    pub fn new(construction: C) -> Self {
        Self { rounded: construction.round(), construction }
    }
}

impl<C: Construction<D> + Copy, const D: usize> Site<D> for Derived<C, D> {
    type Construction = C;

    fn rounded(&self) -> Rounded<D> {
        self.rounded
    }

    fn construction(&self) -> C {
        self.construction
    }
}

impl Plane {
    /// Positive if a derived point is in front.
    pub fn side_of_site(&self, site: &impl Site<3, Construction = Construction3>) -> Sign {
        let rounded = site.rounded();
        if rounded.is_exact() {
            return self.side(rounded.at);
        }
        let point = site.construction();
        staged!(N in [Approx, Wide] => self.side_of::<N>(&point))
    }

    #[inline(always)]
    fn side_of<N: Number>(&self, point: &Construction3) -> Option<Sign> {
        let ([x, y, z], weight) = point.homogeneous::<N>();
        let origin = self.origin();
        let from_origin = |value: N, axis: usize| value.minus(&weight.times(&N::exact(origin[axis])));
        let height = dot3(&self.normal(), &[from_origin(x, 0), from_origin(y, 1), from_origin(z, 2)]);
        Some(height.sign()? * weight.sign()?)
    }
}

/// Compares one coordinate of two points.
#[inline]
pub fn compare_along<const D: usize, S: Site<D>>(axis: usize, a: &S, b: &S) -> Ordering {
    compare_on([axis], a, b)
}

/// Compares two points by the first coordinate among `axes` that differs.
#[inline]
pub fn compare_on<const D: usize, const K: usize, S: Site<D>>(axes: [usize; K], a: &S, b: &S) -> Ordering {
    let (p, q) = (a.rounded(), b.rounded());
    for axis in axes.map(|axis| axis % D) {
        if p.at[axis] != q.at[axis] {
            return if p.at[axis] < q.at[axis] { Ordering::Less } else { Ordering::Greater };
        } else if !(p.exact[axis] && q.exact[axis]) {
            return compare_constructions(&axes, a, b);
        }
    }
    Ordering::Equal
}

/// Compares two points by their first coordinate that differs. Two names for one point are equal.
#[inline]
pub fn compare_sites<const D: usize, S: Site<D>>(a: &S, b: &S) -> Ordering {
    compare_on(std::array::from_fn::<_, D, _>(|axis| axis), a, b)
}

#[inline(never)]
fn compare_constructions<const D: usize, S: Site<D>>(axes: &[usize], a: &S, b: &S) -> Ordering {
    let ((first, p), (second, q)) = ((a.construction(), a.rounded()), (b.construction(), b.rounded()));
    if first == second {
        return Ordering::Equal;
    }
    let sign = staged!(N in [Wide] => {
        let ((a, a_weight), (b, b_weight)) = (first.homogeneous::<N>(), second.homogeneous::<N>());
        let mut sign = Some(Sign::Zero);
        for axis in axes.iter().map(|axis| axis % D) {
            if sign != Some(Sign::Zero) {
                break;
            } else if p.at[axis] != q.at[axis] {
                sign = Some(Sign::of(p.at[axis] - q.at[axis]));
            } else if !(p.exact[axis] && q.exact[axis]) {
                sign = weighted_sign(&minor(&a[axis], &a_weight, &b[axis], &b_weight), [&a_weight, &b_weight]);
            }
        }
        sign
    });
    sign.ordering()
}

/// [`orient2d`] of three points, of which only the coordinates on `axes` count.
#[inline]
pub fn orient_sites<const D: usize, S: Site<D>>(axes: [usize; 2], a: &S, b: &S, c: &S) -> Sign {
    let axes = [axes[0] % D, axes[1] % D];
    let flat = |site: &S| {
        let at = site.rounded().at;
        [at[axes[0]], at[axes[1]]]
    };
    let rounded = [flat(a), flat(b), flat(c)];
    turn_of_rounded(rounded).or_else(|| orient_constructions(axes, [a, b, c], rounded))
}

#[inline(never)]
fn orient_constructions<const D: usize, S: Site<D>>(
    axes: [usize; 2],
    sites: [&S; 3],
    at: [[f64; 2]; 3],
) -> Sign {
    let exact = axes.map(|axis| sites.iter().all(|site| site.rounded().exact[axis]));
    if exact == [true; 2] {
        return orient2d(at[0], at[1], at[2]);
    }
    if (0..2).any(|i| exact[i] && at[0][i] == at[1][i] && at[0][i] == at[2][i]) {
        return Sign::Zero;
    }
    staged!(N in [Wide] => {
        let (a, a_weight) = projected::<N, _, D, 2>(sites[0], axes);
        let ((b, b_weight), (c, c_weight)) = (projected(sites[1], axes), projected(sites[2], axes));
        let to_b = [minor(&b[0], &b_weight, &a[0], &a_weight), minor(&b[1], &b_weight, &a[1], &a_weight)];
        let to_c = [minor(&c[0], &c_weight, &a[0], &a_weight), minor(&c[1], &c_weight, &a[1], &a_weight)];
        weighted_sign(&cross2(&to_b, &to_c), [&b_weight, &c_weight])
    })
}

/// Homogeneous coordinates on some axes, of the lowest degree that is known to be exact.
#[inline(always)]
fn projected<N: Number, S: Site<D>, const D: usize, const K: usize>(
    site: &S,
    axes: [usize; K],
) -> ([N; K], N) {
    let rounded = site.rounded();
    if axes.iter().all(|&axis| rounded.exact[axis]) {
        return (axes.map(|axis| N::exact(rounded.at[axis])), N::exact(1.0));
    }
    let (scaled, weight) = site.construction().homogeneous::<N>();
    (axes.map(|axis| scaled[axis].clone()), weight)
}

#[inline(always)]
pub(crate) fn weighted_sign<N: Number>(value: &N, weights: [&N; 2]) -> Option<Sign> {
    Some(value.sign()? * weights[0].sign()? * weights[1].sign()?)
}
