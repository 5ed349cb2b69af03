//! DXF drawings. The Python package's tests compare reading and writing with ezdxf.

use std::f64::consts::PI;

use polysect::io::{self, Contents, Format, Geometry, ReadOptions};

/// Codes and values, with blanks between them all.
fn read(blocks: &str, entities: &str, options: &ReadOptions) -> Result<Contents, io::Error> {
    let groups =
        format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    io::read(groups.split_whitespace().collect::<Vec<_>>().join("\n").as_bytes(), Format::Dxf, options)
}

fn region(blocks: &str, entities: &str, options: &ReadOptions) -> polysect::Region {
    match read(blocks, entities, options).unwrap().shape {
        Geometry::Region(region) => region,
        other => panic!("{other:?}"),
    }
}

const SQUARE: &str = "0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2";

#[test]
fn each_kind_of_entity_encloses_its_area() {
    let weight = 0.5f64.sqrt();
    let quarter = format!(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 {weight} 41 1 10 1 20 0 10 1 20 1 10 0 20 1
        0 LWPOLYLINE 10 0 20 1 10 0 20 0 10 1 20 0"
    );
    for (entities, area, centre) in [
        ("0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 42 1 10 2 20 2 10 0 20 2", 4.0 + PI / 2.0, [1.5, 1.0]),
        ("0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 2 20 0 0 SEQEND", PI / 2.0, [1.0, 0.5]),
        ("0 CIRCLE 10 3 20 0 40 2 0 CIRCLE 10 3 20 0 40 1", 3.0 * PI, [3.0, 0.0]),
        ("0 CIRCLE 10 3 20 0 40 1 210 0 220 0 230 -1", PI, [-3.0, 0.0]),
        ("0 ARC 40 1 50 270 51 90 0 LINE 10 0 20 1 11 0 21 -1.0000001", PI / 2.0, [0.5, 0.0]),
        ("0 ELLIPSE 10 1 20 1 11 0 21 2 40 0.5", 2.0 * PI, [1.0, 1.0]),
        (&quarter, PI / 4.0, [0.5, 0.5]),
    ] {
        let found = region("", entities, &ReadOptions::default().with_accuracy(1e-6));
        let bounds = found.bounds().unwrap();
        assert!((found.area() - area).abs() < 1e-4, "{entities}: {}", found.area());
        assert!((0..2).all(|i| (bounds.min[i] + bounds.max[i] - 2.0 * centre[i]).abs() < 1e-4), "{entities}");
    }
}

#[test]
fn inserts_nest_turn_and_scale() {
    let blocks = format!(
        "0 BLOCK 2 tile 10 1 20 1 {SQUARE} 0 ENDBLK 0 BLOCK 2 row 0 INSERT 2 TILE 70 3 44 4 0 ENDBLK"
    );
    let found = region(&blocks, "0 INSERT 2 row 10 5 20 0 42 2 50 90", &ReadOptions::default());
    let bounds = found.bounds().unwrap();
    assert_eq!((found.area(), bounds.min.into(), bounds.max.into()), (24.0, [3.0, -1.0], [7.0, 9.0]));
}

#[test]
fn a_layer_is_chosen_by_its_name() {
    let entities = format!("{SQUARE} 8 Cut 0 CIRCLE 8 Engrave 10 1 20 1 40 0.5");
    assert_eq!(region("", &entities, &ReadOptions::default().with_layer("cut")).area(), 4.0);
    let error = read("", &entities, &ReadOptions::default().with_layer("drill")).unwrap_err().to_string();
    assert!(error.contains("Cut") && error.contains("Engrave"), "{error}");
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    let tile = format!("0 BLOCK 2 a {SQUARE} 0 ENDBLK");
    for (blocks, entities, words) in [
        ("", "0 LINE 10 0 20 0 11 1 21 1", "no closed outline"),
        ("", "0 CIRCLE 40 wide", "finite number"),
        ("", "0 INSERT 2 a", "not defined"),
        ("0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 a", "limit"),
        (&tile, "0 INSERT 2 a 70 30000 71 30000 44 3 45 3", "limit"),
    ] {
        let error = read(blocks, entities, &ReadOptions::default()).unwrap_err().to_string();
        assert!(error.contains(words), "{entities}: {error}");
    }
}

#[test]
fn a_hatch_fills_by_its_style() {
    let ring = |low: u8, high: u8| {
        format!(
            "92 2 72 0 73 1 93 4 10 {low} 20 {low} 10 {high} 20 {low} 10 {high} 20 {high} 10 {low} 20 {high}"
        )
    };
    let rings = [ring(0, 10), ring(2, 8), ring(4, 6)].join(" ");
    let area =
        |style: u8| region("", &format!("0 HATCH 91 3 {rings} 75 {style}"), &ReadOptions::default()).area();
    assert_eq!([0, 1, 2].map(area), [68.0, 64.0, 100.0]);
}
