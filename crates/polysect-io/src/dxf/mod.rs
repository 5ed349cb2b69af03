//! DXF drawings, as seen from above.
//!
//! `groups` splits the file into codes with values, `document` finds its units, layers, blocks and
//! entities, `entities` draws one of those, and `read` walks over all that are shown.
//!
//! The `dxf` crate is not used: it reads neither hatches nor whether a layer is frozen, takes quadratic
//! time for blocks, and writes twelve decimals and random identifiers.

mod bands;
mod clipping;
mod document;
mod entities;
mod groups;
#[cfg(feature = "csg")]
mod import;
mod read;
mod spline;
mod units;
mod write;

#[cfg(feature = "csg")]
pub(crate) use self::import::import;
pub(crate) use self::read::read;
pub(crate) use self::write::write;
