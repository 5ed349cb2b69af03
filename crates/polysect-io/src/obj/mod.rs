//! Wavefront OBJ, with the groups, materials and attributes of its faces.

mod corners;
mod materials;
mod read;
mod write;

pub(crate) use self::materials::write as write_materials;
pub(crate) use self::read::read;
pub(crate) use self::write::write;

/// What Blender and others call the absence of a material.
const NO_MATERIAL: &str = "(null)";

/// The first line of each material library that is written, by which a program can tell its own
/// files from the user's.
pub const MATERIALS_HEADING: &str = "# Materials written by polysect";
