//! The same points as another kind of shape.

use polysect_io::Shape as Geometry;
use polysect_topology::Mesh;
use polysect_topology::raw::triangles_with_faces;

use crate::error::Result;
use crate::job::Job;
use crate::models;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

/// A shape as every boolean sees it: with seams welded, stray faces turned over and repeated ones
/// collapsed, as far as that closes its meshes.
///
/// ```
/// use polysect_shape::{Options, Shape, mended};
/// use polysect_topology::Mesh;
///
/// let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
/// let flawed = Mesh::from_polygons(corners, [[0, 1, 2], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
/// let closed = mended(&Shape::from(flawed), &Options::default())?;
/// assert_eq!(closed.notes[0].text, "operand 0: turned over 1 stray face");
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn mended(shape: &Shape, options: &Options) -> Result<Outcome> {
    let job = Job::new([shape], options)?;
    job.finish(job.operands[0].clone())
}

/// The points that a shape covers, as a polysolid, which no operation rounds.
///
/// ```
/// use polysect_shape::{Options, Shape, rounded, to_polysolid};
/// use polysect_topology::Region;
///
/// let options = Options::default();
/// let exact = to_polysolid(&Shape::from(Region::rectangle([0.0, 0.0], [3.0, 2.0])), &options)?.value;
/// assert!(exact.polysolid().is_some());
/// assert_eq!(rounded(&exact, &options)?.value.region()?.area(), 6.0);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn to_polysolid(shape: &Shape, options: &Options) -> Result<Outcome> {
    let job = Job::new([shape], options)?;
    job.finish_with(Geometry::Polysolid(job.polysolids()?.swap_remove(0)))
}

/// A bounded polysolid as a valid region or mesh, and a [pending](Shape::is_pending) shape as what it comes
/// to. Any other shape comes back as it is.
///
/// [`to_polysolid`] has an example.
pub fn rounded(shape: &Shape, options: &Options) -> Result<Outcome> {
    if shape.is_pending() {
        return models::evaluate(shape, options);
    }
    let job = Job::unmended([shape], options)?;
    match shape.polysolid() {
        Some(exact) => job.finish_with(job.round(
            exact,
            shape.name().unwrap_or("the shape"),
            &options.for_partition(),
        )?),
        None => job.finish(shape.clone()),
    }
}

/// A mesh whose faces are triangles. A solid that was kept exact is rounded straight to those.
pub fn triangulated(shape: &Shape, options: &Options) -> Result<Outcome> {
    let outcome = rounded(shape, &options.clone().with_triangulate(shape.solid().is_some()))?;
    let mesh = outcome.value.mesh()?;
    if mesh.as_triangles().is_some() {
        return Ok(outcome);
    }
    let (triangles, faces) = triangles_with_faces(&mesh);
    let mesh = Mesh::from_triangles(mesh.coordinates().to_vec(), triangles)?;
    let geometry = outcome.value.bequeath(mesh, faces)?;
    Ok(outcome.map(|whole| whole.with_geometry(geometry)))
}
