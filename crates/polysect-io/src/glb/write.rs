//! A node for each group, with a primitive for each of its materials and sets of attributes.

use std::collections::BTreeMap;
use std::io::{self, Write};

use polysect_scene::Attribute;
use polysect_spatial::Extent;
use serde_json::{Value, json};

use super::materials::{Library, mime_type};
use super::{DEFAULT, GENERATOR, uv_set};
use crate::surface::{Surface, agree};
use crate::{Error, Format, colour};

// The constants of OpenGL.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// All faces must be triangles. Without normals, viewers shade each face flat.
pub(crate) fn write(surface: &Surface, translation: [f64; 3], writer: &mut impl Write) -> Result<(), Error> {
    surface.require_single_precision(Format::Glb)?;
    let mut document =
        json!({"asset": {"version": "2.0", "generator": GENERATOR}, "scene": 0, "scenes": [{}]});
    let buffer = if surface.mesh.is_empty() { Vec::new() } else { describe(surface, &mut document) };
    for node in document.get_mut("nodes").and_then(Value::as_array_mut).into_iter().flatten() {
        if translation != [0.0; 3] {
            node["translation"] = json!(translation);
        }
    }
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let chunks = [(b"JSON", &text), (b"BIN\0", &buffer)].into_iter().filter(|chunk| !chunk.1.is_empty());
    let length = u32::try_from(12 + chunks.clone().map(|chunk| 8 + chunk.1.len()).sum::<usize>())
        .map_err(|_| io::Error::other("the mesh passes the GLB format's limit of 4 GiB"))?;
    writer.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
    for (kind, bytes) in chunks {
        writer.write_all([(bytes.len() as u32).to_le_bytes(), *kind].as_flattened())?;
        writer.write_all(bytes)?;
    }
    Ok(())
}

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    fn view(&mut self, bytes: impl Iterator<Item = u8>) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start}));
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.views.len() - 1
    }

    fn accessor(
        &mut self,
        words: impl Iterator<Item = [u8; 4]>,
        of: u32,
        width: usize,
        count: usize,
    ) -> usize {
        let view = self.view(words.flatten());
        self.views[view]["target"] = if of == FLOAT { ARRAY_BUFFER } else { ELEMENT_ARRAY_BUFFER }.into();
        let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"][width - 1];
        self.accessors.push(json!({"bufferView": view, "componentType": of, "type": shape, "count": count}));
        self.accessors.len() - 1
    }

    fn floats(&mut self, values: impl Iterator<Item = f64>, width: usize, count: usize) -> usize {
        self.accessor(values.map(|x| (x as f32).clamp(f32::MIN, f32::MAX).to_le_bytes()), FLOAT, width, count)
    }

    fn positions<'a>(&mut self, points: impl ExactSizeIterator<Item = &'a [f64; 3]> + Clone) -> usize {
        let Extent { low, high } = Extent::of(points.clone().map(|point| point.map(|x| f64::from(x as f32))));
        let at = self.floats(points.clone().flatten().copied(), 3, points.len());
        (self.accessors[at]["min"], self.accessors[at]["max"]) = (json!(low), json!(high));
        at
    }

    fn indices(&mut self, indices: &[u32]) -> usize {
        self.accessor(indices.iter().map(|index| index.to_le_bytes()), UNSIGNED_INT, 1, indices.len())
    }

    /// A primitive with vertices of its own. It also gives how many sets of texture coordinates that has.
    fn dressed(&mut self, surface: &Surface, faces: &[usize], attributes: &[&Attribute]) -> (Value, u32) {
        let corners = faces.iter().flat_map(|&face| surface.mesh.corners_of(face));
        let (firsts, numbers) = surface.divided(corners, |a, b| attributes.iter().all(|it| agree(it, a, b)));
        let mut listed =
            json!({"POSITION": self.positions(firsts.iter().map(|&corner| surface.point_at(corner)))});
        // Sets are numbered without a gap.
        let sets =
            (0..).take_while(|&set| attributes.iter().any(|it| uv_set(it) == Some(set))).count() as u32;
        for attribute in attributes {
            let values = firsts
                .iter()
                .flat_map(|&corner| attribute.at(corner).unwrap_or_default().iter().copied().enumerate());
            type Fit = fn((usize, f64)) -> f64;
            let (meaning, fit): (_, Fit) = match (attribute.name.as_str(), attribute.width, uv_set(attribute))
            {
                (.., Some(set)) if set < sets => {
                    (format!("TEXCOORD_{set}"), |(at, x)| if at == 1 { 1.0 - x } else { x })
                }
                (Attribute::NORMAL, 3, _) => ("NORMAL".to_owned(), |(_, x)| x),
                (Attribute::COLOUR, 3 | 4, _) => ("COLOR_0".to_owned(), |(_, x)| x.clamp(0.0, 1.0)),
                (name, ..) => (format!("_{}", name.to_uppercase()), |(_, x)| x),
            };
            listed[meaning] = self.floats(values.map(fit), attribute.width, firsts.len()).into();
        }
        (json!({"attributes": listed, "indices": self.indices(&numbers)}), sets)
    }
}

