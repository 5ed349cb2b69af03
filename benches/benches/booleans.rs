//! Criterion benchmarks of the predicates, of whole booleans, and of subdivisions.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use polysect::planar::{Options, Subdivision};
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
/// within the sweep's bound it falls only by a logarithm.
fn subdivisions(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("subdivisions");
    group.sample_size(10);
    for workload in WORKLOADS.iter().filter(|workload| workload.name != "octagons") {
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

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    predicates(&mut criterion);
    booleans(&mut criterion);
    subdivisions(&mut criterion);
    criterion.final_summary();
}
