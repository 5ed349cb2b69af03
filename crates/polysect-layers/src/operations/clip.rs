//! The part of each feature in a region, or outside it.

use polysect_geometry::Region;
use polysect_planar as planar;
use polysect_planar::mixed::{self, Indexed};

use super::error::Error;
use super::finish::finish_each;
use super::pairs::Side;
use super::tasks::each;
use super::tolerance::Snapped;
use crate::Feature;
use polysect_planar::Options;

/// For each feature, the geometry of its part in a `mask`, or else `outside` it. That may be empty.
///
/// Lines and points on the mask's boundary are inside.
///
/// ```
/// use polysect_layers::{Feature, Layer, Options, clip};
/// use polysect_geometry::Region;
///
/// let park = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
/// let roads = Layer::from_iter([Feature::of_paths(vec![vec![[-1.0, 1.0], [5.0, 1.0]]], Vec::new())]);
/// let inside = roads.with_geometries(clip(&roads.features, &park, false, &Options::default())?);
/// assert_eq!(inside.features[0].paths, [[[0.0, 1.0], [2.0, 1.0]]]);
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn clip(
    features: &[Feature],
    mask: &Region,
    outside: bool,
    options: &Options,
) -> Result<Vec<Feature>, Error> {
    let mask = [Feature::from(mask.clone())];
    let Snapped { layers: [layer, mask], options: planar } = Snapped::new([features, &mask], options)?;
    let (own, mut window) = (Side::new(&layer, &planar)?, Side::new(&mask, &planar)?);
    window.prepare(&own, (0..layer.len()).map(|at| [0, at]))?;
    let mut parts = each(layer.len(), |at| {
        let (own, window) = (own.operand(at), window.operand(0));
        if outside { own.difference([window].into_iter()) } else { own.intersection(window) }
            .map(Feature::from)
    })?;
    cut_lines(layer.iter().zip(&mut parts), &mask[0].region, outside, &planar)?;
    finish_each(&mut parts, features, options).map(|()| parts)
}

pub(super) fn has_lines(feature: &Feature) -> bool {
    !feature.paths.is_empty() || !feature.points.is_empty()
}

/// Gives the second of each pair those lines and points of the first that are in a mask, or `outside` it.
pub(super) fn cut_lines<'a, 'b>(
    pairs: impl Iterator<Item = (&'a Feature, &'b mut Feature)>,
    mask: &Region,
    outside: bool,
    options: &planar::Options,
) -> Result<(), Error> {
    let pairs: Vec<_> = pairs.filter(|pair| has_lines(pair.0)).collect();
    if pairs.is_empty() {
        return Ok(());
    }
    let (sources, results): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    let mask = Indexed::new(mask)?;
    let parts =
        each(sources.len(), |at| Ok(mixed::clip(sources[at].figure(), &mask, options.fill, outside)?))?;
    for (result, part) in results.into_iter().zip(parts) {
        (result.paths, result.points) = (part.paths, part.points);
    }
    Ok(())
}
