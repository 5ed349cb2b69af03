//! Whether a shape is valid as it stands.

use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::outcome::{Fault, Outcome};
use crate::shape::Shape;

/// Why a shape is not valid as it stands, by cause and place. Nothing is mended first.
///
/// ```
/// use polysect_shape::{Shape, check};
/// use polysect_topology::Region;
///
/// let bow_tie = Shape::from(Region::from_ring([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]));
/// assert_eq!(check(&bow_tie)?.value[0].place, [1.0, 1.0]);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn check(shape: &Shape) -> Result<Outcome<Vec<Fault>>> {
    check_with(shape, 0.0)
}

/// The same. The features of a layer may share borders, but not overlap, nor leave a gap narrower than `gap`.
///
/// ```
/// use polysect_shape::{Shape, check_with};
/// use polysect_topology::Region;
///
/// let mut plate = Region::rectangle([0.0, 0.0], [9.0, 9.0]);
/// plate.push_hole([[1.0, 1.0], [1.0, 1.1], [8.0, 1.0]]);
/// assert_eq!(check_with(&Shape::from(plate), 0.5)?.value.len(), 1);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn check_with(shape: &Shape, gap: f64) -> Result<Outcome<Vec<Fault>>> {
    let options = Options::default();
    let job = Job::unmended([shape], &options)?;
    job.refuse_points()?;
    job.finish(if job.has_exact_operand() {
        // No invalid polysolid can be built or read.
        Vec::new()
    } else if job.dimension() == 2 && (shape.features().len() > 1 || gap != 0.0) {
        polysect_layers::check(&shape.layer()?.features, gap)?.iter().map(Fault::from).collect()
    } else if job.dimension() == 2 {
        polysect_planar::check(shape.region()?.as_ref())?.iter().map(Fault::from).collect()
    } else {
        let faults = polysect_partition::check(job.mesh(0)?.as_ref()).map_err(|error| job.explain(error))?;
        faults.iter().map(Fault::from).collect()
    })
}
