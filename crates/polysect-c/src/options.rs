//! The options, and the enumerations in them.

use polysect_geometry::{FillRule, Operation, Precision, Tolerance};
use polysect_shape::{Join, Options, Outcome, Result};

use crate::boundary::{item, misuse};

/// What a boolean keeps.
#[repr(C)]
#[allow(dead_code, clippy::enum_variant_names, reason = "it names numbers for C")]
pub enum polysect_operation {
    /// What any operand covers. Of one, that dissolves it.
    POLYSECT_UNION,
    /// What all cover.
    POLYSECT_INTERSECTION,
    /// What the first covers and no other does.
    POLYSECT_DIFFERENCE,
    /// What an odd number cover.
    POLYSECT_XOR,
}

/// Which points an operand covers, by their winding number.
#[repr(C)]
#[allow(dead_code, clippy::enum_variant_names, reason = "it names numbers for C")]
pub enum polysect_fill {
    /// In 2D, even-odd within a polygon and the union of polygons. In 3D, nonzero.
    POLYSECT_FILL_AUTO,
    POLYSECT_FILL_EVEN_ODD,
    POLYSECT_FILL_NONZERO,
    POLYSECT_FILL_POSITIVE,
    POLYSECT_FILL_NEGATIVE,
}

/// What fills the gap at a corner of an offset in 2D.
#[repr(C)]
#[allow(dead_code, clippy::enum_variant_names, reason = "it names numbers for C")]
pub enum polysect_join {
    POLYSECT_JOIN_ROUND,
    POLYSECT_JOIN_MITRE,
    POLYSECT_JOIN_BEVEL,
}

/// All zeros, or a null pointer in its place, are the defaults.
#[repr(C)]
pub struct polysect_options {
    /// A polysect_fill.
    pub fill: u32,
    /// Whether `tolerance` applies. Otherwise 2D is exact, and 3D absorbs only rounding noise.
    pub has_tolerance: bool,
    /// Whether open meshes are repaired, instead of refused.
    pub repair: bool,
    /// Whether a solid is rounded to 32-bit floats, and valid so.
    pub single_precision: bool,
    /// Features closer than this count as coincident. 0 is exact.
    pub tolerance: f64,
}

fn choice<T: Copy>(number: u32, known: &[T], what: &str) -> Result<T> {
    known.get(number as usize).copied().ok_or_else(|| misuse(format!("{number} is no {what}")))
}

pub(crate) fn operation(number: u32) -> Result<Operation> {
    use Operation::*;
    choice(number, &[Union, Intersection, Difference, Xor], "polysect_operation")
}

pub(crate) fn join(number: u32) -> Result<Join> {
    choice(number, &[Join::Round, Join::Mitre, Join::Bevel], "polysect_join")
}

/// Runs an operation with the options that are given.
pub(crate) unsafe fn apply(
    given: *const polysect_options,
    operation: impl FnOnce(&Options) -> Result<Outcome>,
) -> Result<Outcome> {
    use FillRule::*;
    let options = Options::default().with_keep_exact(true).with_triangulate(true);
    if given.is_null() {
        return operation(&options);
    }
    // SAFETY: the caller's rule.
    let given = unsafe { item(given, "options") }?;
    let mut outcome = operation(
        &(options.clone())
            .with_fill(choice(given.fill, &[Auto, EvenOdd, NonZero, Positive, Negative], "polysect_fill")?)
            .with_tolerance(given.has_tolerance.then_some(Tolerance::Distance(given.tolerance)))
            .with_repair(given.repair),
    )?;
    if given.single_precision {
        outcome.value = outcome.value.in_precision(Precision::Single, &options)?.after(&mut outcome);
    }
    Ok(outcome)
}
