//! A polysolid as lists, for files. Equal polysolids give equal lists.

pub use dashu_int::IBig as Integer;
use rustc_hash::FxHashMap;

use crate::flat::Flat;
use crate::node::{Node, Shape};
use crate::workshop::Workshop;
use crate::{Error, Hyperplane, Polysolid, Tag, error};

/// A polysolid within the meeting of some hyperplanes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// As many as the dimensions that it lacks.
    pub hyperplanes: Vec<usize>,
    /// Whether it covers the far point of its flat.
    pub colour: bool,
    /// Earlier cells.
    pub faces: Vec<usize>,
}

/// The parts of a polysolid, each once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// That of the space.
    pub dimension: usize,
    /// The row `b a` stands for `b + a . x = 0`.
    pub hyperplanes: Vec<Vec<Integer>>,
    /// All but the whole.
    pub cells: Vec<Cell>,
    /// It has no hyperplanes.
    pub whole: Cell,
}

impl Table {
    /// Every flat of a polysolid is a meeting of the hyperplanes of those polyfaces that have a part in it.
    pub fn of(Polysolid { root, .. }: &Polysolid) -> Self {
        let planes: Vec<_> = root.faces.iter().filter_map(|face| face.flat.name().next()).collect();
        // For each node, the number of its flat among those of its dimension; for each flat, the polyfaces.
        let (mut levels, mut flats, mut owners) =
            (root.levels(), FxHashMap::default(), Vec::<Vec<Vec<usize>>>::new());
        for depth in 1..levels.len() {
            levels[depth].sort_by(|a, b| a.flat.compare(&b.flat));
            let mut lists = Vec::new();
            for same in levels[depth].chunk_by(|a, b| a.flat.compare(&b.flat).is_eq()) {
                flats.extend(same.iter().map(|node| (node.address(), lists.len())));
                lists.push(if depth == 1 { vec![lists.len()] } else { Vec::new() });
            }
            if let Some(above) = owners.last() {
                for (parent, face) in
                    levels[depth - 1].iter().flat_map(|node| node.faces.iter().map(move |face| (node, face)))
                {
                    lists[flats[&face.address()]].extend(&above[flats[&parent.address()]]);
                }
            }
            for list in &mut lists {
                list.sort_unstable();
                list.dedup();
            }
            owners.push(lists);
        }
        let basis = |through: &[usize], size: usize| -> Vec<usize> {
            let mut flat = root.flat.clone();
            let mut narrows = |plane: usize| flat.cut(planes[plane]).flat().map(|next| flat = next).is_some();
            through
                .iter()
                .copied()
                .filter(|&plane| through.len() == size || narrows(plane))
                .take(size)
                .collect()
        };

        let (mut cells, mut numbers) = (Vec::new(), FxHashMap::default());
        let faces_of = |node: &Node, numbers: &FxHashMap<usize, usize>| -> Vec<usize> {
            node.faces.iter().map(|face| numbers[&face.address()]).collect()
        };
        for (depth, level) in levels.iter().enumerate().skip(1).rev() {
            let key = |node: &Node| (flats[&node.address()], node.is_coloured(), faces_of(node, &numbers));
            let mut keyed: Vec<_> = level.iter().map(|node| (key(node), node.address())).collect();
            keyed.sort_unstable();
            for same in keyed.chunk_by(|a, b| a.0 == b.0) {
                let (flat, colour, faces) = same[0].0.clone();
                numbers.extend(same.iter().map(|&(_, address)| (address, cells.len())));
                cells.push(Cell { hyperplanes: basis(&owners[depth - 1][flat], depth), colour, faces });
            }
        }
        Self {
            dimension: root.dimension(),
            hyperplanes: planes.iter().map(|plane| plane.row().to_vec()).collect(),
            cells,
            whole: Cell {
                hyperplanes: Vec::new(),
                colour: root.is_coloured(),
                faces: faces_of(root, &numbers),
            },
        }
    }

    /// Checks everything, so that no table gives an inconsistent polysolid.
    pub fn into_polysolid(self) -> Result<Polysolid, Error> {
        error::within_limit(self.dimension)?;
        let plane = |row: Vec<Integer>| {
            error::same_dimension(self.dimension, row.len().checked_sub(1).ok_or(Error::NoNormal)?)?;
            Ok(Hyperplane::oriented(row).ok_or(Error::NoNormal)?.0)
        };
        let planes = self.hyperplanes.into_iter().map(plane).collect::<Result<Vec<_>, Error>>()?;
        let (space, workshop) = (Flat::space(self.dimension), Workshop::default());
        let node = |cell: &Cell, earlier: &[Shape]| {
            let flat = cell.hyperplanes.iter().try_fold(space.clone(), |flat, &plane| {
                let plane = planes.get(plane).ok_or("names a hyperplane that is not listed")?;
                workshop.cut(&flat, plane).flat().ok_or("names hyperplanes that are not independent")
            })?;
            let faces = cell.faces.iter().map(|&face| earlier.get(face).cloned()).collect::<Option<Vec<_>>>();
            let mut faces = faces.ok_or("has a face that is not an earlier cell")?;
            if !faces.iter().all(|face| face.dimension() + 1 == flat.dimension() && face.flat.lies_in(&flat))
            {
                return Err("has a face that is not in one of its own hyperplanes");
            }
            faces.sort_by(|a, b| a.flat.compare_in(&b.flat, &flat));
            if faces.iter().any(|face| face.is_empty()) {
                Err("has an empty face")
            } else if faces.windows(2).any(|two| two[0].flat.compare_in(&two[1].flat, &flat).is_eq()) {
                Err("has two faces in one hyperplane")
            } else if !workshop.odd_ridges(&faces).is_empty() {
                Err("has faces that do not close up")
            } else {
                Ok(Node::new(flat, Tag::colour(cell.colour), faces))
            }
        };
        let mut nodes = Vec::new();
        for (position, cell) in self.cells.iter().enumerate() {
            nodes.push(
                node(cell, &nodes).map_err(|cause| Error::Inconsistent { cell: Some(position), cause })?,
            );
        }
        let whole = Cell { hyperplanes: Vec::new(), ..self.whole };
        Ok(Polysolid::new(node(&whole, &nodes).map_err(|cause| Error::Inconsistent { cell: None, cause })?))
    }
}
