//! Booleans and partitions in space.

use std::borrow::Cow;

use anyhow::{Error, Result, anyhow};
use polysect::io::{Format, Shape};
use polysect::nalgebra::Point3;
use polysect::partition::{self, Options, Outcome, Partition, ScenePartition, Statistics, Subdivision};
use polysect::scene::Scene;
use polysect::{Fault, Mesh};
use serde_json::{Value, json};

use crate::arguments::Reading;
use crate::combine::Task;
use crate::files::{Input, Target};
use crate::report;

pub(crate) fn options(reading: &Reading, target: &Target) -> Options {
    Options::default()
        .with_fill(reading.fill.into())
        .with_assume_simple(reading.assume_simple)
        .with_tolerance(reading.tolerance.unwrap_or_default())
        .with_triangulate(target.needs_triangles())
        .with_precision(target.precision())
}

pub(crate) fn compute(
    task: &Task,
    inputs: &[Input],
    reading: &Reading,
    target: &Target,
) -> Result<(Shape, Value)> {
    let options = options(reading, target);
    let explain = |error| explained_for(error, inputs);

    if target.format == Format::Unigrafix {
        let scenes: Vec<_> = inputs.iter().map(scene_of).collect();
        let scenes = scenes.iter().map(Cow::as_ref);
        let (outcome, found) = match task {
            &Task::Operation(operation) => ScenePartition::of_solids(scenes, &options)
                .and_then(|all| Ok((all.result(operation)?, all.statistics()))),
            Task::Expression(expression) => ScenePartition::of_solids(scenes, &options)
                .and_then(|all| Ok((all.evaluate(expression)?, all.statistics()))),
            Task::Partition => partition::partition_scenes(scenes, &options),
        }
        .map_err(explain)?;
        warn_of(&outcome.faults);
        let stats = stats(inputs, &found, &outcome.scene.root.mesh, outcome.moved_vertices, &outcome.faults);
        return Ok((Shape::Scene(Box::new(outcome.scene)), stats));
    }
    let meshes = inputs.iter().map(mesh_of).collect::<Result<Vec<_>>>()?;
    let meshes = meshes.iter().map(Cow::as_ref);
    let options = options.with_join_coplanar(!keeps_labels(inputs, target));
    let (outcome, found) = match task {
        &Task::Operation(operation) => Partition::new(meshes, &options).and_then(|all| {
            let found = all.statistics();
            Ok((all.into_result(operation)?, found))
        }),
        Task::Expression(expression) => {
            Partition::new(meshes, &options).and_then(|all| Ok((all.evaluate(expression)?, all.statistics())))
        }
        Task::Partition => partition::partition(meshes, &options),
    }
    .map_err(explain)?;
    warn_of(&outcome.faults);
    let stats = stats(inputs, &found, &outcome.mesh, outcome.moved_vertices, &outcome.faults);
    Ok((labelled(outcome, inputs, target)?, stats))
}

fn keeps_labels(inputs: &[Input], target: &Target) -> bool {
    let holds_labels = matches!(
        target.format,
        Format::Obj | Format::Off | Format::Ply | Format::ThreeMf | Format::Glb | Format::Png
    );
    holds_labels && inputs.iter().any(|input| matches!(input.shape, Shape::Scene(_)))
}

/// Each face with the group and colour of its source, if the format holds such.
fn labelled(outcome: Outcome, inputs: &[Input], target: &Target) -> Result<Shape> {
    if !keeps_labels(inputs, target) {
        return Ok(Shape::Mesh(outcome.mesh));
    }
    let scenes: Vec<_> = inputs
        .iter()
        .map(|input| if let Shape::Scene(scene) = &input.shape { Some(&**scene) } else { None })
        .collect();
    let sources = outcome.sources.iter().map(|source| (source.operand as usize, source.face as usize));
    Ok(Shape::Scene(Box::new(Scene::inheriting(outcome.mesh, &scenes, sources)?)))
}

