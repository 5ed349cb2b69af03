//! Simplified meshes, judged by their distances from the originals.

use std::f64::consts::TAU;

use polysect_geometry::nalgebra::Vector3;
use polysect_geometry::thin::Thinning;
use polysect_geometry::{Mesh, Operation};
use polysect_partition::{Options, boolean, check};
use polysect_predicates::nearest::square_to_triangle;
use polysect_repair::{simplify, simplify_surface};

fn in_triangles() -> Options {
    Options::default().with_triangulate(true)
}

/// A grid of quadrilaterals, which is closed in both directions if it `wraps`.
fn grid(side: u32, wraps: bool, place: impl FnMut([f64; 2]) -> [f64; 3]) -> Mesh {
    let steps =
        (0..side * side).map(|at| [at / side, at % side].map(|step| f64::from(step) / f64::from(side)));
    let cells =
        (0..side * side).map(|at| [at / side, at % side]).filter(|cell| wraps || !cell.contains(&(side - 1)));
    let faces = cells
        .map(|[i, j]| [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[u, v]| (i + u) % side * side + (j + v) % side));
    Mesh::from_polygons(steps.map(place), faces).unwrap().triangulated()
}

fn torus(side: u32, mut thickness: impl FnMut() -> f64) -> Mesh {
    grid(side, true, |[u, v]| {
        let tube = thickness();
        let reach = 3.0 + tube * (TAU * v).cos();
        [reach * (TAU * u).cos(), reach * (TAU * u).sin(), tube * (TAU * v).sin()]
    })
}

/// The furthest that a corner, a middle of an edge or a centre of either is from the other.
fn apart(a: &Mesh, b: &Mesh) -> f64 {
    let triangles = |mesh: &Mesh| {
        Vec::from_iter(
            mesh.triangles().0.iter().map(|corners| corners.map(|at| mesh.coordinates()[at as usize])),
        )
    };
    let furthest = |from: Vec<[[f64; 3]; 3]>, to: Vec<[[f64; 3]; 3]>| {
        let samples = from
            .iter()
            .map(|corners| corners.map(Vector3::from))
            .flat_map(|[a, b, c]| [a, (a + b) / 2.0, (a + b + c) / 3.0]);
        let nearest = |point: Vector3<f64>| {
            to.iter().map(|&corners| square_to_triangle(corners, point.into())).fold(f64::INFINITY, f64::min)
        };
        samples.map(nearest).fold(0.0, f64::max).sqrt()
    };
    furthest(triangles(a), triangles(b)).max(furthest(triangles(b), triangles(a)))
}

#[test]
fn a_rough_torus_uses_the_whole_distance_and_no_more() {
    let mut random = fastrand::Rng::with_seed(1);
    let rough = torus(24, || 1.0 + 0.1 * random.f64());
    for distance in [0.1, 0.3] {
        let thin = simplify(&rough, distance, &in_triangles()).unwrap().mesh;
        assert!((0.8 * distance..=distance).contains(&apart(&rough, &thin)), "{}", apart(&rough, &thin));
        assert!(2 * thin.face_count() < rough.face_count(), "{}", thin.face_count());
    }
    assert_eq!(simplify(&rough, 100.0, &in_triangles()).unwrap().mesh.genus(), Some(1));
}

#[test]
fn a_ball_keeps_little_more_than_the_fewest_triangles_that_could_do() {
    let around = |[u, v]: [f64; 2]| [u - 0.5, v - 0.5, 0.7];
    let cap = grid(96, false, |at| Vector3::from(around(at)).normalize().into());
    let distance = 1e-3;
    let thin = simplify_surface(&cap, distance, &in_triangles()).unwrap().mesh;
    // An equilateral triangle that sags by the distance has a circumradius whose square is twice that.
    let fewest = cap.surface_area() / (0.75 * 3f64.sqrt() * 2.0 * distance);
    assert!((thin.face_count() as f64) < 1.65 * fewest, "{} of {fewest}", thin.face_count());
}

#[test]
fn restoring_any_vertices_keeps_the_surface_closed_and_near() {
    for seed in 0..8 {
        let mut random = fastrand::Rng::with_seed(seed);
        let rough = torus(20, || 1.0 + 0.05 * random.f64());
        let mut thinning = Thinning::new(rough.coordinates(), rough.as_triangles().unwrap(), 0.25, |_| false);
        let mut count = thinning.triangles().len();
        for _ in 0..3 {
            let is_changed = thinning.restore(thinning.triangles()[random.usize(..count)]);
            let thin = Mesh::from_triangles(rough.coordinates().to_vec(), thinning.triangles()).unwrap();
            assert_eq!((thin.is_closed(), thin.face_count() > count), (true, is_changed));
            assert!(apart(&rough, &thin) <= 0.25);
            count = thin.face_count();
        }
    }
}

#[test]
fn a_wall_thinner_than_the_distance_does_not_cross_itself() {
    let pipe = boolean(Operation::Difference, [&torus(24, || 1.0), &torus(21, || 0.9)], &in_triangles())
        .unwrap()
        .mesh;
    let thin = simplify(&pipe, 0.2, &in_triangles()).unwrap().mesh;
    assert_eq!((check(&thin).unwrap(), thin.welded().genus(), thin.shells().1), (vec![], Some(2), 2));
    assert!(apart(&pipe, &thin) <= 0.2);
}

#[test]
fn without_a_distance_only_flat_vertices_go() {
    let bars = [0.0, 1.0, 2.0].map(|x| Mesh::cuboid([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0]));
    let bar = boolean(Operation::Union, &bars, &Options::default()).unwrap().mesh;
    assert_eq!(simplify(&bar, 0.0, &in_triangles()).unwrap().mesh.coordinates().len(), 8);
    assert_eq!(simplify(&torus(9, || 1.0), 0.0, &in_triangles()).unwrap().mesh.coordinates().len(), 81);
    let sheet = simplify_surface(&grid(8, false, |[u, v]| [u, v, u + v]), 0.0, &in_triangles()).unwrap().mesh;
    assert_eq!(sheet.face_count(), 2);
}

#[test]
fn the_border_of_a_surface_stays_within_the_distance() {
    let wavy = grid(24, false, |[u, v]| [u + 0.1 * (7.0 * v).sin(), v, 0.1 * (5.0 * u).cos()]);
    let thin = simplify_surface(&wavy, 0.01, &in_triangles()).unwrap().mesh;
    assert!(
        apart(&wavy, &thin) <= 0.01 && 8 * thin.face_count() < wavy.face_count(),
        "{}",
        thin.face_count()
    );
    assert_eq!(thin.genus(), Some(0));
}
