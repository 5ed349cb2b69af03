//! Point location, by the first edge below the point.

use std::cell::Cell;
use std::cmp::Ordering;

use polysect_geometry::nalgebra::Point2;
use polysect_geometry::{Location, Place};
use polysect_predicates::{compare_sites, orient2d};
use polysect_spatial::{BoxTree, Extent, IdVec, Lists, map_items};

use super::faces::{FaceId, Faces, UNBOUNDED};
use super::network::{EdgeId, HalfEdgeId, Network, VertexId};
use crate::geometry::{ExactPoint, Point};
use crate::slabs::{Fallback, Slabs};

/// The most edges that share a box. Passing them one by one costs as much as a level of the tree.
const CHAIN_LENGTH: usize = 8;
/// Points that one task locates.
const TASK_POINTS: usize = 4096;

/// An index that places points exactly, in the subdivision as it is before any rounding.
///
/// Over many queries each takes O(log² n) at worst, also among long diagonals. A point that is not
/// finite is outside everything.
///
/// ```
/// use polysect_planar::{Options, Subdivision};
/// use polysect_geometry::{Location, Place, Region};
///
/// let fields = [Region::rectangle([0.0, 0.0], [1.0, 1.0]), Region::rectangle([1.0, 0.0], [2.0, 1.0])];
/// let map = Subdivision::new(&fields, &Options::default())?;
/// let locator = map.locator();
/// assert_eq!(locator.find_all(&[[1.5, 0.5], [1.0, 0.5]]), [Place::Cell(1), Place::Border]);
/// assert_eq!(locator.locate([1.0, 0.5]), Location::Inside);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
#[derive(Debug)]
pub struct Locator<'a> {
    network: &'a Network,
    faces: &'a Faces,
    /// For each face, whether an operand covers it.
    covered: IdVec<FaceId, bool>,
    /// Edges that follow each other from left to right.
    chains: Lists<ChainLink>,
    tree: BoxTree<2>,
    columns: Fallback<Columns>,
}

#[derive(Clone, Copy, Debug)]
struct ChainLink {
    edge: EdgeId,
    /// The x at which it ends.
    end: f64,
}

/// The edges by the slabs that they span. A slab reaches from one vertex to the next.
#[derive(Debug)]
struct Columns {
    slabs: Slabs<EdgeId>,
    /// A half-edge that leaves each vertex.
    leaving: IdVec<VertexId, HalfEdgeId>,
}

#[derive(Clone, Copy)]
pub(super) enum Found {
    Face(FaceId),
    Edge(EdgeId),
    /// The tail of a half-edge.
    Vertex(HalfEdgeId),
}

/// What a search in the tree of boxes has seen.
struct Search {
    /// The highest edge below the point, and a height that it is not below.
    best: Option<EdgeId>,
    floor: f64,
    /// A vertex or an edge that holds the point.
    touched: Option<Found>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(network: &'a Network, faces: &'a Faces, covered: IdVec<FaceId, bool>) -> Self {
        let (mut chains, mut extents) = (Lists::default(), Vec::new());
        let mut chained: IdVec<EdgeId, bool> = vec![false; network.edges.len()].into();
        for mut half in network.edges.ids().map(EdgeId::rightwards) {
            let (mut extent, mut length) = (Extent::point(network.start(half)), 0);
            while half.is_rightwards()
                && length < CHAIN_LENGTH
                && !std::mem::replace(&mut chained[half.edge()], true)
            {
                let end = network.start(half.twin());
                chains.items.push(ChainLink { edge: half.edge(), end: end[0] });
                (half, extent, length) = (network.next[half], extent.joined(&Extent::point(end)), length + 1);
            }
            if length > 0 {
                chains.close();
                extents.push(extent);
            }
        }
        let (tree, columns) =
            (BoxTree::new(extents.into_iter(), usize::MAX), Fallback::new(network.edges.len()));
        Self { network, faces, covered, chains, tree, columns }
    }

    /// Where a point is, relative to what any operand covers.
    pub fn locate(&self, point: impl Into<Point2<f64>>) -> Location {
        let is_covered = |half: HalfEdgeId| self.covered[self.faces.of(half)];
        match self.search(point.into().into()) {
            Found::Face(face) => Location::among([self.covered[face]].into_iter()),
            Found::Edge(edge) => Location::among(edge.halves().into_iter().map(is_covered)),
            Found::Vertex(half) => Location::among(self.network.around(half).map(is_covered)),
        }
    }

    /// The cell that holds a point, by its position in [`Subdivision::cells`](super::Subdivision::cells).
    pub fn find(&self, point: impl Into<Point2<f64>>) -> Place {
        match self.search(point.into().into()) {
            Found::Face(UNBOUNDED) => Place::Unbounded,
            Found::Face(face) => Place::Cell(face.index() - 1),
            Found::Edge(_) | Found::Vertex(_) => Place::Border,
        }
    }

