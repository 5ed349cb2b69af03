//! `polysect cells`.

use std::path::Path;

use anyhow::{Result, ensure};
use polysect::io::{Frame, Shape};
use polysect::planar;
use serde_json::{Value, json};

use crate::arguments::{Cells, Reading};
use crate::files::{self, Input, Target, View};
use crate::{frames, info, layers, output, regions, solids};

pub(crate) fn run(arguments: &Cells) -> Result<()> {
    let Cells { inputs, json, each, reading } = arguments;
    let mut target = Target::UNWRITTEN;
    if let Some(pattern) = each {
        (target.format, target.is_chosen) = (files::format_of(Path::new(pattern), "the extension")?, true);
    }
    let inputs = files::read_operands(inputs, reading, View::Features)?;
    let dimension = inputs[0].shape.dimension();
    target.require_dimension(dimension)?;

    let (mut facts, measures, shapes): (_, Vec<f64>, Vec<Shape>) = if dimension == 2 {
        let all = in_the_plane(&inputs, reading)?;
        let cells = all.cells()?.into_iter().map(|cell| (cell.region.area(), Shape::Region(cell.region)));
        let (areas, shapes) = cells.unzip();
        (regions::counts(&all), areas, shapes)
    } else {
        let all = solids::subdivision(&inputs, &solids::options(reading, &target), true)?;
        let mut shapes = Vec::new();
        for cell in (0..all.cell_count()).filter(|_| each.is_some()) {
            let solid = all.solid(cell).map_err(|error| solids::explained_for(error, &inputs))?;
            solids::warn_of(&solid.faults);
            shapes.push(Shape::Mesh(solid.mesh));
        }
        let counts = json!({"vertices": all.vertex_count(), "edges": all.edge_count(), "faces": all.facet_count(), "components": all.component_count()});
        (counts, (0..all.cell_count()).filter_map(|cell| all.volume(cell)).collect(), shapes)
    };
    if let Some(pattern) = each {
        write_each(pattern, &shapes, &target, &frames::of_result(&inputs), &arguments.inputs)?;
    }
    if *json {
        facts["cells"] = measures.iter().map(|measure| json!({"measure": measure})).collect();
    } else {
        facts["cells"] = measures.len().into();
        measures
            .iter()
            .enumerate()
            .for_each(|(cell, &measure)| facts[format!("cell {cell}")] = Value::from(measure));
    }
    info::print(&facts, *json)
}

/// Of all regions, and of all paths if the inputs were read as features.
pub(crate) fn in_the_plane(inputs: &[Input], reading: &Reading) -> Result<planar::Subdivision> {
    let paths: Vec<_> =
        inputs.iter().flat_map(layers::features_of).flat_map(|feature| feature.paths.clone()).collect();
    let operands = inputs.iter().flat_map(regions::regions_of);
    Ok(planar::Subdivision::with_paths(operands, &paths, &regions::options(reading, inputs))?)
}

fn write_each(
    pattern: &str,
    shapes: &[Shape],
    target: &Target,
    frame: &Frame,
    inputs: &[impl AsRef<Path>],
) -> Result<()> {
    let names: Vec<String> = (0..shapes.len()).map(|cell| pattern.replace("{}", &cell.to_string())).collect();
    // The user has not seen these names, so one may be an input's by accident.
    let taken: Vec<_> = inputs.iter().filter_map(|input| input.as_ref().canonicalize().ok()).collect();
    for name in &names {
        let is_input = Path::new(name).canonicalize().is_ok_and(|path| taken.contains(&path));
        ensure!(!is_input, "a cell would replace the input {name}\n  give --each another pattern");
    }
    names.iter().zip(shapes).try_for_each(|(name, shape)| {
        output::write_framed(Some(Path::new(name)), shape, target.format, frame)
    })
}
