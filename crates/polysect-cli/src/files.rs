//! Reads inputs, and writes outputs so that a failure leaves the old file whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use polysect::io::{Format, Shape};
use rayon::prelude::*;

use crate::arguments::{Reading, Writing, format_names};
use crate::polysolids;

pub(crate) struct Input {
    /// For messages.
    pub name: String,
    pub format: Format,
    pub shape: Shape,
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
    /// For a result that is measured or queried instead of written.
    pub const UNWRITTEN: Self = Self { format: Format::Obj, is_chosen: false, triangulate: false };

    pub fn format_for(&self, shape: &Shape) -> Format {
        let has_attributes = matches!(shape, Shape::Layer(layer) if layer.features.iter().any(|feature| !feature.attributes.is_empty()));
        match shape.dimension() {
            _ if self.is_chosen => self.format,
            _ if matches!(shape, Shape::Polysolid(_)) => Format::Polysolid,
            _ if has_attributes => Format::GeoJson,
            _ if self.format.holds(shape) => self.format,
            2 => Format::Wkt,
            _ => Format::Obj,
        }
    }

    /// Refuses a format before any work is done for it.
    pub fn require_dimension(&self, dimension: usize) -> Result<()> {
        let format = self.format;
        ensure!(
            !self.is_chosen || format == Format::Polysolid || format.dimension() == Some(dimension),
            "the {format} format cannot hold the result, which is a {dimension}D shape"
        );
        Ok(())
    }
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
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

/// Reads the inputs of a computation.
pub(crate) fn read_operands(paths: &[PathBuf], reading: &Reading, view: View) -> Result<Vec<Input>> {
    let inputs = read_shapes(paths, reading.from, view)?;
    let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
    ensure!(
        reading.engine.is_none_or(|engine| engine.takes(dimension)),
        "that engine is not for {dimension}D shapes such as {name}\n  leave out --engine to get one that is"
    );
    Ok(inputs)
}

/// Reads files of polygons, lines or faces.
pub(crate) fn read_shapes(paths: &[PathBuf], from: Option<Format>, view: View) -> Result<Vec<Input>> {
    let inputs = read_all(paths, from, view)?;
    match inputs.iter().find(|input| matches!(input.shape, Shape::Points2(_) | Shape::Points3(_))) {
        Some(input) => {
            bail!("{} holds only points\n  `polysect locate` takes them with --points", input.name)
        }
        None => Ok(inputs),
    }
}

/// Reads all inputs, which must have one dimension.
pub(crate) fn read_all(paths: &[PathBuf], from: Option<Format>, view: View) -> Result<Vec<Input>> {
    if paths.iter().filter(|path| is_standard(path)).count() > 1 {
        bail!("standard input can be only one of the inputs");
    }
    let mut inputs = Vec::new();
    for outcome in paths.par_iter().map(|path| read(path, from, view)).collect::<Vec<_>>() {
        let (input, notes) = outcome?;
        notes.iter().for_each(|note| eprintln!("note: {}: {note}", input.name));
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
    Ok(inputs)
}

fn read(path: &Path, from: Option<Format>, view: View) -> Result<(Input, Vec<String>)> {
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
    let options =
        polysect::io::Options::default().with_folder(folder_of(path)).with_as_layer(view == View::Features);
    let contents = polysect::io::read_with(&bytes, format, &options).with_context(|| name.clone())?;
    Ok((Input { name, format, shape: contents.shape }, contents.notes))
}

/// The format that the command line gives the output, if it does.
pub(crate) fn output_format(Writing { to, output, .. }: &Writing) -> Result<Option<Format>> {
    match (*to, output.as_deref()) {
        (None, Some(path)) if !is_standard(path) => format_of(path, "--to").map(Some),
        _ => Ok(*to),
    }
}

pub(crate) fn write_shape(path: Option<&Path>, shape: &Shape, format: Format) -> Result<()> {
    if path.is_none_or(is_standard) && format.is_binary() && io::stdout().is_terminal() {
        bail!(
            "{format} is binary, and standard output is a terminal\n  name a file with -o, or a text format with --to"
        );
    }
    write(path, |mut writer| match polysect::io::write(shape, format, &mut writer) {
        Err(polysect::io::Error::Io(error)) => Err(error),
        outcome => outcome.map_err(io::Error::other),
    })
}

/// Writes to a file, or without one to standard output.
pub(crate) fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let buffered = |target: &mut dyn Write| {
        let mut writer = BufWriter::new(target);
        content(&mut writer).and_then(|()| writer.flush())
    };
    match path.filter(|path| !is_standard(path)) {
        Some(path) => replace(path, buffered).with_context(|| format!("cannot write {}", path.display())),
        None => match buffered(&mut io::stdout().lock()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.context("cannot write to standard output"),
        },
    }
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device cannot be replaced.
        return content(&mut File::create(path)?);
    }
    // Write through a symbolic link, not over it.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Opened by hand so that it gets a new file's usual permissions.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut file = tempfile::Builder::new().prefix(".polysect-").make_in(folder_of(&path), create)?;
    content(file.as_file_mut())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(path)?;
    Ok(())
}
