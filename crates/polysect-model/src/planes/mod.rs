//! What planes make of a solid or a surface: halves, layers and a shadow.

mod contours;
mod project;
mod section;
mod slice;
mod split;

use std::borrow::Cow;

use polysect_geometry::Mesh;

pub use self::contours::{Contours, contours};
pub use self::project::project;
pub use self::section::section;
pub use self::slice::slice;
pub(crate) use self::split::{half_space, validate_plane};
pub use self::split::{split, split_region, split_solid, split_surface};
use crate::error::{Error, require};

fn finite_triangles(mesh: &Mesh) -> Result<Cow<'_, [[u32; 3]]>, Error> {
    let is_finite = mesh.coordinates().as_flattened().iter().fold(true, |all, x| all & x.is_finite());
    require(is_finite, "the mesh has a coordinate that is not finite")?;
    Ok(mesh.triangles().0)
}
