//! Texture coordinates, normals, colours and textures through booleans and files; and glTF input.

use std::fs;

use polysect::io::{self, Format};
use polysect::scene::{Attribute, Scene};
use polysect::shape::{self, Geometry, Options, ReadOptions, Shape, Step};
use polysect::{Mesh, Operation};

use crate::support::{assert_near, folder, run};

fn scene(shape: &Shape) -> &Scene {
    let Geometry::Scene(scene) = shape.geometry().unwrap() else { panic!("{shape:?} is no scene") };
    scene
}

fn cube(low: f64) -> Mesh {
    Mesh::cuboid([low; 3], [low + 2.0; 3])
}

fn with(mesh: Mesh, name: &str, value: impl Fn([f64; 3]) -> Vec<f64>) -> Shape {
    let values = Vec::from_iter(mesh.coordinates().iter().flat_map(|&point| value(point)));
    let attribute = Attribute::of_vertices(name, values.len() / mesh.coordinates().len(), &values, &mesh);
    let mut scene = Scene::from(mesh);
    scene.root.attributes.push(attribute);
    scene.into()
}

/// Each corner that has the attribute, with its numbers.
fn corners(shape: &Shape, name: &str) -> Vec<([f64; 3], Vec<f64>)> {
    let root = &scene(shape).root;
    let (attribute, points) = (root.attribute(name).unwrap(), root.mesh.coordinates());
    let corner = |(at, &vertex): (usize, &u32)| Some((points[vertex as usize], attribute.at(at)?.to_vec()));
    root.mesh.indices().iter().enumerate().filter_map(corner).collect()
}

fn difference(a: &Shape, b: &Shape) -> Shape {
    shape::boolean(Operation::Difference, [a, b], &Options::default()).unwrap().value
}

#[test]
fn a_linear_attribute_stays_linear_along_a_chain_and_through_a_split() {
    let heat = |[x, y, z]: [f64; 3]| vec![x + 2.0 * y - z];
    for mesh in [cube(0.0), cube(0.0).triangulated()] {
        let mut stock = with(mesh, "heat", heat);
        for low in [1.25, -1.5] {
            stock = difference(&stock, &cube(low).into());
        }
        let [below, _] = stock.split(&[1.0, 0.5, 0.0, 2.0], &Options::default()).unwrap().value;
        let found = corners(&below, "heat");
        assert!(found.len() > 20 && found.len() < below.mesh().unwrap().indices().len());
        found.into_iter().for_each(|(point, own)| assert_near(own[0], heat(point)[0]));
    }
}

#[test]
fn a_seam_between_flush_operands_is_kept() {
    let [a, b] =
        [0.0, 2.0].map(|x| with(Mesh::cuboid([x, 0.0, 0.0], [x + 2.0, 2.0, 2.0]), "side", |_| vec![x]));
    let both = shape::boolean(Operation::Union, [&a, &b], &Options::default()).unwrap().value;
    assert_eq!(both.counts().unwrap().faces, 10);
    let at_seam =
        |side: f64| corners(&both, "side").iter().filter(|it| it.0[0] == 2.0 && it.1 == [side]).count();
    assert_eq!([at_seam(0.0), at_seam(2.0)], [8, 8]);
}

#[test]
fn normals_point_outwards_after_a_mirror_and_a_difference() {
    let tool = with(cube(-1.0), Attribute::NORMAL, |point| point.map(|x| x / 3f64.sqrt()).to_vec());
    let mirrored = tool.transform(&[Step::Mirror(vec![1.0, 0.0, 0.0])], &Options::default()).unwrap().value;
    let hollow = difference(&Mesh::cuboid([-2.0; 3], [2.0; 3]).into(), &mirrored);
    let found = corners(&hollow, Attribute::NORMAL);
    assert_eq!(found.len(), 24);
    found
        .into_iter()
        .for_each(|(point, normal)| (0..3).for_each(|at| assert_near(normal[at], -point[at] / 3f64.sqrt())));
}

