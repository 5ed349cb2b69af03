//! What a file's coordinates refer to.

use std::fmt;

/// What the coordinates of a 2D file refer to, as far as it says. Nothing is ever reprojected: give
/// an input's frame to the writer, and the result lies where the input did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The coordinate system of a map layer.
    pub crs: Option<Crs>,
    /// The page of an SVG drawing, on which y points down.
    pub page: Option<Page>,
    /// The unit of a drawing in which y points up, as it does in DXF.
    pub unit: Option<Unit>,
}

impl Frame {
    /// The length of one unit, if the file states it.
    pub fn millimetres_per_unit(&self) -> Option<f64> {
        match &self.page {
            Some(page) => page.has_size.then_some(page.millimetres),
            None => self.unit?.millimetres(),
        }
    }

    /// Whether it is that of an SVG or DXF drawing.
    pub fn is_drawing(&self) -> bool {
        self.page.is_some() || self.unit.is_some()
    }

    /// The frame for a result of inputs with these: the first coordinate system, and the page or unit of
    /// the first drawing. [`Contents::convert_to`](crate::Contents::convert_to) takes each input there.
    pub fn common<'a>(frames: impl IntoIterator<Item = &'a Self, IntoIter: Clone>) -> Self {
        let frames = frames.into_iter();
        let mut common = frames.clone().find(|frame| frame.is_drawing()).cloned().unwrap_or_default();
        common.crs = frames.clone().find_map(|frame| frame.crs.clone());
        // A drawing that states no size is taken to be in the others' unit.
        if let Some(millimetres) = frames.clone().find_map(Self::millimetres_per_unit) {
            match &mut common.page {
                Some(page) => (page.millimetres, page.has_size) = (millimetres, true),
                None => common.unit = Some(Unit::of_millimetres(millimetres)),
            }
        }
        common
    }
}

/// The unit of a drawing. The default is one that the drawing does not state.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unit(Option<f64>);

impl Unit {
    /// The unit of this length. Unless that is positive and finite, it is not stated.
    pub fn of_millimetres(millimetres: f64) -> Self {
        Self((millimetres > 0.0 && millimetres.is_finite()).then_some(millimetres))
    }

    /// Its length, if that is stated.
    pub fn millimetres(self) -> Option<f64> {
        self.0
    }
}

/// The attributes that place an SVG drawing on paper, as they were written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    pub(crate) attributes: Vec<(&'static str, String)>,
    /// The length of a user unit.
    pub(crate) millimetres: f64,
    /// Without a width or a height, a drawing takes any size that it is given.
    pub(crate) has_size: bool,
    /// The y of its lower edge.
    pub(crate) bottom: f64,
}

impl Page {
    /// The length of one unit on paper.
    pub fn millimetres_per_unit(&self) -> f64 {
        self.millimetres
    }
}

/// A coordinate reference system. Two are equal if their codes are or, without codes, if their
/// definitions have the same numbers and projection.
#[derive(Clone, Debug)]
pub struct Crs {
    code: Option<u32>,
    text: String,
}

/// The names in `.prj` files, which hold no codes, of systems that other formats give by code.
const NAMES: &[(&str, u32)] = &[
    ("gcswgs1984", 4326),
    ("wgs84", 4326),
    ("gcsnorthamerican1983", 4269),
    ("gcsetrs1989", 4258),
    ("wgs1984webmercatorauxiliarysphere", 3857),
    ("etrs1989laea", 3035),
    ("britishnationalgrid", 27700),
    ("rgf1993lambert93", 2154),
    ("rdnew", 28992),
];

/// The same for UTM zones: the name around the zone's number, the code of zone 0, and the last zone.
const ZONES: &[(&str, &str, u32, u32)] = &[
    ("wgs1984utmzone", "n", 32600, 60),
    ("wgs1984utmzone", "s", 32700, 60),
    ("etrs1989utmzone", "n", 25800, 38),
    ("nad1983utmzone", "n", 26900, 23),
];

impl Crs {
    /// The system with this EPSG code.
    pub fn epsg(code: u32) -> Self {
        Self { code: Some(code), text: format!("EPSG:{code}") }
    }

    /// From a code such as `EPSG:32633`, a URN or URL of the OGC, or a definition in well-known text.
    pub fn new(text: &str) -> Self {
        let mut crs = Self { code: None, text: text.trim().to_owned() };
        crs.code = if crs.is_definition() { crs.code_of_definition() } else { crs.code_of_name() };
        crs
    }

    /// Its EPSG code, if that is known.
    pub fn code(&self) -> Option<u32> {
        self.code
    }

    /// The name or definition that it was made from.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn is_definition(&self) -> bool {
        self.text.contains('[')
    }

    fn name(&self) -> &str {
        self.text.split('"').nth(1).filter(|_| self.is_definition()).unwrap_or(&self.text)
    }

    fn code_of_name(&self) -> Option<u32> {
        let text = self.text.to_ascii_uppercase();
        match text.rsplit([':', '/']).next()? {
            // It differs from EPSG:4326 in the order of axes, but files put longitude first in both.
            "CRS84" => Some(4326),
            last if last == text || text.contains("EPSG") => last.parse().ok(),
            _ => None,
        }
    }

    fn code_of_definition(&self) -> Option<u32> {
        // Only an authority that closes the definition is that of the whole.
        let stated = self.text.rsplit_once("\"EPSG\"").filter(|(_, rest)| rest.matches(']').count() == 2);
        if let Some((_, rest)) = stated {
            return rest.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        }
        let name = letters_and_digits(self.name());
        let in_zone = |&(start, end, base, last): &(&str, &str, u32, u32)| {
            let zone: u32 = name.strip_prefix(start)?.strip_suffix(end)?.parse().ok()?;
            (1..=last).contains(&zone).then(|| base + zone)
        };
        NAMES.iter().find(|known| known.0 == name).map(|known| known.1).or(ZONES.iter().find_map(in_zone))
    }

    /// Programs name one system differently, and round its parameters differently.
    fn essence(&self) -> Vec<String> {
        if !self.is_definition() {
            return vec![letters_and_digits(&self.text)];
        }
        let numbers = self.text.split([',', '[', ']']).filter_map(|word| word.trim().parse::<f64>().ok());
        let named =
            |keyword: &str| self.text.split_once(keyword)?.1.split('"').nth(1).map(letters_and_digits);
        let names = ["DATUM", "PROJECTION"].into_iter().filter_map(named);
        numbers.map(|number| format!("{number:.9e}")).chain(names).collect()
    }
}

fn letters_and_digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        match (self.code, other.code) {
            (Some(code), Some(other)) => code == other,
            _ => self.essence() == other.essence(),
        }
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.code {
            Some(code) => write!(f, "EPSG:{code}"),
            None => write!(f, "{}", self.name().chars().take(80).collect::<String>().escape_debug()),
        }
    }
}
