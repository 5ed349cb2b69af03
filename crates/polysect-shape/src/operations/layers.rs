//! The operations that keep features apart: overlay, dissolving and clipping.
//!
//! Each has a form on layers with attributes, and under it one on positions, for callers who keep
//! their attributes in tables of their own.

use std::collections::{BTreeSet, HashMap};

use polysect_io::{Feature, Format, Layer, Shape as Geometry, Value};
use polysect_planar::{Path, Subdivision};

use super::cells::count_subdivision;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::{Options, Target};
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

/// A largest connected part of the plane that the same features cover.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// Its polygon.
    pub shape: Shape,
    /// The positions of the features that cover it, in order. A region counts as one feature.
    pub covering: Vec<usize>,
}

/// The pieces that all features make. Neighbours share their borders exactly.
///
/// ```
/// use polysect_shape::{Options, Shape, pieces};
/// use polysect_topology::Region;
///
/// let squares = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
/// let pieces = pieces(&squares, &Options::default())?.value;
/// assert_eq!((pieces.len(), pieces[1].covering.as_slice()), (3, &[0, 1][..]));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn pieces<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    options: &Options,
) -> Result<Outcome<Vec<Piece>>> {
    let job = start(shapes, options, "overlay")?;
    let piece = |cell: polysect_planar::Cell| Piece {
        shape: job.result(Geometry::Region(cell.region)),
        covering: cell.covering,
    };
    job.finish(of_polygons(&job)?.overlay()?.into_iter().map(piece).collect())
}

/// A feature for each of the [`pieces`] of two layers.
///
/// Its attributes `a` and `b` list the features that cover it, and `a_KEY` and `b_KEY` are the first one's.
///
/// ```
/// use polysect_shape::{Options, Shape, overlay};
/// use polysect_topology::Region;
///
/// let [a, b] = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
/// let layer = overlay(&a, &b, &Options::default())?.value;
/// assert_eq!(layer.features()[0].attribute("b").unwrap().to_string(), "[]");
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn overlay(a: &Shape, b: &Shape, options: &Options) -> Result<Outcome> {
    let job = start([a, b], options, "overlay")?;
    let in_a = job.operands[0].regions().count();
    let feature = |cell: polysect_planar::Cell| {
        let (of_a, of_b) = cell.covering.split_at(cell.covering.partition_point(|&feature| feature < in_a));
        let sides = [("a", a, of_a.to_vec()), ("b", b, of_b.iter().map(|feature| feature - in_a).collect())];
        let lists = sides.iter().map(|(side, _, list)| (side.to_string(), Value::Json(format!("{list:?}"))));
        let inherited = sides.iter().flat_map(|(side, layer, list)| {
            let first = list.first().and_then(|&feature| layer.features().get(feature));
            let attributes = first.into_iter().flat_map(|feature| &feature.attributes);
            attributes.map(move |(key, value)| (format!("{side}_{key}"), value.clone()))
        });
        Feature::of_region(cell.region, lists.chain(inherited).collect())
    };
    finish(&job, of_polygons(&job)?.overlay()?.into_iter().map(feature).collect())
}

/// The union of each group of features. `groups` has each feature's group, which is below `count`.
///
/// ```
/// use polysect_shape::{Options, Shape, dissolve_groups};
/// use polysect_topology::Region;
///
/// let plots = [0.0, 1.0, 2.0].map(|x| Shape::from(Region::rectangle([x, 0.0], [x + 1.0, 1.0])));
/// let farms = dissolve_groups(&plots, &[0, 0, 1], 2, &Options::default())?.value;
/// assert_eq!((farms[0].measure()?, farms[1].measure()?), (Some(2.0), Some(1.0)));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn dissolve_groups<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    groups: &[usize],
    count: usize,
    options: &Options,
) -> Result<Outcome<Vec<Shape>>> {
    let job = start(shapes, options, "dissolve")?;
    let features = job.operands.iter().flat_map(Shape::regions).count();
    if groups.len() != features {
        return Err(Error::input(format!("there are {features} features, but {} keys", groups.len())));
    } else if let Some(group) = groups.iter().find(|&&group| group >= count) {
        return Err(Error::input(format!("there is no group {group} among {count}")));
    }
    let unions = of_polygons(&job)?.dissolve(count, |feature| groups[feature])?;
    job.finish(unions.into_iter().map(|region| job.result(Geometry::Region(region))).collect())
}

/// One feature for each value of an attribute, in the order of first appearance.
///
/// ```
/// use polysect_io::{Feature, Layer, Value};
/// use polysect_shape::{Options, Shape, dissolve};
/// use polysect_topology::Region;
///
/// let plot = |x, owner| {
///     Feature::of_region(Region::rectangle([x, 0.0], [x + 1.0, 1.0]), vec![("owner".into(), Value::Integer(owner))])
/// };
/// let plots = Shape::from(Layer::from_iter([plot(0.0, 7), plot(1.0, 7), plot(2.0, 9)]));
/// assert_eq!(dissolve([&plots], "owner", &Options::default())?.value.features().len(), 2);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn dissolve<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    key: &str,
    options: &Options,
) -> Result<Outcome> {
    let job = start(shapes, options, "dissolve")?;
    require_attribute(&job, key)?;
    let (mut known, mut values, mut groups) = (HashMap::new(), Vec::new(), Vec::new());
    for shape in &job.operands {
        for feature in 0..shape.regions().count() {
            let value =
                shape.features().get(feature).and_then(|it| it.attribute(key)).unwrap_or(&Value::Null);
            // The same for 1 and 1.0, but not for the text "1".
            let identity = (matches!(value, Value::Text(_)), value.to_string());
            groups.push(*known.entry(identity).or_insert_with(|| {
                values.push(value);
                values.len() - 1
            }));
        }
    }
    let unions =
        of_polygons(&job)?.dissolve(values.len(), |feature| groups[feature])?.into_iter().zip(values);
    let unions = unions.filter(|(region, _)| region.polygon_count() > 0);
    let features =
        unions.map(|(region, value)| Feature::of_region(region, vec![(key.to_owned(), value.clone())]));
    finish(&job, features.collect())
}

