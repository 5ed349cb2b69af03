//! Floods the surfaces into patches, and learns which cells lie on their two sides.

mod around;
mod patches;
mod rays;
mod sheets;

use polysect_spatial::{DisjointSets, Lists, concat, cyclic_pairs, join, map_chunks};
use polysect_topology::tally::{Step, Tally};

pub(crate) use self::around::{Leaf, sort_around};
use self::patches::{Patches, Regions};
pub(crate) use self::sheets::{Sheets, Use};
use crate::arrangement::faces::Faces;
use crate::arrangement::pieces::Pieces;
use crate::hierarchy::Hierarchy;

/// Whether a patch bounds a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Dropped,
    Kept,
    /// Kept, with the result on its front.
    Flipped,
}

impl Verdict {
    pub fn flipped_if(self, flip: bool) -> Self {
        match self {
            Self::Kept if flip => Self::Flipped,
            Self::Flipped if flip => Self::Kept,
            same => same,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Cells {
    pub sheets: Sheets,
    /// The patch of each vertex that is not pinned, and of each sheet by its piece. `NONE` if there is none.
    pub vertex_patches: Vec<u32>,
    pub piece_patches: Vec<u32>,
    /// For each patch, the steps from its front to its back.
    steps: Lists<Step>,
    /// The cell at each side: `2 p` is the front of patch `p`, and `2 p + 1` its back. Only as many
    /// edges were sorted as connect the patches, so one cell of space may have several numbers.
    cell_at: Vec<u32>,
    sides_of: Lists<u32>,
    /// For each connected set of patches, a cell and the steps that lead there from far away.
    roots: Vec<(u32, Vec<Step>)>,
}

impl Cells {
    pub fn new(faces: &Faces, pieces: &Pieces, hierarchy: Hierarchy) -> Self {
        let (sheets, regions) =
            join(faces.len() > 2048, || Sheets::new(faces, pieces), || Regions::flood(faces, pieces));
        let Patches { vertex_patches, piece_patches, steps, seeds } =
            Patches::new(faces, pieces, &sheets, regions);

        // One sorted edge tells how the patches around it lie, so most edges would tell nothing new.
        let (mut components, mut telling) = (DisjointSets::new(steps.len()), Vec::new());
        for uses in sheets.seams() {
            let patch = |edge: &Use| piece_patches[edge.piece as usize];
            if uses[1..].iter().filter(|edge| components.unite(patch(&uses[0]), patch(edge))).count() > 0 {
                telling.push(uses);
            }
        }
        let mut cells = DisjointSets::new(2 * steps.len());
        for [a, b] in
            concat(map_chunks(&telling, 256, |edges| facing_sides(faces, pieces, &piece_patches, edges)))
        {
            cells.unite(a, b);
        }
        let (cell_at, count) = cells.into_numbers();

        let mut seeded = vec![false; steps.len()];
        let is_first = |&(side, _): &(u32, u32)| {
            !std::mem::replace(&mut seeded[components.find(side / 2) as usize], true)
        };
        let seeds: Vec<_> = seeds.into_iter().filter(is_first).collect();
        let leftmost = std::sync::OnceLock::new();
        let left = || {
            *leftmost.get_or_init(|| faces.points.iter().map(|point| point[0]).fold(f64::INFINITY, f64::min))
        };
        let roots = map_chunks(&seeds, 16, |seeds| {
            seeds
                .iter()
                .map(|&(side, face)| {
                    (cell_at[side as usize], rays::steps_to_front(faces, &hierarchy, left, face))
                })
                .collect::<Vec<_>>()
        });
        let sides_of = Lists::grouped(count, cell_at.iter().copied().zip(0..));
        Self {
            sheets,
            vertex_patches,
            piece_patches,
            steps,
            cell_at,
            sides_of,
            roots: roots.into_iter().flatten().collect(),
        }
    }

    pub fn patch_count(&self) -> usize {
        self.steps.len()
    }

    /// Walks through all cells with one tally, depth first.
    pub fn verdicts(&self, mut tally: Tally) -> Vec<Verdict> {
        let mut inside: Vec<Option<bool>> = vec![None; self.sides_of.len()];
        let pass = |tally: &mut Tally, side: u32| {
            self.steps[side as usize / 2].iter().for_each(|step| tally.take(step.reversed_if(side % 2 == 1)))
        };
        for (root, steps) in &self.roots {
            steps.iter().for_each(|&step| tally.take(step));
            inside[*root as usize] = Some(tally.accepts());
            // The side by which each cell was entered, and those of its sides that are still to be tried.
            let mut path = vec![(None, self.sides_of[*root as usize].iter())];
            while let Some((entrance, sides)) = path.last_mut() {
                if let Some(&side) =
                    sides.find(|&&side| inside[self.cell_at[side as usize ^ 1] as usize].is_none())
                {
                    let cell = self.cell_at[side as usize ^ 1] as usize;
                    pass(&mut tally, side);
                    inside[cell] = Some(tally.accepts());
                    path.push((Some(side ^ 1), self.sides_of[cell].iter()));
                } else {
                    entrance.iter().for_each(|&side| pass(&mut tally, side));
                    path.pop();
                }
            }
            steps.iter().for_each(|step| tally.take(step.reversed()));
        }
        let verdict = |cells: &[u32; 2]| match cells.map(|cell| inside[cell as usize] == Some(true)) {
            [false, true] => Verdict::Kept,
            [true, false] => Verdict::Flipped,
            _ => Verdict::Dropped,
        };
        self.cell_at.as_chunks().0.iter().map(verdict).collect()
    }
}

/// The pairs of sides that face each other around some edges.
fn facing_sides(faces: &Faces, pieces: &Pieces, piece_patches: &[u32], edges: &[&[Use]]) -> Vec<[u32; 2]> {
    let (mut pairs, mut leaves) = (Vec::new(), Vec::new());
    for uses in edges {
        leaves.clear();
        leaves.extend(uses.iter().map(|edge| Leaf {
            face: pieces.faces[edge.piece as usize],
            forward: edge.forward,
            tag: piece_patches[edge.piece as usize],
        }));
        sort_around(pieces.points(faces), uses[0].ends, &mut leaves);
        let side = |leaf: Leaf, front: bool| 2 * leaf.tag + u32::from(!front);
        pairs.extend(cyclic_pairs(&leaves).map(|[a, b]| [side(a, a.forward), side(b, !b.forward)]));
    }
    pairs
}
