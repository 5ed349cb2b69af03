//! The cells into which edges or faces divide space.

use std::borrow::Cow;

use polysect_geometry::Counts;
use polysect_io::Geometry;
use {polysect_partition as partition, polysect_planar as planar};

use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

/// A subdivision of the plane or of space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cells {
    /// The terms of Euler's formula. In 2D the unbounded face is among the faces.
    pub counts: Counts,
    /// The area or volume of each bounded cell.
    pub measures: Vec<f64>,
    /// Each bounded cell, if they were asked for.
    pub shapes: Vec<Shape>,
}

/// The cells into which all edges (2D, open paths too) or faces (3D, open meshes too) divide space.
///
/// Each cell is made into a shape only `with_shapes`, since in 3D that is most of the work.
///
/// ```
/// use polysect_shape::{Options, Shape, cells};
/// use polysect_geometry::Region;
///
/// let squares = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
/// assert_eq!(cells(&squares, false, &Options::default())?.value.measures, [3.0, 1.0, 3.0]);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn cells<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    with_shapes: bool,
    options: &Options,
) -> Result<Outcome<Cells>> {
    let job = Job::new(shapes, options)?.in_floats()?;
    options.target.require_dimension(job.dimension())?;
    if job.dimension() == 2 {
        let subdivision = in_the_plane(&job)?;
        let mut cells: Vec<_> = subdivision.cells()?.into_iter().map(|cell| cell.region.into()).collect();
        job.settle(&mut cells)?;
        let measures = cells.iter().map(|cell| cell.region.area()).collect();
        let wanted = cells.into_iter().filter(|_| with_shapes);
        let shapes = wanted.map(|cell| job.result_of(cell)).collect();
        return job.finish(Cells { counts: counts_of(&subdivision), measures, shapes });
    }
    let subdivision = in_space(&job)?;
    let solid = |cell| {
        let outcome = subdivision.solid(cell).map_err(|error| job.explain(error))?;
        Ok(job.result(Geometry::Mesh(job.mesh_of(outcome))))
    };
    let cells = 0..subdivision.cell_count();
    job.finish(Cells {
        counts: Counts {
            vertices: subdivision.vertex_count(),
            edges: subdivision.edge_count(),
            faces: subdivision.facet_count(),
            components: subdivision.component_count(),
        },
        measures: cells.clone().filter_map(|cell| subdivision.volume(cell)).collect(),
        shapes: cells.filter(|_| with_shapes).map(solid).collect::<Result<_>>()?,
    })
}

/// Of all paths and polygons. Each feature of a layer is an operand.
pub(super) fn in_the_plane(job: &Job) -> Result<planar::Subdivision> {
    let (options, layers) = (job.layer_options(), job.layers()?);
    let snapped =
        (job.distance() > 0.0).then(|| polysect_layers::snap(&layers.features, &options)).transpose()?;
    let fill = if snapped.is_some() { Default::default() } else { options.fill };
    let features = snapped.as_ref().unwrap_or(&layers.features);
    let paths: Vec<_> = features.iter().flat_map(|feature| feature.paths.clone()).collect();
    let regions = features.iter().map(|feature| &feature.region);
    Ok(planar::Subdivision::with_paths(regions, &paths, &planar::Options::default().with_fill(fill))?)
}

pub(super) fn in_space(job: &Job) -> Result<partition::Subdivision> {
    partition::Subdivision::of_surfaces(job.meshes()?.iter().map(Cow::as_ref), &job.options.for_partition())
        .map_err(|error| job.explain(error))
}

fn counts_of(subdivision: &planar::Subdivision) -> Counts {
    Counts {
        vertices: subdivision.vertex_count(),
        edges: subdivision.edge_count(),
        faces: subdivision.cell_count() + 1,
        components: subdivision.component_count(),
    }
}

pub(super) fn count_subdivision(job: &Job, subdivision: &planar::Subdivision) {
    let Counts { vertices, edges, faces, components } = counts_of(subdivision);
    job.count([
        ("found.vertices", vertices),
        ("found.edges", edges),
        ("found.faces", faces),
        ("found.components", components),
    ]);
}
