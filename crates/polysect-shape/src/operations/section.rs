//! The slice of a shape by a hyperplane.

use polysect_io::Geometry;
use polysect_polysolid::{Exact, Hyperplane};

use super::solids::dissolved;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

impl Shape {
    /// The slice by the hyperplane `A x + B y + ... = D`, given as `[A, B, ..., D]`.
    ///
    /// It has one dimension less, and orthonormal axes. Faces in the plane belong to it.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let brick = Shape::from(Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]));
    /// assert_eq!(brick.section(&[0.0, 0.0, 1.0, 1.5], &Options::default())?.value.measure()?, Some(2.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn section(&self, plane: &[impl Exact + Clone], options: &Options) -> Result<Outcome> {
        let job = Job::new([self], options)?;
        let (name, dimension) = (job.name(0), job.dimension());
        let Some((offset, normal)) = plane.split_last().filter(|(_, normal)| normal.len() == dimension)
        else {
            let (needed, given) = (dimension + 1, plane.len());
            return Err(Error::input(format!(
                "{name} has dimension {dimension}, so the plane needs {needed} numbers, not {given}"
            )));
        };
        let numbers = plane.iter().map(Exact::exact).collect::<std::result::Result<Vec<_>, _>>()?;
        if numbers[..dimension].iter().all(|number| number.is_zero()) {
            return Err(Error::input("the numbers name no plane: all but the last are zero"));
        }
        options.target.require_dimension(dimension - 1)?;

        if job.runs_exactly(dimension != 3) {
            let slice = job.polysolids()?[0].section(&Hyperplane::new(normal, offset.clone())?)?;
            job.count([("output.polyfaces", slice.polyfaces().len())]);
            return job.finish_with(job.fit(slice)?);
        }
        let [a, b, c, d] = numbers.as_slice() else {
            return Err(Error::input(format!(
                "only the polysolid engine slices {dimension}D shapes such as {name}"
            )));
        };
        let (job, plane) = (job.in_floats()?, [a, b, c, d].map(|number| number.to_f64().value()));
        // Faces that abut would be cut apart by rounding.
        let region = polysect_model::section(&job.mesh_of(dissolved(&job, &*job.mesh(0)?)?), plane)?;
        job.count([
            ("output.vertices", region.coordinates().len()),
            ("output.polygons", region.polygon_count()),
        ]);
        job.finish_with(Geometry::Region(region))
    }
}
