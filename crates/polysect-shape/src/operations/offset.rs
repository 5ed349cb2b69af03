//! Offsets, hollowing, thickening and Minkowski sums.

use polysect_geometry::{Mesh, Operation, Region};
use std::collections::HashMap;

use polysect_io::{Artwork, Format, Geometry};
use polysect_layers::{Feature, Layer};
use polysect_offset::plane::{self, Cap, Figure, Join, Style};
use polysect_offset::{self as offsets, space};
use polysect_spatial::map_chunks;

use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::{Options, Target};
use crate::outcome::{NoteKind, Outcome};
use crate::shape::{IS_WHOLE, Shape};

/// The features of a layer are dealt into about so many tasks, since they differ widely in size.
const TASKS: usize = 256;

impl Shape {
    /// All points within a distance of a shape or, for a negative one, those at least so deep inside.
    ///
    /// A layer's features are offset one by one. They keep their attributes if the target holds any, and are
    /// otherwise united. A solid takes only the style's accuracy.
    ///
    /// ```
    /// use polysect_shape::{Join, Options, Shape, Style};
    /// use polysect_geometry::Region;
    ///
    /// let plot = Shape::from(Region::rectangle([0.0, 0.0], [4.0, 4.0]));
    /// let sharp = Style::default().with_join(Join::Mitre);
    /// assert_eq!(plot.offset(1.0, &sharp, &Options::default())?.value.measure()?, Some(36.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn offset(&self, distance: f64, style: &Style, options: &Options) -> Result<Outcome> {
        if let Some(Geometry::Points2(points)) = self.given() {
            let job = Job::unmended([self], options)?;
            options.target.require_dimension(2)?;
            let discs =
                plane::offset(Figure::default().with_points(points), distance, style, &job.planar_options());
            return job.finish_counted(Geometry::Region(discs.map_err(|error| explain(&job, error))?));
        }
        let job = start([self], options)?;
        #[cfg(feature = "formats")]
        crate::frames::require_on_globe(&job.operands[0], &job.frame, distance)?;
        match job.operands[0].geometry()? {
            Geometry::Layer(_) if IS_WHOLE => of_features(&job, distance, style),
            _ if job.dimension() == 2 => {
                in_the_plane(&job, |regions, options| plane::offset(regions[0], distance, style, options))
            }
            _ if (style.join, style.cap, style.single_sided) != (Join::Round, Cap::Round, false) => {
                Err(Error::input(format!("{} is 3D, and the offset of a solid is always round", job.name(0)))
                    .advise("[minkowski] with a cube keeps the edges of boxes sharp"))
            }
            _ => {
                in_space(&job, |meshes, options| space::offset(meshes[0], distance, style.accuracy, options))
            }
        }
    }

    /// A shape without the points that are deeper inside than `thickness`.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let cube = Shape::from(Mesh::cuboid([0.0; 3], [4.0; 3]));
    /// assert_eq!(cube.hollow(1.0, None, &Options::default())?.value.measure()?, Some(56.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn hollow(&self, thickness: f64, accuracy: Option<f64>, options: &Options) -> Result<Outcome> {
        let job = start([self], options)?;
        if job.dimension() == 3 {
            return in_space(&job, |meshes, options| space::hollow(meshes[0], thickness, accuracy, options));
        }
        in_the_plane(&job, |regions, options| plane::hollow(regions[0], thickness, accuracy, options))
    }

    /// All points within half a thickness of a mesh's faces. It may be open, and its borders become round.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let sail = Shape::from(Mesh::from_polygons([[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]], [[0, 1, 2]])?);
    /// let solid = sail.thicken(1.0, None, &Options::default())?.value;
    /// assert_eq!(solid.bounds()?.map(|[low, high]| high[2] - low[2]), Some(1.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn thicken(&self, thickness: f64, accuracy: Option<f64>, options: &Options) -> Result<Outcome> {
        let job = super::surfaces::start([self], options, "thicken")?;
        options.target.require_dimension(3)?;
        in_space(&job, |meshes, options| space::thicken(meshes[0], thickness, accuracy, options))
    }

    /// All sums of one of its points and one of the other's. Neither need be convex.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let cube = Shape::from(Mesh::cuboid([0.0; 3], [1.0; 3]));
    /// assert_eq!(cube.minkowski_sum(&cube, &Options::default())?.value.measure()?, Some(8.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn minkowski_sum(&self, other: &Self, options: &Options) -> Result<Outcome> {
        let job = start([self, other], options)?;
        if job.dimension() == 3 {
            return in_space(&job, |meshes, options| space::minkowski_sum(meshes[0], meshes[1], options));
        }
        in_the_plane(&job, |regions, options| plane::minkowski_sum(regions[0], regions[1], options))
    }

    /// All points `p` for which `p + tool` lies in it.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let [room, bed] = [[5.0, 4.0], [2.0, 1.0]].map(|size| Shape::from(Region::rectangle([0.0, 0.0], size)));
    /// assert_eq!(room.erosion(&bed, &Options::default())?.value.measure()?, Some(9.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn erosion(&self, tool: &Self, options: &Options) -> Result<Outcome> {
        let job = start([self, tool], options)?;
        if job.dimension() == 3 {
            return in_space(&job, |meshes, options| space::erosion(meshes[0], meshes[1], options));
        }
        in_the_plane(&job, |regions, options| plane::erosion(regions[0], regions[1], options))
    }
}

