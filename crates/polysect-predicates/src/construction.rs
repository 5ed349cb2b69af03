//! Points derived from input points, and their nearest floats.

use crate::counts::{Stage, reached};
use crate::number::{
    Big, Number, Plain, Quick, Wide, cross2, cross3, dot3, height, minor, vector2, vector3, with_fma,
};
use crate::{Plane, Rounded};

/// Seals [`Construction`].
pub trait Homogeneous<const D: usize> {
    /// The coordinates times a weight, and that weight.
    fn homogeneous<N: Number>(&self) -> ([N; D], N);

    /// A coordinate that can be read off an axis-parallel line or plane.
    fn level(&self, axis: usize) -> Option<f64>;

    /// The nearest floats, if machine words can find them.
    fn in_words(&self) -> Option<Rounded<D>> {
        None
    }
}

/// How a point derives from input points.
pub trait Construction<const D: usize>: Homogeneous<D> + PartialEq {
    /// The nearest floats. They are NaN if the lines or planes do not meet in one point.
    fn round(&self) -> Rounded<D>;
}

pub(crate) fn rounded<const D: usize>(point: &impl Homogeneous<D>) -> Rounded<D> {
    let mut found: [Option<(f64, bool)>; D] =
        std::array::from_fn(|axis| point.level(axis).map(|level| (level + 0.0, true)));
    if D == 2 && found.contains(&None) {
        with_fma(
            #[inline(always)]
            || {
                let (scaled, weight) = point.homogeneous::<Plain>();
                for (slot, value) in found.iter_mut().zip(&scaled) {
                    *slot = slot.or(value.rounded_over(&weight));
                }
            },
        );
    }
    // The crossings of the plane have had such a try in their batch.
    if D == 3 && found.contains(&None) {
        with_fma(
            #[inline(always)]
            || {
                let (scaled, weight) = point.homogeneous::<Quick>();
                for (slot, value) in found.iter_mut().zip(&scaled) {
                    *slot = slot.or(value.rounded_over(&weight).map(|nearest| (nearest, false)));
                }
            },
        );
    }
    if found.contains(&None) {
        reached(Stage::Expansions);
        with_fma(
            #[inline(always)]
            || {
                let (scaled, weight) = point.homogeneous::<Wide>();
                for (slot, value) in found.iter_mut().zip(&scaled) {
                    if slot.is_none() {
                        *slot = value.rounded_over(&weight);
                    }
                }
            },
        );
    }
    if found.contains(&None) {
        if let Some(rounded) = point.in_words() {
            return rounded;
        }
        reached(Stage::BigIntegers);
        let (scaled, weight) = point.homogeneous::<Big>();
        for (slot, value) in found.iter_mut().zip(&scaled) {
            slot.get_or_insert_with(|| value.rounded_over(&weight));
        }
    }
    let found = found.map(Option::unwrap_or_default);
    Rounded { at: found.map(|(value, _)| value), exact: found.map(|(_, exact)| exact) }
}

/// A point of the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Construction2 {
    /// An input point.
    Input([f64; 2]),
    /// Where two lines cross, each given by two points.
    Crossing([[f64; 2]; 2], [[f64; 2]; 2]),
}

/// A point of space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Construction3 {
    /// An input point.
    Input([f64; 3]),
    /// Where the line through two points meets a plane.
    Piercing([[f64; 3]; 2], Plane),
    /// Where three planes meet.
    Meeting([Plane; 3]),
    /// Where the line through two points meets the plane `a x + b y + c z = d`.
    Slicing([[f64; 3]; 2], [f64; 4]),
}

// A provided method would be compiled again in each crate that calls it, with all its kernels.
impl Construction<2> for Construction2 {
    fn round(&self) -> Rounded<2> {
        rounded(self)
    }
}

impl Construction<3> for Construction3 {
    fn round(&self) -> Rounded<3> {
        rounded(self)
    }
}

/// `origin * weight + step * amount`.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn advanced<N: Number>(origin: f64, weight: &N, step: &N, amount: &N) -> N {
    N::exact(origin).times(weight).plus(&step.times(amount))
}

impl Homogeneous<2> for Construction2 {
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn homogeneous<N: Number>(&self) -> ([N; 2], N) {
        match *self {
            Self::Input([x, y]) => ([N::exact(x), N::exact(y)], N::exact(1.0)),
            Self::Crossing([a, b], [c, d]) => {
                let (along, other) = (vector2::<N>(a, b), vector2(c, d));
                let (weight, amount) = (cross2(&along, &other), cross2(&vector2(a, c), &other));
                let x = advanced(a[0], &weight, &along[0], &amount);
                ([x, advanced(a[1], &weight, &along[1], &amount)], weight)
            }
        }
    }

    #[inline(always)]
    fn level(&self, axis: usize) -> Option<f64> {
        match *self {
            Self::Input(point) => Some(point[axis]),
            Self::Crossing(first, second) => line_level(first, axis).or(line_level(second, axis)),
        }
    }

    fn in_words(&self) -> Option<Rounded<2>> {
        if let Self::Crossing(first, second) = *self { crate::words::crossing(first, second) } else { None }
    }
}

