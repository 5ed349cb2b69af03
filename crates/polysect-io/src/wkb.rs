//! Well-known binary, in the dialects of ISO and PostGIS, as bytes or as hexadecimal text.

use std::io::{self, Write};

use polysect_topology::Region;

use crate::binary::Cursor;
use crate::collector::{Collector, DEPTH_LIMIT};
use crate::text::{Scanner, decode};
use crate::{Contents, Crs, Error, Feature, Layer};

const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const MULTI_LINE_STRING: u32 = 5;
const MULTI_POLYGON: u32 = 6;
const COLLECTION: u32 = 7;
const CURVE_POLYGON: u32 = 10;
const MULTI_CURVE: u32 = 11;
const MULTI_SURFACE: u32 = 12;
const POLYHEDRAL_SURFACE: u32 = 15;
const TIN: u32 = 16;
const TRIANGLE: u32 = 17;
/// The flags of PostGIS in a type. ISO adds thousands for Z and M instead.
const HAS_Z: u32 = 0x8000_0000;
const HAS_M: u32 = 0x4000_0000;
const HAS_SRID: u32 = 0x2000_0000;

pub(crate) fn read(bytes: &[u8], as_layer: bool) -> Result<Contents, Error> {
    let mut found = Collector::new(as_layer);
    // The second byte of big-endian data is the top of the type, which is never a digit.
    if matches!(bytes, [] | [1, ..]) || matches!(bytes, [0, second, ..] if !matches!(second, b'0' | b'\\')) {
        read_geometries(bytes, &mut found)?;
        return Ok(found.finish());
    }
    let text = decode(bytes);
    let mut scanner = Scanner::new(&text, 0);
    while scanner.skip_space().peek().is_some() {
        let start = scanner;
        // PostgreSQL prints bytes with this prefix.
        let _ = scanner.eat(b'\\') && scanner.eat(b'x');
        let (pairs, odd) = scanner.take_while(|byte| byte.is_ascii_hexdigit()).as_chunks::<2>();
        if pairs.is_empty() || !odd.is_empty() {
            return Err(scanner.expected("WKB, as bytes or as pairs of hexadecimal digits"));
        }
        let value = |digit: u8| char::from(digit).to_digit(16).unwrap_or(0) as u8;
        let bytes: Vec<u8> = pairs.iter().map(|&[high, low]| 16 * value(high) + value(low)).collect();
        read_geometries(&bytes, &mut found).map_err(|error| start.fault(format!("at {error}")))?;
    }
    Ok(found.finish())
}

/// Any number, one after another.
fn read_geometries(bytes: &[u8], found: &mut Collector) -> Result<(), Error> {
    let mut cursor = Cursor::new(bytes, 0);
    loop {
        read_geometry(&mut cursor, 0, found)?;
        found.end_feature(Vec::new());
        if cursor.rest().trim_ascii().is_empty() {
            return Ok(());
        }
    }
}

/// Each geometry has one, also within another, so parts may differ in their byte order.
struct Header {
    is_big_endian: bool,
    kind: u32,
    axes: usize,
}

impl Header {
    fn read(cursor: &mut Cursor, found: &mut Collector) -> Result<Self, Error> {
        let start = *cursor;
        let [order @ (0 | 1)] = cursor.array()? else {
            return Err(start.fault("expected a geometry, which starts with the byte order 0 or 1"));
        };
        let mut header = Self { is_big_endian: order == 0, kind: 0, axes: 2 };
        let word = header.word(cursor)?;
        let code = word & !(HAS_Z | HAS_M | HAS_SRID);
        header.kind = if code < 4000 { code % 1000 } else { code };
        header.axes += usize::from(word & HAS_Z != 0 || matches!(code / 1000, 1 | 3));
        header.axes += usize::from(word & HAS_M != 0 || matches!(code / 1000, 2 | 3));
        found.has_more_axes |= header.axes > 2;
        if word & HAS_SRID != 0
            && let srid @ 1..0x8000_0000 = header.word(cursor)?
        {
            found.set_crs(Crs::epsg(srid)).map_err(|cause| start.fault(cause))?;
        }
        Ok(header)
    }

    fn word(&self, cursor: &mut Cursor) -> Result<u32, Error> {
        cursor.array().map(if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes })
    }

    fn points(&self, cursor: &mut Cursor) -> Result<Vec<[f64; 2]>, Error> {
        let (start, count) = (*cursor, self.word(cursor)? as usize);
        let numbers = cursor.items(count, 8 * self.axes, "points")?.as_chunks().0;
        let number =
            |bytes| if self.is_big_endian { f64::from_be_bytes(bytes) } else { f64::from_le_bytes(bytes) };
        let points: Vec<_> =
            numbers.chunks(self.axes).map(|point| [point[0], point[1]].map(number)).collect();
        start.require_finite(points.as_flattened()).map(|()| points)
    }
}

