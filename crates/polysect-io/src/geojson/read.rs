//! Streams GeoJSON through serde into flat arrays. Members may come in any order.

use std::fmt;

use polysect_topology::Region;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use serde_json::value::RawValue;

use crate::collector::Collector;
use crate::text::quoted;
use crate::{Contents, Error, Place, Value};

pub(crate) fn read(text: &[u8], as_layer: bool) -> Result<Contents, Error> {
    let (mut reader, mut parser) = (Collector::new(as_layer), serde_json::Deserializer::from_slice(text));
    // One object, or one on each line.
    let mut outcome = Objects { found: &mut reader, are_features: true }.deserialize(&mut parser);
    while outcome.is_ok() && parser.end().is_err() {
        outcome = Objects { found: &mut reader, are_features: true }.deserialize(&mut parser);
    }
    match outcome {
        Ok(()) => Ok(reader.finish()),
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
struct Objects<'a> {
    found: &'a mut Collector,
    /// If not, they are parts of one.
    are_features: bool,
}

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
        while items.next_element_seed(Objects { found: self.found, ..self })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let (mut kind, mut coordinates, mut has_children) = (None::<String>, None, false);
        let mut attributes = Vec::new();
        while let Some(key) = members.next_key::<String>()? {
            match key.as_str() {
                "type" => kind = Some(members.next_value()?),
                "coordinates" => {
                    let mut found = Coordinates::default();
                    let depth = members.next_value_seed(Nested(&mut found))?;
                    coordinates = Some((found, depth));
                }
                "features" | "geometries" | "geometry" => {
                    members
                        .next_value_seed(Objects { found: self.found, are_features: key == "features" })?;
                    has_children = true;
                }
                "properties" if self.found.is_layer() => attributes = members.next_value_seed(Attributes)?,
                _ => drop(members.next_value::<IgnoredAny>()?),
            }
        }
        let kind = kind.ok_or_else(|| de::Error::custom("the object that ends here has no \"type\""))?;
        match kind.as_str() {
            "FeatureCollection" | "GeometryCollection" if !has_children => {
                return Err(de::Error::custom(format!("the {kind} that ends here has no members")));
            }
            "FeatureCollection" => return Ok(()),
            "Feature" | "GeometryCollection" => {}
            "Point" | "MultiPoint" => self.found.skip(),
            "LineString" => Coordinates::of(coordinates, &kind, 2)?.add_paths(self.found),
            "MultiLineString" => Coordinates::of(coordinates, &kind, 3)?.add_paths(self.found),
            "Polygon" => Coordinates::of(coordinates, &kind, 3)?.add_to(&mut self.found.region),
            "MultiPolygon" => Coordinates::of(coordinates, &kind, 4)?.add_to(&mut self.found.region),
            _ => return Err(de::Error::custom(format!("{} is not a GeoJSON type", quoted(kind.as_bytes())))),
        }
        if self.are_features {
            self.found.end_feature(attributes);
        }
        Ok(())
    }
}

/// A feature's properties.
struct Attributes;

impl<'de> DeserializeSeed<'de> for Attributes {
    type Value = Vec<(String, Value)>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Attributes {
    type Value = Vec<(String, Value)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Vec::new())
    }

    /// Some programs write an empty object as an empty list.
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        match items.next_element::<IgnoredAny>()? {
            None => Ok(Vec::new()),
            Some(_) => Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Self::Value, A::Error> {
        let mut attributes = Vec::new();
        while let Some((name, raw)) = members.next_entry::<String, &RawValue>()? {
            attributes.push((name, value(raw.get())));
        }
        Ok(attributes)
    }
}

fn value(json: &str) -> Value {
    let plain = match json.as_bytes().first() {
        Some(b'n') => Some(Value::Null),
        Some(b't' | b'f') => Some(Value::Boolean(json == "true")),
        Some(b'"') => serde_json::from_str(json).ok().map(Value::Text),
        _ if json.contains(['.', 'e', 'E']) => {
            json.parse().ok().filter(|real: &f64| real.is_finite()).map(Value::Real)
        }
        _ => json.parse().ok().map(Value::Integer),
    };
    plain.unwrap_or_else(|| Value::Json(json.to_owned()))
}

#[derive(Default)]
struct Coordinates {
    points: Vec<[f64; 2]>,
    /// The number of points at the end of each ring, and of rings at the end of each polygon.
    ring_ends: Vec<usize>,
    polygon_ends: Vec<usize>,
}

impl Coordinates {
    fn of<E: de::Error>(found: Option<(Self, Depth)>, kind: &str, wanted: usize) -> Result<Self, E> {
        match found {
            Some((found, depth)) if depth == Depth::Empty || depth == Depth::Lists(wanted) => Ok(found),
            _ => Err(E::custom(format!(
                "the {kind} that ends here needs \"coordinates\" in lists {wanted} deep"
            ))),
        }
    }

    fn add_paths(&self, found: &mut Collector) {
        let starts = [0].iter().chain(&self.ring_ends);
        found.add_paths(starts.zip(&self.ring_ends).map(|(&start, &end)| &self.points[start..end]));
    }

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
