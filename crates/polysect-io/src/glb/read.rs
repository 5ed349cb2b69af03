//! The meshes of a scene's nodes, in their places.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;

use polysect_geometry::nalgebra::{Affine3, Vector3, Vector4};
use polysect_geometry::{Mesh, Precision};
use polysect_scene::{Attribute, Group, Instance, Label};

use super::buffers::Buffers;
use super::document::Document;
use super::nodes::{Nodes, Placement, numbers, position};
use super::{DEFAULT, GENERATOR, malformed, materials, uv_set};
use crate::encoding::decode;
use crate::labeller::{Labeller, shortened};
use crate::text::skipped;
use crate::{Contents, Error, ReadOptions};

/// Where transforms take a mesh this many times further out than its own coordinates reach, the noise of
/// those is far below that of 32 bits there.
const FAR: f64 = 100.0;

/// How a node bends its mesh.
#[derive(Default)]
struct Pose {
    /// One for each morph target, or none.
    weights: Vec<f64>,
    /// Those of its skin, or none.
    joints: Vec<Placement>,
}

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let (text, chunk) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (decode(bytes), None) };
    let (folder, mut notes) = (options.folder(), Vec::new());
    let document = Document::new(text.trim_ascii_end(), &mut notes)?;
    let (root, nodes) = (&document.root, Nodes::of(&document)?);
    let mut buffers = Buffers::new(root, chunk.as_deref(), bytes.len(), folder)?;
    let mut labeller = Labeller::default();
    labeller.colours = materials::read(root, &mut buffers, folder, &mut notes)?;
    let is_ours = root.asset.generator.as_deref() == Some(GENERATOR);
    let (mut whole, mut meshes, mut faceless) = (Group::default(), HashMap::new(), 0);
    let mut own_reach = 0.0f64;
    for (at, node) in
        nodes.shown.iter().map(|&at| (at, &document.nodes[at])).filter(|it| !it.1["mesh"].is_null())
    {
        let index = position(&node["mesh"], root.meshes.len(), "mesh")?;
        let mesh = &root.meshes[index];
        document.require_plain(index)?;
        let weights = numbers(&node["weights"]).or_else(|| numbers(document.weights(index)));
        let mut pose = Pose { weights: weights.unwrap_or_default(), joints: Vec::new() };
        let copies = if node["skin"].is_null() {
            nodes.copies(at, node, &mut buffers).map_err(|error| document.explain(error))?
        } else {
            // The joints alone place a mesh that has a skin.
            let skin = &document.skins[position(&node["skin"], document.skins.len(), "skin")?];
            pose.joints = nodes.joints(skin, &mut buffers).map_err(|error| document.explain(error))?;
            vec![Placement::identity()]
        };
        let has_own_pose = !node["skin"].is_null() || !node["weights"].is_null();
        let group = match meshes.entry((index, has_own_pose.then_some(at))) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let mut group = Group::default();
                for primitive in &mesh.primitives {
                    let part = faces(primitive, &pose, &mut buffers)
                        .map_err(|error| document.explain(error.within(&format!("mesh {index}"))))?;
                    faceless += usize::from(part.is_none());
                    part.iter().for_each(|part| group.absorb(part, None));
                }
                // Vertices are repeated wherever an attribute or a material changes.
                group.mesh = group.mesh.welded();
                slot.insert(group)
            }
        };
        let (known, reach) = (whole.labels.len(), reach_of(&group.mesh));
        let numbers: usize = group.attributes.iter().map(|attribute| attribute.values.len()).sum();
        let size = 8 * numbers + 16 * group.mesh.indices().len() + 64 * group.labels.len();
        buffers.budget.spend(size.saturating_mul(copies.len()))?;
        for place in copies {
            own_reach = own_reach.max(reach * place.fixed_view::<3, 3>(0, 0).amax());
            whole.absorb(group, Some(&Instance::new(0, Affine3::from_matrix_unchecked(place))));
        }
        let name =
            node["name"].as_str().or(mesh.name.as_deref()).filter(|&name| !(is_ours && name == DEFAULT));
        whole.labels[known..].iter_mut().for_each(|label| label.name = name.map(shortened));
    }
    if let Some(point) = whole.mesh.coordinates().iter().find(|point| !point.iter().all(|x| x.is_finite())) {
        return Err(malformed(format!("the vertex {point:?} is not finite")));
    }
    notes.extend(skipped(faceless, "primitive", "of points or lines"));
    let precision =
        if reach_of(&whole.mesh) > FAR * own_reach { Precision::Double } else { Precision::Single };
    let labels = Vec::from_iter(whole.labels.iter().map(|label| {
        let colour = label
            .colour
            .filter(|&at| labeller.colours.get(at).is_some_and(|it| !(is_ours && it.name == DEFAULT)));
        labeller.label(label.name.as_deref(), colour)
    }));
    labeller.attributes = whole.attributes;
    let face_labels = whole.face_labels.iter().map(|&label| labels[label as usize]).collect();
    Ok(Contents { precision, ..Contents::noted(labeller.into_shape(whole.mesh, face_labels), notes) })
}

