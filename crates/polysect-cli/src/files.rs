//! Reads inputs, and chooses the output's format.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use polysect::Precision;
use polysect::io::{Format, Frame, Options, Shape};
use rayon::prelude::*;

use crate::arguments::{Decoding, Reading, Writing, format_names};
pub(crate) use crate::output::{write, write_shape};
use crate::report::{self, Stage};
use crate::{frames, mending, polysolids};

pub(crate) struct Input {
    /// For messages.
    pub name: String,
    pub format: Format,
    pub shape: Shape,
    pub frame: Frame,
}

impl Input {
    /// For a command that takes shapes of only one dimension.
    pub fn require_dimension(&self, dimension: usize, command: &str) -> Result<()> {
        let found = self.shape.dimension();
        ensure!(found == dimension, "`{command}` is for {dimension}D shapes, but {} is {found}D", self.name);
        Ok(())
    }
}

/// What a file is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    /// One region or mesh.
    Whole,
    /// The same, but a polysolid is not rounded.
    Exact,
    /// The features of a 2D file.
    Features,
}

/// What a result must be fit for.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    /// The format that the user chose, or else the first input's.
    pub format: Format,
    /// If not, a result that the format cannot hold is written in one that can.
    pub is_chosen: bool,
    pub triangulate: bool,
}

impl Target {
    /// For a result that is measured or queried instead of written. Its format asks nothing of a shape.
    pub const UNWRITTEN: Self = Self { format: Format::Xyz, is_chosen: false, triangulate: false };

    pub fn needs_triangles(&self) -> bool {
        self.triangulate || self.format.has_only_triangles()
    }

    pub fn precision(&self) -> Precision {
        if self.format.has_single_precision() { Precision::Single } else { Precision::Double }
    }

    pub fn format_for(&self, shape: &Shape) -> Format {
        let has_attributes = matches!(shape, Shape::Layer(layer) if layer.features.iter().any(|feature| !feature.attributes.is_empty()));
        match shape.dimension() {
            _ if self.is_chosen => self.format,
            _ if matches!(shape, Shape::Polysolid(_)) => Format::Polysolid,
            _ if has_attributes && self.format != Format::Svg => Format::GeoJson,
            _ if self.format.holds(shape) => self.format,
            2 if self.format == Format::Shapefile => Format::GeoJson,
            2 => Format::Wkt,
            _ => Format::Obj,
        }
    }

    /// Refuses a format before any work is done for it.
    pub fn require_dimension(&self, dimension: usize) -> Result<()> {
        let format = self.format;
        let is_any = format == Format::Polysolid || (format == Format::Png && matches!(dimension, 2 | 3));
        let hint =
            if format == Format::Svg && dimension == 3 { "\n  --draw makes a picture of it" } else { "" };
        ensure!(
            !self.is_chosen || is_any || format.dimension() == Some(dimension),
            "the {format} format cannot hold the result, which is a {dimension}D shape{hint}"
        );
        Ok(())
    }
}

pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn format_of(path: &Path, flag: &str) -> Result<Format> {
    Format::from_path(path).ok_or_else(|| {
        let what = if is_standard(path) {
            "standard input has no extension to tell its".to_owned()
        } else {
            format!("{}: the extension names no known", path.display())
        };
        anyhow!("{what} format\n  name one with {flag}: {}", format_names())
    })
}

/// Reads the inputs of a computation, and mends their meshes.
pub(crate) fn read_operands(paths: &[PathBuf], reading: &Reading, view: View) -> Result<Vec<Input>> {
    let mut inputs = only_shapes(read_decoded(paths, reading.from, &reading.decoding, view)?)?;
    let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
    ensure!(
        reading.engine.is_none_or(|engine| engine.takes(dimension)),
        "that engine is not for {dimension}D shapes such as {name}\n  leave out --engine to get one that is"
    );
    mending::mend(&mut inputs, reading);
    report::enter(Stage::Computing);
    Ok(inputs)
}

/// Reads files of polygons, lines or faces, as they stand.
pub(crate) fn read_shapes(paths: &[PathBuf], from: Option<Format>, view: View) -> Result<Vec<Input>> {
    only_shapes(read_all(paths, from, view)?)
}

fn only_shapes(inputs: Vec<Input>) -> Result<Vec<Input>> {
    match inputs.iter().find(|input| matches!(input.shape, Shape::Points2(_) | Shape::Points3(_))) {
        Some(input) => {
            bail!("{} holds only points\n  `polysect locate` takes them with --points", input.name)
        }
        None => Ok(inputs),
    }
}

/// Reads all inputs, which must have one dimension.
pub(crate) fn read_all(paths: &[PathBuf], from: Option<Format>, view: View) -> Result<Vec<Input>> {
    read_decoded(paths, from, &Decoding::default(), view)
}

/// The same, with options. The inputs must also have one coordinate system.
pub(crate) fn read_decoded(
    paths: &[PathBuf],
    from: Option<Format>,
    decoding: &Decoding,
    view: View,
) -> Result<Vec<Input>> {
    report::enter(Stage::Reading);
    if paths.iter().filter(|path| is_standard(path)).count() > 1 {
        bail!("standard input can be only one of the inputs");
    }
    let mut inputs = Vec::new();
    for outcome in paths.par_iter().map(|path| read(path, from, decoding, view)).collect::<Vec<_>>() {
        let (input, notes) = outcome?;
        notes.iter().for_each(|note| report::note(format_args!("{}: {note}", input.name)));
        inputs.push(if view == View::Exact { input } else { polysolids::rounded(input)? });
    }
    if let Some(other) = inputs.iter().find(|input| input.shape.dimension() != inputs[0].shape.dimension()) {
        let (first, dimensions) = (&inputs[0].name, [inputs[0].shape.dimension(), other.shape.dimension()]);
        bail!(
            "{first} is {}D but {} is {}D; all inputs must have one dimension",
            dimensions[0],
            other.name,
            dimensions[1]
        );
    }
    frames::require_agreement(&inputs)?;
    Ok(inputs)
}

fn read(path: &Path, from: Option<Format>, decoding: &Decoding, view: View) -> Result<(Input, Vec<String>)> {
    let format = from.map_or_else(|| format_of(path, "--from"), Ok)?;
    let name = if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> = if is_standard(path) {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    source
        .and_then(|mut source| source.read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {name}"))?;
    let options = Options::default().with_path(path).with_accuracy(decoding.accuracy);
    let options = options.with_as_layer(view == View::Features).with_as_scene(true);
    let mut contents = polysect::io::read_with(&bytes, format, &options).with_context(|| name.clone())?;
    contents.notes.extend(bytes.trim_ascii().is_empty().then(|| "the file is empty".to_owned()));
    contents.frame.crs = decoding.crs.clone().or(contents.frame.crs);
    Ok((Input { name, format, shape: contents.shape, frame: contents.frame }, contents.notes))
}

/// The format that the command line gives the output, if it does.
pub(crate) fn output_format(Writing { to, output, .. }: &Writing) -> Result<Option<Format>> {
    let format = match (*to, output.as_deref()) {
        (None, Some(path)) if !is_standard(path) => Some(format_of(path, "--to")?),
        _ => *to,
    };
    match format {
        Some(format) if !format.is_writable() => {
            let instead = if format == Format::Shapefile { "geojson" } else { "polysolid" };
            bail!("the {format} format can be read, but not written\n  write a .{instead} file")
        }
        _ => Ok(format),
    }
}
