//! What each node's name and arguments mean, after OpenSCAD's source.

use std::collections::HashMap;
use std::sync::Arc;

use polysect_geometry::{Mesh, Region};
use polysect_predicates::vectors::{length, scaled};
use polysect_spatial::used_items;

use super::arguments::{Arguments, Refusal, Value};
use super::{File, Import, Kind, Text};
use crate::companions::Folder;
use crate::text::quoted;

/// The files that a model has imported so far.
pub(super) struct Imports<'a> {
    pub folder: Folder<'a>,
    pub files: HashMap<String, Arc<File>>,
}

/// The node starts `at` a position in the text.
pub(super) fn kind(
    name: &[u8],
    given: &mut Arguments,
    at: usize,
    imports: &mut Imports,
) -> Result<Kind, Refusal> {
    if matches!(name, b"multmatrix" | b"cube" | b"square" | b"sphere" | b"circle" | b"cylinder")
        && !given.are_finite()
    {
        return Ok(Kind::NotFinite);
    }
    let kind = by_name(name, given, at, imports)?;
    given.require_all_taken(name).map(|()| kind)
}

/// Whether only a version after 2021.01 would have written a node with these arguments.
pub(super) fn is_recent(kind: &Kind, given: &Arguments) -> bool {
    let has = |name| given.position(name).is_some();
    match kind {
        Kind::Fill => true,
        // The older ones always write `convexity`, and do so before `$fn`.
        Kind::LinearExtrude { .. } => {
            let is_late = |first| given.position("convexity").is_none_or(|convexity| convexity > first);
            has("v") || has("segments") || given.position("$fn").is_some_and(is_late)
        }
        Kind::RotateExtrude { .. } => has("start"),
        Kind::Import(_) => has("id") || (has("origin") && !has("layer")),
        Kind::Text(text) => text.halign == "default" || text.valign == "default",
        _ => false,
    }
}

fn by_name(name: &[u8], given: &mut Arguments, at: usize, imports: &mut Imports) -> Result<Kind, Refusal> {
    Ok(match name {
        b"group" | b"union" | b"render" => Kind::Union,
        b"difference" => Kind::Difference,
        b"intersection" => Kind::Intersection,
        b"hull" => Kind::Hull,
        b"fill" => Kind::Fill,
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
            let colour = given.in_order(&["c", "alpha"]).get("c", "3 or 4 numbers from 0 to 1", rgba)?;
            let alpha = given.number("alpha")?;
            let known = colour.filter(|rgba: &[f64; 4]| rgba[0] >= 0.0);
            known.map_or(Kind::Union, |[r, g, b, a]| Kind::Color([r, g, b, alpha.unwrap_or(a)]))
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
            v: rise(given.in_order(&["height"]))?,
            segments: given.number("segments")?.map(|count| count as usize),
            center: given.flag("center")?,
            twist: given.number("twist")?.unwrap_or(0.0),
            slices: given.number("slices")?.unwrap_or(0.0) as usize,
            scale: given.sizes("scale")?,
            fineness: given.fineness()?,
        },
        b"rotate_extrude" => {
            let angle = given.in_order(&["angle"]).number("angle")?.unwrap_or(360.0);
            let angle = if angle.abs() >= 360.0 { 360.0 } else { angle };
            // A full turn starts on the negative x axis, unless it says otherwise.
            let start = given.number("start")?.unwrap_or(if angle == 360.0 { 180.0 } else { 0.0 });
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
        b"import" => Kind::Import(Box::new(Import {
            file: imports.file(given.in_order(&["file"]).text("file")?, at)?,
            layer: Some(given.text("layer")?).filter(|layer| !layer.is_empty()),
            id: Some(given.text("id")?).filter(|id| !id.is_empty()),
            origin: given.get("origin", "2 finite numbers", Value::vector)?.unwrap_or_default(),
            scale: given.number("scale")?.filter(|&scale| scale > 0.0).unwrap_or(1.0),
            dpi: given.number("dpi")?.filter(|&dpi| dpi >= 0.001).unwrap_or(72.0),
            center: given.flag("center")?,
            fineness: given.fineness()?,
        })),
        b"surface" => Kind::Surface {
            file: imports.file(given.in_order(&["file", "center"]).text("file")?, at)?,
            center: given.flag("center")?,
            invert: given.flag("invert")?,
        },
        b"text" => Kind::Text(Box::new(Text {
            text: given.in_order(&["text", "size", "font"]).text("text")?,
            size: given.number("size")?.unwrap_or(10.0),
            spacing: given.number("spacing")?.unwrap_or(1.0),
            font: given.text("font")?,
            direction: given.text("direction")?,
            language: given.text("language")?,
            script: given.text("script")?,
            halign: given.text("halign")?,
            valign: given.text("valign")?,
            fineness: given.fineness()?,
        })),
        b"roof" => {
            let advice = "in OpenSCAD, export that part alone as STL, and import that in its place";
            return Err(Refusal::new(at, format!("{} is not supported\n  {advice}", quoted(name))));
        }
        _ => {
            let advice = "if this is source text, run `openscad --render -o model.csg model.scad` first";
            return Err(Refusal::new(at, format!("{} is no node of a CSG file\n  {advice}", quoted(name))));
        }
    })
}

/// From the bottom of an extrusion to its top. With a direction, the height is the length of that way.
fn rise(given: &Arguments) -> Result<[f64; 3], Refusal> {
    let height = given.number("height")?;
    Ok(match given.get("v", "3 finite numbers", Value::vector)? {
        Some(v) if length(v) > 0.0 => scaled(v, height.map_or(1.0, |height| height / length(v))),
        Some(_) => [0.0; 3],
        None => [0.0, 0.0, height.unwrap_or(100.0)],
    })
}

impl Imports<'_> {
    fn file(&mut self, name: String, at: usize) -> Result<Arc<File>, Refusal> {
        if let Some(known) = self.files.get(&name) {
            return Ok(known.clone());
        }
        let (path, bytes) = self.folder.read(&name).map_err(|error| Refusal {
            is_about_file: true,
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
    // A hull would take the points that no face names.
    let mut indices = faces.iter().flatten().flatten().copied().collect::<Vec<_>>();
    let (points, mut rest) = (used_items(&mut indices, |index| points[index]), indices.as_slice());
    let faces = faces.iter().flatten().filter_map(|face| rest.split_off(..face.len()));
    let mut mesh = Mesh::from_polygons(points, faces.filter(|face| face.len() > 2))
        .map_err(|error| Refusal::new(at, error.to_string()))?;
    mesh.flip();
    Ok(mesh)
}
