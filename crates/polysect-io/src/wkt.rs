//! Well-known text, with the extensions of PostGIS and any number of geometries.

use std::io::{self, Write};

use polysect_geometry::Region;

use crate::collector::{Collector, DEPTH_LIMIT, Height, NO_HEIGHT};
use crate::parts::{Axes, Class, Parts};
use crate::text::{Scanner, Syntax, quoted, write_polygons};
use crate::{Contents, Crs, Error, Layer, ReadOptions};

struct Reader<'a> {
    scanner: Scanner<'a>,
    found: Collector,
    ring: Vec<[f64; 2]>,
    heights: Vec<Height>,
    /// Whether a third number is a measure.
    is_measured: bool,
}

pub(crate) fn read(text: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let (scanner, found) = (Scanner::new(text, 0), Collector::new(options));
    let mut reader = Reader { scanner, found, ring: Vec::new(), heights: Vec::new(), is_measured: false };
    loop {
        if reader.scanner.skip_space().eat_word("SRID") {
            reader.scanner.expect(b'=')?;
            let (start, code) = (*reader.scanner.skip_space(), reader.scanner.number(b";")?);
            // Zero and less mean that it is unknown.
            if code > 0.0 {
                reader.found.set_crs(Crs::epsg(code as u32)).map_err(|cause| start.fault(cause))?;
            }
            reader.scanner.expect(b';')?;
        }
        reader.geometry(0)?;
        reader.found.end_feature(Vec::new());
        reader.scanner.take_while(|byte| byte.is_ascii_whitespace() || byte == b';' || byte == b',');
        if reader.scanner.peek().is_none() {
            return Ok(reader.found.finish());
        }
    }
}

impl Reader<'_> {
    fn geometry(&mut self, depth: usize) -> Result<(), Error> {
        let start = *self.scanner.skip_space();
        let word = self.scanner.take_while(|byte| byte.is_ascii_alphabetic());
        let upper = word.to_ascii_uppercase();
        let kind =
            [&b"ZM"[..], b"Z", b"M"].iter().find_map(|suffix| upper.strip_suffix(*suffix)).unwrap_or(&upper);
        self.is_measured = upper[kind.len()..] == *b"M" || (depth > 0 && self.is_measured);
        self.read_axes();
        match kind {
            b"POLYGON" | b"TRIANGLE" => self.polygon(),
            b"MULTIPOLYGON" => self.list(Self::polygon),
            // GeoPackages give these types to shapes without any curve, too.
            b"CURVEPOLYGON" => self.polygon(),
            b"MULTISURFACE" => self.list(|reader| {
                let _ =
                    ["CURVEPOLYGON", "POLYGON"].iter().any(|word| reader.scanner.skip_space().eat_word(word));
                reader.read_axes();
                reader.polygon()
            }),
            b"GEOMETRYCOLLECTION" if depth < DEPTH_LIMIT => self.list(|reader| reader.geometry(depth + 1)),
            b"GEOMETRYCOLLECTION" => {
                Err(start.fault(format!("collections nest past the limit of {DEPTH_LIMIT}")))
            }
            b"LINESTRING" | b"LINEARRING" | b"MULTILINESTRING" => self.paths(kind.starts_with(b"MULTI")),
            b"POINT" | b"MULTIPOINT" => {
                self.clear();
                self.points(0).map(|()| self.found.add_points(&self.ring, &self.heights))
            }
            b"" => Err(start.expected("a geometry such as POLYGON")),
            _ => Err(start.fault(format!(
                "{} is not a geometry type that can be read; use POLYGON or MULTIPOLYGON",
                quoted(word)
            ))),
        }
    }

    fn read_axes(&mut self) {
        if let Some(suffix) =
            ["ZM", "Z", "M"].into_iter().find(|suffix| self.scanner.skip_space().eat_word(suffix))
        {
            self.is_measured = suffix == "M";
        }
    }

    fn clear(&mut self) {
        self.ring.clear();
        self.heights.clear();
    }

    /// `EMPTY`, or items in parentheses.
    #[inline]
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if self.scanner.skip_space().eat_word("EMPTY") {
            return Ok(());
        }
        self.scanner.expect(b'(')?;
        loop {
            item(self)?;
            if !self.scanner.skip_space().eat(b',') {
                return if self.scanner.eat(b')') {
                    Ok(())
                } else {
                    Err(self.scanner.expected("`,` or `)`"))
                };
            }
        }
    }

    fn polygon(&mut self) -> Result<(), Error> {
        let mut position = 0;
        self.list(|reader| {
            reader.clear();
            reader.list(Self::point)?;
            reader.found.add_ring(position, &reader.ring, &reader.heights);
            position += 1;
            Ok(())
        })
    }

    fn paths(&mut self, are_many: bool) -> Result<(), Error> {
        let mut paths = Vec::new();
        let mut path = |reader: &mut Self| {
            reader.clear();
            reader.list(Self::point).map(|()| paths.push((reader.ring.clone(), reader.heights.clone())))
        };
        if are_many {
            self.list(path)?
        } else {
            path(self)?
        }
        self.found.add_paths(paths.iter().map(|path| (&path.0[..], &path.1[..])));
        Ok(())
    }

    #[inline]
    fn point(&mut self) -> Result<(), Error> {
        self.ring.push([self.scanner.skip_space().number(b",)")?, self.scanner.skip_space().number(b",)")?]);
        for axis in usize::from(self.is_measured)..2 {
            if !matches!(self.scanner.skip_space().peek(), None | Some(b',' | b')')) {
                self.heights.resize(self.ring.len(), NO_HEIGHT);
                self.heights[self.ring.len() - 1][axis] = self.scanner.any_number(b",)")?;
            }
        }
        Ok(())
    }

    fn points(&mut self, depth: usize) -> Result<(), Error> {
        let is_list = |reader: &mut Self| {
            depth == 0 && matches!(reader.scanner.skip_space().peek(), Some(b'(' | b'E' | b'e'))
        };
        self.list(|reader| if is_list(reader) { reader.points(1) } else { reader.point() })
    }
}

