//! The insides of shapes, for polysect's engines. They may change in any release.
#![allow(missing_docs, reason = "not part of the documented interface")]

pub use crate::face::{face, face_axes};
pub use crate::fault::{show_coordinates, show_point};
pub use crate::mend::{mended, open_edges, survey};
pub use crate::mesh::{coordinates_mut, into_arrays, triangles_with_faces};
pub use crate::store::links::{Links, complex_of, store_of};
pub use crate::triangulate::{Corners, Triangulator};
