//! Where points lie.

use polysect_geometry::{Location, Place};
use polysect_spatial::map_ranges;
use {polysect_partition as partition, polysect_planar as planar};

use super::cells;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

/// An exact location takes microseconds, so this many make a task worth handing out.
const EXACT_POINTS_PER_TASK: usize = 64;

impl Shape {
    /// Whether each point is inside a shape, outside it or on its boundary.
    ///
    /// `coordinates` has those of one point after another, as many for each as the shape has dimensions.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::{Location, Region};
    ///
    /// let square = Shape::from(Region::rectangle([0.0, 0.0], [2.0, 2.0]));
    /// let found = square.locate([[1.0, 1.0], [2.0, 1.0]].as_flattened(), &Options::default())?;
    /// assert_eq!(found.value, [Location::Inside, Location::Boundary]);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn locate(&self, coordinates: &[f64], options: &Options) -> Result<Outcome<Vec<Location>>> {
        let job = Job::new([self], options)?;
        let width = require_points(coordinates, job.dimension())?;
        if job.runs_exactly(false) {
            let exact = &job.polysolids()?[0];
            let found = map_ranges(coordinates.len() / width, EXACT_POINTS_PER_TASK, |points| {
                Vec::from_iter(points.map(|point| exact.locate(&coordinates[point * width..][..width])))
            });
            return job.finish(found.into_iter().flatten().collect::<std::result::Result<_, _>>()?);
        }
        let job = job.in_floats()?;
        job.finish(if job.dimension() == 2 {
            let subdivision = planar::Subdivision::new([job.regions()?[0].as_ref()], &job.planar_options())?;
            subdivision.locator().locate_all(coordinates.as_chunks().0)
        } else {
            let subdivision = partition::Subdivision::new([job.mesh(0)?.as_ref()], &options.for_partition());
            subdivision.map_err(|error| job.explain(error))?.locator().locate_all(coordinates.as_chunks().0)
        })
    }

    /// For each point, which of the shape's [`cells`](crate::cells()) it lies in. The points are as for [`locate`](Shape::locate).
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::{Mesh, Place};
    ///
    /// let cube = Shape::from(Mesh::cuboid([0.0; 3], [2.0; 3]));
    /// let found = cube.find_cells([[1.0; 3], [5.0; 3]].as_flattened(), &Options::default())?;
    /// assert_eq!(found.value, [Place::Cell(0), Place::Unbounded]);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn find_cells(&self, coordinates: &[f64], options: &Options) -> Result<Outcome<Vec<Place>>> {
        let job = Job::new([self], options)?.in_floats()?;
        require_points(coordinates, job.dimension())?;
        job.finish(if job.dimension() == 2 {
            cells::in_the_plane(&job)?.locator().find_all(coordinates.as_chunks().0)
        } else {
            cells::in_space(&job)?.locator().find_all(coordinates.as_chunks().0)
        })
    }
}

/// Gives the number of coordinates to step by.
fn require_points(coordinates: &[f64], dimension: usize) -> Result<usize> {
    let (count, width) = (coordinates.len(), dimension.max(1));
    if count % width != 0 {
        return Err(Error::input(format!("{count} coordinates make no whole number of {dimension}D points")));
    }
    match coordinates.iter().position(|x| !x.is_finite()) {
        Some(at) => Err(Error::input(format!("point {} is not finite", at / width))),
        None => Ok(width),
    }
}
