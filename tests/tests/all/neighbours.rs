//! Shapes to and from other crates.

use geo_types::{Geometry, GeometryCollection, MultiPolygon, Point, Rect, Triangle};
use polysect::geo::{BooleanOps, unary_union};
use polysect::{Mesh, Region, ShapeError};

#[test]
fn geo_polygons_come_back_closed_and_with_their_holes() {
    let frame =
        Rect::new((0.0, 0.0), (3.0, 3.0)).difference(&Rect::new((1, 1), (2, 2)).to_polygon()).unwrap();
    assert_eq!((frame.0.len(), frame.0[0].exterior().0.len(), frame.0[0].interiors().len()), (1, 5, 1));
    assert_eq!(Region::from(&frame).area(), 8.0);
    assert_eq!(MultiPolygon::from(Region::from(frame.clone())), frame);
}

#[test]
fn collections_are_united_unless_they_hold_points() {
    let triangle = Geometry::from(Triangle::from([(0f32, 0.0), (4.0, 0.0), (0.0, 4.0)]));
    let nested =
        Geometry::GeometryCollection(GeometryCollection(vec![Rect::new((0f32, 0.0), (4.0, 2.0)).into()]));
    assert_eq!(Region::from(unary_union([&triangle, &nested]).unwrap()).area(), 10.0);
    let refusal = triangle.union(&Point::new(1.0, 1.0)).unwrap_err();
    assert_eq!(std::error::Error::source(&refusal).unwrap().downcast_ref(), Some(&ShapeError::NotPolygonal));
}

#[test]
fn serde_keeps_shapes_and_checks_them() {
    let stored =
        r#"{"coordinates":[[0.0,0.0],[0.1,0.0],[0.0,2.0]],"ring_offsets":[0,3],"polygon_offsets":[0,1]}"#;
    let triangle = Region::from_ring([[0.0, 0.0], [0.1, 0.0], [0.0, 2.0]]);
    assert_eq!(serde_json::to_string(&triangle).unwrap(), stored);
    assert_eq!(serde_json::from_str::<Region>(stored).unwrap(), triangle);
    assert!(serde_json::from_str::<Region>(&stored.replace("0,3", "0,4")).is_err());

    let cube = Mesh::cuboid([0.0; 3], [1.0; 3]);
    for mesh in [cube.triangulated(), cube, Mesh::new()] {
        assert_eq!(serde_json::from_str::<Mesh>(&serde_json::to_string(&mesh).unwrap()).unwrap(), mesh);
    }
    let refused = serde_json::from_str::<Mesh>(r#"{"coordinates":[[0,0,0]],"indices":[0,0,7]}"#).unwrap_err();
    assert!(refused.to_string().contains("vertex 7"));
}
