//! Well-known text, with the extensions of PostGIS and any number of geometries.

use std::io::{self, Write};

use polysect_topology::Region;

use crate::collector::{Collector, DEPTH_LIMIT};
use crate::text::{Scanner, Syntax, quoted, write_paths, write_polygons};
use crate::{Contents, Crs, Error, Feature, Layer};

struct Reader<'a> {
    scanner: Scanner<'a>,
    found: Collector,
    ring: Vec<[f64; 2]>,
}

pub(crate) fn read(text: &[u8], as_layer: bool) -> Result<Contents, Error> {
    let mut reader =
        Reader { scanner: Scanner::new(text, 0), found: Collector::new(as_layer), ring: Vec::new() };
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
        self.skip_axes();
        match kind {
            b"POLYGON" | b"TRIANGLE" => self.polygon(),
            b"MULTIPOLYGON" => self.list(Self::polygon),
            // GeoPackages give these types to shapes without any curve, too.
            b"CURVEPOLYGON" => self.polygon(),
            b"MULTISURFACE" => self.list(|reader| {
                let _ =
                    ["CURVEPOLYGON", "POLYGON"].iter().any(|word| reader.scanner.skip_space().eat_word(word));
                reader.skip_axes();
                reader.polygon()
            }),
            b"GEOMETRYCOLLECTION" if depth < DEPTH_LIMIT => self.list(|reader| reader.geometry(depth + 1)),
            b"GEOMETRYCOLLECTION" => {
                Err(start.fault(format!("collections nest past the limit of {DEPTH_LIMIT}")))
            }
            b"LINESTRING" | b"LINEARRING" | b"MULTILINESTRING" => self.paths(kind.starts_with(b"MULTI")),
            b"POINT" | b"MULTIPOINT" => {
                self.found.skip();
                self.skip(0)
            }
            b"" => Err(start.expected("a geometry such as POLYGON")),
            _ => Err(start.fault(format!(
                "{} is not a geometry type that can be read; use POLYGON or MULTIPOLYGON",
                quoted(word)
            ))),
        }
    }

    fn skip_axes(&mut self) {
        let _ = ["ZM", "Z", "M"].iter().any(|suffix| self.scanner.skip_space().eat_word(suffix));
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
            reader.ring.clear();
            reader.list(Self::point)?;
            reader.found.add_ring(position, &reader.ring);
            position += 1;
            Ok(())
        })
    }

    fn paths(&mut self, are_many: bool) -> Result<(), Error> {
        let mut paths = Vec::new();
        let mut path = |reader: &mut Self| {
            reader.ring.clear();
            reader.list(Self::point).map(|()| paths.push(reader.ring.clone()))
        };
        if are_many {
            self.list(path)?
        } else {
            path(self)?
        }
        self.found.add_paths(paths.iter().map(Vec::as_slice));
        Ok(())
    }

    /// Heights and measures are passed over.
    #[inline]
    fn point(&mut self) -> Result<(), Error> {
        self.ring.push([self.scanner.skip_space().number(b",)")?, self.scanner.skip_space().number(b",)")?]);
        for _ in 0..2 {
            if !matches!(self.scanner.skip_space().peek(), None | Some(b',' | b')')) {
                self.scanner.any_number(b",)")?;
                self.found.has_more_axes = true;
            }
        }
        Ok(())
    }

    fn skip(&mut self, depth: usize) -> Result<(), Error> {
        let is_list = |reader: &mut Self| {
            depth == 0 && matches!(reader.scanner.skip_space().peek(), Some(b'(' | b'E' | b'e'))
        };
        self.list(|reader| if is_list(reader) { reader.skip(1) } else { reader.point() })
    }
}

const SYNTAX: Syntax = Syntax { brackets: *b"()", point: ["", " ", ""] };

fn write_prefix(srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    srid.map_or(Ok(()), |srid| write!(writer, "SRID={srid};"))
}

pub(crate) fn write(region: &Region, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    write_prefix(srid, writer)?;
    write_region(region, writer)?;
    writer.write_all(b"\n")
}

/// One geometry on each line.
pub(crate) fn write_layer(layer: &Layer, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    if layer.features.is_empty() {
        return write(&Region::new(), srid, writer);
    }
    for Feature { region, paths, .. } in &layer.features {
        let has_paths = paths.iter().any(|path| !path.is_empty());
        if !region.is_empty() && !has_paths {
            write(region, srid, writer)?;
            continue;
        }
        write_prefix(srid, writer)?;
        if !region.is_empty() {
            writer.write_all(b"GEOMETRYCOLLECTION (")?;
            write_region(region, writer)?;
            writer.write_all(b", ")?;
        }
        if has_paths {
            writer.write_all(b"MULTILINESTRING (")?;
            write_paths(writer, paths, &SYNTAX)?;
            writer.write_all(if region.is_empty() { b")\n" } else { b"))\n" })?;
        } else {
            writer.write_all(b"GEOMETRYCOLLECTION EMPTY\n")?;
        }
    }
    Ok(())
}

fn write_region(region: &Region, writer: &mut impl Write) -> io::Result<()> {
    let (start, end) = match region.polygon_count() {
        _ if region.is_empty() => ("MULTIPOLYGON EMPTY", ""),
        1 => ("POLYGON ", ""),
        _ => ("MULTIPOLYGON (", ")"),
    };
    writer.write_all(start.as_bytes())?;
    write_polygons(writer, region, &SYNTAX)?;
    writer.write_all(end.as_bytes())
}
