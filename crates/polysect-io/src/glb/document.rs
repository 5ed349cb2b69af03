//! The lists of a file, each parsed alone, so that one that does not concern the shape cannot block it.

use std::collections::HashMap;

use gltf::json::{self, Root};
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;

use super::malformed;
use crate::text::quoted;
use crate::{Error, Place};

pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
pub(super) const VISIBILITY: &str = "KHR_node_visibility";
const DRACO: &str = "KHR_draco_mesh_compression";
/// The extensions that are read, or that change nothing that we keep.
const KNOWN: [&str; 5] =
    ["KHR_mesh_quantization", "KHR_materials_unlit", "KHR_lights_punctual", INSTANCING, VISIBILITY];
/// The names of extensions that leave the shape as it is go on with these, after their vendor's.
const APPEARANCE: [&str; 11] = [
    "texture",
    "material",
    "light",
    "animation",
    "technique",
    "xmp",
    "audio",
    "interactivity",
    "physics",
    "lod",
    "packing",
];

pub(super) struct Document {
    /// Its meshes, materials and buffers. Its own nodes would have transforms of 32 bits.
    pub root: Root,
    pub nodes: Vec<Value>,
    /// The top nodes of the default scene, if there is a scene.
    pub scene: Option<Vec<Value>>,
    pub skins: Vec<Value>,
    meshes: Vec<Value>,
    required: Vec<String>,
}

impl Document {
    pub fn new(text: &[u8], notes: &mut Vec<String>) -> Result<Self, Error> {
        let members = Members(serde_json::from_slice(text).map_err(|error: json::Error| {
            Error::at(Place::Text { line: error.line(), column: error.column() }, cause_of(&error))
        })?);
        // Asked first, since such an extension may leave out what is otherwise needed.
        let required: Vec<String> = members.get("extensionsRequired")?;
        if let Some(name) = required.iter().find(|name| !may_be_required(name)) {
            return Err(unsupported(name));
        }
        let mut root = Root { asset: members.get("asset")?, ..Root::default() };
        if !members.0.contains_key("asset") {
            return Err(malformed("it has no member `asset`"));
        } else if !root.asset.version.starts_with("2.") {
            return Err(malformed(format!(
                "its version is {}, and only 2 can be read",
                quoted(&root.asset.version)
            )));
        }
        root.accessors = members.get("accessors")?;
        root.buffers = members.get("buffers")?;
        root.buffer_views = members.get("bufferViews")?;
        root.meshes = members.get("meshes")?;
        root.materials = members.or_skipped("materials", notes);
        root.textures = members.or_skipped("textures", notes);
        root.images = members.or_skipped("images", notes);
        root.samplers = members.or_skipped("samplers", notes);

        let is_animated = members.get::<Vec<Value>>("animations").is_ok_and(|list| !list.is_empty());
        notes.extend(is_animated.then(|| "skipped its animations".to_owned()));
        let used: Vec<String> = members.or_skipped("extensionsUsed", notes);
        let unknown = used.iter().filter(|name| !KNOWN.contains(&name.as_str()));
        notes.extend(unknown.take(20).map(|name| format!("skipped the extension {}", quoted(name))));

        let (scenes, chosen): (Vec<Value>, Option<usize>) = (members.get("scenes")?, members.get("scene")?);
        if let Some(missing) = chosen.filter(|&chosen| chosen >= scenes.len()) {
            return Err(malformed(format!("there is no scene {missing}")));
        }
        Ok(Self {
            root,
            nodes: members.get("nodes")?,
            scene: scenes
                .get(chosen.unwrap_or(0))
                .map(|scene| scene["nodes"].as_array().cloned().unwrap_or_default()),
            skins: members.get("skins")?,
            meshes: members.get("meshes")?,
            required,
        })
    }

    /// The weights of a mesh's morph targets, unless a node has its own.
    pub fn weights(&self, mesh: usize) -> &Value {
        &self.meshes[mesh]["weights"]
    }

    /// Compression matters only for a mesh that is shown.
    pub fn require_plain(&self, mesh: usize) -> Result<(), Error> {
        let mut primitives = self.meshes[mesh]["primitives"].as_array().into_iter().flatten();
        let is_compressed = self.required.iter().any(|name| name == DRACO)
            && primitives.any(|primitive| primitive["extensions"][DRACO].is_object());
        if is_compressed { Err(unsupported(DRACO)) } else { Ok(()) }
    }

    /// A buffer that is compressed has no bytes, which is then the true cause of an `error` in reading it.
    pub fn explain(&self, error: Error) -> Error {
        self.required.iter().find(|name| is_meshopt(name)).map_or(error, |name| unsupported(name))
    }
}

fn is_meshopt(name: &str) -> bool {
    name.ends_with("_meshopt_compression")
}

fn may_be_required(name: &str) -> bool {
    let subject = name.split_once('_').map_or("", |parts| parts.1);
    KNOWN.contains(&name)
        || name == DRACO
        || is_meshopt(name)
        || APPEARANCE.iter().any(|it| subject.starts_with(it))
}

fn unsupported(name: &str) -> Error {
    malformed(format!(
        "it requires the extension {}, which is not supported\n  export it without that",
        quoted(name)
    ))
}

fn cause_of(error: &json::Error) -> String {
    error.to_string().split(" at line ").next().unwrap_or_default().to_owned()
}

struct Members<'a>(HashMap<String, &'a RawValue>);

impl Members<'_> {
    fn get<T: DeserializeOwned + Default>(&self, name: &str) -> Result<T, Error> {
        let parsed =
            self.0.get(name).map_or_else(|| Ok(T::default()), |text| serde_json::from_str(text.get()));
        parsed.map_err(|error| malformed(format!("in its `{name}`, {}", cause_of(&error).escape_debug())))
    }

    fn or_skipped<T: DeserializeOwned>(&self, name: &str, notes: &mut Vec<String>) -> Vec<T> {
        self.get(name).unwrap_or_else(|_| {
            notes.push(format!("skipped its `{name}`, which cannot be read"));
            Vec::new()
        })
    }
}
