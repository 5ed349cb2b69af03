//! OpenSCAD's models, and the commands that make parts.

use polysect::io::{Format, csg};
use polysect::shape::{self, Decoded, Options, ReadOptions, Shape};

use crate::support::{assert_near, folder, run, transcript};

const CUBE: &str = "cube(size = [2, 2, 2], center = false);";

fn model(text: &str) -> shape::Result<Shape> {
    Ok(Decoded::new(text.as_bytes(), Format::Csg, None, None, &ReadOptions::default())?.value.into_shape())
}

fn moved(x: f64, child: &str) -> String {
    format!("multmatrix([[1, 0, 0, {x}], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]) {{ {child} }}")
}

fn measure(text: &str) -> f64 {
    model(text).unwrap().measure().unwrap().unwrap()
}

#[test]
fn marks_leave_out_or_pick_a_part() {
    let beside = moved(1.0, CUBE);
    assert_eq!(measure(&format!("difference() {{ {CUBE} #{beside} }}")), 4.0);
    assert_eq!(measure(&format!("difference() {{ %cube(9); {CUBE} *{beside} %text(\"}}\"); }}")), 8.0);
    assert_eq!(measure(&format!("text(); cube(9); %group() {{ !cube(3); }} !{CUBE}")), 27.0);
    assert_eq!(measure(&format!("*group() {{ !cube(3); }} hull() color([1, 0, 0]) {CUBE}")), 8.0);
    assert_eq!(model(&moved(5.0, "!cube(1);")).unwrap().bounds().unwrap().unwrap()[1], [1.0; 3]);
}

#[test]
fn circles_have_the_corners_that_openscad_gives_them() {
    for (arguments, corners) in [
        ("r = 1", 5),
        ("r = 5", 16),
        ("r = 50", 30),
        ("$fn = 7.9", 7),
        ("$fn = 1", 3),
        ("d = 2, $fs = 0.5", 13),
    ] {
        let circle = model(&format!("circle({arguments});")).unwrap();
        assert_eq!(circle.counts().unwrap().vertices, corners, "{arguments}");
    }
    let bounds = |text: &str| model(text).unwrap().bounds().unwrap().unwrap();
    assert_near(bounds("sphere($fn = 3, r = 2);")[1][2], 2f64.sqrt());
    // A full turn starts at -x, a part of one at +x, and a twist is clockwise.
    assert_eq!(bounds("rotate_extrude($fn = 3) square(2);")[0][0], -2.0);
    assert_eq!(bounds("rotate_extrude(angle = 90) square(2);"), [[0.0; 3], [2.0; 3]]);
    assert_eq!(bounds("linear_extrude(1, twist = 90, slices = 2) square([3, 1]);")[0][1], -3.0);
}

#[test]
fn a_group_without_shapes_is_an_empty_operand() {
    assert_eq!(measure(&format!("intersection() {{ group(); {CUBE} }}")), 0.0);
    assert_eq!(measure(&format!("difference() {{ group(); {CUBE} }}")), 0.0);
    assert_eq!(measure(&format!("difference() {{ {CUBE} group(); }}")), 8.0);
    assert_eq!(measure(&format!("intersection() {{ cube(0); {CUBE} }}")), 0.0);
    assert_eq!(measure(&format!("{CUBE} square(9); cylinder(h = 1, r1 = -1, r2 = 1);")), 8.0);
}

#[test]
fn resizing_and_projecting_follow_the_manual() {
    assert_eq!(measure(&format!("resize([4, 0, 0], auto = [0, 1, 0]) {CUBE}")), 32.0);
    let cone = "cylinder($fn = 4, h = 2, r1 = 0, r2 = 2, center = true);";
    assert_eq!([true, false].map(|cut| measure(&format!("projection(cut = {cut}) {cone}"))), [2.0, 8.0]);
}

#[test]
fn a_model_may_be_a_hundred_thousand_deep() {
    let text = [
        "multmatrix([[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0]]) {".repeat(100_000),
        CUBE.to_owned(),
        "}".repeat(100_000),
    ];
    assert_eq!(model(&text.concat()).unwrap().bounds().unwrap().unwrap()[0][0], 1e5);
}

