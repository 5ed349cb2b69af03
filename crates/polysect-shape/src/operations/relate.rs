//! How two shapes in the plane relate.

use polysect_io::Geometry;
use polysect_planar::Collection;
use polysect_planar::mixed::{self, Indexed, Matrix};

use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

impl Shape {
    /// The DE-9IM matrix of two 2D shapes, exactly. Each is the union of all its polygons, lines and points.
    ///
    /// ```
    /// use polysect_geometry::Region;
    /// use polysect_planar::mixed::Predicate;
    /// use polysect_shape::{Options, Shape};
    ///
    /// let [west, east] = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, 0.0], [x + 1.0, 1.0])));
    /// let matrix = west.relate(&east, &Options::default())?.value;
    /// assert!(matrix.to_string() == "FF2F11212" && matrix.satisfies(Predicate::Touches));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn relate(&self, other: &Self, options: &Options) -> Result<Outcome<Matrix>> {
        let job = Job::unmended([self, other], options)?.in_floats()?;
        job.require_dimension(2, "relate")?;
        let (a, b) = (collection(&job.operands[0], options)?, collection(&job.operands[1], options)?);
        let indexed =
            |at: usize, all| Indexed::new(all).map_err(|error| Error::from(error).about(job.name(at)));
        job.finish(mixed::relate(&indexed(0, &a)?, &indexed(1, &b)?)?)
    }
}

fn collection(shape: &Shape, options: &Options) -> Result<Collection> {
    let mut all = Collection::default();
    match shape.geometry()? {
        Geometry::Points2(points) => all.points.clone_from(points),
        _ => shape.layer()?.features.iter().for_each(|feature| all.append(feature.figure())),
    }
    if options.fill != Default::default() {
        let by_rule = polysect_planar::Options::default().with_fill(options.fill);
        all.region = polysect_planar::boolean(polysect_geometry::Operation::Union, [&all.region], &by_rule)?;
    }
    Ok(all)
}
