//! Convex bodies: against the other engines, after rounding, and on the command line.

use fastrand::Rng;
use polysect::convex::{
    self, ConvexPolygon, ConvexPolyhedron, Error, Flaw, Options, Separation, intersection, separate,
};
use polysect::nalgebra::{Isometry3, Rotation2, Rotation3, Scale3, Translation3, Vector3};
use polysect::{Boolean, FillRule, Location, Mesh, Operation, Precision, Region, partition, planar};

use crate::support::{assert_near, counts, folder, outline, run};

fn cube() -> Mesh {
    Mesh::cuboid([0.0; 3], [1.0; 3])
}

fn hull(points: &[[f64; 3]]) -> Mesh {
    ConvexPolyhedron::from_points(points).unwrap().to_mesh(&Options::default()).unwrap()
}

fn flaw(mesh: &Mesh) -> Flaw {
    match ConvexPolyhedron::from_mesh(mesh, &Options::default()) {
        Err(Error::Operand { flaw, .. }) => flaw,
        other => panic!("{other:?} is no refusal"),
    }
}

/// A unit box whose top is a grid of triangles, each vertex lowered by `dent`.
fn dented(steps: u32, dent: impl Fn(f64, f64) -> f64) -> Mesh {
    let (at, share) = (|i: u32, j: u32| 4 + i * (steps + 1) + j, |i: u32| f64::from(i) / f64::from(steps));
    let mut points = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    let mut faces = vec![vec![3, 2, 1, 0]];
    for (i, j) in (0..=steps).flat_map(|i| (0..=steps).map(move |j| (i, j))) {
        let is_inner = i % steps != 0 && j % steps != 0;
        points.push([share(i), share(j), if is_inner { 1.0 - dent(share(i), share(j)) } else { 1.0 }]);
        if i < steps && j < steps {
            faces.push(vec![at(i, j), at(i + 1, j), at(i + 1, j + 1)]);
            faces.push(vec![at(i, j), at(i + 1, j + 1), at(i, j + 1)]);
        }
    }
    for side in 0..4 {
        let rim = |k: u32| [at(steps - k, 0), at(steps, steps - k), at(k, steps), at(0, k)][side as usize];
        faces.push([side, (side + 1) % 4].into_iter().chain((0..=steps).map(rim)).collect());
    }
    Mesh::from_polygons(points, faces).unwrap()
}

#[test]
fn intersections_agree_with_the_partitioner_and_are_valid() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let turn = Rotation3::new(Vector3::from_fn(|_, _| if seed % 2 == 0 { random.f64() } else { 0.0 }));
        let body = |_| {
            let (count, shift) = (random.usize(6..if seed % 8 < 2 { 400 } else { 12 }), random.f64() * 2.0);
            let mut point = |_| match seed % 8 {
                0 | 1 => (Vector3::from_fn(|_, _| random.f64() - 0.5).normalize() * 2.0).add_scalar(shift),
                _ => Vector3::from_fn(|_, _| f64::from(random.u8(..4))),
            };
            hull(&(0..count).map(&mut point).map(Into::into).collect::<Vec<_>>()).transformed(turn)
        };
        let meshes: Vec<Mesh> = (0..2 + seed % 3 / 2).map(body).collect();
        let wanted = Mesh::combine(Operation::Intersection, &meshes).unwrap().volume();
        for (single, within) in [(false, 1e-9), (true, 1e-4)] {
            let precision = if single { Precision::Single } else { Precision::Double };
            let options = Options::default().with_precision(precision).with_triangulate(seed % 5 == 0);
            let found = intersection(&meshes, &options).unwrap();
            assert!((found.volume() - wanted).abs() < within, "seed {seed}");
            assert_eq!(partition::check(&found).unwrap(), [], "seed {seed}");
            assert_near(intersection([&found], &Options::default()).unwrap().volume(), found.volume());
        }
    }
}