/// Gives the buffer that the document refers to.
fn describe(surface: &Surface, document: &mut Value) -> Vec<u8> {
    let attributes = surface.attributes();
    let mut groups = BTreeMap::<_, BTreeMap<_, Vec<usize>>>::new();
    for face in 0..surface.mesh.face_count() {
        let has = |attribute: &Attribute| {
            (1..=4).contains(&attribute.width)
                && surface.mesh.corners_of(face).all(|it| attribute.at(it).is_some())
        };
        let present = Vec::from_iter((0..attributes.len()).filter(|&at| has(&attributes[at])));
        groups
            .entry(surface.name(face))
            .or_default()
            .entry((surface.colour(face), present))
            .or_default()
            .push(face);
    }
    // Without a material, glTF shows a face as dark metal. Colours of vertices are multiplied by the material's.
    let [plain, white] = [None, Some([1.0; 4])].map(|rgba| colour::named(DEFAULT.to_owned(), rgba));
    let (mut buffer, mut library, mut shared) = (Buffer::default(), Library::default(), None);
    let (mut nodes, mut meshes, mut materials, mut known) =
        (Vec::new(), Vec::new(), Vec::new(), BTreeMap::new());
    for (name, parts) in groups {
        let mut primitives = Vec::new();
        for ((colour, present), faces) in parts {
            let own = Vec::from_iter(present.iter().map(|&at| &attributes[at]));
            let (mut primitive, sets) = if own.is_empty() {
                let positions =
                    *shared.get_or_insert_with(|| buffer.positions(surface.mesh.coordinates().iter()));
                let indices = Vec::from_iter(faces.iter().flat_map(|&face| surface.corners(face)).copied());
                (json!({"attributes": {"POSITION": positions}, "indices": buffer.indices(&indices)}), 0)
            } else {
                buffer.dressed(surface, &faces, &own)
            };
            let is_white = colour.is_none() && own.iter().any(|it| it.name == Attribute::COLOUR);
            let material = known.entry((colour, sets, is_white)).or_insert_with(|| {
                let default = if is_white { &white } else { &plain };
                materials.push(library.material(colour.map_or(default, |at| &surface.colours()[at]), sets));
                materials.len() - 1
            });
            primitive["material"] = (*material).into();
            primitives.push(primitive);
        }
        nodes.push(json!({"mesh": meshes.len(), "name": name.unwrap_or(DEFAULT)}));
        meshes.push(json!({"primitives": primitives}));
    }
    let images = library
        .images
        .iter()
        .map(|it| json!({"bufferView": buffer.view(it.bytes.iter().copied()), "mimeType": mime_type(it)}));
    let images = images.collect();
    document["scenes"][0]["nodes"] = (0..nodes.len()).collect();
    let lists = [
        ("nodes", nodes),
        ("meshes", meshes),
        ("materials", materials),
        ("textures", library.textures),
        ("samplers", library.samplers),
        ("images", images),
        ("accessors", buffer.accessors),
        ("bufferViews", buffer.views),
    ];
    lists.into_iter().filter(|list| !list.1.is_empty()).for_each(|(key, list)| document[key] = list.into());
    document["buffers"] = json!([{"byteLength": buffer.bytes.len()}]);
    buffer.bytes
}
