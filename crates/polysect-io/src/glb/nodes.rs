//! Where each node is, with all the digits that the file gives.

use gltf::json::Index;
use polysect_geometry::nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector3};
use serde_json::Value;

use super::buffers::Buffers;
use super::document::{Document, INSTANCING, VISIBILITY};
use super::malformed;
use crate::Error;

pub(super) type Placement = Matrix4<f64>;

/// The numbers that set a transform, by their names in a node and among the attributes of instances.
const PARTS: [(&str, &str, &[f64]); 3] = [
    ("translation", "TRANSLATION", &[0.0; 3]),
    ("rotation", "ROTATION", &[0.0, 0.0, 0.0, 1.0]),
    ("scale", "SCALE", &[1.0; 3]),
];

/// The nodes of the default scene or, without any scene, all of them.
pub(super) struct Nodes {
    /// The positions of those that are visible, each before its children.
    pub shown: Vec<usize>,
    /// For each node of the file, if it is in the scene.
    places: Vec<Option<Placement>>,
}

/// A position in a list of `count` items.
pub(super) fn position(index: &Value, count: usize, what: &str) -> Result<usize, Error> {
    let known = index.as_u64().filter(|&index| index < count as u64).map(|index| index as usize);
    known.ok_or_else(|| malformed(format!("there is no {what} {}", index.to_string().escape_debug())))
}

pub(super) fn numbers(list: &Value) -> Option<Vec<f64>> {
    list.as_array()?.iter().map(Value::as_f64).collect()
}

fn items(list: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Nodes {
    pub fn of(Document { nodes, scene, .. }: &Document) -> Result<Self, Error> {
        let position = |index: &Value| position(index, nodes.len(), "node");
        let tops: Vec<usize> = match scene {
            Some(tops) => tops.iter().map(position).collect::<Result<_, _>>()?,
            None => {
                let children =
                    nodes.iter().flat_map(|node| items(&node["children"])).filter_map(Value::as_u64);
                let children = rustc_hash::FxHashSet::from_iter(children);
                (0..nodes.len()).filter(|&node| !children.contains(&(node as u64))).collect()
            }
        };
        let mut pending =
            Vec::from_iter(tops.into_iter().rev().map(|node| (node, Placement::identity(), true)));
        let mut found = Self { shown: Vec::new(), places: vec![None; nodes.len()] };
        while let Some((at, outer, is_visible)) = pending.pop() {
            let node = &nodes[at];
            let own = transform(node)
                .ok_or_else(|| malformed(format!("the transform of node {at} cannot be read")))?;
            if found.places[at].replace(outer * own).is_some() {
                return Err(malformed(format!("node {at} has two parents, or is its own")));
            }
            let is_visible = is_visible && node["extensions"][VISIBILITY]["visible"] != false;
            found.shown.extend(is_visible.then_some(at));
            for child in items(&node["children"]).rev() {
                pending.push((position(child)?, outer * own, is_visible));
            }
        }
        Ok(found)
    }

    fn place(&self, node: usize) -> Result<Placement, Error> {
        self.places[node].ok_or_else(|| malformed(format!("node {node} is a joint, but is not in the scene")))
    }

    /// One place, or one for each of a node's instances.
    pub fn copies(&self, at: usize, node: &Value, buffers: &mut Buffers) -> Result<Vec<Placement>, Error> {
        let (place, attributes) = (self.place(at)?, &node["extensions"][INSTANCING]["attributes"]);
        let (mut lists, mut count) = (Vec::new(), None);
        for (_, name, default) in PARTS {
            let list = accessor(&attributes[name], default.len(), buffers)?;
            if let Some(own) = list.as_ref().map(|list| list.len() / default.len())
                && *count.get_or_insert(own) != own
            {
                return Err(malformed(format!("the lists of node {at}'s instances differ in length")));
            }
            lists.push(list);
        }
        let copy = |copy: usize| {
            place
                * composed([0, 1, 2].map(|part| {
                    let default = PARTS[part].2;
                    lists[part]
                        .as_ref()
                        .map_or(default, |list| &list[copy * default.len()..][..default.len()])
                }))
        };
        buffers.budget.spend(count.unwrap_or(0).saturating_mul(size_of::<Placement>()))?;
        Ok(count.map_or_else(|| vec![place], |count| (0..count).map(copy).collect()))
    }

    /// Where each joint of a skin takes the vertices that are bound to it.
    pub fn joints(&self, skin: &Value, buffers: &mut Buffers) -> Result<Vec<Placement>, Error> {
        let unbound = accessor(&skin["inverseBindMatrices"], 16, buffers)?.unwrap_or_default();
        let mut unbound = unbound.chunks(16).map(Placement::from_column_slice);
        let joint = |joint: &Value| {
            let place = self.place(position(joint, self.places.len(), "node")?)?;
            Ok(unbound.next().map_or(place, |unbound| place * unbound))
        };
        items(&skin["joints"]).map(joint).collect()
    }
}

/// The numbers of an accessor, if one is named. Each of its elements must have `width` of them.
fn accessor(index: &Value, width: usize, buffers: &mut Buffers) -> Result<Option<Vec<f64>>, Error> {
    if index.is_null() {
        return Ok(None);
    }
    match buffers.numbers(Index::new(position(index, u32::MAX as usize, "accessor")? as u32))? {
        (numbers, found) if found == width => Ok(Some(numbers)),
        _ => Err(malformed(format!("accessor {index} must have {width} numbers in each element"))),
    }
}

fn transform(node: &Value) -> Option<Placement> {
    let stated = |name: &str, count: usize| numbers(&node[name]).filter(|numbers| numbers.len() == count);
    if !node["matrix"].is_null() {
        return Some(Placement::from_column_slice(&stated("matrix", 16)?));
    }
    let [shift, turn, scale] =
        PARTS.map(
            |(name, _, default)| {
                if node[name].is_null() { Some(default.to_vec()) } else { stated(name, default.len()) }
            },
        );
    Some(composed([&shift?, &turn?, &scale?]))
}

fn composed([shift, turn, scale]: [&[f64]; 3]) -> Placement {
    let turn = UnitQuaternion::try_new(Quaternion::new(turn[3], turn[0], turn[1], turn[2]), 0.0);
    let turn = turn.map_or_else(Placement::identity, |it| it.to_homogeneous());
    turn.prepend_nonuniform_scaling(&Vector3::from_column_slice(scale))
        .append_translation(&Vector3::from_column_slice(shift))
}
