//! The operations on layers with attributes: overlay by pairs, dissolving, clipping and cleaning.

use polysect_io::Format;
use polysect_layers::{self as layers, Aggregate, How, Keeper};
use polysect_layers::{Feature, Layer};

use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

impl Shape {
    /// A feature for each pair that overlaps, or for what is left of one, with the attributes of both layers.
    ///
    /// ```
    /// use polysect_layers::How;
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let [a, b] = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
    /// assert_eq!(a.overlay_pairs(&b, How::Union, &Options::default())?.value.features().len(), 3);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn overlay_pairs(&self, other: &Self, how: How, options: &Options) -> Result<Outcome> {
        let job = Job::in_the_plane([self, other], options, "overlay")?;
        job.finish_layer(layers::overlay(
            &*job.operands[0].layer()?,
            &*job.operands[1].layer()?,
            how,
            &job.layer_options(),
        )?)
    }

    /// The part of each feature in a region, or else `outside` it, with its attributes. Empty ones are left out.
    ///
    /// In 3D it is the part of a surface, which may be open, in a solid. Its faces keep their colours and attributes.
    ///
    /// ```
    /// use polysect_layers::{Feature, Layer};
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let park = Shape::from(Region::rectangle([0.0, 0.0], [2.0, 2.0]));
    /// let roads = Shape::from(Layer::from_iter([Feature::of_paths(vec![vec![[-1.0, 1.0], [5.0, 1.0]]], vec![])]));
    /// assert_eq!(roads.clip(&park, true, &Options::default())?.value.features()[0].paths.len(), 2);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn clip(&self, region: &Self, outside: bool, options: &Options) -> Result<Outcome> {
        if self.dimension() == 3 {
            return super::surfaces::clip(self, region, outside, options);
        }
        let mut job = Job::in_the_plane([self, region], options, "clip")?;
        let engravings = Layer::from_iter(job.frame.artwork.engravings().cloned());
        if !engravings.features.is_empty() {
            let parts = layers::clip(
                &engravings.features,
                &*job.operands[1].region()?,
                outside,
                &job.layer_options(),
            )?;
            job.frame.artwork = job.frame.artwork.with_engravings(engravings.with_geometries(parts).features);
        }
        let (layer, mask) = (job.operands[0].layer()?, job.operands[1].region()?);
        let parts = layers::clip(&layer.features, &mask, outside, &job.layer_options())?;
        let is_only_lines =
            |it: &Feature| it.region.is_empty() && it.points.is_empty() && it.heights.is_empty();
        // Text has no attributes to keep apart, and other programs read one geometry from it.
        if matches!(options.target.format(), Some(Format::Wkt | Format::Ewkt))
            && layer.features.iter().all(is_only_lines)
        {
            let paths = parts.into_iter().flat_map(|part| part.paths).collect();
            return job.finish_layer(Layer::from_iter([Feature::of_paths(paths, Vec::new())]));
        }
        let mut clipped = layer.with_geometries(parts);
        clipped.features.retain(|feature| !feature.is_empty());
        job.finish_layer(clipped)
    }

    /// The same features without overlaps, with matching borders, and with no gap narrower than `gap`.
    ///
    /// ```
    /// use polysect_layers::Layer;
    /// use polysect_layers::Keeper;
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let plots = Layer::from_iter([0.0, 1.5].map(|x| Region::rectangle([x, 0.0], [x + 2.0, 1.0]).into()));
    /// let cleaned = Shape::from(plots).clean(0.0, Keeper::First, &Options::default())?.value;
    /// assert_eq!(cleaned.measure()?, Some(3.5));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn clean(&self, gap: f64, keeper: Keeper, options: &Options) -> Result<Outcome> {
        let job = Job::in_the_plane([self], options, "clean")?;
        let layer = job.operands[0].layer()?;
        let layers::Cleaned { shapes, overlaps, gaps, holes, .. } =
            layers::clean(&layer.features, gap, keeper, &job.layer_options())?;
        let emptied =
            shapes.iter().zip(&layer.features).filter(|(new, old)| new.is_empty() && !old.is_empty()).count();
        for (kind, count, what) in [
            (NoteKind::Mended, overlaps, "overlaps that went to one feature"),
            (NoteKind::Mended, gaps, "gaps that were filled"),
            (NoteKind::Skipped, holes, "wider gaps that were left"),
            (NoteKind::Lost, emptied, "features that have no area left"),
        ] {
            if count > 0 {
                job.note_on(0, kind, format_args!("{what}: {count}"));
            }
        }
        job.count([("found.overlaps", overlaps), ("found.gaps", gaps + holes)]);
        job.finish_layer(layer.with_geometries(shapes))
    }
}

/// One feature for each combination of some attributes' values, in the order of first appearance.
///
/// ```
/// use polysect_layers::{Feature, Layer, Value};
/// use polysect_shape::{Options, Shape, dissolve};
/// use polysect_geometry::Region;
///
/// let plot = |x, owner| {
///     Feature::of_region(Region::rectangle([x, 0.0], [x + 1.0, 1.0]), vec![("owner".into(), Value::Integer(owner))])
/// };
/// let plots = Shape::from(Layer::from_iter([plot(0.0, 7), plot(1.0, 7), plot(2.0, 9)]));
/// assert_eq!(dissolve([&plots], &["owner"], &[], &Options::default())?.value.features().len(), 2);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn dissolve<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    keys: &[&str],
    aggregates: &[Aggregate],
    options: &Options,
) -> Result<Outcome> {
    let job = Job::in_the_plane(shapes, options, "dissolve")?;
    let dissolved = layers::dissolve(&*job.layers()?, keys, aggregates, &job.layer_options());
    job.finish_layer(dissolved.map_err(|error| Error::from(error).about(job.name(0)))?)
}