#[test]
fn a_texture_and_its_coordinates_pass_through_each_format() {
    let folder = folder(&[]);
    let original = Shape::open("samples/textured.gltf", &ReadOptions::default()).unwrap().value;
    let image = |shape: &Shape| {
        scene(shape).colours.iter().find_map(|it| Some(it.material.as_ref()?.textures[0].image.clone()))
    };
    assert_eq!(original.measure().unwrap(), Some(3.0));
    let cut = difference(&original, &Mesh::cuboid([-9.0; 3], [0.25, 9.0, 9.0]).into());
    for name in ["part.obj", "part.ply", "part.glb"] {
        cut.save(folder.path().join(name), &Options::default()).unwrap();
        let back = Shape::open(folder.path().join(name), &ReadOptions::default()).unwrap().value;
        assert_eq!((image(&back).unwrap(), back.measure().unwrap()), (image(&original).unwrap(), Some(0.75)));
        let found = corners(&back, Attribute::UV);
        // PLY has numbers on the cut too.
        let right = found.iter().filter(|(point, uv)| uv[..] == point[..2]).count();
        assert!(right >= 30 && (right == found.len() || name == "part.ply"), "{name}: {found:?}");
    }
}

#[test]
fn a_texture_that_the_user_has_changed_is_not_replaced() {
    let folder = folder(&[("crate.gltf", include_str!("../../samples/textured.gltf"))]);
    assert_eq!(run(&folder, "polysect union crate.gltf -o crate.obj", "").status, 0);
    let texture = fs::read_dir(&folder)
        .unwrap()
        .map(|it| it.unwrap().path())
        .find(|it| it.extension().unwrap() == "png")
        .unwrap();
    fs::write(&texture, "painted").unwrap();
    assert!(run(&folder, "polysect union crate.gltf -o crate.obj", "").err.contains("would replace"));
    assert_eq!(fs::read(&texture).unwrap(), b"painted");
}

#[test]
fn obj_counts_backwards_and_passes_over_what_is_missing() {
    let text = b"v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nvt 0.5\nvt 1 1\nf 1/-2 2/2/7 3/9\n";
    let sheet = Shape::from(io::read(text, Format::Obj, &io::ReadOptions::default()).unwrap().shape);
    assert_eq!(
        corners(&sheet, Attribute::UV),
        [([0.0; 3], vec![0.5, 0.0]), ([1.0, 0.0, 0.0], vec![1.0, 1.0])]
    );
    assert_eq!(corners(&sheet, Attribute::COLOUR)[2].1, [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn gltf_that_reaches_too_far_is_refused_by_cause() {
    let sample = include_str!("../../samples/textured.gltf");
    let uri = &sample[sample.find("data:application").unwrap()..sample.rfind('"').unwrap()];
    let folder = folder(&[("outside.bin", "")]);
    fs::create_dir(folder.path().join("model")).unwrap();
    for (old, new, cause) in [
        (uri, "../outside.bin", "in or below"),
        (uri, "https://example.invalid/a.bin", "network"),
        (
            r#""meshes": [{"primitives": [{"#,
            r#""extensionsRequired": ["KHR_draco_mesh_compression"],
            "meshes": [{"primitives": [{"extensions": {"KHR_draco_mesh_compression": {}},"#,
            "KHR_draco_mesh_compression",
        ),
        ("\"asset\"", "\"extensionsRequired\": [\"EXT_unknown\"], \"asset\"", "EXT_unknown"),
        ("\"children\": [1]", "\"children\": [0]", "its own"),
        ("\"count\": 36", "\"count\": 37", "accessor 3 passes the end"),
        ("\"count\": 36", "\"count\": 99999999999", "limit"),
    ] {
        fs::write(folder.path().join("model/a.gltf"), sample.replace(old, new)).unwrap();
        let done = run(&folder, "polysect info model/a.gltf", "");
        assert!(
            done.status == 2 && done.err.contains("a.gltf") && done.err.contains(cause),
            "{new}: {}",
            done.err
        );
    }
}
