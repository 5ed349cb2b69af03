//! The four boolean commands, and `partition`.

use std::time::Instant;

use anyhow::{Result, bail};
use polysect::io::{Format, Shape};
use polysect::partition::Tolerance;
use polysect::{Operation, planar};
use serde_json::{Value, json};

use crate::arguments::{Combine, Engine, Reading};
use crate::files::{self, Input};
use crate::solids;

/// Without an operation, the inputs are partitioned.
pub(crate) fn run(operation: Option<Operation>, arguments: &Combine) -> Result<()> {
    let format = files::output_format(arguments.output.as_deref(), arguments.to)?;
    let start = Instant::now();
    let inputs = files::read_all(&arguments.inputs, arguments.reading.from)?;
    let (format, dimension) = (format.unwrap_or(inputs[0].format), inputs[0].shape.dimension());
    if format.dimension() != dimension {
        bail!("the {format} format cannot hold the result, because {} is {dimension}D", inputs[0].name);
    }
    let read = Instant::now();
    let (shape, mut stats) =
        compute(operation, &inputs, &arguments.reading, Some(format), arguments.triangulate)?;
    let computed = Instant::now();
    files::write_shape(arguments.output.as_deref(), &shape, format)?;

    if let Some(path) = &arguments.stats {
        let [read, compute, write] =
            [read - start, computed - read, computed.elapsed()].map(|time| time.as_secs_f64());
        let stages = polysect::predicates::stage_counts();
        stats["predicates"] = json!({"expansions": stages.expansions, "big_integers": stages.big_integers});
        stats["threads"] = rayon::current_num_threads().into();
        stats["seconds"] = json!({"read": read, "compute": compute, "write": write});
        files::write(Some(path), |writer| writeln!(writer, "{stats:#}"))?;
    }
    Ok(())
}

/// The result, fit for the format that it will be written in, and the engine's counts.
pub(crate) fn compute(
    operation: Option<Operation>,
    inputs: &[Input],
    reading: &Reading,
    format: Option<Format>,
    triangulate: bool,
) -> Result<(Shape, Value)> {
    let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
    match (operation, reading.engine, dimension) {
        (None, _, 2) => bail!("`partition` is for 3D shapes, but {name} is 2D"),
        (Some(operation), None | Some(Engine::Decomposition), 2) => in_the_plane(operation, inputs, reading),
        (_, None | Some(Engine::Partition), 3) => {
            solids::compute(operation, inputs, reading, format, triangulate)
        }
        _ => bail!(
            "that engine is not for {dimension}D shapes such as {name}\n  leave out --engine to get one that is"
        ),
    }
}

fn in_the_plane(operation: Operation, inputs: &[Input], reading: &Reading) -> Result<(Shape, Value)> {
    let regions = inputs
        .iter()
        .filter_map(|input| if let Shape::Region(region) = &input.shape { Some(region) } else { None });
    let tolerance = match reading.tolerance {
        Some(Tolerance::Distance(distance)) => distance,
        Some(Tolerance::Auto) => {
            let magnitudes = regions
                .clone()
                .filter_map(|region| region.bounds())
                .map(|bounds| bounds.min.coords.amax().max(bounds.max.coords.amax()));
            1e-12 * magnitudes.reduce(f64::min).unwrap_or(0.0)
        }
        _ => 0.0,
    };
    let options = planar::Options::default().with_fill(reading.fill.into()).with_tolerance(tolerance);
    let decomposition = planar::Decomposition::new(regions, &options)?;
    let (result, found) = (decomposition.result(operation)?, decomposition.statistics());
    let stats = json!({
        "input": {"operands": inputs.len(), "edges": found.edges},
        "found": {"crossings": found.crossings, "junctions": found.junctions, "components": found.components},
        "output": {"vertices": result.coordinates().len(), "rings": result.ring_count(), "polygons": result.polygon_count(), "moved_vertices": 0},
    });
    Ok((Shape::Region(result), stats))
}
