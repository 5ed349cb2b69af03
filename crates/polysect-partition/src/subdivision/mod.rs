//! The subdivision of space that all faces make.
//!
//! A boolean sorts only enough edges to carry winding numbers. Here all are sorted, so cells are whole.

mod facets;
mod locator;
mod rays;
mod shells;

use polysect_geometry::Mesh;
use polysect_geometry::tally::{Rule, Tally};
use polysect_predicates::vectors::{cross, dot, vector};
use polysect_spatial::{DisjointSets, Lists, NONE, Ranks, careful_sum, tour};
use polysect_topology::{Complex, Links};

use self::facets::Facets;
pub use self::locator::Locator;
use self::shells::Shells;
use crate::arrange::faces::{Faces, Points};
use crate::arrange::facets::{Kept, Purpose, of_solid};
use crate::arrange::pieces::{self, Pieces};

use crate::tolerance::{ResolvedTolerance, conform};
use crate::{Error, Options, Outcome, closed, repair};

/// The vertices, edges, facets and cells that meshes make together. Bounded cells are numbered from 0.
///
/// ```
/// use polysect_partition::{Options, Subdivision};
/// use polysect_geometry::{Mesh, Place};
///
/// let cube = Mesh::cuboid([0.0; 3], [3.0; 3]);
/// let sheet = Mesh::from_polygons([[-9.0, -9.0, 1.0], [20.0, -9.0, 1.0], [-9.0, 20.0, 1.0]], [[0, 1, 2]])?;
/// let both = Subdivision::of_surfaces([&cube, &sheet], &Options::default())?;
/// let Place::Cell(upper) = both.locator().find([1.0, 1.0, 2.0]) else { panic!() };
/// assert_eq!((both.cell_count(), both.volume(upper)), (2, Some(18.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Subdivision {
    faces: Faces,
    pieces: Pieces,
    facets: Facets,
    twins: Vec<u32>,
    edge_count: usize,
    shells: Shells,
    tolerance: ResolvedTolerance,
    options: Options,
    are_solids: bool,
}

