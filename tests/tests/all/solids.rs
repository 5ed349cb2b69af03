use insta::assert_snapshot;
use polysect::nalgebra::{Matrix3, Rotation3, Translation3, Unit, Vector3};
use polysect::partition::{Error, Options, Source, Tolerance, boolean, check, partition};
use polysect::{Boolean, Cause, Mesh, Operation, Precision, Store};

use crate::support::{assert_near, counts, outline};

fn tetrahedron(points: [[f64; 3]; 4]) -> Mesh {
    let mut mesh = Mesh::from_polygons(points, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]).unwrap();
    if mesh.volume() < 0.0 {
        mesh.flip();
    }
    mesh
}

#[test]
fn a_cube_with_a_square_hole_has_ten_faces_that_know_their_source() {
    let operands = [Mesh::cuboid([0.0; 3], [3.0; 3]), Mesh::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0])];
    let outcome = boolean(Operation::Difference, &operands, &Options::default()).unwrap();
    assert_eq!((counts(&outcome.mesh), outcome.mesh.volume()), ([16, 24, 10], 24.0));
    let mut holed: Vec<_> = outcome
        .mesh
        .faces()
        .zip(&outcome.sources)
        .filter(|(face, _)| face.loops().len() == 2)
        .map(|entry| *entry.1)
        .collect();
    holed.sort();
    assert_eq!(holed, [4, 5].map(|face| Source { operand: 0, face }));
    assert_snapshot!(outline(&outcome.mesh));
}

#[test]
fn a_face_with_many_holes_is_cut_again_as_it_is() {
    let (mut bars, plate) = (Mesh::new(), Mesh::cuboid([0.0; 3], [11.0, 11.0, 1.0]));
    for [x, y] in (0..25).map(|i| [i % 5, i / 5].map(|step| f64::from(2 * step + 1))) {
        bars.append(&Mesh::cuboid([x, y, 0.0], [x + 1.0, y + 1.0, 1.0]));
    }
    let half = plate
        .difference(&bars)
        .unwrap()
        .intersection(&Mesh::cuboid([0.0, -1.0, 0.0], [5.5, 12.0, 2.0]))
        .unwrap();
    // Top and bottom, three outer walls, six between the notches, ten holes and five notches.
    assert_eq!((half.volume(), half.face_count()), (48.0, 2 + 3 + 6 + 40 + 15));
}

#[test]
fn cubes_sharing_an_edge_stay_two_shells() {
    let both =
        Mesh::cuboid([0.0; 3], [1.0; 3]).union(&Mesh::cuboid([1.0, 1.0, 0.0], [2.0, 2.0, 1.0])).unwrap();
    assert_eq!((counts(&both), both.component_count()), ([16, 24, 12], 2));
    Store::from_mesh(&both).unwrap().check().unwrap();
}

#[test]
fn a_face_keeps_the_point_where_an_apex_touches_it() {
    let spike = tetrahedron([[0.3, 0.4, 1.0], [0.0, 0.0, 2.0], [1.0, 0.0, 2.0], [0.0, 1.0, 2.0]]);
    let both = Mesh::cuboid([0.0; 3], [1.0; 3]).union(&spike).unwrap();
    assert_eq!((check(&both).unwrap(), both.component_count()), (vec![], 2));
}

#[test]
fn faces_folded_along_a_shared_edge_cancel() {
    // A tetrahedron whose face 1 2 3 has a flap of no thickness along the edge from 1 to 2.
    let points = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0], [-2.0, 4.0, 0.0]];
    let flapped =
        Mesh::from_polygons(points, [[0, 2, 1], [0, 1, 3], [1, 4, 3], [4, 2, 3], [1, 2, 4], [2, 0, 3]])
            .unwrap();
    let result = flapped.dissolve().unwrap();
    assert_eq!(check(&result).unwrap(), []);
    assert_near(result.volume(), 4.0 / 3.0);
}

#[test]
fn a_warped_face_that_nothing_cuts_stays_one_face() {
    let cube = Mesh::cuboid([0.0; 3], [1.0; 3]);
    let mut points = cube.coordinates().to_vec();
    points[7] = [1.1, 1.2, 1.3];
    let warped = Mesh::from_polygons(points, cube.faces().map(|face| face.indices())).unwrap();
    let result = warped.difference(&Mesh::cuboid([-1.0; 3], [0.25; 3])).unwrap();
    assert_eq!(result.face_count(), 9);
    assert_near(result.triangulated().volume(), warped.triangulated().volume() - 1.0 / 64.0);
}

