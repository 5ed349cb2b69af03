//! Text as a region: `fonts` finds the face, HarfRust chooses and places the glyphs, and `glyph` outlines each.

mod fonts;
mod glyph;
mod pattern;

use harfrust::{Buffer, GlyphId, Language, ShapeOptions, ShaperFont};
use polysect_geometry::{Operation, Region};
use rustc_hash::FxHashMap;

pub use self::fonts::Fonts;
use self::glyph::Glyph;
use crate::error::{Error, are_sizes, require, within_limit};
use crate::segments::Segments;

/// OpenSCAD's size is that of an em in points, set at 100 dots to the inch. Capitals so come out about that tall.
const EM_PER_SIZE: f64 = 100.0 / 72.0;
/// OpenSCAD 2021.01 scales all distances by this, but not the outlines.
const DISTANCES_OF_2021: f64 = 1000.0 / 1024.0;

/// Which point of a text is at x = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs, reason = "the names say it")]
pub enum HorizontalAlign {
    Left,
    Center,
    Right,
}

/// Which point of a text is at y = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs, reason = "the names say it")]
pub enum VerticalAlign {
    Baseline,
    Bottom,
    Center,
    Top,
}

/// Which way a text runs: left to right, right to left, top to bottom, or bottom to top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Direction {
    Ltr,
    Rtl,
    Ttb,
    Btt,
}

/// One line of text, with the arguments of OpenSCAD's `text`.
///
/// ```
/// use polysect_model::{HorizontalAlign, Part, Sketch, Text};
///
/// let label = Sketch::text(Text::new("M3", 6.0).with_font("Liberation Sans:style=Bold").with_halign(HorizontalAlign::Center));
/// let tag = Part::cube([20.0, 16.0, 2.0], true) + label.extrude(1.6);
/// assert_eq!(tag.to_mesh()?.component_count(), 1);
/// # Ok::<(), polysect_model::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Text {
    /// What it says.
    pub text: String,
    /// About the height of a capital.
    pub size: f64,
    /// A family and its style, as in `Liberation Serif:style=Bold Italic`. Without a family, it is that of the first
    /// font that was [added](Fonts::add_file), or else Liberation Sans.
    pub font: String,
    /// A factor on the distances between letters.
    pub spacing: f64,
    /// Without it, a line starts at x = 0, and a column is centred there.
    pub halign: Option<HorizontalAlign>,
    /// Without it, a line stands on y = 0, and a column hangs from there.
    pub valign: Option<VerticalAlign>,
    /// Without it, that of the script.
    pub direction: Option<Direction>,
    /// A tag such as `en`, by which a font may choose its glyphs.
    pub language: String,
    /// A tag such as `Latn`. If it is empty, the text tells.
    pub script: String,
    /// Each curve of a glyph gets an eighth of the edges of a circle whose radius is the size, and one more.
    pub segments: Segments,
    /// Whether it is laid out as by OpenSCAD 2021.01, which sets letters 2.3% closer than their font asks.
    pub is_as_in_2021: bool,
}

/// The outlines of a text.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lettering {
    /// It is valid: glyphs that overlap are united.
    pub region: Region,
    /// Tells of a font that stands in for another, and of characters that the font lacks.
    pub notes: Vec<String>,
}

/// A glyph in its line, in the font's units.
struct Placed {
    id: u32,
    offset: [f64; 2],
    advance: [f64; 2],
}

impl Text {
    /// In the default font, from the origin.
    pub fn new(text: impl Into<String>, size: f64) -> Self {
        Self {
            text: text.into(),
            size,
            font: String::new(),
            spacing: 1.0,
            halign: None,
            valign: None,
            direction: None,
            language: "en".to_owned(),
            script: String::new(),
            segments: Segments::default(),
            is_as_in_2021: false,
        }
    }

    polysect_geometry::setters! {
        with_font, font: impl Into<String>;
        with_spacing, spacing: f64;
        with_halign, halign: impl Into<Option<HorizontalAlign>>;
        with_valign, valign: impl Into<Option<VerticalAlign>>;
        with_direction, direction: impl Into<Option<Direction>>;
        with_segments, segments: Segments;
    }

    /// Its outlines in one of these fonts. A blank text needs none.
    pub fn outline(&self, fonts: &Fonts) -> Result<Lettering, Error> {
        require(are_sizes(&[self.size]), "the size of a text must be finite, and not negative")?;
        require(self.spacing.is_finite(), "the spacing of a text must be finite")?;
        if self.text.trim().is_empty() || self.size == 0.0 {
            return Ok(Lettering::default());
        }
        let (found, mut notes) = fonts.find(&self.font)?;
        let (line, is_column, missing) = self.shaped(&found.font)?;
        if !missing.is_empty() {
            notes.push(format!("the font {} has no glyph for {missing:?}", found.name));
        }
        let steps = (self.segments.around(self.size) / 8 + 1).max(2);
        let (mut glyphs, mut points) = (FxHashMap::default(), 0);
        for &Placed { id, .. } in &line {
            if let std::collections::hash_map::Entry::Vacant(new) = glyphs.entry(id) {
                new.insert(Glyph::of(&found, GlyphId::new(id), steps)?);
            }
            points += glyphs[&id].region.coordinates().len();
            within_limit(points as f64)?;
        }

        let scale = self.size * EM_PER_SIZE / f64::from(found.font.units_per_em());
        let (mut pen, mut all) = (self.start(&line, &glyphs, is_column), Region::new());
        for Placed { id, offset, advance } in line {
            let place = |point: &[f64; 2]| {
                [0, 1].map(|axis| scale * (point[axis] + self.distance_factor() * (pen[axis] + offset[axis])))
            };
            for (position, ring) in glyphs[&id].region.polygons().flat_map(|it| it.rings().enumerate()) {
                let ring = ring.iter().map(place);
                if position == 0 { all.push_polygon(ring) } else { all.push_hole(ring) }
            }
            pen = [0, 1].map(|axis| pen[axis] + advance[axis]);
        }
        Ok(Lettering {
            region: polysect_planar::boolean(Operation::Union, [&all], &Default::default())?,
            notes,
        })
    }

