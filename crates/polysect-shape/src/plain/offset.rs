//! Offsets and Minkowski sums of regions and meshes, with the default options.

use polysect_geometry::{Mesh, Region};
use polysect_offset::{plane, space};

use super::solids::valid;
use crate::error::Result;

/// Shapes that grow and shrink. Meshes are [mended](Mesh::mend) first, and each result is valid.
///
/// ```
/// use polysect_geometry::{Mesh, Region};
/// use polysect_shape::Offset;
///
/// let plot = Region::rectangle([0.0, 0.0], [4.0, 4.0]);
/// assert_eq!((plot.offset(-1.0)?.area(), plot.minkowski_sum(&plot)?.area()), (4.0, 64.0));
/// assert_eq!(Mesh::cuboid([0.0; 3], [4.0; 3]).hollow(1.0)?.volume(), 56.0);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub trait Offset: Sized {
    /// All points within a distance or, for a negative one, those at least so deep inside. The border is
    /// true to a thousandth of the distance in 2D, and to a hundredth in 3D.
    fn offset(&self, distance: f64) -> Result<Self>;

    /// Without the points that are deeper inside than `thickness`.
    fn hollow(&self, thickness: f64) -> Result<Self>;

    /// All sums of one of its points and one of the other's.
    fn minkowski_sum(&self, other: &Self) -> Result<Self>;

    /// All points `p` for which `p + tool` lies in it.
    fn erosion(&self, tool: &Self) -> Result<Self>;
}

impl Offset for Region {
    fn offset(&self, distance: f64) -> Result<Self> {
        Ok(plane::offset(self, distance, &Default::default(), &Default::default())?)
    }

    fn hollow(&self, thickness: f64) -> Result<Self> {
        Ok(plane::hollow(self, thickness, None, &Default::default())?)
    }

    fn minkowski_sum(&self, other: &Self) -> Result<Self> {
        Ok(plane::minkowski_sum(self, other, &Default::default())?)
    }

    fn erosion(&self, tool: &Self) -> Result<Self> {
        Ok(plane::erosion(self, tool, &Default::default())?)
    }
}

impl Offset for Mesh {
    fn offset(&self, distance: f64) -> Result<Self> {
        valid(space::offset(&mended(self), distance, None, &Default::default())?)
    }

    fn hollow(&self, thickness: f64) -> Result<Self> {
        valid(space::hollow(&mended(self), thickness, None, &Default::default())?)
    }

    fn minkowski_sum(&self, other: &Self) -> Result<Self> {
        valid(space::minkowski_sum(&mended(self), &mended(other), &Default::default())?)
    }

    fn erosion(&self, tool: &Self) -> Result<Self> {
        valid(space::erosion(&mended(self), &mended(tool), &Default::default())?)
    }
}

fn mended(mesh: &Mesh) -> std::borrow::Cow<'_, Mesh> {
    polysect_geometry::mend::mended(mesh).map_or(std::borrow::Cow::Borrowed(mesh), |(closed, _)| closed)
}
