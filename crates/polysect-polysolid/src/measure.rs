//! Measures and moments. A polysolid is the signed sum of the cones from one of its corners to its walls.
//! Within a flat, measures are those of the shadow on the free axes, so no root is ever taken.

use std::ops::{Add, Mul, Sub};

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use polysect_geometry::Moments;
use rustc_hash::FxHashMap;

use crate::Rational;
use crate::node::Shape;
use crate::sides::Survey;
use crate::tasks::map_all;

type Float = FBig<HalfEven>;

/// Sums are first taken with this many bits, and with more if fewer than [`SURE_BITS`] outlast cancellation.
const BITS: usize = 256;
const SURE_BITS: usize = 200;

trait Number: Clone + Send + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}
impl Number for Rational {}
impl Number for Float {}

#[derive(Clone)]
struct Integrals<T> {
    /// Of the products of two homogeneous coordinates, in the order of [`pairs`]. The first is the measure.
    products: Vec<T>,
    /// The measure if no cone counted negatively.
    gross: T,
}

/// The lower triangle of a matrix, a column at a time.
fn pairs(size: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..size).flat_map(move |first| (first..size).map(move |second| [first, second]))
}

/// Over a bounded polysolid that is not empty, with the first `size` homogeneous coordinates.
fn integrate<T: Number>(
    survey: &Survey,
    size: usize,
    ratio: impl Fn(IBig, IBig) -> T + Sync,
) -> Integrals<T> {
    let fraction = |above: usize, below: usize| ratio(above.into(), below.into());
    let cones = |node: &Shape, of_walls: &FxHashMap<usize, Integrals<T>>| {
        let (corner, d) = (node.corner(), node.dimension());
        let apex: Vec<_> = (0..size)
            .map(|at| {
                if at == 0 {
                    fraction(1, 1)
                } else {
                    ratio(corner.exact()[at].clone(), corner.exact()[0].clone())
                }
            })
            .collect();
        let outer = |[i, j]: [usize; 2]| apex[i].clone() * apex[j].clone();
        if d == 0 {
            return Integrals { products: pairs(size).map(outer).collect(), gross: fraction(1, 1) };
        }
        let (mut bases, mut gross) = (vec![fraction(0, 1); pairs(size).count()], fraction(0, 1));
        for wall in survey.walls(node) {
            let (pivot, base) = (node.pivot_of(&wall.shape), &of_walls[&wall.shape.address()]);
            let side = corner.side_of(&wall.shape.flat, pivot);
            if side.is_eq() {
                continue;
            }
            let (height, unit) = wall.shape.flat.exact_height(pivot, corner.exact());
            let length = ratio(if side.is_gt() { height } else { -height }, unit);
            gross = gross + length.clone() * base.gross.clone();
            let height = if side.is_gt() == wall.is_floor { length } else { fraction(0, 1) - length };
            for (sum, product) in bases.iter_mut().zip(&base.products) {
                *sum = sum.clone() + height.clone() * product.clone();
            }
        }
        // The integrals of (1 - t)², t (1 - t) and t² along a cone, each times t^(d - 1).
        let weights =
            [fraction(2, d * (d + 1) * (d + 2)), fraction(1, (d + 1) * (d + 2)), fraction(1, d + 2)];
        let product = |(at, [i, j]): (usize, [usize; 2])| {
            let mixed = apex[i].clone() * bases[j].clone() + apex[j].clone() * bases[i].clone();
            let [at_apex, between, at_base] = weights.clone();
            at_apex * outer([i, j]) * bases[0].clone() + between * mixed + at_base * bases[at].clone()
        };
        Integrals { products: pairs(size).enumerate().map(product).collect(), gross: gross * fraction(1, d) }
    };
    let known = survey.levels.iter().rev().fold(FxHashMap::default(), |of_walls, level| {
        map_all(level, |node| (node.address(), cones(node, &of_walls))).into_iter().collect()
    });
    known[&survey.solid().address()].clone()
}

pub(crate) fn exact(survey: &Survey) -> Rational {
    integrate(survey, 1, Rational::from_parts_signed).products.swap_remove(0)
}

/// The denominators of an exact sum multiply up over all vertices, so this takes long floats instead.
fn estimate(survey: &Survey, size: usize) -> Vec<Float> {
    let mut bits = BITS;
    loop {
        let long = |integer: IBig| Float::from(integer).with_precision(bits).value();
        let Integrals { products, gross } = integrate(survey, size, |above, below| long(above) / long(below));
        if products[0].clone() << (bits - SURE_BITS) as isize >= gross {
            return products;
        }
        bits *= 2;
    }
}

fn rounded(number: &Float) -> f64 {
    number.to_f64().value() + 0.0
}

pub(crate) fn measure(survey: &Survey) -> f64 {
    rounded(&estimate(survey, 1)[0])
}

pub(crate) fn moments(survey: &Survey) -> Moments {
    let size = survey.solid().dimension() + 1;
    let products = estimate(survey, size);
    let product =
        |i: usize, j: usize| &products[pairs(size).take_while(|&pair| pair != [i.min(j), i.max(j)]).count()];
    // What is left of terms that cancel is noise, and stands for the zeros of a symmetric shape.
    let cleaned = |value: Float, scale: Float| {
        if (&value * &value) << (2 * SURE_BITS) as isize > scale { rounded(&value) } else { 0.0 }
    };
    let mass = &products[0];
    let spread = |i: usize, j: usize| product(i, j) - product(0, i) * product(0, j) / mass;
    let inertia = |i: usize, j: usize| match i == j {
        true => rounded(&(1..size).filter(|&k| k != i).fold(Float::ZERO, |sum, k| sum + spread(k, k))),
        false => cleaned(-spread(i, j), product(i, i) * product(j, j)),
    };
    Moments {
        centroid: (1..size).map(|i| cleaned(product(0, i) / mass, product(i, i) / mass)).collect(),
        inertia: (1..size).map(|i| (1..size).map(|j| inertia(i, j)).collect()).collect(),
    }
}
