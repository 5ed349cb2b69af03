//! The released types of `polysect-io`, used as a program written against them does.
//!
//! `cargo xtask api` cannot follow a type that has moved to another crate, so this file stands in for it.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use polysect::Region;
#[expect(unused_imports, reason = "fails to compile if one is gone")]
use polysect::io::{
    Contents, Error, Format, Frame, Options, Page, Place, Shape, WriteOptions,
    draw::{Drawing, Options as _, Picture, Subject, View},
};
use polysect::io::{Crs, Feature, Layer, Value};

fn plain<T: Clone + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(value: T) -> T {
    value
}

#[test]
fn values_keep_their_variants() {
    let values = [
        Value::default(),
        Value::Null,
        Value::Boolean(true),
        Value::Integer(-3i64),
        Value::Real(0.5f64),
        Value::Text(String::from("a")),
        Value::Json(String::from("[]")),
    ];
    assert_eq!(
        values.map(|value| plain(value).to_string()),
        ["null", "null", "true", "-3", "0.5", "a", "[]"]
    );
}

#[test]
fn features_and_layers_keep_their_fields() {
    let attributes: Vec<(String, Value)> = vec![("id".to_owned(), Value::Integer(7))];
    let paths: Vec<Vec<[f64; 2]>> = vec![vec![[0.0, 0.0], [1.0, 2.0]]];
    let features = vec![
        Feature::of_region(Region::new(), attributes.clone()),
        Feature::of_paths(paths.clone(), attributes.clone()),
        plain(Feature::default()),
    ];
    let line = &features[1];
    assert_eq!((&line.region, &line.paths, &line.attributes), (&Region::new(), &paths, &attributes));
    assert_eq!(line.attribute("id"), Some(&Value::Integer(7)));
    assert_eq!(Layer::from_iter(features.clone()).features, features);
    assert_eq!(plain(Layer::default()).features, []);
}

#[test]
fn reference_systems_keep_their_methods() {
    let crs = plain(Crs::epsg(4326u32));
    assert_eq!((crs.code(), crs.text(), crs.to_string()), (Some(4326), "EPSG:4326", "EPSG:4326".to_owned()));
    assert_eq!(Crs::new("urn:ogc:def:crs:OGC:1.3:CRS84"), crs);
}
