//! Primitives, transforms, extrusions and what planes make.

use std::path::PathBuf;
use std::str::FromStr;

use polysect::model::{Fonts, Text, Tree};
use polysect::shape::{Extrusion, Revolution, Segments, Step};
use pyo3::prelude::*;

use crate::errors::{misuse, raised};
use crate::options::{Options, choice};
use crate::shape::Shape;
use crate::threads::{operate, run};

fn primitive(tree: Tree) -> PyResult<Shape> {
    tree.check().map(|()| Shape::new(tree)).map_err(raised)
}

#[pyfunction]
pub(crate) fn cube(size: [f64; 3], center: bool) -> PyResult<Shape> {
    primitive(Tree::cube(size, center))
}

#[pyfunction]
pub(crate) fn sphere(radius: f64, segments: usize) -> PyResult<Shape> {
    primitive(Tree::sphere(radius, Segments::Count(segments)))
}

#[pyfunction]
pub(crate) fn cylinder(height: f64, radii: [f64; 2], segments: usize, center: bool) -> PyResult<Shape> {
    primitive(Tree::cylinder(height, radii, Segments::Count(segments), center))
}

#[pyfunction]
pub(crate) fn square(size: [f64; 2], center: bool) -> PyResult<Shape> {
    primitive(Tree::square(size, center))
}

#[pyfunction]
pub(crate) fn circle(radius: f64, segments: usize) -> PyResult<Shape> {
    primitive(Tree::circle(radius, Segments::Count(segments)))
}

/// The outlines, and notes on the font.
#[pyfunction]
pub(crate) fn text(
    py: Python,
    wording: (String, f64, f64, usize),
    font: (String, Option<PathBuf>),
    layout: [Option<String>; 3],
    locale: [String; 2],
) -> PyResult<(Shape, Vec<String>)> {
    let ((wording, size, spacing, segments), (font, file)) = (wording, font);
    let ([halign, valign, direction], [language, script]) = (layout, locale);
    let mut text = Text::new(wording, size)
        .with_font(font)
        .with_spacing(spacing)
        .with_segments(Segments::Count(segments))
        .with_halign(keyword("halign", halign)?)
        .with_valign(keyword("valign", valign)?)
        .with_direction(keyword("direction", direction)?);
    (text.language, text.script) = (language, script);
    run(py, || {
        let mut fonts = Fonts::default();
        file.iter().try_for_each(|path| fonts.add_file(path))?;
        let lettering = text.outline(&fonts)?;
        Ok((Shape::new(Tree::from(lettering.region)), lettering.notes))
    })
}

fn keyword<T: FromStr + strum::VariantNames>(name: &str, word: Option<String>) -> PyResult<Option<T>> {
    let unknown = |_| raised(misuse(format!("`{name}` must be one of {}", T::VARIANTS.join(", "))));
    word.map(|word| word.parse().map_err(unknown)).transpose()
}

type MakeStep = fn(Vec<Vec<f64>>) -> Step;

const STEPS: &[(&str, MakeStep)] = &[
    ("translate", |rows| Step::Translate(rows.concat())),
    ("scale", |rows| Step::Scale(rows.concat())),
    ("rotate", |rows| Step::Rotate(rows.concat())),
    ("mirror", |rows| Step::Mirror(rows.concat())),
    ("matrix", Step::Matrix),
];

#[pyfunction]
pub(crate) fn transform(py: Python, shape: Shape, steps: Vec<(String, Vec<Vec<f64>>)>) -> PyResult<Shape> {
    let step = |(name, rows): (String, _)| Ok(choice("step", &name, STEPS)?(rows));
    let steps = steps.into_iter().map(step).collect::<PyResult<Vec<_>>>()?;
    operate(py, || shape.0.transform(&steps, &Options::default())).map(Shape)
}

#[pyfunction]
pub(crate) fn extrude(
    py: Python,
    shape: Shape,
    height: f64,
    slices: usize,
    twist: f64,
    scale: [f64; 2],
    options: Options,
) -> PyResult<Shape> {
    let extrusion = Extrusion::new(height).with_slices(slices).with_twist(twist).with_scale(scale);
    operate(py, || shape.0.extrude(extrusion, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn revolve(
    py: Python,
    shape: Shape,
    segments: usize,
    angle: f64,
    options: Options,
) -> PyResult<Shape> {
    let revolution = Revolution::new(angle, Segments::Count(segments));
    operate(py, || shape.0.revolve(revolution, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn color(py: Python, shape: Shape, rgba: [f64; 4]) -> PyResult<Shape> {
    operate(py, || shape.0.color(rgba, &Options::default())).map(Shape)
}

#[pyfunction]
pub(crate) fn decompose(py: Python, shape: Shape) -> PyResult<Vec<Shape>> {
    Ok(operate(py, || shape.0.decompose(&Options::default()))?.into_iter().map(Shape).collect())
}

#[pyfunction]
pub(crate) fn split(py: Python, shape: Shape, plane: Vec<f64>, options: Options) -> PyResult<[Shape; 2]> {
    Ok(operate(py, || shape.0.split(&plane, &options))?.map(Shape))
}

#[pyfunction]
pub(crate) fn slice(py: Python, shape: Shape, heights: Vec<f64>, options: Options) -> PyResult<Vec<Shape>> {
    Ok(operate(py, || shape.0.slice(&heights, &options))?.into_iter().map(Shape).collect())
}

#[pyfunction]
pub(crate) fn slice_by_step(py: Python, shape: Shape, step: f64, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.slice_by_step(step, &options)).map(Shape)
}

#[pyfunction]
pub(crate) fn project(py: Python, shape: Shape, options: Options) -> PyResult<Shape> {
    operate(py, || shape.0.project(&options)).map(Shape)
}
