//! Streams GeoJSON into flat arrays. Members may come in any order.

use super::json::{Json, unquoted};
use crate::collector::{Collector, Height, NO_HEIGHT};
use crate::text::{Scanner, quoted, rename_repeats};
use crate::{Contents, Crs, Error, ReadOptions, Value};

/// Starts each text of a GeoJSON sequence.
const RECORD_SEPARATOR: u8 = 0x1e;

pub(crate) fn read(text: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let (mut json, mut found) = (Json::new(text), Collector::new(options));
    // One object, or one on each line.
    loop {
        json.scanner.skip_space().eat(RECORD_SEPARATOR);
        objects(&mut json, &mut found, true)?;
        if json.peek().is_none() {
            let is_unnamed = !found.denies_crs && found.frame.crs.is_none();
            let mut contents = found.finish();
            // RFC 7946 knows no other system, but many files in a local one name none either.
            if is_unnamed && contents.shape.fits_degrees() {
                contents.frame.crs = Some(Crs::implied());
            }
            return Ok(contents);
        }
    }
}

/// An object, a list of them, or null. Unless they `are_features`, they are parts of one.
fn objects(json: &mut Json, found: &mut Collector, are_features: bool) -> Result<(), Error> {
    match json.peek() {
        Some(b'[') => json.items(*b"[]", |json| objects(json, found, are_features)),
        Some(b'{') => object(json, found, are_features),
        _ if json.eat_null() => {
            found.nulls += 1;
            Ok(())
        }
        _ => Err(json.scanner.expected("a GeoJSON object")),
    }
}

fn object(json: &mut Json, found: &mut Collector, is_feature: bool) -> Result<(), Error> {
    let start = json.scanner;
    let (mut kind, mut coordinates, mut has_members, mut attributes) = (None, None, false, Vec::new());
    let mut id = Value::Null;
    json.members(|json, name| {
        match &name[1..name.len() - 1] {
            b"type" => kind = Some(json.string()?),
            b"coordinates" => coordinates = Some(Coordinates::read(json)?),
            name @ (b"features" | b"geometries" | b"geometry") => {
                objects(json, found, name == b"features")?;
                has_members = true;
            }
            b"properties" if found.is_layer() && json.peek() == Some(b'{') => attributes = properties(json)?,
            b"properties" if json.peek() == Some(b'{') => found.has_attributes |= json.raw()?.contains(&b':'),
            b"id" if found.is_layer() => id = json.value()?,
            b"crs" => crs(json, found)?,
            _ => drop(json.raw()?),
        }
        Ok(())
    })?;
    let kind = kind.ok_or_else(|| start.fault("this object has no \"type\""))?;
    let kind = &kind[1..kind.len() - 1];
    let lists = |wanted: usize| match coordinates {
        Some(found) if found.depth.is_none_or(|depth| depth == wanted) => Ok(found),
        _ => Err(start.fault(format!(
            "this {} needs \"coordinates\" in lists {wanted} deep",
            String::from_utf8_lossy(kind)
        ))),
    };
    match kind.to_ascii_lowercase().as_slice() {
        b"featurecollection" | b"geometrycollection" if !has_members => {
            return Err(start.fault(format!("this {} has no members", String::from_utf8_lossy(kind))));
        }
        b"featurecollection" => return Ok(()),
        b"feature" | b"geometrycollection" => found.nulls += usize::from(!has_members),
        b"point" | b"multipoint" if !found.is_layer() => found.add_points(&[], &[]),
        b"point" => lists(1)?.add_points(found),
        b"multipoint" => lists(2)?.add_points(found),
        b"linestring" => found.add_paths(lists(2)?.rings()),
        b"multilinestring" => found.add_paths(lists(3)?.rings()),
        b"polygon" => lists(3)?.add_polygons(found),
        b"multipolygon" => lists(4)?.add_polygons(found),
        _ => return Err(start.fault(format!("{} is not a GeoJSON type", quoted(kind)))),
    }
    if is_feature {
        found.end_row(id, attributes);
    }
    Ok(())
}

fn properties(json: &mut Json) -> Result<Vec<(String, Value)>, Error> {
    let mut attributes = Vec::new();
    json.members(|json, name| {
        attributes.push((unquoted(name).map_err(|cause| json.scanner.fault(cause))?, json.value()?));
        Ok(())
    })?;
    rename_repeats(&mut attributes);
    Ok(attributes)
}

