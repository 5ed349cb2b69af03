//! Each format's reader against its specification, and each writer against its reader.

use std::io::{Cursor, Write};

use insta::assert_snapshot;
use polysect::io::{self, Contents, Format, Geometry, ReadOptions, WriteOptions};
use polysect::layers::{Crs, Value};
use polysect::{Boolean, Mesh, Region};

use crate::support::{assert_near, folder, region, run, text};

const TRIANGLE: &str = r#"<vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/></vertices>
    <triangles><triangle v1="0" v2="1" v3="2"/></triangles>"#;

fn sample(name: &str) -> Vec<u8> {
    match std::fs::read(format!("samples/{name}")).unwrap() {
        model if name.ends_with(".model") => archive(&[("3D/3dmodel.model", &model)]),
        bytes => bytes,
    }
}

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn read_as(name: &str, bytes: &[u8], options: ReadOptions) -> Result<Contents, io::Error> {
    let format = Format::from_path(name).unwrap_or(Format::ThreeMf);
    io::read(bytes, format, &options.with_path(format!("samples/{name}")))
}

fn in_detail() -> ReadOptions {
    ReadOptions::default().with_as_layer(true)
}

fn measure(shape: &Geometry) -> f64 {
    match shape {
        Geometry::Region(region) => region.area(),
        Geometry::Layer(layer) => layer.features.iter().map(|feature| feature.region.area()).sum(),
        Geometry::Mesh(mesh) => mesh.volume(),
        Geometry::Scene(scene) => scene.flattened().unwrap().mesh.volume(),
        other => panic!("{other:?} has no measure"),
    }
}

/// The attributes of each feature, or the name and colour of each face.
fn details(shape: &Geometry) -> Vec<String> {
    match shape {
        Geometry::Layer(layer) => {
            layer.features.iter().map(|feature| format!("{:?}", feature.attributes)).collect()
        }
        Geometry::Scene(scene) => {
            let flat = scene.flattened().unwrap();
            let describe = |face| {
                let label = flat.label(face).cloned().unwrap_or_default();
                let colour =
                    label.colour.map(|colour| (&scene.colours[colour].name, &scene.colours[colour].values));
                format!("{:?} {colour:?}", label.name)
            };
            (0..flat.mesh.face_count()).map(describe).collect()
        }
        _ => Vec::new(),
    }
}

fn written(shape: &Geometry, format: Format, options: &WriteOptions) -> Vec<u8> {
    let mut bytes = Vec::new();
    io::write(shape, format, options, &mut bytes).unwrap();
    bytes
}

const TEXT_SAMPLES: [&str; 10] = [
    "postgis.ewkt",
    "hexadecimal.wkb",
    "qgis.geojson",
    "layers.svg",
    "plate.dxf",
    "materials.obj",
    "text.stl",
    "colours.off",
    "text.ply",
    "array.ug",
];
const BINARY_SAMPLES: [&str; 5] = ["iso.wkb", "plots.shp", "binary.stl", "strips.ply", "components.model"];

#[test]
fn each_sample_gives_its_measure_details_and_notes() {
    let mut report = String::new();
    for name in TEXT_SAMPLES.iter().chain(&BINARY_SAMPLES) {
        assert_near(measure(&read_as(name, &sample(name), ReadOptions::default()).unwrap().shape), 4.0);
        let Contents { shape, frame, notes, .. } = read_as(name, &sample(name), in_detail()).unwrap();
        assert_near(measure(&shape), 4.0);
        let mut details = details(&shape);
        details.dedup();
        let lines = frame.crs.iter().map(Crs::to_string).chain(notes).chain(details);
        report += &format!("{name}\n{}", lines.map(|line| format!("  {line}\n")).collect::<String>());
    }
    assert_snapshot!(report);
}