impl Subdivision {
    /// Of closed meshes, which cover points by the fill rule.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Mesh>, options: &Options) -> Result<Self, Error> {
        Self::build(&operands.into_iter().collect::<Vec<_>>(), options, true)
    }

    /// Of meshes that may be open, and whose faces may point either way.
    pub fn of_surfaces<'a>(
        operands: impl IntoIterator<Item = &'a Mesh>,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::build(&operands.into_iter().collect::<Vec<_>>(), options, false)
    }

    fn build(operands: &[&Mesh], options: &Options, are_solids: bool) -> Result<Self, Error> {
        let (options, tolerance) = (options.clone(), ResolvedTolerance::of_meshes(operands, options)?);
        let operands = closed::checked(operands, are_solids, tolerance.distance())?;
        let (touching, _) = conform::contacts(&operands, tolerance)?;
        let (faces, contacts) = (touching.faces, touching.contacts);
        let pieces = pieces::arrange(&faces, contacts)?;
        let facets = Facets::new(&faces, &pieces);
        let (twins, edge_count) = facets.twins(pieces.points(&faces));
        let shells = Shells::new(pieces.points(&faces), &facets, &twins)?;
        Ok(Self { faces, pieces, facets, twins, edge_count, shells, tolerance, options, are_solids })
    }

    fn points(&self) -> Points<'_> {
        self.pieces.points(&self.faces)
    }

    /// The number of points at which edges end or faces touch.
    pub fn vertex_count(&self) -> usize {
        Ranks::new(self.pieces.point_count(), self.facets.polygons.loops.items.iter().copied()).len()
    }

    /// The number of edges, however many facets meet in each.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// The number of pieces that the faces are cut into. Pieces that coincide count once.
    pub fn facet_count(&self) -> usize {
        self.facets.len() as usize
    }

    /// The number of bounded cells.
    pub fn cell_count(&self) -> usize {
        self.shells.of_cell.len() - 1
    }

    /// The number of connected sets of facets. Touching in a point connects.
    pub fn component_count(&self) -> usize {
        let mut sets = DisjointSets::new(self.pieces.point_count());
        let joined = (0..self.facets.len())
            .map(|facet| sets.unite_all(self.facets.loops_of(facet).flatten().copied()));
        self.vertex_count() - joined.sum::<usize>()
    }

    /// The sides that bound a cell and have another behind them.
    fn walls(&self, cell: usize) -> Option<impl Iterator<Item = u32> + Clone> {
        let is_wall = |&side: &u32| self.shells.cell(side) != self.shells.cell(side ^ 1);
        (cell < self.cell_count()).then(|| self.shells.sides_of_cell(cell + 1).filter(is_wall))
    }

    /// A cell's volume, from its rounded vertices.
    pub fn volume(&self, cell: usize) -> Option<f64> {
        let (walls, facets, points) = (self.walls(cell)?, &self.facets, self.points());
        let ends = |corner: u32| facets.edge(corner).map(|point| points.get(point).rounded.at);
        let first = |side: u32| ends(facets.corners_of(side / 2).start)[0];
        let origin = walls.clone().next().map(first).unwrap_or_default();
        let cones = walls.flat_map(|side| {
            let (apex, sign) = (first(side), if side % 2 == 0 { 1.0 } else { -1.0 });
            let cone = move |[p, q]: [[f64; 3]; 2]| {
                sign * dot(vector(origin, apex), cross(vector(apex, p), vector(apex, q)))
            };
            facets.corners_of(side / 2).map(ends).map(cone)
        });
        Some((careful_sum(cones) / 6.0).max(0.0))
    }

    /// A cell as a valid solid, without the sheets that end in it. It is empty if there is no such cell.
    pub fn solid(&self, cell: usize) -> Result<Outcome, Error> {
        let Some(walls) = self.walls(cell) else { return Ok(Outcome::default()) };
        let kept = |side: u32| {
            let facet = side as usize / 2;
            Kept { face: self.facets.faces[facet], piece: self.facets.pieces[facet], flips: side % 2 == 1 }
        };
        let store = of_solid(&self.faces, &self.pieces, &Vec::from_iter(walls.map(kept)), Purpose::Steps)?;
        repair::solid(store, self.tolerance, &self.options, None)
    }

    /// Builds the index for point location.
    pub fn locator(&self) -> Locator<'_> {
        let bounded = || (0..=self.cell_count()).map(|cell| cell > 0).collect();
        Locator::new(self, if self.are_solids { self.covered() } else { bounded() })
    }

    fn covered(&self) -> Vec<bool> {
        let (shells, count) = (&self.shells, self.cell_count() + 1);
        // For each cell, a side of it that has an earlier cell behind it.
        let (mut doors, mut pending) = (vec![NONE; count], vec![0]);
        while let Some(cell) = pending.pop() {
            for door in shells.sides_of_cell(cell).map(|side| side ^ 1) {
                let next = shells.cell(door) as usize;
                if next != 0 && doors[next] == NONE {
                    doors[next] = door;
                    pending.push(next);
                }
            }
        }
        let operands = self.faces.operand_count();
        let mut tally = Tally::new(operands, 0..operands as u32, self.options.fill, Rule::UNION);
        let mut covered = vec![false; count];
        tour(
            count,
            |cell| shells.cell(doors[cell as usize] ^ 1),
            |cell, enters| {
                let door = doors[cell as usize];
                let steps = &self.facets.steps[door as usize / 2];
                steps.iter().for_each(|step| tally.take(step.reversed_if((door % 2 == 1) == enters)));
                covered[cell as usize] |= enters && tally.accepts();
            },
        );
        covered
    }

    /// The facets, shells and cells in the half-edge store, with the cells in their order. Its
    /// connectivity is exact, and its points are the nearest floats.
    pub fn to_complex(&self) -> Complex {
        let (facets, points) = (&self.facets, self.points());
        let corners: Vec<u32> = (0..self.twins.len() as u32 / 2)
            .filter(|&corner| self.twins[2 * corner as usize] != NONE)
            .collect();
        let mut positions = vec![NONE; self.twins.len() / 2];
        corners.iter().zip(0..).for_each(|(&corner, position)| positions[corner as usize] = position);
        let renumbered = |half: u32| 2 * positions[half as usize / 2] + half % 2;

        let mut next = vec![NONE; 2 * corners.len()];
        for &corner in &corners {
            let [own, after] = [corner, facets.after(corner)].map(|corner| renumbered(2 * corner));
            (next[own as usize], next[after as usize + 1]) = (after, own + 1);
        }
        let mut faces = Lists::default();
        for side in 0..2 * facets.len() {
            let loops = facets.polygons.spans(side as usize / 2);
            faces.push(
                loops.filter(|span| span.len() > 1).map(|span| renumbered(2 * span.start as u32 + side % 2)),
            );
        }
        let links = Links {
            tails: corners
                .iter()
                .flat_map(|&corner| facets.edge(corner))
                .map(|point| points.get(point).rounded.at)
                .collect(),
            next,
            twins: self.twins.iter().filter(|&&twin| twin != NONE).map(|&twin| renumbered(twin)).collect(),
            faces,
        };
        Complex::from_links(&links, &self.shells.sides, &self.shells.of_cell)
    }
}
