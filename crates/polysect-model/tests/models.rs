//! Models against closed forms, and against each other.

use std::f64::consts::PI;

use polysect_geometry::{FillRule, Mesh, Operation, Region};
use polysect_model::{Error, Evaluated, Extrusion, Part, Sketch, project, slice, split, split_region};

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() <= 1e-9 * wanted.abs().max(1.0), "{got} is not {wanted}");
}

#[track_caller]
fn valid(part: &Part) -> Mesh {
    let mesh = part.to_mesh().unwrap();
    assert_eq!(polysect_partition::check(&mesh).unwrap(), []);
    mesh
}

/// The area of a regular polygon on the unit circle.
fn polygon(sides: f64) -> f64 {
    sides / 2.0 * (2.0 * PI / sides).sin()
}

#[test]
fn primitives_have_their_volumes() {
    assert_near(valid(&Part::cylinder(3.0, 2.0, 2.0, 7, true)).volume(), 12.0 * polygon(7.0));
    assert_near(valid(&Part::cylinder(3.0, 0.0, 2.0, 7, false)).volume(), 4.0 * polygon(7.0));
    assert_near(valid(&Part::cylinder(3.0, 1.0, 2.0, 0, false)).volume(), 7.0 * polygon(64.0));
    // Two squares at 45 degrees of latitude.
    assert_near(valid(&Part::sphere(1.0, 4)).volume(), 2f64.sqrt());
    assert!((valid(&Part::sphere(1.0, 101)).volume() / (4.0 / 3.0 * PI) - 1.0).abs() < 2e-3);
    assert!(valid(&Part::cube([1.0, 0.0, 1.0], true)).is_empty());
}

#[test]
fn transforms_are_composed_before_any_vertex_moves() {
    let cube = Part::cube([0.1, 0.2, 0.3], false);
    let back =
        cube.translate([1e9; 3]).rotate([0.0, 90.0, 0.0]).rotate([0.0, 270.0, 0.0]).translate([-1e9; 3]);
    assert_eq!(valid(&back), valid(&cube));
    let bounds = valid(&cube.rotate([90.0, 0.0, -450.0]).mirror([1.0, 1.0, 0.0])).bounds().unwrap();
    assert_eq!((bounds.min, bounds.max), ([0.0; 3].into(), [0.1, 0.3, 0.2].into()));
}

#[test]
fn bad_numbers_are_errors_when_the_shape_is_asked_for() {
    let cube = Part::cube([1.0; 3], false);
    for bad in [
        Part::sphere(-1.0, 8),
        cube.mirror([0.0; 3]),
        cube.translate([f64::NAN; 3]),
        cube.trim_by_plane([0.0; 3], 1.0),
    ] {
        assert!(matches!((&cube + bad).to_mesh(), Err(Error::Argument(_))));
    }
    assert_eq!(Part::sphere(1.0, usize::MAX).to_mesh(), Err(Error::TooLarge));
    let screw = Sketch::square([1.0; 2], true).extrude(Extrusion::new(1.0).with_twist(1e300));
    assert_eq!(screw.to_mesh(), Err(Error::TooLarge));
    assert_eq!(Sketch::square([1.0; 2], true).revolve(8, 360.0).to_mesh(), Err(Error::CrossesAxis));
}

#[test]
fn extrusions_may_end_in_a_point_or_an_edge() {
    let frame = Sketch::square([3.0; 2], true) - Sketch::square([1.0; 2], true);
    for (scale, volume) in [([1.0, 1.0], 48.0), ([0.0, 0.0], 16.0), ([1.0, 0.0], 24.0), ([2.0, 0.5], 52.0)] {
        assert_near(valid(&frame.extrude(Extrusion::new(6.0).with_scale(scale))).volume(), volume);
    }
}

