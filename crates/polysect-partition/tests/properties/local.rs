//! Work that follows what is cut, what crosses and what rounding broke. It must give what work on the whole does.

use polysect_geometry::nalgebra::{Isometry3, Scale3, Translation3, Vector3};
use polysect_geometry::{FillRule, Mesh, Operation, Precision};
use polysect_partition::{Solid, boolean, check};

use super::solids::{joining, prism, torus, valid};
use super::{for_seeds, turn};

/// What a mesh covers by the non-zero rule. By the negative rule all of it is arranged.
fn arranged_volume(mesh: &Mesh) -> f64 {
    let mut flipped = mesh.clone();
    flipped.flip();
    [mesh, &flipped]
        .iter()
        .map(|mesh| Solid::new(mesh, &joining().with_fill(FillRule::Negative)).unwrap().volume())
        .sum()
}

#[test]
fn a_few_faces_that_cross_are_found_and_arranged_alone() {
    let (rings, sides) = (64, 24);
    for_seeds(24, |random| {
        let mut mesh = torus(rings, sides).transformed(turn(random));
        let (own, points) = (random.usize(..(rings * sides) as usize / 2), mesh.coordinates_mut());
        let (target, lift) = (points[own + 2 * sides as usize + 1], 0.2 * random.f64() - 0.1);
        points[own] = target.map(|x| x + lift * random.f64());
        let solid = Solid::new(&mesh, &joining()).unwrap();
        let (crosses, examined) = (!check(&mesh).unwrap().is_empty(), solid.statistics().pairs_examined);
        assert!((examined > 0) == crosses && examined < mesh.face_count(), "{examined} pairs");
        assert!((valid(&solid, &joining()).volume() - arranged_volume(&mesh)).abs() < 1e-9);
    });
}

#[test]
fn shells_that_cross_at_a_shallow_angle_are_no_body_and_cavity() {
    // Wherever the two rings cross, their faces point nearly the same way. Only a summit gives them away.
    let mut mesh = torus(48, 24);
    mesh.append(&torus(48, 24).transformed(Translation3::new(0.01, 0.02, 0.005)));
    let mut cavity = Mesh::cuboid([2.9, -0.1, -0.1], [3.1, 0.1, 0.1]);
    cavity.flip();
    mesh.append(&cavity);
    let solid = Solid::new(&mesh, &joining()).unwrap();
    assert!((valid(&solid, &joining()).volume() - arranged_volume(&mesh)).abs() < 1e-9);
}

#[test]
fn a_tube_that_runs_round_twice_covers_its_overlap_once() {
    let (rings, sides) = (121, 16);
    let mut mesh = torus(rings, sides);
    for (vertex, point) in (0..).zip(mesh.coordinates_mut()) {
        let [u, v] = [
            2.0 * f64::from(vertex / sides) / f64::from(rings),
            f64::from(vertex % sides) / f64::from(sides),
        ];
        let [u, v] = [u, v].map(|turns| std::f64::consts::TAU * turns);
        let thickness = 1.0 + 0.1 * (0.5 * u).sin();
        *point = [
            (3.0 + thickness * v.cos()) * u.cos(),
            (3.0 + thickness * v.cos()) * u.sin(),
            thickness * v.sin(),
        ];
    }
    let volume = valid(&Solid::new(&mesh, &joining()).unwrap(), &joining()).volume();
    assert!((volume - arranged_volume(&mesh)).abs() < 1e-9 && volume < 0.6 * mesh.volume());
}

#[test]
fn a_spot_that_rounding_breaks_is_repaired_and_the_rest_stays() {
    let mut ring = torus(48, 24);
    ring.coordinates_mut().as_flattened_mut().iter_mut().for_each(|x| *x = f64::from(*x as f32));
    // Rounding to 32 bits closes the gap, and the repair opens it again. The first block is part of the ring.
    let blocks = [
        Mesh::cuboid([3.0, 0.0, 0.0], [7.0, 0.5, 0.5]),
        Mesh::cuboid([7.0 + 1e-8, 0.125, 0.125], [8.0, 0.375, 1.0]),
    ];
    let options = joining().with_tolerance(0.0);
    let [wide, narrow] = [Precision::Double, Precision::Single].map(|precision| {
        let outcome = boolean(
            Operation::Union,
            [&ring].into_iter().chain(&blocks),
            &options.clone().with_precision(precision),
        );
        outcome.unwrap().mesh
    });
    assert_eq!((check(&narrow).unwrap(), wide.shells().1, narrow.shells().1), (vec![], 2, 2));
    assert!((wide.volume() - narrow.volume()).abs() < 1e-5);
    let far_side = |mesh: &Mesh| mesh.coordinates().iter().filter(|point| point[0] < 0.0).count();
    assert_eq!(far_side(&narrow), far_side(&ring));
}

