//! Coordinate reference systems. A definition is kept as its file gave it, and is read only when it must be
//! compared with another or spelled in another way.

#[cfg(feature = "epsg")]
mod definition;

use std::fmt;
use std::sync::Arc;

#[cfg(feature = "epsg")]
use self::definition::Definition;

/// A coordinate reference system.
///
/// Two are equal if they have one datum and put each point of the earth at the same coordinates. Their names do
/// not count, nor does the order of their axes, since files put east first whatever it is. Without the feature
/// `epsg`, only codes and texts are compared, and nothing is converted.
///
/// ```
/// use polysect_layers::Crs;
///
/// let esri = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],
///     PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;
/// assert_eq!(Crs::new(esri), Crs::epsg(4326));
/// ```
#[derive(Clone, Debug)]
pub struct Crs(Arc<Given>);

#[derive(Debug, Default)]
struct Given {
    text: String,
    /// The one that the text is, or that its file states beside it.
    stated: Option<Id>,
    is_implied: bool,
    #[cfg(feature = "epsg")]
    definition: std::sync::OnceLock<Definition>,
}

/// An authority in upper case, and its code.
type Id = (String, u32);

const EPSG: &str = "EPSG";
const WGS_84: u32 = 4326;

impl Crs {
    /// The system with this EPSG code.
    pub fn epsg(code: u32) -> Self {
        Self::new(&format!("{EPSG}:{code}"))
    }

    /// From a code such as `EPSG:32633`, a URN or URL of the OGC, or a definition in WKT or PROJJSON.
    pub fn new(text: &str) -> Self {
        let text = text.trim();
        Self(Arc::new(Given { text: text.to_owned(), stated: id_of_name(text), ..Given::default() }))
    }

    /// From a definition, and the code that a file states beside it. That counts unless the two differ.
    pub fn with_code(definition: &str, authority: &str, code: u32) -> Self {
        if !is_definition(definition) {
            return Self::new(&format!("{authority}:{code}"));
        }
        let stated = Some((authority.to_ascii_uppercase(), code));
        Self(Arc::new(Given { text: definition.trim().to_owned(), stated, ..Given::default() }))
    }

    /// WGS 84, for a file that names no system and whose format then means that.
    pub fn implied() -> Self {
        let (text, stated) = (format!("{EPSG}:{WGS_84}"), Some((EPSG.to_owned(), WGS_84)));
        Self(Arc::new(Given { text, stated, is_implied: true, ..Given::default() }))
    }

    /// Whether it was [not stated](Self::implied).
    pub fn is_implied(&self) -> bool {
        self.0.is_implied
    }

    /// The name or definition that it was made from.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Its authority and code, such as `("ESRI", 54009)`: one that it states and that its definition bears out,
    /// or else one that has its definition.
    pub fn id(&self) -> Option<(&str, u32)> {
        let id = self.0.stated.as_ref();
        #[cfg(feature = "epsg")]
        let id = id.filter(|_| !is_definition(self.text())).or_else(|| self.definition().id.as_ref());
        id.map(|(authority, code)| (authority.as_str(), *code))
    }

    /// Its [code](Self::id), if that is the EPSG's.
    pub fn code(&self) -> Option<u32> {
        self.id().filter(|id| id.0 == EPSG).map(|id| id.1)
    }
}

#[cfg(feature = "epsg")]
impl Crs {
    fn definition(&self) -> &Definition {
        self.0.definition.get_or_init(|| Definition::of(self.text(), self.0.stated.as_ref()))
    }

    /// Whether its coordinates are known to be longitudes and latitudes.
    pub fn is_geographic(&self) -> bool {
        self.definition().is_geographic()
    }

    /// In well-known text of either version, unless it cannot be converted faithfully.
    pub fn to_wkt(&self) -> Option<String> {
        if is_wkt(self.text()) { Some(self.text().to_owned()) } else { self.definition().to_wkt() }
    }

    /// The same in the first version, which a `.prj` file needs.
    pub fn to_wkt_1(&self) -> Option<String> {
        if is_wkt_1(self.text()) { Some(self.text().to_owned()) } else { self.definition().to_wkt_1() }
    }

    /// The same as PROJJSON.
    pub fn to_projjson(&self) -> Option<String> {
        if self.text().starts_with('{') {
            Some(self.text().to_owned())
        } else {
            self.definition().to_projjson()
        }
    }
}

fn is_wkt(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.contains(['[', '(']) && text.contains('"')
}

/// Its keywords end in `CS`, and those of the second version in `CRS`.
#[cfg(feature = "epsg")]
fn is_wkt_1(text: &str) -> bool {
    text.split_once(['[', '('])
        .is_some_and(|(keyword, _)| keyword.trim().to_ascii_uppercase().ends_with("CS"))
}

fn is_definition(text: &str) -> bool {
    is_wkt(text.trim()) || text.trim().starts_with(['{', '+'])
}

fn id_of_name(name: &str) -> Option<Id> {
    let name = Some(name).filter(|name| !is_definition(name))?.to_ascii_uppercase();
    // A version may stand between the authority and the code.
    let mut parts = name.rsplit([':', '/']);
    let (last, authority) = (parts.next()?, parts.find(|part| part.starts_with(char::is_alphabetic)));
    match last {
        // These differ from the codes in the order of their axes.
        "CRS84" => Some((EPSG.to_owned(), WGS_84)),
        "CRS83" => Some((EPSG.to_owned(), 4269)),
        "CRS27" => Some((EPSG.to_owned(), 4267)),
        _ => Some((authority.unwrap_or(EPSG).to_owned(), last.parse().ok()?)),
    }
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        let is_alike = self.text() == other.text() || (self.id().is_some() && self.id() == other.id());
        #[cfg(feature = "epsg")]
        let is_alike = is_alike || self.definition().is_same(other.definition());
        is_alike
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((authority, code)) = self.id() {
            return write!(f, "{}:{code}", authority.escape_debug());
        }
        let json = serde_json::from_str::<serde_json::Value>(self.text()).unwrap_or_default();
        let name = json["name"].as_str().or(self.text().split('"').nth(1)).unwrap_or(self.text());
        write!(f, "{}", name.chars().take(80).collect::<String>().escape_debug())
    }
}
