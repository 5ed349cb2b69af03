//! The parts of a drawing that decide what it shows.

use std::collections::HashMap;

use super::groups::{Group, Record, fault};
use super::units;
use crate::encoding::Encoding;
use crate::text::quoted;
use crate::{Error, Unit};

/// The version of 2007.
const FIRST_IN_UTF_8: &[u8] = b"AC1021";

pub(super) struct Entity<'a> {
    pub record: Record<'a>,
    /// Those of an old kind of polyline, which are records of their own.
    pub vertices: Vec<Record<'a>>,
}

pub(super) struct Block<'a> {
    pub record: Record<'a>,
    pub entities: Vec<Entity<'a>>,
}

/// Names are looked up in upper case.
pub(super) struct Document<'a> {
    pub unit: Unit,
    /// That of its names, if it declares one.
    encoding: Option<Encoding>,
    pub layers: HashMap<String, Record<'a>>,
    pub blocks: HashMap<String, Block<'a>>,
    pub entities: Vec<Entity<'a>>,
    /// By their handles.
    objects: HashMap<&'a [u8], Record<'a>>,
}

impl<'a> Document<'a> {
    pub fn new(bytes: &[u8], groups: &'a [Group<'a>], encoding: Option<Encoding>) -> Result<Self, Error> {
        let (layers, blocks) = Default::default();
        let mut document = Self {
            unit: Unit::default(),
            encoding,
            layers,
            blocks,
            entities: Vec::new(),
            objects: HashMap::new(),
        };
        let mut records = Record::split(groups, 0);
        while let Some(section) = records.next() {
            let start = section.first();
            if !start.is("SECTION") {
                return Err(fault(
                    bytes,
                    start.at,
                    format!("expected `SECTION`, but found {}", quoted(start.text)),
                ));
            }
            let mut content = Vec::new();
            loop {
                let cut = || fault(bytes, start.at, "the file ends within this section");
                match records.next().ok_or_else(cut)? {
                    end if end.first().is("ENDSEC") => break,
                    record => content.push(record),
                }
            }
            match &section.text(2).unwrap_or_default().to_ascii_uppercase()[..] {
                b"HEADER" => document.read_header(section),
                b"TABLES" => {
                    for layer in content.into_iter().filter(|record| record.first().is("LAYER")) {
                        document.layers.insert(document.name(layer, 2).to_uppercase(), layer);
                    }
                }
                b"BLOCKS" => {
                    for block in content.chunk_by(|_, next| !next.first().is("BLOCK")) {
                        let (record, entities) = (block[0], entities(&block[1..]));
                        document
                            .blocks
                            .insert(document.name(record, 2).to_uppercase(), Block { record, entities });
                    }
                }
                b"OBJECTS" => {
                    document.objects.extend(content.into_iter().filter_map(|it| Some((it.text(5)?, it))))
                }
                b"ENTITIES" => document.entities.extend(entities(&content)),
                _ => {}
            }
        }
        Ok(document)
    }

    /// The object that is filed under some names, each within the last, in the dictionary of an entity.
    pub fn filed_under(&self, entity: Record, names: &[&str]) -> Option<Record<'a>> {
        names.iter().try_fold(*self.objects.get(entity.text(360)?)?, |dictionary, name| {
            let entry = dictionary.0.windows(2).find(|pair| pair[0].code == 3 && pair[0].is(name))?;
            self.objects.get(entry[1].text).copied()
        })
    }

    fn read_header(&mut self, header: Record) {
        for variable in Record::split(header.0, 9) {
            if variable.first().is("$INSUNITS") {
                self.unit = variable.number(70, 0.0).map_or(self.unit, |code| units::of_code(code as usize));
            } else if variable.first().is("$ACADVER") && variable.text(1) >= Some(FIRST_IN_UTF_8) {
                self.encoding = Some(Encoding::UTF_8);
            } else if variable.first().is("$DWGCODEPAGE") {
                let name = String::from_utf8_lossy(variable.text(3).unwrap_or_default());
                self.encoding = self.encoding.or(Encoding::named(&name));
            }
        }
    }

    /// A character that the file's code page lacks is an escape such as `\U+00E4`.
    pub fn name(&self, record: Record, code: u16) -> String {
        let bytes = record.text(code).unwrap_or_default();
        let text = self.encoding.unwrap_or_else(|| Encoding::detected([bytes])).decode(bytes);
        let mut parts = text.split("\\U+");
        let mut name = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            match part.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
                Some(character) => name.extend([character].into_iter().chain(part[4..].chars())),
                None => name.extend(["\\U+", part]),
            }
        }
        name
    }
}

fn entities<'a>(records: &[Record<'a>]) -> Vec<Entity<'a>> {
    let is_shown = |records: &&[Record]| {
        !["ENDBLK", "SEQEND", "ATTDEF", "VIEWPORT"].iter().any(|kind| records[0].first().is(kind))
    };
    let wholes = records.chunk_by(|_, next| next.first().is("VERTEX")).filter(is_shown);
    wholes.map(|records| Entity { record: records[0], vertices: records[1..].to_vec() }).collect()
}
