//! The meshes of a scene's nodes, in their places.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Node, Root};
use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::{Affine3, Matrix4, Quaternion, UnitQuaternion, Vector3};
use polysect_scene::{Attribute, Group, Instance, Label};

use super::buffers::Buffers;
use super::{DEFAULT, GENERATOR, item, malformed, materials, uv_set};
use crate::encoding::decode;
use crate::labeller::{Labeller, shortened};
use crate::text::{quoted, skipped};
use crate::{Contents, Error, Place, ReadOptions};

/// The extensions that a file may require. The others here change nothing that we keep.
const KNOWN: [&str; 3] = ["KHR_mesh_quantization", "KHR_materials_unlit", "KHR_lights_punctual"];

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let (text, chunk) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (decode(bytes), None) };
    let root = document(text.trim_ascii_end())?;
    let (folder, mut notes) = (options.folder(), Vec::new());
    let mut buffers = Buffers::new(&root, chunk.as_deref(), bytes.len(), folder)?;
    let mut labeller = Labeller::default();
    labeller.colours = materials::read(&root, &mut buffers, folder, &mut notes)?;
    let is_ours = root.asset.generator.as_deref() == Some(GENERATOR);
    let (mut whole, mut meshes, mut faceless) = (Group::default(), HashMap::new(), 0);
    for (node, place) in placed_nodes(&root)? {
        let Some(index) = node.mesh else { continue };
        let mesh = item(&root.meshes, index, "mesh")?;
        if let Entry::Vacant(slot) = meshes.entry(index.value()) {
            let mut group = Group::default();
            for primitive in &mesh.primitives {
                let part = faces(primitive, &mut buffers)
                    .map_err(|error| error.within(&format!("mesh {}", index.value())))?;
                faceless += usize::from(part.is_none());
                part.iter().for_each(|part| group.absorb(part, None));
            }
            // Vertices are repeated wherever an attribute or a material changes.
            group.mesh = group.mesh.welded();
            slot.insert(group);
        }
        let (group, known) = (&meshes[&index.value()], whole.labels.len());
        let numbers: usize = group.attributes.iter().map(|attribute| attribute.values.len()).sum();
        buffers.budget.spend(8 * numbers + 16 * group.mesh.indices().len() + 64 * group.labels.len())?;
        whole.absorb(group, Some(&Instance::new(0, Affine3::from_matrix_unchecked(place))));
        let name =
            node.name.as_deref().or(mesh.name.as_deref()).filter(|&name| !(is_ours && name == DEFAULT));
        whole.labels[known..].iter_mut().for_each(|label| label.name = name.map(shortened));
    }
    if let Some(point) = whole.mesh.coordinates().iter().find(|point| !point.iter().all(|x| x.is_finite())) {
        return Err(malformed(format!("the vertex {point:?} is not finite")));
    }
    notes.extend(skipped(faceless, "primitive", "of points or lines"));
    notes.extend(
        (!root.skins.is_empty() || !root.animations.is_empty())
            .then(|| "skipped its skins and animations".to_owned()),
    );
    notes.extend(
        root.extensions_used
            .iter()
            .filter(|name| !KNOWN.contains(&name.as_str()))
            .take(20)
            .map(|name| format!("skipped the extension {}", quoted(name))),
    );

    let labels = Vec::from_iter(whole.labels.iter().map(|label| {
        let colour = label
            .colour
            .filter(|&at| labeller.colours.get(at).is_some_and(|it| !(is_ours && it.name == DEFAULT)));
        labeller.label(label.name.as_deref(), colour)
    }));
    labeller.attributes = whole.attributes;
    let face_labels = whole.face_labels.iter().map(|&label| labels[label as usize]).collect();
    Ok(Contents::noted(labeller.into_shape(whole.mesh, face_labels), notes))
}

type Bytes<'a> = std::borrow::Cow<'a, [u8]>;

fn chunks(bytes: &[u8]) -> Result<(Bytes<'_>, Option<Bytes<'_>>), Error> {
    let length =
        bytes.get(8..).and_then(<[u8]>::first_chunk).map_or(0, |&word| u32::from_le_bytes(word) as usize);
    let Some(bytes) = bytes.get(..length).filter(|_| length >= 20) else {
        return Err(Error::at_byte(
            8,
            format!("the header counts {length} bytes, but the file has {}", bytes.len()),
        ));
    };
    let file = gltf::Glb::from_slice(bytes).map_err(|error| Error::at_byte(0, error.to_string()))?;
    Ok((file.json, file.bin))
}

fn document(text: &[u8]) -> Result<Root, Error> {
    let syntax = |error: json::Error| {
        let cause = error.to_string().split(" at line ").next().unwrap_or_default().to_owned();
        Error::at(Place::Text { line: error.line(), column: error.column() }, cause)
    };
    // Asked first, since such an extension may leave out what is otherwise needed.
    let outline: HashMap<String, &serde_json::value::RawValue> =
        serde_json::from_slice(text).map_err(syntax)?;
    let required =
        outline.get("extensionsRequired").map(|list| serde_json::from_str::<Vec<String>>(list.get()));
    if let Some(name) =
        required.transpose().map_err(syntax)?.iter().flatten().find(|name| !KNOWN.contains(&name.as_str()))
    {
        let name = quoted(name);
        return Err(malformed(format!(
            "it requires the extension {name}, which is not supported\n  export it without that"
        )));
    }
    let root: Root = serde_json::from_slice(text).map_err(syntax)?;
    if !root.asset.version.starts_with("2.") {
        return Err(malformed(format!(
            "its version is {}, and only 2 can be read",
            quoted(&root.asset.version)
        )));
    }
    Ok(root)
}

