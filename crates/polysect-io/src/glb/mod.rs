//! glTF 2.0: binary or text to read, binary to write.

mod buffers;
mod document;
mod materials;
mod nodes;
mod read;
mod write;

use polysect_scene::Attribute;

pub(crate) use self::read::read;
pub(crate) use self::write::write;
use crate::{Error, Place};

/// What we call the absence of a name or of a material, and so read as that.
const DEFAULT: &str = "default";
const GENERATOR: &str = "polysect";

fn malformed(cause: impl ToString) -> Error {
    Error::at(Place::Scene, cause.to_string())
}

/// The item of a list that another refers to.
fn item<'a, T>(list: &'a [T], index: gltf::json::Index<T>, what: &str) -> Result<&'a T, Error> {
    list.get(index.value()).ok_or_else(|| malformed(format!("there is no {what} {}", index.value())))
}

/// The set of texture coordinates that an attribute is.
fn uv_set(attribute: &Attribute) -> Option<u32> {
    let rest = attribute.name.strip_prefix(Attribute::UV).filter(|_| attribute.width == 2)?;
    if rest.is_empty() {
        Some(0)
    } else {
        rest.parse().ok().filter(|&set| Attribute::uv(set) == attribute.name)
    }
}
