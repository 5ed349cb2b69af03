//! Damaged shapes whose volumes are known.

use std::f64::consts::{PI, TAU};

use polysect_geometry::Mesh;
use polysect_partition::{Options, check};
use polysect_repair::{Report, repair};

fn repaired(mesh: &Mesh) -> (Mesh, Report) {
    let (solid, report) = repair(mesh, &Options::default().with_triangulate(true)).unwrap();
    assert_eq!((&solid.faults, check(&solid.mesh).unwrap()), (&Vec::new(), Vec::new()));
    (solid.mesh, report)
}

/// The quadrilaterals between rings of points, as triangles. It has no lids.
fn tube(rings: u32, sides: u32, place: impl Fn(f64, f64) -> [f64; 3]) -> Mesh {
    let steps = |count: u32| (0..=rings).flat_map(move |ring| (0..count).map(move |side| (ring, side)));
    let points = steps(sides).map(|(ring, side)| {
        place(f64::from(ring) / f64::from(rings), TAU * f64::from(side) / f64::from(sides))
    });
    let triangles = steps(sides).filter(|step| step.0 < rings).flat_map(|(ring, side)| {
        let [a, b] = [side, (side + 1) % sides].map(|side| ring * sides + side);
        [[a, b, b + sides], [a, b + sides, a + sides]]
    });
    Mesh::from_triangles(points.collect(), triangles.collect()).unwrap()
}

fn ball() -> Mesh {
    tube(24, 48, |height, turn| {
        let radius = if height == 1.0 { 0.0 } else { (PI * height).sin() };
        [radius * turn.cos() + 0.0, radius * turn.sin() + 0.0, -(PI * height).cos()]
    })
}

fn with_faces(mesh: &Mesh, faces: impl FnMut(&[u32; 3]) -> Vec<[u32; 3]>) -> Mesh {
    Mesh::from_triangles(
        mesh.coordinates().to_vec(),
        mesh.as_triangles().unwrap().iter().flat_map(faces).collect(),
    )
    .unwrap()
}

#[test]
fn holes_strays_and_repeats_at_random_leave_the_ball_and_its_vertices() {
    let ball = ball();
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let broken = with_faces(&ball, |&[a, b, c]| match random.u8(..100) {
            ..8 => vec![],
            8..20 => vec![[a, c, b]],
            20 => vec![[a, b, c], [b, a, c]],
            _ => vec![[a, b, c]],
        });
        let (solid, report) = repaired(&broken);
        assert!((solid.volume() / ball.volume() - 1.0).abs() < 1e-3, "seed {seed}");
        assert!(report.holes.len() > 50 && report.turned.len() > 100 && !report.repeated.is_empty());
        let moved = solid.coordinates().iter().filter(|point| !ball.coordinates().contains(point)).count();
        assert!(moved < report.holes.len(), "seed {seed}");
    }
}

#[test]
fn a_soup_with_noise_is_sewn_without_patches() {
    let (ball, mut random) = (ball(), fastrand::Rng::with_seed(1));
    let corners =
        ball.indices().iter().map(|&at| ball.coordinates()[at as usize].map(|x| x + 1e-6 * random.f64()));
    let triangles = (0..ball.face_count() as u32).map(|at| [0, 1, 2].map(|corner| 3 * at + corner));
    let (solid, report) = repaired(&Mesh::from_triangles(corners.collect(), triangles.collect()).unwrap());
    assert!((solid.volume() - ball.volume()).abs() < 1e-4 && report.holes.is_empty());
}

#[test]
fn a_patch_on_a_ball_bulges_as_the_ball_did() {
    let ball = ball();
    let is_far = |&vertex: &u32| ball.coordinates()[vertex as usize][0] < 0.8;
    let (solid, _) =
        repaired(&with_faces(&ball, |&face| Vec::from_iter(face.iter().any(is_far).then_some(face))));
    // A flat lid would reach to about 0.85.
    assert!((solid.bounds().unwrap().max.x - 1.0).abs() < 0.07, "{:?}", solid.bounds());
}

fn prism(radius: f64, sides: u32, heights: [f64; 2]) -> Mesh {
    tube(1, sides, |height, turn| [radius * turn.cos(), radius * turn.sin(), heights[height as usize]])
}

#[test]
fn an_island_in_a_flat_hole_stays_open() {
    let (mut pipe, mut bore) = (prism(2.0, 4, [0.0, 3.0]), prism(1.0, 4, [0.0, 3.0]));
    bore.flip();
    pipe.append(&bore);
    let (solid, report) = repaired(&pipe);
    assert!((solid.volume() - 18.0).abs() < 1e-9 && report.holes.len() == 2);
}

#[test]
fn the_loose_wall_of_a_bore_takes_away_and_an_inside_out_body_adds() {
    for (heights, volume) in [([-0.1, 4.1], 64.0 - 8.0), ([3.5, 9.0], 64.0 + 10.0)] {
        let (mut mesh, mut wall) = (Mesh::cuboid([-2.0, -2.0, 0.0], [2.0, 2.0, 4.0]), prism(1.0, 4, heights));
        wall.flip();
        mesh.append(&wall);
        assert!((repaired(&mesh).0.volume() - volume).abs() < 1e-9, "{heights:?}");
    }
}

#[test]
fn a_fin_and_a_sheet_are_dropped_and_rooms_that_share_a_wall_are_one() {
    let cube = Mesh::cuboid([0.0; 3], [2.0; 3]).triangulated();
    let points =
        [cube.coordinates(), &[[-1.0, -1.0, 1.0], [5.0, 0.1, 0.3], [6.0, 0.7, 0.0], [5.0, 1.0, 0.9]]]
            .concat();
    let triangles = [cube.as_triangles().unwrap(), &[[0, 1, 8], [9, 10, 11]]].concat();
    let (solid, report) = repaired(&Mesh::from_triangles(points, triangles).unwrap());
    assert_eq!((solid.volume(), report.dropped.len(), report.holes.len()), (8.0, 2, 0));

    let mut rooms = cube;
    rooms.append(&Mesh::cuboid([2.0, 0.0, 0.0], [4.0, 2.0, 2.0]));
    assert_eq!(repaired(&rooms).0.volume(), 16.0);
}

#[test]
fn a_long_rim_that_is_not_flat_is_filled() {
    let wavy =
        tube(1, 3000, |height, turn| [turn.cos(), turn.sin(), height * (2.0 + 0.1 * (2.0 * turn).sin())]);
    let (solid, report) = repaired(&wavy);
    assert!((solid.volume() - TAU).abs() < 0.2 && report.holes.len() == 2);
}

#[test]
fn nothing_gives_nothing_and_infinity_an_error() {
    assert!(repaired(&Mesh::new()).0.is_empty());
    assert!(repair(&Mesh::cuboid([0.0; 3], [f64::INFINITY; 3]), &Options::default()).is_err());
}

#[test]
fn a_tube_that_hangs_on_part_of_a_body_is_no_fin() {
    let body = Mesh::cuboid([0.0, 0.0, -1.0], [1.0, 1.0, 0.0]);
    // Only the two corners at y = 0 are the body's.
    let rim = [[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.0, 0.5]];
    let walls = tube(8, 4, |height, turn| {
        let [x, y] = rim[(4.0 * turn / TAU).round() as usize];
        [x, y, 8.0 * height]
    });
    let mut whole = body;
    whole.append(&walls);
    let (solid, report) = repaired(&whole);
    assert_eq!((solid.volume(), report.dropped.len()), (5.0, 0));
}
