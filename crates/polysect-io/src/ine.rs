//! The half-spaces of cddlib.

use crate::{Contents, Error, Format};

pub(crate) fn read(_text: &[u8]) -> Result<Contents, Error> {
    Err(Error::Disabled(Format::Ine))
}
