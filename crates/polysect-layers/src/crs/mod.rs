//! Coordinate reference systems.
//!
//! `tree` parses well-known text, into which `projjson` turns that spelling. `definition` takes from it what
//! decides where a coordinate lies, with `methods` and `names` to undo the differences between programs.

mod definition;
mod methods;
mod names;
mod projjson;
mod registry;
mod tree;

use std::fmt;

use self::definition::Definition;
use self::tree::Node;

/// A coordinate reference system.
///
/// Two are equal if their codes are, or if their definitions have the same datum, projection and unit. Their
/// names do not count, nor does the order of their axes, since files put east first whatever it is.
///
/// ```
/// use polysect_layers::Crs;
///
/// let esri = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],
///     PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;
/// assert_eq!(Crs::new(esri), Crs::epsg(4326));
/// ```
#[derive(Clone, Debug)]
pub struct Crs {
    code: Option<u32>,
    text: String,
}

impl Crs {
    /// The system with this EPSG code.
    pub fn epsg(code: u32) -> Self {
        Self { code: Some(code), text: format!("EPSG:{code}") }
    }

    /// From a code such as `EPSG:32633`, a URN or URL of the OGC, or a definition in WKT or PROJJSON.
    pub fn new(text: &str) -> Self {
        let mut crs = Self { code: None, text: text.trim().to_owned() };
        crs.code = crs.tree().map_or_else(|| code_of_name(&crs.text), |tree| registry::code_of(&tree));
        crs
    }

    /// From a definition, and the EPSG code that a file states beside it. That counts unless the two differ.
    pub fn with_code(definition: &str, code: u32) -> Self {
        let stated = Self { code: Some(code), text: definition.trim().to_owned() };
        match (stated.definition(), registry::definition_of(code)) {
            (Some(own), Some(listed)) if own.contradicts(&listed) => Self::new(definition),
            _ if stated.tree().is_none() => Self::epsg(code),
            _ => stated,
        }
    }

    /// Its EPSG code, if it states one that its definition bears out, or if that is the definition of one.
    pub fn code(&self) -> Option<u32> {
        self.code
    }

    /// The name or definition that it was made from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// In the first version of well-known text, as in a `.prj` file, if its definition is known.
    pub fn to_wkt(&self) -> Option<String> {
        let is_old = |text: &&str| Node::parse(text).is_some_and(|tree| tree.keyword.ends_with("CS"));
        let mut known =
            [Some(self.text.as_str()), self.code.and_then(registry::text_of)].into_iter().flatten();
        known.find(is_old).map(str::to_owned).or_else(|| self.definition()?.to_wkt(self.code))
    }

    /// As PROJJSON, if its definition is known and its projection is a common one.
    pub fn to_projjson(&self) -> Option<String> {
        if self.text.starts_with('{') && self.tree().is_some() {
            return Some(self.text.clone());
        }
        let listed = self.code.and_then(registry::definition_of);
        let code = self.code.filter(|_| listed.as_ref().is_none_or(|listed| !listed.is_compound));
        Some(projjson::of(&listed.or_else(|| self.definition())?, code)?.to_string())
    }

    fn tree(&self) -> Option<Node> {
        if self.text.starts_with('{') {
            Node::parse(&projjson::to_wkt(&self.text)?)
        } else {
            Node::parse(&self.text)
        }
    }

    fn definition(&self) -> Option<Definition> {
        self.tree().and_then(|tree| Definition::of(&tree)).or_else(|| registry::definition_of(self.code?))
    }
}

fn code_of_name(name: &str) -> Option<u32> {
    let name = name.to_ascii_uppercase();
    match name.rsplit([':', '/']).next()? {
        // These differ from the codes in the order of their axes.
        "CRS84" => Some(4326),
        "CRS83" => Some(4269),
        "CRS27" => Some(4267),
        last if last == name || name.contains("EPSG") => last.parse().ok(),
        _ => None,
    }
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        if self.code.is_some() && self.code == other.code {
            return true;
        }
        match (self.definition(), other.definition()) {
            (Some(own), Some(other)) => own.is_same(&other),
            _ => names::squeezed(&self.text) == names::squeezed(&other.text),
        }
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(code) = self.code {
            return write!(f, "EPSG:{code}");
        }
        let tree = self.tree();
        let name = tree.as_ref().map_or(self.text.as_str(), Node::name);
        write!(f, "{}", name.chars().take(80).collect::<String>().escape_debug())
    }
}
