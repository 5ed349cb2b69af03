//! The formats of any dimension, whose numbers are exact.

use std::io::Write;

use crate::{Contents, Error, Format, Shape};

pub(crate) fn read(_text: &[u8], format: Format) -> Result<Contents, Error> {
    Err(Error::Disabled(format))
}

pub(crate) fn write(_shape: &Shape, _writer: &mut impl Write) -> Result<(), Error> {
    Err(Error::Disabled(Format::Polysolid))
}
