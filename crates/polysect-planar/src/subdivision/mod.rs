//! The subdivision of the plane that all edges make, by a sweep line.
//!
//! The stages are `sweep` and `faces`; and then for each result `classes`. A *segment* is an edge of
//! the input, and an *edge* is a part of one or more segments that nothing divides.

mod classes;
mod faces;
mod invariants;
mod labels;
mod locator;
mod network;
mod paths;
mod selection;
mod status;
mod sweep;

use polysect_geometry::tally::{Rule, Step, Tally};
use polysect_geometry::{Expression, Operation, Region};
use polysect_spatial::{Id, IdVec, Lists};
use polysect_topology::{Links, Store};
use rustc_hash::FxHashMap;

use self::classes::{ClassId, Classes, OUTSIDE};
use self::faces::{FaceId, Faces};
pub(crate) use self::labels::Labelled;
pub use self::locator::Locator;
use self::network::{HalfEdgeId, Network, SegmentId};
use self::paths::Leg;
use crate::error::Error;
use crate::figure::Path;
use crate::options::Options;
use crate::rings::{EdgeId, Rings};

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
/// in O((n + m) log n) for n edges that are cut into m pieces. Edges that overlap make one piece.
///
/// Where one call gives several regions, they are rounded together: neighbours share their borders
/// exactly, without gap or overlap.
///
/// ```
/// use polysect_planar::{Options, Subdivision};
/// use polysect_geometry::{Location, Region};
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
    paths: Lists<Leg>,
}

