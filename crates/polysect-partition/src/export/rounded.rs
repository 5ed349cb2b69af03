//! A result as it is rounded, before it is inspected.

use polysect_geometry::Mesh;
use polysect_spatial::tabulate;

use super::floats::Floats;
use crate::inspect::Bundle;
use crate::{Error, Source};

#[derive(Default)]
pub(crate) struct RoundedMesh {
    pub mesh: Mesh,
    pub sources: Vec<Source>,
    pub kinds: Vec<VertexKind>,
    /// One for each vertex if they are rounded to their precision already, and otherwise none.
    pub reasons: Vec<InspectReason>,
    /// Boxes around the first triangles.
    pub bundles: Vec<Bundle>,
    /// For each of the last triangles, the first of those that tile one polygon with it.
    pub sheets: Vec<u32>,
    /// Whether it may have faces that are parts of one face, with only a hidden edge between them.
    pub is_fragmented: bool,
}

impl RoundedMesh {
    /// Rounds the vertices, and takes out the doubt about each.
    pub fn round(&mut self, floats: Floats) -> Result<Vec<InspectReason>, Error> {
        if !self.reasons.is_empty() {
            return Ok(std::mem::take(&mut self.reasons));
        }
        let kinds = &self.kinds;
        let mut reasons = tabulate(kinds.len(), |vertex| {
            if kinds[vertex] == VertexKind::Rounded { InspectReason::Moved } else { InspectReason::None }
        });
        floats.round_all(self.mesh.coordinates_mut(), |vertex| reasons[vertex] = InspectReason::Moved)?;
        Ok(reasons)
    }
}

/// Where a vertex of a result comes from. Later ones are the first to go.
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