#[test]
fn five_tetrahedra_share_an_icosahedron() {
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let first = tetrahedron([[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]]);
    let turn = |step: i32| {
        Rotation3::from_axis_angle(
            &Unit::new_normalize(Vector3::new(0.0, golden, 1.0)),
            f64::from(step) * std::f64::consts::TAU / 5.0,
        )
    };
    let five: Vec<_> = (0..5).map(|step| first.transformed(turn(step))).collect();
    let common = Mesh::combine(Operation::Intersection, &five).unwrap();
    assert_eq!(counts(&common), [12, 30, 20]);
    assert_near(common.volume(), 5.0 / 12.0 * (3.0 + 5f64.sqrt()) * (2.0 / golden.powi(2)).powi(3));
    assert_eq!(check(&Mesh::combine(Operation::Union, &five).unwrap()).unwrap(), []);
    assert_snapshot!(outline(&common));
}

#[test]
fn a_cuboctahedron_pulled_through_itself_is_cut_apart() {
    let mut triangles = Vec::new();
    for signs in (0..8).map(|i| [1, 2, 4].map(|bit| if i & bit == 0 { 1.0 } else { -1.0 })) {
        let corner =
            |axis: usize| std::array::from_fn::<f64, 3, _>(|i| if i == axis % 3 { 0.0 } else { signs[i] });
        let pulled = |axis: usize| std::array::from_fn(|i| if i == axis { -2.0 * signs[i] } else { 0.0 });
        triangles.push([corner(0), corner(1), corner(2)]);
        triangles.extend((0..3).map(|axis| [corner(axis + 2), corner(axis + 1), pulled(axis)]));
    }
    let soup =
        Mesh::from_polygons(triangles.concat(), (0..32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2])).unwrap();
    let cut = partition([&soup], &Options::default()).unwrap().mesh;
    assert_near(cut.surface_area(), soup.surface_area());
    assert!(check(&cut).unwrap().iter().all(|fault| fault.cause == Cause::OpenEdge));
    assert_snapshot!(outline(&cut));
}

#[test]
fn a_soup_gets_a_slit_a_notch_and_a_cut() {
    let floor = [[-9.0, -9.0, 0.0], [21.0, -9.0, 0.0], [-9.0, 21.0, 0.0]];
    let blade = |from: f64, to: f64, y: f64| [[from, y, -1.0], [from, y, 1.0], [to, y, 0.0]];
    let points = [floor, blade(0.0, 2.0, 0.0), blade(0.0, 40.0, 1.0), blade(-30.0, 40.0, 2.0)].concat();
    let soup = Mesh::from_polygons(points, (0..4).map(|i| [3 * i, 3 * i + 1, 3 * i + 2])).unwrap();
    let cut = partition([&soup], &Options::default()).unwrap().mesh;
    assert_near(cut.surface_area(), soup.surface_area());
    assert_snapshot!(outline(&cut));
}

#[test]
fn a_chain_of_nearly_equal_turns_stays_valid_in_both_precisions() {
    for (precision, angle) in [
        (Precision::Double, 1e-13),
        (Precision::Double, 1e-3),
        (Precision::Single, 3e-7),
        (Precision::Single, 1e-4),
    ] {
        let options = Options::default().with_precision(precision).with_tolerance(Tolerance::Exact);
        let (cube, mut result) = (Mesh::cuboid([-1.0; 3], [1.0; 3]), Mesh::new());
        for step in 0..8 {
            let tool =
                cube.transformed(Rotation3::new(Vector3::new(1.0, 0.7, 0.3) * angle * f64::from(step)));
            let outcome = boolean(Operation::Union, [&result, &tool], &options).unwrap();
            result = outcome.mesh;
            assert_eq!((outcome.faults, check(&result).unwrap()), (vec![], vec![]));
            assert!((result.volume() - 8.0).abs() < 200.0 * angle + 1e-5);
        }
        assert!(
            precision == Precision::Double
                || result.coordinates().as_flattened().iter().all(|&x| f64::from(x as f32) == x)
        );
    }
}

