//! Seeded cases against brute force. `POLYSECT_CASES` sets how many.

mod oracle;

use fastrand::Rng;
use polysect_convex::{ConvexPolygon, ConvexPolyhedron, Options, Search, Separation, separate};
use polysect_geometry::Location;
use polysect_predicates::orient3d;

use crate::oracle::{Body, Point, rows, separates};

fn seeds(usual: u64) -> impl Iterator<Item = (Rng, String)> {
    let count = std::env::var("POLYSECT_CASES").map_or(300, |count| count.parse().unwrap());
    (0..count * usual / 300).map(|seed| (Rng::with_seed(seed), format!("seed {seed}")))
}

/// A few points of a small lattice, where coincidences are the rule.
fn lattice_points(random: &mut Rng) -> Vec<Point> {
    let (side, count) =
        (random.i64(2..=4), if random.u8(..4) == 0 { random.usize(1..4) } else { random.usize(4..8) });
    let shift = [0; 3].map(|_| i64::from(random.u8(..4) == 0));
    (0..count).map(|_| shift.map(|shift| shift + random.i64(0..side))).collect()
}

fn any_scale(random: &mut Rng) -> f64 {
    2f64.powi([0, 0, 0, 0, -1000, -300, 300, 1000][random.usize(..8)])
}

fn floats(points: &[Point], scale: f64) -> Vec<[f64; 3]> {
    points.iter().map(|point| point.map(|x| x as f64 * scale)).collect()
}

fn hull(points: &[[f64; 3]]) -> ConvexPolyhedron {
    ConvexPolyhedron::from_points(points).unwrap()
}

