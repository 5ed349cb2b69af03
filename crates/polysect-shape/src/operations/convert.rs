//! The same points as another kind of shape.

use polysect_geometry::Mesh;
use polysect_io::Shape as Geometry;

use crate::error::Result;
use crate::job::Job;
use crate::models;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

impl Shape {
    /// A shape as every boolean sees it: with seams welded, stray faces turned over and repeated ones
    /// collapsed, as far as that closes its meshes.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
    /// let flawed = Mesh::from_polygons(corners, [[0, 1, 2], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
    /// let closed = Shape::from(flawed).mended(&Options::default())?;
    /// assert_eq!(closed.notes[0].text, "operand 0: turned over 1 stray face");
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn mended(&self, options: &Options) -> Result<Outcome> {
        let job = Job::new([self], options)?;
        job.finish(job.operands[0].clone())
    }

    /// The points that a shape covers, as a polysolid, which no operation rounds.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let options = Options::default();
    /// let exact = Shape::from(Region::rectangle([0.0, 0.0], [3.0, 2.0])).to_polysolid(&options)?.value;
    /// assert!(exact.polysolid().is_some());
    /// assert_eq!(exact.rounded(&options)?.value.region()?.area(), 6.0);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn to_polysolid(&self, options: &Options) -> Result<Outcome> {
        let job = Job::new([self], options)?;
        job.finish_with(Geometry::Polysolid(job.polysolids()?.swap_remove(0)))
    }

    /// A bounded polysolid as a valid region or mesh, and a [pending](Shape::is_pending) shape as what it comes
    /// to. Any other shape comes back as it is.
    ///
    /// [`to_polysolid`](Shape::to_polysolid) has an example.
    pub fn rounded(&self, options: &Options) -> Result<Outcome> {
        if self.is_pending() {
            return models::evaluate(self, options);
        }
        let job = Job::unmended([self], options)?;
        match self.polysolid() {
            Some(exact) => job.finish_with(job.round(
                exact,
                self.name().unwrap_or("the shape"),
                &options.for_partition(),
            )?),
            None => job.finish(self.clone()),
        }
    }

    /// A mesh whose faces are triangles. A solid that was kept exact is rounded straight to those.
    pub fn triangulated(&self, options: &Options) -> Result<Outcome> {
        let outcome = self.rounded(&options.clone().with_triangulate(self.solid().is_some()))?;
        let mesh = outcome.value.mesh()?;
        if mesh.as_triangles().is_some() {
            return Ok(outcome);
        }
        let (triangles, faces) = mesh.triangles_with_faces();
        let mesh = Mesh::from_triangles(mesh.coordinates().to_vec(), triangles)?;
        let geometry = outcome.value.bequeath(mesh, faces)?;
        Ok(outcome.map(|whole| whole.with_geometry(geometry)))
    }
}
