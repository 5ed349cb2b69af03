//! Closed half-spaces, the points where their planes meet, and their duals.

use dashu_int::IBig;

use crate::construction::Homogeneous;
use crate::number::{Big, Number, TINY, UNIT, cross3, dot3, height, minor, staged, vector3};
use crate::{Construction, Construction2, Construction3, Plane, Rounded, Sign, side_of_equation, turn};

/// A plane and all that is on one side of it. Its normal points outwards.
///
/// ```
/// use polysect_predicates::HalfSpace;
///
/// let (x, y, slope) = (HalfSpace::up_to(0, 0.0), HalfSpace::up_to(1, 0.0), HalfSpace::Below([1.0, 1.0, 3.0, 1.0]));
/// assert!(slope.side([1.0; 3]).is_positive());
/// assert_eq!(HalfSpace::meeting([&x, &y, &slope]).at, [0.0, 0.0, 1.0 / 3.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum HalfSpace {
    /// What is not in front of a plane.
    Behind(Plane),
    /// Where `a x + b y + c z <= d`.
    Below([f64; 4]),
}

/// A half-space as `normal . x <= height` in floats, scaled so that the normal's absolute
/// components add up to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The errors of its components add up to no more than `error`.
    pub normal: [f64; 3],
    /// Off by no more than `error * (1 + |height|)`.
    pub height: f64,
    /// Between 2^-50 and 2^-22.
    pub error: f64,
}

impl HalfSpace {
    /// Where one coordinate is at most `level`.
    pub fn up_to(axis: usize, level: f64) -> Self {
        let unit = |other: usize| f64::from(axis % 3 == other);
        Self::Below([unit(0), unit(1), unit(2), level])
    }

    /// The other side of the same plane.
    #[must_use]
    pub fn flipped(&self) -> Self {
        match *self {
            Self::Behind(Plane::Through([a, b, c])) => Self::Behind(Plane::Through([a, c, b])),
            Self::Behind(Plane::Wall([a, b], axis)) => Self::Behind(Plane::Wall([b, a], axis)),
            Self::Below(equation) => Self::Below(equation.map(|x| -x)),
        }
    }

    /// Positive if a point is outside.
    #[inline]
    pub fn side(&self, point: [f64; 3]) -> Sign {
        match *self {
            Self::Behind(plane) => plane.side(point),
            Self::Below([a, b, c, d]) => side_of_equation([a, b, c], d, point),
        }
    }

    /// The sign of the determinant of three normals. Unless it is zero, the planes meet in one point.
    pub fn span([a, b, c]: [&Self; 3]) -> Sign {
        if let (true, Some(first), Some(second)) = (a.is_ground(), b.trace(), c.trace()) {
            return turn(first, second);
        }
        staged!(N in [Approx, Wide] => dot3::<N>(&cross3(&a.normal(), &b.normal()), &c.normal()).sign())
    }

    /// The [orientation](crate::orient3d) of four half-spaces' duals about any point inside them all.
    ///
    /// It does not depend on that point. Times the [span](Self::span) of the first three, it is the
    /// [side](Self::side) of the last on which they meet.
    pub fn orient_duals(all: [&Self; 4]) -> Sign {
        let [a, b, c, d] = all;
        if let Some(point) = Self::shared_anchor([a, b, c]) {
            let side = d.side(point);
            return if side.is_zero() { side } else { side * Self::span([a, b, c]) };
        }
        let origin = Self::near(&all);
        staged!(N in [Approx, Wide] => {
            let (scaled, weight) = meeting::<N>([a, b, c], origin);
            let (normal, height) = d.row::<N>(origin);
            dot3(&normal, &scaled).minus(&height.times(&weight)).sign()
        })
    }

    /// Whether the planes of two half-spaces are one.
    pub fn are_coplanar([a, b]: [&Self; 2]) -> bool {
        let (a, b) = (a.exact_row(), b.exact_row());
        (0..4).all(|i| (0..i).all(|j| minor(&a[i], &a[j], &b[i], &b[j]).sign() == Some(Sign::Zero)))
    }

