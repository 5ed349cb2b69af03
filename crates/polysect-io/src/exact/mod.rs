//! The formats of any dimension, whose numbers are exact.

mod ine;
mod json;

use std::io::{self, Write};

use polysect_geometry::FillRule;
use polysect_polysolid::Polysolid;
use polysect_polysolid::table::Integer;

use crate::text::quoted;
use crate::{Contents, Error, Format, Geometry};

/// The most digits in an integer. Arithmetic takes up to their square in time.
const DIGITS: usize = 20_000;

pub(crate) fn read(text: &[u8], format: Format) -> Result<Contents, Error> {
    if format == Format::Ine { ine::read(text) } else { Ok(Geometry::Polysolid(json::read(text)?).into()) }
}

pub(crate) fn write(shape: &Geometry, writer: &mut impl Write) -> Result<(), Error> {
    let exact = match shape {
        Geometry::Polysolid(shape) => Ok(shape.clone()),
        Geometry::Region(region) => Polysolid::from_region(region, FillRule::Auto),
        Geometry::Mesh(mesh) => Polysolid::from_mesh(mesh, FillRule::Auto),
        Geometry::Scene(scene) => Polysolid::from_mesh(&scene.flattened()?.mesh, FillRule::Auto),
        Geometry::Layer(layer) => {
            let polygons = layer.features.iter().flat_map(|feature| feature.region.polygons());
            Polysolid::from_region(&polygons.collect(), FillRule::Auto)
        }
        _ => return Err(Error::Dimension { format: Format::Polysolid, dimension: shape.dimension() }),
    };
    Ok(json::write(&exact.map_err(io::Error::other)?, writer)?)
}

fn integer(word: &[u8]) -> Result<Integer, String> {
    let digits = word.strip_prefix(b"-").or(word.strip_prefix(b"+")).unwrap_or(word);
    if digits.len() > DIGITS {
        return Err(format!("a number passes the limit of {DIGITS} digits"));
    }
    let text = str::from_utf8(word).ok().filter(|_| digits.iter().all(u8::is_ascii_digit));
    text.and_then(|text| text.parse().ok())
        .ok_or_else(|| format!("expected an integer, but found {}", quoted(word)))
}