    /// [`Locator::locate`] on all threads.
    pub fn locate_all(&self, points: &[[f64; 2]]) -> Vec<Location> {
        map_items(points, TASK_POINTS, |&point| self.locate(point))
    }

    /// [`Locator::find`] on all threads.
    pub fn find_all(&self, points: &[[f64; 2]]) -> Vec<Place> {
        map_items(points, TASK_POINTS, |&point| self.find(point))
    }

    pub(super) fn search(&self, point: Point) -> Found {
        let mut search = Search { best: None, floor: f64::NEG_INFINITY, touched: None };
        if point.iter().all(|x| x.is_finite()) {
            match self.columns.get(|| self.build_columns()) {
                Some(columns) => self.search_columns(columns, point, &mut search),
                None => self.search_boxes(point, &mut search),
            }
        }
        let face = search.best.map_or(UNBOUNDED, |edge| self.faces.of(edge.rightwards()));
        search.touched.unwrap_or(Found::Face(face))
    }

    fn search_boxes(&self, point @ [x, y]: Point, search: &mut Search) {
        let (network, looks) = (self.network, Cell::new(0));
        let place =
            |half: HalfEdgeId| compare_sites(&network.point(network.tails[half]), &ExactPoint::input(point));
        // Rounding is monotone, so a box of rounded ends holds every float that the exact one does.
        let wanted = |search: &Search, extent: &Extent<2>| {
            looks.set(looks.get() + 1);
            (extent.low[0] <= x)
                & (x <= extent.high[0])
                & (extent.low[1] <= y)
                & (search.floor <= extent.high[1])
        };
        self.tree.search(search, wanted, |search, chain| {
            for &ChainLink { edge, end } in self.chains[chain as usize].iter().skip_while(|link| link.end < x)
            {
                match edge.halves().map(place) {
                    [Ordering::Equal, _] => search.touched = Some(Found::Vertex(edge.rightwards())),
                    [_, Ordering::Equal] => search.touched = Some(Found::Vertex(edge.leftwards())),
                    [Ordering::Less, Ordering::Greater] => self.try_edge(edge, point, search),
                    _ => {}
                }
                if end > x {
                    break;
                }
            }
        });
        self.columns.charge(looks.get());
    }

    fn build_columns(&self) -> Columns {
        let network = self.network;
        let mut leaving: IdVec<VertexId, _> = vec![HalfEdgeId::default(); network.vertices.len()].into();
        network.tails.entries().for_each(|(half, &tail)| leaving[tail] = half);
        let span =
            |edge: EdgeId| network.tails[edge.rightwards()].index()..network.tails[edge.leftwards()].index();
        let order = |&a: &EdgeId, &b: &EdgeId| match (a == b, self.is_above(a, b)) {
            (true, _) => Ordering::Equal,
            (false, true) => Ordering::Greater,
            (false, false) => Ordering::Less,
        };
        Columns {
            slabs: Slabs::new(leaving.len(), network.edges.ids().map(|edge| (edge, span(edge))), order),
            leaving,
        }
    }

    fn search_columns(&self, columns: &Columns, point: Point, search: &mut Search) {
        let (network, exact) = (self.network, ExactPoint::input(point));
        match network.vertices.binary_search_by(|&vertex| compare_sites(&network.exact(vertex), &exact)) {
            Ok(vertex) => search.touched = Some(Found::Vertex(columns.leaving[VertexId::new(vertex)])),
            Err(next) => {
                for edges in columns.slabs.across(next.wrapping_sub(1)) {
                    let reached =
                        edges.partition_point(|&edge| !exact.side_of(&network.line(edge)).is_negative());
                    edges[..reached].last().into_iter().for_each(|&edge| self.try_edge(edge, point, search));
                }
            }
        }
    }

    /// For an edge that starts before the point and ends after it.
    #[inline]
    fn try_edge(&self, edge: EdgeId, point: Point, search: &mut Search) {
        let [start, end] = self.network.line(edge);
        let side = orient2d(start, end, point);
        if side.is_zero() {
            search.touched = Some(Found::Edge(edge));
        } else if side.is_positive() && search.best.is_none_or(|best| self.is_above(edge, best)) {
            let [left, right] = edge.halves().map(|half| self.network.start(half)[1]);
            (search.best, search.floor) = (Some(edge), left.min(right));
        }
    }

    /// For edges that one vertical line meets. They do not cross, so the start of the later one tells.
    fn is_above(&self, edge: EdgeId, other: EdgeId) -> bool {
        let (network, earlier, later) = (self.network, edge.min(other), edge.max(other));
        let start = network.tails[later.rightwards()];
        let later_is_above = network.tails[earlier.rightwards()] == start
            || network.point(start).side_of(&network.line(earlier)).is_positive();
        later_is_above == (edge == later)
    }
}