/// The nodes of the default scene or, without any scene, all of them.
fn placed_nodes(root: &Root) -> Result<Vec<(&Node, Matrix4<f64>)>, Error> {
    let tops =
        match root.scene.map(|scene| item(&root.scenes, scene, "scene")).transpose()?.or(root.scenes.first())
        {
            Some(scene) => scene.nodes.clone(),
            None => {
                let children = rustc_hash::FxHashSet::from_iter(
                    root.nodes.iter().flat_map(|it| it.children.iter().flatten()).map(|it| it.value()),
                );
                (0..root.nodes.len())
                    .filter(|node| !children.contains(node))
                    .map(|node| json::Index::new(node as u32))
                    .collect()
            }
        };
    let mut pending = Vec::from_iter(tops.into_iter().rev().map(|node| (node, Matrix4::identity())));
    let (mut placed, mut is_seen) = (Vec::new(), vec![false; root.nodes.len()]);
    while let Some((index, outer)) = pending.pop() {
        let node = item(&root.nodes, index, "node")?;
        if std::mem::replace(&mut is_seen[index.value()], true) {
            return Err(malformed(format!("node {} has two parents, or is its own", index.value())));
        }
        let place = outer * transform(node);
        pending.extend(node.children.iter().flatten().rev().map(|&child| (child, place)));
        placed.push((node, place));
    }
    Ok(placed)
}

fn transform(node: &Node) -> Matrix4<f64> {
    if let Some(columns) = node.matrix {
        return Matrix4::from_column_slice(&columns.map(f64::from));
    }
    let vector =
        |numbers: Option<[f32; 3]>, default| Vector3::from(numbers.unwrap_or([default; 3]).map(f64::from));
    let turn =
        node.rotation.and_then(|it| UnitQuaternion::try_new(Quaternion::from(it.0.map(f64::from)), 0.0));
    let turn = turn.map_or_else(Matrix4::identity, |it| it.to_homogeneous());
    turn.prepend_nonuniform_scaling(&vector(node.scale, 1.0))
        .append_translation(&vector(node.translation, 0.0))
}

/// Nothing for points and lines.
fn faces(primitive: &Primitive, buffers: &mut Buffers) -> Result<Option<Group>, Error> {
    let (Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)), Some(&positions)) =
        (primitive.mode, primitive.attributes.get(&Valid(Semantic::Positions)))
    else {
        return Ok(None);
    };
    let (points, 3) = buffers.numbers(positions)? else {
        return Err(malformed("positions must have three coordinates"));
    };
    let points = points.as_chunks().0.to_vec();
    let corners: Vec<u32> = match primitive.indices {
        Some(indices) => buffers.numbers(indices)?.0.iter().map(|&index| index as u32).collect(),
        None => (0..points.len() as u32).collect(),
    };
    let windows = corners.windows(3);
    let triangles = match mode {
        Mode::TriangleStrip => {
            windows.enumerate().map(|(at, three)| [three[at % 2], three[1 - at % 2], three[2]]).collect()
        }
        Mode::TriangleFan => windows.map(|three| [corners[0], three[1], three[2]]).collect(),
        _ => corners.as_chunks().0.to_vec(),
    };
    let (mut group, mut label) = (Group::default(), Label::default());
    group.mesh = Mesh::from_triangles(points, triangles).map_err(malformed)?;
    label.colour = primitive.material.map(|material| material.value());
    (group.labels, group.face_labels) = (vec![label], vec![0; group.mesh.face_count()]);
    for (meaning, &accessor) in &primitive.attributes {
        let name = match meaning {
            Valid(Semantic::Normals) => Attribute::NORMAL.to_owned(),
            Valid(Semantic::Colors(0)) => Attribute::COLOUR.to_owned(),
            Valid(Semantic::TexCoords(set)) => Attribute::uv(*set),
            Valid(Semantic::Extras(name)) => name.to_lowercase(),
            _ => continue,
        };
        let (mut values, mut width) = buffers.numbers(accessor)?;
        if name == Attribute::COLOUR && width == 3 {
            (values, width) = (values.chunks(3).flat_map(|rgb| [rgb[0], rgb[1], rgb[2], 1.0]).collect(), 4);
        }
        buffers.budget.spend(8 * width * group.mesh.indices().len())?;
        let mut attribute = Attribute::of_vertices(name, width, &values, &group.mesh);
        if uv_set(&attribute).is_some() {
            attribute.values.iter_mut().skip(1).step_by(2).for_each(|v| *v = 1.0 - *v);
        }
        group.attributes.push(attribute);
    }
    Ok(Some(group))
}
