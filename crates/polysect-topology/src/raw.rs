//! The insides of shapes, for polysect's engines. They may change in any release.
#![allow(missing_docs, reason = "not part of the documented interface")]

pub use crate::face::{face, face_axes};
pub use crate::fault::{show_coordinates, show_point};
pub use crate::interpolate::interpolated;
pub use crate::mend::edges::{Edges, Patches, Use, open_edges};
pub use crate::mend::seams::Seams;
pub use crate::mend::shells::{Sense, Shells, probe_middle};
pub use crate::mend::winding::Winding;
pub use crate::mend::{Restraint, mended, mended_within, survey};
pub use crate::mesh::{coordinates_mut, into_arrays, shells_of, triangles_of, triangles_with_faces};
pub use crate::polygons::{Polygons, mesh_of_loops};
pub use crate::store::links::{Links, complex_of, store_of};
pub use crate::triangulate::{Corners, Triangulator};
