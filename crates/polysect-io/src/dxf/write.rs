//! A polyline for each ring and line, in the version of 2000, which is the first to state its unit.
//! A drawing with true colours is in that of 2004.

use std::collections::BTreeMap;
use std::io::{self, Write};

use polysect_geometry::Operation;
use polysect_planar as planar;

use super::units::code_of;
use crate::conversion::Conversion;
use crate::drawing::{Colour, Figure, Line, figures};
use crate::text::{push_number, write_lines};
use crate::{Error, Feature, Frame, Unit, WriteOptions};

/// The handles of what every drawing has. Those of tables and of all else follow.
const MODEL: usize = 1;
const PAPER: usize = 2;
const ROOT: usize = 3;
const GROUPS: usize = 4;
const PLOT_STYLES: usize = 5;
const PLOT_STYLE: usize = 6;
/// More than there are objects beside the layers and polylines.
const FIXED_HANDLES: usize = 32;
const SPACES: [(&str, usize); 2] = [("*Model_Space", MODEL), ("*Paper_Space", PAPER)];
const NAME_LIMIT: usize = 255;
/// The number of the colour that is black on paper.
const PLAIN: u8 = 7;

pub(crate) fn write(
    features: &[Feature],
    options: &WriteOptions,
    writer: &mut impl Write,
) -> Result<(), Error> {
    let (frame, mut options) = (&options.frame, options.clone());
    // A unit that DXF has no code for becomes the millimetre.
    let millimetres =
        frame.millimetres_per_unit().map(|unit| if code_of(unit).is_some() { unit } else { 1.0 });
    let own =
        Frame { unit: Some(millimetres.map_or(Unit::default(), Unit::of_millimetres)), ..Frame::default() };
    let converted = Conversion::between(frame, &own).map(|conversion| {
        options.frame.artwork = conversion.of_artwork(&frame.artwork);
        options.accuracy = options.accuracy.map(|accuracy| accuracy * conversion.factor());
        features.iter().map(|feature| valid(conversion.of_feature(feature))).collect::<io::Result<Vec<_>>>()
    });
    let converted = converted.transpose()?;
    let figures = figures(converted.as_deref().unwrap_or(features), &options);
    let mut file = File { writer, handle: PLOT_STYLE };
    Ok(file.write(&figures, frame.artwork.has_cuts(), millimetres.and_then(code_of).unwrap_or(0))?)
}

/// Converting rounds, which can make edges cross.
fn valid(mut feature: Feature) -> io::Result<Feature> {
    if !feature.paths.iter().flatten().flatten().all(|x| x.is_finite()) {
        return Err(io::Error::other("a coordinate overflows in millimetres"));
    }
    let options = planar::Options::default();
    feature.region =
        planar::boolean(Operation::Union, [&feature.region], &options).map_err(io::Error::other)?;
    Ok(feature)
}

/// The number of a figure's colour, and the true colour if that is none of the numbered ones.
fn colour_of(figure: &Figure) -> (u8, Option<u32>) {
    let paint = figure.ink.fill.as_ref().filter(|_| figure.is_area).or(figure.ink.stroke.as_ref());
    paint.and_then(|paint| Colour::named(paint)).map_or((PLAIN, None), Colour::in_dxf)
}

/// In the characters that a name may have.
fn layer_of(figure: &Figure) -> String {
    let name = figure.ink.layer.as_deref().unwrap_or_default();
    let escaped = |character: char| match character {
        ' '..='~' if !"<>/\\\":;?*|=`,^".contains(character) => character.to_string(),
        '\u{a0}'..='\u{ffff}' => format!("\\U+{:04X}", u32::from(character)),
        _ => "_".to_owned(),
    };
    if name.trim().is_empty() {
        "0".to_owned()
    } else {
        name.trim().chars().take(NAME_LIMIT).map(escaped).collect()
    }
}

struct File<'a, W> {
    writer: &'a mut W,
    /// The last one that was given out.
    handle: usize,
}

