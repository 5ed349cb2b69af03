//! The operations on layers, for callers who keep the attributes in tables of their own. Each result is a layer
//! of bare geometries, whose positions tell where they come from.

use polysect_geometry::Operation;
use polysect_io::Geometry;
use polysect_layers::Layer;
use polysect_layers::{self as layers, How, Row};

use super::boolean::boolean;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

/// The rows of [`overlay_pairs`](Shape::overlay_pairs), and the features that each comes from.
///
/// ```
/// use polysect_layers::How;
/// use polysect_shape::{Options, Shape, rows::overlay_rows};
/// use polysect_geometry::Region;
///
/// let [a, b] = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
/// assert_eq!(overlay_rows(&a, &b, How::Identity, &Options::default())?.value.1[1].b, None);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn overlay_rows(a: &Shape, b: &Shape, how: How, options: &Options) -> Result<Outcome<(Shape, Vec<Row>)>> {
    let job = Job::in_the_plane([a, b], options, "overlay")?;
    let (a, b) = (job.operands[0].layer()?, job.operands[1].layer()?);
    let (shapes, rows) = layers::overlay_rows([&a.features, &b.features], how, &job.layer_options())?;
    job.finish((job.result(Geometry::Layer(Layer::from_iter(shapes))), rows))
}

/// One boolean for each pair of a position in `a` and one in `b`.
///
/// ```
/// use polysect_shape::{Options, Shape, rows::combine_rows};
/// use polysect_geometry::{Operation, Region};
///
/// let [a, b] = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
/// assert_eq!(combine_rows(Operation::Xor, &a, &b, &[[0, 0]], &Options::default())?.value.measure()?, Some(6.0));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn combine_rows(
    operation: Operation,
    a: &Shape,
    b: &Shape,
    pairs: &[[usize; 2]],
    options: &Options,
) -> Result<Outcome> {
    let job = Job::in_the_plane([a, b], options, "combine")?;
    let (a, b) = (job.operands[0].layer()?, job.operands[1].layer()?);
    if options.engine.is_some() {
        let of_pair = |&[i, j]: &[usize; 2]| {
            let alone = |layer: &Layer, at: usize| {
                let feature = layer.features.get(at).ok_or(layers::Error::OutOfRange(at))?;
                Ok::<_, Error>(Shape::from(Layer::from_iter([feature.clone()])))
            };
            let result = boolean(operation, [&alone(&a, i)?, &alone(&b, j)?], options)?.value;
            Ok(result.layer()?.into_owned().features)
        };
        let rows = pairs.iter().map(of_pair).collect::<Result<Vec<_>>>()?;
        return job.finish_layer(rows.into_iter().flatten().collect());
    }
    job.finish_layer(Layer::from_iter(layers::combine(
        operation,
        [&a.features, &b.features],
        pairs,
        &job.layer_options(),
    )?))
}

/// The union of each group of features. `groups` has each feature's group, which is below `count`.
///
/// ```
/// use polysect_shape::{Options, Shape, rows::dissolve_groups};
/// use polysect_geometry::Region;
///
/// let plots = [0.0, 1.0, 2.0].map(|x| Shape::from(Region::rectangle([x, 0.0], [x + 1.0, 1.0])));
/// let farms = dissolve_groups(&plots, &[0, 0, 1], 2, &Options::default())?.value;
/// assert_eq!(farms.features()[0].region.area(), 2.0);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn dissolve_groups<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    groups: &[usize],
    count: usize,
    options: &Options,
) -> Result<Outcome> {
    let job = Job::in_the_plane(shapes, options, "dissolve")?;
    let features = &job.layers()?.features;
    if groups.len() != features.len() {
        return Err(Error::input(format!(
            "there are {} features, but {} keys",
            features.len(),
            groups.len()
        )));
    }
    job.finish_layer(Layer::from_iter(layers::unite(features, groups, count, &job.layer_options())?))
}

/// For each feature, its part in a region, or else `outside` it. That may be empty.
///
/// ```
/// use polysect_shape::{Options, Shape, rows::clip_rows};
/// use polysect_geometry::Region;
///
/// let [plot, flood] = [0.0, 5.0].map(|x| Shape::from(Region::rectangle([x, 0.0], [x + 2.0, 2.0])));
/// assert!(clip_rows(&plot, &flood, false, &Options::default())?.value.features()[0].is_empty());
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn clip_rows(layer: &Shape, region: &Shape, outside: bool, options: &Options) -> Result<Outcome> {
    let job = Job::in_the_plane([layer, region], options, "clip")?;
    let (layer, mask) = (job.operands[0].layer()?, job.operands[1].region()?);
    job.finish_layer(Layer::from_iter(layers::clip(&layer.features, &mask, outside, &job.layer_options())?))
}