#[test]
fn a_plate_that_is_drilled_hole_by_hole_keeps_two_large_faces() {
    for heights in [[-1.0, 2.0], [0.0, 1.0]] {
        let polygons = joining().with_triangulate(false);
        let mut plate = Solid::new(&Mesh::cuboid([0.0; 3], [20.0, 20.0, 1.0]), &polygons).unwrap();
        let (drill, mut places) = (prism(16, 1.0, heights), Vec::from_iter((0..25).chain([7, 12])));
        fastrand::Rng::with_seed(1).shuffle(&mut places);
        for place in places {
            let shift =
                Translation3::new(f64::from(2 + 4 * (place % 5)), f64::from(2 + 4 * (place / 5)), 0.0);
            plate = plate.difference(&Solid::new(&drill.transformed(shift), &polygons).unwrap()).unwrap();
        }
        let (mesh, hole) = (valid(&plate, &polygons), prism(16, 1.0, [0.0, 1.0]).volume());
        assert_eq!(mesh.face_count(), 6 + 25 * 16);
        assert!(
            [plate.volume(), mesh.volume()].iter().all(|volume| (volume - 400.0 + 25.0 * hole).abs() < 1e-10)
        );
    }
}

#[test]
fn combs_that_cross_along_their_teeth_share_a_block_for_each() {
    let teeth = |low: [f64; 3], high: [f64; 3]| {
        (0..40).map(move |tooth| [low, high].map(|[x, y, z]| [x + 4.0 * f64::from(tooth), y, z]))
    };
    // With a shift of 1 their teeth only touch, so that all stations tie.
    for (shift, wanted) in [(0.5, 5.0), (1.0, 0.0), (0.0, 10.0)] {
        let [flat, upright] = [
            (teeth([0.0, -1.0, -0.25], [1.0, 1.0, 0.25]), [[0.0, -2.0, -0.25], [160.0, -1.0, 0.25]]),
            (
                teeth([shift, -0.25, -1.0], [shift + 1.0, 0.25, 1.0]),
                [[0.0, -0.25, -2.0], [160.0, 0.25, -1.0]],
            ),
        ]
        .map(|(teeth, back)| {
            let blocks = teeth
                .chain([back])
                .map(|[low, high]| Solid::new(&Mesh::cuboid(low, high), &joining()).unwrap());
            Solid::boolean(Operation::Union, blocks, &joining()).unwrap()
        });
        assert_eq!(valid(&flat.intersection(&upright).unwrap(), &joining()).volume(), wanted);
    }
}

#[test]
fn a_copy_that_is_off_by_noise_is_the_same_solid() {
    let ring = torus(32, 16);
    let copy = ring.transformed(Translation3::new(1e-13, -2e-13, 1e-13));
    let [both, rest] = [Operation::Intersection, Operation::Difference]
        .map(|operation| boolean(operation, [&ring, &copy], &joining()).unwrap());
    assert_eq!(
        (both.mesh.face_count(), both.statistics.new_vertices, rest.mesh.face_count()),
        (ring.face_count(), 0, 0)
    );
}

#[test]
fn a_dragged_solid_stays_valid_and_keeps_its_faces() {
    let mesh = torus(24, 12);
    let mut solid = Solid::new(&mesh, &joining()).unwrap();
    for step in 0..20 {
        solid = solid
            .transformed(Isometry3::new(
                Vector3::new(0.1, 0.2, -0.3),
                Vector3::new(0.3, f64::from(step), 0.7),
            ))
            .unwrap();
    }
    assert!((valid(&solid, &joining()).volume() - mesh.volume()).abs() < 1e-10);
    let mut faces =
        Vec::from_iter(solid.export(&joining()).unwrap().sources.iter().map(|source| source.face));
    faces.sort_unstable();
    assert!(faces.into_iter().eq(0..mesh.face_count() as u32));
    // These use the clearance up, or turn the faces over. Out there floats are a quarter apart.
    valid(&solid.transformed(Translation3::new(2e15, 0.1, 0.0)).unwrap(), &joining());
    let mirrored = solid.transformed(Scale3::new(-0.1, 1.0, 1.0)).unwrap();
    assert!((valid(&mirrored, &joining()).volume() - 0.1 * mesh.volume()).abs() < 1e-10);
}

#[test]
fn an_empty_solid_can_be_dragged() {
    let turn = Isometry3::new(Vector3::new(0.1, 0.2, 0.3), Vector3::new(0.3, 0.1, 0.7));
    let block = Solid::new(&Mesh::cuboid([0.0; 3], [1.0; 3]), &joining()).unwrap();
    assert!(
        block.difference(&block).unwrap().transformed(turn).unwrap().transformed(turn).unwrap().is_empty()
    );
}
