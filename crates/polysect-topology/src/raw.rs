//! The insides of shapes, for polysect's engines. They may change in any release.
#![allow(missing_docs, reason = "not part of the documented interface")]

use polysect_spatial::view_axes;

pub use crate::mend::{mended, survey};
pub use crate::mesh::{coordinates_mut, into_arrays, triangles_with_faces};
pub use crate::store::links::{Links, complex_of, store_of};
pub use crate::triangulate::{Corners, Triangulator};

/// The axes that a face is projected on when it is triangulated.
pub fn face_axes(face: crate::Face, coordinates: &[[f64; 3]]) -> [usize; 2] {
    let (axis, positive) = face.view(coordinates);
    view_axes(axis, positive)
}

/// A face that is in no mesh yet. Its holes start at `hole_offsets` among the `indices`.
pub fn face<'a>(indices: &'a [u32], hole_offsets: &'a [usize]) -> crate::Face<'a> {
    crate::Face { indices, hole_offsets, base: 0 }
}

/// A point for a message, with the fewest digits that give back its coordinates.
pub fn show_point<const D: usize>(point: &nalgebra::Point<f64, D>) -> String {
    show_coordinates(point.coords.as_slice())
}

pub fn show_coordinates(point: &[f64]) -> String {
    let show = |x: &f64| {
        if *x == 0.0 || (1e-5..1e16).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") }
    };
    format!("({})", point.iter().map(show).collect::<Vec<_>>().join(", "))
}
