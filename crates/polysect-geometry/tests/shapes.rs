//! Measures, transforms and constructors of the flat shapes.

use polysect_geometry::nalgebra::{Isometry3, Scale2, Scale3, Vector3};
use polysect_geometry::{Mesh, Region, ShapeError};

#[test]
fn a_mirror_keeps_faces_outward_and_outlines_counter_clockwise() {
    let mirrored = Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]).transformed(Scale3::new(-2.0, 1.0, 1.0));
    assert_eq!(mirrored.volume(), 12.0);
    assert_eq!(mirrored.bounds().unwrap().min, [-2.0, 0.0, 0.0].into());

    let region = Region::from_ring([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).transformed(Scale2::new(-1.0, 1.0));
    assert_eq!(region.coordinates(), [[0.0, 1.0], [-1.0, 0.0], [0.0, 0.0]]);
}

#[test]
fn measures_survive_a_distant_origin() {
    let far = Isometry3::new(Vector3::new(1e6, -1e6, 1e6), Vector3::new(0.3, 0.2, 0.1));
    let brick = Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]).transformed(far);
    assert!((brick.volume() - 6.0).abs() < 1e-8 && (brick.surface_area() - 22.0).abs() < 1e-8);
    assert_eq!(Region::rectangle([1e9, 1e9], [1e9 + 1.0, 1e9 + 2.0]).area(), 2.0);
}

#[test]
fn triangles_and_polygons_mix() {
    let cube = Mesh::cuboid([0.0; 3], [1.0; 3]);
    let mut both = cube.triangulated();
    assert_eq!(both.as_triangles().map(<[_]>::len), Some(12));
    both.append(&cube);
    assert_eq!((both.face_count(), both.volume(), both.as_triangles()), (18, 2.0, None));
    assert_eq!(both.welded().coordinates().len(), 8);
}

#[test]
fn arrays_that_do_not_fit_are_refused() {
    assert!(matches!(
        Mesh::from_triangles(vec![[0.0; 3]; 3], vec![[0, 1, 3]]),
        Err(ShapeError::Index { index: 3, .. })
    ));
    for offsets in [vec![], vec![1, 3], vec![0, 4, 3], vec![0, 2]] {
        let polygons = vec![0, offsets.len().saturating_sub(1)];
        assert!(matches!(
            Region::from_parts(vec![[0.0; 2]; 3], offsets, polygons),
            Err(ShapeError::Offsets { .. })
        ));
    }
}
