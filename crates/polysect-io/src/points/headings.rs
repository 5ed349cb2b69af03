//! What the headings of a list's columns say.

use super::rows::Field;

/// The words that name x and y. A list that has several such pairs is read by the first.
const AXES: [[&[&str]; 2]; 3] = [
    [&["x"], &["y"]],
    [
        &["lon", "lng", "long", "longitude", "longitud", "longitudine", "längengrad", "lengtegraad"],
        &["lat", "latitude", "latitud", "latitudine", "breitengrad", "breedtegraad"],
    ],
    [
        &["easting", "eastings", "east", "e", "rechtswert", "ostwert", "ost", "este", "est"],
        &["northing", "northings", "north", "n", "hochwert", "nordwert", "nord", "norte"],
    ],
];
/// What is joined to such a word without a break, as in `XCOORD`.
const AFFIXES: &[&str] =
    &["coordinate", "coord", "koord", "decimal", "pos", "point", "gps", "utm", "deg", "dd"];
/// The words in the heading of a column that numbers or names the points.
const COUNTERS: &[&str] = &[
    "id", "fid", "gid", "oid", "pid", "uid", "objectid", "pointid", "ptid", "no", "nr", "nº", "num",
    "number", "nummer", "index", "idx", "row", "seq", "name", "label", "code", "station", "unnamed",
];
/// The same, if one is the whole heading.
const BARE_COUNTERS: &[&str] = &["point", "pt", "pnt", "punkt", "p", "n", "i", "node", "vertex"];

#[derive(Clone)]
pub(super) struct Heading {
    pub text: String,
    /// In lower case: `decimalLatitude` and `POINT_X1` have two each.
    words: Vec<String>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (mut spaced, mut last) = (String::new(), ' ');
        for character in text.chars() {
            if character.is_uppercase() && last.is_lowercase() {
                spaced.push(' ');
            }
            spaced.push(character);
            last = character;
        }
        let words = spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        Self { text: text.to_owned(), words: words.map(str::to_lowercase).collect() }
    }

    pub fn of_row(fields: &[Field]) -> Vec<Self> {
        fields.iter().map(|field| Self::new(&String::from_utf8_lossy(field.text))).collect()
    }

    /// Also one such as `#`, or none at all.
    pub fn is_counter(&self) -> bool {
        match &self.words[..] {
            [] => !self.text.contains(|c: char| c.is_ascii_digit()),
            [only] if BARE_COUNTERS.contains(&only.as_str()) => true,
            words => self.text.contains('#') || words.iter().any(|word| COUNTERS.contains(&word.as_str())),
        }
    }

    /// If one of its words is among the `names`, how many others it has.
    fn distance_to(&self, names: &[&str]) -> Option<usize> {
        let is_name = |word: &String| {
            let bare =
                AFFIXES.iter().filter_map(|affix| word.strip_prefix(affix).or(word.strip_suffix(affix)));
            bare.chain([word.as_str()]).any(|word| names.contains(&word))
        };
        self.words.iter().any(is_name).then(|| self.words.len() - 1)
    }

    /// The axis, 0 or 1, that it names.
    pub fn axis(&self) -> Option<usize> {
        (0..2).find(|&axis| AXES.iter().any(|pair| self.distance_to(pair[axis]).is_some()))
    }
}

/// The columns that headings name as the axes.
pub(super) struct Axes {
    pub columns: Vec<usize>,
    /// Whether another column has as good a claim.
    pub has_rival: bool,
}

impl Axes {
    pub fn named_by(headings: &[Heading]) -> Option<Self> {
        // The distance, the first column at it, and whether there is a second.
        let nearest = |names: &[&str]| {
            let all = headings
                .iter()
                .enumerate()
                .filter_map(|(at, heading)| Some((heading.distance_to(names)?, at)));
            let (distance, column) = all.clone().min()?;
            Some((distance, column, all.filter(|other| other.0 == distance).count() > 1))
        };
        let pairs = AXES.iter().filter_map(|pair| Some([nearest(pair[0])?, nearest(pair[1])?]));
        let [x, y] = pairs.filter(|[x, y]| x.1 != y.1).min_by_key(|[x, y]| x.0 + y.0)?;
        let z = nearest(&["z"]).map(|z| z.1).filter(|&z| z != x.1 && z != y.1);
        Some(Self { columns: [x.1, y.1].into_iter().chain(z).collect(), has_rival: x.2 || y.2 })
    }
}

/// Where blanks part the columns, puts together again such headings as `X (mm)` and `Point ID`.
pub(super) fn rejoined(parts: Vec<Heading>) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    for part in parts {
        let goes_on = |last: &mut Heading| {
            part.text.starts_with(['(', '['])
                || (last.is_counter() && part.is_counter() && part.axis().is_none())
        };
        let last = headings.pop_if(goes_on);
        headings
            .push(last.map_or(part.clone(), |last| Heading::new(&format!("{} {}", last.text, part.text))));
    }
    headings
}
