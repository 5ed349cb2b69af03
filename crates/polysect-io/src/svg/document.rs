//! The tree of elements.

use std::collections::HashMap;

use crate::Error;
use crate::collector::DEPTH_LIMIT;
use crate::text::{Scanner, quoted};
use crate::xml::{Item, Xml, local};

/// What a drawing may grow to when each `use` is copied in, in bytes of attributes.
const SIZE_LIMIT: u64 = 200_000_000;
/// An element costs about as much as this many bytes.
const ELEMENT_SIZE: u64 = 100;
/// The most attributes of one element, which are searched in turn.
const ATTRIBUTE_LIMIT: usize = 1000;

#[derive(Default)]
pub(super) struct Element {
    /// Empty in another namespace.
    pub name: String,
    attributes: Vec<(String, String)>,
    /// Only that of a `style` element is kept.
    pub text: String,
    pub parent: Option<usize>,
    pub previous: Option<usize>,
    pub children: Vec<usize>,
    /// The position after its last descendant.
    pub end: usize,
    at: usize,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| attribute.1.trim())
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (name.as_str(), value.trim()))
    }

    /// If it is a layer of Inkscape.
    pub fn layer_name(&self) -> Option<&str> {
        self.attribute("inkscape:groupmode").filter(|&mode| mode == "layer")?;
        self.attribute("inkscape:label").or(self.attribute("id"))
    }
}

pub(super) struct Document<'a> {
    text: &'a str,
    /// In the order of the text, so the root is first.
    pub elements: Vec<Element>,
    ids: HashMap<String, usize>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str) -> Result<Self, Error> {
        let mut document = Self { text, elements: Vec::new(), ids: HashMap::new() };
        let (mut xml, mut open, mut prefix) = (Xml::new(text), None::<usize>, String::new());
        while let Some(item) = xml.next()? {
            match item {
                Item::Open(tag) => {
                    let name = tag.name().0;
                    if open.is_none() {
                        let is_root = document.elements.is_empty() && local(name) == "svg";
                        let wrong =
                            || xml.fault(format!("expected one `svg` element, but found {}", quoted(name)));
                        name.strip_suffix("svg")
                            .filter(|_| is_root)
                            .ok_or_else(wrong)?
                            .clone_into(&mut prefix);
                    }
                    // Inkscape mixes `svg:path` with `path`.
                    let own = name
                        .strip_prefix("svg:")
                        .or(name.strip_prefix(&prefix))
                        .filter(|name| !name.contains(':'));
                    let mut element = Element {
                        name: own.unwrap_or_default().to_owned(),
                        parent: open,
                        at: xml.at,
                        ..Element::default()
                    };
                    xml.attributes(&tag, |name, value| {
                        element.attributes.push((
                            if local(name) == "href" { "href" } else { name }.to_owned(),
                            value.to_owned(),
                        ));
                        let fits = element.attributes.len() <= ATTRIBUTE_LIMIT;
                        fits.then_some(())
                            .ok_or_else(|| format!("attributes pass the limit of {ATTRIBUTE_LIMIT}"))
                    })?;
                    open = Some(document.add(element));
                }
                Item::Close => {
                    let end = document.elements.len();
                    open.into_iter().for_each(|open| document.elements[open].end = end);
                    open = open.and_then(|open| document.elements[open].parent);
                }
                Item::Text(text) => {
                    if let Some(open) = open.filter(|&open| document.elements[open].name == "style") {
                        document.elements[open].text += &text;
                    }
                }
            }
        }
        if document.elements.is_empty() { Err(xml.fault("there is no `svg` element")) } else { Ok(document) }
    }

    fn add(&mut self, mut element: Element) -> usize {
        let position = self.elements.len();
        if let Some(siblings) = element.parent.map(|parent| &mut self.elements[parent].children) {
            element.previous = siblings.last().copied();
            siblings.push(position);
        }
        if let Some(id) = element.attribute("id") {
            self.ids.entry(id.to_owned()).or_insert(position);
        }
        self.elements.push(element);
        position
    }

    pub fn fault(&self, element: usize, cause: String) -> Error {
        Scanner::new(self.text.as_bytes(), self.elements[element].at).fault(cause)
    }

    /// In bytes.
    pub fn length(&self) -> usize {
        self.text.len()
    }

    pub fn element_with(&self, id: &str) -> Option<usize> {
        self.ids.get(id).copied()
    }

    /// What a `use` copies.
    pub fn original(&self, element: &Element) -> Option<usize> {
        self.element_with(element.attribute("href").filter(|_| element.name == "use")?.strip_prefix('#')?)
    }

    /// Checks, without copying anything, that all references can be followed within the limits.
    pub fn check_expansion(&self) -> Result<(), Error> {
        let (size, _) = self.measure(0, 0, &mut vec![None; self.elements.len()])?;
        if size > SIZE_LIMIT + ELEMENT_SIZE * self.text.len() as u64 / 4 {
            return Err(
                self.fault(0, format!("copies expand the drawing past the limit of {SIZE_LIMIT} bytes"))
            );
        }
        Ok(())
    }

    /// The size and the depth.
    fn measure(
        &self,
        at: usize,
        depth: usize,
        known: &mut [Option<(u64, usize)>],
    ) -> Result<(u64, usize), Error> {
        if depth + known[at].map_or(0, |measure| measure.1) > DEPTH_LIMIT {
            let cause =
                format!("references nest past the limit of {DEPTH_LIMIT}; does an element refer to itself?");
            return Err(self.fault(at, cause));
        }
        if let Some(measure) = known[at] {
            return Ok(measure);
        }
        let element = &self.elements[at];
        let values = element.attributes.iter().map(|entry| &entry.1);
        let mut measure = (ELEMENT_SIZE + values.map(|value| value.len() as u64 + 4).sum::<u64>(), 0);
        for inner in element.children.iter().copied().chain(self.original(element)) {
            let (size, height) = self.measure(inner, depth + 1, known)?;
            measure = (measure.0.saturating_add(size), measure.1.max(height + 1));
        }
        Ok(*known[at].insert(measure))
    }
}
