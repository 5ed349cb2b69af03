//! Criterion benchmarks of the predicates, of whole booleans, and of subdivisions.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use polysect::Region;
use polysect::planar::{Options, Prepared, Subdivision};
use polysect::predicates::batch::{self, LANES};
use polysect::predicates::{Construction, Construction3, Plane, orient3d};
use polysect_benches::{Operands, WORKLOADS};

fn predicates(criterion: &mut Criterion) {
    let (a, b, c) = ([0.1, 0.2, 0.3], [1.1, 0.3, 0.7], [0.4, 1.3, 0.9]);
    let mut group = criterion.benchmark_group("predicates");
    for (stage, point) in [("filter", [0.5, 0.5, 2.0]), ("expansions", [1.4, 1.4, 1.3])] {
        group.bench_function(format!("orient3d/{stage}"), |bencher| {
            bencher.iter(|| orient3d(black_box(a), black_box(b), black_box(c), black_box(point)))
        });
    }
    let [p, q, r] = [a, b, c].map(|point| point.map(|x| x * 1e-200));
    group.bench_function("orient3d/big integers", |bencher| {
        bencher.iter(|| orient3d(black_box(p), q, r, [0.0; 3]))
    });
    let (first, second) = (
        [a, b, c].map(|point| point.map(|x| [x; LANES])),
        [b, c, [2.0; 3]].map(|point| point.map(|x| [x; LANES])),
    );
    group.bench_function("24 sides in a batch", |bencher| {
        bencher.iter(|| batch::sides(black_box(&first), black_box(&second), 0.0))
    });
    let piercing = Construction3::Piercing([[0.5, 0.6, -1.0], [0.4, 0.7, 3.0]], Plane::Through([a, b, c]));
    group.bench_function("round a piercing", |bencher| bencher.iter(|| black_box(&piercing).round()));
}

fn booleans(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("booleans");
    group.sample_size(10);
    for workload in WORKLOADS {
        let mut operands = None;
        group.bench_function(workload.name, |bencher| {
            let operands = operands.get_or_insert_with(|| (workload.operands)(1.0));
            bencher.iter(|| workload.run(operands).expect("generated operands are closed and finite").1);
        });
    }
}

/// Each 2D workload at three sizes. Throughput is in edges of the input and of the subdivision, so
/// within the sweep's bound it falls only by a logarithm. The arrangement of `pile` would not fit in memory.
fn subdivisions(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("subdivisions");
    group.sample_size(10);
    for workload in WORKLOADS.iter().filter(|workload| !["octagons", "pile"].contains(&workload.name)) {
        for size in [0.1, 1.0, 10.0] {
            let Operands::Regions(regions) = (workload.operands)(size) else { break };
            let sweep =
                || Subdivision::new(&regions, &Options::default()).expect("generated operands are finite");
            let given: usize = regions.iter().map(|region| region.coordinates().len()).sum();
            group.throughput(Throughput::Elements((given + sweep().edge_count()) as u64));
            group.bench_function(format!("{}/{size}", workload.name), |bencher| bencher.iter(sweep));
        }
    }
}

/// Parcels along the border of a prepared operand, at two of its sizes. The parcels shrink
/// with its edges, so the times should hardly differ.
fn prepared(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("prepared");
    for workload in WORKLOADS.iter().filter(|workload| ["coasts", "diagonals"].contains(&workload.name)) {
        for size in [0.1, 10.0] {
            let Operands::Regions(regions) = (workload.operands)(size) else { break };
            let large =
                Prepared::new(&regions[..1], &Options::default()).expect("generated operands are finite");
            let points = regions[0].coordinates();
            let reach = 8.0 * (points[1][0] - points[0][0]).hypot(points[1][1] - points[0][1]);
            let parcel = |ends: &[[f64; 2]]| {
                let [x, y] = [0, 1].map(|axis| (ends[0][axis] + ends[1][axis]) / 2.0);
                Region::rectangle([x - reach, y - reach], [x + reach, y + reach])
            };
            let parcels = Vec::from_iter(points[1..].windows(2).step_by(points.len() / 1000 * 4).map(parcel));
            group.throughput(Throughput::Elements(parcels.len() as u64));
            group.bench_function(format!("{}/{size}", workload.name), |bencher| {
                bencher.iter(|| parcels.iter().for_each(|parcel| drop(black_box(large.clip(parcel)))));
            });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    predicates(&mut criterion);
    booleans(&mut criterion);
    subdivisions(&mut criterion);
    prepared(&mut criterion);
    criterion.final_summary();
}
