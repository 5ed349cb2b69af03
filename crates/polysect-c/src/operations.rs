//! Booleans, offsets and repair.

use ::polysect_shape::{self as shape, Style};

use crate::boundary::{deliver, item, items, polysect_status};
use crate::options::{self, polysect_options};
use crate::shapes::polysect_shape;

/// A polysect_operation on one or more shapes of one dimension. The result is valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_boolean(
    operation: u32,
    operands: *const *const polysect_shape,
    count: usize,
    options: *const polysect_options,
    result: *mut *mut polysect_shape,
) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe {
        deliver(result, || {
            let operands =
                items(operands, count, "operands")?.iter().map(|&it| Ok(&item(it, "an operand")?.shape));
            let operands = operands.collect::<shape::Result<Vec<_>>>()?;
            let operation = options::operation(operation)?;
            options::apply(options, |options| shape::boolean(operation, operands, options))
                .map(polysect_shape::new)
        })
    }
}

/// All points within a distance of a shape or, for a negative one, those at least so deep inside.
///
/// The border is true to `accuracy`; 0 stands for a thousandth of the distance in 2D, and a hundredth in 3D.
/// `join` is a polysect_join, and round for solids. A mitre is cut off at `mitre_limit` distances; 0 stands for 5.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_offset(
    shape: *const polysect_shape,
    distance: f64,
    accuracy: f64,
    join: u32,
    mitre_limit: f64,
    options: *const polysect_options,
    result: *mut *mut polysect_shape,
) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe {
        deliver(result, || {
            let style = Style::default()
                .with_accuracy(Some(accuracy).filter(|&it| it != 0.0))
                .with_join(options::join(join)?);
            let style = if mitre_limit == 0.0 { style } else { style.with_mitre_limit(mitre_limit) };
            let shape = &item(shape, "shape")?.shape;
            options::apply(options, |options| shape.offset(distance, &style, options))
                .map(polysect_shape::new)
        })
    }
}

/// A valid solid from a broken mesh. polysect_notes() of the result counts what was sewn, filled and dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polysect_repair(
    shape: *const polysect_shape,
    options: *const polysect_options,
    result: *mut *mut polysect_shape,
) -> polysect_status {
    // SAFETY: the caller's rule.
    unsafe {
        deliver(result, || {
            let shape = &item(shape, "shape")?.shape;
            options::apply(options, |options| shape::repair(shape, options)).map(polysect_shape::new)
        })
    }
}