    /// Whether the duals of three half-spaces lie on one line: the planes share a line or are parallel.
    pub fn are_duals_collinear(all: [&Self; 3]) -> bool {
        let (scaled, weight) = meeting::<Big>(all, [0.0; 3]);
        scaled.iter().chain([&weight]).all(|minor| minor.sign() == Some(Sign::Zero))
    }

    /// The floats nearest to the one point in which three planes meet.
    pub fn meeting(all: [&Self; 3]) -> Rounded<3> {
        if let Some(point) = Self::shared_anchor(all) {
            return Rounded::input(point);
        }
        let [a, b, c] = all;
        if let (true, Some(first), Some(second)) = (a.is_ground(), b.trace(), c.trace()) {
            let Rounded { at, exact } = Construction2::Crossing(first, second).round();
            return Rounded { at: [at[0], at[1], 0.0], exact: [exact[0], exact[1], true] };
        }
        // Two faces of one body meet in an edge, which makes a construction of lower degree.
        for (first, second, third) in [(a, b, c), (b, c, a), (c, a, b)] {
            let mut shared = first.anchors().iter().filter(|point| second.anchors().contains(point));
            if let (Some(&from), Some(&to), &Self::Behind(plane)) = (shared.next(), shared.next(), third) {
                return Construction3::Piercing([from, to], plane).round();
            }
        }
        Meeting(all).round()
    }

    /// The half-space in the coordinates `(x - origin) * scale`, where `scale` is a power of two.
    #[inline(always)]
    pub fn estimate(&self, origin: [f64; 3], scale: f64) -> Estimate {
        let scaled = |from: [f64; 3], to: [f64; 3]| {
            [(to[0] - from[0]) * scale, (to[1] - from[1]) * scale, (to[2] - from[2]) * scale]
        };
        let cross = |u: [f64; 3], v: [f64; 3]| {
            ([u[1] * v[2], u[2] * v[0], u[0] * v[1]], [u[2] * v[1], u[0] * v[2], u[1] * v[0]])
        };
        let ((left, right), anchor, offset) = match *self {
            Self::Behind(Plane::Through([a, b, c])) => (cross(scaled(a, b), scaled(a, c)), a, 0.0),
            Self::Behind(Plane::Wall([a, b], axis)) => {
                (cross([0, 1, 2].map(|other| f64::from(axis % 3 == other)), scaled(a, b)), a, 0.0)
            }
            Self::Below([a, b, c, d]) => (([a, b, c], [0.0; 3]), [0.0; 3], d * scale),
        };
        let (lever, mut normal) = (scaled(origin, anchor), [0.0; 3]);
        let (mut size, mut height, mut normal_terms, mut height_terms) = (0.0, offset, 0.0, offset.abs());
        for axis in 0..3 {
            let terms = left[axis].abs() + right[axis].abs() + TINY;
            normal[axis] = left[axis] - right[axis];
            (size, height) = (size + normal[axis].abs(), height + normal[axis] * lever[axis]);
            (normal_terms, height_terms) = (normal_terms + terms, height_terms + terms * lever[axis].abs());
        }
        // No term is rounded more than eight times; twice that covers the division by the size.
        let inverse = 1.0 / size;
        let error =
            16.0 * UNIT * (normal_terms * inverse + height_terms / (size + height.abs())) + 8.0 * UNIT;
        if !(error < 1e-7 && size + height.abs() < 1e200) {
            return self.careful_estimate(origin, scale);
        }
        Estimate {
            normal: [normal[0] * inverse, normal[1] * inverse, normal[2] * inverse],
            height: height * inverse,
            error,
        }
    }

    #[cold]
    fn careful_estimate(&self, origin: [f64; 3], scale: f64) -> Estimate {
        let (normal, height) = self.row::<Big>(origin);
        let size = normal.iter().fold(Big::exact(0.0), |size, component| {
            if component.sign() == Some(Sign::Negative) {
                size.minus(component)
            } else {
                size.plus(component)
            }
        });
        Estimate {
            normal: normal.map(|component| component.rounded_over(&size).0),
            height: height.times(&Big::exact(scale)).rounded_over(&size).0,
            error: 8.0 * UNIT,
        }
    }

    /// The exact `a`, `b`, `c` and `d`, each as an integer and the power of two that multiplies it.
    pub fn coefficients(&self) -> [(IBig, i64); 4] {
        self.exact_row().map(Big::into_parts)
    }