#[test]
fn polygons_agree_with_the_decomposition_and_are_valid() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let turn = Rotation2::new(if seed % 2 == 0 { random.f64() } else { 0.0 });
        let polygon = |_| {
            let points: Vec<_> =
                (0..random.usize(3..9)).map(|_| [0; 2].map(|_| f64::from(random.u8(..5)))).collect();
            ConvexPolygon::from_points(&points).unwrap().to_region().transformed(turn)
        };
        let regions: Vec<Region> = (0..2 + seed % 3 / 2).map(polygon).collect();
        let found = intersection(&regions, &Options::default()).unwrap();
        assert_near(found.area(), Region::combine(Operation::Intersection, &regions).unwrap().area());
        assert_eq!(planar::check(&found).unwrap(), [], "seed {seed}");
    }
}

#[test]
fn copies_turned_by_a_few_ulps_round_to_a_valid_mesh() {
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let mut vector = || Vector3::from_fn(|_, _| random.f64() - 0.5);
        let first = cube().transformed(Isometry3::new(vector() * 100.0, vector()));
        let second = first.transformed(Rotation3::new(vector() * 1e-15));
        let found = intersection([&first, &second], &Options::default()).unwrap();
        assert_near(found.volume(), 1.0);
        assert_eq!(partition::check(&found).unwrap(), [], "seed {seed}");
    }
}

#[test]
fn a_skin_is_dropped_unless_the_tolerance_is_zero() {
    let pair = [cube(), cube().transformed(Translation3::new(1.0 - 1e-14, 0.0, 0.0))];
    assert!(intersection(&pair, &Options::default()).unwrap().is_empty());
    assert_eq!(counts(&intersection(&pair, &Options::default().with_tolerance(0.0)).unwrap()), [8, 12, 6]);
}

#[test]
fn a_box_1e38_wide_cuts_off_a_corner() {
    let wide = hull(&[[-1e38, -1e38, 2e38], [2e38, -1e38, -1e38], [-1e38, 2e38, -1e38], [-1e38; 3]]);
    let half = intersection([&Mesh::cuboid([-1.0; 3], [1.0; 3]), &wide], &Options::default()).unwrap();
    assert_eq!((half.volume(), counts(&half)), (4.0, [10, 15, 7]));
    insta::assert_snapshot!(outline(&half));
}

#[test]
fn coplanar_faces_become_one() {
    let body = ConvexPolyhedron::from_mesh(&dented(5, |_, _| 0.0), &Options::default()).unwrap();
    let store = body.store();
    assert_eq!((store.vertices().len(), store.edges().count(), store.faces().len()), (8, 12, 6));
    let places = [[0.5; 3], [1.0, 0.5, 0.5], [0.5, 0.5, 1.0f64.next_up()]].map(|point| body.locate(point));
    assert_eq!(places, [Location::Inside, Location::Boundary, Location::Outside]);
}

#[test]
fn rounding_noise_is_no_dent() {
    let turned =
        dented(6, |_, _| 0.0).triangulated().transformed(Rotation3::new(Vector3::new(0.3, 0.5, 0.2)));
    assert_near(intersection([&turned], &Options::default()).unwrap().volume(), 1.0);
    assert!(intersection([&turned], &Options::default().with_tolerance(0.0)).is_err());

    let narrow = turned.coordinates().iter().map(|point| point.map(|x| f64::from(x as f32))).collect();
    let single = Mesh::from_triangles(narrow, turned.as_triangles().unwrap().to_vec()).unwrap();
    assert!((intersection([&single], &Options::default()).unwrap().volume() - 1.0).abs() < 1e-6);
}

#[test]
fn a_dent_is_named_at_any_scale() {
    for scale in [1.0, 1e-200, 1e200] {
        let mesh = dented(2, |_, _| 1e-9).transformed(Scale3::new(scale, scale, scale));
        let Flaw::ReflexEdge { from, to, .. } = flaw(&mesh) else { panic!("no edge is named") };
        assert!([from, to].iter().any(|end| end.x == 0.5 * scale && end.y == 0.5 * scale));
    }
}

