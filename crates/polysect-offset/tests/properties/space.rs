use std::f64::consts::TAU;

use fastrand::Rng;
use polysect_geometry::nalgebra::{Point3, Rotation3, Vector3};
use polysect_geometry::{Mesh, Operation};
use polysect_offset::Error;
use polysect_offset::space::{erosion, hollow, minkowski_sum, offset, thicken};
use polysect_partition::{Options, boolean, check};
use polysect_predicates::nearest::square_to_triangle;

use super::seeds;

type Block = [Vector3<f64>; 2];

/// Boxes on a lattice, which share faces, edges and corners.
fn blocks(random: &mut Rng, count: usize) -> Vec<Block> {
    let block = |_| {
        let low = Vector3::from_fn(|_, _| f64::from(random.u8(..3)));
        [low, low + Vector3::from_fn(|_, _| f64::from(random.u8(1..3)))]
    };
    (0..count).map(block).collect()
}

fn solid(blocks: impl IntoIterator<Item = Block>) -> Mesh {
    let boxes = Vec::from_iter(blocks.into_iter().map(|[low, high]| Mesh::cuboid(low, high)));
    boolean(Operation::Union, &boxes, &Options::default()).unwrap().mesh
}

fn turn(random: &mut Rng) -> Rotation3<f64> {
    Rotation3::new(if random.bool() { Vector3::from_fn(|_, _| random.f64()) } else { Vector3::zeros() })
}

/// To the nearest unit cell that is, or is not, in a block.
fn distance_to_cells(blocks: &[Block], are_filled: bool, point: Point3<f64>) -> f64 {
    let cells =
        (0..216).map(|cell| Vector3::new(cell % 6, cell / 6 % 6, cell / 36).map(|x| f64::from(x - 1)));
    let is_filled = |cell: &Vector3<f64>| blocks.iter().any(|[low, high]| low <= cell && cell < high);
    let to_cell = |cell: Vector3<f64>| (point.coords - cell).map(|x| (-x).max(x - 1.0).max(0.0)).norm();
    cells.filter(|cell| is_filled(cell) == are_filled).map(to_cell).fold(f64::INFINITY, f64::min)
}

#[test]
fn offsets_keep_their_distance() {
    for seed in seeds(16) {
        let random = &mut Rng::with_seed(seed);
        let (blocks, turn) = (blocks(random, 4), turn(random));
        let distance: f64 = [0.2, 0.5, 1.5, -0.2, -0.45][seed as usize % 5];
        let (accuracy, options) = (distance.abs() / 20.0, Options::default().with_triangulate(true));
        let result =
            offset(&solid(blocks.clone()).transformed(turn), distance, Some(accuracy), &options).unwrap();
        assert_eq!((result.faults.len(), check(&result.mesh).unwrap()), (0, vec![]), "seed {seed}");
        assert!(result.mesh.volume() > 0.0, "seed {seed}");
        for triangle in result.mesh.as_triangles().unwrap() {
            let corners = triangle.map(|vertex| Vector3::from(result.mesh.coordinates()[vertex as usize]));
            for point in [corners[0], corners.iter().sum::<Vector3<f64>>() / 3.0] {
                let found = distance_to_cells(&blocks, distance > 0.0, turn.inverse() * Point3::from(point));
                assert!(
                    (found - distance.abs()).abs() <= accuracy + 1e-9,
                    "seed {seed}: {found} at {point:?}"
                );
            }
        }
    }
}

#[test]
fn the_sum_of_two_sets_of_boxes_is_the_union_of_the_boxes_sums() {
    for seed in seeds(16) {
        let random = &mut Rng::with_seed(seed);
        let (a, b, turn) = (blocks(random, 3), blocks(random, 1 + seed as usize % 2), turn(random));
        let wanted = solid(a.iter().flat_map(|p| b.iter().map(move |q| [p[0] + q[0], p[1] + q[1]])));
        let [a, b] = [a, b].map(|blocks| solid(blocks).transformed(turn));
        let sum = minkowski_sum(&a, &b, &Options::default()).unwrap();
        assert_eq!(
            (sum.faults.len(), sum.mesh.component_count()),
            (0, wanted.component_count()),
            "seed {seed}"
        );
        assert!((sum.mesh.volume() - wanted.volume()).abs() < 1e-7, "seed {seed}");
    }
}

#[test]
fn a_notched_block_is_eroded_by_a_notched_tool() {
    let notched = |size: f64| {
        let parts = [Mesh::cuboid([0.0; 3], [size; 3]), Mesh::cuboid([size / 2.0; 3], [9.0; 3])];
        boolean(Operation::Difference, &parts, &Options::default()).unwrap().mesh
    };
    // The tool's corner is in [0, 3]³. Each of its three arms meets the notch if the corner is past 1 on
    // two axes, and past 1.5 on the third.
    let eroded = erosion(&notched(4.0), &notched(1.0), &Options::default()).unwrap().mesh;
    assert_eq!(eroded.volume(), 27.0 - (8.0 - 0.125));
}

#[test]
fn tilted_flat_faces_move_by_exactly_the_distance() {
    let cube = Mesh::cuboid([0.0; 3], [4.0; 3]).transformed(Rotation3::new(Vector3::new(0.3, 0.5, 0.2)));
    let walls = hollow(&cube, 1.0, Some(0.1), &Options::default()).unwrap().mesh;
    assert!((walls.volume() - 56.0).abs() < 1e-12);
}

