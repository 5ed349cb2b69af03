//! Overlays, cells, point location, expressions, paths and sections.

use polysect::io::{self, Format, Geometry};
use polysect::model::section;
use polysect::{Boolean, Mesh, planar};

use crate::support::{self, CUBE, assert_near, folder, text};

const FIELDS: &str = r#"{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"crop": "rye", "plot": 1}, "geometry": {"type": "Polygon", "coordinates": [[[0,0],[2,0],[2,2],[0,2],[0,0]]]}},
{"type": "Feature", "properties": {"crop": "lost"}, "geometry": null},
{"type": "Feature", "properties": {"crop": "oat", "plot": 1.0}, "geometry": {"type": "Polygon", "coordinates": [[[2,0],[4,0],[4,2],[2,2],[2,0]]]}},
{"type": "Feature", "properties": {"crop": "rye", "plot": "1"}, "geometry": {"type": "Polygon", "coordinates": [[[0,2],[2,2],[2,3],[0,3],[0,2]]]}}]}"#;

const ROADS: &str = r#"{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"lanes": [1, 2]}, "geometry": {"type": "LineString", "coordinates": [[5,1],[1,1],[1,-1]]}},
{"type": "Feature", "properties": {"lanes": null}, "geometry": {"type": "LineString", "coordinates": [[-1,0],[3,0]]}}]}"#;

/// Each command line, with all that it prints.
fn transcript(lines: &[&str]) -> String {
    let folder = folder(&[
        ("fields.geojson", FIELDS),
        ("roads.geojson", ROADS),
        ("flood.wkt", "POLYGON ((1 -1, 3 -1, 3 1, 1 1, 1 -1))"),
        ("well.wkt", "POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))"),
        ("cube.ug", &format!("{CUBE} i (cube -sa 3);")),
        ("bar.ug", &format!("{CUBE} i (cube -sz 5 -ta 1 1 -1);")),
        ("sheet.obj", "v -9 -9 1\nv 20 -9 1\nv -9 20 1\nf 1 2 3\n"),
        ("sites.csv", "name,lat,lon\n\"Mill, \"\"old\"\"\",2.5,1\nWeir,1,4\nBarn,2.5,3\n"),
    ]);
    support::transcript(&folder, lines)
}

#[test]
fn layers_keep_their_attributes() {
    insta::assert_snapshot!(transcript(&[
        "overlay flood.wkt fields.geojson",
        "union fields.geojson --by crop",
        "union fields.geojson --by plot --to wkt",
        "union fields.geojson --by owner",
        "overlay cube.ug bar.ug",
    ]));
}

#[test]
fn paths_keep_their_direction() {
    insta::assert_snapshot!(transcript(&[
        "clip roads.geojson fields.geojson",
        "clip roads.geojson fields.geojson --outside --to wkt",
        "clip fields.geojson roads.geojson --to wkt",
    ]));
}

#[test]
fn cells_are_counted_and_written() {
    insta::assert_snapshot!(transcript(&[
        "cells flood.wkt roads.geojson",
        "cells cube.ug sheet.obj --json --each part{}.stl",
        "section part0.stl --plane 1,0,0,1",
        "check part1.stl",
        "cells part1.stl --each part{}.stl --json",
        "cells part0.stl --each part{}.stl",
        "cells cube.ug --each part{}.wkt",
    ]));
}

#[test]
fn points_are_located() {
    insta::assert_snapshot!(transcript(&[
        "locate fields.geojson 2,1 4,1 -1,0",
        "locate fields.geojson --cell 2,1 3,1 -1,0",
        "locate fields.geojson --points sites.csv",
        "locate cube.ug 1,1,1 3,3,1 4,0,0",
        "locate cube.ug 1,1",
        "locate sheet.obj 0,0,0",
        "union sites.csv",
    ]));
}

#[test]
fn expressions_are_evaluated_or_point_at_their_fault() {
    insta::assert_snapshot!(transcript(&[
        "eval a-(b|c) a=fields.geojson b=flood.wkt c=well.wkt --to wkt",
        "eval a&!b&!c a=fields.geojson b=flood.wkt c=well.wkt --to wkt --engine sweep",
        "eval a&!b a=cube.ug b=bar.ug -o drilled.ug",
        "section drilled.ug --plane 0,0,1,3",
        "eval a&(b| a=flood.wkt b=well.wkt",
        "eval a&c a=flood.wkt b=well.wkt",
        "eval !a a=flood.wkt",
        "eval a a=flood.wkt a=well.wkt",
    ]));
}

#[test]
fn a_section_holds_the_faces_in_its_plane() {
    let step = Mesh::cuboid([0.0; 3], [2.0, 1.0, 1.0])
        .union(&Mesh::cuboid([1.0, 0.0, 1.0], [4.0, 1.0, 2.0]))
        .unwrap();
    for (height, area) in [(-1.0, 0.0), (0.0, 2.0), (0.5, 2.0), (1.0, 4.0), (2.0, 3.0)] {
        for sign in [1.0, -2.0] {
            let region = section(&step, [0.0, 0.0, sign, sign * height]).unwrap();
            assert_eq!((region.area(), planar::check(&region).unwrap()), (area, vec![]));
        }
    }
}

#[test]
fn a_tilted_section_keeps_lengths() {
    let cube = Mesh::cuboid([0.0; 3], [1.0; 3]);
    let area = |plane| section(&cube, plane).unwrap().area();
    assert_near(area([1.0, 1.0, 1.0, 1.5]), 0.75 * 3f64.sqrt());
    assert_near(area([1e200, 1e200, 1e200, 1e200]), 0.5 * 3f64.sqrt());
    assert_near(area([1.0, -1.0, 0.0, 0.0]), 2f64.sqrt());
    assert_eq!(area([1.0, 1.0, 0.0, 2.0]), 0.0);
    assert!(section(&cube, [0.0, 0.0, 0.0, 1.0]).is_err());
}

#[test]
fn lists_of_points_are_read_as_people_write_them() {
    let read = |text: &str| {
        io::read(text.as_bytes(), Format::Csv, &Default::default()).map(|contents| contents.shape)
    };
    for list in [
        "1,2\n3,0.1",
        "# sites\r\n1\t 2 \r\n\r\n3 0.1\r\n",
        "Y;X\n2;1\n\"0.1\"; 3\n",
        "east, north\n1, 2\n3, 0.1",
        "x,y\n1,2\n,\n3,0.1\n,\n",
    ] {
        assert_eq!(text(read(list).unwrap(), Format::Xyz), "1 2\n3 0.1\n", "{list}");
    }
    assert_eq!(read("1 2 3 0 0 1").unwrap(), Geometry::Points3(vec![[1.0, 2.0, 3.0]]));
    for (list, place) in [
        ("1,2\n3", "line 2"),
        ("1,2\n3,nan", "line 2"),
        ("1.5;2,5", "column 5"),
        ("7", "line 1"),
        ("nan,nan", "line 1"),
    ] {
        assert!(read(list).unwrap_err().to_string().contains(place), "{list}");
    }
}
