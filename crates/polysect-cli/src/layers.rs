//! The commands that keep features apart: `overlay`, `union --by` and `clip`.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Result, bail};
use polysect::Region;
use polysect::io::{Feature, Format, Layer, Shape, Value};
use polysect::planar::{Cell, Subdivision};
use serde_json::json;

use crate::arguments::{Clip, Combine, Overlay, Reading};
use crate::files::{Input, Target, View};
use crate::{job, regions, report};

pub(crate) fn overlay(arguments: &Overlay) -> Result<()> {
    let Overlay { a, b, writing, reading } = arguments;
    job::run(&[a.clone(), b.clone()], reading, View::Features, writing, |inputs, target| {
        let all = of_polygons("overlay", inputs, reading, target)?;
        let layers = [&inputs[0], &inputs[1]].map(features_of);
        Ok(finished(all.overlay()?.into_iter().map(|cell| labelled(cell, layers)).collect(), &all))
    })
}

fn labelled(cell: Cell, layers: [&[Feature]; 2]) -> Feature {
    let (a, b) = cell.covering.split_at(cell.covering.partition_point(|&operand| operand < layers[0].len()));
    let covering = [a.to_vec(), b.iter().map(|operand| operand - layers[0].len()).collect()];
    let sides = || ["a", "b"].into_iter().zip(layers).zip(&covering);
    let mut attributes: Vec<_> =
        sides().map(|((side, _), list)| (side.to_owned(), Value::Json(format!("{list:?}")))).collect();
    for ((side, layer), list) in sides() {
        let first = list.first().into_iter().flat_map(|&feature| &layer[feature].attributes);
        attributes.extend(first.map(|(key, value)| (format!("{side}_{key}"), value.clone())));
    }
    Feature::of_region(cell.region, attributes)
}

pub(crate) fn dissolve(arguments: &Combine, key: &str) -> Result<()> {
    let Combine { inputs, writing, reading } = arguments;
    job::run(inputs, reading, View::Features, writing, |inputs, target| {
        let all = of_polygons("union --by", inputs, reading, target)?;
        let features: Vec<&Feature> = inputs.iter().flat_map(features_of).collect();
        require_attribute(&features, key, &inputs[0].name)?;
        let (mut known, mut values, mut groups) = (HashMap::new(), Vec::new(), Vec::new());
        for feature in features {
            let value = feature.attribute(key).unwrap_or(&Value::Null);
            groups.push(*known.entry(identity(value)).or_insert_with(|| {
                values.push(value);
                values.len() - 1
            }));
        }
        let unions = all.dissolve(values.len(), |feature| groups[feature])?.into_iter().zip(values);
        let unions = unions.filter(|(region, _)| region.polygon_count() > 0);
        let layer =
            unions.map(|(region, value)| Feature::of_region(region, vec![(key.to_owned(), value.clone())]));
        Ok(finished(layer.collect(), &all))
    })
}

/// The same for 1 and 1.0, but not for the text "1".
fn identity(value: &Value) -> (bool, String) {
    (matches!(value, Value::Text(_)), value.to_string())
}

fn require_attribute(features: &[&Feature], key: &str, name: &str) -> Result<()> {
    if features.is_empty() || features.iter().any(|feature| feature.attribute(key).is_some()) {
        return Ok(());
    }
    let attributes = features.iter().flat_map(|feature| &feature.attributes);
    let keys: BTreeSet<&str> = attributes.map(|(key, _)| key.as_str()).collect();
    let known = if keys.is_empty() { "none".to_owned() } else { Vec::from_iter(keys).join(", ") };
    bail!("no feature of {name} has the attribute `{key}`\n  its attributes: {known}")
}

pub(crate) fn clip(arguments: &Clip) -> Result<()> {
    let Clip { paths, region, outside, writing, reading } = arguments;
    job::run(&[paths.clone(), region.clone()], reading, View::Features, writing, |inputs, target| {
        inputs[0].require_dimension(2, "clip")?;
        target.require_dimension(2)?;
        let features = features_of(&inputs[0]);
        note_skipped(&inputs[0], "polygons", |feature| feature.region.polygon_count());
        note_skipped(&inputs[1], "lines", |feature| feature.paths.len());
        let paths: Vec<_> = features.iter().flat_map(|feature| feature.paths.clone()).collect();
        // One operand, so that the fill rule means what it does in a boolean.
        let region: Region = regions::regions_of(&inputs[1]).into_iter().flat_map(Region::polygons).collect();
        let all = Subdivision::with_paths([&region], &paths, &regions::options(reading, inputs))?;
        let mut parts = if *outside { all.paths_outside() } else { all.paths_inside() }.into_iter();
        if matches!(target.format, Format::Wkt | Format::Ewkt) {
            return Ok(finished(
                Layer::from_iter([Feature::of_paths(parts.flatten().collect(), Vec::new())]),
                &all,
            ));
        }
        let clipped = features.iter().map(|feature| {
            Feature::of_paths(
                parts.by_ref().take(feature.paths.len()).flatten().collect(),
                feature.attributes.clone(),
            )
        });
        Ok(finished(clipped.filter(|feature| !feature.paths.is_empty()).collect(), &all))
    })
}

pub(crate) fn features_of(input: &Input) -> &[Feature] {
    if let Shape::Layer(layer) = &input.shape { &layer.features } else { &[] }
}

/// Each feature is an operand.
fn of_polygons(command: &str, inputs: &[Input], reading: &Reading, target: &Target) -> Result<Subdivision> {
    inputs[0].require_dimension(2, command)?;
    target.require_dimension(2)?;
    inputs.iter().for_each(|input| note_skipped(input, "lines", |feature| feature.paths.len()));
    if target.is_chosen && matches!(target.format, Format::Wkt | Format::Ewkt | Format::Wkb) {
        report::note(format_args!("{} holds no attributes; GeoJSON does", target.format));
    }
    Ok(Subdivision::new(inputs.iter().flat_map(regions::regions_of), &regions::options(reading, inputs))?)
}

fn note_skipped(input: &Input, what: &str, count: impl Fn(&Feature) -> usize) {
    let count: usize = features_of(input).iter().map(count).sum();
    if count > 0 {
        report::note(format_args!("{}: skipped {count} {what}", input.name));
    }
}

fn finished(layer: Layer, all: &Subdivision) -> (Shape, serde_json::Value) {
    let stats = json!({"found": regions::counts(all), "output": {"features": layer.features.len()}});
    (Shape::Layer(layer), stats)
}
