//! Models come out as OpenSCAD renders them. Text needs the Liberation fonts.

use polysect::io::Format;
use polysect::model::{Extrusion, Fonts, Sketch, Text};
use polysect::shape::{self, Decoded, Options, Outcome, ReadOptions, Shape};
use polysect::{Operation, Tolerance};

use crate::support::{assert_near, folder, run, transcript};

fn read(text: &str) -> shape::Result<Outcome> {
    let options = ReadOptions::default().with_path("imports/model.csg");
    Ok(Decoded::new(text.as_bytes(), Format::Csg, None, None, &options)?.map(Decoded::into_shape))
}

fn model(text: &str) -> Shape {
    read(text).unwrap().value
}

fn measure(text: &str) -> f64 {
    model(text).measure().unwrap().unwrap()
}

/// The measure, and the least and the greatest x and y, are those that OpenSCAD 2021.01 gives.
#[track_caller]
fn assert_renders(text: &str, wanted: f64, bounds: [f64; 4]) {
    let (found, [low, high]) = (measure(text), model(text).bounds().unwrap().unwrap());
    assert!((found / wanted - 1.0).abs() < 1e-3, "the measure is {found}");
    let own = [low[0], low[1], high[0], high[1]];
    assert!(
        own.iter().zip(bounds).all(|(own, wanted)| (own - wanted).abs() < 0.015),
        "the bounds are {own:?}"
    );
}