#[test]
fn shallow_bends_that_add_up_are_refused() {
    let bowl = dented(64, |x, y| 1e-9 * x * (1.0 - x) * y * (1.0 - y));
    assert!(matches!(flaw(&bowl), Flaw::ReflexEdge { depth, .. } if depth < 1e-12));
}

#[test]
fn surfaces_that_bend_outwards_everywhere_may_still_not_be_convex() {
    // The volumes of the two add up to their hull's.
    let mut nested = Mesh::cuboid([0.0; 3], [2.0, 1.0, 1.0]);
    nested.append(&Mesh::cuboid([0.5, 0.0, 0.0], [1.5, 1.0, 1.0]));
    nested.append(&Mesh::cuboid([3.0, 0.0, 0.0], [4.0, 1.0, 1.0]));
    assert_eq!(flaw(&nested), Flaw::SeveralBoundaries(3));

    let star: Vec<_> =
        (0..5).map(|k| f64::from(k) * 0.8 * std::f64::consts::PI).map(|a| [a.cos(), a.sin()]).collect();
    let points = star.iter().map(|&[x, y]| [x, y, 0.0]).chain([[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]]);
    let faces = (0..5).flat_map(|k| [[k, (k + 1) % 5, 5], [(k + 1) % 5, k, 6]]);
    assert_eq!(flaw(&Mesh::from_polygons(points, faces).unwrap()), Flaw::SelfCrossing);
    let refusal = ConvexPolygon::from_region(&Region::from_ring(star), &Options::default());
    assert!(matches!(refusal, Err(Error::Operand { flaw: Flaw::SelfCrossing, .. })));
}

#[test]
fn an_inward_mesh_is_a_solid_unless_the_fill_rule_says_otherwise() {
    let mut inward = cube();
    inward.flip();
    assert_eq!(intersection([&inward], &Options::default()).unwrap().volume(), 1.0);
    assert!(intersection([&inward], &Options::default().with_fill(FillRule::Positive)).unwrap().is_empty());
}

#[test]
fn edge_lists_give_faces() {
    let points = [[1.0, 1.0, 0.0], [-1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 0.0, 3.0]];
    let mut lists = vec![vec![1, 4, 3], vec![2, 4, 0], vec![3, 4, 1], vec![0, 4, 2], vec![0, 1, 2, 3]];
    let options = Options::default().with_fill(FillRule::Positive);
    let pyramid =
        ConvexPolyhedron::from_edge_lists(&points, &lists, &options).unwrap().to_mesh(&options).unwrap();
    assert_eq!((pyramid.volume(), counts(&pyramid)), (4.0, [5, 8, 5]));
    for broken in [vec![0, 1, 2], vec![0, 1, 2, 3, 3], vec![0, 1, 2, 3, 4], vec![0, 1, 2, 9]] {
        lists[4] = broken;
        let refusal = ConvexPolyhedron::from_edge_lists(&points, &lists, &options);
        assert!(matches!(refusal, Err(Error::Operand { flaw: Flaw::BadEdgeList { .. }, .. })), "{lists:?}");
    }
}

