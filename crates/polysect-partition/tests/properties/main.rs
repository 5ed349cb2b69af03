//! Random degenerate solids, judged by exact winding numbers at sample points and by `check`.

mod local;
mod solids;
mod subdivisions;
mod surfaces;

use fastrand::Rng;
use polysect_geometry::nalgebra::{Affine3, Matrix3, Rotation3, Vector3};
use polysect_geometry::{FillRule, Mesh, Operation, Precision};
use polysect_partition::{Options, Partition, Tolerance, boolean, check, partition};
use polysect_predicates::{Sign, orient3d};
use polysect_topology::Store;

const OPERATIONS: [Operation; 4] =
    [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];

/// More cases can be asked for with `POLYSECT_CASES`.
fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    struct Running(u64);
    impl Drop for Running {
        #[expect(clippy::print_stderr, reason = "tells which case failed")]
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {}", self.0);
            }
        }
    }
    for seed in 0..std::env::var("POLYSECT_CASES").map_or(count, |text| text.parse().unwrap()) {
        let _running = Running(seed);
        test(&mut Rng::with_seed(seed));
    }
}

/// By a segment to a distant point, for a `point` in general position. Equal vertices are one, as in the engine: their
/// numbers decide between equal chords of a bent face.
fn winding(mesh: &Mesh, point: [f64; 3]) -> i32 {
    let (far, mesh) = ([1234.567, 987.654_321, 1111.213], mesh.welded().triangulated());
    let crossing = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.coordinates()[vertex as usize]);
        let side = orient3d(a, b, c, far);
        let passes = orient3d(a, b, c, point) == -side
            && [(a, b), (b, c), (c, a)].iter().all(|&(p, q)| orient3d(point, far, p, q) == side);
        if passes && side != Sign::Zero { side as i32 } else { 0 }
    };
    mesh.as_triangles().unwrap().iter().map(crossing).sum()
}

fn belongs(operation: Operation, fill: FillRule, operands: &[Mesh], point: [f64; 3]) -> bool {
    let fills = |winding: i32| match fill {
        FillRule::EvenOdd => winding % 2 != 0,
        FillRule::Positive => winding > 0,
        FillRule::Negative => winding < 0,
        _ => winding != 0,
    };
    let inside: Vec<bool> = operands.iter().map(|mesh| fills(winding(mesh, point))).collect();
    let count = inside.iter().filter(|&&inside| inside).count();
    match operation {
        Operation::Union => count > 0,
        Operation::Intersection => count == inside.len(),
        Operation::Difference => inside[0] && count == 1,
        _ => count % 2 == 1,
    }
}

fn assert_right(operands: &[Mesh], options: &Options, random: &mut Rng) {
    let all = Partition::new(operands, options).unwrap();
    for operation in OPERATIONS {
        let outcome = all.result(operation).unwrap();
        assert_eq!((outcome.faults, check(&outcome.mesh).unwrap()), (vec![], vec![]), "{operation:?}");
        assert_eq!(outcome.sources.len(), outcome.mesh.face_count());
        for _ in 0..30 {
            let point = [(); 3].map(|()| random.f64() * 4.0 - 0.5);
            assert_eq!(
                winding(&outcome.mesh, point),
                i32::from(belongs(operation, options.fill, operands, point)),
                "{operation:?} at {point:?}"
            );
        }
    }
}

fn boxes(random: &mut Rng) -> Mesh {
    let mut mesh = Mesh::new();
    for _ in 0..random.usize(1..5) {
        let low = [(); 3].map(|()| random.u8(0..3));
        mesh.append(&Mesh::cuboid(low.map(f64::from), low.map(|x| f64::from(random.u8(x + 1..4)))));
    }
    if random.bool() { mesh.triangulated() } else { mesh }
}

/// A cube whose corners have moved anywhere on a small lattice: folded, flat and crossing itself.
fn crumpled(random: &mut Rng) -> Mesh {
    let cube = if random.bool() {
        Mesh::cuboid([0.0; 3], [1.0; 3])
    } else {
        Mesh::cuboid([0.0; 3], [1.0; 3]).triangulated()
    };
    let side = random.u8(2..5);
    let points: Vec<[f64; 3]> = (0..8).map(|_| [(); 3].map(|()| f64::from(random.u8(0..side)))).collect();
    let mesh = Mesh::from_polygons(points, cube.faces().map(|face| face.indices())).unwrap();
    if random.bool() { mesh.welded() } else { mesh }
}

fn turn(random: &mut Rng) -> Rotation3<f64> {
    Rotation3::new(Vector3::from_fn(|_, _| random.f64() * 0.6 - 0.3))
}

