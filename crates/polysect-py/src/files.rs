//! Shapes from files and to them, and pictures.

use std::path::PathBuf;

use polysect::layers::Crs;
use polysect::shape::{self, Decoded, Format, ReadOptions, View, WriteOptions};
use pyo3::prelude::*;

use crate::errors::misuse;
use crate::options::{Options, format};
use crate::shape::{Shape, all};
use crate::threads::{operate, run};

/// The shape, and notes on what was skipped. A map is read with its features, and a drawing as one region.
#[pyfunction]
pub(crate) fn read(
    py: Python,
    path: PathBuf,
    name: Option<&str>,
    crs: Option<&str>,
    decoding: (Option<f64>, Option<String>, bool),
    model: (Vec<PathBuf>, Vec<PathBuf>, bool),
) -> PyResult<(Shape, Vec<String>)> {
    let mut options = ReadOptions::default();
    options.format = name.map(format).transpose()?;
    options.crs = crs.map(Crs::new);
    (options.accuracy, options.layer, options.keep_z) = decoding;
    (options.libraries, options.fonts, options.repair) = model;
    options.as_layer =
        !matches!(options.format.or(Format::from_path(&path)), Some(Format::Svg | Format::Dxf));
    run(py, || {
        let read = shape::Shape::open(&path, &options)?;
        if read.value.is_points() {
            return Err(misuse(format!("{}: the file holds only points", path.display())));
        }
        Ok((Shape(read.value), read.notes.into_iter().map(|note| note.text).collect()))
    })
}

#[pyfunction]
pub(crate) fn decode(py: Python, bytes: &[u8], name: &str) -> PyResult<Shape> {
    let format = format(name)?;
    Ok(Shape(operate(py, || Decoded::new(bytes, format, None, None, &ReadOptions::default()))?.into_shape()))
}

#[pyfunction]
pub(crate) fn write(py: Python, shape: Shape, name: &str) -> PyResult<Vec<u8>> {
    let (format, mut bytes) = (format(name)?, Vec::new());
    operate(py, || shape.0.write(format, &mut bytes, &Options::default())).map(|()| bytes)
}

#[pyfunction]
pub(crate) fn save(
    py: Python,
    shape: Shape,
    path: PathBuf,
    layer: Option<String>,
    drawing: (bool, bool, Option<f64>),
    options: Options,
) -> PyResult<()> {
    let (hairline, arcs, accuracy) = drawing;
    let mut writing = WriteOptions::default().with_hairline(hairline).with_arcs(arcs).with_accuracy(accuracy);
    writing.layer = layer;
    let options = options.shared.with_writing(writing);
    operate(py, || shape.0.save(path, &options))
}

#[pyfunction]
pub(crate) fn replace_file(py: Python, path: PathBuf, bytes: &[u8]) -> PyResult<()> {
    run(py, || shape::replace_file(&path, |writer| Ok(writer.write_all(bytes)?)))
}

/// SVG, or else PNG.
#[pyfunction]
pub(crate) fn draw(
    py: Python,
    shapes: Vec<Shape>,
    size: u32,
    view: Option<(f64, f64)>,
    as_svg: bool,
) -> PyResult<Vec<u8>> {
    let view = view.map_or_else(View::default, |(azimuth, elevation)| View::new(azimuth, elevation));
    let picture = operate(py, || shape::draw(all(&shapes), &[], view, size))?;
    run(py, || Ok(if as_svg { picture.to_svg().into_bytes() } else { picture.to_png()? }))
}