fn reach_of(mesh: &Mesh) -> f64 {
    mesh.coordinates().as_flattened().iter().fold(0.0, |reach, x| x.abs().max(reach))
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

/// Adds the morph targets by their weights, and then moves each vertex with its joints.
fn bend(
    points: &mut [[f64; 3]],
    primitive: &Primitive,
    pose: &Pose,
    buffers: &mut Buffers,
) -> Result<(), Error> {
    let count = points.len();
    let mut for_each_vertex = |accessor, width: usize| match buffers.numbers(accessor)? {
        (numbers, found) if found == width && numbers.len() == width * count => Ok(numbers),
        _ => Err(malformed(format!("accessor {accessor} must have {width} numbers for each vertex"))),
    };
    for (target, &weight) in primitive.targets.iter().flatten().zip(&pose.weights) {
        if let Some(shifts) = target.positions.filter(|_| weight != 0.0) {
            let shifts = for_each_vertex(shifts, 3)?;
            points.as_flattened_mut().iter_mut().zip(shifts).for_each(|(x, shift)| *x += weight * shift);
        }
    }
    let named = |meaning| primitive.attributes.get(&Valid(meaning)).copied();
    let sets = (0..).map_while(|set| named(Semantic::Joints(set)).zip(named(Semantic::Weights(set))));
    let mut sums = Vec::new();
    for (joints, weights) in sets.take_while(|_| !pose.joints.is_empty()) {
        sums.resize(count, Vector4::zeros());
        let pulls = for_each_vertex(joints, 4)?.into_iter().zip(for_each_vertex(weights, 4)?);
        for (at, (joint, weight)) in pulls.enumerate().filter(|(_, pull)| pull.1 != 0.0) {
            let place = pose
                .joints
                .get(joint as usize)
                .ok_or_else(|| malformed(format!("its skin has no joint {joint}")))?;
            sums[at / 4] += place * Vector3::from(points[at / 4]).push(1.0) * weight;
        }
    }
    for (point, sum) in points.iter_mut().zip(sums).filter(|(_, sum)| sum.w != 0.0) {
        *point = (sum.xyz() / sum.w).into();
    }
    Ok(())
}

/// Nothing for points and lines.
fn faces(primitive: &Primitive, pose: &Pose, buffers: &mut Buffers) -> Result<Option<Group>, Error> {
    let (Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)), Some(&positions)) =
        (primitive.mode, primitive.attributes.get(&Valid(Semantic::Positions)))
    else {
        return Ok(None);
    };
    let (points, 3) = buffers.numbers(positions)? else {
        return Err(malformed("positions must have three coordinates"));
    };
    let mut points = points.as_chunks().0.to_vec();
    bend(&mut points, primitive, pose, buffers)?;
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