#[test]
fn crumpled_solids_follow_every_fill_rule() {
    for_seeds(150, |random| {
        let fill =
            [FillRule::NonZero, FillRule::EvenOdd, FillRule::Positive, FillRule::Negative][random.usize(..4)];
        let operands: Vec<_> = (0..random.usize(1..3)).map(|_| crumpled(random)).collect();
        let options = Options::default()
            .with_tolerance(Tolerance::Exact)
            .with_fill(fill)
            .with_triangulate(random.bool());
        assert_right(&operands, &options, random);
    });
}

#[test]
fn sheared_boxes_share_planes_exactly() {
    for_seeds(60, |random| {
        let shear = Matrix3::new(
            1.0,
            f64::from(random.i8(-1..2)),
            0.0,
            0.0,
            1.0,
            f64::from(random.i8(-1..2)),
            0.0,
            0.0,
            1.0,
        );
        let operands: Vec<_> = (0..random.usize(1..4))
            .map(|_| boxes(random).transformed(Affine3::from_matrix_unchecked(shear.to_homogeneous())))
            .collect();
        assert_right(
            &operands,
            &Options::default().with_triangulate(random.bool()).with_join_coplanar(random.bool()),
            random,
        );
    });
}

/// Their vertices, edges and faces touch each other in every way.
#[test]
fn tetrahedra_on_a_lattice_give_valid_results() {
    for_seeds(150, |random| {
        let mut tetrahedron = || loop {
            let points: [[f64; 3]; 4] = [(); 4].map(|()| [(); 3].map(|()| f64::from(random.u8(0..4))));
            if orient3d(points[0], points[1], points[2], points[3]).is_positive() {
                break Mesh::from_polygons(points, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]).unwrap();
            }
        };
        let operands = [tetrahedron(), tetrahedron(), Mesh::cuboid([1.0; 3], [3.0; 3]), tetrahedron()];
        let tolerance = if random.bool() { Tolerance::Exact } else { Tolerance::Auto };
        let options = Options::default().with_triangulate(random.bool()).with_join_coplanar(random.bool());
        assert_right(&operands[random.usize(..3)..], &options.with_tolerance(tolerance), random);
    });
}

#[test]
fn results_that_touch_themselves_are_manifolds_by_index() {
    for_seeds(100, |random| {
        let (operation, options) =
            (OPERATIONS[random.usize(..4)], Options::default().with_join_coplanar(random.bool()));
        let mesh = boolean(operation, &[boxes(random), boxes(random)], &options).unwrap().mesh;
        let store = Store::from_mesh(&mesh).unwrap();
        assert_eq!(store.vertices().len(), mesh.coordinates().len());
        assert!(store.half_edges().all(|edge| store.face_of(edge).is_some()));
    });
}

#[test]
fn turned_boxes_are_valid_without_a_tolerance_and_in_single_precision() {
    for_seeds(100, |random| {
        let (turn, precision) =
            (turn(random), if random.bool() { Precision::Single } else { Precision::Double });
        let operands = [boxes(random).transformed(turn), boxes(random).transformed(turn)];
        let options = Options::default()
            .with_tolerance(Tolerance::Exact)
            .with_precision(precision)
            .with_triangulate(random.bool());
        assert_right(&operands, &options, random);
    });
}

#[test]
fn turned_boxes_keep_no_skins() {
    for_seeds(40, |random| {
        let (turn, straight) = (turn(random), [boxes(random), boxes(random)]);
        let options = Options::default().with_triangulate(random.bool()).with_join_coplanar(random.bool());
        let both = [straight.clone(), straight.map(|mesh| mesh.transformed(turn))]
            .map(|operands| Partition::new(&operands, &options).unwrap());
        for operation in OPERATIONS {
            let [wanted, got] =
                [&both[0], &both[1]].map(|partition| partition.result(operation).unwrap().mesh);
            assert_eq!(check(&got).unwrap(), []);
            assert!(
                (got.surface_area() - wanted.surface_area()).abs() < 1e-9
                    && (got.volume() - wanted.volume()).abs() < 1e-9,
                "{operation:?}: the area is {}, not {}",
                got.surface_area(),
                wanted.surface_area()
            );
        }
    });
}

#[test]
fn a_partitioned_soup_is_open_but_crosses_nowhere() {
    for_seeds(60, |random| {
        let points: Vec<[f64; 3]> = (0..10).map(|_| [(); 3].map(|()| f64::from(random.u8(0..4)))).collect();
        let soup =
            Mesh::from_triangles(points, (0..8).map(|_| [(); 3].map(|()| random.u32(0..10))).collect())
                .unwrap();
        let outcome = partition([&soup], &Options::default().with_triangulate(random.bool())).unwrap();
        assert_eq!(
            check(&outcome.mesh)
                .unwrap()
                .into_iter()
                .find(|fault| fault.cause != polysect_geometry::Cause::OpenEdge),
            None
        );
        assert!(outcome.mesh.surface_area() <= soup.surface_area() + 1e-9);
    });
}