/// Of solids, or if `may_be_open` of any surfaces.
pub(crate) fn subdivision(inputs: &[Input], options: &Options, may_be_open: bool) -> Result<Subdivision> {
    let meshes = inputs.iter().map(mesh_of).collect::<Result<Vec<_>>>()?;
    let meshes = meshes.iter().map(Cow::as_ref);
    if may_be_open { Subdivision::of_surfaces(meshes, options) } else { Subdivision::new(meshes, options) }
        .map_err(|error| explained_for(error, inputs))
}

fn scene_of(input: &Input) -> Cow<'_, Scene> {
    match &input.shape {
        Shape::Scene(scene) => Cow::Borrowed(scene),
        Shape::Mesh(mesh) => Cow::Owned(mesh.clone().into()),
        _ => Cow::Owned(Scene::default()),
    }
}

pub(crate) fn mesh_of(input: &Input) -> Result<Cow<'_, Mesh>> {
    match &input.shape {
        Shape::Mesh(mesh) => return Ok(Cow::Borrowed(mesh)),
        Shape::Scene(scene) if scene.root.instances.is_empty() && scene.root.wires.is_empty() => {
            return Ok(Cow::Borrowed(&scene.root.mesh));
        }
        _ => {}
    }
    let flat = scene_of(input).flattened()?;
    if !flat.wires.is_empty() {
        report::note(format_args!(
            "{}: skipped {} wires, which only UNIGRAFIX output keeps",
            input.name,
            flat.wires.len()
        ));
    }
    Ok(Cow::Owned(flat.mesh))
}

fn stats(
    inputs: &[Input],
    found: &Statistics,
    mesh: &Mesh,
    moved_vertices: usize,
    faults: &[Fault<3>],
) -> Value {
    json!({
        "input": {"operands": inputs.len(), "faces": found.faces},
        "found": {
            "pairs_examined": found.pairs_examined,
            "pairs_in_contact": found.pairs_in_contact,
            "cuts": found.cuts,
            "pieces": found.pieces,
            "new_vertices": found.new_vertices,
            "patches": found.patches,
        },
        "output": {"vertices": mesh.coordinates().len(), "faces": mesh.face_count(), "moved_vertices": moved_vertices, "faults": faults.len()},
    })
}

pub(crate) fn warn_of(faults: &[Fault<3>]) {
    if let Some(first) = faults.first() {
        report::always(format_args!(
            "warning: rounding left the result invalid in {} places that could not be repaired",
            faults.len()
        ));
        report::always(format_args!(
            "  the first: {first}\n  a larger tolerance, or a format with 64-bit coordinates, may help"
        ));
    }
}

pub(crate) fn explained_for(error: partition::Error, inputs: &[Input]) -> Error {
    explained(error, &inputs.iter().map(|input| input.name.as_str()).collect::<Vec<_>>())
}

/// Names files where the library numbers operands, and says what to do next.
pub(crate) fn explained(error: partition::Error, names: &[&str]) -> Error {
    let place = |point: Point3<f64>| format!("({}, {}, {})", point.x, point.y, point.z);
    match error {
        partition::Error::NotClosed { operand, edges, from, to, .. } => anyhow!(
            "{} is not closed: {edges} edges have no matching face on their other side\n  the first runs from {} to {}\n  \
             `polysect partition` accepts open surfaces",
            names[operand],
            place(from),
            place(to),
        ),
        partition::Error::NotFinite { operand, point, .. } => {
            anyhow!("{}: a transform takes a vertex to {}, which is not finite", names[operand], place(point))
        }
        partition::Error::Overflow { .. } => {
            anyhow!("{error}, which STL and GLB use\n  OBJ and 3MF hold 64 bits")
        }
        partition::Error::NotSimple => anyhow!("{error}\n  leave out --assume-simple"),
        _ => error.into(),
    }
}
