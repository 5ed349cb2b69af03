//! The tags of an XML document, with places for errors.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::BufRead;
use std::rc::Rc;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::Error;
use crate::collector::DEPTH_LIMIT;
use crate::encoding::Encoding;
use crate::text::{Scanner, quoted};

/// The most bytes that entities may add to a document, beyond its own length.
const EXPANSION_LIMIT: usize = 1 << 24;
/// How deep entities may nest.
const ENTITY_DEPTH_LIMIT: usize = 16;

/// A document in the encoding that its declaration names, which without one is UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let declared = match Reader::from_reader(bytes.trim_ascii_start()).read_event() {
        Ok(Event::Decl(declaration)) => {
            declaration.encoding().and_then(|label| Encoding::labelled(&label.ok()?))
        }
        _ => None,
    };
    declared.unwrap_or(Encoding::UTF_8).decode(bytes)
}

pub(crate) enum Item<'a> {
    Open(BytesStart<'a>),
    Close,
    Text(Cow<'a, str>),
}

pub(crate) struct Xml<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// Where the last item starts.
    pub at: usize,
    /// How many elements are open.
    pub depth: usize,
    is_empty: bool,
    /// Those that the document declares. None is fetched from elsewhere.
    entities: HashMap<String, Rc<str>>,
    expanded: usize,
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        // The reader would pass this without counting it.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
        let reader = Reader::from_str(text);
        Self { text, reader, at: 0, depth: 0, is_empty: false, entities: HashMap::new(), expanded: 0 }
    }

    #[cold]
    pub fn fault(&self, cause: impl Into<String>) -> Error {
        Scanner::new(self.text.as_bytes(), self.at.min(self.text.len())).fault(cause)
    }

    /// An empty element opens and closes like any other.
    #[inline]
    pub fn next(&mut self) -> Result<Option<Item<'a>>, Error> {
        if std::mem::take(&mut self.is_empty) {
            self.depth -= 1;
            return Ok(Some(Item::Close));
        }
        loop {
            self.at = self.reader.buffer_position() as usize;
            let event = self
                .reader
                .read_event()
                .map_err(|error| self.fault(error.to_string().escape_debug().to_string()))?;
            self.is_empty = matches!(event, Event::Empty(_));
            return Ok(Some(match event {
                Event::Start(_) | Event::Empty(_) if self.depth == DEPTH_LIMIT => {
                    return Err(self.fault(format!("elements nest past the limit of {DEPTH_LIMIT}")));
                }
                Event::Start(tag) | Event::Empty(tag) => {
                    self.depth += 1;
                    Item::Open(tag)
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    Item::Close
                }
                Event::Text(text) => Item::Text(text.into_inner()),
                Event::CData(text) => Item::Text(text.into_inner()),
                Event::GeneralRef(name) => {
                    let (name, mut text) = (name.into_inner(), String::new());
                    // The entities of HTML, which only text uses, are passed over.
                    if self.entities.contains_key(&*name) {
                        self.unescape(&format!("&{name};"), 0, &mut text)?;
                    } else if let Ok(character) = unescape(&format!("&{name};")) {
                        text += &character;
                    }
                    Item::Text(text.into())
                }
                Event::DocType(text) => {
                    self.declare(&text.into_inner());
                    continue;
                }
                Event::Eof if self.depth > 0 => return Err(self.fault("the file ends within an element")),
                Event::Eof => return Ok(None),
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) => continue,
            }));
        }
    }

    /// Right after an element has closed, lets `read` pass any whole elements that follow.
    pub fn bypass(&mut self, read: impl FnOnce(&mut Scanner)) {
        let start = self.reader.buffer_position() as usize;
        let mut scanner = Scanner::new(self.text.as_bytes(), start);
        read(&mut scanner);
        self.reader.stream().consume(scanner.at - start);
    }

    fn declare(&mut self, doctype: &str) {
        let entity = |text: &str| {
            let (name, rest) = text.trim_start().split_once(char::is_whitespace)?;
            let quote = rest.trim_start().chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
            Some((name.to_owned(), rest.split(quote).nth(1)?.into()))
        };
        self.entities.extend(doctype.split("<!ENTITY").skip(1).filter_map(entity));
    }

    /// Calls `visit` with the name and value of each attribute. It may fail with a cause.
    #[inline]
    pub fn attributes(
        &mut self,
        tag: &BytesStart,
        mut visit: impl FnMut(&str, &str) -> Result<(), String>,
    ) -> Result<(), Error> {
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.fault(error.to_string()))?;
            let outcome = if attribute.value.as_bytes().contains(&b'&') {
                let mut value = String::new();
                self.unescape(&attribute.value, 0, &mut value)?;
                visit(attribute.key.0, &value)
            } else {
                visit(attribute.key.0, &attribute.value)
            };
            outcome.map_err(|cause| self.fault(cause))?;
        }
        Ok(())
    }

    /// Appends `raw` to `text`, with its references replaced.
    fn unescape(&mut self, mut raw: &str, depth: usize, text: &mut String) -> Result<(), Error> {
        let limit = EXPANSION_LIMIT + self.text.len();
        while let Some(start) = raw.find('&') {
            let end = raw[start..].find(';').map_or(raw.len(), |length| start + length + 1);
            let reference = &raw[start..end];
            text.push_str(&raw[..start]);
            raw = &raw[end..];
            if let Ok(character) = unescape(reference) {
                text.push_str(&character);
                continue;
            }
            let unknown = || self.fault(format!("{} has an unknown entity", quoted(reference)));
            let value = self.entities.get(reference[1..].trim_end_matches(';')).ok_or_else(unknown)?.clone();
            self.expanded += value.len();
            if self.expanded > limit {
                return Err(self.fault(format!("entities expand past the limit of {limit} bytes")));
            } else if depth == ENTITY_DEPTH_LIMIT {
                return Err(self.fault(format!("entities nest past the limit of {ENTITY_DEPTH_LIMIT}")));
            } else if value.contains('<') {
                return Err(self.fault("an entity that holds elements cannot be read"));
            }
            self.unescape(&value, depth + 1, text)?;
        }
        text.push_str(raw);
        Ok(())
    }
}

/// A name without its prefix.
#[inline]
pub(crate) fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |at| &name[at + 1..])
}
