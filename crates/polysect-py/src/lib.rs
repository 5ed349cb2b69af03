//! The native half of the Python package: handles and functions on flat arrays. The half in `python/`
//! converts other libraries' shapes, and is what users call.

mod arrays;
mod attributes;
mod errors;
mod exact;
mod files;
mod layers;
mod offsets;
mod operations;
mod options;
mod parts;
mod shape;
mod subdivisions;
mod threads;

use pyo3::prelude::*;

// Page faults on fresh memory are a large share of a boolean's time, and this allocator has few.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::arrays::{cloud, mesh, mesh_arrays, region_arrays, regions};
    #[pymodule_export]
    use crate::attributes::{attributes, looks, with_attribute, with_looks};
    #[pymodule_export]
    use crate::errors::{
        Error, FormatError, InvalidResultWarning, NotClosedError, NotConvexError, UnboundedError,
    };
    #[pymodule_export]
    use crate::exact::{
        cuboid, exact_measure, from_half_spaces, from_polyfaces, locate_exact, polyfaces, rounded, simplex,
        to_polysolid, transformed, vertices,
    };
    #[pymodule_export]
    use crate::files::{draw, read, replace_file, save, write};
    #[pymodule_export]
    use crate::layers::{
        clean, clip_rows, combine_rows, dissolve_rows, features, layer, overlay_rows, ragged, simplify,
    };
    #[pymodule_export]
    use crate::offsets::{hollow, minkowski, offset};
    #[pymodule_export]
    use crate::operations::{boolean, evaluate, hull, partition, repair, section, separate};
    #[pymodule_export]
    use crate::parts::{
        circle, color, cube, cylinder, decompose, extrude, project, revolve, slice, sphere, split, square,
        transform,
    };
    #[pymodule_export]
    use crate::shape::Shape;
    #[pymodule_export]
    use crate::subdivisions::{cells, clip, locate, overlay};
    #[pymodule_export]
    use crate::threads::set_threads;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