#[inline(always)]
fn line_level<const D: usize>([a, b]: [[f64; D]; 2], axis: usize) -> Option<f64> {
    (a[axis] == b[axis]).then_some(a[axis])
}

impl Homogeneous<3> for Construction3 {
    #[inline(always)]
    fn homogeneous<N: Number>(&self) -> ([N; 3], N) {
        match self {
            &Self::Input([x, y, z]) => ([N::exact(x), N::exact(y), N::exact(z)], N::exact(1.0)),
            Self::Piercing(line, plane) => piercing(line, plane),
            Self::Meeting(planes) => {
                let level = |own: usize| (0..3).find_map(|axis| Some((own, axis, planes[own].level(axis)?)));
                match (0..3).find_map(level) {
                    Some((own, axis, value)) => {
                        level_meeting([&planes[(own + 1) % 3], &planes[(own + 2) % 3]], axis, value)
                    }
                    None => meeting(planes),
                }
            }
            Self::Slicing(line, equation) => slicing(line, equation),
        }
    }

    #[inline(always)]
    fn level(&self, axis: usize) -> Option<f64> {
        match self {
            Self::Input(point) => Some(point[axis]),
            Self::Piercing(line, plane) => line_level(*line, axis).or(plane.level(axis)),
            Self::Slicing(line, equation) => {
                line_level(*line, axis).or(is_unit(equation, axis).then_some(equation[3]))
            }
            Self::Meeting([p, q, r]) => p.level(axis).or(q.level(axis)).or(r.level(axis)),
        }
    }
}

/// Whether a plane's equation says that the coordinate on this axis is its last number.
#[inline(always)]
fn is_unit(equation: &[f64; 4], axis: usize) -> bool {
    (equation[axis] == 1.0) & (equation[(axis + 1) % 3] == 0.0) & (equation[(axis + 2) % 3] == 0.0)
}

crate::simd! {
    fn slicing<N: Number>(line: &[[f64; 3]; 2], equation: &[f64; 4]) -> ([N; 3], N) {
        let (&[a, b], &[x, y, z, offset]) = (line, equation);
        let (from, to) = match (0..3).find(|&axis| is_unit(equation, axis)) {
            Some(axis) => (N::difference(a[axis], offset), N::difference(b[axis], offset)),
            None => (height::<N, 3>([x, y, z], offset, a), height::<N, 3>([x, y, z], offset, b)),
        };
        let mut scaled = [N::exact(0.0), N::exact(0.0), N::exact(0.0)];
        for axis in 0..3 {
            scaled[axis] = minor(&N::exact(a[axis]), &N::exact(b[axis]), &from, &to);
        }
        (scaled, to.minus(&from))
    }
}

crate::simd! {
    fn piercing<N: Number>(line: &[[f64; 3]; 2], plane: &Plane) -> ([N; 3], N) {
        let [a, b] = *line;
        let (normal, along) = (plane.direction::<N>(), vector3(a, b));
        let (weight, amount) = (dot3(&normal, &along), dot3(&normal, &vector3(a, plane.origin())));
        let x = advanced(a[0], &weight, &along[0], &amount);
        let y = advanced(a[1], &weight, &along[1], &amount);
        ([x, y, advanced(a[2], &weight, &along[2], &amount)], weight)
    }
}

crate::simd! {
    /// Where two planes meet at a given coordinate. Most planes in CAD are level, and this takes a third of
    /// the products.
    fn level_meeting<N: Number>(planes: [&Plane; 2], axis: usize, value: f64) -> ([N; 3], N) {
        let (i, j, mut origin) = ((axis + 1) % 3, (axis + 2) % 3, planes[0].origin());
        let (p, q) = (planes[0].direction::<N>(), planes[1].direction::<N>());
        let p_offset = p[axis].times(&N::difference(origin[axis], value));
        origin[axis] = value;
        let q_offset = dot3(&q, &vector3(origin, planes[1].origin()));
        let weight = minor(&p[i], &p[j], &q[i], &q[j]);
        let mut scaled = [N::exact(0.0), N::exact(0.0), N::exact(0.0)];
        scaled[axis] = N::exact(value).times(&weight);
        scaled[i] = N::exact(origin[i]).times(&weight).plus(&minor(&p_offset, &p[j], &q_offset, &q[j]));
        scaled[j] = N::exact(origin[j]).times(&weight).plus(&minor(&p[i], &p_offset, &q[i], &q_offset));
        (scaled, weight)
    }
}

crate::simd! {
    /// Cramer's rule, about the first plane's origin.
    fn meeting<N: Number>(planes: &[Plane; 3]) -> ([N; 3], N) {
        let origin = planes[0].origin();
        let (p, q, r) = (planes[0].direction::<N>(), planes[1].direction(), planes[2].direction());
        let (rp, pq) = (cross3(&r, &p), cross3(&p, &q));
        let weight = dot3(&pq, &r);
        let q_offset = dot3(&q, &vector3(origin, planes[1].origin()));
        let r_offset = dot3(&r, &vector3(origin, planes[2].origin()));
        let mut scaled = pq;
        for axis in 0..3 {
            scaled[axis] = advanced(origin[axis], &weight, &rp[axis], &q_offset).plus(&scaled[axis].times(&r_offset));
        }
        (scaled, weight)
    }
}
