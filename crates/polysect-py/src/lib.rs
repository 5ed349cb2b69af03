//! The native half of the Python package: handles and functions on flat arrays. The half in `python/`
//! converts other libraries' shapes, and is what users call.

mod arrays;
mod attributes;
mod errors;
mod exact;
mod files;
mod geometries;
mod geos;
mod layers;
mod offsets;
mod operations;
mod options;
mod parts;
mod peers;
mod records;
mod shape;
mod threads;

use pyo3::prelude::*;

// Page faults on fresh memory are a large share of a boolean's time, and this allocator has few.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::arrays::{cloud, mesh, mesh_arrays, paths, region_arrays, regions};
    #[pymodule_export]
    use crate::attributes::{attributes, looks, with_attribute, with_looks};
    #[pymodule_export]
    use crate::errors::{
        Error, FormatError, InternalError, InvalidResultError, InvalidResultWarning, NotClosedError,
        NotConvexError, UnboundedError,
    };
    #[pymodule_export]
    use crate::exact::{
        cuboid, exact_measure, from_half_spaces, from_polyfaces, locate_exact, polyfaces, rounded, simplex,
        to_polysolid, transformed, vertices,
    };
    #[pymodule_export]
    use crate::files::{decode, draw, read, replace_file, save, write};
    #[pymodule_export]
    use crate::geometries::{combine_rows, features, from_shapely, gathered, to_shapely};
    #[pymodule_export]
    use crate::layers::{
        cells, clean, clip, clip_rows, dissolve, dissolve_rows, locate, overlay, overlay_rows, pieces,
        relation, simplify,
    };
    #[pymodule_export]
    use crate::offsets::{hollow, minkowski, offset, thicken};
    #[pymodule_export]
    use crate::operations::{boolean, evaluate, hull, partition, repair, section, separate};
    #[pymodule_export]
    use crate::parts::{
        circle, color, cube, cylinder, decompose, extrude, project, revolve, slice, slice_by_step, sphere,
        split, square, text, transform,
    };
    #[pymodule_export]
    use crate::peers::{buffer, combine, make_valid, overlay_frames, relate, unite};
    #[pymodule_export]
    use crate::records::{from_record, table, to_record, with_table};
    #[pymodule_export]
    use crate::shape::Shape;
    #[pymodule_export]
    use crate::threads::set_threads;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
