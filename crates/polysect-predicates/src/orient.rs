//! Orientation of input points.

use crate::Sign;
use crate::counts::{Stage, reached};
use crate::number::{
    Number, Plain, TINY, UNIT, cross2, cross3, dot3, height, staged, vector2, vector3, with_fma,
};

/// Positive if `c` is left of the line from `a` to `b`, and zero if it is on it.
///
/// ```
/// use polysect_predicates::{Sign, orient2d};
///
/// assert_eq!(orient2d([0.0, 0.0], [3.0, 3.0], [0.1, 0.1]), Sign::Zero);
/// assert_eq!(orient2d([0.0, 0.0], [3.0, 3.0], [0.1, 0.1_f64.next_up()]), Sign::Positive);
/// ```
#[inline]
pub fn orient2d(a: impl Into<[f64; 2]>, b: impl Into<[f64; 2]>, c: impl Into<[f64; 2]>) -> Sign {
    let (a, b, c) = (a.into(), b.into(), c.into());
    let (value, bound) = estimate2d(a, b, c);
    Sign::beyond(value, bound).or_else(|| exact2d(a, b, c))
}

/// Positive if `d` is on the side from which `a`, `b`, `c` run counter-clockwise, and zero if the
/// four are coplanar.
///
/// ```
/// let above = polysect_predicates::orient3d([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [7.0, 7.0, 1e-300]);
/// assert!(above.is_positive());
/// ```
#[inline]
pub fn orient3d(
    a: impl Into<[f64; 3]>,
    b: impl Into<[f64; 3]>,
    c: impl Into<[f64; 3]>,
    d: impl Into<[f64; 3]>,
) -> Sign {
    let (a, b, c, d) = (a.into(), b.into(), c.into(), d.into());
    let (value, bound) = Normal::through(a, b, c).height(d);
    Sign::beyond(value, bound).or_else(|| exact3d(a, b, c, d))
}

/// [`orient3d`] of several points against one plane, whose normal is computed once.
#[inline(always)]
pub fn orient3d_each<const N: usize>(plane: [[f64; 3]; 3], points: [[f64; 3]; N]) -> [Sign; N] {
    let mut signs = [Sign::Zero; N];
    orient3d_into(plane, points.into_iter(), &mut signs);
    signs
}

/// The same for any number of points.
#[inline(always)]
pub fn orient3d_into([a, b, c]: [[f64; 3]; 3], points: impl Iterator<Item = [f64; 3]>, signs: &mut [Sign]) {
    let normal = Normal::through(a, b, c);
    for (sign, point) in signs.iter_mut().zip(points) {
        let (value, bound) = normal.height(point);
        *sign = Sign::beyond(value, bound).or_else(|| exact3d(a, b, c, point));
    }
}

/// The sign of `normal . point - offset`.
///
/// ```
/// // In floats, 0.1 + 0.2 is more than 0.3.
/// assert!(polysect_predicates::side_of_equation([1.0, 1.0], 0.3, [0.1, 0.2]).is_positive());
/// ```
#[inline]
pub fn side_of_equation<const D: usize>(normal: [f64; D], offset: f64, point: [f64; D]) -> Sign {
    staged!(N in [Approx, Wide] => height::<N, D>(normal, offset, point).sign())
}