#[test]
fn a_false_promise_causes_no_panic() {
    for_seeds(200, |random| {
        let operands = [crumpled(random), boxes(random)];
        if let Ok(outcome) = boolean(
            Operation::Xor,
            &operands,
            &Options::default().with_assume_simple(true).with_triangulate(random.bool()),
        ) {
            assert_eq!(outcome.sources.len(), outcome.mesh.face_count());
        }
    });
}

#[test]
fn copies_of_shells_count_as_often_as_they_occur() {
    for_seeds(20, |random| {
        let mut kinds: Vec<Mesh> = (0..3).map(|_| boxes(random)).collect();
        kinds[0].flip();
        let operand = |_| {
            let mut mesh = Mesh::new();
            (0..random.usize(20..40)).for_each(|_| mesh.append(&kinds[random.usize(..3)]));
            if random.bool() {
                mesh
            } else {
                (0..30).fold(Mesh::new(), |all, _| joined(all, &kinds[1])).welded()
            }
        };
        let operands: Vec<Mesh> = (0..3).map(operand).collect();
        let fill = [FillRule::NonZero, FillRule::EvenOdd, FillRule::Positive][random.usize(..3)];
        let options = Options::default().with_fill(fill);
        assert_right(&operands, &options, random);

        let outcome = boolean(Operation::Xor, &operands, &options).unwrap();
        for (face, source) in outcome.mesh.faces().zip(outcome.sources) {
            let operand = &operands[source.operand as usize];
            let [a, b, c] = [0, 1, 2].map(|k| {
                operand.coordinates()[operand.face(source.face as usize).unwrap().outline()[k] as usize]
            });
            assert!(
                face.indices().iter().all(|&vertex| orient3d(
                    a,
                    b,
                    c,
                    outcome.mesh.coordinates()[vertex as usize]
                )
                .is_zero())
            );
        }
    });
}

fn joined(mut mesh: Mesh, other: &Mesh) -> Mesh {
    mesh.append(other);
    mesh
}

/// Two fans of slivers about the line from `(1.5, 1.5, 0.5)` to `(1.5, 1.5, 3)`.
fn cone(sides: u32) -> Mesh {
    let rim = (0..sides).map(|k| (std::f64::consts::TAU * f64::from(k) / f64::from(sides)).sin_cos());
    let points = rim.map(|(y, x)| [1.5 + x, 1.5 + y, 0.5]).chain([[1.5, 1.5, 0.5], [1.5, 1.5, 3.0]]);
    let faces = (0..sides).flat_map(|k| [[k, (k + 1) % sides, sides + 1], [(k + 1) % sides, k, sides]]);
    Mesh::from_polygons(points, faces).unwrap()
}

#[test]
fn fans_of_slivers_are_cut_without_trying_all_pairs() {
    for_seeds(3, |random| {
        let operands = [cone(600).transformed(turn(random)), cone(500).transformed(turn(random))];
        assert_right(&operands, &Options::default().with_assume_simple(random.bool()), random);
    });
    let pairs = |sides| partition([&cone(sides)], &Options::default()).unwrap().statistics.pairs_examined;
    assert!(pairs(10_000) < 15 * pairs(1000));
}

/// A sheared box on a lattice, a few of whose coordinates are off by less than the tolerance.
fn strut(random: &mut Rng) -> Mesh {
    let mut whole = |range| f64::from(random.i32(range));
    let (start, lean, height) = ([0; 3].map(|_| whole(0..4)), [0; 2].map(|_| whole(-1..2)), whole(1..4));
    let mut noisy =
        |x: f64| x + if random.u8(..40) == 0 { 1e-13 * f64::from(random.i32(-3..4)) } else { 0.0 };
    let unit = Mesh::cuboid([0.0; 3], [1.0; 3]);
    let points = unit.coordinates().iter().map(|&[x, y, z]| {
        [start[0] + 2.0 * x + lean[0] * z, start[1] + 2.0 * y + lean[1] * z, start[2] + height * z]
            .map(&mut noisy)
    });
    Mesh::from_polygons(points, unit.faces().map(|face| face.outline())).unwrap().triangulated()
}

#[test]
fn moving_flush_facets_keeps_the_volume_of_struts() {
    let test = |random: &mut Rng| {
        let struts = Vec::from_iter((0..random.usize(3..12)).map(|_| strut(random)));
        for operation in [Operation::Union, Operation::Xor] {
            let options = Options::default().with_triangulate(true);
            let [lenient, exact] = [Tolerance::Auto, Tolerance::Exact].map(|tolerance| {
                boolean(operation, &struts, &options.clone().with_tolerance(tolerance)).unwrap()
            });
            assert!((lenient.mesh.volume() - exact.mesh.volume()).abs() < 1e-9);
            assert_eq!(check(&lenient.mesh).unwrap(), []);
        }
    };
    for_seeds(25, test);
    // Here a facet moves into a plane that its neighbour has under another id.
    test(&mut Rng::with_seed(559));
}
