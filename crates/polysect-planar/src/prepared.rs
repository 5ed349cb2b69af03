//! One large operand against many small ones.
//!
//! The result lies in the small shape's box. So only that box is decomposed, with the large operand's
//! edges that meet it and its winding number at the corner.

use polysect_geometry::nalgebra::Point2;
use polysect_geometry::tally::Rule;
use polysect_geometry::{FillRule, Location, Operation, Region};
use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, Extent, map_items};

use crate::boolean::boolean;
use crate::decompose::{self, Window};
use crate::error::{Error, LIMIT};
use crate::geometry::Point;
use crate::index::{EdgeIndex, RunId};
use crate::options::Options;
use crate::repeats;
use crate::rings::{EdgeId, LayerId, Ring, Rings, Run};
use crate::select::{select, with_rings};
use crate::sources::OperandId;

/// Points that one task locates.
const TASK_POINTS: usize = 4096;

/// A region that is indexed once, to clip, erase or locate many small shapes. Each call costs what
/// the small shape and the edges in its box do, however large the region is. Threads can share it.
///
/// The region is dissolved first, so if it crosses itself, those crossings are rounded then. A valid
/// one gives the same shapes as [`boolean`] does.
///
/// ```
/// use polysect_planar::{Options, Prepared};
/// use polysect_geometry::{Location, Region};
///
/// let land = Region::from_ring([[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]]);
/// let land = Prepared::new([&land], &Options::default())?;
/// let parcel = Region::rectangle([3.0, 3.0], [5.0, 5.0]);
/// assert_eq!(land.clip(&parcel)?.area(), 2.0);
/// assert_eq!(land.erase(&parcel)?.area(), 2.0);
/// assert_eq!(land.locate([4.0, 4.0]), Location::Boundary);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
#[derive(Debug)]
pub struct Prepared {
    index: EdgeIndex,
    /// The runs' first vertices.
    starts: BoxTree<2>,
    fill: FillRule,
}

impl Prepared {
    /// Of the union of any number of operands. The fill rule holds for the small shapes too, but the
    /// tolerance does not move those.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Region>, options: &Options) -> Result<Self, Error> {
        let rings = Rings::new(&[&boolean(Operation::Union, operands, options)?], &Options::default())?;
        let starts =
            BoxTree::new(rings.runs.iter().map(|run| Extent::point(rings.start_of(run.start))), usize::MAX);
        Ok(Self { index: EdgeIndex::new(rings, usize::MAX), starts, fill: options.fill })
    }

    /// The part of a shape that is inside the region.
    pub fn clip(&self, shape: &Region) -> Result<Region, Error> {
        self.apply(Operation::Intersection, shape)
    }

    /// The part of a shape that is outside the region.
    pub fn erase(&self, shape: &Region) -> Result<Region, Error> {
        self.apply(Operation::Difference, shape)
    }

    /// Where a point is, in O(log² n) at worst over many calls. One that is not finite is outside.
    pub fn locate(&self, point: impl Into<Point2<f64>>) -> Location {
        let (point, rings): (Point, _) = (point.into().into(), &self.index.rings);
        if !point.iter().all(|x| x.is_finite()) {
            return Location::Outside;
        }
        let mut runs = Vec::new();
        self.index.runs_meeting(&Extent::point(point), &self.starts, &mut runs);
        let holds = |ends: &[Point]| {
            Extent::of([ends[0], ends[1]]).holds(point) && orient2d(ends[0], ends[1], point).is_zero()
        };
        if runs.into_iter().any(|run| rings.points_of(self.index.run(run)).windows(2).any(holds)) {
            Location::Boundary
        } else if self.index.covers(point) {
            Location::Inside
        } else {
            Location::Outside
        }
    }

    /// [`Prepared::locate`] on all threads.
    pub fn locate_all(&self, points: &[[f64; 2]]) -> Vec<Location> {
        map_items(points, TASK_POINTS, |&point| self.locate(point))
    }

    fn apply(&self, operation: Operation, shape: &Region) -> Result<Region, Error> {
        with_rings(|rings| {
            rings.read(&[shape], &Options::default().with_fill(self.fill))?;
            repeats::merge(rings);
            if rings.runs.is_empty() {
                return Ok(Region::new());
            }
            let window = Window::around(&Extent::around(rings.runs.iter().map(|run| run.extent)));
            let layer = rings.layer_operands.push(OperandId::new(1));
            rings.operands = 2;
            rings.is_excerpt = true;
            self.add_edges(&Extent { low: window.low, high: window.high }, layer, rings)?;
            let around = window.corner().filter(|&corner| self.index.covers(corner)).map(|_| layer);
            select(rings, |findings| {
                decompose::within(rings, Rule::Operation(operation), window, around, findings)
            })
        })
    }

    /// Adds the edges that meet a box. A chain that is cut from its ring ends outside the box, and is
    /// closed by an edge that no run has.
    fn add_edges(&self, extent: &Extent<2>, layer: LayerId, rings: &mut Rings) -> Result<(), Error> {
        let (index, mut found) = (&self.index, Vec::new());
        index.runs_meeting(extent, &self.starts, &mut found);
        found.sort_unstable();
        found.dedup();
        if rings.points.len() + found.iter().map(|&run| index.run(run).len() + 2).sum::<usize>() >= LIMIT {
            return Err(Error::TooLarge("vertices"));
        }
        let follows = |a: &RunId, b: &RunId| index.run(*a).end == index.run(*b).start;
        for of_ring in found.chunk_by(|&a, &b| index.run(a).ring == index.run(b).ring) {
            let ring = &index.rings.list[index.run(of_ring[0]).ring];
            let wraps = index.run(of_ring[0]).start == ring.start
                && index.run(of_ring[of_ring.len() - 1]).end == ring.end;
            let mut chains = of_ring.chunk_by(follows);
            let head = if wraps { chains.next() } else { None }.unwrap_or_default();
            let tail = if wraps { chains.next_back() } else { None }.unwrap_or_default();
            for chain in chains.map(|chain| [chain, &[]]).chain(wraps.then_some([tail, head])) {
                self.add_chain(chain.into_iter().flatten().map(|&run| index.run(run)), extent, layer, rings);
            }
        }
        Ok(())
    }

    fn add_chain<'a>(
        &self,
        runs: impl Iterator<Item = &'a Run>,
        extent: &Extent<2>,
        layer: LayerId,
        rings: &mut Rings,
    ) {
        let (first, ring, mut last) = (rings.points.len(), rings.list.next_id(), None);
        for run in runs {
            let (points, start) = (self.index.rings.points_of(run), EdgeId::new(rings.points.len()));
            rings.points.extend_from_slice(&points[..run.len()]);
            last = points.last().copied();
            let meets = |ends: &[Point]| Extent::of([ends[0], ends[1]]).meets(extent);
            if let (Some(from), Some(to)) =
                (points.windows(2).position(meets), points.windows(2).rposition(meets))
            {
                let extent = Extent::of(points[from..to + 2].iter().copied()).clipped(extent);
                rings.runs.push(Run {
                    extent,
                    start: start.plus(from),
                    end: start.plus(to + 1),
                    ring,
                    layer,
                });
            }
        }
        let start = rings.points[first];
        rings.points.extend(last.filter(|&last| last != start).into_iter().chain([start]));
        let (start, end) = (EdgeId::new(first), EdgeId::new(rings.points.len() - 1));
        rings.list.push(Ring { start, end, layer, weight: rings.unit_winding() });
    }
}
