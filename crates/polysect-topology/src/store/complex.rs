//! Facets, shells and cells.

use polysect_spatial::Lists;
use slotmap::{SecondaryMap, SlotMap, new_key_type};

use super::check::require;
use super::{Error, FaceId, HalfEdgeId, Store};

new_key_type! {
    /// A closed, connected surface of a [`Complex`].
    pub struct ShellId;
    /// A connected part of the space between the facets of a [`Complex`].
    pub struct CellId;
}

#[derive(Clone, Debug)]
struct Shell {
    faces: Vec<FaceId>,
    cell: CellId,
}

/// Facets that divide space into cells.
///
/// Any number of facets may meet in an edge, so together they are no manifold. The walls of each
/// cell are. So a facet is stored as two faces, back to back, and each face points out of the cell
/// that it bounds. Faces that are neighbours in their cell are neighbours in the [`Store`], and form a
/// *shell*. At the rim of an open sheet, a face's neighbour is its own back.
///
/// A query with a handle that is not of this complex gives `None`, or an empty iterator.
#[derive(Clone, Debug)]
pub struct Complex {
    walls: Store<3>,
    backs: SecondaryMap<HalfEdgeId, HalfEdgeId>,
    shell_of: SecondaryMap<FaceId, ShellId>,
    shells: SlotMap<ShellId, Shell>,
    cells: SlotMap<CellId, Vec<ShellId>>,
    unbounded: CellId,
}

impl Complex {
    pub(super) fn new(
        walls: Store<3>,
        pairs: &[[HalfEdgeId; 2]],
        shells: &Lists<u32>,
        cells: &Lists<u32>,
    ) -> Self {
        let faces: Vec<FaceId> = walls.faces().collect();
        let backs = pairs.iter().flat_map(|&[a, b]| [(a, b), (b, a)]).collect();
        let (shell_of, all_shells, all_cells, unbounded) = Default::default();
        let mut complex = Self { walls, backs, shell_of, shells: all_shells, cells: all_cells, unbounded };
        for numbers in cells.iter() {
            let cell = complex.cells.insert(Vec::new());
            for &number in numbers {
                let own: Vec<_> = shells[number as usize].iter().map(|&face| faces[face as usize]).collect();
                let shell = complex.shells.insert(Shell { faces: own, cell });
                complex.shell_of.extend(complex.shells[shell].faces.iter().map(|&face| (face, shell)));
                complex.cells[cell].push(shell);
            }
        }
        complex.unbounded = complex.cells.keys().next().unwrap_or_default();
        complex
    }

    /// The faces, half-edges and vertices of all shells.
    pub fn walls(&self) -> &Store<3> {
        &self.walls
    }

    /// The cell around all others.
    pub fn unbounded_cell(&self) -> CellId {
        self.unbounded
    }

    /// The bounded cells.
    pub fn cells(&self) -> impl Iterator<Item = CellId> {
        self.cells.keys().skip(1)
    }

    /// All shells.
    pub fn shells(&self) -> impl ExactSizeIterator<Item = ShellId> {
        self.shells.keys()
    }

    /// The shell around a bounded cell. Its faces point away from what it encloses.
    pub fn outer_shell(&self, cell: CellId) -> Option<ShellId> {
        self.cells.get(cell).filter(|_| cell != self.unbounded)?.first().copied()
    }

    /// The shells around what is nested in a cell. Their faces point at what they enclose.
    pub fn inner_shells(&self, cell: CellId) -> impl Iterator<Item = ShellId> {
        self.cells.get(cell).into_iter().flatten().copied().skip(usize::from(cell != self.unbounded))
    }

    /// The cell that a shell bounds.
    pub fn cell_of(&self, shell: ShellId) -> Option<CellId> {
        Some(self.shells.get(shell)?.cell)
    }

    /// The faces of a shell.
    pub fn shell_faces(&self, shell: ShellId) -> impl Iterator<Item = FaceId> {
        self.shells.get(shell).into_iter().flat_map(|shell| &shell.faces).copied()
    }

    /// The shell that a face is in.
    pub fn shell_of(&self, face: FaceId) -> Option<ShellId> {
        self.shell_of.get(face).copied()
    }

    /// The other side of a face's facet.
    pub fn back(&self, face: FaceId) -> Option<FaceId> {
        let edge = self.walls.loop_edges(self.walls.face_loops(face).next()?).next()?;
        self.walls.face_of(*self.backs.get(edge)?)
    }

    /// For each facet at an edge, in their order around it, the half-edge that runs the way of `edge`.
    pub fn around(&self, edge: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> {
        let first = self.backs.contains_key(edge).then_some(edge);
        self.walls.orbit(first, |edge| self.walls.twin(*self.backs.get(edge)?))
    }

    /// Checks every invariant of the connectivity, and names the first that is broken.
    pub fn check(&self) -> Result<(), Error> {
        let walls = &self.walls;
        walls.check()?;
        let shell_at = |edge: Option<HalfEdgeId>| self.shell_of(walls.face_of(edge?)?);
        for edge in walls.half_edges() {
            let back = self.backs.get(edge).copied();
            require(shell_at(Some(edge)).is_some(), "a half-edge is in no shell")?;
            require(shell_at(Some(edge)) == shell_at(walls.twin(edge)), "twins are in different shells")?;
            require(
                back.and_then(|back| walls.point(walls.head(back)?))
                    == walls.tail(edge).and_then(|tail| walls.point(tail)),
                "the sides of a facet do not run opposite ways",
            )?;
        }
        for face in walls.faces() {
            let back = self.back(face).filter(|&back| back != face);
            require(back.and_then(|back| self.back(back)) == Some(face), "a facet does not have two sides")?;
        }
        let listed: usize = self.shells.values().map(|shell| shell.faces.len()).sum();
        require(listed == walls.faces().len(), "a face is not in just one shell")?;
        require(
            self.cells().all(|cell| self.outer_shell(cell).is_some()),
            "a bounded cell has no outer shell",
        )
    }
}
