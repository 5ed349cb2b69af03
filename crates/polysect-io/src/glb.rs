//! Binary glTF: a node for each group, with a primitive for each of its materials.

use std::collections::BTreeMap;
use std::io::{self, Write};

use polysect_spatial::Extent;
use polysect_topology::scene::Colour;
use serde_json::{Value, json};

use crate::surface::Surface;
use crate::{Error, Format, colour};

// The constants of OpenGL.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// All faces must be triangles. There are no normals, so viewers shade each face flat.
pub(crate) fn write(surface: &Surface, writer: &mut impl Write) -> Result<(), Error> {
    surface.require_single_precision(Format::Glb)?;
    let mut document =
        json!({"asset": {"version": "2.0", "generator": "polysect"}, "scene": 0, "scenes": [{}]});
    let buffer = if surface.mesh.is_empty() { Vec::new() } else { describe(surface, &mut document) };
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

/// Gives the buffer that the document refers to.
fn describe(surface: &Surface, document: &mut Value) -> Vec<u8> {
    let points = surface.mesh.coordinates();
    let mut buffer: Vec<u8> = points.as_flattened().iter().flat_map(|&x| (x as f32).to_le_bytes()).collect();
    let Extent { low, high } = Extent::of(points.iter().map(|point| point.map(|x| f64::from(x as f32))));
    let mut accessors = vec![
        json!({"bufferView": 0, "componentType": FLOAT, "type": "VEC3", "count": points.len(), "min": low, "max": high}),
    ];
    let mut groups = BTreeMap::<_, BTreeMap<_, Vec<u32>>>::new();
    for face in 0..surface.mesh.face_count() {
        let indices = groups.entry(surface.name(face)).or_default().entry(surface.colour(face)).or_default();
        indices.extend_from_slice(surface.corners(face));
    }
    let (start, mut nodes, mut meshes) = (buffer.len(), Vec::new(), Vec::new());
    for (name, parts) in groups {
        let mut primitives = Vec::new();
        for (colour, indices) in parts {
            let material = colour.unwrap_or(surface.colours().len());
            primitives.push(
                json!({"attributes": {"POSITION": 0}, "indices": accessors.len(), "material": material}),
            );
            accessors.push(json!({
                "bufferView": 1, "byteOffset": buffer.len() - start,
                "componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len(),
            }));
            buffer.extend(indices.iter().flat_map(|index| index.to_le_bytes()));
        }
        nodes.push(json!({"mesh": meshes.len(), "name": name.unwrap_or("default")}));
        meshes.push(json!({"primitives": primitives}));
    }
    // Without a material, glTF shows a face as dark metal.
    let plain = colour::named("default".to_owned(), None);
    document["materials"] = surface.colours().iter().chain([&plain]).map(material).collect();
    document["scenes"][0]["nodes"] = (0..nodes.len()).collect();
    (document["nodes"], document["meshes"], document["accessors"]) =
        (nodes.into(), meshes.into(), accessors.into());
    document["bufferViews"] = json!([
        {"buffer": 0, "byteLength": start, "byteStride": 12, "target": ARRAY_BUFFER},
        {"buffer": 0, "byteOffset": start, "byteLength": buffer.len() - start, "target": ELEMENT_ARRAY_BUFFER},
    ]);
    document["buffers"] = json!([{"byteLength": buffer.len()}]);
    buffer
}

fn material(colour: &Colour) -> Value {
    let [red, green, blue, opacity] = colour::rgba(colour).unwrap_or(colour::GREY);
    let linear = |x: f64| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
    // Rounded, since the last bits of a power depend on the platform.
    let [red, green, blue] = [red, green, blue].map(|x| (1e6 * linear(x)).round() / 1e6);
    json!({
        "name": colour.name,
        "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
        "pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, opacity], "metallicFactor": 0},
    })
}
