//! Drawings as OpenSCAD imports them, which is not as a browser or a cutter sees them.

use super::{Drawing, File, Import, Sides};
use crate::{Error, Format};

impl Drawing {
    /// Reads an SVG or a DXF file. `is_recent` tells whether the model is from a [later version](super::Node::is_recent).
    #[allow(unused_variables, reason = "they depend on the features")]
    pub fn read(import: &Import, format: Format, sides: Sides, is_recent: bool) -> Result<Self, Error> {
        let File { bytes, .. } = &*import.file;
        match format {
            #[cfg(feature = "svg")]
            Format::Svg => crate::svg::import(&crate::xml::decode(bytes), import, sides, is_recent),
            #[cfg(feature = "dxf")]
            Format::Dxf => crate::dxf::import(bytes, import, sides),
            _ => Err(Error::Disabled(format)),
        }
    }
}
