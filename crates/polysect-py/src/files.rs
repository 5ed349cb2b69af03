//! Shapes from files and to them, and pictures.

use std::path::PathBuf;

use polysect::layers::Crs;
use polysect::shape::{self, Decoded, ReadOptions, Target, View};
use pyo3::prelude::*;

use crate::errors::misuse;
use crate::options::{Options, format};
use crate::shape::{Shape, all};
use crate::threads::{operate, run};

/// The shape, and notes on what was skipped. A file's companions are found beside `path`.
#[pyfunction]
#[pyo3(signature = (bytes, name, path, crs = None, accuracy = None, layer = None))]
pub(crate) fn read(
    py: Python,
    bytes: &[u8],
    name: &str,
    path: Option<PathBuf>,
    crs: Option<&str>,
    accuracy: Option<f64>,
    layer: Option<String>,
) -> PyResult<(Shape, Vec<String>)> {
    if let Some(source) = path.as_ref().filter(|_| name.eq_ignore_ascii_case(".scad")) {
        run(py, || shape::format_of(source))?;
    }
    let (format, name) = (format(name)?, path.as_ref().map(|path| path.display().to_string()));
    let mut options = ReadOptions::default();
    (options.crs, options.accuracy, options.layer) = (crs.map(Crs::new), accuracy, layer);
    run(py, || {
        let read = Decoded::new(bytes, format, name, path.as_deref(), &options)?.map(Decoded::into_shape);
        if read.value.is_points() {
            return Err(misuse(format!(
                "{}: the file holds only points",
                read.value.name().unwrap_or_default()
            )));
        }
        Ok((Shape(read.value), read.notes.into_iter().map(|note| note.text).collect()))
    })
}

#[pyfunction]
pub(crate) fn write(py: Python, shape: Shape, name: &str) -> PyResult<Vec<u8>> {
    let (format, mut bytes) = (format(name)?, Vec::new());
    operate(py, || shape.0.write(format, &mut bytes, &Options::default().0)).map(|()| bytes)
}

#[pyfunction]
pub(crate) fn save(py: Python, shape: Shape, path: PathBuf, name: &str, hairline: bool) -> PyResult<()> {
    let options = Options::default()
        .0
        .with_writing(shape::WriteOptions::default().with_hairline(hairline))
        .with_target(Target::Format(format(name)?));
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
