//! How a figure of a drawing looks, which tells a cutter what to do with it.

use crate::{Feature, Value};

pub(crate) const LAYER: &str = "layer";
pub(crate) const FILL: &str = "fill";
pub(crate) const STROKE: &str = "stroke";
pub(crate) const LINE_WIDTH: &str = "line_width";

/// A layer with one of these words in its name is engraved.
const ENGRAVED: [&str; 19] = [
    "engrave",
    "engraved",
    "engraves",
    "engraving",
    "engravings",
    "etch",
    "etched",
    "etching",
    "score",
    "scores",
    "scoring",
    "scribe",
    "mark",
    "marks",
    "marking",
    "raster",
    "gravur",
    "gravure",
    "grabado",
];

/// A colour is one of CSS, or the number of one of DXF's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ink {
    pub layer: Option<String>,
    pub fill: Option<String>,
    pub stroke: Option<String>,
    /// Of the stroke, in millimetres.
    pub width: Option<f64>,
}

impl Ink {
    pub fn of(feature: &Feature) -> Self {
        let text =
            |name| feature.attribute(name).filter(|&value| *value != Value::Null).map(Value::to_string);
        let paint = |name| text(name).filter(|paint| paint != "none");
        let width = feature.attribute(LINE_WIDTH).and_then(Value::number).filter(|width| width.is_finite());
        Self { layer: text(LAYER), fill: paint(FILL), stroke: paint(STROKE), width }
    }

    pub fn attributes(&self) -> Vec<(String, Value)> {
        let texts = [(LAYER, &self.layer), (FILL, &self.fill), (STROKE, &self.stroke)];
        let texts =
            texts.into_iter().filter_map(|(name, text)| Some((name.to_owned(), Value::Text(text.clone()?))));
        texts.chain(self.width.map(|width| (LINE_WIDTH.to_owned(), Value::Real(width)))).collect()
    }

    pub fn is_on_engraved_layer(&self) -> bool {
        let mut words = self.layer.iter().flat_map(|name| name.split(|letter: char| !letter.is_alphabetic()));
        words.any(|word| ENGRAVED.iter().any(|known| known.eq_ignore_ascii_case(word)))
    }
}