#[test]
fn damaged_models_are_refused_or_are_one_tree() {
    let (sample, mut random) = (include_bytes!("../../samples/every-node.csg"), fastrand::Rng::with_seed(1));
    let options =
        polysect::io::ReadOptions::default().with_path(std::path::Path::new("samples").join("model.csg"));
    let cases = std::env::var("POLYSECT_CASES").map_or(2000, |cases| cases.parse().unwrap());
    let mut parsed = 0;
    for _ in 0..cases {
        let mut text = sample.to_vec();
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..=text.len()), random.usize(..sample.len() - 40));
            let put = match random.usize(..3) {
                0 => &sample[from..from + random.usize(..40)],
                1 => &b"{}[]();,=!%*#\"\\-9e/"[from % 19..][..1],
                _ => &[],
            };
            text.splice(at..text.len().min(at + random.usize(..3)), put.iter().copied());
        }
        let Ok(nodes) = csg::read(&text, &options) else { continue };
        let mut children: Vec<_> = nodes.iter().flat_map(|node| node.children.clone()).collect();
        children.sort_unstable();
        assert!(children.into_iter().eq(0..nodes.len() - 1), "{}", String::from_utf8_lossy(&text));
        parsed += 1;
    }
    assert!(parsed > cases / 20);
}

#[test]
fn a_model_keeps_its_colours_and_is_valid_as_stl() {
    let place = folder(&[]);
    for name in ["every-node.csg", "text.stl"] {
        std::fs::copy(format!("samples/{name}"), place.path().join(name)).unwrap();
    }
    for line in ["union every-node.csg -o out.stl", "check out.stl", "union every-node.csg -o out.obj"] {
        let done = run(&place, &format!("polysect {line}"), "");
        assert_eq!(done.status, 0, "{line}: {}", done.err);
    }
    assert!(std::fs::read_to_string(place.path().join("out.mtl")).unwrap().contains("colour_3380e6"));
}

#[test]
fn booleans_of_models_wait_until_one_is_measured() {
    let (cube, options) = (model(CUBE).unwrap(), Options::default());
    let union = || shape::boolean(polysect::Operation::Union, [&cube, &cube], &options).unwrap().value;
    assert!(union().is_pending());
    assert_eq!(cube.measure().unwrap(), Some(8.0));
    assert!(!union().is_pending());
}

#[test]
fn commands_make_parts_and_say_what_they_cannot() {
    let place = folder(&[
        ("cube.csg", CUBE),
        ("square.wkt", "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"),
        ("road.wkt", "LINESTRING (0 0, 1 2)"),
        ("sheet.obj", "v 0 0 0\nv 2 0 0\nv 0 2 2\nf 1 2 3\n"),
        ("roof.csg", "cube(1);\nroof() square(1);"),
        ("open.csg", "\n\npolyhedron(points = [[0, 0, 0], [1, 0, 0], [0, 1, 0]], faces = [[0, 1, 2]]);"),
        ("index.csg", "polygon(points = [[0, 0]], paths = [[0, 1, 2]]);"),
        ("outside.csg", "import(file = \"..\");"),
        ("huge.csg", "sphere($fn = 1e9);"),
        ("model.scad", "cube(1);"),
    ]);
    insta::assert_snapshot!(transcript(
        &place,
        &[
            "transform square.wkt --translate 1,0 --rotate 90 --translate -1,0 --mirror 1,0",
            "transform road.wkt --scale 2,-1",
            "transform sheet.obj --rotate -90,0,0 --scale 2",
            "transform square.wkt --rotate 90,0,0",
            "transform cube.csg --scale 1,1,0",
            "extrude square.wkt --height 3 --scale 0 -o pyramid.obj",
            "extrude square.wkt --height -3",
            "extrude cube.csg --height 3",
            "revolve square.wkt --angle 90 --segments 4 -o wedge.stl",
            "split cube.csg --plane 0,0,1,0.5 -o below.stl --above above.obj",
            "split square.wkt --plane 1,1,2",
            "slice pyramid.obj --step 1.5",
            "slice cube.csg --step 1e-9",
            "slice sheet.obj --step 1",
            "project sheet.obj",
            "difference cube.csg pyramid.obj -o rest.obj",
            "union roof.csg",
            "union open.csg",
            "union index.csg",
            "union outside.csg",
            "union huge.csg",
            "union model.scad",
        ]
    ));
}
