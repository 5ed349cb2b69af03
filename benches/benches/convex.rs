//! Criterion benchmarks of convex bodies. Throughput is in points, so within O(n log n) it falls only
//! by a logarithm.

use std::f64::consts::TAU;

use criterion::{Criterion, Throughput};
use fastrand::Rng;
use polysect::convex::{ConvexPolygon, ConvexPolyhedron, Search};

const SIZES: [usize; 4] = [1_000, 10_000, 100_000, 1_000_000];

/// Random points on the unit sphere about `(x, 0, 0)`.
fn sphere(count: usize, x: f64) -> Vec<[f64; 3]> {
    let mut random = Rng::with_seed(x.to_bits());
    let point = |_| {
        let (z, angle) = (2.0 * random.f64() - 1.0, TAU * random.f64());
        [x + (1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin(), z]
    };
    (0..count).map(point).collect()
}

fn ball(count: usize) -> Vec<[f64; 3]> {
    let mut random = Rng::with_seed(1);
    let shrunk = |point: [f64; 3]| {
        let radius = random.f64().cbrt();
        point.map(|x| x * radius)
    };
    sphere(count, 0.0).into_iter().map(shrunk).collect()
}

/// Both apexes have an edge to every other point, which makes simple hulls quadratic.
fn double_cone(count: usize) -> Vec<[f64; 3]> {
    circle(count, 0.0)
        .into_iter()
        .map(|[x, y]| [x, y, 0.0])
        .chain([[0.0, 0.0, 0.1], [0.0, 0.0, -0.1]])
        .collect()
}

/// Ever closer points on the moment curve, so that the furthest one splits off few.
fn curve(count: usize) -> Vec<[f64; 3]> {
    (0..count).map(|i| (-20.0 * i as f64 / count as f64).exp()).map(|t| [t, t * t, t * t * t]).collect()
}

fn circle(count: usize, x: f64) -> Vec<[f64; 2]> {
    (0..count).map(|i| TAU * i as f64 / count as f64).map(|angle| [x + angle.cos(), angle.sin()]).collect()
}

fn body(points: &[[f64; 3]]) -> ConvexPolyhedron {
    ConvexPolyhedron::from_points(points).expect("generated points are finite")
}

fn polygon(points: &[[f64; 2]]) -> ConvexPolygon {
    ConvexPolygon::from_points(points).expect("generated points are finite")
}

fn at_all_sizes<I, O>(
    criterion: &mut Criterion,
    name: &str,
    input: impl Fn(usize) -> I,
    run: impl Fn(&I) -> O,
) {
    let mut group = criterion.benchmark_group(format!("convex/{name}"));
    group.sample_size(10);
    for count in SIZES {
        let mut made = None;
        group.throughput(Throughput::Elements(count as u64)).bench_function(count.to_string(), |bencher| {
            let made = made.get_or_insert_with(|| input(count));
            bencher.iter(|| run(made));
        });
    }
}

fn main() {
    let criterion = &mut Criterion::default().configure_from_args();
    at_all_sizes(criterion, "hull/ball", ball, |points| body(points));
    at_all_sizes(criterion, "hull/sphere", |count| sphere(count, 0.0), |points| body(points));
    at_all_sizes(criterion, "hull/cone", double_cone, |points| body(points));
    at_all_sizes(criterion, "hull/curve", curve, |points| body(points));
    at_all_sizes(criterion, "hull/circle", |count| circle(count, 0.0), |points| polygon(points));

    let pair = |shift: f64| move |count: usize| [0.0, shift].map(|x| body(&sphere(count / 2, x)));
    at_all_sizes(criterion, "intersection/lens", pair(1.0), |pair| ConvexPolyhedron::intersection(pair));
    at_all_sizes(criterion, "intersection/interleaved", pair(1e-9), |pair| {
        ConvexPolyhedron::intersection(pair)
    });
    let discs = |count: usize| [0.0, 1.0].map(|x| polygon(&circle(count / 2, x)));
    at_all_sizes(criterion, "intersection/polygons", discs, |pair| ConvexPolygon::intersection(pair));

    // One above the other, so that their shadows do not settle it.
    let stacked = |count: usize| {
        [0.0, 2.001]
            .map(|x| body(&Vec::from_iter(sphere(count / 2, x).into_iter().map(|[x, y, z]| [y, z, x]))))
    };
    for (name, search) in [("separation/walk", Search::Walk), ("separation/wander", Search::Wander)] {
        at_all_sizes(criterion, name, stacked, |[a, b]| a.separate_by(b, search));
    }
    criterion.final_summary();
}
