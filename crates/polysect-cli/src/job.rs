//! The course of every command that makes a shape: read, compute, write, and report.

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use polysect::Mesh;
use polysect::io::Format;
use polysect::shape::{self, Drafts, Geometry, Options, Outcome, Shape, Target};
use serde_json::Value;

use crate::arguments::{Reading, Writing, named_file};
use crate::input::{self, View};
use crate::output;
use crate::report::{self, Stage};
use crate::stats::Stats;

// The options of a command that makes a shape, which follow its own.
#[derive(Args)]
pub(crate) struct Job {
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

// The same for one that takes one file.
#[derive(Args)]
pub(crate) struct JobOnFile {
    /// A file, or - for standard input
    pub input: PathBuf,
    #[command(flatten)]
    pub options: Job,
}

impl JobOnFile {
    pub fn run(
        &self,
        view: View,
        compute: impl FnOnce(&Shape, &Options) -> shape::Result<Outcome>,
    ) -> Result<()> {
        self.options.run(&[&self.input], view, |shapes, options| compute(&shapes[0], options))
    }
}

impl Job {
    pub fn run(
        &self,
        paths: &[impl AsRef<Path> + Sync],
        view: View,
        compute: impl FnOnce(&[Shape], &Options) -> shape::Result<Outcome>,
    ) -> Result<()> {
        self.run_with_second(paths, view, None, |shapes, options| {
            Ok(compute(shapes, options)?.map(|it| (it, None)))
        })
    }

