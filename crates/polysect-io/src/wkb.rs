//! Well-known binary, in the dialects of ISO and PostGIS, as bytes or as hexadecimal text.

use std::io::{self, Write};

use polysect_geometry::Region;

use crate::binary::Cursor;
use crate::collector::{Collector, DEPTH_LIMIT, Height};
use crate::encoding::decode;
use crate::parts::{Axes, Class, Parts, Vertex};
use crate::polyline::require_finite;
use crate::text::Scanner;
use crate::{Contents, Crs, Error, Feature, Layer, ReadOptions};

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

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let mut found = Collector::new(options);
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
    axes: Axes,
}

impl Header {
    fn read(cursor: &mut Cursor, found: &mut Collector) -> Result<Self, Error> {
        let start = *cursor;
        let [order @ (0 | 1)] = cursor.array()? else {
            return Err(start.fault("expected a geometry, which starts with the byte order 0 or 1"));
        };
        let mut header = Self { is_big_endian: order == 0, kind: 0, axes: Axes::default() };
        let word = header.word(cursor)?;
        let code = word & !(HAS_Z | HAS_M | HAS_SRID);
        header.kind = if code < 4000 { code % 1000 } else { code };
        header.axes.z = word & HAS_Z != 0 || matches!(code / 1000, 1 | 3);
        header.axes.m = word & HAS_M != 0 || matches!(code / 1000, 2 | 3);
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

    fn line(&self, cursor: &mut Cursor) -> Result<Line, Error> {
        let (start, count) = (*cursor, self.word(cursor)? as usize);
        let line = self.vertices(cursor, count)?;
        require_finite(&line.0).map_err(|cause| start.fault(cause)).map(|()| line)
    }

    /// An empty point has NaN for its coordinates.
    fn point(&self, cursor: &mut Cursor) -> Result<Line, Error> {
        let (start, point) = (*cursor, self.vertices(cursor, 1)?);
        if point.0[0].iter().all(|x| x.is_nan()) {
            return Ok(Line::default());
        }
        require_finite(&point.0).map_err(|cause| start.fault(cause)).map(|()| point)
    }

    fn vertices(&self, cursor: &mut Cursor, count: usize) -> Result<Line, Error> {
        let width = self.axes.count();
        let vertices = cursor.items(count, 8 * width, "points")?.as_chunks().0.chunks(width);
        let number =
            |bytes| if self.is_big_endian { f64::from_be_bytes(bytes) } else { f64::from_le_bytes(bytes) };
        let heights =
            vertices.clone().take_while(|_| width > 2).map(|it| self.axes.height(|at| number(it[2 + at])));
        Ok((vertices.map(|vertex| [vertex[0], vertex[1]].map(number)).collect(), heights.collect()))
    }
}

type Line = (Vec<[f64; 2]>, Vec<Height>);

pub(crate) fn read_geometry(cursor: &mut Cursor, depth: usize, found: &mut Collector) -> Result<(), Error> {
    let start = *cursor;
    if depth == DEPTH_LIMIT {
        return Err(start.fault(format!("collections nest past the limit of {DEPTH_LIMIT}")));
    }
    let header = Header::read(cursor, found)?;
    let mut parts =
        |kind: u32, read: fn(&Header, &mut Cursor) -> Result<Line, Error>, found: &mut Collector| {
            (0..header.word(cursor)?)
                .map(|_| read(&read_part(cursor, kind, found)?, cursor))
                .collect::<Result<Vec<_>, _>>()
        };
    match header.kind {
        MULTI_POINT => {
            let (points, heights): (Vec<_>, Vec<_>) = parts(POINT, Header::point, found)?.into_iter().unzip();
            found.add_points(&points.concat(), &heights.concat());
        }
        MULTI_LINE_STRING | MULTI_CURVE => {
            let paths = parts(LINE_STRING, Header::line, found)?;
            found.add_paths(paths.iter().map(|path| (&path.0[..], &path.1[..])));
        }
        CURVE_POLYGON => {
            for (position, (ring, heights)) in parts(LINE_STRING, Header::line, found)?.iter().enumerate() {
                found.add_ring(position, ring, heights);
            }
        }
        POINT => header.point(cursor).map(|(point, height)| found.add_points(&point, &height))?,
        LINE_STRING => {
            header.line(cursor).map(|(path, heights)| found.add_paths([(&path[..], &heights[..])]))?
        }
        POLYGON | TRIANGLE => {
            for position in 0..header.word(cursor)? as usize {
                header.line(cursor).map(|(ring, heights)| found.add_ring(position, &ring, &heights))?;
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

pub(crate) fn write(region: &Region, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    let mut writer = Writer::new(writer, Axes::default(), srid);
    writer.header(MULTI_POLYGON, region.polygon_count())?;
    for polygon in region.polygons() {
        let rings = polygon.rings().filter(|ring| !ring.is_empty());
        writer.header(POLYGON, rings.clone().count())?;
        for ring in rings {
            writer.count(ring.len() + 1)?;
            for point in ring.iter().chain(&ring[..1]) {
                writer.writer.write_all(point.map(f64::to_le_bytes).as_flattened())?;
            }
        }
    }
    Ok(())
}

/// One collection of each feature's polygons, lines and points, since other programs read only one geometry.
pub(crate) fn write_layer(layer: &Layer, srid: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    let mut writer = Writer::new(writer, Axes::of(&layer.features), srid);
    writer.header(COLLECTION, layer.features.iter().flat_map(Class::of_parts).count())?;
    layer.features.iter().try_for_each(|feature| writer.parts(feature))
}

/// In the dialect of ISO, and nothing if it is empty.
pub(crate) fn write_feature(feature: &Feature, axes: Axes, writer: &mut impl Write) -> io::Result<()> {
    let mut writer = Writer::new(writer, axes, None);
    if let count @ 2.. = Class::of_parts(feature).count() {
        writer.header(COLLECTION, count)?;
    }
    writer.parts(feature)
}

struct Writer<'a, W> {
    writer: &'a mut W,
    axes: Axes,
    /// Whether it has the dialect of PostGIS.
    is_extended: bool,
    /// Until the first geometry has stated it.
    srid: Option<u32>,
}

impl<'a, W: Write> Writer<'a, W> {
    fn new(writer: &'a mut W, axes: Axes, srid: Option<u32>) -> Self {
        Self { writer, axes, is_extended: srid.is_some(), srid }
    }

    fn kind(&mut self, flat: u32) -> io::Result<()> {
        let [z, m] = if self.is_extended { [HAS_Z, HAS_M] } else { [1000, 2000] };
        let kind = flat + z * u32::from(self.axes.z) + m * u32::from(self.axes.m);
        let mut words = [kind | self.srid.map_or(0, |_| HAS_SRID)].into_iter().chain(self.srid.take());
        self.writer.write_all(&[1])?;
        words.try_for_each(|word| self.writer.write_all(&word.to_le_bytes()))
    }

    fn count(&mut self, count: usize) -> io::Result<()> {
        self.writer.write_all(&u32::try_from(count).map_err(io::Error::other)?.to_le_bytes())
    }

    fn header(&mut self, kind: u32, count: usize) -> io::Result<()> {
        self.kind(kind)?;
        self.count(count)
    }

    fn vertices(&mut self, vertices: &[Vertex]) -> io::Result<()> {
        let mut values = vertices.iter().flat_map(|&vertex| self.axes.values(vertex));
        values.try_for_each(|value| self.writer.write_all(&value.to_le_bytes()))
    }

    fn parts(&mut self, feature: &Feature) -> io::Result<()> {
        let Parts { polygons, paths, points } = Parts::of(feature);
        if !polygons.is_empty() {
            self.header(MULTI_POLYGON, polygons.len())?;
        }
        for rings in polygons {
            self.header(POLYGON, rings.len())?;
            for ring in rings {
                self.count(ring.len())?;
                self.vertices(&ring)?;
            }
        }
        if !paths.is_empty() {
            self.header(MULTI_LINE_STRING, paths.len())?;
        }
        for path in paths {
            self.header(LINE_STRING, path.len())?;
            self.vertices(&path)?;
        }
        if points.len() > 1 {
            self.header(MULTI_POINT, points.len())?;
        }
        for point in points {
            self.kind(POINT)?;
            self.vertices(&[point])?;
        }
        Ok(())
    }
}