/// The member of 2008, which RFC 7946 dropped and GDAL still writes.
fn crs(json: &mut Json, found: &mut Collector) -> Result<(), Error> {
    let start = *json.scanner.skip_space();
    let member: serde_json::Value =
        serde_json::from_str(&String::from_utf8_lossy(json.raw()?)).unwrap_or_default();
    found.denies_crs |= member.is_null();
    let code = || member["properties"]["code"].as_u64().map(|code| code.to_string());
    let name = ["name", "href"].iter().find_map(|key| member["properties"][key].as_str()).or(member.as_str());
    let name = name.map(str::to_owned).or_else(code);
    name.map_or(Ok(()), |name| found.set_crs(Crs::new(&name)).map_err(|cause| start.fault(cause)))
}

/// Lists of any depth, since the type that tells the depth may come later.
#[derive(Default)]
struct Coordinates {
    points: Vec<[f64; 2]>,
    /// The number of points at the end of each ring, and of rings at the end of each polygon.
    ring_ends: Vec<usize>,
    polygon_ends: Vec<usize>,
    /// Up to the last point that has one.
    heights: Vec<Height>,
    /// Unknown if there is no point.
    depth: Option<usize>,
}

impl Coordinates {
    fn read(json: &mut Json) -> Result<Self, Error> {
        let mut found = Self::default();
        if !json.eat_null() {
            found.depth = found.lists(json)?;
        }
        Ok(found)
    }

    /// Gives their depth.
    #[inline]
    fn lists(&mut self, json: &mut Json) -> Result<Option<usize>, Error> {
        let mut ahead = json.scanner;
        ahead.expect(b'[')?;
        if matches!(ahead.skip_space().peek(), Some(b'[' | b']')) {
            return self.outer_list(json);
        }
        self.position(&mut ahead)?;
        json.scanner = ahead;
        Ok(Some(1))
    }

    #[inline(never)]
    fn outer_list(&mut self, json: &mut Json) -> Result<Option<usize>, Error> {
        let mut inner = None;
        json.items(*b"[]", |json| {
            let start = json.scanner;
            match self.lists(json)? {
                Some(depth) if *inner.get_or_insert(depth) != depth => {
                    Err(start.fault("the lists of coordinates are not all equally deep"))
                }
                _ => Ok(()),
            }
        })?;
        match inner {
            Some(1) => self.ring_ends.push(self.points.len()),
            Some(2) => self.polygon_ends.push(self.ring_ends.len()),
            _ => {}
        }
        Ok(inner.map(|depth| depth + 1))
    }

    /// From after its opening bracket.
    #[inline(always)]
    fn position(&mut self, scanner: &mut Scanner) -> Result<(), Error> {
        let x = scanner.number(b",]")?;
        scanner.expect(b',')?;
        self.points.push([x, scanner.skip_space().number(b",]")?]);
        let mut axis = 0;
        while scanner.skip_space().eat(b',') {
            let value =
                if scanner.skip_space().eat_word("null") { f64::NAN } else { scanner.any_number(b",]")? };
            self.heights.resize(self.points.len(), NO_HEIGHT);
            self.heights[self.points.len() - 1].get_mut(axis).into_iter().for_each(|height| *height = value);
            axis += 1;
        }
        scanner.expect(b']')
    }

    fn rings(&self) -> impl Iterator<Item = (&[[f64; 2]], &[Height])> {
        let starts = [0].iter().chain(&self.ring_ends);
        starts
            .zip(&self.ring_ends)
            .map(|(&start, &end)| (&self.points[start..end], self.heights.get(start..).unwrap_or_default()))
    }

    fn add_points(&self, found: &mut Collector) {
        found.add_points(&self.points, &self.heights);
    }

    fn add_polygons(&self, found: &mut Collector) {
        let (mut rings, mut start) = (self.rings(), 0);
        for &end in &self.polygon_ends {
            rings
                .by_ref()
                .take(end - start)
                .enumerate()
                .for_each(|(position, (ring, heights))| found.add_ring(position, ring, heights));
            start = end;
        }
    }
}