#[test]
fn half_spaces_must_be_bounded() {
    let mut rows =
        vec![[-1.0, 0.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [1.0, 1.0, 0.0, 1.0]];
    for count in 0..=4 {
        let refusal = ConvexPolyhedron::from_half_spaces(&rows[..count]);
        assert!(matches!(refusal, Err(Error::Operand { flaw: Flaw::Unbounded, .. })), "{count} rows");
    }
    rows.push([0.0, 0.0, 3.0, 1.0]);
    let prism = ConvexPolyhedron::from_half_spaces(&rows).unwrap();
    assert_near(prism.to_mesh(&Options::default()).unwrap().volume(), 1.0 / 6.0);

    // The top is at a third exactly, which is above the nearest float and below the next.
    let touches = |z: f64| prism.separate(&ConvexPolyhedron::from_points(&[[0.1, 0.1, z]]).unwrap());
    assert!(matches!(touches(1.0 / 3.0), Separation::Meeting { dimension: 0, .. }));
    assert!(matches!(touches((1.0f64 / 3.0).next_up()), Separation::Apart { .. }));

    let triangle =
        ConvexPolygon::from_half_planes(&[[-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [1.0, 3.0, 1.0]]).unwrap();
    assert_near(triangle.to_region().area(), 1.0 / 6.0);
    assert_eq!(
        [[0.1, 0.1], [0.5, 0.0]].map(|point| triangle.locate(point)),
        [Location::Inside, Location::Boundary]
    );
}

#[test]
fn neighbouring_floats_are_separated_by_a_longer_normal() {
    let Separation::Apart { plane: Some(convex::Hyperplane { normal: [a, b], offset }), .. } =
        separate(&[[1.0, 0.0], [1.0, 1.0]], &[[1.0f64.next_up(), 0.0], [1.0f64.next_up(), 1.0]]).unwrap()
    else {
        panic!("no line was found")
    };
    assert!(b == 0.0 && a < offset && a.mul_add(1.0f64.next_up(), -offset) > 0.0);
}

#[test]
fn a_gap_too_thin_for_floats_has_no_plane() {
    // Only `a x + a y = d` could pass between, and no float `d` is between `a` and `a + 1e-300 a`.
    let (a, b) = ([[2.0, -1.0], [-1.0, 2.0]], [[1.0, 1e-300]]);
    assert!(matches!(separate(&a, &b).unwrap(), Separation::Apart { plane: None, .. }));
}

#[test]
fn the_commands_explain_themselves() {
    let corner = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\n";
    let folder = folder(&[
        ("corner.obj", &format!("{corner}f 2 3 4\n")),
        ("open.obj", corner),
        ("dent.obj", &format!("{corner}v 0.5 0.5 0.5\nf 2 3 5\nf 3 4 5\nf 4 2 5\n")),
        ("cloud.xyz", "0 0 3\n1 0 3\n0 1 3\n0.25 0.25 3\n0 1 3\n"),
        ("pin.xyz", "1 1 0\n3 3 3\n"),
        ("sites.csv", "x,y\n0,0\n2,0\n1,0\n1,1\n0,2\n0.5,0.5\n"),
        ("road.wkt", "LINESTRING (3 0, 3 1)"),
        ("square.wkt", "POLYGON ((0 0, 0 2, 2 2, 2 0, 0 0))"),
        ("kite.wkt", "POLYGON ((1 1, 3 0, 4 1, 3 2, 1 1))"),
        ("dart.wkt", "POLYGON ((0 0, 2 1, 0 2, 1 1, 0 0))"),
    ]);
    let lines = [
        "hull sites.csv road.wkt",
        "hull cloud.xyz",
        "hull cloud.xyz --to csv",
        "hull cloud.xyz pin.xyz",
        "hull sites.csv --to obj",
        "separate corner.obj cloud.xyz --json",
        "separate corner.obj pin.xyz",
        "separate square.wkt sites.csv --json",
        "separate square.wkt road.wkt",
        "separate square.wkt pin.xyz",
        "intersection square.wkt kite.wkt --engine convex",
        "intersection square.wkt dart.wkt --engine convex",
        "intersection square.wkt dart.wkt --engine convex --tolerance 1",
        "intersection corner.obj dent.obj --engine convex",
        "intersection corner.obj open.obj --engine convex",
        "union square.wkt kite.wkt --engine convex",
    ];
    let entry = |line: &&str| {
        let done = run(&folder, &format!("polysect {line}"), "");
        assert_eq!(done.status, if done.err.contains("error:") { 2 } else { 0 }, "{line}");
        format!("$ polysect {line}\n{}{}", done.out, done.err)
    };
    insta::assert_snapshot!(lines.iter().map(entry).collect::<Vec<_>>().join("\n"));
}