fn on_a_sphere(random: &mut Rng, count: usize, centre: [f64; 3], radius: f64) -> Vec<[f64; 3]> {
    let point = |_| {
        let (z, angle) = (2.0 * random.f64() - 1.0, std::f64::consts::TAU * random.f64());
        let unit = [(1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin(), z];
        [0, 1, 2].map(|axis| centre[axis] + radius * unit[axis])
    };
    (0..count).map(point).collect()
}

#[test]
fn intersections_of_lattice_hulls_are_exact() {
    let mut dimensions = [0; 4];
    for (mut random, case) in seeds(300) {
        let sets: Vec<_> =
            (0..[1, 2, 2, 2, 3][random.usize(..5)]).map(|_| lattice_points(&mut random)).collect();
        let (scale, wanted) = (any_scale(&mut random), Body::new(sets.iter().flat_map(|set| rows(set))));
        let bodies: Vec<_> = sets.iter().map(|set| hull(&floats(set, scale))).collect();
        wanted.assert_is(&ConvexPolyhedron::intersection(&bodies), scale, &case);
        let chained = bodies.into_iter().reduce(|a, b| ConvexPolyhedron::intersection([&a, &b])).unwrap();
        wanted.assert_is(&chained, scale, &case);

        let all = sets.iter().flat_map(|set| rows(set));
        let all: Vec<_> = all.map(|[a, b, c, d]| [a as f64, b as f64, c as f64, d as f64 * scale]).collect();
        wanted.assert_is(&ConvexPolyhedron::from_half_spaces(&all).unwrap(), scale, &case);
        chained.dimension().into_iter().for_each(|dimension| dimensions[dimension] += 1);
    }
    assert!(!dimensions.contains(&0), "{dimensions:?}");
}

#[test]
fn both_searches_prove_what_brute_force_finds() {
    for (mut random, case) in seeds(300) {
        let (sets, scale) = ([0, 1].map(|_| lattice_points(&mut random)), any_scale(&mut random));
        let wanted = Body::new(sets.iter().flat_map(|set| rows(set)));
        let [a, b] = sets.map(|set| floats(&set, scale));
        let by = |search| hull(&a).separate_by(&hull(&b), search);
        for found in [separate(&a, &b).unwrap(), by(Search::Walk), by(Search::Wander)] {
            match found {
                Separation::Apart { plane, .. } => assert!(separates(&plane.unwrap(), &a, &b), "{case}"),
                Separation::Meeting { point, dimension, .. } => {
                    assert_eq!(Some(dimension), wanted.dimension(), "{case}");
                    assert!(wanted.nearly_holds(point.map(|x| x / scale)), "{case}");
                }
            }
        }
    }
}

#[test]
fn polygons_are_exact_too() {
    for (mut random, case) in seeds(300) {
        let sets = [0, 1]
            .map(|_| Vec::from_iter(lattice_points(&mut random).into_iter().map(|[x, y, z]| [x + z, y, 0])));
        let (wanted, scale) = (Body::new(sets.iter().flat_map(|set| rows(set))), any_scale(&mut random));
        let [a, b] = sets.map(|set| Vec::from_iter(floats(&set, scale).into_iter().map(|[x, y, _]| [x, y])));
        let polygons = [&a, &b].map(|points| ConvexPolygon::from_points(points).unwrap());
        let shared = ConvexPolygon::intersection(&polygons);
        assert_eq!(shared.dimension(), wanted.dimension(), "{case}");
        if shared.dimension() == Some(2) {
            let ring = shared.to_region().coordinates().iter().map(|&[x, y]| [x, y, 0.0]).collect::<Vec<_>>();
            wanted.assert_is(&hull(&ring), scale, &case);
        }
        for found in [separate(&a, &b).unwrap(), polygons[0].separate(&polygons[1])] {
            match found {
                Separation::Apart { plane, .. } => assert!(separates(&plane.unwrap(), &a, &b), "{case}"),
                Separation::Meeting { point: [x, y], dimension, .. } => {
                    assert_eq!(Some(dimension), wanted.dimension(), "{case}");
                    assert!(wanted.nearly_holds([x / scale, y / scale, 0.0]), "{case}");
                }
            }
        }
    }
}

/// Every hull is checked by the mesh test, and against every input point.
#[test]
fn large_hulls_are_convex_and_hold_all_points() {
    for (mut random, case) in seeds(30) {
        let (count, kind) = (random.usize(1500..4000), random.u8(..7));
        let mut point = |index: usize| {
            let ([x, y, z], t) = ([0; 3].map(|_| random.f64()), index as f64 / count as f64);
            match kind {
                0 => [x, y, z].map(|x| (x * 9.0).floor()),
                1 => [x * 0.6 + y * 0.1, y * 0.7 - x * 0.3, x * 0.1 + y * 0.9],
                2 if index == 7 => [0.0, 0.0, 1.0],
                2 => [(7.0 * x).cos(), (7.0 * x).sin(), 0.0],
                3 => [t, t * t, t * t * t],
                4 => [
                    (x * 50.0).floor(),
                    (y * 50.0).floor(),
                    (x * 50.0).floor().powi(2) + (y * 50.0).floor().powi(2),
                ],
                5 => [x, y, z],
                _ => [x * 1e-200, y, (z - 0.5) * 1e100],
            }
        };
        let points: Vec<_> = (0..count).map(&mut point).collect();
        let (body, exact) = (hull(&points), Options::default().with_tolerance(0.0));
        let mesh = body.to_mesh(&exact).unwrap();
        assert_eq!(
            ConvexPolyhedron::from_mesh(&mesh, &exact).unwrap().vertices().len(),
            body.vertices().len(),
            "{case}"
        );
        assert_eq!(mesh.coordinates().len() + mesh.face_count(), mesh.edge_count() + 2, "{case}");
        for face in mesh.faces().step_by(1 + mesh.face_count() / 40) {
            let [a, b, c] = [0, 1, 2].map(|corner| mesh.coordinates()[face.outline()[corner] as usize]);
            assert!(points.iter().all(|&point| !orient3d(a, b, c, point).is_positive()), "{case}");
        }
    }
}

/// The walk's planes and the paper's must hold for bodies that nearly touch.
#[test]
fn round_bodies_are_told_apart_down_to_the_last_bits() {
    for (mut random, case) in seeds(6) {
        let (a, b) =
            (on_a_sphere(&mut random, 150, [0.0; 3], 1.0), on_a_sphere(&mut random, 150, [0.0; 3], 0.7));
        let (way, body, [mut near, mut far]) =
            (on_a_sphere(&mut random, 1, [0.0; 3], 1.0)[0], hull(&a), [0.0, 2.0]);
        for step in 0..56 {
            let middle = (near + far) / 2.0;
            let moved: Vec<_> = b.iter().map(|point| [0, 1, 2].map(|k| point[k] + middle * way[k])).collect();
            let answers = [separate(&a, &moved).unwrap(), body.separate_by(&hull(&moved), Search::Wander)];
            let is_apart = ConvexPolyhedron::intersection([&body, &hull(&moved)]).dimension().is_none();
            for answer in answers {
                assert_eq!(matches!(answer, Separation::Apart { .. }), is_apart, "{case}");
                match answer {
                    Separation::Apart { plane: Some(plane), .. } => {
                        assert!(separates(&plane, &a, &moved), "{case}")
                    }
                    Separation::Apart { .. } => assert!(step > 45, "{case}"),
                    Separation::Meeting { point, .. } => {
                        let nudged = point.map(|x| x * (1.0 - 1e-14));
                        assert_eq!(body.locate(nudged), Location::Inside, "{case}");
                    }
                }
            }
            *(if is_apart { &mut far } else { &mut near }) = middle;
        }
    }
}

/// One body is never pruned, so all faces of its half-spaces go through the hull.
#[test]
fn pruning_changes_nothing() {
    for (mut random, case) in seeds(20) {
        let body = |_| {
            let (centre, radius) = ([0; 3].map(|_| 600.0 * random.f64()), 150.0 + 700.0 * random.f64());
            let (count, grain) = (random.usize(8..1500), [1.0, 1.0, 32.0][random.usize(..3)]);
            let points = on_a_sphere(&mut random, count, centre, radius);
            hull(&points.iter().map(|point| point.map(|x| (x / grain).round() * grain)).collect::<Vec<_>>())
        };
        let bodies: Vec<_> = (0..2 + case.len() % 2).map(body).collect();
        let mut rows = Vec::new();
        for mesh in bodies.iter().map(|body| body.to_mesh(&Options::default()).unwrap()) {
            rows.extend(mesh.faces().map(|face| {
                let [a, b, c] = [0, 1, 2].map(|k| {
                    polysect_geometry::nalgebra::Vector3::from(mesh.coordinates()[face.outline()[k] as usize])
                });
                let normal = (b - a).cross(&(c - a));
                [normal.x, normal.y, normal.z, normal.dot(&a)]
            }));
        }
        let summary = |body: ConvexPolyhedron| {
            let mut vertices = body.vertices().to_vec();
            vertices.sort_by(|a, b| a.partial_cmp(b).unwrap());
            assert!(body.store().half_edges().all(|edge| body.store().face_of(edge).is_some()), "{case}");
            (body.store().faces().len(), vertices)
        };
        let wanted = summary(ConvexPolyhedron::from_half_spaces(&rows).unwrap());
        assert!(summary(ConvexPolyhedron::intersection(&bodies)) == wanted, "{case}");
    }
}
