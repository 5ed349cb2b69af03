//! Comparisons that involve two lines of the plane, each given by two points.

use std::cmp::Ordering;

use crate::number::{Number, TINY, UNIT, cross2, minor, staged, vector2};
use crate::{Sign, orient2d};

type Line = [[f64; 2]; 2];

/// Compares the x at which two lines pass just above the height `y`. Each runs upwards, from its
/// first point to its second. Only equal lines compare equal.
pub fn compare_at_height(first: Line, second: Line, y: f64) -> Ordering {
    let ([a, b], [c, d]) = (first, second);
    let at_height = staged!(N in [Approx, Wide] => {
        let (u, v) = (vector2::<N>(a, b), vector2::<N>(c, d));
        let first = N::difference(a[0], c[0]).times(&u[1]).plus(&N::difference(y, a[1]).times(&u[0]));
        minor(&first, &u[1], &N::difference(y, c[1]).times(&v[0]), &v[1]).sign()
    });
    at_height.or_else(|| turn(first, second)).ordering()
}

/// Positive if the second line points left of the first, and zero if they are parallel.
///
/// ```
/// assert!(polysect_predicates::turn([[0.0, 0.0], [1.0, 2.0]], [[5.0, 0.0], [7.0, 4.0]]).is_zero());
/// ```
#[inline]
pub fn turn(first: Line, second: Line) -> Sign {
    let ([a, b], [c, d]) = (first, second);
    // As in `orient2d`, each term is rounded three times.
    let (left, right) = ((b[0] - a[0]) * (d[1] - c[1]), (b[1] - a[1]) * (d[0] - c[0]));
    Sign::beyond(left - right, 4.0 * UNIT * (left.abs() + right.abs()) + TINY).or_else(|| {
        // Shared borders and upright edges are parallel too often to be left to the exact stages.
        let is_level = |axis: usize| (a[axis] == b[axis]) & (c[axis] == d[axis]);
        if is_level(0) | is_level(1) { Sign::Zero } else { exact_turn(&first, &second) }
    })
}

#[inline(never)]
fn exact_turn(&[a, b]: &Line, &[c, d]: &Line) -> Sign {
    if [a, b] == [c, d] || [a, b] == [d, c] {
        Sign::Zero
    } else if a == c {
        orient2d(a, b, d)
    } else {
        staged!(N in [Plain, Wide] => cross2::<N>(&vector2(a, b), &vector2(c, d)).sign())
    }
}

/// Compares the distance from one point to its line with that from another point to another line.
pub fn compare_distances(first: ([f64; 2], Line), second: ([f64; 2], Line)) -> Ordering {
    #[inline(always)]
    fn squared_distance<N: Number>((point, [a, b]): ([f64; 2], Line)) -> (N, N) {
        let along = vector2::<N>(a, b);
        let area = cross2(&along, &vector2(a, point));
        (area.times(&area), along[0].times(&along[0]).plus(&along[1].times(&along[1])))
    }
    let sign: Sign = staged!(N in [Approx, Wide] => {
        let ((p, p_weight), (q, q_weight)) = (squared_distance::<N>(first), squared_distance(second));
        minor(&p, &p_weight, &q, &q_weight).sign()
    });
    sign.ordering()
}
