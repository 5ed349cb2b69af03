//! Well-known binary, in the dialects of ISO and PostGIS, as bytes or as hexadecimal text.

use std::io::{self, Write};

use geo_traits::{
    CoordTrait, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait, MultiLineStringTrait,
    MultiPolygonTrait, PolygonTrait,
};
use polysect_topology::Region;
use wkb::error::WkbError;
use wkb::reader::{Dimension, Wkb};

use crate::binary::Cursor;
use crate::collector::Collector;
use crate::text::{Scanner, decode};
use crate::{Contents, Crs, Error, Feature, Layer};

const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_LINE_STRING: u32 = 5;
const MULTI_POLYGON: u32 = 6;
const COLLECTION: u32 = 7;
/// The flag of PostGIS for a type that an SRID follows.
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
        let geometry = Wkb::try_new(cursor.rest()).map_err(|error| cursor.fault(cause_of(&error)))?;
        if let Some(code) = srid(cursor.rest()) {
            found.set_crs(Crs::epsg(code)).map_err(|cause| cursor.fault(cause))?;
        }
        found.has_more_axes |= geometry.dimension() != Dimension::Xy;
        add(&geometry, &cursor, found)?;
        found.end_feature(Vec::new());
        cursor.at += geometry.buf().len();
        if cursor.rest().trim_ascii().is_empty() {
            return Ok(());
        }
    }
}

fn cause_of(error: &WkbError) -> String {
    match error {
        WkbError::IOError(_) => {
            "the geometry that starts here is cut short, or counts more than it holds".to_owned()
        }
        WkbError::NestingDepthExceeded(depth) => format!("collections nest past the limit of {depth}"),
        _ => format!(
            "the geometry that starts here is not one of points, straight lines or polygons in WKB: {error}"
        ),
    }
}

fn srid(geometry: &[u8]) -> Option<u32> {
    let (&order, rest) = geometry.split_first()?;
    let &[kind, code, ..] = rest.as_chunks().0 else { return None };
    let [kind, code] = [kind, code].map(if order == 0 { u32::from_be_bytes } else { u32::from_le_bytes });
    (kind & HAS_SRID != 0 && code as i32 > 0).then_some(code)
}

fn add(geometry: &Wkb, start: &Cursor, found: &mut Collector) -> Result<(), Error> {
    match geometry.as_type() {
        GeometryType::Polygon(polygon) => add_polygon(polygon, start, found)?,
        GeometryType::MultiPolygon(all) => {
            all.polygons().try_for_each(|one| add_polygon(&one, start, found))?
        }
        GeometryType::LineString(line) => found.add_paths([points_of(line, start)?.as_slice()].into_iter()),
        GeometryType::MultiLineString(all) => {
            let paths =
                all.line_strings().map(|line| points_of(&line, start)).collect::<Result<Vec<_>, _>>()?;
            found.add_paths(paths.iter().map(Vec::as_slice));
        }
        GeometryType::GeometryCollection(all) => {
            all.geometries().try_for_each(|one| add(one, start, found))?
        }
        _ => found.skip(),
    }
    Ok(())
}

fn add_polygon(
    polygon: &impl PolygonTrait<T = f64>,
    start: &Cursor,
    found: &mut Collector,
) -> Result<(), Error> {
    for (position, ring) in polygon.exterior().into_iter().chain(polygon.interiors()).enumerate() {
        found.add_ring(position, &points_of(&ring, start)?);
    }
    Ok(())
}

fn points_of(line: &impl LineStringTrait<T = f64>, start: &Cursor) -> Result<Vec<[f64; 2]>, Error> {
    let points: Vec<_> = line.coords().map(|point| [point.x(), point.y()]).collect();
    start.require_finite(points.as_flattened()).map(|()| points)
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