fn require_attribute(job: &Job, key: &str) -> Result<()> {
    let features = || job.operands.iter().flat_map(Shape::features);
    if features().next().is_none() || features().any(|feature| feature.attribute(key).is_some()) {
        return Ok(());
    }
    let attributes = features().flat_map(|feature| &feature.attributes);
    let keys: BTreeSet<&str> = attributes.map(|(key, _)| key.as_str()).collect();
    let known = if keys.is_empty() { "none".to_owned() } else { Vec::from_iter(keys).join(", ") };
    Err(Error::input(format!(
        "no feature of {} has the attribute `{key}`\n  its attributes: {known}",
        job.name(0)
    )))
}

/// For each path, its parts in a region, boundary included; or else those `outside` it.
///
/// ```
/// use polysect_shape::{Options, Shape, clip_paths};
/// use polysect_topology::Region;
///
/// let park = Shape::from(Region::rectangle([0.0, 0.0], [2.0, 2.0]));
/// let road = vec![[-1.0, 1.0], [5.0, 1.0]];
/// assert_eq!(clip_paths(&[road], &park, false, &Options::default())?.value, [[[[0.0, 1.0], [2.0, 1.0]]]]);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn clip_paths(
    paths: &[Path],
    region: &Shape,
    outside: bool,
    options: &Options,
) -> Result<Outcome<Vec<Vec<Path>>>> {
    let job = start([region], options, "clip")?;
    job.finish(parts(&job, paths, 0, outside)?)
}

/// The same as [`clip_paths`] for the lines of a layer. Each feature keeps its attributes.
///
/// ```
/// use polysect_io::{Feature, Layer};
/// use polysect_shape::{Options, Shape, clip};
/// use polysect_topology::Region;
///
/// let park = Shape::from(Region::rectangle([0.0, 0.0], [2.0, 2.0]));
/// let roads = Shape::from(Layer::from_iter([Feature::of_paths(vec![vec![[-1.0, 1.0], [5.0, 1.0]]], vec![])]));
/// assert_eq!(clip(&roads, &park, true, &Options::default())?.value.features()[0].paths.len(), 2);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn clip(layer: &Shape, region: &Shape, outside: bool, options: &Options) -> Result<Outcome> {
    let job = start([layer, region], options, "clip")?;
    note_skipped(&job, 0, "polygons", job.operands[0].regions().map(|region| region.polygon_count()).sum());
    let paths: Vec<_> = job.operands[0].features().iter().flat_map(|feature| feature.paths.clone()).collect();
    let mut parts = parts(&job, &paths, 1, outside)?.into_iter();
    if matches!(options.target.format(), Some(Format::Wkt | Format::Ewkt)) {
        return finish(&job, Layer::from_iter([Feature::of_paths(parts.flatten().collect(), Vec::new())]));
    }
    let clipped = layer.features().iter().map(|feature| {
        Feature::of_paths(
            parts.by_ref().take(feature.paths.len()).flatten().collect(),
            feature.attributes.clone(),
        )
    });
    finish(&job, clipped.filter(|feature| !feature.paths.is_empty()).collect())
}

fn parts(job: &Job, paths: &[Path], operand: usize, outside: bool) -> Result<Vec<Vec<Path>>> {
    note_lines(job, operand);
    // One operand, so that the fill rule means what it does in a boolean.
    let region = job.operands[operand].region()?;
    let subdivision = Subdivision::with_paths([region.as_ref()], paths, &job.planar_options())?;
    count_subdivision(job, &subdivision);
    Ok(if outside { subdivision.paths_outside() } else { subdivision.paths_inside() })
}

fn start<'a, 'b>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    options: &'b Options,
    name: &str,
) -> Result<Job<'b>> {
    let job = Job::new(shapes, options)?.in_floats()?;
    job.require_dimension(2, name)?;
    options.target.require_dimension(2)?;
    Ok(job)
}

/// Each feature is an operand.
fn of_polygons(job: &Job) -> Result<Subdivision> {
    (0..job.operands.len()).for_each(|operand| note_lines(job, operand));
    if let Target::Format(format @ (Format::Wkt | Format::Ewkt | Format::Wkb)) = job.options.target {
        job.note(NoteKind::Lost, format_args!("{format} holds no attributes; GeoJSON does"));
    }
    let subdivision = Subdivision::new(job.operands.iter().flat_map(Shape::regions), &job.planar_options())?;
    count_subdivision(job, &subdivision);
    Ok(subdivision)
}

fn note_lines(job: &Job, operand: usize) {
    let features = job.operands[operand].features();
    note_skipped(job, operand, "lines", features.iter().map(|feature| feature.paths.len()).sum());
}

fn note_skipped(job: &Job, operand: usize, what: &str, count: usize) {
    if count > 0 {
        job.note_on(operand, NoteKind::Skipped, format_args!("skipped {count} {what}"));
    }
}

fn finish(job: &Job, layer: Layer) -> Result<Outcome> {
    job.count([("output.features", layer.features.len())]);
    job.finish_with(Geometry::Layer(layer))
}
