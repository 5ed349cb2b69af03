//! Shapes from arrays, and back.

use std::borrow::Cow;
use std::ffi::{CString, c_char};

use ::polysect_shape::{Outcome, Shape};
use polysect_geometry::{Mesh, Region};

use crate::boundary::{deliver, item, items, misuse, polysect_status, text};

/// Polygons or a solid. A solid that a boolean made stays exact, so a further cut costs only what it cuts.
pub struct polysect_shape {
    pub(crate) shape: Shape,
    notes: CString,
}

impl polysect_shape {
    pub(crate) fn new(outcome: Outcome) -> *mut Self {
        let notes = text(&String::from_iter(outcome.notes.iter().map(|note| format!("{note}\n"))));
        Box::into_raw(Box::new(Self { shape: outcome.value, notes }))
    }

    fn given(shape: impl Into<Shape>) -> *mut Self {
        Box::into_raw(Box::new(Self { shape: shape.into(), notes: CString::default() }))
    }
}

/// Polygons with holes. Ring i has the points from ring_offsets[i] up to ring_offsets[i + 1], and does not
/// repeat its first. polygon_offsets divides the rings in the same way. A polygon's first ring is its outline.
#[repr(C)]
pub struct polysect_region {
    /// x and y of each point.
    pub coordinates: *const f64,
    pub point_count: usize,
    /// One more than there are rings.
    pub ring_offsets: *const usize,
    pub ring_count: usize,
    /// One more than there are polygons.
    pub polygon_offsets: *const usize,
    pub polygon_count: usize,
}

/// Triangles, counter-clockwise as seen from outside.
#[repr(C)]
pub struct polysect_mesh {
    /// x, y and z of each vertex.
    pub coordinates: *const f64,
    pub vertex_count: usize,
    /// Three for each triangle.
    pub indices: *const u32,
    pub triangle_count: usize,
}

/// Copies polygons. They need not be valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_from_region(
    region: *const polysect_region,
    result: *mut *mut polysect_shape,
) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe {
        deliver(result, || {
            let region = item(region, "region")?;
            let offsets = |start, count: usize, name| {
                if count == 0 { Ok(&[0][..]) } else { items(start, count.saturating_add(1), name) }
            };
            Ok(polysect_shape::given(Region::from_parts(
                items(region.coordinates.cast(), region.point_count, "coordinates")?.to_vec(),
                offsets(region.ring_offsets, region.ring_count, "ring_offsets")?.to_vec(),
                offsets(region.polygon_offsets, region.polygon_count, "polygon_offsets")?.to_vec(),
            )?))
        })
    }
}

/// Copies triangles. They may cross each other and, for polysect_repair(), be open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_from_mesh(
    mesh: *const polysect_mesh,
    result: *mut *mut polysect_shape,
) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe {
        deliver(result, || {
            let mesh = item(mesh, "mesh")?;
            let points = items(mesh.coordinates.cast(), mesh.vertex_count, "coordinates")?;
            let triangles = items(mesh.indices.cast(), mesh.triangle_count, "indices")?;
            Ok(polysect_shape::given(Mesh::from_triangles(points.to_vec(), triangles.to_vec())?))
        })
    }
}

/// The arrays of a 2D shape. They belong to it, and are valid until it is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_as_region(
    shape: *const polysect_shape,
    result: *mut polysect_region,
) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe {
        deliver(result, || {
            let Cow::Borrowed(region) = item(shape, "shape")?.shape.region()? else {
                return Err(misuse("the shape is a layer"));
            };
            Ok(polysect_region {
                coordinates: region.coordinates().as_ptr().cast(),
                point_count: region.coordinates().len(),
                ring_offsets: region.ring_offsets().as_ptr(),
                ring_count: region.ring_count(),
                polygon_offsets: region.polygon_offsets().as_ptr(),
                polygon_count: region.polygon_count(),
            })
        })
    }
}

/// The arrays of a 3D shape. They belong to it, and are valid until it is freed. The first call rounds it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_as_mesh(
    shape: *const polysect_shape,
    result: *mut polysect_mesh,
) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe {
        deliver(result, || match item(shape, "shape")?.shape.mesh()? {
            Cow::Borrowed(mesh) if mesh.as_triangles().is_some() => Ok(polysect_mesh {
                coordinates: mesh.coordinates().as_ptr().cast(),
                vertex_count: mesh.coordinates().len(),
                indices: mesh.indices().as_ptr(),
                triangle_count: mesh.face_count(),
            }),
            _ => Err(misuse("the shape does not consist of triangles")),
        })
    }
}

/// Its area or its volume.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_measure(shape: *const polysect_shape, result: *mut f64) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe { deliver(result, || Ok(item(shape, "shape")?.shape.measure()?.unwrap_or(f64::INFINITY))) }
}

/// What was mended or repaired in making it, a line each. The text is valid until it is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_notes(shape: *const polysect_shape) -> *const c_char {
    // SAFETY: the caller's rule.
    unsafe { item(shape, "shape") }.map_or(c"".as_ptr(), |shape| shape.notes.as_ptr())
}

/// Frees a shape, unless it is null. Shapes that were made from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_free(shape: *mut polysect_shape) {
    if !shape.is_null() {
        // SAFETY: by the caller's rule it is a box that this library gave away, and has not had back.
        drop(unsafe { Box::from_raw(shape) });
    }
}