fn start<'a, 'b>(shapes: impl IntoIterator<Item = &'a Shape>, options: &'b Options) -> Result<Job<'b>> {
    if options.engine.is_some() {
        return Err(Error::input("offsets and sums have no choice of engine").advise("leave out <engine>"));
    }
    let job = Job::new(shapes, options)?.in_floats()?;
    options.target.require_dimension(job.dimension()).map(|()| job)
}

fn of_features(job: &Job, distance: f64, style: &Style) -> Result<Outcome> {
    let (layer, options) = (job.operands[0].layer()?, job.planar_options());
    let of_figure = |figure: Figure| {
        plane::offset(figure, distance, style, &options).map_err(|error| explain(job, error))
    };
    // Bad numbers are refused even if there is no feature.
    of_figure(Figure::default())?;
    // In a drawing for a cutter, a line that encloses nothing is a slit, which has no side to move to.
    let keeps_lines = job.frame.artwork.has_cuts();
    let parts = map_chunks(&layer.features, layer.features.len() / TASKS + 1, |features| {
        let of_feature = |it: &Feature| {
            let paths = if keeps_lines { &[][..] } else { &it.paths };
            of_figure(Figure::from(&it.region).with_paths(paths).with_points(&it.points))
        };
        Vec::from_iter(features.iter().map(of_feature))
    });
    let mut regions = parts.into_iter().flatten().collect::<Result<Vec<_>>>()?;
    let slits = layer.features.iter().filter(|it| keeps_lines && !it.paths.is_empty());
    let slits = Vec::from_iter(slits.map(|it| Feature::of_paths(it.paths.clone(), it.attributes.clone())));
    if job.frame.is_drawing() && matches!(job.options.target.format(), Some(Format::Svg | Format::Dxf)) {
        let mut result = united_by_look(&layer.with_geometries(regions.into_iter().map(Feature::from)))?;
        result.features.extend(slits);
        job.settle(&mut result.features)?;
        return job.finish_layer(result);
    }
    let holds_attributes = |format: Format| format == Format::GeoJson || format.is_table();
    let stays_apart = match job.options.target {
        Target::Format(format) => holds_attributes(format),
        Target::Preferably(format) => {
            holds_attributes(format) || layer.features.iter().any(|it| !it.attributes.is_empty())
        }
        _ => true,
    };
    if !stays_apart {
        if !slits.is_empty() {
            job.note_on(0, NoteKind::Skipped, "skipped the lines that enclose nothing");
        }
        let whole = match regions.len() {
            1 => regions.remove(0),
            _ => polysect_planar::boolean(Operation::Union, &regions, &Default::default())?,
        };
        return job.finish_counted(Geometry::Region(whole));
    }
    let mut result = layer.with_geometries(regions.into_iter().map(Feature::from));
    for (feature, own) in result.features.iter_mut().zip(&layer.features).filter(|_| keeps_lines) {
        feature.paths.clone_from(&own.paths);
    }
    job.settle(&mut result.features)?;
    job.finish_layer(result)
}

/// Figures that have grown into each other become one if they look alike. Cuts always do, since a cutter must
/// not cross a part.
fn united_by_look(drawing: &Layer) -> Result<Layer> {
    let look = |feature: &Feature| {
        let is_filled = feature.attribute("fill").is_some_and(|fill| fill.to_string() != "none");
        Vec::from_iter(
            feature
                .attributes
                .iter()
                .filter(|it| is_filled && Artwork::LOOK.contains(&it.0.as_str()))
                .cloned(),
        )
    };
    let (mut known, mut unions) = (HashMap::new(), Vec::<Feature>::new());
    for feature in &drawing.features {
        let look = look(feature);
        let at = *known.entry(format!("{look:?}")).or_insert(unions.len());
        unions.extend((at == unions.len()).then(|| Feature::of_region(Region::new(), look)));
        unions[at].region.append(&feature.region);
    }
    for union in &mut unions {
        union.region = polysect_planar::boolean(Operation::Union, [&union.region], &Default::default())?;
    }
    Ok(unions.into_iter().filter(|union| !union.is_empty()).collect())
}

fn in_the_plane(
    job: &Job,
    work: impl FnOnce(&[&Region], &polysect_planar::Options) -> std::result::Result<Region, offsets::Error>,
) -> Result<Outcome> {
    let regions = job.regions()?;
    let result = work(&Vec::from_iter(regions.iter().map(AsRef::as_ref)), &job.planar_options());
    job.finish_counted(Geometry::Region(result.map_err(|error| explain(job, error))?))
}

fn in_space(
    job: &Job,
    work: impl FnOnce(
        &[&Mesh],
        &polysect_partition::Options,
    ) -> std::result::Result<polysect_partition::Outcome, offsets::Error>,
) -> Result<Outcome> {
    let meshes = job.meshes()?;
    let result = work(&Vec::from_iter(meshes.iter().map(AsRef::as_ref)), &job.options.for_partition());
    job.finish_counted(Geometry::Mesh(job.mesh_of(result.map_err(|error| explain(job, error))?)))
}

fn explain(job: &Job, error: offsets::Error) -> Error {
    match error {
        offsets::Error::Partition(error) => job.explain(error),
        offsets::Error::NotFinite(_) | offsets::Error::VertexNotFinite(_) => {
            Error::from(error).about(job.name(0))
        }
        _ => error.into(),
    }
}
