//! A polyline for each ring and line, in the version of 2000, which is the first to state its unit.

use std::collections::BTreeMap;
use std::io::{self, Write};

use polysect_geometry::Operation;
use polysect_planar as planar;

use super::units::code_of;
use crate::conversion::Conversion;
use crate::text::{push_number, write_lines};
use crate::{Error, Feature, Frame, Unit};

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

pub(crate) fn write(features: &[Feature], frame: &Frame, writer: &mut impl Write) -> Result<(), Error> {
    // A unit that DXF has no code for becomes the millimetre.
    let millimetres =
        frame.millimetres_per_unit().map(|unit| if code_of(unit).is_some() { unit } else { 1.0 });
    let own =
        Frame { unit: Some(millimetres.map_or(Unit::default(), Unit::of_millimetres)), ..Frame::default() };
    let converted = Conversion::between(frame, &own).map(|conversion| {
        features.iter().map(|feature| valid(conversion.of_feature(feature))).collect::<io::Result<Vec<_>>>()
    });
    let converted = converted.transpose()?;
    let mut file = File { writer, handle: PLOT_STYLE };
    Ok(file.write(converted.as_deref().unwrap_or(features), millimetres.and_then(code_of).unwrap_or(0))?)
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

/// Its attribute `layer`, in the characters that a name may have.
fn layer_of(feature: &Feature) -> String {
    let name = feature.attribute("layer").map(ToString::to_string).unwrap_or_default();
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

    fn write(&mut self, features: &[Feature], unit: usize) -> io::Result<()> {
        let names: Vec<_> = features.iter().map(layer_of).collect();
        let layers: BTreeMap<_, _> =
            names.iter().map(String::as_str).chain(["0"]).map(|it| (it.to_uppercase(), it)).collect();
        let count: usize =
            features.iter().map(|feature| feature.region.ring_count() + feature.paths.len()).sum();
        let (seed, is_metric) =
            (FIXED_HANDLES + layers.len() + count, u8::from(!matches!(unit, 1..=3 | 8..=10 | 21..)));
        self.groups("0|SECTION|2|HEADER|9|$ACADVER|1|AC1015|9|$DWGCODEPAGE|3|ANSI_1252")?;
        self.groups(&format!(
            "9|$INSUNITS|70|{unit}|9|$MEASUREMENT|70|{is_metric}|9|$HANDSEED|5|{seed:X}|0|ENDSEC"
        ))?;
        self.groups("0|SECTION|2|CLASSES|0|ENDSEC")?;
        self.tables(layers.into_values())?;
        self.blocks()?;
        self.groups("0|SECTION|2|ENTITIES")?;
        for (feature, layer) in features.iter().zip(&names) {
            feature.region.rings().try_for_each(|ring| self.polyline(ring, true, layer))?;
            for path in &feature.paths {
                let is_closed = path.len() > 3 && path.first() == path.last();
                self.polyline(&path[..path.len() - usize::from(is_closed)], is_closed, layer)?;
            }
        }
        self.groups("0|ENDSEC")?;
        self.objects()?;
        self.groups("0|EOF")
    }

    /// AutoCAD opens no file that lacks any of these.
    fn tables<'a>(&mut self, layers: impl Iterator<Item = &'a str>) -> io::Result<()> {
        let entry = |groups: String| (None, groups);
        let line_types = ["ByBlock", "ByLayer", "Continuous"]
            .map(|name| entry(format!("2|{name}|70|0|3||72|65|73|0|40|0")));
        let layers = layers.map(|name| entry(format!("2|{name}|70|0|62|7|6|Continuous|390|{PLOT_STYLE:X}")));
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

    fn entity(&mut self, kind: &str, owner: usize, layer: &str) -> io::Result<()> {
        let handle = self.next_handle();
        self.groups(&format!("0|{kind}|5|{handle:X}|330|{owner:X}|100|AcDbEntity|8|{layer}"))
    }

    fn polyline(&mut self, points: &[[f64; 2]], is_closed: bool, layer: &str) -> io::Result<()> {
        if points.len() < 2 {
            return Ok(());
        }
        self.entity("LWPOLYLINE", MODEL, layer)?;
        self.groups(&format!("100|AcDbPolyline|90|{}|70|{}", points.len(), u8::from(is_closed)))?;
        write_lines(self.writer, 2 * points.len(), |at, text| {
            text.extend_from_slice([b" 10\n", b" 20\n"][at % 2]);
            push_number(text, points.as_flattened()[at]);
        })
    }
}