#[test]
fn what_has_no_result_is_refused() {
    let (cube, options) = (Mesh::cuboid([0.0; 3], [1.0; 3]), Options::default());
    assert!(matches!(offset(&cube, f64::NAN, None, &options), Err(Error::BadDistance(_))));
    assert!(matches!(offset(&cube, 1.0, Some(1e-9), &options), Err(Error::TooFine(_))));
    assert!(matches!(hollow(&cube, -1.0, None, &options), Err(Error::BadThickness(_))));
    assert!(matches!(erosion(&cube, &Mesh::new(), &options), Err(Error::EmptyTool)));
    assert!(offset(&Mesh::new(), 1.0, None, &options).unwrap().mesh.is_empty());
    assert!(minkowski_sum(&cube, &Mesh::new(), &options).unwrap().mesh.is_empty());
}

/// A torus with rough skin, whose edges are about 0.3 long.
fn scan(random: &mut Rng, roughness: f64) -> Mesh {
    let (rounds, sides) = (48, 20);
    let place = |at: u32| {
        let [u, v] = [(at / sides, rounds), (at % sides, sides)]
            .map(|(step, all)| TAU * f64::from(step) / f64::from(all));
        let tube = 1.0 + roughness * random.f64();
        [(2.0 + tube * v.cos()) * u.cos(), (2.0 + tube * v.cos()) * u.sin(), tube * v.sin()]
    };
    let corner = |at: u32, [u, v]: [u32; 2]| (at / sides + u) % rounds * sides + (at + v) % sides;
    let faces = (0..rounds * sides).map(|at| [[0, 0], [1, 0], [1, 1], [0, 1]].map(|step| corner(at, step)));
    Mesh::from_polygons((0..rounds * sides).map(place), faces).unwrap().triangulated()
}

fn assert_at_distance(given: &Mesh, result: &Mesh, distance: f64, accuracy: f64) {
    let corners = |mesh: &Mesh| {
        Vec::from_iter(
            mesh.triangles().0.iter().map(|corners| corners.map(|at| mesh.coordinates()[at as usize])),
        )
    };
    let (given, border) = (corners(given), corners(result));
    for [a, b, c] in border.iter().step_by(border.len() / 150 + 1).map(|corners| corners.map(Vector3::from)) {
        for point in [a, (a + b + c) / 3.0] {
            let squares = given.iter().map(|&corners| square_to_triangle(corners, point.into()));
            let found = squares.fold(f64::INFINITY, f64::min).sqrt();
            assert!((found - distance).abs() <= accuracy, "{found} at {point:?}");
        }
    }
}

#[test]
fn a_scan_is_offset_without_cutting_what_is_buried() {
    let options = Options::default().with_triangulate(true);
    // The first two are thinned, and the last closes the hole.
    for (roughness, distance, accuracy, genus) in
        [(0.01, -0.5, 0.12, 1), (0.03, 0.6, 0.15, 1), (0.2, -0.7, 0.03, 1), (0.1, 1.5, 0.05, 0)]
    {
        let scan = scan(&mut Rng::with_seed(1), roughness);
        let result = offset(&scan, distance, Some(accuracy), &options).unwrap();
        assert_eq!(
            (check(&result.mesh).unwrap(), result.mesh.shells().1, result.mesh.genus()),
            (vec![], 1, Some(genus))
        );
        assert_at_distance(&scan, &result.mesh, f64::abs(distance), accuracy);
        assert!(result.statistics.pieces < 20 * scan.face_count(), "{}", result.statistics.pieces);
    }
}

#[test]
fn a_cube_that_is_grown_and_shrunk_again_comes_back() {
    let cube = Mesh::cuboid([0.0; 3], [10.0; 3]).transformed(Rotation3::new(Vector3::new(0.3, 0.5, 0.2)));
    let rounded = offset(&cube, 2.0, None, &Options::default()).unwrap().mesh;
    let back = offset(&rounded, -2.0, None, &Options::default()).unwrap().mesh;
    assert!((990.0..1000.001).contains(&back.volume()), "{}", back.volume());
}

#[test]
fn sheets_are_thickened_however_their_faces_meet() {
    let points = [
        [0.0, 0.0, 0.0],
        [0.0, 0.0, 3.0],
        [3.0, 0.0, 1.0],
        [-2.0, 2.0, 1.0],
        [-2.0, -2.0, 2.0],
        [3.0, 0.1, 2.0],
    ];
    let books: [&[[u32; 3]]; 5] = [
        &[[0, 1, 2], [1, 0, 3]],
        &[[0, 1, 2], [0, 1, 3]],
        &[[0, 1, 2], [1, 0, 3], [0, 1, 4]],
        &[[0, 1, 2], [1, 0, 5], [0, 0, 1]],
        &[[0, 1, 2], [1, 0, 2], [2, 3, 4]],
    ];
    for (seed, leaves) in (0..).zip(books) {
        let sheet = Mesh::from_triangles(points.to_vec(), leaves.to_vec())
            .unwrap()
            .transformed(turn(&mut Rng::with_seed(seed)));
        let result =
            thicken(&sheet, 1.0, Some(0.02), &Options::default().with_triangulate(true)).unwrap().mesh;
        assert_eq!((check(&result).unwrap(), result.shells().1), (vec![], 1), "{leaves:?}");
        assert_at_distance(&sheet, &result, 0.5, 0.02);
    }
    let walls = thicken(&Mesh::cuboid([0.0; 3], [4.0; 3]), 2.0, None, &Options::default()).unwrap().mesh;
    assert!((walls.volume() - (152.0 + 20.0 / 3.0 * TAU)).abs() < 0.5, "{}", walls.volume());
}
