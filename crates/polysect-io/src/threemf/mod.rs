//! The 3D Manufacturing Format: a ZIP archive of XML models.
//!
//! The core specification is read, with triangle sets, the colour groups of the materials extension
//! and the further model files of the production extension. So are the roles that slicers give to meshes.

mod build;
mod model;
mod package;
mod plain;
mod slicer;
mod write;

pub(crate) use self::build::read;
pub(crate) use self::write::write;

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_MODEL: &str = "3D/3dmodel.model";
