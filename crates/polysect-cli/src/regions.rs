//! Booleans in the plane.

use anyhow::{Result, bail};
use polysect::Region;
use polysect::io::Shape;
use polysect::partition::Tolerance;
use polysect::planar::{Decomposition, Options, Subdivision};
use serde_json::{Value, json};

use crate::arguments::{Engine, Reading};
use crate::combine::Task;
use crate::files::Input;

pub(crate) fn compute(task: &Task, inputs: &[Input], reading: &Reading) -> Result<(Shape, Value)> {
    let regions: Vec<&Region> = inputs.iter().flat_map(regions_of).collect();
    let options = options(reading, inputs);
    let edges: usize = regions.iter().map(|region| region.coordinates().len()).sum();
    let (result, found) = match (task, reading.engine == Some(Engine::Sweep)) {
        (Task::Partition, _) => bail!("`partition` is for 3D shapes, but {} is 2D", inputs[0].name),
        (&Task::Operation(operation), true) => swept(regions, &options, |all| all.result(operation))?,
        (&Task::Operation(operation), false) => decomposed(regions, &options, |all| all.result(operation))?,
        (Task::Expression(expression), true) => swept(regions, &options, |all| all.evaluate(expression))?,
        (Task::Expression(expression), false) => {
            decomposed(regions, &options, |all| all.evaluate(expression))?
        }
    };
    let stats = json!({
        "input": {"operands": inputs.len(), "edges": edges},
        "found": found,
        "output": {"vertices": result.coordinates().len(), "rings": result.ring_count(), "polygons": result.polygon_count(), "moved_vertices": 0},
    });
    Ok((Shape::Region(result), stats))
}

type Selected = Result<Region, polysect::planar::Error>;

fn swept(
    regions: Vec<&Region>,
    options: &Options,
    select: impl Fn(&Subdivision) -> Selected,
) -> Result<(Region, Value)> {
    let all = Subdivision::new(regions, options)?;
    Ok((select(&all)?, counts(&all)))
}

fn decomposed(
    regions: Vec<&Region>,
    options: &Options,
    select: impl Fn(&Decomposition) -> Selected,
) -> Result<(Region, Value)> {
    let all = Decomposition::new(regions, options)?;
    let found = all.statistics();
    Ok((
        select(&all)?,
        json!({"crossings": found.crossings, "junctions": found.junctions, "components": found.components}),
    ))
}

/// The terms of Euler's formula. The unbounded face is among the faces.
pub(crate) fn counts(all: &Subdivision) -> Value {
    json!({"vertices": all.vertex_count(), "edges": all.edge_count(), "faces": all.cell_count() + 1, "components": all.component_count()})
}

/// One for a whole file, or one for each of its features.
pub(crate) fn regions_of(input: &Input) -> Vec<&Region> {
    match &input.shape {
        Shape::Region(region) => vec![region],
        Shape::Layer(layer) => layer.features.iter().map(|feature| &feature.region).collect(),
        _ => Vec::new(),
    }
}

pub(crate) fn options(reading: &Reading, inputs: &[Input]) -> Options {
    let magnitude = |input| {
        let boxes = regions_of(input).into_iter().filter_map(Region::bounds);
        boxes.map(|bounds| bounds.min.coords.amax().max(bounds.max.coords.amax())).reduce(f64::max)
    };
    let tolerance = match reading.tolerance {
        Some(Tolerance::Distance(distance)) => distance,
        Some(Tolerance::Auto) => 1e-12 * inputs.iter().filter_map(magnitude).reduce(f64::min).unwrap_or(0.0),
        _ => 0.0,
    };
    Options::default().with_fill(reading.fill.into()).with_tolerance(tolerance)
}
