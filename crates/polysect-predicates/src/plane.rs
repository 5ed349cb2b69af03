//! Planes named by input points.

use crate::number::{Number, Wide, cross3, minor, staged, vector3, with_fma};
use crate::vectors::{length, norm1, scaled, vector};
use crate::{Sign, orient2d, orient3d};

/// An oriented plane.
///
/// ```
/// use polysect_predicates::{Plane, Sign};
///
/// let ground = Plane::Through([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
/// assert_eq!((ground.side([5.0, 5.0, 1e-300]), ground.facing(0)), (Sign::Positive, Sign::Zero));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Plane {
    /// Through three points, which run counter-clockwise when seen from the front.
    Through([[f64; 3]; 3]),
    /// Through two points and parallel to an axis (0, 1 or 2). Seen from that axis's positive end,
    /// the front is left of the line from the first point to the second.
    Wall([[f64; 3]; 2], usize),
}

/// The coordinates that remain when looking down `axis`.
#[inline(always)]
fn flattened(point: [f64; 3], axis: usize) -> [f64; 2] {
    [point[(axis + 1) % 3], point[(axis + 2) % 3]]
}

impl Plane {
    /// Positive if an input point is in front.
    #[inline]
    pub fn side(&self, point: impl Into<[f64; 3]>) -> Sign {
        match *self {
            Self::Through([a, b, c]) => orient3d(a, b, c, point),
            Self::Wall([a, b], axis) => {
                orient2d(flattened(a, axis), flattened(b, axis), flattened(point.into(), axis))
            }
        }
    }

    /// The sides of several input points, of which those that are not zero in `known` are taken as
    /// given. A plane square to an axis needs no arithmetic.
    #[inline(always)]
    pub fn sides<const N: usize>(&self, points: [[f64; 3]; N], mut known: [Sign; N]) -> [Sign; N] {
        let level = (0..3).find_map(|axis| Some((axis, self.level(axis)?)));
        for (side, point) in known.iter_mut().zip(points) {
            if side.is_zero() && level.is_none_or(|(axis, level)| point[axis] != level) {
                *side = self.side(point);
            }
        }
        known
    }

    /// The sign of the normal's component along an axis.
    #[inline]
    pub fn facing(&self, axis: usize) -> Sign {
        match *self {
            Self::Through([a, b, c]) => orient2d(flattened(a, axis), flattened(b, axis), flattened(c, axis)),
            Self::Wall(..) => staged!(N in [Wide] => self.normal::<N>()[axis % 3].sign()),
        }
    }

    /// The sign of the component along `axis` of this normal crossed with the other's: the
    /// direction of the planes' common line.
    pub fn turn_to(&self, other: &Self, axis: usize) -> Sign {
        let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
        staged!(N in [Approx, Wide] => {
            let (u, v) = (self.normal::<N>(), other.normal::<N>());
            minor(&u[i], &u[j], &v[i], &v[j]).sign()
        })
    }

    /// The normal of unit length. It is true to the last digits even for a sliver, and NaN for points in line.
    pub fn unit_normal(&self) -> [f64; 3] {
        let points = match self {
            Self::Through(points) => &points[..],
            Self::Wall(points, _) => points,
        };
        let size =
            points.iter().map(|&point| norm1(vector(points[0], point))).fold(1e-150, f64::max).min(1e300);
        let scale = 1.0 / f64::from_bits(size.to_bits() & f64::INFINITY.to_bits());
        let moderate = match *self {
            Self::Through(points) => Self::Through(points.map(|point| scaled(point, scale))),
            Self::Wall(points, axis) => Self::Wall(points.map(|point| scaled(point, scale)), axis),
        };
        let normal = with_fma(
            #[inline(always)]
            || moderate.normal::<Wide>(),
        );
        let normal = normal.map(|x| x.value());
        // Dividing leaves a normal along an axis exact.
        let length = length(normal);
        normal.map(|x| x / length)
    }

    #[inline(always)]
    pub(crate) fn origin(&self) -> [f64; 3] {
        match *self {
            Self::Through([a, ..]) | Self::Wall([a, _], _) => a,
        }
    }

    #[inline(always)]
    pub(crate) fn normal<N: Number>(&self) -> [N; 3] {
        match *self {
            Self::Through([a, b, c]) => cross3(&vector3(a, b), &vector3(a, c)),
            Self::Wall([a, b], axis) => {
                let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
                let mut normal = [N::exact(0.0), N::exact(0.0), N::exact(0.0)];
                (normal[i], normal[j]) = (N::difference(a[j], b[j]), N::difference(b[i], a[i]));
                normal
            }
        }
    }

    /// A multiple of the normal, of lower degree if the plane is parallel to an axis.
    #[inline(always)]
    pub(crate) fn direction<N: Number>(&self) -> [N; 3] {
        let mut plane = *self;
        if let Self::Through([a, b, c]) = plane {
            for [from, to, other] in [[a, b, c], [b, c, a], [c, a, b]] {
                let same = [from[0] == to[0], from[1] == to[1], from[2] == to[2]];
                if u8::from(same[0]) + u8::from(same[1]) + u8::from(same[2]) == 2 {
                    plane = Self::Wall([from, other], usize::from(!same[1]) + 2 * usize::from(!same[2]));
                }
            }
        }
        plane.normal()
    }

    /// The coordinate that all of the plane's points share along `axis`, if there is one.
    #[inline(always)]
    pub(crate) fn level(&self, axis: usize) -> Option<f64> {
        match *self {
            Self::Through([a, b, c]) => (a[axis] == b[axis] && a[axis] == c[axis]).then_some(a[axis]),
            Self::Wall([a, b], along) => (along % 3 != axis && a[axis] == b[axis]).then_some(a[axis]),
        }
    }
}
