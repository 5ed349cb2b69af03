//! The operations on meshes that enclose nothing.

use polysect_geometry::Mesh;
use polysect_io::Geometry;
use polysect_layers::Feature;
use polysect_partition as partition;

use super::solids::inherited;
use crate::error::{ErrorKind, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

/// For surfaces, which are taken as they stand.
pub(super) fn start<'a, 's>(
    shapes: impl IntoIterator<Item = &'s Shape>,
    options: &'a Options,
    name: &str,
) -> Result<Job<'a>> {
    let job = Job::unmended(shapes, options)?;
    job.refuse_points()?;
    job.require_dimension(3, name)?;
    job.in_floats()
}

/// The outcome for a solid or, if the shape has turned out to be open, that for a surface.
pub(super) fn or_as_surface<T>(
    as_solid: Result<Outcome<T>>,
    (shape, options): (&Shape, &Options),
    as_surface: impl FnOnce(&Job) -> Result<T>,
) -> Result<Outcome<T>> {
    match as_solid {
        Err(error)
            if error.kind() == ErrorKind::NotClosed && options.engine.is_none() && !shape.is_pending() =>
        {
            let job = Job::unmended([shape], options)?;
            note_open(&job);
            job.finish(as_surface(&job)?)
        }
        outcome => outcome,
    }
}

pub(super) fn note_open(job: &Job) {
    job.note_on(0, NoteKind::Assumed, "took it for a surface, since it is not closed");
}

/// A result whose faces are parts of the first operand's, with their labels and attributes.
fn cut_from(job: &Job, outcome: partition::Outcome) -> Result<Shape> {
    inherited(job, outcome, &[job.operands[0].scene().filter(|_| job.options.target.holds_labels())])
}

/// Faces keep their numbers, and those of a file that lists each one's corners anew come to share them.
fn welded(job: &Job) -> Result<Mesh> {
    Ok(job.mesh(0)?.welded())
}

fn for_cutting(job: &Job) -> partition::Options {
    let stored = job.operands.iter().map(|shape| shape.stored).find(|&stored| stored != Default::default());
    job.options.for_partition().with_join_coplanar(false).with_stored(stored.unwrap_or_default())
}

pub(super) fn clip(surface: &Shape, solid: &Shape, outside: bool, options: &Options) -> Result<Outcome> {
    options.target.require_dimension(3)?;
    let mut report = Outcome::<()>::default();
    let solid = solid.mended(options)?.after(&mut report);
    let job = start([surface, &solid], options, "clip")?;
    let outcome = partition::clip(&welded(&job)?, &*job.mesh(1)?, outside, &for_cutting(&job));
    Ok(report.then(job.finish(cut_from(&job, outcome.map_err(|error| job.explain(error))?)?)?))
}

pub(super) fn split(job: &Job, plane: &[f64]) -> Result<[Shape; 2]> {
    let [below, above] =
        polysect_model::split_surface(&welded(job)?, std::array::from_fn(|at| plane[at]), &for_cutting(job))?;
    Ok([cut_from(job, below)?, cut_from(job, above)?])
}

/// A feature for each height.
pub(super) fn contours(mesh: &Mesh, heights: &[f64]) -> Result<impl Iterator<Item = Feature> + use<>> {
    Ok(polysect_model::contours(mesh, heights)?.into_iter().map(|contours| {
        let mut feature = Feature::from(contours.region);
        feature.paths = contours.paths;
        feature
    }))
}

pub(super) fn simplify(job: &Job, distance: f64) -> Result<Shape> {
    let outcome = polysect_repair::simplify_surface(&*job.mesh(0)?, distance, &for_cutting(job));
    Ok(job.result(Geometry::Mesh(job.mesh_of(outcome.map_err(|error| job.explain(error))?))))
}
