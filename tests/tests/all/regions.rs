use insta::assert_snapshot;
use polysect::io::{Format, Geometry};
use polysect::planar::{Decomposition, Error, Options, boolean, check};
use polysect::{Boolean, Cause, FillRule, Operation, Region};

use crate::support::{region, text};

fn wkt(region: &Region) -> String {
    text(Geometry::Region(region.clone()), Format::Wkt)
}

#[test]
fn one_decomposition_answers_every_operation() {
    let operands =
        [region("POLYGON ((0 0, 6 0, 6 6, 0 6), (2 2, 4 2, 4 4, 2 4))"), region("POLYGON ((3 3, 9 3, 3 9))")];
    let both = Decomposition::new(&operands, &Options::default()).unwrap();
    let results = [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor]
        .map(|operation| both.result(operation).unwrap());
    assert_eq!(results.each_ref().map(Region::area), [42.0, 8.0, 24.0, 34.0]);
    assert_snapshot!(results.each_ref().map(wkt).concat());
}

#[test]
fn fill_rules_read_the_winding_numbers() {
    // Windings: 1 on an area of 12, 2 on 4, and -1 on 1.
    let rings =
        region("MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4)), ((1 1, 3 1, 3 3, 1 3)), ((5 0, 5 1, 6 1, 6 0)))");
    let area =
        |fill| boolean(Operation::Union, [&rings], &Options::default().with_fill(fill)).unwrap().area();
    assert_eq!(
        [FillRule::Auto, FillRule::EvenOdd, FillRule::NonZero, FillRule::Positive, FillRule::Negative]
            .map(area),
        [17.0, 13.0, 17.0, 16.0, 1.0]
    );
}

#[test]
fn squares_that_share_an_edge_become_one_rectangle() {
    let both =
        Region::rectangle([0.0, 0.0], [1.0, 1.0]).union(&Region::rectangle([1.0, 0.0], [2.0, 1.0])).unwrap();
    assert_eq!((both.coordinates().len(), both.area()), (4, 2.0));
}

#[test]
fn a_ring_that_touches_itself_becomes_an_outline_and_a_hole() {
    let result = region("POLYGON ((0 0, 2 0, 1 2, 3 2, 2 0, 4 0, 4 4, 0 4))").dissolve().unwrap();
    assert_eq!((result.polygon_count(), result.ring_count(), result.area()), (1, 2, 14.0));
}

#[test]
fn holes_go_to_the_polygon_around_them() {
    let mut rings = Region::new();
    (1..=6).for_each(|size| {
        rings.push_hole(Region::rectangle([-f64::from(size); 2], [f64::from(size); 2]).coordinates().to_vec())
    });
    let result = rings.dissolve().unwrap();
    assert_eq!(result.polygon_count(), 3);
    for polygon in result.polygons() {
        let sizes: Vec<f64> = polygon.rings().map(|ring| ring[0][0].abs()).collect();
        assert_eq!(sizes, [sizes[0], sizes[0] - 1.0]);
    }
}

#[test]
fn a_long_edge_that_rounding_bends_does_not_sweep_over_a_vertex_near_the_origin() {
    for step in 1..60 {
        let wedge = Region::from_ring([[-1e9, -3e8], [1e9, 3e8], [0.0, -1e9]]);
        let (cut, near) = (
            Region::rectangle([1e8 + f64::from(step) / 7.0, -2e9], [2e9, 2e9]),
            Region::from_ring([[0.0, 1e-20], [1.0, 5.0], [-1.0, 5.0]]),
        );
        let result = boolean(Operation::Xor, [&wedge, &cut, &near], &Options::default()).unwrap();
        assert_eq!(check(&result).unwrap(), []);
        assert!(result.coordinates().contains(&[0.0, 1e-20]));
    }
}

#[test]
fn check_names_each_cause_and_its_place() {
    for (wkt, cause, place) in [
        ("POLYGON ((0 0, 74 2, 74 0, 0 2))", Cause::Crossing, [37.0, 1.0]),
        ("POLYGON ((5 5, 6 6))", Cause::TooFewPoints, [5.0, 5.0]),
        ("MULTIPOLYGON (((0 0, 1 0, 0 1)), ((1 0, 1 1, 0 1)))", Cause::Overlap, [0.0, 1.0]),
        ("POLYGON ((0 0, 2 0, 1 2, 3 2, 2 0, 4 0, 4 4, 0 4))", Cause::RingTouchesItself, [2.0, 0.0]),
        ("POLYGON ((0 0, 4 0, 4 4, 0 4), (2 0, 3 2, 2 4))", Cause::DisconnectedInterior, [2.0, 4.0]),
        ("POLYGON ((0 0, 4 0, 0 4), (5 5, 5 6, 6 5))", Cause::MisplacedHole, [5.0, 5.0]),
        ("MULTIPOLYGON (((0 0, 9 0, 0 9)), ((1 1, 2 1, 1 2)))", Cause::Nested, [1.0, 1.0]),
    ] {
        let first = &check(&region(wkt)).unwrap()[0];
        assert_eq!((first.cause, &first.place[..]), (cause, &place[..]), "{wkt}");
    }
}

#[test]
fn a_nan_is_an_error_and_nothing_is_an_empty_result() {
    let bad = Region::from_ring([[0.0, 0.0], [1.0, f64::NAN], [1.0, 1.0]]);
    assert!(matches!(
        Decomposition::new([&Region::new(), &bad], &Options::default()),
        Err(Error::NotFinite { operand: 1, index: 1, .. })
    ));
    assert!(boolean(Operation::Intersection, [], &Options::default()).unwrap().is_empty());
}