    fn distance_factor(&self) -> f64 {
        if self.is_as_in_2021 { DISTANCES_OF_2021 } else { 1.0 }
    }

    /// The glyphs, whether they form a column, and the characters that have none.
    fn shaped(&self, font: &harfrust::Font) -> Result<(Vec<Placed>, bool, String), Error> {
        use harfrust::Direction::{BottomToTop, Invalid, LeftToRight, RightToLeft, TopToBottom};
        let mut buffer = Buffer::new();
        buffer.push_str(&self.text);
        buffer.set_direction(match self.direction {
            None => Invalid,
            Some(Direction::Ltr) => LeftToRight,
            Some(Direction::Rtl) => RightToLeft,
            Some(Direction::Ttb) => TopToBottom,
            Some(Direction::Btt) => BottomToTop,
        });
        buffer.set_script(self.script.parse().ok().filter(|_| !self.script.is_empty()));
        buffer.set_language(Language::new(&self.language));
        buffer.guess_segment_properties();
        harfrust::shape(&ShaperFont::new(font), &mut buffer, ShapeOptions::new())
            .map_err(|error| Error::Font(format!("the text cannot be set: {error}")))?;

        let (infos, positions) = (buffer.glyph_infos(), buffer.glyph_positions());
        let lacking = infos.iter().filter(|info| info.glyph_id == 0);
        let lacking = lacking.filter_map(|info| self.text.get(info.cluster as usize..)?.chars().next());
        let missing = std::collections::BTreeSet::from_iter(lacking).into_iter().take(20).collect();
        let is_column = matches!(buffer.direction(), TopToBottom | BottomToTop);
        // Without metrics for columns, FreeType, and so OpenSCAD, centres each glyph in a typographic line.
        let metrics = font.metrics();
        let row = metrics.typo_line.filter(|_| is_column && metrics.vhea_line.is_none());
        let row =
            row.map(|line| line.ascender.to_f64() - line.descender.to_f64()).filter(|&height| height > 0.0);
        let line = infos.iter().zip(positions).map(|(info, at)| {
            let excess =
                row.filter(|_| at.y_advance != 0).map_or(0.0, |height| -f64::from(at.y_advance) - height);
            Placed {
                id: info.glyph_id,
                offset: [at.x_offset.into(), f64::from(at.y_offset) + excess / 2.0],
                advance: [at.x_advance.into(), f64::from(at.y_advance) + excess]
                    .map(|units| self.spacing * units),
            }
        });
        Ok((line.collect(), is_column, missing))
    }

    /// Where the pen starts, by OpenSCAD's rules: along a line or a column the advances count, and across it the ink.
    fn start(&self, line: &[Placed], glyphs: &FxHashMap<u32, Glyph>, is_column: bool) -> [f64; 2] {
        let length = |axis: usize| line.iter().map(|glyph| glyph.advance[axis]).sum::<f64>();
        let inked =
            || line.iter().map(|it| (it.offset, &glyphs[&it.id].extent)).filter(|it| !it.1.is_empty());
        let hull = |spans: &mut dyn Iterator<Item = [f64; 2]>| {
            spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
        };
        let ([left, right], [bottom, top]) = match (is_column, self.is_as_in_2021) {
            (false, is_old) => {
                let heights = inked().map(|(_, ink)| [ink.low[1], ink.high[1]]);
                ([0.0, length(0)], hull(&mut heights.chain(is_old.then_some([0.0; 2]))))
            }
            (true, true) => {
                (hull(&mut inked().map(|(_, ink)| [0.0, ink.high[0] - ink.low[0]])), [0.0, length(1)])
            }
            (true, false) => {
                let mut widths = inked().map(|([x, _], ink)| [x + ink.low[0], x + ink.high[0]]);
                (hull(&mut widths), [length(1), 0.0])
            }
        };
        let x = match self.halign {
            Some(HorizontalAlign::Left) => -left,
            Some(HorizontalAlign::Right) => -right,
            Some(HorizontalAlign::Center) if !is_column || self.is_as_in_2021 => -right / 2.0,
            _ => 0.0,
        };
        let y = match self.valign {
            Some(VerticalAlign::Bottom) => -bottom,
            Some(VerticalAlign::Top) => -top,
            Some(VerticalAlign::Center) => -(bottom + top) / 2.0,
            _ => 0.0,
        };
        [x, y]
    }
}
