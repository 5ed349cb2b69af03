use crate::{Error, Mesh, Region, partition};

/// The valid region in which the plane `a x + b y + c z = d` cuts a solid. Faces in the plane belong to it.
///
/// The region's axes are orthonormal, and its origin is the plane's point nearest the origin. A
/// plane square to z has the axes x and y, one square to x has y and z, and one square to y has z and x.
///
/// ```
/// use polysect::{Mesh, partition::Options};
///
/// let brick = Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]);
/// assert_eq!(polysect::section(&brick, [0.0, 0.0, 1.0, 3.0], &Options::default())?.area(), 2.0);
/// # Ok::<(), polysect::Error>(())
/// ```
pub fn section(solid: &Mesh, plane: [f64; 4], options: &partition::Options) -> Result<Region, Error> {
    polysect_shape::bridge::solids::section(solid, plane, options, Error::from)
}
