//! SVG drawings, in 64-bit user units.
//!
//! `document` holds the elements, `css` and `style` find their properties, `outline` turns one element
//! into points, `transform` and `space` place those, and `walk` visits all that a browser would paint.

mod css;
mod cuts;
mod document;
#[cfg(feature = "csg")]
mod import;
mod outline;
mod read;
mod space;
mod style;
mod transform;
mod walk;
mod write;

#[cfg(feature = "csg")]
pub(crate) use self::import::import;
pub(crate) use self::read::read;
pub(crate) use self::write::write;
