//! Building, walking and editing the half-edge store.

use polysect_geometry::{Mesh, Region};
use polysect_topology::{Error, FaceId, HalfEdgeId, Store};

fn leaving_at(store: &Store<2>, face: FaceId, at: [f64; 2]) -> HalfEdgeId {
    let mut edges = store.face_loops(face).flat_map(|cycle| store.loop_edges(cycle));
    edges.find(|&edge| store.point(store.tail(edge).unwrap()) == Some(at.into())).unwrap()
}

fn plate_with_two_holes() -> Region {
    let mut region = Region::rectangle([0.0, 0.0], [10.0, 10.0]);
    region.push_hole([[6.0, 1.0], [8.0, 3.0], [8.0, 1.0]]);
    region.push_hole([[1.0, 6.0], [1.0, 8.0], [2.0, 7.0], [3.0, 8.0], [3.0, 6.0]]);
    region
}

fn sorted_areas(store: &Store<2>) -> Vec<f64> {
    let area = |polygon: polysect_geometry::Polygon| {
        let mut alone = Region::new();
        polygon.rings().for_each(|ring| alone.push_hole(ring.iter().copied()));
        alone.area()
    };
    let mut areas: Vec<f64> = store.to_region().polygons().map(area).collect();
    areas.sort_by(f64::total_cmp);
    areas
}

#[test]
fn a_region_comes_back_unchanged() {
    let store = Store::from_region(&plate_with_two_holes()).unwrap();
    store.check().unwrap();
    assert_eq!((store.faces().len(), store.loops().len()), (1, 6));
    assert_eq!(store.to_region(), plate_with_two_holes());
}

#[test]
fn neighbouring_polygons_share_an_edge() {
    let mut region = Region::rectangle([0.0, 0.0], [1.0, 1.0]);
    region.append(&Region::rectangle([1.0, 0.0], [2.0, 1.0]));
    let store = Store::from_region(&region).unwrap();
    store.check().unwrap();
    assert_eq!((store.vertices().len(), store.edges().count()), (6, 7));
}

#[test]
fn a_split_hands_each_hole_to_the_face_around_it() {
    let mut store = Store::from_region(&plate_with_two_holes()).unwrap();
    let face = store.faces().next().unwrap();
    store.split_face(leaving_at(&store, face, [0.0, 0.0]), leaving_at(&store, face, [10.0, 10.0])).unwrap();
    store.check().unwrap();
    assert_eq!(sorted_areas(&store), [47.0, 48.0]);
}

#[test]
fn a_cut_across_a_bay_of_a_hole_makes_a_face_either_way() {
    for [from, to] in [[[1.0, 8.0], [3.0, 8.0]], [[3.0, 8.0], [1.0, 8.0]]] {
        let mut store = Store::from_region(&plate_with_two_holes()).unwrap();
        let face = store.faces().next().unwrap();
        store.split_face(leaving_at(&store, face, from), leaving_at(&store, face, to)).unwrap();
        store.check().unwrap();
        assert_eq!(sorted_areas(&store), [1.0, 94.0]);
    }
}

#[test]
fn an_edge_from_a_hole_to_the_outline_joins_them() {
    let mut store = Store::from_region(&plate_with_two_holes()).unwrap();
    let face = store.faces().next().unwrap();
    store.split_face(leaving_at(&store, face, [8.0, 1.0]), leaving_at(&store, face, [10.0, 0.0])).unwrap();
    store.check().unwrap();
    assert_eq!((store.face_loops(face).count(), sorted_areas(&store)), (2, vec![95.0]));
}

#[test]
fn random_splits_keep_the_invariants_the_volume_and_eulers_formula() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut store = Store::from_mesh(&Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0])).unwrap();
    for _ in 0..200 {
        let edge = store.half_edges().nth(random.usize(..store.half_edges().len())).unwrap();
        let [tail, head] =
            [store.tail(edge), store.head(edge)].map(|vertex| store.point(vertex.unwrap()).unwrap());
        let vertex = store.split_edge(edge, tail.lerp(&head, 0.5)).unwrap();
        assert_eq!(store.leaving(vertex).count(), 2);
        store.split_face(store.next(edge).unwrap(), store.previous(edge).unwrap()).unwrap();
        store.check().unwrap();
    }
    assert_eq!(store.vertices().len() + store.faces().len(), store.edges().count() + 2);
    assert!((store.to_mesh().volume() - 6.0).abs() < 1e-12);
}

#[test]
fn open_meshes_get_loops_without_a_face() {
    let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
    let store = Store::from_mesh(&Mesh::from_polygons(points, [[0, 1, 2], [0, 3, 4]]).unwrap()).unwrap();
    store.check().unwrap();
    assert_eq!(store.vertices().len(), 6);
    assert_eq!(store.half_edges().filter(|&edge| store.face_of(edge).is_none()).count(), 6);
}

#[test]
fn bad_requests_are_errors() {
    let fin = Mesh::from_polygons([[0.0; 3]; 4], [[0, 1, 2], [0, 1, 3]]).unwrap();
    assert!(matches!(Store::from_mesh(&fin), Err(Error::NotManifold { from: 0, to: 1, .. })));
    let mut store = Store::from_region(&plate_with_two_holes()).unwrap();
    let edge = store.half_edges().next().unwrap();
    assert_eq!(store.split_face(edge, store.next(edge).unwrap()), Err(Error::BadSplit));
    assert_eq!(store.split_edge(HalfEdgeId::default(), [0.0, 0.0]), Err(Error::UnknownHandle));
}
