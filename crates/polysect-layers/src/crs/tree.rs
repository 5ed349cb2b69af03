//! The grammar that all versions of well-known text share: `KEYWORD["name", 1.5, INNER[...]]`.

/// Real definitions nest less than ten deep.
const DEPTH_LIMIT: usize = 32;

#[derive(Default)]
pub(super) struct Node {
    /// In upper case.
    pub keyword: String,
    /// Its texts, numbers and bare words, in order.
    pub values: Vec<String>,
    pub children: Vec<Node>,
}

impl Node {
    /// The first in a text. Esri puts a vertical system after it.
    pub fn parse(mut text: &str) -> Option<Self> {
        let keyword = word(&mut text).to_ascii_uppercase();
        Self::parse_body(keyword, &mut text, 0)
    }

    fn parse_body(keyword: String, text: &mut &str, depth: usize) -> Option<Self> {
        *text = text.strip_prefix(['[', '(']).filter(|_| depth < DEPTH_LIMIT)?;
        let mut node = Self { keyword, ..Self::default() };
        loop {
            match word(text) {
                "" => node.values.push(quoted(text)?),
                bare if text.starts_with(['[', '(']) => {
                    node.children.push(Self::parse_body(bare.to_ascii_uppercase(), text, depth + 1)?);
                }
                bare => node.values.push(bare.to_owned()),
            }
            *text = text.trim_start();
            if let Some(rest) = text.strip_prefix([']', ')']) {
                *text = rest;
                return Some(node);
            }
            *text = text.strip_prefix(',')?;
        }
    }

    pub fn name(&self) -> &str {
        self.values.first().map_or("", String::as_str)
    }

    pub fn number(&self, position: usize) -> Option<f64> {
        self.values.get(position)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// The first child that has one of the keywords.
    pub fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| keywords.contains(&child.keyword.as_str()))
    }

    /// The same for itself and all that is within it.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        let within = || self.children.iter().find_map(|child| child.find(keywords));
        keywords.contains(&self.keyword.as_str()).then_some(self).or_else(within)
    }

    /// The EPSG code that it states for itself.
    pub fn code(&self) -> Option<u32> {
        let id = self.child(&["AUTHORITY", "ID"]).filter(|id| id.name().eq_ignore_ascii_case("EPSG"))?;
        id.values.get(1)?.parse().ok()
    }
}

fn word<'a>(text: &mut &'a str) -> &'a str {
    let start = text.trim_start();
    let (word, rest) = start.split_at(start.find(['[', '(', ']', ')', ',', '"']).unwrap_or(start.len()));
    *text = rest;
    word.trim_end()
}

/// A quote within quotes is doubled.
fn quoted(text: &mut &str) -> Option<String> {
    let mut parts = Vec::new();
    while let Some(rest) = text.strip_prefix('"') {
        let (part, after) = rest.split_once('"')?;
        parts.push(part);
        *text = after;
    }
    (!parts.is_empty()).then(|| parts.join("\""))
}

pub(super) fn quote(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