/// A closed prism of `sides` long slivers, tilted against all axes.
fn tilted_tube(sides: u32, shift: f64) -> Mesh {
    let rim = |i: u32| (f64::from(i % sides) * std::f64::consts::TAU / f64::from(sides)).sin_cos();
    let points = (0..2 * sides).map(|i| [rim(i).1 + shift, rim(i).0, f64::from(i / sides) * 900.0 + shift]);
    let walls = (0..sides).map(|i| vec![i, (i + 1) % sides, sides + (i + 1) % sides, sides + i]);
    let caps = [(0..sides).rev().collect(), (sides..2 * sides).collect()];
    Mesh::from_polygons(points, walls.chain(caps))
        .unwrap()
        .transformed(Rotation3::from_euler_angles(0.7, 0.6, 0.0))
        .triangulated()
}

#[test]
fn long_tilted_slivers_are_not_all_tested_against_each_other() {
    let operands = [tilted_tube(1200, 0.0), tilted_tube(1200, 1.0)];
    let both = polysect::partition::Partition::new(
        &operands,
        &Options::default().with_assume_simple(true).with_tolerance(Tolerance::Exact),
    )
    .unwrap();
    assert!(both.result(Operation::Union).unwrap().statistics.pairs_examined < 2400 * 2400 / 10);
    let lens = 2.0 * std::f64::consts::FRAC_PI_3 - 3f64.sqrt() / 2.0;
    assert!((both.result(Operation::Intersection).unwrap().mesh.volume() - 899.0 * lens).abs() < 0.05);
}

#[test]
fn the_promise_of_simplicity_changes_no_result() {
    let mut grains = [Mesh::new(), Mesh::new()];
    for i in 0..1000 {
        let at = [i % 10, i / 10 % 10, i / 100].map(|step| f64::from(step) * 4.0);
        grains[0].append(&Mesh::cuboid(at, at.map(|x| x + 1.0)).triangulated());
    }
    // A tenth of the grains are hit, and one more is swallowed whole.
    grains[1] = grains[0].transformed(Translation3::new(36.5, 0.5, 0.5));
    grains[1].append(&Mesh::cuboid([3.0; 3], [6.0; 3]).triangulated());
    let volume = |promise| {
        boolean(Operation::Difference, &grains, &Options::default().with_assume_simple(promise))
            .unwrap()
            .mesh
            .volume()
    };
    assert_near(volume(true), 1000.0 - 100.0 / 8.0 - 1.0);
    assert_near(volume(false), volume(true));
}

#[test]
fn check_names_each_cause() {
    let cube = Mesh::cuboid([0.0; 3], [3.0; 3]);
    let with = |other: Mesh| {
        let mut both = cube.clone();
        both.append(&other);
        both
    };
    let (mut inverted, open) = (
        cube.clone(),
        Mesh::from_polygons(cube.coordinates().to_vec(), cube.faces().skip(1).map(|face| face.indices()))
            .unwrap(),
    );
    inverted.flip();
    let flat = Mesh::from_polygons([[5.0; 3], [6.0; 3], [7.0; 3]], [[0, 1, 2], [2, 1, 0]]).unwrap();
    for (mesh, cause) in [
        (open, Cause::OpenEdge),
        (with(flat), Cause::DegenerateFace),
        (with(cube.clone()), Cause::RepeatedFace),
        (with(Mesh::cuboid([2.0; 3], [4.0; 3])), Cause::Crossing),
        (with(Mesh::cuboid([1.0; 3], [2.0; 3])), Cause::Nested),
        (inverted, Cause::InsideOut),
    ] {
        let faults = check(&mesh).unwrap();
        assert!(!faults.is_empty() && faults.iter().all(|fault| fault.cause == cause), "{faults:?}");
    }
}

#[test]
fn an_open_mesh_is_refused_with_its_edge() {
    let flap = Mesh::from_polygons([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2]]).unwrap();
    let error = boolean(Operation::Union, &[Mesh::new(), flap], &Options::default()).unwrap_err();
    assert!(matches!(error, Error::NotClosed { operand: 1, edges: 3, .. }));
}

#[test]
fn a_brick_has_the_textbook_inertia() {
    let moments = Mesh::cuboid([1.0; 3], [2.0, 3.0, 4.0]).moments().unwrap();
    assert_eq!(moments.centroid, [1.5, 2.0, 2.5]);
    assert_near(
        (Matrix3::from_row_slice(&moments.inertia.concat())
            - Matrix3::from_diagonal(&Vector3::new(6.5, 5.0, 2.5)))
        .norm(),
        0.0,
    );
    let flat = polysect::Region::rectangle([1.0, 1.0], [3.0, 4.0]).moments().unwrap();
    assert_near(flat.inertia[0][0], 4.5);
    assert_near(flat.inertia[1][1], 2.0);
}
