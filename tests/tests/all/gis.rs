//! The formats of a GIS, and its commands. The Python package's tests compare them with GDAL.

use std::fs;

use polysect::Region;
use polysect::io::{self, Format, Geometry, ReadOptions, WriteOptions};
use polysect::layers::{Column, Crs, Feature, Kind, Layer, Value};

use crate::support::{folder, region, run, transcript};

const TABLES: [Format; 4] =
    [Format::GeoPackage, Format::GeoParquet, Format::FlatGeobuf, Format::ZippedShapefile];

fn wells() -> Layer {
    let columns = [
        ("\"; DROP--", Kind::Text, Value::Text("Zürich '東京'".into())),
        ("small", Kind::Int32, Value::Integer(-3)),
        ("large", Kind::Int64, Value::Integer(1 << 55)),
        ("share", Kind::Float64, Value::Real(1.0 / 3.0)),
        ("dry", Kind::Boolean, Value::Boolean(false)),
    ];
    let mut field = Feature::from(region("POLYGON ((0 0, 3 0, 3 0.1, 0 3), (1 0.5, 1 1, 1.5 0.5))"));
    field.heights = field.coordinates().map(|[x, y]| [x + y, f64::NAN]).collect();
    field.attributes = columns.iter().map(|it| (it.0.to_owned(), it.2.clone())).collect();
    let blank =
        Feature::of_region(Region::new(), columns.iter().map(|it| (it.0.to_owned(), Value::Null)).collect());
    let mut layer = Layer::from_iter([field, blank]);
    layer.columns = columns.iter().map(|it| Column::new(it.0, it.1)).collect();
    layer
}

fn written(layer: &Layer, format: Format) -> Vec<u8> {
    let (mut bytes, mut options) = (Vec::new(), WriteOptions::default());
    options.frame.crs = Some(Crs::epsg(2056));
    io::write(&Geometry::Layer(layer.clone()), format, &options, &mut bytes).unwrap();
    bytes
}

fn read(bytes: &[u8], format: Format) -> Result<(Layer, Option<Crs>), io::Error> {
    let contents = io::read(bytes, format, &ReadOptions::default().with_as_layer(true).with_keep_z(true))?;
    let Geometry::Layer(layer) = contents.shape else { panic!("{format}") };
    Ok((layer, contents.frame.crs))
}

/// Without the ids, and with NaN equal to itself.
fn rows(layer: &Layer) -> String {
    format!(
        "{:?}",
        Vec::from_iter(layer.features.iter().map(|it| (
            &it.region,
            &it.paths,
            &it.points,
            &it.heights,
            &it.attributes
        )))
    )
}

#[test]
fn types_nulls_heights_and_the_system_survive() {
    for format in TABLES {
        let (back, crs) = read(&written(&wells(), format), format).unwrap();
        assert_eq!(
            (rows(&back), back.columns, crs),
            (rows(&wells()), wells().columns, Some(Crs::epsg(2056))),
            "{format}"
        );
    }
}

#[test]
fn every_kind_of_geometry_survives() {
    let text = b"POINT Z (1 2 3)\nMULTIPOINT Z ((1 2 0), (3 4 5))\nMULTILINESTRING Z ((0 0 1, 1 1 2), (2 2 3, 3 3 4))
        GEOMETRYCOLLECTION Z (POLYGON Z ((0 0 1, 1 0 2, 0 1 3, 0 0 1)), POINT Z (5 5 5))";
    let layer = read(text, Format::Wkt).unwrap().0;
    assert_eq!(layer.features[3].heights.len(), 4);
    for format in [Format::Wkt, Format::GeoJson].iter().chain(&TABLES[..3]).copied() {
        assert_eq!(rows(&read(&written(&layer, format), format).unwrap().0), rows(&layer), "{format}");
    }
    for feature in &layer.features[..3] {
        let bytes = written(&Layer::from_iter([feature.clone()]), Format::ZippedShapefile);
        let back = read(&bytes, Format::ZippedShapefile).unwrap().0.features.remove(0);
        assert!(back.coordinates().eq(feature.coordinates()) && back.heights.len() == feature.heights.len());
    }
}

