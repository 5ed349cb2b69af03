//! GeoJSON, streamed through serde into flat arrays. Members may come in any order.

use std::fmt;
use std::io::{self, Write};

use polysect_topology::Region;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::text::{Syntax, quoted, skipped_note, write_polygons};
use crate::{Contents, Error, Place, Shape};

#[derive(Default)]
struct Reader {
    region: Region,
    skipped: usize,
}

pub(crate) fn read(text: &[u8]) -> Result<Contents, Error> {
    let (mut reader, mut parser) = (Reader::default(), serde_json::Deserializer::from_slice(text));
    // One object, or one on each line.
    let mut outcome = Objects(&mut reader).deserialize(&mut parser);
    while outcome.is_ok() && parser.end().is_err() {
        outcome = Objects(&mut reader).deserialize(&mut parser);
    }
    match outcome {
        Ok(()) => Ok(Contents { shape: Shape::Region(reader.region), notes: skipped_note(reader.skipped) }),
        Err(error) => {
            let (line, column, message) = (error.line(), error.column().max(1), error.to_string());
            let found = text
                .split(|&byte| byte == b'\n')
                .nth(line.saturating_sub(1))
                .and_then(|line| line.get(column - 1..))
                .unwrap_or_default();
            let cause = match ["NaN", "Infinity"].into_iter().find(|word| found.starts_with(word.as_bytes()))
            {
                Some(word) => format!("{word} is not a finite number"),
                None => message
                    .rsplit_once(" at line ")
                    .map_or(&*message, |parts| parts.0)
                    .replace("EOF", "the file ends"),
            };
            Err(Error::Malformed { place: Place::Text { line, column }, cause })
        }
    }
}

/// A GeoJSON object, a list of them, or null.
struct Objects<'a>(&'a mut Reader);

impl<'de> DeserializeSeed<'de> for Objects<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Objects<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a GeoJSON object")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Objects(self.0))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let (mut kind, mut coordinates, mut has_children) = (None::<String>, None, false);
        while let Some(key) = members.next_key::<String>()? {
            match key.as_str() {
                "type" => kind = Some(members.next_value()?),
                "coordinates" => {
                    let mut found = Coordinates::default();
                    let depth = members.next_value_seed(Nested(&mut found))?;
                    coordinates = Some((found, depth));
                }
                "features" | "geometries" | "geometry" => {
                    members.next_value_seed(Objects(self.0))?;
                    has_children = true;
                }
                _ => drop(members.next_value::<IgnoredAny>()?),
            }
        }
        let kind = kind.ok_or_else(|| de::Error::custom("the object that ends here has no \"type\""))?;
        let wanted = match kind.as_str() {
            "Polygon" => 3,
            "MultiPolygon" => 4,
            "Feature" => return Ok(()),
            "FeatureCollection" | "GeometryCollection" if has_children => return Ok(()),
            "FeatureCollection" | "GeometryCollection" => {
                return Err(de::Error::custom(format!("the {kind} that ends here has no members")));
            }
            "Point" | "MultiPoint" | "LineString" | "MultiLineString" => {
                self.0.skipped += 1;
                return Ok(());
            }
            _ => return Err(de::Error::custom(format!("{} is not a GeoJSON type", quoted(kind.as_bytes())))),
        };
        match coordinates {
            Some((found, depth)) if depth == Depth::Empty || depth == Depth::Lists(wanted) => {
                found.add_to(&mut self.0.region);
                Ok(())
            }
            _ => Err(de::Error::custom(format!(
                "the {kind} that ends here needs \"coordinates\" in lists {wanted} deep"
            ))),
        }
    }
}

#[derive(Default)]
struct Coordinates {
    points: Vec<[f64; 2]>,
    /// The number of points at the end of each ring, and of rings at the end of each polygon.
    ring_ends: Vec<usize>,
    polygon_ends: Vec<usize>,
}

impl Coordinates {
    fn add_to(&self, region: &mut Region) {
        let (mut point, mut ring) = (0, 0);
        for &polygon_end in &self.polygon_ends {
            for (position, &end) in self.ring_ends[ring..polygon_end].iter().enumerate() {
                let points = self.points[point..end].iter().copied();
                if position == 0 {
                    region.push_polygon(points)
                } else {
                    region.push_hole(points)
                }
                point = end;
            }
            ring = polygon_end;
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Number(f64),
    Lists(usize),
    Empty,
}

/// Lists of any depth, since the type that tells the depth may come later.
struct Nested<'a>(&'a mut Coordinates);

impl<'de> DeserializeSeed<'de> for Nested<'_> {
    type Value = Depth;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Depth, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Nested<'_> {
    type Value = Depth;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a coordinate or a list of them")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Depth, E> {
        Ok(Depth::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Depth, E> {
        Ok(Depth::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Depth, E> {
        Ok(Depth::Number(value as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Depth, A::Error> {
        let mut inner = Depth::Empty;
        while let Some(depth) = items.next_element_seed(Nested(self.0))? {
            match (inner, depth) {
                (Depth::Empty, Depth::Number(x)) => {
                    let y = items
                        .next_element()?
                        .ok_or_else(|| de::Error::custom("a position needs two numbers"))?;
                    self.0.points.push([x, y]);
                    while items.next_element::<Option<f64>>()?.is_some() {}
                    return Ok(Depth::Lists(1));
                }
                (_, Depth::Empty) => {}
                _ if inner == Depth::Empty || inner == depth => inner = depth,
                _ => return Err(de::Error::custom("the lists of coordinates are not all equally deep")),
            }
        }
        let Depth::Lists(depth) = inner else { return Ok(Depth::Empty) };
        match depth {
            1 => self.0.ring_ends.push(self.0.points.len()),
            2 => self.0.polygon_ends.push(self.0.ring_ends.len()),
            _ => {}
        }
        Ok(Depth::Lists(depth + 1))
    }
}

pub(crate) fn write(region: &Region, writer: &mut impl Write) -> io::Result<()> {
    writer.write_all(br#"{"type": "FeatureCollection", "features": ["#)?;
    if !region.is_empty() {
        writer.write_all(
            br#"{"type": "Feature", "properties": {}, "geometry": {"type": "MultiPolygon", "coordinates": ["#,
        )?;
        write_polygons(writer, region, &Syntax { brackets: *b"[]", point: ["[", ", ", "]"] })?;
        writer.write_all(b"]}}")?;
    }
    writer.write_all(b"]}\n")
}
