use polysect::nalgebra::Rotation3;
use polysect::partition::{self, Error, Options};
use polysect::{Mesh, Operation, Region, planar};
use polysect::{Tolerance, ToleranceModel};

use crate::support::{assert_near, counts};

fn union(operands: &[Mesh], tolerance: Tolerance) -> Result<Mesh, Error> {
    partition::boolean(Operation::Union, operands, &Options::default().with_tolerance(tolerance))
        .map(|outcome| outcome.mesh)
}

#[test]
fn a_tolerance_closes_a_gap_and_auto_does_not() {
    for turn in [Rotation3::identity(), Rotation3::from_euler_angles(0.1, 0.2, 0.3)] {
        let parts = [Mesh::cuboid([0.0; 3], [1.0; 3]), Mesh::cuboid([1.0 + 1e-6, 0.2, 0.3], [2.0, 0.8, 0.9])]
            .map(|mesh| mesh.transformed(turn));
        let [exact, auto, loose] = [Tolerance::Exact, Tolerance::Auto, Tolerance::Distance(1e-5)]
            .map(|tolerance| union(&parts, tolerance).unwrap());
        assert_eq!([&exact, &auto, &loose].map(Mesh::component_count), [2, 2, 1]);
        assert_eq!(counts(&loose), [16, 24, 11]);
        assert_near(loose.volume(), 1.36);
    }
}

#[test]
fn a_flush_pocket_in_a_turned_block_has_no_lid() {
    let turn = Rotation3::from_euler_angles(0.4, 0.5, 0.6);
    let parts = [Mesh::cuboid([0.0; 3], [3.0; 3]), Mesh::cuboid([1.0, 0.5, 2.0], [2.0, 1.5, 3.0])]
        .map(|mesh| mesh.transformed(turn));
    let pocketed = partition::boolean(Operation::Difference, &parts, &Options::default()).unwrap().mesh;
    assert_near(pocketed.surface_area(), 58.0);
    assert_eq!(counts(&pocketed), [16, 24, 11]);
}

/// A prism over a regular polygon of radius 1 with sides of about 0.03.
fn fine_prism() -> Mesh {
    let rim = |i: u32| (f64::from(i % 200) * std::f64::consts::TAU / 200.0).sin_cos();
    let walls = (0..200).map(|i| vec![i, (i + 1) % 200, 200 + (i + 1) % 200, 200 + i]);
    Mesh::from_polygons(
        (0..400).map(|i| [rim(i).1, rim(i).0, f64::from(i / 200)]),
        walls.chain([(0..200).rev().collect(), (200..400).collect()]),
    )
    .unwrap()
}

#[test]
fn a_chain_of_near_points_does_not_collapse() {
    let result = union(&[fine_prism()], Tolerance::Distance(0.04)).unwrap();
    assert!((result.volume() - std::f64::consts::PI).abs() < 0.1, "{}", result.volume());
    assert_eq!(partition::check(&result).unwrap(), []);

    let disc = Region::from_ring(fine_prism().coordinates()[..200].iter().map(|point| [point[0], point[1]]));
    let result =
        planar::boolean(Operation::Union, [&disc], &planar::Options::default().with_tolerance(0.04)).unwrap();
    assert!((result.area() - std::f64::consts::PI).abs() < 0.01);
}

#[test]
fn passing_a_maximum_is_an_error_that_suggests_a_value() {
    let mut model = ToleranceModel { max_vertex: 0.04, ..Default::default() };
    let Err(Error::VertexTolerance { suggestion, .. }) = union(&[fine_prism()], Tolerance::Model(model))
    else {
        panic!("no error")
    };
    assert!(suggestion >= 1.0);

    let cube = Mesh::cuboid([0.0; 3], [1.0; 3]);
    let points =
        cube.coordinates().iter().map(|&point| if point == [1.0; 3] { [1.0, 1.0, 1.01] } else { point });
    let warped = [Mesh::from_polygons(points, cube.faces().map(|face| face.indices())).unwrap()];
    let Err(Error::FaceTolerance { suggestion, place, .. }) =
        union(&warped, Tolerance::Model(ToleranceModel::default()))
    else {
        panic!("no error")
    };
    assert_eq!(place.z, 1.0);
    model = ToleranceModel::default();
    model.max_face = suggestion;
    assert_eq!(union(&warped, Tolerance::Model(model)).unwrap().face_count(), 6);
}

#[test]
fn a_tolerance_closes_the_sliver_between_neighbours() {
    let fields = [
        Region::rectangle([0.0, 0.0], [4.0, 3.0]),
        Region::from_ring([[4.001, 1.0], [7.0, 1.0], [7.0, 2.0], [3.9995, 2.0]]),
        Region::rectangle([0.0, 3.001], [4.0, 5.0]),
    ];
    let dissolved = |tolerance| {
        planar::boolean(Operation::Union, &fields, &planar::Options::default().with_tolerance(tolerance))
            .unwrap()
    };
    assert_eq!([0.0, 0.01].map(|tolerance| dissolved(tolerance).polygon_count()), [2, 1]);
    assert_eq!(dissolved(0.01).ring_count(), 1);
}
