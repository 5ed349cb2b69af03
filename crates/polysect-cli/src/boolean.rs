//! The four boolean commands.

use std::time::Instant;

use anyhow::{Error, Result, anyhow, bail};
use polysect::io::Shape;
use polysect::nalgebra::Point3;
use polysect::{Operation, partition, planar};
use serde_json::{Value, json};

use crate::arguments::{Boolean, Engine, Reading};
use crate::files::{self, Input};

pub(crate) fn run(operation: Operation, arguments: &Boolean) -> Result<()> {
    let format = files::output_format(arguments.output.as_deref(), arguments.to)?;
    let start = Instant::now();
    let inputs = files::read_all(&arguments.inputs, arguments.reading.from)?;
    let (format, dimension) = (format.unwrap_or(inputs[0].format), inputs[0].shape.dimension());
    if format.dimension() != dimension {
        bail!("the {format} format cannot hold the result, because {} is {dimension}D", inputs[0].name);
    }
    let read = Instant::now();
    let (shape, mut stats) = compute(
        operation,
        &inputs,
        &arguments.reading,
        arguments.triangulate || format.is_binary(),
        format.is_binary(),
    )?;
    let computed = Instant::now();
    files::write_shape(arguments.output.as_deref(), &shape, format)?;

    if let Some(path) = &arguments.stats {
        let [read, compute, write] =
            [read - start, computed - read, computed.elapsed()].map(|time| time.as_secs_f64());
        stats["threads"] = rayon::current_num_threads().into();
        stats["seconds"] = json!({"read": read, "compute": compute, "write": write});
        files::write(Some(path), |writer| writeln!(writer, "{stats:#}"))?;
    }
    Ok(())
}

/// The result, and the engine's counts.
pub(crate) fn compute(
    operation: Operation,
    inputs: &[Input],
    reading: &Reading,
    triangulate: bool,
    single: bool,
) -> Result<(Shape, Value)> {
    let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
    match (reading.engine, dimension) {
        (None | Some(Engine::Decomposition), 2) => in_the_plane(operation, inputs, reading),
        (None | Some(Engine::Partition), 3) => in_space(operation, inputs, reading, triangulate, single),
        _ => bail!(
            "that engine is not for {dimension}D shapes such as {name}\n  leave out --engine to get one that is"
        ),
    }
}

fn in_the_plane(operation: Operation, inputs: &[Input], reading: &Reading) -> Result<(Shape, Value)> {
    let regions = inputs
        .iter()
        .filter_map(|input| if let Shape::Region(region) = &input.shape { Some(region) } else { None });
    let decomposition =
        planar::Decomposition::new(regions, &planar::Options::default().with_fill(reading.fill.into()))?;
    let (result, found) = (decomposition.result(operation)?, decomposition.statistics());
    let stats = json!({
        "input": {"operands": inputs.len(), "edges": found.edges},
        "found": {"crossings": found.crossings, "junctions": found.junctions, "components": found.components},
        "output": {"vertices": result.coordinates().len(), "rings": result.ring_count(), "polygons": result.polygon_count(), "moved_vertices": 0},
    });
    Ok((Shape::Region(result), stats))
}

fn in_space(
    operation: Operation,
    inputs: &[Input],
    reading: &Reading,
    triangulate: bool,
    single: bool,
) -> Result<(Shape, Value)> {
    let meshes = inputs
        .iter()
        .filter_map(|input| if let Shape::Mesh(mesh) = &input.shape { Some(mesh) } else { None });
    let options = partition::Options::default()
        .with_fill(reading.fill.into())
        .with_assume_simple(reading.assume_simple)
        .with_triangulate(triangulate)
        .with_tolerance(reading.tolerance.unwrap_or_default())
        .with_precision(if single { partition::Precision::Single } else { partition::Precision::Double });
    let explain = |error| explained(error, inputs);
    let partition = partition::Partition::new(meshes, &options).map_err(explain)?;
    let o = partition.result(operation).map_err(explain)?;
    if !o.faults.is_empty() {
        eprintln!("warning {}", o.faults.len());
    }
    let (result, found) = (o.mesh, partition.statistics());
    let stats = json!({
        "input": {"operands": inputs.len(), "faces": found.faces},
        "found": {
            "pairs_examined": found.pairs_examined,
            "pairs_in_contact": found.pairs_in_contact,
            "pieces": found.pieces,
            "new_vertices": found.new_vertices,
            "patches": found.patches,
        },
        "output": {"vertices": result.coordinates().len(), "faces": result.face_count(), "moved_vertices": 0},
    });
    Ok((Shape::Mesh(result), stats))
}

/// Names files where the library numbers operands, and says what to do next.
fn explained(error: partition::Error, inputs: &[Input]) -> Error {
    let place = |point: Point3<f64>| format!("({}, {}, {})", point.x, point.y, point.z);
    match error {
        partition::Error::NotClosed { operand, edges, from, to, .. } => anyhow!(
            "{} is not closed: {edges} edges have no matching face on their other side\n  the first runs from {} to {}\n  \
             there is a hole there, or a face that points the wrong way",
            inputs[operand].name,
            place(from),
            place(to),
        ),
        partition::Error::NotSimple => anyhow!("{error}\n  leave out --assume-simple"),
        _ => error.into(),
    }
}
