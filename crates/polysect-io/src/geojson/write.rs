use std::io::{self, Write};

use polysect_geometry::Region;
use serde_json::value::RawValue;

use crate::parts::{Axes, Class, Parts};
use crate::text::{Syntax, write_polygons};
use crate::{Crs, Feature, Layer, Value};

const SYNTAX: Syntax = Syntax { brackets: *b"[]", point: ["[", ", ", "]"] };

fn write_start(crs: Option<&Crs>, writer: &mut impl Write) -> io::Result<()> {
    writer.write_all(br#"{"type": "FeatureCollection", "#)?;
    if let Some(crs) = crs {
        let name = match crs.id() {
            // The same system, with longitude first.
            Some(("EPSG", 4326)) => "urn:ogc:def:crs:OGC:1.3:CRS84".to_owned(),
            Some((authority, code)) => format!("urn:ogc:def:crs:{authority}::{code}"),
            None => crs.text().to_owned(),
        };
        write!(
            writer,
            r#""crs": {{"type": "name", "properties": {{"name": {}}}}}, "#,
            serde_json::Value::from(name)
        )?;
    }
    writer.write_all(br#""features": ["#)
}

pub(crate) fn write(region: &Region, crs: Option<&Crs>, writer: &mut impl Write) -> io::Result<()> {
    write_start(crs, writer)?;
    if !region.is_empty() {
        writer.write_all(br#"{"type": "Feature", "properties": {}, "geometry": "#)?;
        write_region(region, writer)?;
        writer.write_all(b"}")?;
    }
    writer.write_all(b"]}\n")
}

/// One feature on each line.
pub(crate) fn write_layer(layer: &Layer, crs: Option<&Crs>, writer: &mut impl Write) -> io::Result<()> {
    write_start(crs, writer)?;
    for (position, feature) in layer.features.iter().enumerate() {
        writer.write_all(if position > 0 { b",\n" } else { b"\n" })?;
        writer.write_all(br#"{"type": "Feature", "#)?;
        if feature.id != Value::Null {
            writer.write_all(br#""id": "#)?;
            write_value(&feature.id, writer)?;
            writer.write_all(b", ")?;
        }
        writer.write_all(br#""properties": {"#)?;
        for (position, (name, value)) in feature.attributes.iter().enumerate() {
            writer.write_all(if position > 0 { b", " } else { b"" })?;
            serde_json::to_writer(&mut *writer, name)?;
            writer.write_all(b": ")?;
            write_value(value, writer)?;
        }
        writer.write_all(br#"}, "geometry": "#)?;
        write_geometry(feature, writer)?;
        writer.write_all(b"}")?;
    }
    writer.write_all(b"\n]}\n")
}

fn write_value(value: &Value, writer: &mut impl Write) -> io::Result<()> {
    match value {
        Value::Real(real) => Ok(serde_json::to_writer(writer, real)?),
        Value::Json(json) if serde_json::from_str::<&RawValue>(json).is_ok() => {
            writer.write_all(json.as_bytes())
        }
        Value::Text(text) | Value::Json(text) => Ok(serde_json::to_writer(writer, text)?),
        Value::Null | Value::Boolean(_) | Value::Integer(_) | Value::Decimal(_) => write!(writer, "{value}"),
        _ => Ok(serde_json::to_writer(writer, &value.to_string())?),
    }
}

fn write_geometry(feature: &Feature, writer: &mut impl Write) -> io::Result<()> {
    let axes = Axes { m: false, ..Axes::of(std::slice::from_ref(feature)) };
    let [start, end] = match Class::of(feature) {
        None => return writer.write_all(b"null"),
        Some(Class::MultiPolygon) if !axes.z => return write_region(&feature.region, writer),
        Some(Class::GeometryCollection) => [r#"{"type": "GeometryCollection", "geometries": ["#, "]}"],
        Some(_) => ["", ""],
    };
    let parts = Parts::of(feature);
    for (position, class) in Class::of_parts(feature).enumerate() {
        write!(
            writer,
            r#"{}{{"type": "{}", "coordinates": "#,
            if position > 0 { ", " } else { start },
            class.name()
        )?;
        writer.write_all(&SYNTAX.coordinates(&parts, class, axes))?;
        writer.write_all(b"}")?;
    }
    writer.write_all(end.as_bytes())
}

/// Always a MultiPolygon, so that all features of a layer have one type.
fn write_region(region: &Region, writer: &mut impl Write) -> io::Result<()> {
    writer.write_all(br#"{"type": "MultiPolygon", "coordinates": ["#)?;
    write_polygons(writer, region, &SYNTAX)?;
    writer.write_all(b"]}")
}
