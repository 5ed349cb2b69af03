//! Regions and meshes serialize as the arguments of their `from_parts`, which checks what is read.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Mesh, Region};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Region")]
struct RegionParts<'a> {
    coordinates: Cow<'a, [[f64; 2]]>,
    ring_offsets: Cow<'a, [usize]>,
    polygon_offsets: Cow<'a, [usize]>,
}

/// A mesh of triangles has no offsets.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Mesh")]
struct MeshParts<'a> {
    coordinates: Cow<'a, [[f64; 3]]>,
    indices: Cow<'a, [u32]>,
    loop_offsets: Option<Cow<'a, [usize]>>,
    face_offsets: Option<Cow<'a, [usize]>>,
}

impl Serialize for Region {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [ring_offsets, polygon_offsets] = [self.ring_offsets(), self.polygon_offsets()].map(Cow::from);
        RegionParts { coordinates: self.coordinates().into(), ring_offsets, polygon_offsets }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Region {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let RegionParts { coordinates, ring_offsets, polygon_offsets } =
            Deserialize::deserialize(deserializer)?;
        Self::from_parts(coordinates.into(), ring_offsets.into(), polygon_offsets.into())
            .map_err(D::Error::custom)
    }
}

impl Serialize for Mesh {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [loop_offsets, face_offsets] = [0, 1].map(|which| self.offsets().map(|both| both[which].into()));
        let (coordinates, indices) = (self.coordinates().into(), self.indices().into());
        MeshParts { coordinates, indices, loop_offsets, face_offsets }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Mesh {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let MeshParts { coordinates, indices, loop_offsets, face_offsets } =
            Deserialize::deserialize(deserializer)?;
        let loops = loop_offsets.map_or_else(|| (0..=indices.len()).step_by(3).collect(), Cow::into_owned);
        let faces = face_offsets.map_or_else(|| (0..loops.len()).collect(), Cow::into_owned);
        Self::from_parts(coordinates.into(), indices.into(), loops, faces).map_err(D::Error::custom)
    }
}