#[test]
fn text_means_the_same_in_every_encoding_and_with_every_line_end() {
    for name in TEXT_SAMPLES {
        let clean = String::from_utf8(sample(name)).unwrap().replace("\r\n", "\n");
        let wide =
            |order: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(order).collect();
        let variants: [Vec<u8>; 6] = [
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            format!("\u{feff}{clean}\n\n").into(),
            clean.replace('\n', " \r\n").into(),
            clean.replace('\n', "\r").into(),
            format!("{}\x1a", clean.trim_end()).into(),
        ];
        let shape = |bytes: &[u8]| {
            read_as(name, bytes, in_detail()).unwrap_or_else(|error| panic!("{name}: {error}")).shape
        };
        variants.iter().for_each(|variant| assert_eq!(shape(variant), shape(clean.as_bytes()), "{name}"));
    }
    for name in ["postgis.ewkt", "text.stl", "colours.off", "text.ply"] {
        for bytes in [sample(name).to_ascii_uppercase(), sample(name).to_ascii_lowercase()] {
            assert_near(measure(&read_as(name, &bytes, ReadOptions::default()).unwrap().shape), 4.0);
        }
    }
    let cyrillic = b"<?xml version='1.0' encoding='windows-1251'?><svg><rect id='\xf0\xe5\xe7' width='1' height='1'/></svg>";
    assert!(details(&read_as("a.svg", cyrillic, in_detail()).unwrap().shape)[0].contains("рез"));
    let latin = b"{\"type\": \"Feature\", \"properties\": {\"n\": \"Z\xfcrich\"}, \"geometry\": null}";
    assert_eq!(
        details(&read_as("a.json", latin, in_detail()).unwrap().shape),
        [r#"[("n", Text("Zürich"))]"#]
    );
}

#[test]
fn damaged_samples_never_panic() {
    let mut random = fastrand::Rng::with_seed(8);
    for name in TEXT_SAMPLES.iter().chain(&BINARY_SAMPLES) {
        let whole = sample(name);
        assert!(
            read_as(name, &whole[..whole.len() * 2 / 3], in_detail()).is_err() || name.ends_with("obj"),
            "{name}"
        );
        for _ in 0..300 {
            let (mut bytes, at) = (whole.clone(), random.usize(..whole.len()));
            match random.u8(..3) {
                0 => bytes.truncate(at),
                1 => bytes[at] = random.u8(..),
                _ => bytes[at] = whole[random.usize(..whole.len())],
            }
            if let Err(error) = read_as(name, &bytes, in_detail()) {
                assert!(!error.to_string().contains(char::is_control), "{name}: {error:?}");
            }
        }
    }
}

#[test]
fn every_format_of_64_bits_gives_back_each_vertex() {
    let mut random = fastrand::Rng::with_seed(64);
    let bits = |points: &[f64]| points.iter().map(|x| x.to_bits()).collect::<std::collections::BTreeSet<_>>();
    for _ in 0..40 {
        let scale = 10f64.powi(random.i32(-200..200));
        let mut corner = |step: f64| [(); 3].map(|()| (step + random.f64()) * scale);
        let [a, b, c, d] = [-3.0, -1.0, 1.0, 3.0].map(&mut corner);
        let flat = |[x, y, _]: [f64; 3]| [x, y];
        let frame =
            Region::rectangle(flat(a), flat(d)).difference(&Region::rectangle(flat(b), flat(c))).unwrap();
        for format in [Format::Wkt, Format::Wkb, Format::GeoJson, Format::Svg, Format::Dxf] {
            let back = io::read(
                &written(&Geometry::Region(frame.clone()), format, &WriteOptions::default()),
                format,
                &Default::default(),
            );
            let Geometry::Region(back) = back.unwrap().shape else { panic!("{format}") };
            assert_eq!(
                (bits(back.coordinates().as_flattened()), back.ring_count()),
                (bits(frame.coordinates().as_flattened()), 2),
                "{format}"
            );
        }
        let tube = Mesh::cuboid(a, d).difference(&Mesh::cuboid(b, [c[0], c[1], 2.0 * d[2]])).unwrap();
        for format in [Format::Obj, Format::Off, Format::Ply, Format::ThreeMf] {
            let back = io::read(
                &written(&Geometry::Mesh(tube.clone()), format, &WriteOptions::default()),
                format,
                &Default::default(),
            );
            let Geometry::Mesh(back) = back.unwrap().shape else { panic!("{format}") };
            assert!(back.coordinates() == tube.coordinates() && back.is_closed(), "{format}");
        }
    }
}

#[test]
fn empty_shapes_can_be_written_and_read() {
    for (shape, formats) in [
        (
            Geometry::Region(Region::new()),
            &[Format::Wkt, Format::Wkb, Format::GeoJson, Format::Svg, Format::Dxf][..],
        ),
        (Geometry::Mesh(Mesh::new()), &[Format::Obj, Format::Stl, Format::Off, Format::Ply, Format::ThreeMf]),
    ] {
        for &format in formats {
            assert_eq!(
                io::read(&written(&shape, format, &WriteOptions::default()), format, &Default::default())
                    .unwrap()
                    .shape,
                shape,
                "{format}"
            );
        }
    }
}

#[test]
fn an_svg_result_keeps_its_page() {
    let done = run("samples", "polysect union layers.svg -q", "");
    assert!(
        done.out.contains(r#"width="20mm" height="10mm" viewBox="0 0 20 10""#) && !done.out.contains("scale")
    );
    let upright = text(Geometry::Region(region("POLYGON ((0 0, 64 0, 0 32), (2 2, 2 4, 4 2))")), Format::Svg);
    assert_snapshot!(upright);
}

#[test]
fn components_are_found_in_other_model_files() {
    let part = format!(
        r#"<model><resources><object id="1"><mesh>{TRIANGLE}</mesh></object><object id="2" type="support"><mesh>{TRIANGLE}</mesh></object></resources></model>"#
    );
    let root = r#"<model><build><item objectid="1" p:path="/3D/A%20part.model" transform="0 1 0 -1 0 0 0 0 1 5 6 7"/><item objectid="2" p:path="/3D/a part.model"/></build></model>"#;
    let links = r#"<Relationships><Relationship Type="x/thumbnail" Target="/a.png"/><Relationship Type="x/3dmodel" Target="/main.model"/></Relationships>"#;
    let bytes = archive(&[
        ("_rels/.rels", links.as_bytes()),
        ("main.model", root.as_bytes()),
        ("3D/a part.model", part.as_bytes()),
    ]);
    let Contents { shape: Geometry::Mesh(mesh), notes, .. } =
        io::read(&bytes, Format::ThreeMf, &Default::default()).unwrap()
    else {
        panic!()
    };
    assert_eq!(mesh.coordinates(), [[5.0, 6.0, 7.0], [5.0, 7.0, 7.0], [4.0, 6.0, 7.0]]);
    assert_eq!(notes, ["skipped 1 object of a type such as support"]);
}

#[test]
fn a_shapefiles_rings_are_sorted_into_polygons() {
    let square = |low: f64, high: f64| [[low, low], [low, high], [high, high], [high, low], [low, low]];
    let turned = |mut ring: [[f64; 2]; 5]| {
        ring.reverse();
        ring
    };
    // A pond on an island in a lake, from the inside out; and the same from a program that winds the other way.
    let rings = [turned(square(3.0, 4.0)), square(2.0, 5.0), turned(square(1.0, 6.0)), square(0.0, 7.0)];
    for rings in [rings, rings.map(turned)] {
        let numbers = [5, 0, 0, 0, 0, 0, 0, 0, 0, 4, 20, 0, 5, 10, 15].map(u32::to_le_bytes);
        let points = rings.as_flattened().as_flattened().iter().flat_map(|x| x.to_le_bytes());
        let record: Vec<u8> = numbers.into_iter().flatten().chain(points).collect();
        let mut header = [0; 27];
        (header[0], header[26]) = (9994, record.len() as u32 / 2);
        let bytes = [header.map(u32::to_be_bytes).as_flattened(), &record].concat();
        let Geometry::Region(found) = io::read(&bytes, Format::Shapefile, &Default::default()).unwrap().shape
        else {
            panic!()
        };
        assert_eq!((found.area(), found.polygon_count()), (49.0 - 25.0 + 9.0 - 1.0, 2));
        assert_eq!(polysect::planar::check(&found).unwrap(), []);
    }
}

#[test]
fn a_shapefiles_table_has_code_pages_and_deleted_rows() {
    let crops = |code_page: Option<&str>, edit: fn(&mut [u8])| {
        let (place, mut table) =
            (folder(&Vec::from_iter(code_page.map(|it| ("A.CPG", it)))), sample("plots.dbf"));
        edit(&mut table);
        std::fs::write(place.path().join("A.DBF"), table).unwrap();
        let options = in_detail().with_path(place.path().join("A.SHP"));
        let contents = io::read(&sample("plots.shp"), Format::Shapefile, &options).unwrap();
        let Geometry::Layer(layer) = contents.shape else { panic!() };
        let crops: Vec<_> =
            layer.features.iter().map(|it| it.attribute("crop").unwrap().to_string()).collect();
        (crops.join(" "), contents.notes.iter().any(|note| note.contains(".cpg")))
    };
    assert_eq!(crops(Some("ANSI 1251\r\n"), |_| ()), ("Rьbe Hafer Rьbe Rьbe".to_owned(), false));
    for (name, crop) in [("850", "R³be"), ("OEM 866", "R№be"), ("88595", "Rќbe"), ("ISO-8859-7", "Rόbe")]
    {
        assert_eq!(crops(Some(name), |_| ()), (format!("{crop} Hafer {crop} {crop}"), false), "{name}");
    }
    assert_eq!(crops(None, |table| table[29] = 0xcb), ("Rόbe Hafer Rόbe Rόbe".to_owned(), false));
    assert_eq!(
        crops(None, |table| (table[29], table[usize::from(table[8])]) = (0, b'*')),
        ("Hafer Rübe Rübe".to_owned(), true)
    );
}

#[test]
fn coordinate_systems_are_known_in_all_their_spellings() {
    let prj = String::from_utf8(sample("plots.prj")).unwrap();
    let stated = r#"PROJCS["x",GEOGCS["y",AUTHORITY["EPSG","4326"]],AUTHORITY["EPSG","32633"]]"#;
    for name in [
        "epsg:32633",
        "urn:ogc:def:crs:EPSG::32633",
        "http://www.opengis.net/def/crs/EPSG/0/32633",
        &prj,
        stated,
    ] {
        assert_eq!(Crs::new(name).code(), Some(32633), "{name}");
    }
    assert_eq!(Crs::new("urn:ogc:def:crs:OGC:1.3:CRS84"), Crs::epsg(4326));
    assert_eq!(Crs::new(r#"PROJCS["x",GEOGCS["y",AUTHORITY["EPSG","4326"]],UNIT["m",1]]"#).code(), None);
    let local = |name: &str, meridian: &str| {
        Crs::new(&prj.replace("WGS_1984_UTM_Zone_33N", name).replace("15.0", meridian))
    };
    assert!(local("site", "15") == local("Site grid", "15.0") && local("site", "15") != local("site", "9"));
}

#[test]
fn names_and_attributes_stay_text() {
    let name = "\"/><script>&]]>\\\nf 1 2 3; execute x; {\u{1}";
    let mut layer = polysect::layers::Layer::default();
    layer.features.push(polysect::layers::Feature::of_region(
        Region::rectangle([0.0; 2], [2.0; 2]),
        vec![(name.to_owned(), Value::Text(name.to_owned()))],
    ));
    let Geometry::Scene(mut scene) =
        read_as("materials.obj", &sample("materials.obj"), in_detail()).unwrap().shape
    else {
        panic!()
    };
    scene.colours.iter_mut().for_each(|colour| colour.name = name.to_owned());
    scene.root.labels[1].name = Some(name.to_owned());
    let (layer, scene) = (Geometry::Layer(layer), Geometry::Scene(scene));
    for (shape, format) in [
        (&layer, Format::GeoJson),
        (&layer, Format::Svg),
        (&scene, Format::Obj),
        (&scene, Format::ThreeMf),
        (&scene, Format::Unigrafix),
    ] {
        let back =
            io::read(&written(shape, format, &WriteOptions::default()), format, &in_detail()).unwrap().shape;
        assert_eq!((measure(&back), details(&back).len()), (4.0, details(shape).len()), "{format}");
        assert!(format != Format::GeoJson || back == layer);
        assert!(format != Format::ThreeMf || details(&back)[0].contains("<script>&]]>"));
    }
    let picture = polysect::shape::draw(
        [&polysect::shape::Shape::from(layer.clone()).named(name)],
        &[],
        Default::default(),
        800,
    )
    .unwrap()
    .value
    .to_svg();
    assert!(!picture.contains("<script") && !text(layer, Format::Svg).contains("<script"));
}

#[test]
fn a_glb_file_holds_the_triangles_that_it_describes() {
    let scene = read_as("materials.obj", &sample("materials.obj"), in_detail()).unwrap().shape;
    let bytes = written(&scene, Format::Glb, &WriteOptions::default());
    let words: Vec<u32> = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
    let end = 20 + words[3] as usize;
    let back = read_as("a.glb", &bytes, in_detail()).unwrap().shape;
    assert_eq!((&bytes[..4], words[2] as usize, measure(&back)), (&b"glTF"[..], bytes.len(), 4.0));
    assert_snapshot!(String::from_utf8_lossy(&bytes[20..end]).replace("],\"", "],\n\""));
}

#[test]
fn point_lists_are_read_as_spreadsheets_save_them() {
    let read = |list: &str| {
        io::read(list.as_bytes(), Format::Csv, &Default::default())
            .map(|contents| text(contents.shape, Format::Xyz))
    };
    for list in [
        "Survey, 2024,\n,,\nx,y,\n1.5,2,\n,,\n-3,0.25,\n",
        "sep=;\nNr;X (m);Y (m)\n1;1,5;2\n2;-3;0,25\nSumme;-1,5;2,25\n",
        "name,x,y\n\"a \"\"b\"\", c\",\"1,5\",2\n\"two\nlines\",\u{2212}3,\"0,25\"\nTotal:,1,2",
        "Points of the survey\n\nnorthing\teasting\tnote\n2\t1,5\t\n0,25\t-3\tgate\n",
        "2\n1,5 2\n-3   0,25\n",
        "A|1.5|2\nB|-3|.25",
        "# metres\nx,y\nm,m\n1.5,2\n-3,0.25",
        "id,a,b\n1,1.5,2\n2,-3,2.5E-1\n",
        "#,x,y\n1,1.5,2\n2,-3,0.25\n",
        "Point ID,a,b\n1,1.5,2\n2,-3,0.25\n",
        "Point ID  X (mm)  Y (mm)\n1 1.5 2\n2 -3 0.25\n",
        "gbifID,decimalLatitude,decimalLongitude\n7,2,1.5\n8,0.25,-3\n",
        "# lat lon\n2 1.5\n0.25 -3\n",
        "YCOORD;XCOORD\n2;1,5\n0,25;-3\n",
        "label,x,y\n#1,1.5,2\n#2,-3,0.25\n",
    ] {
        assert_eq!(
            read(list).unwrap_or_else(|error| panic!("{list}: {error}")),
            "1.5 2\n-3 0.25\n",
            "{list}"
        );
    }
    let faulty = [
        "x,y\n\"1,234\",5",
        "1,5;2\n1.250;3",
        "1,2x,3\n4,5,6",
        "x,y\n1,5,2,5",
        "x,y\n1,2\n,3",
        "x,y\n1,2\nend of list",
        "a\nb\nc",
        "1,2\n#DIV/0!,3",
    ];
    assert_snapshot!(faulty.map(|list| format!("{list:?}: {}", read(list).unwrap_err())).join("\n"));
}

#[test]
fn bad_files_are_refused_with_their_place_and_cause() {
    let ply = |count: &str, body: &str| {
        format!(
            "ply\nformat ascii 1.0\nelement vertex {count}\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_index\nend_header\n{body}"
        )
    };
    let doubling = |template: &str| {
        (1..60)
            .map(|i| template.replace('@', &i.to_string()).replace('$', &(i - 1).to_string()))
            .collect::<String>()
    };
    let model = |objects: &str, id: u32| {
        let text = format!(
            r#"<model><resources><object id="0"><mesh>{TRIANGLE}</mesh></object>{objects}</resources><build><item objectid="{id}"/></build></model>"#
        );
        archive(&[("3D/3dmodel.model", text.as_bytes())])
    };
    let mut claiming = sample("plots.shp");
    claiming[148..152].fill(0x7f);
    let cases: [(&str, Vec<u8>); 30] = [
        ("a.off", "OFF 4000000000 4 0\n0 0 0".into()),
        ("a.off", "OFF\n1 1 0\n0 0 0\n3 0 0 1".into()),
        ("a.off", "OFF\n1 0 0\n0 0 0\n3 0 0 0".into()),
        ("a.off", "OFF BINARY\n".into()),
        ("a.ply", ply("4000000000", "").into()),
        ("a.ply", ply("1", "0 0 nan 3 0 0 0").into()),
        ("a.ply", ply("1", "0 0 0 3 0 0 -1").into()),
        ("a.ply", ply("1", "0 0 0 3 0 0 0 3 0 0 0").into()),
        ("a.wkb", b"\x01\x03\0\0\0\xff\xff\xff\xff".into()),
        ("a.wkb", b"\x01\x07\0\0\0\x01\0\0\0".repeat(100_000)),
        ("a.wkb", "POLYGON EMPTY".into()),
        ("a.wkt", "SRID=4326;POLYGON EMPTY\nSRID=3857;POLYGON EMPTY".into()),
        ("a.shp", claiming),
        ("a.shp", sample("plots.shp")[..200].into()),
        ("a.svg", format!("<svg>{}", "<g>".repeat(100_000)).into()),
        ("a.svg", "<svg><g id='a'><use href='#a'/></g></svg>".into()),
        (
            "a.svg",
            format!("<svg>{}</svg>", doubling("<g id='a@'><use href='#a$'/><use href='#a$'/></g>")).into(),
        ),
        (
            "a.svg",
            format!("<!DOCTYPE svg [<!ENTITY a '{}'>]><svg id='{}'/>", "x".repeat(9999), "&a;".repeat(9999))
                .into(),
        ),
        ("a.svg", "<!DOCTYPE svg [<!ENTITY a SYSTEM 'notes.txt'>]><svg id='&a;'/>".into()),
        ("a.svg", "<svg>\n<path d='M0 0L1 oops'/></svg>".into()),
        ("a.svg", "<svg><rect width='1e308' height='1' transform='scale(9)'/></svg>".into()),
        ("a.svg", "<html/>".into()),
        ("a.3mf", "solid".into()),
        ("a.3mf", model("", 7)),
        ("a.3mf", model(r#"<object id="1"><components><component objectid="1"/></components></object>"#, 1)),
        (
            "a.3mf",
            model(
                &doubling(
                    r#"<object id="@"><components><component objectid="$"/><component objectid="$"/></components></object>"#,
                ),
                59,
            ),
        ),
        ("a.3mf", model(r#"<object id="1"><triangle v1="0" v2="1" v3="2"/></object>"#, 1)),
        (
            "a.3mf",
            archive(&[("3D/3dmodel.model", br#"<model xmlns:b="urn:beams" requiredextensions="b"/>"#)]),
        ),
        ("a.3mf", archive(&[("3D/3dmodel.model", &vec![b' '; 70 << 20])])),
        ("a.glb", "glTF".into()),
    ];
    assert_snapshot!(
        cases
            .map(|(name, bytes)| format!("{name}: {}", read_as(name, &bytes, in_detail()).unwrap_err()))
            .join("\n")
    );
}

#[test]
fn a_guess_at_the_columns_is_told() {
    for (list, words) in
        [("a,b,c,d\n1,5,7,0\n4,2,6,0", "took the columns"), ("1,5,7\n2,2,6\n3,0,1", "counts the rows")]
    {
        assert!(
            io::read(list.as_bytes(), Format::Csv, &Default::default())
                .unwrap()
                .notes
                .concat()
                .contains(words),
            "{list}"
        );
    }
}

#[test]
fn the_names_of_fields_count_in_guessing_a_code_page() {
    let (place, mut table) = (folder(&[]), sample("plots.dbf"));
    table.iter_mut().skip(32).filter(|byte| **byte == 0xfc).for_each(|byte| *byte = b'u');
    table[29] = 0;
    table[32..43].copy_from_slice(b"FL\xc4CHE\0\0\0\0\0");
    std::fs::write(place.path().join("a.dbf"), table).unwrap();
    let options = in_detail().with_path(place.path().join("a.shp"));
    let shape = io::read(&sample("plots.shp"), Format::Shapefile, &options).unwrap().shape;
    assert!(details(&shape)[0].contains("FLÄCHE"));
}

#[test]
fn stl_and_obj_are_read_as_careless_programs_write_them() {
    let (binary, words) = (sample("binary.stl"), String::from_utf8(sample("text.stl")).unwrap());
    let mut uncounted = binary.clone();
    uncounted[80..84].fill(0);
    for (name, bytes) in [
        ("a.stl", uncounted),
        ("a.stl", [&binary[..], &[0; 228]].concat()),
        ("a.stl", [&binary[..], b"\r\n"].concat()),
        ("a.stl", words.replace(['\r', '\n'], " ").into()),
        ("a.stl", words.replacen("solid", "solid \0\0\0", 1).into()),
        ("a.obj", [&sample("materials.obj")[..], b"\nf 1 2\n\0\0"].concat()),
    ] {
        assert_near(measure(&read_as(name, &bytes, ReadOptions::default()).unwrap().shape), 4.0);
    }
}

#[test]
fn a_file_that_yields_nothing_says_so() {
    for (name, text) in
        [("a.obj", "# words"), ("a.stl", "solid a\nendsolid"), ("a.svg", "<svg/>"), ("a.wkt", "POINT (1 2)")]
    {
        let notes = read_as(name, text.as_bytes(), ReadOptions::default()).unwrap().notes;
        assert!(notes.concat().contains("found no"), "{name}: {notes:?}");
    }
}

#[test]
fn each_part_of_a_wkb_geometry_has_its_own_byte_order() {
    let corners = [0.0, 0.0, 4.0, 0.0, 0.0, 2.0, 0.0, 0.0].map(f64::to_be_bytes);
    let part = [&[0], [3, 1, 4].map(u32::to_be_bytes).as_flattened(), corners.as_flattened()].concat();
    let whole = [&[1], [6, 1].map(u32::to_le_bytes).as_flattened(), &part].concat();
    assert_eq!(measure(&io::read(&whole, Format::Wkb, &Default::default()).unwrap().shape), 4.0);
}

#[test]
fn names_in_3mf_have_no_numeric_references() {
    let shape = read_as("a.obj", b"o Bob's\t\"part\"\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", in_detail())
        .unwrap()
        .shape;
    let bytes = written(&shape, Format::ThreeMf, &WriteOptions::default());
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let model = std::io::read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap();
    assert!(model.contains("Bob's &quot;part&quot;") && !model.contains("&#"));
}

#[test]
fn an_array_that_would_exhaust_the_memory_is_refused() {
    let scene = format!("{} a (cube) 4000000 -tx 2;", crate::support::CUBE);
    assert!(
        io::read(scene.as_bytes(), Format::Unigrafix, &Default::default())
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
}
