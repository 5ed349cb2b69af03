use polysect_geometry::{Fault, Mesh};

/// The face of an operand that a face of a result is part of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Source {
    /// The operand's position, from 0.
    pub operand: u32,
    /// The face's position in it.
    pub face: u32,
}

/// The result of an operation.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Of a boolean, a closed mesh with outward faces, which is a manifold by its indices. Where it touches itself,
    /// vertices are repeated.
    pub mesh: Mesh,
    /// One source for each face.
    pub sources: Vec<Source>,
    /// How many of the operands' vertices the repair after rounding merged into others.
    pub moved_vertices: usize,
    /// Where the repair gave up. If there is none, the mesh is valid as rounded.
    pub faults: Vec<Fault>,
    /// What it took to find.
    pub statistics: Statistics,
}

/// How much a partition found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Faces of the operands; a warped one counts as its triangles, and joined ones count once.
    pub faces: usize,
    /// Pairs of faces whose boxes meet.
    pub pairs_examined: usize,
    /// Pairs of faces that cut or touch each other.
    pub pairs_in_contact: usize,
    /// Cuts, notches and slits.
    pub cuts: usize,
    /// Pieces of the faces that were cut or touched.
    pub pieces: usize,
    /// Vertices that no operand had.
    pub new_vertices: usize,
    /// Faces that were flush with another within the tolerance, but whose corners could not follow them to its plane.
    pub left_apart: usize,
}

impl Statistics {
    pub(crate) fn add(&mut self, other: &Self) {
        let counts = [
            (&mut self.faces, other.faces),
            (&mut self.pairs_examined, other.pairs_examined),
            (&mut self.pairs_in_contact, other.pairs_in_contact),
            (&mut self.cuts, other.cuts),
            (&mut self.pieces, other.pieces),
            (&mut self.new_vertices, other.new_vertices),
            (&mut self.left_apart, other.left_apart),
        ];
        // A solid that is combined with itself again and again doubles its counts each time.
        counts.into_iter().for_each(|(own, more)| *own = own.saturating_add(more));
    }
}
