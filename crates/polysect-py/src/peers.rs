//! The functions of `polysect.shapely` and `polysect.geopandas`: polysect's results, in the form of Shapely's.
//!
//! Each takes flat lists of geometries, and gives a list. It gives None instead if the call is one for Shapely
//! itself: where an argument is no geometry, a line is not finite, or an operand has a grid of its own.

use polysect::layers::{self, Feature, Row, mixed};
use polysect::offset::plane;
use polysect::planar::mixed::{Dimension, Predicate, Repair};
use polysect::{Operation, planar};
use polysect_spatial::on_this_thread;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arrays::{NewOffsets, Offsets, positions};
use crate::errors::raised;
use crate::geometries::{Distinct, if_geometries, sources};
use crate::geos::{Form, Geos, Source};
use crate::layers::row_positions;
use crate::offsets::Drawing;
use crate::options::{choice, named};
use crate::threads::{each, run, run_small};

type List<'py> = Bound<'py, PyList>;
type Answers<'py> = PyResult<Option<Vec<Option<Bound<'py, PyAny>>>>>;

fn size(features: &[Feature]) -> usize {
    features.iter().map(|feature| 1 + feature.coordinates().count()).sum()
}

fn is_finite(features: &[Feature]) -> bool {
    features
        .iter()
        .flat_map(Feature::coordinates)
        .fold(true, |all, [x, y]| all & x.is_finite() & y.is_finite())
}

fn features(sources: &[Option<Source>], keeps_heights: bool) -> PyResult<Vec<Feature>> {
    let read = |source: &Option<Source>| {
        source.as_ref().map_or(Ok(Feature::default()), |it| it.feature(keeps_heights))
    };
    sources.iter().map(read).collect()
}

fn options(tolerance: Option<f64>, grid: Option<f64>) -> planar::Options {
    planar::Options::default().with_tolerance(tolerance.unwrap_or(0.0)).with_grid(grid.unwrap_or(0.0))
}

/// The places at which two lists both have a geometry, and those of them that are to be computed.
struct Pairs<'py> {
    rows: Vec<Option<[Source<'py>; 2]>>,
    sides: [Distinct; 2],
    /// The positions of the features of each row that is wanted.
    wanted: Vec<[usize; 2]>,
    /// The number of vertices in all those rows.
    weight: usize,
}

impl<'py> Pairs<'py> {
    fn new(
        a: &List<'py>,
        b: &List<'py>,
        keeps_heights: bool,
        is_wanted: impl Fn(&[Source; 2]) -> bool,
    ) -> PyResult<Option<Self>> {
        let (Some(a), Some(b)) = (if_geometries(a)?, if_geometries(b)?) else { return Ok(None) };
        let rows = Vec::from_iter(a.into_iter().zip(b).map(|(a, b)| Some([a?, b?])));
        let mut sides = [Distinct::default(), Distinct::default()];
        let mut wanted = Vec::new();
        for row in rows.iter().flatten().filter(|row| is_wanted(row)) {
            let mut position =
                |side: usize| sides[side].position(&row[side], || row[side].feature(keeps_heights));
            wanted.push([position(0)?, position(1)?]);
        }
        let weight = wanted.len().saturating_mul(sides.iter().map(|side| size(&side.features)).sum());
        Ok(sides.iter().all(|side| is_finite(&side.features)).then_some(Self { rows, sides, wanted, weight }))
    }

    fn layers(&self) -> [&[Feature]; 2] {
        [&self.sides[0].features, &self.sides[1].features]
    }
}