#[test]
fn a_twist_turns_counter_clockwise() {
    let bar = Sketch::square([1.0; 2], false).translate([2.0, 0.0]);
    let screw = bar.extrude(Extrusion::new(4.0).with_twist(90.0).with_slices(200));
    assert!((valid(&screw).volume() - 4.0).abs() < 0.05);
    let top = screw.slice(4.0).to_region().unwrap().bounds().unwrap();
    assert_eq!((top.min, top.max), ([-1.0, 2.0].into(), [0.0, 3.0].into()));
}

#[test]
fn revolutions_obey_pappus_on_either_side_and_either_way() {
    let profile = Sketch::square([3.0; 2], false) - Sketch::square([1.0; 2], false).translate([1.0, 1.0]);
    for side in [profile.clone(), profile.mirror([1.0, 0.0])] {
        for angle in [360.0, 90.0, -270.0, 720.0] {
            let volume = 2.0 * polygon(12.0) * 8.0 * 1.5 * f64::min(f64::abs(angle) / 360.0, 1.0);
            assert_near(valid(&side.revolve(12, angle)).volume(), volume);
        }
    }
}

#[test]
fn a_hull_of_a_difference_is_not_that_of_its_operands() {
    let cube = Part::cube([2.0; 3], false);
    assert_eq!(
        valid(&(&cube - cube.translate([1.0, 0.0, 0.0]) + cube.translate([-5.0, 0.0, 0.0])).hull()).volume(),
        24.0
    );
}

#[test]
fn faces_keep_the_outermost_colour() {
    let (red, blue) = ([1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]);
    let cube = Part::cube([2.0; 3], false);
    let notched = cube.color(blue).color(red) - cube.translate([1.0; 3]).color(blue);
    let Ok(Evaluated::Solid { scene, .. }) = notched.tree().evaluate(&Default::default(), false) else {
        panic!()
    };
    let name = |face| scene.colours[scene.root.label(face).unwrap().colour.unwrap()].name.as_str();
    let count = |wanted| (0..scene.root.mesh.face_count()).filter(|&face| name(face) == wanted).count();
    assert_eq!([count("colour_ff0000"), count("colour_0000ff")], [6, 3]);
}

#[test]
fn a_model_may_be_a_hundred_thousand_deep() {
    let tile = Sketch::square([1.0; 2], false);
    let row = (1..100_000).fold(tile.clone(), |row, _| &tile + row.translate([2.0, 0.0]));
    assert_eq!(row.to_region().unwrap().area(), 100_000.0);
    let hulls = (0..100_000).fold(tile.clone(), |inner, _| inner.hull().rotate(90.0));
    assert_eq!(hulls.to_region().unwrap().area(), 1.0);
}

fn random_part(random: &mut fastrand::Rng, depth: usize) -> Part {
    let mut vector = |size: f64| [(); 3].map(|()| size * random.f64());
    let (turn, shift) = (vector(360.0), vector(1.0));
    let part = match (depth, random.usize(..3)) {
        (0, 0) => Part::cube([2.0, 1.5, 1.0], true),
        (0, 1) => Part::sphere(1.0, 8),
        (0, _) => Part::cylinder(2.0, 1.0, 0.3, 6, true),
        (_, choice) => Part::combine(
            [Operation::Union, Operation::Union, Operation::Difference][choice],
            [(); 2].map(|()| random_part(random, depth - 1)),
        ),
    };
    part.rotate(turn).translate(shift)
}

