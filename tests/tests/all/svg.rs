//! SVG as browsers paint it, and as laser cutters follow it.

use std::f64::consts::PI;

use polysect::io::{self, Format, Geometry, ReadOptions};
use polysect::{Boolean, Region};

use crate::support::{assert_near, folder, region, run, text};

fn svg(body: &str, accuracy: Option<f64>) -> Region {
    let text = format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 10 20'>{body}</svg>");
    match io::read(text.as_bytes(), Format::Svg, &ReadOptions::default().with_accuracy(accuracy))
        .unwrap()
        .shape
    {
        Geometry::Region(region) => region.dissolve().unwrap(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn svg_elements_cover_what_a_browser_fills() {
    for (body, wanted) in [
        ("<path d='M0 0h3v3H0z m1 1h1v1h-1z'/>", "POLYGON ((0 0, 3 0, 3 3, 0 3))"),
        (
            "<g fill-rule='evenodd'><path d='M0 0h3v3H0z m1 1h1v1h-1z'/></g>",
            "POLYGON ((0 0, 3 0, 3 3, 0 3), (1 1, 2 1, 2 2, 1 2))",
        ),
        (
            "<rect x='1' width='50%' height='10%' transform='rotate(90 1 0)'/>",
            "POLYGON ((1 0, 1 5, -1 5, -1 0))",
        ),
        ("<rect width='1in' height='1pc' transform='skewX(45)'/>", "POLYGON ((0 0, 96 0, 112 16, 16 16))"),
        (
            "<polyline points='0 0,2 0 2,2' style='transform: scale(2); transform-origin: 1px 1px'/>",
            "POLYGON ((-1 -1, 3 -1, 3 3))",
        ),
        (
            "<svg x='1' width='4' height='2' viewBox='0 0 1 1'><rect width='1' height='9'/></svg>",
            "POLYGON ((2 0, 4 0, 4 2, 2 2))",
        ),
        ("<path d='M0 0h1v1zv1h-1'/>", "MULTIPOLYGON (((0 0, 1 0, 1 1)), ((0 0, 0 1, -1 1)))"),
        (
            "<style>#a{fill:none!important}</style><rect id='a' style='fill:red' width='5' height='5'/><rect width='1' height='1'/>",
            "POLYGON ((0 0, 1 0, 1 1, 0 1))",
        ),
        (
            "<g visibility='hidden'><circle r='9'/><rect visibility='visible' width='1' height='1'/></g><circle r='9' opacity='0'/>",
            "POLYGON ((0 0, 1 0, 1 1, 0 1))",
        ),
        (
            "<g fill='none' stroke='red'><rect width='3' height='3'/><rect x='1' y='1' width='1' height='1'/></g>",
            "POLYGON ((0 0, 3 0, 3 3, 0 3), (1 1, 2 1, 2 2, 1 2))",
        ),
    ] {
        assert!(
            svg(body, None).xor(&region(wanted)).unwrap().is_empty(),
            "{body}: {}",
            text(Geometry::Region(svg(body, None)), Format::Wkt)
        );
    }
}

#[test]
fn svg_curves_are_flattened_to_the_accuracy_after_transforms() {
    // Each with its area, its length at most, and the centre of its box.
    for (body, area, length, centre) in [
        ("<circle r='0.01' transform='scale(100)'/>", PI, 7.0, [0.0, 0.0]),
        ("<rect width='4' height='2' rx='9'/>", 2.0 * PI, 10.0, [2.0, 1.0]),
        ("<rect width='4' height='4' ry='1'/>", 12.0 + PI, 16.0, [2.0, 2.0]),
        ("<path d='M0 0Q1 2 2 0T4 0'/>", 8.0 / 3.0, 8.0, [2.0, 0.0]),
        ("<path d='M0 0C0 1 1 1 1 0s1-1 1 0'/>", 1.2, 6.0, [1.0, 0.0]),
        ("<path d='M0 0h1A1 1 0 0 1 0 1z'/>", PI / 4.0, 2.0, [0.5, 0.5]),
        ("<path d='M0 0h1A1 1 0 1 0 0 1z'/>", 0.75 * PI, 5.0, [0.0, 0.0]),
        ("<path d='M0 0h1A1 1 0 0 0 0 1z'/>", 1.0 - PI / 4.0, 2.0, [0.5, 0.5]),
        ("<path d='M0 0a.2 .1 90 0 1 0 4z'/>", PI, 5.0, [0.5, 2.0]),
    ] {
        for accuracy in [None, Some(1e-2), Some(1e-6)] {
            let (flat, within) = (svg(body, accuracy), accuracy.unwrap_or(4e-4));
            let bounds = flat.bounds().unwrap();
            assert!((flat.area() - area).abs() < within * length, "{body} at {accuracy:?}: {}", flat.area());
            assert!(
                (0..2).all(|i| (bounds.min[i] + bounds.max[i] - 2.0 * centre[i]).abs() <= 2.0 * within),
                "{body}"
            );
        }
    }
}

#[test]
fn a_rule_applies_whatever_stands_before_it_and_however_it_selects() {
    for sheet in [
        ".b { font: 12px/1.5 serif; display: none }",
        ".b { filter: drop-shadow(0 0 1px rgb(0 0 0 / 50%)); fill: none }",
        ":root { --paint: none } .b { fill: var(--paint) }",
        "@import url('fonts.css?family=A:wght@400;700'); .b { display: none }",
        "@font-face { src: url(data:font/woff2;base64,AA==) } .b { opacity: 0 }",
        ".größe { display: none }",
        "/* } */ a::after { content: '}' } g > rect[class~=b]:not(.a) { visibility: hidden }",
        "rect + rect { fill: transparent }",
        "@media print { rect { display: none } } @media screen { rect:nth-child(2) { display: none } }",
        "g { .b { display: none } }",
        ".b { display: none !important } #second { display: inline }",
        ".b { fill: none; fill: no-such-colour }",
    ] {
        let body = format!(
            "<style><![CDATA[{sheet}]]></style>
            <g><rect width='1' height='1'/><rect id='second' class='b größe' width='5' height='5'/></g>"
        );
        assert_eq!(svg(&body, None).area(), 1.0, "{sheet}");
    }
}

#[test]
fn styles_are_inherited_and_lengths_have_the_units_of_css() {
    for (body, area) in [
        ("<g font-size='10'><g style='font-size: 200%'><rect width='2em' height='1'/></g></g>", 40.0),
        ("<g style='font: bold 5px/2 serif'><rect width='1em' height='1rem'/></g>", 80.0),
        ("<rect style='width: calc(1in - 90px); height: 1PT'/>", 8.0),
        ("<rect width='1' height='1' style='transform: rotate(.25turn) scale(200%, 3)'/>", 6.0),
        (
            "<g clip-rule='evenodd'><clipPath id='c'><path d='M0 0h3v3H0z m1 1h1v1h-1z'/></clipPath></g>
            <rect width='9' height='9' clip-path='url(#c)'/>",
            8.0,
        ),
        (
            "<clipPath id='c' clipPathUnits='objectBoundingBox'><rect width='.5' height='1'/></clipPath>
            <rect x='2' width='4' height='3' clip-path='url(#c)'/>",
            6.0,
        ),
    ] {
        assert_near(svg(body, None).area(), area);
    }
    let drawing = b"<!DOCTYPE svg [<!ENTITY r 'red'><!ENTITY s 'fill:&r;'>]>
        <svg><g style='&s;'><text>&nbsp;</text><rect width='1' height='1'/></g></svg>";
    let contents = io::read(drawing, Format::Svg, &ReadOptions::default().with_as_layer(true)).unwrap();
    let Geometry::Layer(layer) = contents.shape else { panic!() };
    assert_eq!(layer.features[0].attribute("fill").unwrap().to_string(), "red");
}

#[test]
fn many_figures_under_one_clip_path_are_each_clipped_by_all_of_it() {
    let corner = |step: u32| {
        let (radius, (sin, cos)) = (f64::from(7 + step % 3), (f64::from(step) * PI / 100.0).sin_cos());
        [radius * cos, radius * sin]
    };
    let points: String = (0..200).map(corner).map(|[x, y]| format!("{x},{y} ")).collect();
    let tile =
        |at: i32| format!("<rect x='{}' y='{}' width='2' height='2'/>", at % 10 * 2 - 10, at / 10 * 2 - 10);
    let tiles: String = (0..100).map(tile).collect();
    let body =
        format!("<clipPath id='c'><polygon points='{points}'/></clipPath><g clip-path='url(#c)'>{tiles}</g>");
    assert_near(svg(&body, None).area(), Region::from_ring((0..200).map(corner)).area());
}

#[test]
fn outlines_close_up_to_rounding_and_from_loose_lines() {
    for (paths, area) in [
        ("<path d='m.1 .1 h10.1 h20.2 v2 h-30.3 v-2'/>", 60.6),
        ("<path d='M0 0H4V4H0V.00001'/>", 16.0),
        ("<path d='M0 0H4V4'/><line x2='0' y2='4'/><polyline points='4,4 0,4'/><path d='M0 0H4V4'/>", 16.0),
    ] {
        assert_near(svg(&format!("<g fill='none' stroke='red'>{paths}</g>"), None).area(), area);
    }
}

#[test]
fn shapes_that_share_a_curve_leave_no_slivers_along_it() {
    for (whole, part) in [
        ("<circle r='50'/>", "<path d='M0 0L30 40A50 50 0 0 1 -48 14z'/>"),
        ("<circle r='50' transform='rotate(17)'/>", "<path d='M0 0L-48 14A50 50 0 0 0 30 40z'/>"),
        ("<path d='M0 0C1 7 6 9 9 0V-5H0z'/>", "<path d='M9 0C6 9 1 7 0 0z'/>"),
    ] {
        assert_eq!(svg(whole, None).difference(&svg(part, None)).unwrap().polygon_count(), 1, "{part}");
    }
}

const CUT: &str = "<svg width='2in' height='2in' viewBox='0 0 2 2'>
    <rect width='1' height='2' fill='none' stroke='red'/></svg>";

#[test]
fn drawings_are_combined_in_the_first_ones_unit_and_as_they_lie_on_paper() {
    let plate = "<svg width='40mm' height='10mm' viewBox='0 0 40 10'><rect width='40' height='10'/></svg>";
    let place = folder(&[("plate.svg", plate), ("cut.svg", CUT)]);
    let done = run(&place, "polysect intersection plate.svg cut.svg --to wkt", "");
    assert!(done.err.contains("converted its unit"), "{}", done.err);
    assert_near(region(&done.out).area(), 254.0);
    assert_eq!(run(&place, "polysect union plate.svg -o plate.dxf", "").status, 0);
    assert_near(
        region(&run(&place, "polysect intersection plate.dxf cut.svg --to wkt", "").out).area(),
        254.0,
    );
}

#[test]
fn clip_and_overlay_take_what_outlines_enclose() {
    let place = folder(&[("cut.svg", CUT), ("line.wkt", "LINESTRING (-1 1, 5 1)")]);
    assert_eq!(run(&place, "polysect clip line.wkt cut.svg", "").out, "MULTILINESTRING ((0 1, 1 1))\n");
    assert_eq!(region(&run(&place, "polysect overlay cut.svg cut.svg --to wkt", "").out).area(), 2.0);
}

#[test]
fn hairlines_have_no_fill_and_the_true_size() {
    let out = run("samples", "polysect union plate.dxf --layer cut --to svg --hairline", "").out;
    assert!(out.contains(r##"fill="none" stroke="#ff0000" stroke-width="0.02""##), "{out}");
    let back = io::read(out.as_bytes(), Format::Svg, &Default::default()).unwrap();
    let Geometry::Region(plate) = back.shape else { panic!() };
    assert_eq!((plate.area(), back.frame.millimetres_per_unit()), (4.0, Some(1.0)));
}