/// The determinant and a bound on its error: each term is rounded three times.
#[inline(always)]
pub(crate) fn estimate2d(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> (f64, f64) {
    let (left, right) = ((b[0] - a[0]) * (c[1] - a[1]), (b[1] - a[1]) * (c[0] - a[0]));
    (left - right, 4.0 * UNIT * (left.abs() + right.abs()) + TINY)
}

/// A plane's normal in floats, with the sizes of the terms that made each component.
pub(crate) struct Normal {
    origin: [f64; 3],
    direction: [f64; 3],
    terms: [f64; 3],
}

impl Normal {
    #[inline(always)]
    pub(crate) fn through(a: [f64; 3], b: [f64; 3], c: [f64; 3]) -> Self {
        let u = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
        let v = [c[0] - a[0], c[1] - a[1], c[2] - a[2]];
        let left = [u[1] * v[2], u[2] * v[0], u[0] * v[1]];
        let right = [u[2] * v[1], u[0] * v[2], u[1] * v[0]];
        let term = |axis: usize| left[axis].abs() + right[axis].abs() + TINY;
        Self {
            origin: a,
            direction: [left[0] - right[0], left[1] - right[1], left[2] - right[2]],
            terms: [term(0), term(1), term(2)],
        }
    }

    /// No less than the normal's length.
    #[inline(always)]
    pub(crate) fn size(&self) -> f64 {
        self.direction[0].abs() + self.direction[1].abs() + self.direction[2].abs()
    }

    /// The determinant and a bound on its error: each term is rounded seven times.
    #[inline(always)]
    pub(crate) fn height(&self, point: [f64; 3]) -> (f64, f64) {
        let w = [point[0] - self.origin[0], point[1] - self.origin[1], point[2] - self.origin[2]];
        let value = self.direction[0] * w[0] + self.direction[1] * w[1] + self.direction[2] * w[2];
        let terms = self.terms[0] * w[0].abs() + self.terms[1] * w[1].abs() + self.terms[2] * w[2].abs();
        (value, 8.0 * UNIT * terms + TINY)
    }
}

/// Whether products of three such coordinates' last bits stay normal and of their first bits
/// finite, as `robust` assumes.
fn is_moderate(coordinates: &[f64]) -> bool {
    coordinates.iter().fold(true, |all, &x| all & ((x == 0.0) | (1e-60..1e90).contains(&x.abs())))
}

#[inline(never)]
fn exact2d(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> Sign {
    let level = |axis: usize| (a[axis] == b[axis]) & (a[axis] == c[axis]);
    if level(0) | level(1) | (a == c) | (b == c) | (a == b) {
        return Sign::Zero;
    }
    if let Some(sign) = with_fma(
        #[inline(always)]
        || cross2::<Plain>(&vector2(a, b), &vector2(a, c)).sign(),
    ) {
        return sign;
    }
    reached(Stage::Expansions);
    if is_moderate([a, b, c].as_flattened()) {
        let point = |[x, y]: [f64; 2]| robust::Coord { x, y };
        Sign::of(robust::orient2d(point(a), point(b), point(c)))
    } else {
        staged!(N in [] => cross2::<N>(&vector2(a, b), &vector2(a, c)).sign())
    }
}

/// If two of the points differ along one axis alone, as on the walls of extrusions, it is a question in 2D.
#[inline]
fn side_along_axis(points: [[f64; 3]; 4]) -> Option<Sign> {
    const EVEN_ORDERS: [[usize; 4]; 6] =
        [[0, 1, 2, 3], [1, 2, 0, 3], [2, 0, 1, 3], [0, 3, 1, 2], [1, 3, 2, 0], [2, 3, 0, 1]];
    for order in EVEN_ORDERS {
        let (a, b) = (points[order[0]], points[order[1]]);
        let same = [a[0] == b[0], a[1] == b[1], a[2] == b[2]];
        if u8::from(same[0]) + u8::from(same[1]) + u8::from(same[2]) == 2 {
            let axis = usize::from(!same[1]) + 2 * usize::from(!same[2]);
            let flat = |point: [f64; 3]| [point[(axis + 1) % 3], point[(axis + 2) % 3]];
            let turn = orient2d(flat(a), flat(points[order[2]]), flat(points[order[3]]));
            return Some(if b[axis] > a[axis] { turn } else { -turn });
        }
    }
    None
}

#[inline(never)]
fn exact3d(a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3]) -> Sign {
    let level = |axis: usize| (a[axis] == b[axis]) & (a[axis] == c[axis]) & (a[axis] == d[axis]);
    if level(0) | level(1) | level(2) || [a, b, c].contains(&d) || a == c || b == c || a == b {
        return Sign::Zero;
    }
    if let Some(side) = side_along_axis([a, b, c, d]) {
        return side;
    }
    reached(Stage::Expansions);
    if is_moderate([a, b, c, d].as_flattened()) {
        let point = |[x, y, z]: [f64; 3]| robust::Coord3D { x, y, z };
        -Sign::of(robust::orient3d(point(a), point(b), point(c), point(d)))
    } else {
        staged!(N in [] => dot3::<N>(&cross3(&vector3(a, b), &vector3(a, c)), &vector3(a, d)).sign())
    }
}

/// Whether a line that crosses a triangle's plane does so inside it or on its edge.
#[inline]
pub fn passes_through([p, q]: [[f64; 3]; 2], [a, b, c]: [[f64; 3]; 3]) -> bool {
    let turns = [orient3d(p, q, a, b), orient3d(p, q, b, c), orient3d(p, q, c, a)];
    !(turns.contains(&Sign::Positive) && turns.contains(&Sign::Negative))
}