    fn exact_row(&self) -> [Big; 4] {
        let ([a, b, c], d) = self.row([0.0; 3]);
        [a, b, c, d]
    }

    #[inline(always)]
    fn normal<N: Number>(&self) -> [N; 3] {
        match *self {
            Self::Behind(plane) => plane.normal(),
            Self::Below([a, b, c, _]) => [N::exact(a), N::exact(b), N::exact(c)],
        }
    }

    /// The normal, and the plane's height above `origin`.
    #[inline(always)]
    fn row<N: Number>(&self, origin: [f64; 3]) -> ([N; 3], N) {
        let normal = self.normal();
        let height = match *self {
            Self::Behind(plane) => dot3(&normal, &vector3(origin, plane.origin())),
            Self::Below([a, b, c, d]) => height([-a, -b, -c], -d, origin),
        };
        (normal, height)
    }

    /// The points that name the plane.
    #[inline(always)]
    fn anchors(&self) -> &[[f64; 3]] {
        match self {
            Self::Behind(Plane::Through(points)) => points,
            Self::Behind(Plane::Wall(points, _)) => points,
            Self::Below(_) => &[],
        }
    }

    /// An origin about which little cancels.
    fn near(all: &[&Self]) -> [f64; 3] {
        all.iter().find_map(|half| half.anchors().first().copied()).unwrap_or_default()
    }

    /// A vertex of a body settles the many ties between the faces around it.
    #[inline]
    fn shared_anchor([a, b, c]: [&Self; 3]) -> Option<[f64; 3]> {
        let is_on_first =
            |point: &[f64; 3]| a.anchors().contains(point) || (a.is_ground() && point[2] == 0.0);
        b.anchors().iter().find(|point| c.anchors().contains(point) && is_on_first(point)).copied()
    }

    /// Whether this is `z <= 0`, in whose plane the formulas of 2D apply.
    #[inline]
    fn is_ground(&self) -> bool {
        *self == Self::Below([0.0, 0.0, 1.0, 0.0])
    }

    /// The line on which an upright wall stands.
    #[inline]
    fn trace(&self) -> Option<[[f64; 2]; 2]> {
        match *self {
            Self::Behind(Plane::Wall([a, b], 2)) => Some([[a[0], a[1]], [b[0], b[1]]]),
            _ => None,
        }
    }
}

/// Cramer's rule: the point less `origin`, times a weight, and that weight.
#[inline(always)]
fn meeting<N: Number>([a, b, c]: [&HalfSpace; 3], origin: [f64; 3]) -> ([N; 3], N) {
    let ((p, p_height), (q, q_height), (r, r_height)) = (a.row::<N>(origin), b.row(origin), c.row(origin));
    let (mut scaled, rp, pq) = (cross3(&q, &r), cross3(&r, &p), cross3(&p, &q));
    for axis in 0..3 {
        scaled[axis] =
            scaled[axis].times(&p_height).plus(&rp[axis].times(&q_height)).plus(&pq[axis].times(&r_height));
    }
    (scaled, dot3(&pq, &r))
}

#[derive(PartialEq)]
struct Meeting<'a>([&'a HalfSpace; 3]);

impl Construction<3> for Meeting<'_> {
    fn round(&self) -> crate::Rounded<3> {
        crate::construction::rounded(self)
    }
}

impl Homogeneous<3> for Meeting<'_> {
    #[inline(always)]
    fn homogeneous<N: Number>(&self) -> ([N; 3], N) {
        let origin = HalfSpace::near(&self.0);
        let (mut scaled, weight) = meeting::<N>(self.0, origin);
        for axis in 0..3 {
            scaled[axis] = scaled[axis].plus(&weight.times(&N::exact(origin[axis])));
        }
        (scaled, weight)
    }

    fn level(&self, axis: usize) -> Option<f64> {
        self.0.iter().find_map(|half| match **half {
            HalfSpace::Behind(plane) => plane.level(axis),
            HalfSpace::Below(row) => {
                let is_square = (0..3).all(|other| row[other].abs() == f64::from(other == axis));
                is_square.then_some(row[axis] * row[3])
            }
        })
    }
}