    /// The same for a command that makes a second shape, which goes to its own file if one is named.
    pub fn run_with_second(
        &self,
        paths: &[impl AsRef<Path> + Sync],
        view: View,
        second: Option<(&Path, Format)>,
        compute: impl FnOnce(&[Shape], &Options) -> shape::Result<Outcome<(Shape, Option<Shape>)>>,
    ) -> Result<()> {
        let Self { writing, reading } = self;
        // What cannot be written is refused before any work.
        let (chosen, picture) = (chosen_format(writing)?, picture_of(writing)?);
        let stats_file = named_file(writing.stats.as_deref()).filter(|path| path.is_file() || !path.exists());
        let mut others =
            paths.iter().map(AsRef::as_ref).chain(writing.output.as_deref()).chain(writing.draw.as_deref());
        ensure!(
            !others.any(|path| Some(path) == stats_file),
            "--stats names the same file as an input or an output"
        );
        let mut stats = Stats::start();
        let shapes = input::read_timed(paths, view, reading, &mut stats)?;
        let target =
            chosen.map(Target::Format).or(shapes[0].format().map(Target::Preferably)).unwrap_or_default();
        let plain = Options::default().with_accept_faults(writing.accept_faults);
        let options = reading
            .options()
            .with_triangulate(writing.triangulate)
            .with_grid(writing.grid)
            .with_accept_faults(writing.accept_faults);
        let mut outcome = compute(&shapes, &options.with_target(target))?;
        stats.computed(&outcome.counts);
        let repairs = std::mem::take(&mut outcome.repairs);
        let (result, other) = report::told(outcome);
        let (result, other) = (result.named("result"), other.zip(second));
        output::at_once(|drafts| {
            deliver(
                &result,
                &repairs,
                target.format_for(&result),
                picture,
                writing,
                reading.decoding.accuracy,
                drafts,
            )?;
            if let Some((shape, (path, format))) = &other {
                report::told(output::draft_shape(
                    Some(path),
                    shape,
                    *format,
                    plain.with_writing(writing.options(reading.decoding.accuracy)),
                    drafts,
                )?);
            }
            stats.write(writing.stats.as_deref(), drafts)
        })?;
        let written = named_file(writing.output.as_deref()).into_iter().chain(writing.draw.as_deref());
        let written: Vec<_> = written.map(|path| path.display().to_string()).collect();
        if !written.is_empty() && !report::is_quiet() {
            report::say(format_args!("wrote {}: {}", written.join(" and "), summary(&result)?));
        }
        if let Some((shape, (path, _))) = other.filter(|_| !report::is_quiet()) {
            report::say(format_args!("wrote {}: {}", path.display(), summary(&shape)?));
        }
        Ok(())
    }
}

/// The format that the command line gives the output, if it does.
fn chosen_format(Writing { to, output, .. }: &Writing) -> Result<Option<Format>> {
    let path = named_file(output.as_deref());
    let format = match (*to, path) {
        (Some(format), _) => format,
        (None, Some(path)) => input::format_of(path, "--to")?,
        (None, None) => return Ok(None),
    };
    if !format.is_writable() {
        let instead = match format {
            Format::Csg => "stl",
            Format::Gltf => "glb",
            _ => "polysolid",
        };
        bail!("the {format} format can be read, but not written\n  write a .{instead} file")
    }
    output::refuse_terminal(path, format).map(|()| Some(format))
}

fn picture_of(writing: &Writing) -> Result<Option<(&Path, Format)>> {
    let Some(path) = &writing.draw else { return Ok(None) };
    ensure!(writing.output.as_ref() != Some(path), "-o and --draw name the same file");
    Ok(Some((path, output::picture_format(path)?)))
}

/// Writes a result and its picture, with a ring around each repair.
fn deliver(
    result: &Shape,
    repairs: &[polysect::Fault],
    format: Format,
    picture: Option<(&Path, Format)>,
    writing: &Writing,
    accuracy: Option<f64>,
    drafts: &mut Drafts,
) -> Result<()> {
    ensure!(!writing.hairline || format == Format::Svg, "--hairline is for SVG, but the output is {format}");
    ensure!(
        !writing.arcs || matches!(format, Format::Svg | Format::Dxf),
        "--arcs is for DXF and SVG, but the output is {format}"
    );
    report::enter(Stage::Writing);
    let path = named_file(writing.output.as_deref());
    let mut draw = |path, format| {
        output::draw(std::slice::from_ref(result), repairs, &writing.look, path, format, drafts)
    };
    if let Some((path, format)) = picture {
        draw(Some(path), format)?;
    }
    let wants_only_picture =
        picture.is_some() && writing.output.is_none() && writing.to.is_none() && stdout().is_terminal();
    if format == Format::Png {
        draw(path, format)?;
    } else if !wants_only_picture {
        let options = Options::default()
            .with_accept_faults(writing.accept_faults)
            .with_writing(writing.options(accuracy));

        report::told(output::draft_shape(path, result, format, options, drafts)?);
    }
    Ok(())
}

fn summary(shape: &Shape) -> Result<String> {
    // Seven digits, without the noise of summing.
    let short = |value: f64| {
        Value::from(format!("{value:.6e}").parse().unwrap_or(value))
            .to_string()
            .trim_end_matches(".0")
            .to_owned()
    };
    let solid = |mesh: &Mesh| {
        shape.is_closed().map(|is_closed| match is_closed {
            _ if mesh.is_empty() => "empty".to_owned(),
            true => format!("{}, volume {}", counted(mesh.face_count(), "face"), short(mesh.volume())),
            false => format!("{}, open", counted(mesh.face_count(), "face")),
        })
    };
    Ok(match shape.geometry()? {
        Geometry::Region(region) if region.is_empty() => "empty".to_owned(),
        Geometry::Region(region) => {
            format!("{}, area {}", counted(region.polygon_count(), "polygon"), short(region.area()))
        }
        Geometry::Layer(layer) => counted(layer.features.len(), "feature"),
        Geometry::Mesh(mesh) => solid(mesh)?,
        Geometry::Scene(scene) if scene.root.instances.is_empty() => solid(&scene.root.mesh)?,
        Geometry::Scene(scene) => {
            format!(
                "{} and {}",
                counted(scene.root.mesh.face_count(), "face"),
                counted(scene.root.instances.len(), "instance")
            )
        }
        _ => format!("a shape in {}", counted(shape.dimension(), "dimension")),
    })
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