impl<W: Write> File<'_, W> {
    /// Codes and values, with bars between them all.
    fn groups(&mut self, groups: &str) -> io::Result<()> {
        let mut parts = groups.split('|');
        while let (Some(code), Some(value)) = (parts.next(), parts.next()) {
            writeln!(self.writer, "{code:>3}\n{value}")?;
        }
        Ok(())
    }

    fn next_handle(&mut self) -> usize {
        self.handle += 1;
        self.handle
    }

    fn write(&mut self, figures: &[Figure], has_cuts: bool, unit: usize) -> io::Result<()> {
        let looks: Vec<_> = figures.iter().map(|figure| (layer_of(figure), colour_of(figure))).collect();
        // A layer has the colour of its figures if they all have one.
        let mut layers = BTreeMap::new();
        for (name, (number, _)) in &looks {
            let (_, common) = layers.entry(name.to_uppercase()).or_insert((name.as_str(), *number));
            *common = if common == number { *number } else { PLAIN };
        }
        layers.entry("0".to_owned()).or_insert(("0", PLAIN));
        let count: usize = figures.iter().map(|figure| figure.lines.len()).sum();
        let version = if looks.iter().any(|(_, colour)| colour.1.is_some()) { "AC1018" } else { "AC1015" };
        let (seed, is_metric) =
            (FIXED_HANDLES + layers.len() + count, u8::from(!matches!(unit, 1..=3 | 8..=10 | 21..)));
        self.groups(&format!("0|SECTION|2|HEADER|9|$ACADVER|1|{version}|9|$DWGCODEPAGE|3|ANSI_1252"))?;
        self.groups(&format!(
            "9|$INSUNITS|70|{unit}|9|$MEASUREMENT|70|{is_metric}|9|$HANDSEED|5|{seed:X}|0|ENDSEC"
        ))?;
        self.groups("0|SECTION|2|CLASSES|0|ENDSEC")?;
        self.tables(layers.into_values())?;
        self.blocks()?;
        self.groups("0|SECTION|2|ENTITIES")?;
        for (figure, (layer, colour)) in figures.iter().zip(&looks) {
            let look = match colour {
                (number, Some(rgb)) => format!("{layer}|62|{number}|420|{rgb}"),
                (PLAIN, None) => layer.clone(),
                (number, None) => format!("{layer}|62|{number}"),
            };
            if figure.stays_filled(has_cuts) {
                self.hatch(&figure.lines, &look)?;
            } else {
                figure.lines.iter().try_for_each(|line| self.polyline(line, &look))?;
            }
        }
        self.groups("0|ENDSEC")?;
        self.objects()?;
        self.groups("0|EOF")
    }

    /// AutoCAD opens no file that lacks any of these.
    fn tables<'a>(&mut self, layers: impl Iterator<Item = (&'a str, u8)>) -> io::Result<()> {
        let entry = |groups: String| (None, groups);
        let line_types = ["ByBlock", "ByLayer", "Continuous"]
            .map(|name| entry(format!("2|{name}|70|0|3||72|65|73|0|40|0")));
        let layers = layers.map(|(name, colour)| {
            entry(format!("2|{name}|70|0|62|{colour}|6|Continuous|390|{PLOT_STYLE:X}"))
        });
        self.groups("0|SECTION|2|TABLES")?;
        for (table, class, entries) in [
            ("VPORT", "Viewport", Vec::new()),
            ("LTYPE", "Linetype", line_types.to_vec()),
            ("LAYER", "Layer", layers.collect()),
            (
                "STYLE",
                "TextStyle",
                vec![entry("2|Standard|70|0|40|0|41|1|50|0|71|0|42|2.5|3|txt|4|".to_owned())],
            ),
            ("VIEW", "View", Vec::new()),
            ("UCS", "UCS", Vec::new()),
            ("APPID", "RegApp", vec![entry("2|ACAD|70|0".to_owned())]),
            ("DIMSTYLE", "DimStyle", vec![entry("2|Standard|70|0".to_owned())]),
            (
                "BLOCK_RECORD",
                "Block",
                SPACES.map(|(name, handle)| (Some(handle), format!("2|{name}"))).to_vec(),
            ),
        ] {
            let (owner, count) = (self.next_handle(), entries.len().min(i16::MAX as usize));
            let (more, code) = if table == "DIMSTYLE" { ("|100|AcDbDimStyleTable", 105) } else { ("", 5) };
            self.groups(&format!(
                "0|TABLE|2|{table}|5|{owner:X}|330|0|100|AcDbSymbolTable|70|{count}{more}"
            ))?;
            for (handle, groups) in entries {
                let handle = handle.unwrap_or_else(|| self.next_handle());
                self.groups(&format!("0|{table}|{code}|{handle:X}|330|{owner:X}|100|AcDbSymbolTableRecord"))?;
                self.groups(&format!("100|AcDb{class}TableRecord|{groups}"))?;
            }
            self.groups("0|ENDTAB")?;
        }
        self.groups("0|ENDSEC")
    }

    fn blocks(&mut self) -> io::Result<()> {
        self.groups("0|SECTION|2|BLOCKS")?;
        for (name, owner) in SPACES {
            self.entity("BLOCK", owner, "0")?;
            self.groups(&format!("100|AcDbBlockBegin|2|{name}|70|0|10|0|20|0|30|0|3|{name}|1|"))?;
            self.entity("ENDBLK", owner, "0")?;
            self.groups("100|AcDbBlockEnd")?;
        }
        self.groups("0|ENDSEC")
    }

    fn objects(&mut self) -> io::Result<()> {
        self.groups(&format!("0|SECTION|2|OBJECTS|0|DICTIONARY|5|{ROOT:X}|330|0|100|AcDbDictionary"))?;
        self.groups(&format!("3|ACAD_GROUP|350|{GROUPS:X}|3|ACAD_PLOTSTYLENAME|350|{PLOT_STYLES:X}"))?;
        self.groups(&format!("0|DICTIONARY|5|{GROUPS:X}|330|{ROOT:X}|100|AcDbDictionary"))?;
        self.groups(&format!("0|ACDBDICTIONARYWDFLT|5|{PLOT_STYLES:X}|330|{ROOT:X}|100|AcDbDictionary"))?;
        self.groups(&format!(
            "3|Normal|350|{PLOT_STYLE:X}|100|AcDbDictionaryWithDefault|340|{PLOT_STYLE:X}"
        ))?;
        self.groups(&format!("0|ACDBPLACEHOLDER|5|{PLOT_STYLE:X}|330|{PLOT_STYLES:X}|0|ENDSEC"))
    }

    /// Its `look` is the name of its layer, and any groups of its colour.
    fn entity(&mut self, kind: &str, owner: usize, look: &str) -> io::Result<()> {
        let handle = self.next_handle();
        self.groups(&format!("0|{kind}|5|{handle:X}|330|{owner:X}|100|AcDbEntity|8|{look}"))
    }

    fn polyline(&mut self, line: &Line, look: &str) -> io::Result<()> {
        self.entity("LWPOLYLINE", MODEL, look)?;
        self.groups(&format!("100|AcDbPolyline|90|{}|70|{}", line.points.len(), u8::from(line.is_closed)))?;
        self.vertices(line)
    }

    fn hatch(&mut self, rings: &[Line], look: &str) -> io::Result<()> {
        self.entity("HATCH", MODEL, look)?;
        self.groups(&format!(
            "100|AcDbHatch|10|0|20|0|30|0|210|0|220|0|230|1|2|SOLID|70|1|71|0|91|{}",
            rings.len()
        ))?;
        for ring in rings {
            self.groups(&format!(
                "92|2|72|{}|73|1|93|{}",
                u8::from(!ring.bulges.is_empty()),
                ring.points.len()
            ))?;
            self.vertices(ring)?;
            self.groups("97|0")?;
        }
        self.groups("75|0|76|1|98|0")
    }

    fn vertices(&mut self, Line { points, bulges, .. }: &Line) -> io::Result<()> {
        write_lines(self.writer, points.len(), |at, text| {
            for (code, &value) in
                [" 10\n", "\n 20\n", "\n 42\n"].iter().zip(points[at].iter().chain(bulges.get(at)))
            {
                text.extend_from_slice(code.as_bytes());
                push_number(text, value);
            }
        })
    }
}