fn read_geometry(cursor: &mut Cursor, depth: usize, found: &mut Collector) -> Result<(), Error> {
    let start = *cursor;
    if depth == DEPTH_LIMIT {
        return Err(start.fault(format!("collections nest past the limit of {DEPTH_LIMIT}")));
    }
    let header = Header::read(cursor, found)?;
    match header.kind {
        POINT => {
            cursor.items(header.axes, 8, "coordinates")?;
            found.skip();
        }
        MULTI_POINT => {
            for _ in 0..header.word(cursor)? {
                let axes = read_part(cursor, POINT, found)?.axes;
                cursor.items(axes, 8, "coordinates")?;
            }
            found.skip();
        }
        LINE_STRING => found.add_paths([header.points(cursor)?.as_slice()].into_iter()),
        MULTI_LINE_STRING | MULTI_CURVE => {
            let parts =
                (0..header.word(cursor)?).map(|_| read_part(cursor, LINE_STRING, found)?.points(cursor));
            let paths = parts.collect::<Result<Vec<_>, _>>()?;
            found.add_paths(paths.iter().map(Vec::as_slice));
        }
        POLYGON | TRIANGLE => {
            for position in 0..header.word(cursor)? as usize {
                found.add_ring(position, &header.points(cursor)?);
            }
        }
        CURVE_POLYGON => {
            for position in 0..header.word(cursor)? as usize {
                let ring = read_part(cursor, LINE_STRING, found)?.points(cursor)?;
                found.add_ring(position, &ring);
            }
        }
        MULTI_POLYGON | COLLECTION | MULTI_SURFACE | POLYHEDRAL_SURFACE | TIN => {
            (0..header.word(cursor)?).try_for_each(|_| read_geometry(cursor, depth + 1, found))?
        }
        other => return Err(unexpected(&start, other)),
    }
    Ok(())
}

/// The header of a part that must be of one kind.
fn read_part(cursor: &mut Cursor, kind: u32, found: &mut Collector) -> Result<Header, Error> {
    let (start, header) = (*cursor, Header::read(cursor, found)?);
    if header.kind == kind { Ok(header) } else { Err(unexpected(&start, header.kind)) }
}

fn unexpected(start: &Cursor, kind: u32) -> Error {
    start.fault(format!(
        "a geometry of type {kind} cannot be read here; only points, straight lines and polygons can"
    ))
}

fn write_count(count: usize, writer: &mut impl Write) -> io::Result<()> {
    writer.write_all(&u32::try_from(count).map_err(io::Error::other)?.to_le_bytes())
}

fn write_header(kind: u32, srid: Option<u32>, count: usize, writer: &mut impl Write) -> io::Result<()> {
    writer.write_all(&[1])?;
    for word in [kind | srid.map_or(0, |_| HAS_SRID)].into_iter().chain(srid) {
        writer.write_all(&word.to_le_bytes())?;
    }
    write_count(count, writer)
}

fn write_points(points: &[[f64; 2]], writer: &mut impl Write) -> io::Result<()> {
    points.iter().try_for_each(|point| writer.write_all(point.map(f64::to_le_bytes).as_flattened()))
}

pub(crate) fn write(region: &Region, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    write_header(MULTI_POLYGON, srid, region.polygon_count(), writer)?;
    for polygon in region.polygons() {
        let rings = polygon.rings().filter(|ring| !ring.is_empty());
        write_header(POLYGON, None, rings.clone().count(), writer)?;
        for ring in rings {
            write_count(ring.len() + 1, writer)?;
            write_points(ring, writer)?;
            write_points(&ring[..1], writer)?;
        }
    }
    Ok(())
}

/// One collection of each feature's polygons and lines, since other programs read only one geometry.
pub(crate) fn write_layer(layer: &Layer, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    let parts =
        |feature: &Feature| usize::from(!feature.region.is_empty()) + usize::from(!feature.paths.is_empty());
    write_header(COLLECTION, srid, layer.features.iter().map(parts).sum(), writer)?;
    for Feature { region, paths, .. } in &layer.features {
        if !region.is_empty() {
            write(region, None, writer)?;
        }
        if !paths.is_empty() {
            write_header(MULTI_LINE_STRING, None, paths.len(), writer)?;
        }
        for path in paths {
            write_header(LINE_STRING, None, path.len(), writer)?;
            write_points(path, writer)?;
        }
    }
    Ok(())
}
