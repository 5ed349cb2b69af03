//! One model file: its objects, and the items of its build.

use std::collections::{HashMap, HashSet};
use std::iter::from_fn;
use std::ops::RangeInclusive;

use polysect_geometry::nalgebra::{Affine3, Matrix4};
use quick_xml::events::BytesStart;

use super::plain;
use crate::Error;
use crate::colour::of_bytes;
use crate::labeller::{Labeller, shortened};
use crate::text::{Scanner, quoted};
use crate::xml::{Item, Xml, local};

/// Parts of the namespaces of the extensions that are read, or that leave the shape as it is.
const KNOWN_EXTENSIONS: [&str; 4] = ["/core/", "/material/", "/production/", "/trianglesets/"];

const MILLIMETRES: [(&str, f64); 6] = [
    ("micron", 0.001),
    ("millimeter", 1.0),
    ("centimeter", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("meter", 1000.0),
];

/// A component or a build item.
pub(super) struct Reference {
    /// The model file that has the object, if that is another.
    pub part: Option<String>,
    pub id: u32,
    pub transform: Affine3<f64>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: Option<String>,
    /// If not, it is a support or the like.
    pub is_part: bool,
    pub points: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    pub colours: Vec<Option<usize>>,
    /// Names, each with its ranges of triangles.
    pub sets: Vec<(String, Vec<RangeInclusive<u32>>)>,
    pub components: Vec<Reference>,
    /// A group of properties and a position in it, for the triangles without their own.
    property: [Option<u32>; 2],
}

#[derive(Default)]
pub(super) struct Model {
    pub unit: Option<(&'static str, f64)>,
    pub objects: HashMap<u32, Object>,
    pub items: Vec<Reference>,
    /// Whether any triangle has a texture or a blend, instead of one colour.
    pub has_other_properties: bool,
}

#[derive(Default)]
struct Reader {
    model: Model,
    /// The colours of each group of properties.
    groups: HashMap<u32, Vec<usize>>,
    group: u32,
    /// The one that is open, with its id and depth.
    object: Object,
    open: Option<(u32, usize)>,
}

#[inline]
fn integer(value: &str) -> Result<u32, String> {
    value.trim_ascii().parse().map_err(|_| format!("expected a whole number, but found {}", quoted(value)))
}

#[inline]
fn number(value: &str) -> Result<f64, String> {
    let number = fast_float2::parse(value.trim_ascii()).ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("expected a finite number, but found {}", quoted(value)))
}

/// Its rows are the images of the axes and of the origin.
fn transform(value: &str) -> Result<Affine3<f64>, String> {
    let numbers = value.split_ascii_whitespace().map(number).collect::<Result<Vec<_>, _>>()?;
    if numbers.len() != 12 {
        return Err(format!("a transform has 12 numbers, not {}", numbers.len()));
    }
    let mut matrix = Matrix4::identity();
    matrix.fixed_rows_mut::<3>(0).copy_from_slice(&numbers);
    Ok(Affine3::from_matrix_unchecked(matrix))
}

fn colour(value: &str) -> Option<[u8; 4]> {
    let digits = value.trim().strip_prefix('#')?;
    let bytes = u32::from_str_radix(digits, 16).ok()?;
    matches!(digits.len(), 6 | 8)
        .then(|| if digits.len() == 6 { bytes << 8 | 0xff } else { bytes }.to_be_bytes())
}

/// The values of the attributes that have these names, each through `parse`.
#[inline]
fn values<T, const N: usize>(
    xml: &mut Xml,
    tag: &BytesStart,
    names: [&str; N],
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<[Option<T>; N], Error> {
    let mut found = [const { None }; N];
    xml.attributes(tag, |name, value| {
        let position =
            names.iter().position(|&known| known == name || (known == "path" && known == local(name)));
        position.map_or(Ok(()), |at| parse(value).map(|value| found[at] = Some(value)))
    })?;
    Ok(found)
}

pub(super) fn texts<const N: usize>(
    xml: &mut Xml,
    tag: &BytesStart,
    names: [&str; N],
) -> Result<[Option<String>; N], Error> {
    values(xml, tag, names, |value| Ok(value.to_owned()))
}

fn lacks(xml: &Xml, tag: &BytesStart, attributes: &str) -> Error {
    xml.fault(format!("{} needs {attributes}", quoted(tag.name().0)))
}

pub(super) fn read(text: &str, labeller: &mut Labeller) -> Result<Model, Error> {
    let (mut xml, mut reader, mut has_root) = (Xml::new(text), Reader::default(), false);
    while let Some(item) = xml.next()? {
        match item {
            Item::Open(tag) if xml.depth == 1 => {
                reader.root(&mut xml, &tag)?;
                has_root = true;
            }
            Item::Open(tag) if reader.open.is_some() => reader.within_object(&mut xml, &tag)?,
            Item::Open(tag) => reader.resource(&mut xml, &tag, labeller)?,
            Item::Close if reader.open.is_some_and(|open| open.1 <= xml.depth) => {
                xml.bypass(|scanner| reader.plain_run(scanner))
            }
            Item::Close => {
                if let Some((id, _)) = reader.open.take()
                    && reader.model.objects.insert(id, std::mem::take(&mut reader.object)).is_some()
                {
                    return Err(xml.fault(format!("two objects have the id {id}")));
                }
            }
            Item::Text(_) => {}
        }
    }
    if has_root { Ok(reader.model) } else { Err(xml.fault("there is no `model` element")) }
}

impl Reader {
    fn root(&mut self, xml: &mut Xml, tag: &BytesStart) -> Result<(), Error> {
        if local(tag.name().0) != "model" {
            return Err(xml.fault("expected a `model` element"));
        }
        let [unit, required] = texts(xml, tag, ["unit", "requiredextensions"])?;
        if let Some(unit) = unit {
            let known = MILLIMETRES.into_iter().find(|known| known.0.eq_ignore_ascii_case(unit.trim()));
            self.model.unit =
                Some(known.ok_or_else(|| xml.fault(format!("{} is not a unit of 3MF", quoted(&unit))))?);
        }
        let required = required.unwrap_or_default();
        let prefixes: HashSet<_> = required.split_ascii_whitespace().collect();
        xml.attributes(tag, |name, namespace| {
            let is_required = name.strip_prefix("xmlns:").is_some_and(|prefix| prefixes.contains(prefix));
            if is_required && !KNOWN_EXTENSIONS.iter().any(|known| namespace.contains(known)) {
                let namespace = namespace.escape_debug();
                return Err(format!("the model needs the extension {namespace}, which cannot be read; export it as a plain mesh"));
            }
            Ok(())
        })
    }

    fn resource(&mut self, xml: &mut Xml, tag: &BytesStart, labeller: &mut Labeller) -> Result<(), Error> {
        match local(tag.name().0) {
            "basematerials" | "colorgroup" => self.group = values(xml, tag, ["id"], integer)?[0].unwrap_or(0),
            "base" | "color" => {
                let [name, shown, plain] = texts(xml, tag, ["name", "displaycolor", "color"])?;
                let bytes = shown.or(plain).as_deref().and_then(colour);
                self.groups.entry(self.group).or_default().push(match (name, bytes) {
                    (None, Some(bytes)) => labeller.colour(bytes),
                    (name, _) => labeller.material(&name.unwrap_or_default(), bytes.map(of_bytes)),
                });
            }
            "object" => {
                let [id, group, position] = values(xml, tag, ["id", "pid", "pindex"], integer)?;
                let [name, kind] = texts(xml, tag, ["name", "type"])?;
                self.open = Some((id.ok_or_else(|| lacks(xml, tag, "an id"))?, xml.depth));
                self.object.name = name.filter(|name| !name.is_empty()).as_deref().map(shortened);
                self.object.is_part = kind.is_none_or(|kind| kind == "model" || kind == "surface");
                self.object.property = [group, position];
            }
            "item" => self.model.items.push(reference(xml, tag)?),
            _ => {}
        }
        Ok(())
    }

    fn plain_run(&mut self, scanner: &mut Scanner) {
        let Object { points, triangles, colours, property, .. } = &mut self.object;
        points.extend(from_fn(|| plain::vertex(scanner)));
        triangles.extend(from_fn(|| plain::triangle(scanner, points.len())));
        if triangles.len() > colours.len() {
            let property = *property;
            self.colour_new_triangles(property);
        }
    }

    fn colour_new_triangles(&mut self, [group, position]: [Option<u32>; 2]) {
        let colour = group.and_then(|group| self.groups.get(&group)?.get(position.unwrap_or(0) as usize));
        self.model.has_other_properties |= group.is_some() && colour.is_none();
        self.object.colours.resize(self.object.triangles.len(), colour.copied());
    }

    #[inline]
    fn within_object(&mut self, xml: &mut Xml, tag: &BytesStart) -> Result<(), Error> {
        let object = &mut self.object;
        match local(tag.name().0) {
            "vertex" => match values(xml, tag, ["x", "y", "z"], number)? {
                [Some(x), Some(y), Some(z)] => object.points.push([x, y, z]),
                _ => return Err(lacks(xml, tag, "x, y and z")),
            },
            "triangle" => {
                let [Some(a), Some(b), Some(c), group, position] =
                    values(xml, tag, ["v1", "v2", "v3", "pid", "p1"], integer)?
                else {
                    return Err(lacks(xml, tag, "v1, v2 and v3"));
                };
                let (last, count) = (a.max(b).max(c), object.points.len());
                if last as usize >= count {
                    return Err(xml.fault(format!(
                        "a triangle uses vertex {last}, but there are only {count}, from 0"
                    )));
                }
                let property = if position.is_some() {
                    [group.or(object.property[0]), position]
                } else {
                    object.property
                };
                object.triangles.push([a, b, c]);
                self.colour_new_triangles(property);
            }
            "component" => object.components.push(reference(xml, tag)?),
            "triangleset" => object
                .sets
                .push((shortened(texts(xml, tag, ["name"])?[0].as_deref().unwrap_or_default()), Vec::new())),
            "ref" | "refrange" => {
                let [only, start, end] = values(xml, tag, ["index", "startindex", "endindex"], integer)?;
                if let (Some(set), Some(start), Some(end)) =
                    (object.sets.last_mut(), start.or(only), end.or(only))
                {
                    set.1.push(start..=end);
                }
            }
            "beamlattice" | "booleanshape" | "displacementmesh" | "levelset" => {
                let name = local(tag.name().0);
                return Err(xml.fault(format!("a `{name}` cannot be read; export the model as a plain mesh")));
            }
            _ => {}
        }
        Ok(())
    }
}

fn reference(xml: &mut Xml, tag: &BytesStart) -> Result<Reference, Error> {
    let ([id], [part]) = (values(xml, tag, ["objectid"], integer)?, texts(xml, tag, ["path"])?);
    let transform = values(xml, tag, ["transform"], transform)?[0].unwrap_or_else(Affine3::identity);
    Ok(Reference { part, id: id.ok_or_else(|| lacks(xml, tag, "an objectid"))?, transform })
}
