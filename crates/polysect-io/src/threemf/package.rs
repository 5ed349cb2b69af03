//! The parts of the archive.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use percent_encoding::percent_decode_str;
use zip::ZipArchive;

use super::model::texts;
use super::{RELATIONSHIPS, USUAL_MODEL};
use crate::text::quoted;
use crate::xml::{Item, Xml};
use crate::{Error, Place};

/// An archive may unpack to this many times its size, and to `FREE_BYTES` in any case. Models shrink
/// by a factor of 5 to 30.
const RATIO_LIMIT: u64 = 200;
const FREE_BYTES: u64 = 1 << 26;

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    positions: HashMap<String, usize>,
    /// The bytes that may still be unpacked.
    room: u64,
}

pub(super) fn fault(cause: impl Into<String>) -> Error {
    Error::at(Place::Archive, cause)
}

/// The name of a part has no letter case, and may be spelled with percent escapes.
pub(super) fn part_name(path: &str) -> String {
    let bytes = Vec::from_iter(percent_decode_str(path.trim_start_matches(['/', '\\'])));
    String::from_utf8_lossy(&bytes).to_lowercase().replace('\\', "/")
}

impl<'a> Package<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            fault(format!("a 3MF file is a ZIP file, but this is none or is cut short: {error}"))
        })?;
        let positions = (0..archive.len())
            .filter_map(|at| Some((part_name(&archive.name_for_index(at)?.ok()?), at)))
            .collect();
        Ok(Self { archive, positions, room: FREE_BYTES.max(RATIO_LIMIT * bytes.len() as u64) })
    }

    pub fn has(&self, name: &str) -> bool {
        self.positions.contains_key(&part_name(name))
    }

    /// Unpacks a part, and gives its text to `read`.
    pub fn with_text<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&str) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let shown = format!("the part `{}`", name.escape_debug());
        let failed = |error: &dyn std::fmt::Display| fault(format!("cannot unpack {shown}: {error}"));
        let position = *self.positions.get(&part_name(name)).ok_or_else(|| failed(&"it is missing"))?;
        let part = self.archive.by_index(position).map_err(|error| failed(&error))?;
        let size = part.size();
        self.room = self.room.checked_sub(size).ok_or_else(|| {
            failed(&format!("its {size} bytes pass the limit of {RATIO_LIMIT} times the archive's size"))
        })?;
        // One more byte, so that the checksum at the end is reached.
        let mut bytes = Vec::new();
        if part.take(size + 1).read_to_end(&mut bytes).map_err(|error| failed(&error))? as u64 > size {
            return Err(failed(&"it is longer than the archive says"));
        }
        read(&crate::xml::decode(&bytes)).map_err(|error| error.within(&shown))
    }

    /// The name of the model that holds the build.
    pub fn root_model(&mut self) -> Result<String, Error> {
        if !self.has(RELATIONSHIPS) {
            return Ok(USUAL_MODEL.to_owned());
        }
        self.with_text(RELATIONSHIPS, |text| {
            let mut xml = Xml::new(text);
            while let Some(item) = xml.next()? {
                let Item::Open(tag) = item else { continue };
                let [kind, target] = texts(&mut xml, &tag, ["Type", "Target"])?;
                if kind.is_some_and(|kind| kind.ends_with("/3dmodel")) {
                    return Ok(target.unwrap_or_default());
                }
            }
            Err(xml.fault(format!("no relationship names a 3D model, such as {}", quoted(USUAL_MODEL))))
        })
    }
}
