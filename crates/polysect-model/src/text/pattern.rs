//! The name of a font as fontconfig spells it, and so OpenSCAD: `Family, Other Family:style=Bold Italic`.

use fontdb::{FaceInfo, Stretch, Style};

/// A word that holds another comes before it.
const WEIGHTS: [(&str, u16); 12] = [
    ("extralight", 200),
    ("ultralight", 200),
    ("extrabold", 800),
    ("ultrabold", 800),
    ("semibold", 600),
    ("demibold", 600),
    ("thin", 100),
    ("light", 300),
    ("medium", 500),
    ("bold", 700),
    ("black", 900),
    ("heavy", 900),
];
const SLANTED: [&str; 2] = ["italic", "oblique"];
const NARROW: [&str; 2] = ["condensed", "narrow"];

/// Names are compared without case, blanks and hyphens.
pub(super) fn folded(name: &str) -> String {
    name.chars().filter(|&letter| !" -_\\".contains(letter)).flat_map(char::to_lowercase).collect()
}

/// The folded families of a name, and its style.
pub(super) fn parse(name: &str) -> (Vec<String>, Look) {
    let (families, style) = name.split_once(':').unwrap_or((name, ""));
    // A size may follow the families, and means nothing here.
    let sized = families.rsplit_once('-').filter(|(_, size)| size.trim().parse::<f64>().is_ok());
    let families = sized.map_or(families, |(families, _)| families).split(',').map(folded);
    (families.filter(|family| !family.is_empty()).collect(), Look::REGULAR.with_words(&folded(style)))
}

/// What tells the faces of a family apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Look {
    pub weight: u16,
    pub is_slanted: bool,
    pub is_narrow: bool,
}

impl Look {
    const REGULAR: Self = Self { weight: 400, is_slanted: false, is_narrow: false };

    pub fn of(face: &FaceInfo) -> Self {
        let is_narrow = face.stretch.to_number() < Stretch::Normal.to_number();
        Self { weight: face.weight.0, is_slanted: face.style != Style::Normal, is_narrow }
    }

    /// With what a folded style says.
    pub fn with_words(self, style: &str) -> Self {
        let has_any = |words: [&str; 2]| words.iter().any(|word| style.contains(word));
        Self {
            weight: WEIGHTS.iter().find(|(word, _)| style.contains(word)).map_or(self.weight, |it| it.1),
            is_slanted: self.is_slanted || has_any(SLANTED),
            is_narrow: self.is_narrow || has_any(NARROW),
        }
    }

    /// Less for a face that is more like this one.
    pub fn distance(self, other: Self) -> (bool, bool, u16) {
        (
            self.is_slanted != other.is_slanted,
            self.is_narrow != other.is_narrow,
            self.weight.abs_diff(other.weight),
        )
    }
}

/// Whether a folded text has only words of style, as the end of `Arial Black` has.
pub(super) fn is_style(mut text: &str) -> bool {
    let words = || WEIGHTS.iter().map(|it| it.0).chain(SLANTED).chain(NARROW).chain(["regular"]);
    while let Some(rest) = words().find_map(|word| text.strip_prefix(word)) {
        text = rest;
    }
    text.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_has_families_and_a_style() {
        let (families, look) = parse("Noto Sans, DejaVu Sans-12:style=Semi Bold Italic");
        assert_eq!(families, ["notosans", "dejavusans"]);
        assert_eq!(look, Look { weight: 600, is_slanted: true, is_narrow: false });
        assert_eq!(parse(":bold").1.weight, 700);
        assert!(is_style("narrowbold") && !is_style("mono"));
    }
}
