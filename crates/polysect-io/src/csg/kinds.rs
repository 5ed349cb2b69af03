//! What each node's name and arguments mean, after OpenSCAD's manual.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use polysect_geometry::{Mesh, Region};

use super::arguments::{Arguments, Refusal, Value};
use super::{File, Kind};
use crate::companions::read_below;
use crate::text::quoted;

/// The files that a model has imported so far.
pub(super) struct Imports<'a> {
    pub folder: Option<&'a Path>,
    pub files: HashMap<String, Arc<File>>,
}

/// The node starts `at` a position in the text.
pub(super) fn kind(
    name: &[u8],
    mut given: Arguments,
    at: usize,
    imports: &mut Imports,
) -> Result<Kind, Refusal> {
    let refused =
        |advice: &str| Err(Refusal { at, cause: format!("{} is not supported\n  {advice}", quoted(name)) });
    Ok(match name {
        b"group" | b"union" | b"render" => Kind::Union,
        b"difference" => Kind::Difference,
        b"intersection" => Kind::Intersection,
        b"hull" => Kind::Hull,
        b"minkowski" => Kind::Minkowski,
        b"offset" => {
            let (radius, delta) = (given.in_order(&["r"]).number("r")?, given.number("delta")?);
            Kind::Offset {
                distance: radius.or(delta).unwrap_or(1.0),
                is_round: radius.is_some() || delta.is_none(),
                chamfer: given.flag("chamfer")?,
                fineness: given.fineness()?,
            }
        }
        b"multmatrix" => {
            let rows = given.in_order(&["m"]).get("m", "3 or 4 rows of 4 finite numbers", matrix)?;
            rows.map_or(Kind::Union, Kind::Transform)
        }
        b"color" => {
            let rgba = |value: &Value| value.vector().or(value.vector().map(|[r, g, b]| [r, g, b, 1.0]));
            // OpenSCAD writes a colour that it does not know as negative numbers.
            let colour = given.in_order(&["c"]).get("c", "3 or 4 numbers from 0 to 1", rgba)?;
            colour.filter(|rgba: &[f64; 4]| rgba[0] >= 0.0).map_or(Kind::Union, Kind::Color)
        }
        b"resize" => {
            let flags =
                |value: &Value| value.flag().map(|it| vec![it; 3]).or_else(|| value.list(Value::flag));
            let size = given
                .in_order(&["newsize", "auto"])
                .get("newsize", "finite numbers", |it| it.list(Value::number))?;
            Kind::Resize { size: padded(size), auto: padded(given.get("auto", "true or false", flags)?) }
        }
        b"projection" => Kind::Projection { cut: given.in_order(&["cut"]).flag("cut")? },
        b"linear_extrude" => Kind::LinearExtrude {
            height: given.in_order(&["height"]).number("height")?.unwrap_or(100.0),
            center: given.flag("center")?,
            twist: given.number("twist")?.unwrap_or(0.0),
            slices: given.number("slices")?.unwrap_or(0.0) as usize,
            scale: given.sizes("scale")?,
            fineness: given.fineness()?,
        },
        b"rotate_extrude" => {
            let angle = given.in_order(&["angle"]).number("angle")?.unwrap_or(360.0);
            // A full turn starts on the negative x axis, unless it says otherwise.
            let start = given.number("start")?.unwrap_or(if angle.abs() >= 360.0 { 180.0 } else { 0.0 });
            Kind::RotateExtrude { angle, start, fineness: given.fineness()? }
        }
        b"cube" => Kind::Cube {
            size: given.in_order(&["size", "center"]).sizes("size")?,
            center: given.flag("center")?,
        },
        b"square" => Kind::Square {
            size: given.in_order(&["size", "center"]).sizes("size")?,
            center: given.flag("center")?,
        },
        b"sphere" => Kind::Sphere {
            radius: given.in_order(&["r"]).radius("")?.unwrap_or(1.0),
            fineness: given.fineness()?,
        },
        b"circle" => Kind::Circle {
            radius: given.in_order(&["r"]).radius("")?.unwrap_or(1.0),
            fineness: given.fineness()?,
        },
        b"cylinder" => {
            let both = given.in_order(&["h", "r1", "r2", "center"]).radius("")?.unwrap_or(1.0);
            Kind::Cylinder {
                height: given.number("h")?.unwrap_or(1.0),
                radii: [given.radius("1")?.unwrap_or(both), given.radius("2")?.unwrap_or(both)],
                center: given.flag("center")?,
                fineness: given.fineness()?,
            }
        }
        b"polygon" => Kind::Polygon(polygon(given.in_order(&["points", "paths"]))?),
        b"polyhedron" => Kind::Polyhedron(polyhedron(given.in_order(&["points", "faces"]), at)?),
        b"import" => Kind::Import {
            file: imports
                .file(given.in_order(&["file"]).get("file", "text", Value::text)?.unwrap_or_default(), at)?,
            layer: given.get("layer", "text", Value::text)?.filter(|layer| !layer.is_empty()),
            origin: given.get("origin", "2 finite numbers", Value::vector)?.unwrap_or_default(),
            scale: given.number("scale")?.unwrap_or(1.0),
            center: given.flag("center")?,
        },
        b"text" => return refused("in OpenSCAD, export the text alone as SVG, and import that in its place"),
        b"surface" | b"roof" | b"fill" => {
            return refused(
                "in OpenSCAD, export that part alone as STL or SVG, and import that in its place",
            );
        }
        _ => {
            let advice = "if this is source text, run `openscad -o model.csg model.scad` first";
            return Err(Refusal {
                at,
                cause: format!("{} is no node of a CSG file\n  {advice}", quoted(name)),
            });
        }
    })
}

