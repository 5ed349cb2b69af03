use insta::assert_snapshot;
use polysect::{Boolean, Mesh};

use crate::support::{counts, run};

fn rebuilt(mesh: &Mesh, mut edit: impl FnMut(usize, &mut Vec<u32>)) -> Mesh {
    let faces = mesh.faces().enumerate().map(|(position, face)| {
        let mut corners = face.indices().to_vec();
        edit(position, &mut corners);
        corners
    });
    Mesh::from_polygons(mesh.coordinates().to_vec(), faces).unwrap()
}

#[test]
fn any_faces_may_be_flipped_at_any_scale() {
    let mut random = fastrand::Rng::with_seed(3);
    for scale in [1e-150, 1.0, 1e150] {
        let cuboid = |low: f64, high: f64| Mesh::cuboid([low * scale; 3], [high * scale; 3]);
        let notched = cuboid(0.0, 2.0).difference(&cuboid(1.0, 3.0)).unwrap().triangulated();
        for _ in 0..30 {
            // Together they have less than half of the area.
            let strays = random.choose_multiple(0..notched.face_count(), 4);
            let mut mesh = rebuilt(&notched, |face, corners| {
                if strays.contains(&face) {
                    corners.reverse()
                }
            });
            let mending = mesh.mend();
            assert_eq!((mending.flipped_faces, mending.inside_out_shells), (4, 0));
            let ring = |mesh: &Mesh| {
                Vec::from_iter(mesh.indices().iter().map(|&at| mesh.coordinates()[at as usize]))
            };
            assert_eq!(ring(&mesh), ring(&notched));
        }
    }
}

#[test]
fn a_cavity_with_a_stray_face_stays_a_cavity() {
    let hollow = Mesh::cuboid([0.0; 3], [3.0; 3]).difference(&Mesh::cuboid([1.0; 3], [2.0; 3])).unwrap();
    for stray in 0..12 {
        let mut mesh = rebuilt(&hollow, |face, corners| {
            if face == stray {
                corners.reverse()
            }
        });
        assert_eq!((mesh.mend().inside_out_shells, mesh.volume()), (0, 26.0));
    }
}

#[test]
fn an_open_mesh_is_left_as_it_was() {
    let cube = Mesh::cuboid([0.0; 3], [1.0; 3]);
    let open = rebuilt(&cube, |face, corners| {
        if face == 0 {
            corners.truncate(3)
        } else if face == 1 {
            corners.reverse()
        }
    });
    let mut mesh = open.clone();
    assert_eq!((mesh.mend(), counts(&mesh), mesh == open), (Default::default(), counts(&open), true));
}

#[test]
fn notes_tell_what_was_mended_and_check_mends_nothing() {
    let corners = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 6\nv 0 0 6\nv 1 0 0\n";
    let faces = [
        "f 1 3 2\nf 1 2 4\nf 2 5 3\nf 3 1 4",
        "f 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1",
        "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\nf 4 2 3\nf 1 1 2",
        "f 1 3 6\nf 6 3 2\nf 1 6 2\nf 1 2 4\nf 2 3 4\nf 3 1 4",
    ];
    let notes = faces.map(|faces| {
        let file = format!("{corners}{faces}");
        let done = run(".", "polysect info - --from obj", &file);
        assert!(done.out.contains("measure     4.0"), "{faces}: {}", done.err);
        assert_eq!(run(".", "polysect check - --from obj", &file).status, 1);
        done.err
    });
    assert_snapshot!(notes.join("\n"));
}

fn joined(meshes: &[Mesh]) -> Mesh {
    let mut all = Mesh::new();
    meshes.iter().for_each(|mesh| all.append(mesh));
    all
}

fn flipped(mut mesh: Mesh) -> Mesh {
    mesh.flip();
    mesh
}

#[test]
fn a_t_junction_and_a_seam_of_32_bit_rounding_are_closed() {
    let corners = [
        [0.0; 3],
        [3.0, 0.0, 1.0],
        [0.0, 2.0, 0.0],
        [0.0, 0.0, 6.0],
        [1.0, 0.0, f64::from(1.0_f32 / 3.0)],
        [0.0, 2.000_000_1, 0.0],
    ];
    let mut mesh =
        Mesh::from_polygons(corners, [[0, 2, 4], [4, 2, 1], [0, 1, 3], [1, 5, 3], [2, 0, 3]]).unwrap();
    assert!((mesh.dissolve().unwrap().volume() - 6.0).abs() < 1e-5);
    let mending = mesh.mend();
    assert_eq!((mending.junctions, mending.welded_vertices, mesh.is_closed()), (1, 1, true));
}

#[test]
fn a_two_sided_surface_is_solid_and_a_two_sided_sheet_is_told() {
    let cube = Mesh::cuboid([0.0; 3], [2.0; 3]);
    let sheet =
        Mesh::from_polygons([[5.0; 3], [6.0, 5.0, 5.0], [5.0, 6.0, 5.0]], [[0, 1, 2], [2, 1, 0]]).unwrap();
    for mut mesh in [
        joined(&[cube.clone(), flipped(cube.clone()), sheet.clone()]),
        joined(&[flipped(cube.clone()), sheet, cube]).welded(),
    ] {
        assert_eq!(mesh.dissolve().unwrap().volume(), 8.0);
        let mending = mesh.mend();
        assert_eq!((mending.repeated_faces, mending.empty_shells), (6, 1));
    }
}

#[test]
fn an_inside_out_body_is_solid_where_it_overlaps_another_and_keeps_its_cavity() {
    let cuboid = |low: f64, high: f64| Mesh::cuboid([low; 3], [high; 3]);
    let mesh =
        joined(&[cuboid(0.0, 4.0), flipped(cuboid(3.0, 7.0)), cuboid(5.0, 6.0), flipped(cuboid(1.0, 2.0))]);
    assert_eq!(mesh.dissolve().unwrap().volume(), 64.0 + 64.0 - 3.0);
    let file = crate::support::text(polysect::io::Geometry::Mesh(mesh), polysect::io::Format::Obj);
    assert!(run(".", "polysect info - --from obj --fill nonzero", &file).out.contains("measure     124.0"));
}
