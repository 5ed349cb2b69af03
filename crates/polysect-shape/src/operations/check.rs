//! Whether a shape is valid as it stands.

use polysect_geometry::Fault;

use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::{IS_WHOLE, Shape};

impl Shape {
    /// Why a shape is not valid as it stands, by cause and place. Nothing is mended first.
    ///
    /// ```
    /// use polysect_shape::Shape;
    /// use polysect_geometry::Region;
    ///
    /// let bow_tie = Shape::from(Region::from_ring([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]));
    /// assert_eq!(bow_tie.check()?.value[0].place, [1.0, 1.0]);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn check(&self) -> Result<Outcome<Vec<Fault>>> {
        self.check_with(0.0)
    }

    /// The same. The features of a layer may share borders, but not overlap, nor leave a gap narrower than `gap`.
    ///
    /// ```
    /// use polysect_shape::Shape;
    /// use polysect_geometry::Region;
    ///
    /// let mut plate = Region::rectangle([0.0, 0.0], [9.0, 9.0]);
    /// plate.push_hole([[1.0, 1.0], [1.0, 1.1], [8.0, 1.0]]);
    /// assert_eq!(Shape::from(plate).check_with(0.5)?.value.len(), 1);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn check_with(&self, gap: f64) -> Result<Outcome<Vec<Fault>>> {
        let options = Options::default();
        let job = Job::unmended([self], &options)?;
        job.refuse_points()?;
        job.finish(if job.has_exact_operand() {
            // No invalid polysolid can be built or read.
            Vec::new()
        } else if IS_WHOLE && job.dimension() == 2 && (self.features().len() > 1 || gap != 0.0) {
            polysect_layers::check(&self.layer()?.features, gap)?
        } else if job.dimension() == 2 {
            polysect_planar::check(self.region()?.as_ref())?
        } else {
            polysect_partition::check(job.mesh(0)?.as_ref()).map_err(|error| job.explain(error))?
        })
    }
}
