//! A result as it is rounded, before it is inspected.

use polysect_geometry::Mesh;
use polysect_spatial::tabulate;

use crate::floats::Floats;
use crate::inspect::Bundle;
use crate::{Error, Source};

#[derive(Default)]
pub(crate) struct Rough {
    pub mesh: Mesh,
    pub sources: Vec<Source>,
    pub origins: Vec<Origin>,
    /// One for each vertex if they are rounded to their precision already, and otherwise none.
    pub doubts: Vec<Doubt>,
    /// Boxes around the first triangles.
    pub bundles: Vec<Bundle>,
    /// For each of the last triangles, the first of those that tile one polygon with it.
    pub sheets: Vec<u32>,
    /// Whether it may have faces that are parts of one face, with only a hidden edge between them.
    pub is_fragmented: bool,
}

impl Rough {
    /// Rounds the vertices, and takes out the doubt about each.
    pub fn round(&mut self, floats: Floats) -> Result<Vec<Doubt>, Error> {
        if !self.doubts.is_empty() {
            return Ok(std::mem::take(&mut self.doubts));
        }
        let origins = &self.origins;
        let mut doubts = tabulate(origins.len(), |vertex| {
            if origins[vertex] == Origin::Rounded { Doubt::Moved } else { Doubt::None }
        });
        floats.round_all(self.mesh.coordinates_mut(), |vertex| doubts[vertex] = Doubt::Moved)?;
        Ok(doubts)
    }
}

/// Where a vertex of a result comes from. Later ones are the first to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    Input,
    /// A new point that is a float.
    Exact,
    Rounded,
}

/// Why the triangles at a vertex must be inspected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    None,
    /// The surface may touch itself there.
    Touched,
    /// It is not where the exact solid has it.
    Moved,
}
