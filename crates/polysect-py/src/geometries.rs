//! Shapely's geometries as shapes, and back. An SRID is the code of the shape's coordinate system.

use std::collections::hash_map::Entry;

use polysect::io::Frame;
use polysect::layers::{Crs, Feature, Layer};
use polysect::planar::mixed::Dimension;
use polysect::shape::{self, Geometry};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use rustc_hash::FxHashMap;

use crate::errors::{Error, raised};
use crate::geos::{Form, Geos, Source};
use crate::options::{Options, named};
use crate::shape::Shape;
use crate::threads::operate;

/// Each geometry of a list, or None where one is missing.
pub(crate) fn sources<'py>(list: &Bound<'py, PyList>) -> PyResult<Vec<Option<Source<'py>>>> {
    let geos = Geos::get(list.py())?;
    let source = |object: Bound<'py, PyAny>| match geos.source(&object) {
        Some(source) => Ok(source),
        None => Err(PyTypeError::new_err(format!(
            "expected a Shapely geometry, but found {}",
            object.get_type().name()?
        ))),
    };
    list.iter().map(source).collect()
}

/// The same, or nothing if the list has other things too.
pub(crate) fn if_geometries<'py>(list: &Bound<'py, PyList>) -> PyResult<Option<Vec<Option<Source<'py>>>>> {
    let geos = Geos::get(list.py())?;
    Ok(list.iter().map(|object| geos.source(&object)).collect())
}

/// The features of some geometries. One that comes again, as after a join, is read once.
#[derive(Default)]
pub(crate) struct Distinct {
    pub features: Vec<Feature>,
    positions: FxHashMap<usize, usize>,
}

impl Distinct {
    /// The position of a geometry's feature, which `read` makes if it is new.
    pub fn position(&mut self, source: &Source, read: impl FnOnce() -> PyResult<Feature>) -> PyResult<usize> {
        Ok(match self.positions.entry(source.address()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                self.features.push(read()?);
                *place.insert(self.features.len() - 1)
            }
        })
    }
}

/// Refuses lines and points, but for those that `make_valid` leaves beside polygons, which go.
fn polygons(source: &Source, position: usize, keep_z: bool) -> PyResult<Feature> {
    let mut feature = source.feature(keep_z)?;
    if feature.region.is_empty() && !feature.is_empty() {
        let kind = source.object.getattr("geom_type")?;
        return Err(Error::new_err(format!(
            "expected polygons, but geometry {position} holds a {kind}\n  `polysect.shapely` takes lines and points too"
        )));
    }
    feature.paths.clear();
    feature.points.clear();
    feature.heights.truncate(feature.region.coordinates().len());
    Ok(feature)
}

/// A region, unless it has more than polygons.
fn shape_of(feature: Feature, crs: Option<Crs>) -> shape::Shape {
    let is_plain = feature.figure().is_only_polygons() && feature.heights.is_empty();
    in_system(if is_plain { feature.region.into() } else { Layer::from_iter([feature]).into() }, crs)
}

fn in_system(shape: shape::Shape, crs: Option<Crs>) -> shape::Shape {
    if crs.is_none() {
        return shape;
    }
    let mut frame = Frame::default();
    frame.crs = crs;
    shape.with_frame(frame)
}

fn system_of(source: &Source) -> Option<Crs> {
    u32::try_from(source.form().srid).ok().filter(|&code| code > 0).map(Crs::epsg)
}

fn form_of(shape: &shape::Shape) -> Form {
    let code = shape.frame().and_then(|frame| frame.crs.as_ref()?.code()?.try_into().ok());
    Form { srid: code.unwrap_or(0), dimension: Some(Dimension::Area), ..Form::default() }
}

/// The one coordinate system of the features of a layer.
fn common(systems: impl Iterator<Item = Crs>) -> PyResult<Option<Crs>> {
    let mut common = None::<Crs>;
    for crs in systems {
        if let Some(first) = common.as_ref().filter(|&first| *first != crs) {
            return Err(Error::new_err(format!(
                "one geometry is in the coordinate system {first}, but another is in {crs}"
            )));
        }
        common = Some(crs);
    }
    Ok(common)
}

/// A shape for each geometry. A missing one is empty.
#[pyfunction]
pub(crate) fn from_shapely(
    geometries: Bound<PyList>,
    keep_z: bool,
    only_polygons: bool,
) -> PyResult<Vec<Shape>> {
    let shape = |(position, source): (usize, Option<Source>)| {
        let Some(source) = source else { return Ok(Shape::new(polysect::Region::new())) };
        let feature =
            if only_polygons { polygons(&source, position, keep_z) } else { source.feature(keep_z) };
        Ok(Shape(shape_of(feature?, system_of(&source))))
    };
    sources(&geometries)?.into_iter().enumerate().map(shape).collect()
}