const SYNTAX: Syntax = Syntax { brackets: *b"()", point: ["", " ", ""] };

fn write_prefix(srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    srid.map_or(Ok(()), |srid| write!(writer, "SRID={srid};"))
}

pub(crate) fn write(region: &Region, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    let (start, end) = match region.polygon_count() {
        _ if region.is_empty() => ("MULTIPOLYGON EMPTY", ""),
        1 => ("POLYGON ", ""),
        _ => ("MULTIPOLYGON (", ")"),
    };
    write_prefix(srid, writer)?;
    writer.write_all(start.as_bytes())?;
    write_polygons(writer, region, &SYNTAX)?;
    writeln!(writer, "{end}")
}

/// One geometry on each line.
pub(crate) fn write_layer(layer: &Layer, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    if layer.features.is_empty() {
        return write(&Region::new(), srid, writer);
    }
    for feature in &layer.features {
        let axes = Axes::of(std::slice::from_ref(feature));
        let suffix = ["", " Z", " M", " ZM"][usize::from(axes.z) + 2 * usize::from(axes.m)];
        write_prefix(srid, writer)?;
        let (parts, is_collection) =
            (Parts::of(feature), Class::of(feature) == Some(Class::GeometryCollection));
        if is_collection {
            write!(writer, "GEOMETRYCOLLECTION{suffix} (")?;
        }
        for (position, class) in Class::of_parts(feature).enumerate() {
            let (mut name, text) =
                (class.name().to_ascii_uppercase(), SYNTAX.coordinates(&parts, class, axes));
            let is_single = class == Class::MultiPolygon && parts.polygons.len() == 1;
            name.drain(..if is_single { "MULTI".len() } else { 0 });
            write!(writer, "{}{name}{suffix} ", if position > 0 { ", " } else { "" })?;
            writer.write_all(if is_single { &text[1..text.len() - 1] } else { &text })?;
        }
        let end = if feature.is_empty() {
            "GEOMETRYCOLLECTION EMPTY"
        } else if is_collection {
            ")"
        } else {
            ""
        };
        writeln!(writer, "{end}")?;
    }
    Ok(())
}
