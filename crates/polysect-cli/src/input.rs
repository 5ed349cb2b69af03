//! Reads the inputs, from files or from standard input.

use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use polysect::io::Format;
use polysect::shape::{self, Decoded, Outcome, ReadOptions, Shape};
use rayon::prelude::*;

use crate::arguments::{Reading, format_names, named_file};
use crate::report::{self, Stage};
use crate::stats::Stats;

/// What a 2D file is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    /// One region.
    Whole,
    /// Its features, with their lines and attributes.
    Features,

    /// The first file as `Features`, and the others as `Whole`.
    Masked,
}

/// `flag` is the other way to name the format.
pub(crate) fn format_of(path: &Path, flag: &str) -> Result<Format> {
    let format = match named_file(Some(path)) {
        // Its error has advice of its own.
        Some(path) if path.extension().is_some_and(|it| it == "scad") => return Ok(shape::format_of(path)?),
        Some(path) => shape::format_of(path).map_err(|error| error.to_string()),
        None => Err("standard input has no extension to tell its format".to_owned()),
    };
    format.map_err(|cause| anyhow!("{cause}\n  name one with {flag}: {}", format_names()))
}

pub(crate) fn read(paths: &[impl AsRef<Path> + Sync], view: View, reading: &Reading) -> Result<Vec<Shape>> {
    read_timed(paths, view, reading, &mut Stats::start())
}

/// Reading ends at bare arrays. What makes shapes of those counts as computing.
pub(crate) fn read_timed(
    paths: &[impl AsRef<Path> + Sync],
    view: View,
    reading: &Reading,
    stats: &mut Stats,
) -> Result<Vec<Shape>> {
    report::enter(Stage::Reading);
    let standard = paths.iter().filter(|path| named_file(Some(path.as_ref())).is_none());
    ensure!(standard.count() <= 1, "standard input can be only one of the inputs");
    let layers = reading.decoding.layer.len();
    ensure!(layers <= 1 || layers == paths.len(), "give --layer once for all inputs, or once for each");
    let outcomes: Vec<_> =
        paths.par_iter().enumerate().map(|(at, path)| decode(path.as_ref(), at, view, reading)).collect();
    let files = outcomes.into_iter().map(|outcome| outcome.map(report::told)).collect::<Result<Vec<_>>>()?;
    stats.read();
    report::enter(Stage::Computing);
    Ok(files.into_par_iter().map(Decoded::into_shape).collect())
}

fn decode(path: &Path, position: usize, view: View, reading: &Reading) -> Result<Outcome<Decoded>> {
    let format = reading.from.map_or_else(|| format_of(path, "--from"), Ok)?;
    let mut options = ReadOptions::default();
    options.format = Some(format);
    options.crs = reading.decoding.crs.clone();
    options.accuracy = reading.decoding.accuracy;
    options.layer = reading.decoding.layer.get(position).or(reading.decoding.layer.first()).cloned();
    options.as_layer = if view == View::Masked { position == 0 } else { view != View::Whole };
    options.keep_z = reading.decoding.keep_z;
    options.libraries.clone_from(&reading.decoding.library);
    options.fonts.clone_from(&reading.decoding.font);
    options.repair = reading.repair;

    if named_file(Some(path)).is_some() {
        return Ok(Decoded::open(path, &options)?);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(Decoded::new(&bytes, format, Some("standard input".to_owned()), Some(path), &options)?)
}