/// A geometry for each 2D shape. If that is empty, it has the dimension of the one in its place in `like`.
#[pyfunction]
#[pyo3(signature = (shapes, like = None))]
pub(crate) fn to_shapely<'py>(
    py: Python<'py>,
    shapes: Vec<Shape>,
    like: Option<Bound<'py, PyList>>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let geos = Geos::get(py)?;
    let like = like.as_ref().map(sources).transpose()?.unwrap_or_default();
    let geometry = |(at, shape): (usize, &Shape)| {
        let mut form = form_of(&shape.0);
        if let Some(Some(source)) = like.get(at) {
            form.dimension = source.form().dimension;
        }
        match shape.0.features() {
            [only] => geos.geometry(only, form),
            _ => geos.geometry(&whole(py, shape)?, form),
        }
    };
    shapes.iter().enumerate().map(geometry).collect()
}

/// All parts of a 2D shape as one feature.
fn whole(py: Python, shape: &Shape) -> PyResult<Feature> {
    let shape = shape.ready(py)?;
    let mut all = Feature::from(shape.region().map_err(raised)?.into_owned());
    let mut heights = [const { Vec::new() }; 3];
    for feature in shape.features() {
        all.paths.extend_from_slice(&feature.paths);
        all.points.extend_from_slice(&feature.points);
        let mut own = feature.heights.iter().copied().chain(std::iter::repeat([f64::NAN; 2]));
        let counts = [
            feature.region.coordinates().len(),
            feature.paths.iter().map(Vec::len).sum(),
            feature.points.len(),
        ];
        heights.iter_mut().zip(counts).for_each(|(heights, count)| heights.extend(own.by_ref().take(count)));
    }
    if shape.features().iter().any(|feature| !feature.heights.is_empty()) {
        all.heights = heights.concat();
    }
    Ok(all)
}

/// A layer with a feature for each 2D shape.
#[pyfunction]
pub(crate) fn gathered(py: Python, shapes: Vec<Shape>) -> PyResult<Shape> {
    let layer: Layer = shapes.iter().map(|shape| whole(py, shape)).collect::<PyResult<_>>()?;
    let crs = common(shapes.iter().filter_map(|shape| shape.0.frame()?.crs.clone()))?;
    Ok(Shape(in_system(layer.into(), crs)))
}

/// The geometry of each feature of a layer, as a shape of its own.
#[pyfunction]
pub(crate) fn features(py: Python, layer: Shape) -> PyResult<Vec<Shape>> {
    let layer = layer.ready(py)?;
    let crs = layer.frame().and_then(|frame| frame.crs.as_ref());
    let bare = |feature: &Feature| {
        let mut bare = feature.clone();
        (bare.id, bare.attributes) = Default::default();
        Shape(shape_of(bare, crs.cloned()))
    };
    Ok(match layer.geometry().map_err(raised)? {
        Geometry::Layer(own) => own.features.iter().map(bare).collect(),
        _ => vec![Shape(layer.clone())],
    })
}

/// One regularised boolean for each place in two lists of polygons. It is None where either is.
#[pyfunction]
pub(crate) fn combine_rows<'py>(
    operation: &str,
    a: Bound<'py, PyList>,
    b: Bound<'py, PyList>,
    options: Options,
) -> PyResult<Vec<Option<Bound<'py, PyAny>>>> {
    let py = a.py();
    let operation = named("operation", operation)?;
    let rows = Vec::from_iter(sources(&a)?.into_iter().zip(sources(&b)?).map(|(a, b)| Some([a?, b?])));
    let mut sides = [Distinct::default(), Distinct::default()];
    let mut pairs = Vec::with_capacity(rows.len());
    for (at, row) in rows.iter().enumerate().filter_map(|(at, row)| Some((at, row.as_ref()?))) {
        let mut position =
            |side: usize| sides[side].position(&row[side], || polygons(&row[side], at, options.keep_z));
        pairs.push([position(0)?, position(1)?]);
    }
    let crs = common(rows.iter().flatten().flatten().filter_map(system_of))?;
    let [a, b] = sides.map(|side| in_system(Layer::from_iter(side.features).into(), crs.clone()));
    let layer = operate(py, || shape::rows::combine_rows(operation, &a, &b, &pairs, &options))?;
    let (geos, form) = (Geos::get(py)?, form_of(&layer));
    let mut results = layer.features().iter();
    let result =
        |row: &Option<_>| row.as_ref().and_then(|_| results.next()).map(|it| geos.geometry(it, form));
    rows.iter().map(result).map(Option::transpose).collect()
}
