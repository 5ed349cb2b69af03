//! A result as it is rounded, before it is inspected.

use polysect_geometry::Mesh;

use crate::Source;
use crate::pairs::bundles::Bundle;

pub(crate) struct RoundedMesh {
    pub mesh: Mesh,
    /// For each face, the position of its input mesh in the store, and a face of that.
    pub sources: Vec<Source>,
    /// One for each vertex.
    pub kinds: Vec<VertexKind>,
    /// One for each vertex.
    pub reasons: Vec<InspectReason>,
    /// Boxes around the first triangles.
    pub bundles: Vec<Bundle>,
    /// For each of the last triangles, the first of those that tile one polygon with it.
    pub tile_groups: Vec<u32>,
    /// Whether it may have faces that are parts of one face, with only a hidden edge between them.
    pub is_fragmented: bool,
}

/// Where a vertex of a result comes from. When two vertices merge, the one of the earlier kind stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum VertexKind {
    Input,
    /// A new point that is a float.
    Exact,
    Rounded,
}

/// Why the triangles at a vertex must be inspected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum InspectReason {
    None,
    /// The surface may touch itself there.
    Touched,
    /// It is not where the exact solid has it.
    Moved,
}
