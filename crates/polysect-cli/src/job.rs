//! The course of every command that makes a shape: read, compute, write, and report.

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use polysect::Mesh;
use polysect::io::draw::Drawing;
use polysect::io::{Format, Shape};
use serde_json::{Value, json};

use crate::arguments::{Reading, Writing};
use crate::files::{self, Input, Target, View};
use crate::report::{self, Stage, counted};
use crate::{draw, frames, output};

/// `compute` gives the result and its counts.
pub(crate) fn run(
    paths: &[PathBuf],
    reading: &Reading,
    view: View,
    writing: &Writing,
    compute: impl FnOnce(&[Input], &Target) -> Result<(Shape, Value)>,
) -> Result<()> {
    let chosen = files::output_format(writing)?;
    picture_of(writing)?;
    chosen.map_or(Ok(()), |format| output::refuse_terminal(writing.output.as_deref(), format))?;
    let start = Instant::now();
    let inputs = files::read_operands(paths, reading, view)?;
    let format = chosen.unwrap_or(inputs[0].format);
    let target = Target { format, is_chosen: chosen.is_some(), triangulate: writing.triangulate };
    let read = Instant::now();
    let (shape, mut stats) = compute(&inputs, &target)?;
    let computed = Instant::now();
    deliver(&shape, &inputs, &target, writing)?;

    if let Some(path) = &writing.stats {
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

fn picture_of(writing: &Writing) -> Result<Option<(&Path, Format)>> {
    let Some(path) = &writing.draw else { return Ok(None) };
    ensure!(writing.output.as_ref() != Some(path), "-o and --draw name the same file");
    Ok(Some((path, draw::format_of(path)?)))
}

/// Writes a result and its picture, in the inputs' coordinate system, and sums them up.
pub(crate) fn deliver(shape: &Shape, inputs: &[Input], target: &Target, writing: &Writing) -> Result<()> {
    report::enter(Stage::Writing);
    let (format, frame) = (target.format_for(shape), frames::of_result(inputs));
    let (path, picture) =
        (writing.output.as_deref().filter(|path| !files::is_standard(path)), picture_of(writing)?);
    let draw = |path, format| {
        draw::write(&Drawing::new().with("result", shape), &writing.look, &frame, path, format)
    };
    // The picture comes first, so that its failure leaves the old output.
    if let Some((path, format)) = picture {
        draw(Some(path), format)?;
    }
    let wants_only_picture =
        picture.is_some() && writing.output.is_none() && writing.to.is_none() && stdout().is_terminal();
    if format == Format::Png {
        draw(path, format)?;
    } else if !wants_only_picture {
        output::write_framed(path, shape, format, &frame)?;
        frames::note_loss(&frame, format);
    }
    let written = path.into_iter().chain(picture.map(|picture| picture.0));
    let written: Vec<_> = written.map(|path| path.display().to_string()).collect();
    if !written.is_empty() {
        report::say(format_args!("wrote {}: {}", written.join(" and "), summary(shape)));
    }
    Ok(())
}

fn summary(shape: &Shape) -> String {
    // Seven digits, without the noise of summing.
    let short = |value: f64| {
        Value::from(format!("{value:.6e}").parse().unwrap_or(value))
            .to_string()
            .trim_end_matches(".0")
            .to_owned()
    };
    let solid = |mesh: &Mesh| match mesh.is_closed() {
        _ if mesh.is_empty() => "empty".to_owned(),
        true => format!("{}, volume {}", counted(mesh.face_count(), "face"), short(mesh.volume())),
        false => format!("{}, open", counted(mesh.face_count(), "face")),
    };
    match shape {
        Shape::Region(region) if region.is_empty() => "empty".to_owned(),
        Shape::Region(region) => {
            format!("{}, area {}", counted(region.polygon_count(), "polygon"), short(region.area()))
        }
        Shape::Layer(layer) => counted(layer.features.len(), "feature"),
        Shape::Mesh(mesh) => solid(mesh),
        Shape::Scene(scene) if scene.root.instances.is_empty() => solid(&scene.root.mesh),
        Shape::Scene(scene) => {
            format!(
                "{} and {}",
                counted(scene.root.mesh.face_count(), "face"),
                counted(scene.root.instances.len(), "instance")
            )
        }
        _ => format!("a shape in {}", counted(shape.dimension(), "dimension")),
    }
}
