//! From a broken mesh to a solid.

use polysect_geometry::{Cause, Fault, FillRule, Operation};

use super::boolean::boolean;

use crate::error::Result;
use crate::job::Job;
use crate::mending;
use crate::options::Options;
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

/// A valid solid from a broken mesh: cracks are sewn, faces turned, holes filled and crossings resolved.
///
/// Notes count each, and what was dropped; [`Outcome::repairs`] has the places. A tolerance that is a distance
/// is also the widest crack. A 2D shape needs only its [union](boolean), and gets that.
///
/// ```
/// use polysect_shape::{Options, Shape, repair};
/// use polysect_geometry::Mesh;
///
/// let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
/// let tent = Shape::from(Mesh::from_polygons(corners, [[0, 1, 3], [1, 2, 3], [2, 0, 3]])?).named("the tent");
/// let solid = repair(&tent, &Options::default())?;
/// assert_eq!((solid.value.measure()?, &*solid.notes[0].text), (Some(1.0), "the tent: filled 1 hole"));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn repair(shape: &Shape, options: &Options) -> Result<Outcome> {
    let options = options.clone().with_repair(false).with_assume_simple(false);
    if shape.dimension() != 3 || shape.is_points() || shape.polysolid().is_some() {
        return boolean(Operation::Union, [shape], &options);
    }
    options.target.require_dimension(3)?;
    let job = Job::unmended([shape], &options)?;
    let (closed, report) = mending::closed(&job.operands[0], &options).map_err(|error| shape.blame(error))?;
    mending::of_repair(&report).iter().for_each(|phrase| job.note_on(0, NoteKind::Mended, phrase));
    let positive = options.clone().with_fill(FillRule::Positive).with_survey(false);
    let mut solid = job.finish(())?.then(boolean(Operation::Union, [&closed], &positive)?);
    solid.counts.extend([
        ("repair.sewn_vertices", report.sewn.len()),
        ("repair.turned_triangles", report.turned.len()),
        ("repair.filled_holes", report.holes.len()),
        ("repair.added_triangles", report.added_triangles),
        ("repair.dropped_triangles", report.dropped.len() + report.repeated.len()),
    ]);
    let kinds = [
        (Cause::OpenEdge, &report.holes),
        (Cause::Crack, &report.sewn),
        (Cause::StrayFace, &report.turned),
        (Cause::RepeatedFace, &report.repeated),
        (Cause::LooseFace, &report.dropped),
    ];
    let places = kinds
        .into_iter()
        .flat_map(|(cause, places)| places.iter().map(move |&place| Fault::new(cause, place)));
    solid.repairs = places.collect();
    Ok(solid)
}