/// A boolean of each pair.
#[pyfunction]
pub(crate) fn combine<'py>(operation: &str, a: List<'py>, b: List<'py>, grid: Option<f64>) -> Answers<'py> {
    let py = a.py();
    let operation = named("operation", operation)?;
    let options = options(None, grid);
    let may_skip = operation == Operation::Intersection && options.grid == 0.0;
    let is_wanted = |[a, b]: &[Source; 2]| !(may_skip && a.is_far_from(b));
    let Some(pairs) = Pairs::new(&a, &b, true, is_wanted)? else { return Ok(None) };
    if grid.is_none() && pairs.rows.iter().flatten().flatten().any(Source::has_grid) {
        return Ok(None);
    }
    let (layers, wanted) = (pairs.layers(), &pairs.wanted);
    let mut results = match wanted.is_empty() {
        true => Vec::new(),
        false => run_small(py, pairs.weight, || Ok(mixed::combine(operation, layers, wanted, &options)?))?,
    }
    .into_iter();
    let mut positions = wanted.iter();
    let geos = Geos::get(py)?;
    let geometry = |row: &[Source; 2]| {
        let mut result = Feature::default();
        if is_wanted(row)
            && let Some((found, &[i, j])) = results.next().zip(positions.next())
        {
            let (a, b) = (&layers[0][i], &layers[1][j]);
            let is_untouched = options.grid == 0.0
                && matches!(operation, Operation::Union | Operation::Xor)
                && row[0].is_far_from(&row[1])
                && !row.iter().any(Source::is_collection);
            result = if is_untouched { with_given_lines(found, [a, b])? } else { found };
        }
        let [a, b] = [row[0].form(), row[1].form()];
        let dimension = match operation {
            Operation::Intersection => a.dimension.min(b.dimension),
            Operation::Difference => a.dimension,
            _ => a.dimension.max(b.dimension),
        };
        let (has_z, has_m) = (a.has_z || b.has_z, a.has_m || b.has_m);
        let form = Form { dimension, has_z, has_m, is_clockwise: true, grid: options.grid, ..a };
        geos.geometry(&result, form)
    };
    answers(&pairs.rows, geometry)
}

/// Where the boxes of two operands are apart, Shapely gives their lines and points as they are, neither divided nor merged.
fn with_given_lines(mut result: Feature, [a, b]: [&Feature; 2]) -> PyResult<Feature> {
    if a.figure().is_only_polygons() && b.figure().is_only_polygons() {
        return Ok(result);
    }
    result.paths = [a.paths.as_slice(), &b.paths].concat();
    result.points = [a.points.as_slice(), &b.points].concat();
    on_this_thread(|| layers::finish(std::slice::from_mut(&mut result), [a, b], &Default::default()))
        .map_err(raised)?;
    Ok(result)
}

/// An answer for each row that is not missing.
fn answers<'py, T>(
    rows: &[Option<T>],
    mut answer: impl FnMut(&T) -> PyResult<Bound<'py, PyAny>>,
) -> Answers<'py> {
    rows.iter().map(|row| row.as_ref().map(&mut answer).transpose()).collect::<PyResult<_>>().map(Some)
}

/// The matrix of each pair as text or, given the name of a predicate or a pattern, whether that holds.
#[pyfunction]
pub(crate) fn relate<'py>(a: List<'py>, b: List<'py>, question: Option<&str>) -> Answers<'py> {
    let py = a.py();
    let Some(pairs) = Pairs::new(&a, &b, false, |_| true)? else { return Ok(None) };
    let (layers, wanted) = (pairs.layers(), &pairs.wanted);
    let Some(question) = question else {
        let mut matrices = run_small(py, pairs.weight, || Ok(mixed::relate(layers, wanted)?))?.into_iter();
        return answers(&pairs.rows, |_| matrices.next().map(|it| it.to_string()).into_bound_py_any(py));
    };
    let named = Predicate::NAMED.into_iter().find(|named| named.0 == question).map(|named| named.1);
    let Some(predicate) = named.or_else(|| question.parse().ok().map(Predicate::Matches)) else {
        return Ok(None);
    };
    let mut truths =
        run_small(py, pairs.weight, || Ok(mixed::holds(predicate, layers, wanted)?))?.into_iter();
    answers(&pairs.rows, |_| truths.next().into_bound_py_any(py))
}

/// The union of each of `count` groups, given the group of each geometry.
#[pyfunction]
pub(crate) fn unite<'py>(
    geometries: List<'py>,
    groups: Offsets,
    count: usize,
    tolerance: Option<f64>,
    grid: Option<f64>,
) -> Answers<'py> {
    let py = geometries.py();
    let Some(sources) = if_geometries(&geometries)? else { return Ok(None) };
    let Some(all) = Some(features(&sources, true)?).filter(|all| is_finite(all)) else { return Ok(None) };
    let (groups, options) = (positions(&groups)?, options(tolerance, grid));
    let unions = run_small(py, size(&all), || Ok(mixed::unite(&all, &groups, count, &options)?))?;
    let mut forms = vec![Form { is_clockwise: true, grid: options.grid, ..Form::default() }; count];
    for (source, &group) in sources.iter().zip(&groups).filter(|&(_, &group)| unions[group].is_empty()) {
        forms[group].dimension =
            forms[group].dimension.max(source.as_ref().and_then(|it| it.form().dimension));
    }
    let geos = Geos::get(py)?;
    let geometries = unions.iter().zip(forms).map(|(union, form)| geos.geometry(union, form).map(Some));
    geometries.collect::<PyResult<_>>().map(Some)
}