#[test]
fn halves_add_up_and_layers_lie_in_the_shadow() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let part = random_part(&mut random, 2);
        let (mesh, plane) = (valid(&part), [(); 4].map(|()| 2.0 * random.f64() - 1.0));
        let halves = split(&mesh, plane, &Default::default()).unwrap().map(|half| half.mesh);
        assert_near(halves[0].volume() + halves[1].volume(), mesh.volume());
        assert_near(valid(&part.split(plane)[0]).volume(), halves[0].volume());
        for (half, sign) in halves.iter().zip([1.0, -1.0]) {
            let height =
                |[x, y, z]: &[f64; 3]| sign * (plane[0] * x + plane[1] * y + plane[2] * z - plane[3]);
            assert!(half.coordinates().iter().all(|point| height(point) < 1e-12));
        }
        let heights = Vec::from_iter((0..400).map(|layer| f64::from(layer) / 40.0 - 5.0));
        let layers = slice(&mesh, &heights, FillRule::Auto).unwrap();
        assert!((layers.iter().map(Region::area).sum::<f64>() / 40.0 - mesh.volume()).abs() < 0.01);
        let outside =
            Sketch::combine(Operation::Union, layers.into_iter().step_by(10)) - project(&mesh).unwrap();
        assert!(outside.to_region().unwrap().area() < 1e-12);
    }
}

#[test]
fn a_plane_may_miss_or_lie_in_a_face() {
    let cube = Mesh::cuboid([1e6; 3], [1e6 + 2.0; 3]);
    for (level, below) in [(-1e300, 0.0), (1e6, 0.0), (1e6 + 0.5, 2.0), (1e6 + 2.0, 8.0), (1e300, 8.0)] {
        let volumes =
            |plane| split(&cube, plane, &Default::default()).unwrap().map(|half| half.mesh.volume());
        assert_eq!(volumes([0.0, 3.0, 0.0, 3.0 * level]), [below, 8.0 - below]);
        assert_eq!(volumes([-1.0, 0.0, 0.0, -level]), [8.0 - below, below]);
    }
    let square = Region::rectangle([0.0; 2], [3.0; 2]);
    assert_eq!(
        split_region(&square, [-1.0, -3.0, -3.0], &Default::default()).unwrap().map(|it| it.area()),
        [7.5, 1.5]
    );
}

#[test]
fn layers_include_faces_in_their_plane_and_come_in_the_order_asked() {
    let steps =
        valid(&(Part::cube([2.0, 2.0, 1.0], false) + Part::cube([1.0, 1.0, 2.0], false))).triangulated();
    let layers = slice(&steps, &[2.0, 0.0, 1.0, 1.5, 0.0, -1.0], FillRule::Auto).unwrap();
    assert_eq!(Vec::from_iter(layers.iter().map(Region::area)), [1.0, 4.0, 4.0, 1.0, 4.0, 0.0]);
    assert_eq!(layers[3].coordinates().len(), 4);
    let sheet = Mesh::from_polygons([[0.0; 3], [0.0, 2.0, 0.0], [2.0, 0.0, 2.0]], [[0, 1, 2]]).unwrap();
    assert_eq!(slice(&sheet, &[1.0], FillRule::Auto), Err(Error::NotClosed));
    assert_eq!(project(&sheet).unwrap().area(), 2.0);
}

#[test]
fn a_cavity_stays_with_the_part_around_it() {
    let hollow = |side: f64| Part::cube([side; 3], true) - Part::cube([side - 1.0; 3], true);
    let mut volumes = Vec::from_iter(
        (hollow(6.0) + hollow(4.0) + hollow(2.0)).decompose().unwrap().iter().map(Mesh::volume),
    );
    volumes.sort_by(f64::total_cmp);
    assert_eq!(volumes, [7.0, 37.0, 91.0]);
}

#[test]
fn a_tilted_plane_through_vertices_halves_a_ball_and_examines_only_faces_near_it() {
    let ball = valid(&Part::sphere(1.0, 64));
    for plane in [[1.0, -1.0, 0.0, 0.0], [2.0, 3.0, -6.0, 0.0]] {
        for half in split(&ball, plane, &Default::default()).unwrap() {
            assert_near(half.mesh.volume(), ball.volume() / 2.0);
            let pairs = half.statistics.pairs_examined;
            assert!(pairs < ball.face_count() / 4, "{pairs} pairs for {plane:?}");
        }
    }
}
