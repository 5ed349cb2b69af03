//! The subdivision of the plane that all edges make, by a sweep line.
//!
//! The stages are `sweep` and `faces`; and then for each result `classes`. A *segment* is an edge of
//! the input, and an *edge* is a part of one or more segments that nothing divides.

mod classes;
mod faces;
mod locator;
mod network;
mod status;
mod sweep;

use polysect_spatial::Lists;
use polysect_topology::raw::{Links, store_of};
use polysect_topology::tally::{Rule, Step, Tally};
use polysect_topology::{Expression, Operation, Region, Store};
use rustc_hash::FxHashMap;

use self::classes::Classes;
use self::faces::Faces;
pub use self::locator::Locator;
use self::network::Network;
use crate::rings::Rings;
use crate::{Error, Options};

/// Edges or points that one task looks at.
const TASK_SIZE: usize = 1 << 14;

/// An open line through some points.
pub type Path = Vec<[f64; 2]>;

/// A connected piece of the plane.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// Valid as rounded. It is one polygon, unless rounding has pinched or flattened it.
    pub region: Region,
    /// The operands that cover it, in order.
    pub covering: Vec<usize>,
}

/// The vertices, edges and faces that regions and open paths make together, found by an exact sweep
/// in O((n + m) log n) for n edges that pass m times through a point where edges meet.
///
/// Where one call gives several regions, they are rounded together: neighbours share their borders
/// exactly, without gap or overlap.
///
/// ```
/// use polysect_planar::{Options, Subdivision};
/// use polysect_topology::{Location, Region};
///
/// let squares = [Region::rectangle([0.0, 0.0], [2.0, 2.0]), Region::rectangle([1.0, 1.0], [3.0, 3.0])];
/// let both = Subdivision::new(&squares, &Options::default())?;
/// let pieces: Vec<_> = both.overlay()?.into_iter().map(|cell| (cell.covering, cell.region.area())).collect();
/// assert_eq!(pieces, [(vec![0], 3.0), (vec![0, 1], 1.0), (vec![1], 3.0)]);
/// assert_eq!(both.locator().locate([2.0, 1.0]), Location::Boundary);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
#[derive(Debug)]
pub struct Subdivision {
    rings: Rings,
    network: Network,
    faces: Faces,
    /// For each of the rings' segments, which come first, the step from below it to above it.
    steps: Vec<Step>,
    /// For each path, whether each of its segments runs rightwards.
    paths: Lists<bool>,
}

