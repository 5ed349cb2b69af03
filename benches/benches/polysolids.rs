//! Criterion benchmarks of polysolids in dimensions 2 to 6. All coordinates use the 53 bits of a float.

use std::f64::consts::{PI, TAU};

use criterion::Criterion;
use fastrand::Rng;
use polysect::polysolid::{self, Polysolid};
use polysect::{FillRule, Mesh, Operation, Region};

/// An outline whose radius is a sum of waves down to the length of a few edges.
fn island(random: &mut Rng, edges: usize, shift: f64) -> Region {
    let waves: Vec<_> = (1..=10).map(|octave| (f64::from(1 << octave), random.f64() * TAU)).collect();
    Region::from_ring((0..edges).map(|corner| {
        let angle = TAU * corner as f64 / edges as f64;
        let radius = 1.0
            + waves
                .iter()
                .map(|(count, phase)| 0.3 * (count * angle + phase).sin() / count.powf(0.7))
                .sum::<f64>();
        [shift + radius * angle.cos(), radius * angle.sin()]
    }))
}

/// A bumpy ball of 1000 triangles.
fn rock(random: &mut Rng, shift: f64) -> Mesh {
    let (around, rings) = (25, 20);
    let mut point = |latitude: f64, longitude: f64| {
        let radius = 1.0 + 0.1 * random.f64();
        [
            shift + radius * latitude.sin() * longitude.cos(),
            radius * latitude.sin() * longitude.sin(),
            radius * latitude.cos(),
        ]
    };
    let mut points = vec![point(0.0, 0.0), point(PI, 0.0)];
    points.extend((0..rings * around).map(|at| {
        point(
            PI * f64::from(at / around + 1) / f64::from(rings + 1),
            TAU * f64::from(at % around) / f64::from(around),
        )
    }));
    let vertex = |ring: u32, step: u32| match ring {
        0 => 0,
        _ if ring > rings => 1,
        _ => 2 + (ring - 1) * around + step % around,
    };
    let quads = (0..=rings).flat_map(|ring| (0..around).map(move |step| (ring, step)));
    let corners =
        quads.map(|(r, s)| [vertex(r, s), vertex(r + 1, s), vertex(r + 1, s + 1), vertex(r, s + 1)]);
    let triangles =
        corners.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).filter(|[a, b, c]| b != c && a != c);
    Mesh::from_triangles(points, triangles.collect()).expect("the indices are in range")
}

/// Simplices in one cube that all hold its centre, so that each overlaps every other.
fn simplices(random: &mut Rng, dimension: usize, count: usize) -> Vec<Polysolid> {
    let mut simplex = || {
        let corners: Vec<Vec<_>> =
            (0..=dimension).map(|_| (0..dimension).map(|_| random.f64() - 0.5).collect()).collect();
        Polysolid::simplex(&corners).expect("the corners are finite")
    };
    let holds_centre =
        |shape: &Polysolid| shape.locate(&vec![0; dimension]) == Ok(polysect::Location::Inside);
    std::iter::repeat_with(&mut simplex).filter(holds_centre).take(count).collect()
}

fn union(operands: &[Polysolid]) -> Polysolid {
    polysolid::boolean(Operation::Union, operands).expect("the dimensions agree")
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let (mut group, random) = (criterion.benchmark_group("polysolids"), &mut Rng::with_seed(1));

    let islands = [0.0, 0.05].map(|shift| island(random, 5000, shift));
    let exact =
        || islands.each_ref().map(|region| Polysolid::from_region(region, FillRule::Auto).expect("finite"));
    group.bench_function("2D/islands", |bencher| {
        bencher.iter_batched_ref(exact, |both| union(both), criterion::BatchSize::PerIteration)
    });
    group.bench_function("2D/islands, with conversions", |bencher| {
        bencher.iter(|| polysolid::to_region(&union(&exact())))
    });

    let rocks = [0.0, 0.5].map(|shift| rock(random, shift));
    let exact = || rocks.each_ref().map(|mesh| polysolid::from_mesh(mesh, FillRule::Auto).expect("closed"));
    group.bench_function("3D/rocks", |bencher| {
        bencher.iter_batched_ref(exact, |both| union(both), criterion::BatchSize::PerIteration)
    });
    group.bench_function("3D/rocks, with conversions", |bencher| {
        bencher.iter(|| polysolid::to_mesh(&union(&exact()), &Default::default()))
    });

    for (dimension, count) in [(2, 20), (3, 20), (4, 20), (5, 4), (6, 2)] {
        let operands = simplices(random, dimension, count);
        let name = format!("{dimension}D/{count} simplices");
        group.bench_function(&name, |bencher| bencher.iter(|| union(&operands)));
        group.bench_function(format!("{name}, measured"), |bencher| {
            bencher.iter(|| union(&operands).measure())
        });
    }
    group.finish();
    criterion.final_summary();
}
