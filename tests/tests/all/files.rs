use insta::assert_snapshot;
use polysect::io::{self, Format, Geometry};
use polysect::{Mesh, Region};

use crate::support::{faces, region, text};

const TETRAHEDRON: &str = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 6\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";

fn measure(bytes: &[u8], format: Format) -> f64 {
    match io::read(bytes, format, &Default::default()).unwrap().shape {
        Geometry::Region(region) => region.area(),
        Geometry::Mesh(mesh) => mesh.volume(),
        Geometry::Scene(scene) => scene.root.mesh.volume(),
        other => panic!("{other:?} has no measure"),
    }
}

#[test]
fn text_formats_give_back_every_bit() {
    let awkward = [0.1, 1.0 / 3.0, 5e-324, -0.0, 1e300, 123_456.789_012_345_67];
    let mut polygons = Region::from_ring(awkward.as_chunks::<2>().0.to_vec());
    polygons.append(&region("POLYGON ((0 0, 9 0, 0 9), (1 1, 1 2, 2 1))"));
    for format in [Format::Wkt, Format::GeoJson] {
        let back = io::read(
            text(Geometry::Region(polygons.clone()), format).as_bytes(),
            format,
            &Default::default(),
        )
        .unwrap()
        .shape;
        assert_eq!(format!("{back:?}"), format!("{:?}", Geometry::Region(polygons.clone())));
    }
    let mesh = Geometry::Mesh(Mesh::cuboid([0.1, 1.0 / 3.0, 5e-324], [1e300, 7.0, 8.0]));
    assert_eq!(
        io::read(text(mesh.clone(), Format::Obj).as_bytes(), Format::Obj, &Default::default()).unwrap().shape,
        mesh
    );
}

#[test]
fn files_are_read_as_people_save_them() {
    let square = "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))";
    let wide: Vec<u8> = format!("\u{feff}{square}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let facet = |corners: [&str; 3]| {
        format!(
            "facet normal NaN 0 0 outer loop {} endloop endfacet\n",
            corners.map(|corner| format!("vertex {corner}")).join("\n")
        )
    };
    let [a, b, c, d] = ["0 0 0", "2 0 0", "0 2 0", "0 0 6"];
    let stl =
        format!("solid x\n{}endsolid x", [[a, c, b], [a, b, d], [b, c, d], [c, a, d]].map(facet).concat());
    let mut binary = Vec::new();
    io::write(
        &io::read(TETRAHEDRON.as_bytes(), Format::Obj, &Default::default()).unwrap().shape,
        Format::Stl,
        &Default::default(),
        &mut binary,
    )
    .unwrap();
    binary[..5].copy_from_slice(b"solid");
    for (bytes, format) in [
        (&wide[..], Format::Wkt),
        (b"SRID=4326;polygon z((0 0 1,2 0 1,2.0E0 +2 1,0 2 1))\r\nPOINT (1 1)", Format::Wkt),
        (b"GEOMETRYCOLLECTION (POLYGON EMPTY, MULTIPOLYGON (((0 0, 4 0, 0 2))))", Format::Wkt),
        (br#"{"geometry": {"coordinates": [[[0, 0, 9], [4, 0], [0, 2]]], "type": "Polygon"}, "type": "Feature"} {"type": "Feature", "geometry": null}"#, Format::GeoJson),
        (b"# pi\xe8ce\r\nv 0 0 0\r\nv 2 0 0 1 1 1\rv 0 2 0\nv 0 0 6\nf -4//1 -2/1/1 \\\n -3\nf 1 2 4 # wall\nf\t2 3 4\nf 3 1 4", Format::Obj),
        (stl.as_bytes(), Format::Stl),
        (&binary, Format::Stl),
    ] {
        assert_eq!(measure(bytes, format), 4.0, "{format}");
    }
}

#[test]
fn relative_indices_reach_across_the_chunks_of_a_large_file() {
    let shell = |i: u32| {
        format!(
            "v {i} 0 0\nv {} 0 0\nv {i} 1 0\nv {i} 0 6\nf -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1\n",
            i + 1
        )
    };
    assert_eq!(measure((0..30_000).map(shell).collect::<String>().as_bytes(), Format::Obj), 30_000.0);
}

#[test]
fn form_feeds_and_long_continuations_do_not_stall_the_obj_reader() {
    let continued = TETRAHEDRON.replace("f 3 1 4", &format!("f 3 1 \\{}4", "\n".repeat(3 << 20)));
    for file in [format!("s\x0coff\n{TETRAHEDRON}"), continued] {
        assert_eq!(measure(file.as_bytes(), Format::Obj), 4.0);
    }
}

#[test]
fn a_face_of_two_corners_is_written_as_legal_unigrafix() {
    let needle = Mesh::from_polygons([[0.0; 3], [1.0; 3]], [[0, 1]]).unwrap();
    assert_eq!(faces(&text(Geometry::Mesh(needle), Format::Unigrafix)).indices(), [0, 1, 0]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let array = "def p; v a 0 0 0; v b 1 0 0; v c 0 1 0; f (a b c); end; def q; a (p) 9000000 -tz 1; end; a (q) 9000000 -tx 2;";
    let cases = [
        ("POLYGON ((0 0,\n 1 NaN, 1 1))".to_owned(), Format::Wkt),
        ("POLYGON ((0 0, 1 0".to_owned(), Format::Wkt),
        ("GEOMETRYCOLLECTION (".repeat(100_000), Format::Wkt),
        (r#"{"type": "Polygon", "coordinates": [[[0, NaN]]]}"#.to_owned(), Format::GeoJson),
        (r#"{"type": "Polygon", "coordinates": [[0, 1]]}"#.to_owned(), Format::GeoJson),
        ("[".repeat(100_000), Format::GeoJson),
        (format!("{TETRAHEDRON}f 1 2 99"), Format::Obj),
        (TETRAHEDRON.replace('6', "1e999"), Format::Obj),
        ("v 1,5 2 3".to_owned(), Format::Obj),
        (format!("{:80}zzzz{:50}", "", ""), Format::Stl),
        ("def a; i (a); end;".to_owned(), Format::Unigrafix),
        ("v a 0 0 0; { open".to_owned(), Format::Unigrafix),
        (array.to_owned(), Format::Unigrafix),
    ];
    assert_snapshot!(
        cases
            .map(|(text, format)| format!(
                "{format}: {}",
                io::read(text.as_bytes(), format, &Default::default()).unwrap_err()
            ))
            .join("\n")
    );
}