#[test]
fn a_cut_file_is_refused_and_a_damaged_one_never_panics() {
    let mut random = fastrand::Rng::with_seed(20);
    for format in TABLES {
        let whole = written(&wells(), format);
        assert!((0..20).all(|part| read(&whole[..whole.len() * part / 20], format).is_err()), "{format}");
        for _ in 0..300 {
            let mut bytes = whole.clone();
            bytes[random.usize(..whole.len())] = if random.bool() { 0xff } else { random.u8(..) };
            let _ = read(&bytes, format);
        }
    }
}

const FIELDS: &str = r#"{"type": "FeatureCollection", "crs": "EPSG:32633", "features": [
{"type": "Feature", "id": 7, "properties": {"crop": "rye", "yield_in_tonnes": 2}, "geometry": {"type": "Polygon", "coordinates": [[[0,0],[1,0],[2.1,0],[2.1,2],[0,2],[0,0]]]}},
{"type": "Feature", "id": 9, "properties": {"crop": "rye", "yield_in_tonnes": 3}, "geometry": {"type": "Polygon", "coordinates": [[[2,0],[4,0],[4,2],[2,2],[2,0]]]}}]}"#;

#[test]
fn layers_go_from_file_to_file() {
    let place =
        folder(&[("fields.geojson", FIELDS), ("flood.wkt", "POLYGON ((1 -1, 3 -1, 3 1.04, 1 1.04, 1 -1))")]);
    insta::assert_snapshot!(transcript(
        &place,
        &[
            "clean fields.geojson --keeper last -o farm.gpkg",
            "overlay farm.gpkg flood.wkt --how intersection -o farm.gpkg --output-layer wet",
            "union farm.gpkg --to wkt",
            "clip farm.gpkg flood.wkt --layer wet --grid 0.1 -o farm.gpkg --output-layer WET",
            "simplify farm.gpkg --layer farm --tolerance 0 --to geojson",
            "union farm.gpkg --layer wet --by crop --aggregate yield_in_tonnes:sum --to geojson",
            "union farm.gpkg --layer wet --aggregate crop:mean --to geojson",
            "clip fields.geojson flood.wkt --outside -o dry.shp",
        ]
    ));
    assert_eq!(
        ["polysect check fields.geojson", "polysect check farm.gpkg --layer farm"]
            .map(|it| run(&place, it, "").status),
        [1, 0]
    );
}

#[test]
fn a_new_shapefile_leaves_no_part_of_the_old_one() {
    let place =
        folder(&[("a.wkt", "POLYGON ((0 0, 2 0, 0 2, 0 0))"), ("out.prj", "old"), ("out.qix", "old")]);
    fs::create_dir(place.path().join("out.dbf")).unwrap();
    let names = || {
        let names =
            fs::read_dir(&place).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        Vec::from_iter(names.collect::<std::collections::BTreeSet<_>>()).join(" ")
    };
    assert_eq!(
        (run(&place, "polysect union a.wkt -o out.shp", "").status, names()),
        (2, "a.wkt out.dbf out.prj out.qix".into())
    );
    fs::remove_dir(place.path().join("out.dbf")).unwrap();
    assert_eq!(
        (run(&place, "polysect union a.wkt -o out.shp", "").status, names()),
        (0, "a.wkt out.cpg out.dbf out.shp out.shx".into())
    );
}

#[test]
fn an_overlay_on_a_grid_is_a_coverage_and_keeps_ids() {
    let halves = |border: &str, id: &str| {
        let feature = |y: u8| {
            let geometry = format!(
                r#"{{"type": "Polygon", "coordinates": [[[0, {y}], {border}, [10, {y}], [0, {y}]]]}}"#
            );
            format!(r#"{{"type": "Feature", "id": "{id}{y}", "geometry": {geometry}}}"#)
        };
        [0, 10].map(feature).join("\n")
    };
    let (a, b) =
        (halves("[0, 7.6], [3.7, 7.4], [10, 5.6]", "lot"), halves("[0, 1], [2.2, 8.2], [10, 8.1]", "zone"));
    let place = folder(&[("a.json", &a), ("b.json", &b)]);
    for how in ["", "--how union"] {
        let pieces = run(&place, &format!("polysect overlay a.json b.json --grid 1 {how}"), "").out;
        assert!(pieces.contains("lot10") && pieces.contains("zone0"), "{pieces}");
        assert_eq!(run(&place, "polysect check - --from json", &pieces).status, 0, "{pieces}");
    }
}