#[test]
fn imports_follow_openscad() {
    assert_renders(r#"import(file = "badge.svg");"#, 308.24, [10.0, -5.32, 44.1, 29.99]);
    assert_renders(
        r#"import(file = "badge.svg", center = true, dpi = 96);"#,
        173.38,
        [-14.99, -16.33, 10.58, 10.15],
    );
    assert_renders(r#"import(file = "tab.dxf");"#, 238.36, [0.0, -0.98, 36.0, 10.98]);
    assert_renders(
        r#"import(file = "tab.dxf", origin = [1, 2], layer = "", scale = 2, $fn = 7);"#,
        891.69,
        [-2.0, -5.7, 70.0, 17.7],
    );
    assert_renders(r#"surface(file = "hills.dat", center = true);"#, 24.50, [-1.0, -1.5, 1.0, 1.5]);
    assert_renders(r#"surface(file = "ramp.png", invert = true);"#, 1462.65, [0.0, 0.0, 8.0, 5.0]);
}

#[test]
fn text_is_set_as_by_openscad() {
    assert_renders(r#"text(text = "Hg AVo");"#, 134.31, [1.14, -2.88, 43.84, 9.55]);
    assert_renders(
        r#"text(text = "Ag", halign = "center", valign = "center", spacing = 0.7, $fn = 40);"#,
        53.64,
        [-5.78, -6.14, 7.35, 6.3],
    );
    assert_renders(
        r#"text(text = "a.b", font = "Liberation Serif:style=Bold Italic", halign = "right", valign = "top");"#,
        59.52,
        [-16.79, -9.61, -0.25, 0.22],
    );
    assert_renders(r#"text(text = "Tag", direction = "ttb");"#, 74.88, [-3.83, -36.94, 4.02, -1.47]);
    assert_renders(
        r#"text(text = "Tag", direction = "rtl", font = "Liberation Mono", size = 4);"#,
        11.62,
        [0.39, -1.15, 9.64, 3.66],
    );
}

#[test]
fn sweeps_and_offsets_have_the_corners_that_openscad_gives_them() {
    assert_renders(
        "linear_extrude(10, scale = [0.2, 2]) circle(r = 7, $fn = 4);",
        774.67,
        [-7.0, -14.0, 7.0, 14.0],
    );
    assert_renders(
        "linear_extrude(10, scale = [0.5, 2], twist = 60) square(10, true);",
        1150.94,
        [-5.34, -13.66, 5.34, 13.66],
    );
    assert_renders(
        "linear_extrude(10, scale = 0.3, twist = 200) polygon([[3, 0], [7, 0], [7, 4]]);",
        36.45,
        [-2.87, -4.98, 7.4, 4.0],
    );
    assert_renders("linear_extrude(10, scale = [0, 1]) circle(5);", 380.84, [-5.0, -5.0, 5.0, 5.0]);
    assert_renders(
        "rotate_extrude(angle = 100, $fn = 10) polygon([[3, 0], [7, 0], [7, 4]]);",
        69.45,
        [-1.22, 0.0, 7.0, 6.89],
    );
    assert_renders("offset(r = 2, $fn = 6) square(5);", 73.00, [-2.0, -2.0, 7.0, 7.0]);
    assert_renders(
        "offset(r = -1) difference() { square(9, true); circle(r = 2, $fn = 3); }",
        30.87,
        [-3.5, -3.5, 3.5, 3.5],
    );
}

#[test]
fn later_versions_have_further_nodes_and_arguments() {
    let frame = "difference() { square(4, true); square(2, true); }";
    assert_eq!(measure(&format!("fill() {{ {frame} square(0.5); }}")), 16.0);
    let leaning = model("linear_extrude(height = 10, v = [0.6, 0, 0.8], center = true) square(1);");
    assert_eq!(leaning.bounds().unwrap().unwrap(), [[-3.0, 0.0, -4.0], [4.0, 1.0, 4.0]]);
    assert_near(
        measure(r#"import(file = "badge.svg", id = "frame", dpi = 25.4);"#),
        375.0 * (100.0f64 / 60.0).powi(2),
    );
    // With divided edges, a twisted bar keeps nearly all of its volume.
    let twisted =
        |arguments| measure(&format!("linear_extrude(9, twist = 90, {arguments}) square(10, true);"));
    assert!((twisted("$fn = 40") / 900.0 - 1.0).abs() < 0.01 && twisted("convexity = 1, $fn = 40") > 930.0);
}

#[test]
fn a_text_may_hold_quotes_as_each_version_writes_them() {
    let area = |wording: &str| measure(&format!("text(text = \"{wording}\", size = 10);"));
    assert_eq!(area(r#"2" pipe"#), area(r#"2\" pipe"#));
    assert_near(area(r"a\"), area("a") + area(r"\"));
    assert_eq!(area(" "), 0.0);
}

#[test]
fn glyphs_that_overlap_are_united_and_a_missing_font_is_told() {
    let outline = |text: Text| text.outline(&Fonts::default()).unwrap();
    let (one, crowded) = (outline(Text::new("O", 10.0)), outline(Text::new("OOO", 10.0).with_spacing(0.0)));
    assert_eq!((&crowded.region, crowded.notes.len()), (&one.region, 0));
    let other = outline(Text::new("O", 10.0).with_font("No Such Family"));
    assert_eq!(other.region, one.region);
    assert_eq!(other.notes, ["found no font \"No Such Family\", and took LiberationSans"]);
}

#[test]
fn empty_children_and_open_faces_count_as_in_openscad() {
    assert_eq!(measure("minkowski() { difference() { cube(1); cube(2); } cube(3); sphere(r = 0); }"), 27.0);
    assert_eq!(measure("minkowski() { square(3); circle(r = 0); }"), 0.0);
    let sheet = "polyhedron([[0, 0, 0], [2, 0, 0], [0, 2, 0], [9, 9, 9]], [[0, 1, 2]]);";
    let both =
        format!("union() {{ {sheet} multmatrix([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4]]) {sheet} }}");
    assert_eq!(measure(&format!("hull() {both} hull() {{ {both} cube(1); }}")), 8.0);
    assert_eq!(measure("cube(2); multmatrix([[nan, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, inf]]) cube(9);"), 8.0);
}

#[test]
fn an_uneven_scale_keeps_the_volume_of_its_sections() {
    let part = Sketch::circle(7.0, 4).extrude(Extrusion::new(10.0).with_scale([0.2, 2.0])).to_mesh().unwrap();
    assert!((part.volume() / (980.0 * (1.1 - 0.8 / 3.0)) - 1.0).abs() < 0.01);
}

/// As OpenSCAD writes a number.
fn six(number: f64) -> f64 {
    format!("{number:.5e}").parse().unwrap()
}

fn placed(degrees: f64, [x, y, z]: [f64; 3], child: &str) -> String {
    let [sin, cos, x, y, z] = [degrees.to_radians().sin(), degrees.to_radians().cos(), x, y, z].map(six);
    format!("multmatrix([[{cos}, {}, 0, {x}], [{sin}, {cos}, 0, {y}], [0, 0, 1, {z}]]) {{ {child} }}\n", -sin)
}

fn bodies(text: &str) -> usize {
    model(text).counts().unwrap().components
}

#[test]
fn what_six_digits_have_parted_is_flush_again() {
    for step in [1.0 / 3.0, 100.0 / 3.0, std::f64::consts::PI / 7.0] {
        let row = |leaf: &str| {
            String::from_iter((0..12).map(|at| {
                let size = format!("{}, {}", six(step), 10 - at % 3);
                placed(0.0, [100.0 + step * f64::from(at), 0.0, 0.0], &leaf.replace('?', &size))
            }))
        };
        let slabs = row("cube([?, 5]);");
        assert_eq!(
            [bodies(&slabs), bodies(&placed(31.0, [0.0; 3], &slabs)), bodies(&row("square([?]);"))],
            [1; 3],
            "{step}"
        );
        let exactly = Options::default().with_tolerance(Tolerance::Exact);
        assert!(
            shape::boolean(Operation::Union, [&model(&slabs)], &exactly)
                .unwrap()
                .value
                .counts()
                .unwrap()
                .components
                > 1
        );
    }
    let sector =
        format!("rotate_extrude(angle = {}) polygon([[20, 0], [30, 0], [20, 5]]);", six(360.0 / 11.0));
    assert_eq!(
        bodies(&String::from_iter((0..11).map(|at| placed(f64::from(at) * 360.0 / 11.0, [0.0; 3], &sector)))),
        1
    );
}

#[test]
fn a_gap_that_was_made_on_purpose_stays() {
    for (side, gap) in [(10.0, 1e-3), (10.0, 1e-4), (100.0, 1e-2), (100.0, 1e-3), (1000.0, 1e-2)] {
        let cube = format!("cube({side});");
        let both = format!("{cube} {}", placed(0.0, [0.0, 0.0, side + gap], &cube));
        assert_eq!(
            [bodies(&both), bodies(&placed(17.0, [1234.567, 0.0, 0.0], &both))],
            [2, 2],
            "{side}, {gap}"
        );
    }
}

#[test]
fn a_bent_face_gives_one_volume_however_it_is_turned() {
    let wedge = "v 0 0 0\nv 9 0 0\nv 9 5 0\nv 0 4 0\nv 0 0 3\nv 9 0 6\nv 9 5 3\nv 0 4 7\n\
                 f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
    let place = folder(&[("wedge.obj", wedge)]);
    let volume = |turn: &str| {
        assert_eq!(
            run(&place, &format!("polysect transform wedge.obj --rotate {turn} -o turned.obj"), "").status,
            0
        );
        let turned = Shape::open(place.path().join("turned.obj"), &Default::default()).unwrap().value;
        let solid = turned.covered(&Options::default()).unwrap().value;
        [turned, solid].map(|shape| shape.measure().unwrap().unwrap())
    };
    let volumes = ["0,0,0", "0,0,90", "90,0,0", "20,50,-70"].map(volume);
    volumes.as_flattened().iter().for_each(|&found| assert_near(found, volumes[0][0]));
}

#[test]
fn a_model_says_what_it_needs() {
    let place =
        folder(&[("holed.off", "OFF\n4 3 0\n0 0 0\n6 0 0\n0 6 0\n0 0 6\n3 0 1 3\n3 1 2 3\n3 2 0 3\n")]);
    std::fs::create_dir(place.path().join("parts")).unwrap();
    for (name, text) in [
        ("outside", r#"import(file = "../holed.off");"#),
        ("argument", "cube(1);\nlinear_extrude(height = 1, file = \"old.dxf\");"),
        ("label", r#"text(text = "I", font = "Helvetica:style=Bold");"#),
        ("heights", r#"surface(file = "label.csg");"#),
    ] {
        std::fs::write(place.path().join(format!("parts/{name}.csg")), text).unwrap();
    }
    insta::assert_snapshot!(transcript(
        &place,
        &[
            "union parts/outside.csg -o out.stl",
            "union parts/outside.csg --library . -o out.stl",
            "union parts/outside.csg --library . --repair -o out.stl",
            "union parts/argument.csg",
            "union parts/heights.csg",
            "hull parts/label.csg --grid 1",
            "union parts/label.csg --font holed.off",
        ]
    ));
}