impl Subdivision {
    /// Of any number of operands.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Region>, options: &Options) -> Result<Self, Error> {
        Self::with_paths(operands, &[], options)
    }

    /// Of operands and paths. A path divides faces, but covers nothing. The tolerance does not move it.
    ///
    /// ```
    /// # use polysect_planar::{Options, Subdivision};
    /// # use polysect_geometry::Region;
    /// let park = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
    /// let road = vec![[-1.0, 1.0], [1.0, 1.0]];
    /// let map = Subdivision::with_paths([&park], &[road], &Options::default())?;
    /// assert_eq!(map.paths_inside(), [[[[0.0, 1.0], [1.0, 1.0]]]]);
    /// assert_eq!(map.paths_outside(), [[[[-1.0, 1.0], [0.0, 1.0]]]]);
    /// # Ok::<(), polysect_planar::Error>(())
    /// ```
    pub fn with_paths<'a>(
        operands: impl IntoIterator<Item = &'a Region>,
        paths: &[Path],
        options: &Options,
    ) -> Result<Self, Error> {
        Self::of_parts(operands, paths.iter(), options)
    }

    fn of_parts<'a, 'b>(
        operands: impl IntoIterator<Item = &'a Region>,
        paths: impl Iterator<Item = &'b Path> + Clone,
        options: &Options,
    ) -> Result<Self, Error> {
        let rings = Rings::new(&Vec::from_iter(operands), options)?;
        let mut segments =
            Vec::with_capacity(rings.points.len() + paths.clone().map(Vec::len).sum::<usize>());
        let (mut steps, mut legs) = (Vec::with_capacity(rings.points.len()), Lists::default());
        let mut add = |[a, b]: [[f64; 2]; 2]| {
            segments.push(if a < b { [a, b] } else { [b, a] });
            Leg { segment: SegmentId::new(segments.len() - 1), is_rightwards: a < b }
        };
        for ring in rings.list.iter() {
            let legs = EdgeId::range(ring.edges()).map(|edge| add(*rings.line(edge)));
            steps.extend(legs.map(|leg| Step::new(ring.layer.to_u32(), leg.is_rightwards)));
        }
        for (path, points) in paths.enumerate() {
            if let Some(index) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
                return Err(Error::PathNotFinite { path, index });
            }
            legs.push(
                points.windows(2).filter(|ends| ends[0] != ends[1]).map(|ends| add([ends[0], ends[1]])),
            );
        }
        let network = sweep::network(segments)?;
        Ok(Self { rings, faces: Faces::new(&network), network, steps, paths: legs })
    }

    /// Checks its invariants, and gives the first that is broken as an [`Error::Internal`]. Debug builds assert them.
    ///
    /// Vertices are in order, each edge lies exactly on its segment, the edges at a vertex are in their angular
    /// order, loops close, and Euler's formula holds. Among few edges, no two may cross.
    pub fn check(&self) -> Result<(), Error> {
        self.rings.check()?;
        self.network.check(&self.faces)
    }

    /// The number of points at which edges end or meet.
    pub fn vertex_count(&self) -> usize {
        self.network.vertices.len()
    }

    /// The floats nearest to each of those points.
    pub fn vertices(&self) -> impl Iterator<Item = [f64; 2]> {
        self.network.vertices.iter().map(|vertex| vertex.rounded.at)
    }

    /// The number of edges between those. Edges that overlap count once.
    pub fn edge_count(&self) -> usize {
        self.network.edges.len()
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
    ///
    /// ```
    /// # use polysect_planar::{Options, Subdivision};
    /// let fence = vec![[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [0.0, 0.0]];
    /// let cells = Subdivision::with_paths([], &[fence], &Options::default())?.cells()?;
    /// assert_eq!((cells[0].region.area(), cells[0].covering.len()), (2.0, 0));
    /// # Ok::<(), polysect_planar::Error>(())
    /// ```
    pub fn cells(&self) -> Result<Vec<Cell>, Error> {
        let (classes, coverings) = self.classes_by(Some);
        let regions = self.regions(ClassId::range(0..self.faces.len()).collect(), self.faces.len())?;
        let cells = regions.into_iter().zip(classes.iter().skip(1));
        Ok(cells.map(|(region, class)| Cell::new(region, &coverings[class.index()])).collect())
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
    ///
    /// ```
    /// # use polysect_planar::{Options, Subdivision};
    /// # use polysect_geometry::Region;
    /// let fields = [0.0, 1.0, 2.0].map(|x| Region::rectangle([x, 0.0], [x + 1.0, 1.0]));
    /// let owners = [0, 0, 1];
    /// let farms = Subdivision::new(&fields, &Options::default())?.dissolve(2, |field| owners[field])?;
    /// assert_eq!([farms[0].area(), farms[1].area()], [2.0, 1.0]);
    /// # Ok::<(), polysect_planar::Error>(())
    /// ```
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
    ///
    /// ```
    /// # use polysect_planar::{Options, Subdivision};
    /// # use polysect_geometry::Region;
    /// let square = Region::rectangle([0.0, 0.0], [1.0, 1.0]);
    /// let store = Subdivision::new([&square], &Options::default())?.to_store();
    /// assert_eq!((store.vertices().len(), store.faces().len()), (4, 1));
    /// # Ok::<(), polysect_planar::Error>(())
    /// ```
    pub fn to_store(&self) -> Store<2> {
        let (network, halves) = (&self.network, self.network.next.ids());
        let cell = |half: HalfEdgeId| Some((self.faces.of(half).to_u32().checked_sub(1)?, half.to_u32()));
        Store::from_links(&Links {
            tails: halves.clone().map(|half| network.start(half)).collect(),
            next: network.next.iter().map(|half| half.to_u32()).collect(),
            twins: halves.map(|half| half.twin().to_u32()).collect(),
            faces: Lists::grouped(self.cell_count(), self.faces.loops.iter().copied().filter_map(cell)),
        })
    }

    /// The steps from a half-edge's right to its left.
    fn steps_over(&self, half: HalfEdgeId) -> impl Iterator<Item = Step> {
        let steps = self.network.members(half.edge()).filter_map(|segment| self.steps.get(segment.index()));
        steps.map(move |step| step.reversed_if(!half.is_rightwards()))
    }

    /// Calls `visit` with the half-edge by which each bounded face is entered, and the windings there.
    fn visit_faces(&self, rule: Rule, mut visit: impl FnMut(HalfEdgeId, &Tally)) {
        let Rings { operands, layer_operands, fill, .. } = &self.rings;
        let mut tally =
            Tally::new(*operands, layer_operands.iter().map(|operand| operand.to_u32()), *fill, rule);
        self.faces.walk(|half, is_new| {
            self.steps_over(half).for_each(|step| tally.take(step));
            if is_new {
                visit(half, &tally);
            }
        });
    }

    fn accepted(&self, rule: Rule) -> IdVec<FaceId, bool> {
        let mut accepted = self.faces.filled(false);
        self.visit_faces(rule, |half, tally| accepted[self.faces.of(half)] = tally.accepts());
        accepted
    }

    fn select(&self, rule: Rule) -> Result<Region, Error> {
        let classes = self.accepted(rule).iter().map(|&accepts| ClassId::new(accepts.into())).collect();
        Classes::new(&self.network, &self.faces, classes).single_region()
    }

    /// A region for each class but the first.
    fn regions(&self, classes: IdVec<FaceId, ClassId>, count: usize) -> Result<Vec<Region>, Error> {
        let mut groups = Lists::default();
        (0..count as u32).for_each(|class| groups.push(class.checked_sub(1)));
        Classes::new(&self.network, &self.faces, classes).regions(&groups, count - 1)
    }

    /// Puts faces in one class if operands of the same groups cover them, and lists those groups.
    fn classes_by(&self, group_of: impl Fn(u32) -> Option<u32>) -> (IdVec<FaceId, ClassId>, Lists<u32>) {
        // Faces are listed as they are visited, each by changing the list of the face before it.
        let (mut coverings, mut positions) = (Lists::default(), self.faces.filled(0));
        let (mut groups, mut classes) = (Lists::default(), self.faces.filled(OUTSIDE));
        let (mut known, mut list) = (FxHashMap::default(), Vec::new());
        coverings.close();
        groups.close();
        known.insert(Vec::new(), OUTSIDE);
        self.visit_faces(Rule::UNION, |half, tally| {
            let [face, before] = [half, half.twin()].map(|half| self.faces.of(half));
            let changed = self.steps_over(half).map(|step| tally.operand_of(step.layer()));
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
                *known.entry(list.clone()).or_insert(ClassId::new(groups.len() - 1))
            });
        });
        (classes, groups)
    }

    fn clip(&self, inside: bool) -> Vec<Vec<Path>> {
        let covered = self.accepted(Rule::UNION);
        paths::kept_parts(&self.network, &self.paths, |edge| {
            edge.halves().into_iter().any(|half| covered[self.faces.of(half)]) == inside
        })
    }
}

impl Cell {
    fn new(region: Region, covering: &[u32]) -> Self {
        Self { region, covering: covering.iter().map(|&operand| operand as usize).collect() }
    }
}