/// Each geometry's offset by its own distance. It is None where that is NaN.
#[pyfunction]
pub(crate) fn buffer<'py>(geometries: List<'py>, distances: Vec<f64>, drawing: Drawing) -> Answers<'py> {
    let py = geometries.py();
    let Some(sources) = if_geometries(&geometries)? else { return Ok(None) };
    let Some(all) = Some(features(&sources, false)?).filter(|all| is_finite(all)) else { return Ok(None) };
    if sources.iter().flatten().any(Source::has_grid)
        || distances.iter().any(|distance| distance.is_infinite())
    {
        return Ok(None);
    }
    let weight = drawing.weight(size(&all));
    let jobs = Vec::from_iter(all.iter().zip(distances));
    let offset = |&(feature, distance): &(&Feature, f64)| {
        let region =
            || plane::offset(feature.figure(), distance, &drawing.style(distance), &Default::default());
        Ok((!distance.is_nan()).then(region).transpose()?.map(Feature::from))
    };
    let results = run_small(py, weight, || each(&jobs, offset))?;
    let rows = Vec::from_iter(sources.into_iter().zip(results).map(|(source, result)| source.zip(result)));
    let geos = Geos::get(py)?;
    answers(&rows, |(source, result)| {
        let srid = source.form().srid;
        geos.geometry(
            result,
            Form { srid, dimension: Some(Dimension::Area), is_clockwise: true, ..Form::default() },
        )
    })
}

/// Each polygon or multipolygon, made valid. One that is valid comes back itself.
#[pyfunction]
pub(crate) fn make_valid<'py>(
    geometries: List<'py>,
    by_structure: bool,
    keep_collapsed: bool,
) -> Answers<'py> {
    let py = geometries.py();
    let sources = sources(&geometries)?;
    let Some(all) = Some(features(&sources, true)?).filter(|all| is_finite(all)) else { return Ok(None) };
    let method = if by_structure { Repair::Structure { keep_collapsed } } else { Repair::Linework };
    let repaired = |feature: &Feature| {
        let valid = planar::mixed::make_valid(feature.figure(), method)?;
        if valid.region == feature.region {
            return Ok(None);
        }
        let mut valid = [Feature::from(valid)];
        layers::finish(&mut valid, [feature], &Default::default())?;
        Ok(valid.into_iter().next())
    };
    let results = run_small(py, size(&all), || each(&all, repaired))?;
    let rows =
        Vec::from_iter(sources.into_iter().zip(results).map(|(source, result)| Some((source?, result))));
    let geos = Geos::get(py)?;
    answers(&rows, |(source, result)| match result {
        None => Ok(source.object.clone()),
        Some(valid) => geos.geometry(valid, Form { is_clockwise: true, is_grouped: true, ..source.form() }),
    })
}

/// The geometries, the position that each has in either list or -1, and whether any part was left out.
type Overlaid<'py> = (Vec<Bound<'py, PyAny>>, NewOffsets<'py>, NewOffsets<'py>, bool);

/// The rows of GeoPandas' overlay. With a `dimension`, they have only parts of that one.
#[pyfunction]
pub(crate) fn overlay_frames<'py>(
    lists: [List<'py>; 2],
    how: &str,
    dimension: Option<&str>,
    tolerance: Option<f64>,
    grid: Option<f64>,
) -> PyResult<Overlaid<'py>> {
    let py = lists[0].py();
    let how = named("overlay", how)?;
    let kinds = [("Point", Dimension::Point), ("LineString", Dimension::Line), ("Polygon", Dimension::Area)];
    let dimension = dimension.map(|name| choice("type", name, &kinds)).transpose()?;
    let sides = [sources(&lists[0])?, sources(&lists[1])?];
    let [a, b] = [features(&sides[0], true)?, features(&sides[1], true)?];
    let options = options(tolerance, grid);
    let overlay = run(py, || Ok(mixed::overlay([&a, &b], how, dimension, &options)?))?;
    let geos = Geos::get(py)?;
    let geometry = |(shape, row): (&Feature, &Row)| {
        let source = row.a.map_or_else(|| sides[1].get(row.b?), |at| sides[0].get(at));
        let srid = source.and_then(Option::as_ref).map_or(0, |source| source.form().srid);
        geos.geometry(shape, Form { srid, is_clockwise: true, ..Form::default() })
    };
    let geometries = overlay.shapes.iter().zip(&overlay.rows).map(geometry).collect::<PyResult<_>>()?;
    let [in_a, in_b] = row_positions(py, &overlay.rows);
    Ok((geometries, in_a, in_b, overlay.has_dropped_parts))
}
