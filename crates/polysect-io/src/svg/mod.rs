//! SVG drawings, in 64-bit user units.
//!
//! `document` holds the elements, `style` finds their properties, `outline` and `curves` turn one
//! element into points, `space` places those, and `read` walks over all that a browser would paint.

mod curves;
mod document;
mod outline;
mod read;
mod space;
mod style;
mod write;

pub(crate) use self::read::read;
pub(crate) use self::write::write;

/// On the root of a drawing that was mirrored to stand upright, so that reading undoes the mirror.
const Y_AXIS: &str = "data-y-axis";