impl Subdivision {
    /// Of any number of operands.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Region>, options: &Options) -> Result<Self, Error> {
        Self::with_paths(operands, &[], options)
    }

    /// Of operands and paths. A path divides faces, but covers nothing. The tolerance does not move it.
    pub fn with_paths<'a>(
        operands: impl IntoIterator<Item = &'a Region>,
        paths: &[Path],
        options: &Options,
    ) -> Result<Self, Error> {
        let rings = Rings::of(operands, options)?;
        let mut segments = Vec::with_capacity(rings.points.len() + paths.iter().map(Vec::len).sum::<usize>());
        let (mut steps, mut headings) = (Vec::with_capacity(rings.points.len()), Lists::default());
        let mut add = |[a, b]: [[f64; 2]; 2]| {
            segments.push(if a < b { [a, b] } else { [b, a] });
            a < b
        };
        for ring in &rings.list {
            steps.extend((ring.start..ring.end).map(|edge| Step::new(ring.layer, add(rings.edge(edge)))));
        }
        for (path, points) in paths.iter().enumerate() {
            if let Some(index) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
                return Err(Error::PathNotFinite { path, index });
            }
            headings.push(
                points.windows(2).filter(|ends| ends[0] != ends[1]).map(|ends| add([ends[0], ends[1]])),
            );
        }
        let network = sweep::network(segments)?;
        Ok(Self { rings, faces: Faces::new(&network), network, steps, paths: headings })
    }

    /// The number of points at which edges end or meet.
    pub fn vertex_count(&self) -> usize {
        self.network.vertices.len()
    }

    /// The number of edges between those. Edges that overlap count once.
    pub fn edge_count(&self) -> usize {
        self.network.edge_count() as usize
    }

    /// The number of bounded faces.
    pub fn cell_count(&self) -> usize {
        self.faces.len() - 1
    }

    /// The number of connected sets of edges.
    pub fn component_count(&self) -> usize {
        // Each has one inner loop.
        self.faces.loops.len() - self.cell_count()
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<Region, Error> {
        self.select(Rule::Operation(operation))
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<Region, Error> {
        self.select(Rule::of(expression, self.rings.operands)?)
    }

    /// Every bounded face, also those that no operand covers.
    pub fn cells(&self) -> Result<Vec<Cell>, Error> {
        let (classes, coverings) = self.classes_by(Some);
        let regions = self.regions((0..self.faces.len() as u32).collect(), self.faces.len())?;
        let cells = regions.into_iter().zip(&classes[1..]);
        Ok(cells.map(|(region, &class)| Cell::new(region, &coverings[class as usize])).collect())
    }

    /// The largest connected pieces that the same operands cover, one polygon each, in the order of
    /// those operands. What none covers is left out.
    pub fn overlay(&self) -> Result<Vec<Cell>, Error> {
        let (classes, coverings) = self.classes_by(Some);
        let regions = self.regions(classes, coverings.len())?;
        let pieces = regions.iter().zip(coverings.iter().skip(1)).flat_map(|(region, covering)| {
            region.polygons().map(move |polygon| Cell::new(polygon.into(), covering))
        });
        let mut cells: Vec<Cell> = pieces.collect();
        cells.sort_by(|a, b| a.covering.cmp(&b.covering));
        Ok(cells)
    }

    /// The union of each of `count` groups of operands. `group_of` gives an operand's group; one that
    /// is in none of them is left out.
    pub fn dissolve(&self, count: usize, group_of: impl Fn(usize) -> usize) -> Result<Vec<Region>, Error> {
        let group = |operand: u32| Some(group_of(operand as usize)).filter(|&group| group < count);
        let (classes, groups) = self.classes_by(|operand| group(operand).map(|group| group as u32));
        Classes::new(&self.network, &self.faces, classes).regions(&groups, count)
    }

    /// For each path, its parts in what any operand covers, boundary included, in its own direction.
    pub fn paths_inside(&self) -> Vec<Vec<Path>> {
        self.clip(true)
    }

    /// For each path, the parts that [`Subdivision::paths_inside`] leaves.
    pub fn paths_outside(&self) -> Vec<Vec<Path>> {
        self.clip(false)
    }

    /// Builds the index for point location.
    pub fn locator(&self) -> Locator<'_> {
        Locator::new(&self.network, &self.faces, self.accepted(Rule::UNION))
    }

    /// The half-edge structure, with the faces in the order of [`Subdivision::cells`]. The loops of the
    /// unbounded face have none. Its connectivity is exact, and its points are the nearest floats.
    pub fn to_store(&self) -> Store<2> {
        let halves = 0..2 * self.network.edge_count();
        let loops =
            self.faces.loops.iter().filter_map(|&half| Some((self.faces.of(half).checked_sub(1)?, half)));
        store_of(&Links {
            tails: halves.clone().map(|half| self.network.start(half)).collect(),
            next: self.network.next.clone(),
            twins: halves.map(|half| half ^ 1).collect(),
            faces: Lists::grouped(self.cell_count(), loops),
        })
    }

    /// The steps from a half-edge's right to its left.
    fn steps_over(&self, half: u32) -> impl Iterator<Item = Step> {
        let steps = self.network.members[half as usize / 2]
            .iter()
            .filter_map(|&segment| self.steps.get(segment as usize));
        steps.map(move |step| step.reversed_if(half % 2 == 1))
    }

    /// Calls `visit` with the half-edge by which each bounded face is entered, and the windings there.
    fn visit_faces(&self, rule: Rule, mut visit: impl FnMut(u32, &Tally)) {
        let mut tally = self.rings.tally(rule);
        self.faces.walk(|half, is_new| {
            self.steps_over(half).for_each(|step| tally.take(step));
            if is_new {
                visit(half, &tally);
            }
        });
    }

    fn accepted(&self, rule: Rule) -> Vec<bool> {
        let mut accepted = vec![false; self.faces.len()];
        self.visit_faces(rule, |half, tally| accepted[self.faces.of(half) as usize] = tally.accepts());
        accepted
    }

    fn select(&self, rule: Rule) -> Result<Region, Error> {
        Ok(self
            .regions(self.accepted(rule).into_iter().map(u32::from).collect(), 2)?
            .pop()
            .unwrap_or_default())
    }

    /// A region for each class but the first.
    fn regions(&self, classes: Vec<u32>, count: usize) -> Result<Vec<Region>, Error> {
        let mut groups = Lists::default();
        (0..count as u32).for_each(|class| groups.push(class.checked_sub(1)));
        Classes::new(&self.network, &self.faces, classes).regions(&groups, count - 1)
    }

    /// Puts faces in one class if operands of the same groups cover them, and lists those groups.
    fn classes_by(&self, group_of: impl Fn(u32) -> Option<u32>) -> (Vec<u32>, Lists<u32>) {
        // Faces are listed as they are visited, each by changing the list of the face before it.
        let (mut coverings, mut positions) = (Lists::default(), vec![0; self.faces.len()]);
        let (mut groups, mut classes) = (Lists::default(), vec![0; self.faces.len()]);
        let (mut known, mut list) = (FxHashMap::default(), Vec::new());
        coverings.close();
        groups.close();
        known.insert(Vec::new(), 0);
        self.visit_faces(Rule::UNION, |half, tally| {
            let [face, before] = [half, half ^ 1].map(|half| self.faces.of(half) as usize);
            let changed = self.steps_over(half).map(|step| tally.operand(step));
            list.clear();
            list.extend(
                coverings[positions[before]]
                    .iter()
                    .copied()
                    .chain(changed)
                    .filter(|&operand| tally.covers(operand)),
            );
            list.sort();
            list.dedup();
            positions[face] = coverings.len();
            coverings.push(list.iter().copied());

            list.retain_mut(|operand| group_of(*operand).map(|group| *operand = group).is_some());
            list.sort();
            list.dedup();
            classes[face] = known.get(&list).copied().unwrap_or_else(|| {
                groups.push(list.iter().copied());
                *known.entry(list.clone()).or_insert(groups.len() as u32 - 1)
            });
        });
        (classes, groups)
    }

    fn clip(&self, inside: bool) -> Vec<Vec<Path>> {
        let (network, covered, first) = (&self.network, self.accepted(Rule::UNION), self.steps.len() as u32);
        let uses = (0..).zip(network.members.iter()).flat_map(|(edge, segments)| {
            segments.iter().filter_map(move |segment| Some((segment.checked_sub(first)?, edge)))
        });
        let edges = Lists::grouped(self.paths.items.len(), uses);
        let is_kept =
            |half: u32| [half, half ^ 1].iter().any(|&half| covered[self.faces.of(half) as usize]) == inside;

        let parts_of = |path: usize| {
            let (mut parts, mut is_open) = (Vec::<Path>::new(), false);
            for segment in self.paths.span(path) {
                let mut halves: Vec<u32> = edges[segment].iter().map(|edge| 2 * edge).collect();
                if !self.paths.items[segment] {
                    halves.reverse();
                    halves.iter_mut().for_each(|half| *half += 1);
                }
                for stretch in halves.chunk_by(|&a, &b| is_kept(a) == is_kept(b)) {
                    let [start, end] =
                        [stretch[0], stretch[stretch.len() - 1] ^ 1].map(|half| network.start(half));
                    match (is_kept(stretch[0]), parts.last_mut()) {
                        (false, _) => {}
                        (true, Some(part)) if is_open => part.push(end),
                        (true, _) => parts.push(vec![start, end]),
                    }
                    is_open = is_kept(stretch[0]);
                }
            }
            parts.iter_mut().for_each(Vec::dedup);
            parts.retain(|part| part.len() > 1);
            parts
        };
        (0..self.paths.len()).map(parts_of).collect()
    }
}

impl Cell {
    fn new(region: Region, covering: &[u32]) -> Self {
        Self { region, covering: covering.iter().map(|&operand| operand as usize).collect() }
    }
}