impl Imports<'_> {
    fn file(&mut self, name: String, at: usize) -> Result<Arc<File>, Refusal> {
        if let Some(known) = self.files.get(&name) {
            return Ok(known.clone());
        }
        let (path, bytes) = read_below(self.folder, &name).map_err(|error| Refusal {
            at,
            cause: format!("cannot import `{}`: {error}", name.escape_debug()),
        })?;
        Ok(self.files.entry(name.clone()).or_insert(Arc::new(File { name, path, bytes })).clone())
    }
}

fn padded<T: Copy + Default>(list: Option<Vec<T>>) -> [T; 3] {
    std::array::from_fn(|at| list.as_ref().and_then(|list| list.get(at).copied()).unwrap_or_default())
}

fn matrix(value: &Value) -> Option<[[f64; 4]; 3]> {
    match value.list(Value::vector)?[..] {
        [x, y, z] => Some([x, y, z]),
        [x, y, z, [_, _, _, weight]] if weight != 0.0 => {
            Some([x, y, z].map(|row| row.map(|number| number / weight)))
        }
        _ => None,
    }
}

/// Lists of positions among that many points.
fn index_lists(given: &Arguments, name: &str, count: usize) -> Result<Option<Vec<Vec<u32>>>, Refusal> {
    let index =
        |value: &Value| value.number().filter(|at| (0.0..count as f64).contains(at)).map(|at| at as u32);
    given.get(name, &format!("lists of positions among the {count} points"), |it| {
        it.list(|list| list.list(index))
    })
}

fn polygon(given: &Arguments) -> Result<Region, Refusal> {
    let points: Vec<[f64; 2]> =
        given.get("points", "pairs of finite numbers", |it| it.list(Value::vector))?.unwrap_or_default();
    let paths = index_lists(given, "paths", points.len())?.filter(|paths| !paths.is_empty());
    let mut region = Region::new();
    for path in
        paths.unwrap_or_else(|| vec![(0..points.len() as u32).collect()]).iter().filter(|path| path.len() > 2)
    {
        region.push_hole(path.iter().map(|&at| points[at as usize]));
    }
    Ok(region)
}

fn polyhedron(given: &Arguments, at: usize) -> Result<Mesh, Refusal> {
    let point = |value: &Value| value.vector().or(value.vector().map(|[x, y]| [x, y, 0.0]));
    let points: Vec<[f64; 3]> =
        given.get("points", "triples of finite numbers", |it| it.list(point))?.unwrap_or_default();
    let faces = index_lists(given, "faces", points.len())?.or(index_lists(given, "triangles", points.len())?);
    let mut mesh = Mesh::from_polygons(points, faces.iter().flatten().filter(|face| face.len() > 2))
        .map_err(|error| Refusal { at, cause: error.to_string() })?;
    mesh.flip();
    Ok(mesh)
}
