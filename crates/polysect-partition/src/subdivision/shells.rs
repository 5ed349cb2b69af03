//! Forms the shells, finds which way each faces, and nests them into cells.
//!
//! Facets that edges connect are a *body*. Each of a body's shells is the outer shell of a cell, but
//! for one that is around it all. A ray from beside a body passes an odd number of times through just
//! those shells that part its start from infinity. So one ray tells that shell, and the shells of other
//! bodies that enclose it, and no hit has to be ordered.

use polysect_predicates::Sign;
use polysect_spatial::{DisjointSets, Lists, NONE, map_chunks};

use super::facets::Facets;
use super::rays::{FacetTrees, Probe, Rays};
use crate::Error;
use crate::arrange::faces::Points;

#[derive(Debug)]
pub(super) struct Shells {
    of_side: Vec<u32>,
    pub sides: Lists<u32>,
    /// Cell 0 is the unbounded one.
    cells: Vec<u32>,
    /// Those of each cell, with the outer one first.
    pub of_cell: Lists<u32>,
}

impl Shells {
    pub fn new(points: Points, facets: &Facets, twins: &[u32]) -> Result<Self, Error> {
        let side_of = |half: u32| 2 * facets.facet_at(half / 2) + half % 2;
        let mut sets = DisjointSets::new(2 * facets.len() as usize);
        for (half, &twin) in (0..).zip(twins).filter(|&(half, &twin)| twin != NONE && half < twin) {
            sets.unite(side_of(half), side_of(twin));
        }
        let (of_side, count) = sets.into_numbers();
        let mut sets = DisjointSets::new(count);
        for sides in of_side.chunks(2) {
            sets.unite(sides[0], sides[1]);
        }
        let (bodies, body_count) = sets.into_numbers();

        // The first facet of a face is at its anchor, or else is part of a sheet of an earlier face.
        let mut seeds = vec![NONE; body_count];
        for facet in 0..facets.len() {
            let seed = &mut seeds[bodies[of_side[2 * facet as usize] as usize] as usize];
            if *seed == NONE || facets.faces[facet as usize] < facets.faces[*seed as usize] {
                *seed = facet;
            }
        }
        let boxes = FacetTrees::new(points, facets, body_count);
        let rays = Rays { points, facets, boxes: &boxes };
        let passed = map_chunks(&seeds, 16, |seeds| {
            Vec::from_iter(seeds.iter().map(|&seed| odd_shells(rays, &of_side, seed)))
        });
        let passed = passed.into_iter().flatten().collect::<Result<Vec<_>, _>>()?;
        let mut is_inner = vec![false; count];
        for (body, shells) in (0..).zip(&passed) {
            shells
                .iter()
                .filter(|&&shell| bodies[shell as usize] == body)
                .for_each(|&shell| is_inner[shell as usize] = true);
        }
        let outer = (0..count as u32).filter(|&shell| !is_inner[shell as usize]);
        let mut cells = vec![0; count];
        outer.clone().zip(1..).for_each(|(shell, cell)| cells[shell as usize] = cell);
        let enclosing = |body: u32| passed[body as usize].iter().filter(|&&shell| !is_inner[shell as usize]);
        let depths: Vec<usize> = (0..body_count as u32).map(|body| enclosing(body).count()).collect();
        let inner = (0..count as u32).filter(|&shell| is_inner[shell as usize]);
        for shell in inner.clone() {
            let nearest = enclosing(bodies[shell as usize])
                .max_by_key(|&&other| depths[bodies[other as usize] as usize]);
            cells[shell as usize] = nearest.map_or(0, |&other| cells[other as usize]);
        }
        let of_cell = Lists::grouped(
            outer.clone().count() + 1,
            outer.chain(inner).map(|shell| (cells[shell as usize], shell)),
        );
        Ok(Self { sides: Lists::grouped(count, of_side.iter().copied().zip(0..)), of_side, cells, of_cell })
    }

    /// The cell that a side bounds.
    pub fn cell(&self, side: u32) -> u32 {
        self.cells[self.of_side[side as usize] as usize]
    }

    pub fn sides_of_cell(&self, cell: usize) -> impl Iterator<Item = u32> + Clone {
        self.of_cell[cell].iter().flat_map(|&shell| &self.sides[shell as usize]).copied()
    }
}

/// The shells that a ray passes an odd number of times, if it starts within the front of a facet.
fn odd_shells(rays: Rays, of_side: &[u32], facet: u32) -> Result<Vec<u32>, Error> {
    let (faces, face) = (rays.points.faces, rays.facets.faces[facet as usize]);
    let view = faces.view(face)?;
    let outwards = [(view.axis, if view.positive { Sign::Positive } else { Sign::Negative })];
    let mut shells = vec![of_side[2 * facet as usize + 1]];
    rays.cast(Probe { points: &faces.triangle(face), axes: &outwards }, |hit| {
        shells.extend_from_slice(&of_side[2 * hit as usize..][..2]);
    });
    shells.sort_unstable();
    Ok(shells.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect())
}
