//! Shapes from the bytes of files, and to them.

use std::path::PathBuf;

use polysect::io::draw::{self as drawing, Drawing, View};
use polysect::io::{self, Format};
use polysect::partition::{self, Tolerance};
use polysect::{Operation, Precision, polysolid};
use pyo3::prelude::*;

use crate::errors::{FormatError, Outcome, misuse, warn_of};
use crate::shape::{Kind, Shape};
use crate::threads::run;

fn format(name: &str) -> PyResult<Format> {
    Format::from_name(name).ok_or_else(|| FormatError::new_err(format!("there is no format {name:?}")))
}

/// The shape, and notes on what was mended or skipped. A file's companions are found beside `path`.
#[pyfunction]
pub(crate) fn read(
    py: Python,
    bytes: &[u8],
    name: &str,
    path: Option<PathBuf>,
) -> PyResult<(Shape, Vec<String>)> {
    let format = format(name)?;
    run(py, || {
        let options = path.map(|path| io::Options::default().with_path(path)).unwrap_or_default();
        let io::Contents { shape, notes, .. } = io::read_with(bytes, format, &options)?;
        let shape = match shape {
            io::Shape::Region(region) => region.into(),
            io::Shape::Mesh(mesh) => mesh.into(),
            io::Shape::Scene(scene) => scene.flattened()?.mesh.into(),
            io::Shape::Polysolid(shape) => shape.into(),
            _ => return misuse("the file holds only points"),
        };
        Ok((shape, notes))
    })
}

/// A polysolid is rounded unless it may stay `exact`.
fn content(shape: &Shape, exact: bool) -> Outcome<io::Shape> {
    Ok(match &*shape.0 {
        Kind::Region(region) => io::Shape::Region(region.clone()),
        Kind::Mesh(mesh) => io::Shape::Mesh(mesh.clone()),
        Kind::Exact(shape) if exact => io::Shape::Polysolid(shape.clone()),
        Kind::Exact(shape) if shape.dimension() == 2 => io::Shape::Region(polysolid::to_region(shape)?),
        Kind::Exact(shape) => io::Shape::Mesh(polysolid::to_mesh(shape, &Default::default())?.mesh),
    })
}

#[pyfunction]
pub(crate) fn write(py: Python, shape: Shape, name: &str) -> PyResult<Vec<u8>> {
    let format = format(name)?;
    let (bytes, faults) = run(py, || {
        let (mut content, mut bytes, mut faults) =
            (content(&shape, format == Format::Polysolid)?, Vec::new(), Vec::new());
        // A valid solid stays valid in the 32 bits of these formats. Any other mesh is written as it is.
        if let io::Shape::Mesh(mesh) = &mut content
            && format.has_single_precision()
            && partition::check(mesh)?.is_empty()
        {
            let options = partition::Options::default().with_tolerance(Tolerance::Distance(0.0));
            let options = options.with_triangulate(true).with_precision(Precision::Single);
            partition::Outcome { mesh: *mesh, faults, .. } =
                partition::boolean(Operation::Union, [&*mesh], &options)?;
        }
        io::write(&content, format, &mut bytes)?;
        Ok((bytes, faults))
    })?;
    warn_of(py, &faults).map(|()| bytes)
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
    run(py, || {
        let contents = crate::shape::all(&shapes, |shape| content(shape, false))?;
        let view = view.map_or_else(View::default, |(azimuth, elevation)| View::new(azimuth, elevation));
        let all = contents.iter().fold(Drawing::new(), |all, content| all.with("", content));
        let picture = all.render(&drawing::Options::default().with_size(size).with_view(view))?;
        Ok(if as_svg { picture.to_svg().into_bytes() } else { picture.to_png()? })
    })
}
