//! What SVG and DXF share.
//!
//! In reading, the `pen` turns curves into edges, `loops` joins loose lines into outlines, and `enclose` finds
//! the polygons within those. In writing, `figures` gives each ring its look again, and `arcs` its curves.

mod affine;
mod arcs;
mod circles;
mod clip;
mod colours;
mod decimal;
mod enclose;
mod figures;
mod loops;
mod pen;

pub(crate) use self::affine::{Affine, Point};
pub(crate) use self::arcs::Line;
pub(crate) use self::clip::clip;
pub(crate) use self::colours::Colour;
#[cfg(feature = "svg")]
pub(crate) use self::decimal::decimal_sum;
pub(crate) use self::enclose::{enclose, filled, finish, start};
pub(crate) use self::figures::{Figure, figures};
#[cfg(feature = "dxf")]
pub(crate) use self::loops::Loops;
#[cfg(any(feature = "csg", feature = "dxf"))]
pub(crate) use self::pen::Division;
#[cfg(feature = "dxf")]
pub(crate) use self::pen::size_around;
pub(crate) use self::pen::{Pen, Subpath};
