//! Exact polysolids, as JSON.

use std::io::{self, Write};

use polysect_polysolid::Polysolid;

use crate::{Contents, Error, Format};

pub(crate) fn read(_text: &[u8]) -> Result<Contents, Error> {
    Err(Error::Disabled(Format::Polysolid))
}

pub(crate) fn write(_solid: &Polysolid, _writer: &mut impl Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
