//! Lists of points.

use std::io::{self, Write};

use crate::{Contents, Error, Format};

pub(crate) fn read(_text: &[u8], format: Format) -> Result<Contents, Error> {
    Err(Error::Disabled(format))
}

pub(crate) fn write<const D: usize>(
    _points: &[[f64; D]],
    _format: Format,
    _writer: &mut impl Write,
) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
