//! What SVG and DXF share: curves become edges, and loose lines become outlines that enclose polygons.

mod affine;
mod decimal;
mod enclose;
mod loops;
mod pen;

pub(crate) use self::affine::{Affine, Point};
#[cfg(feature = "svg")]
pub(crate) use self::decimal::decimal_sum;
pub(crate) use self::enclose::{enclose, filled};
#[cfg(feature = "dxf")]
pub(crate) use self::pen::size_around;
pub(crate) use self::pen::{Pen, Subpath};
