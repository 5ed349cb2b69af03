//! Point location, by the first edge below the point.

use std::cmp::Ordering;

use polysect_predicates::{compare_sites, orient_sites, orient2d};
use polysect_spatial::{BoxTree, Extent, Lists, NONE, concat, map_chunks};
use polysect_topology::nalgebra::Point2;
use polysect_topology::{Location, Place};

use super::faces::Faces;
use super::network::{Network, Vertex};

/// The most edges that share a box.
const CHAIN_LENGTH: usize = 8;

/// An index that places points exactly, in the subdivision as it is before any rounding.
///
/// A query takes logarithmic time, unless the boxes of many long edges hold the point. A point that
/// is not finite is outside everything.
#[derive(Debug)]
pub struct Locator<'a> {
    network: &'a Network,
    faces: &'a Faces,
    /// For each face, whether an operand covers it.
    covered: Vec<bool>,
    /// Edges that follow each other from left to right, each with the x at which it ends.
    chains: Lists<(f64, u32)>,
    tree: BoxTree<2>,
}

#[derive(Clone, Copy)]
enum Found {
    Face(u32),
    Edge(u32),
    /// The tail of a half-edge.
    Vertex(u32),
}

impl<'a> Locator<'a> {
    pub(super) fn new(network: &'a Network, faces: &'a Faces, covered: Vec<bool>) -> Self {
        let (mut chains, mut extents) = (Lists::default(), Vec::new());
        let mut chained = vec![false; network.edge_count() as usize];
        for first in 0..network.edge_count() {
            let (mut half, mut extent, mut length) = (2 * first, Extent::point(network.start(2 * first)), 0);
            while half % 2 == 0
                && length < CHAIN_LENGTH
                && !std::mem::replace(&mut chained[half as usize / 2], true)
            {
                let end = network.start(half + 1);
                chains.items.push((end[0], half / 2));
                (half, extent, length) = (network.next(half), extent.joined(&Extent::point(end)), length + 1);
            }
            if length > 0 {
                chains.close();
                extents.push(extent);
            }
        }
        Self { network, faces, covered, chains, tree: BoxTree::new(extents.into_iter(), usize::MAX) }
    }

    /// Where a point is, relative to what any operand covers.
    pub fn locate(&self, point: impl Into<Point2<f64>>) -> Location {
        let is_covered = |half: u32| self.covered[self.faces.of(half) as usize];
        match self.search(point.into().into()) {
            Found::Face(face) => Location::among([self.covered[face as usize]].into_iter()),
            Found::Edge(edge) => Location::among([2 * edge, 2 * edge + 1].into_iter().map(is_covered)),
            Found::Vertex(half) => Location::among(self.network.around(half).map(is_covered)),
        }
    }

    /// The cell that holds a point, by its position in [`Subdivision::cells`](super::Subdivision::cells).
    pub fn find(&self, point: impl Into<Point2<f64>>) -> Place {
        match self.search(point.into().into()) {
            Found::Face(0) => Place::Unbounded,
            Found::Face(face) => Place::Cell(face as usize - 1),
            Found::Edge(_) | Found::Vertex(_) => Place::Border,
        }
    }

    /// [`Locator::locate`] on all threads.
    pub fn locate_all(&self, points: &[[f64; 2]]) -> Vec<Location> {
        concat(map_chunks(points, 4096, |points| points.iter().map(|&point| self.locate(point)).collect()))
    }

    /// [`Locator::find`] on all threads.
    pub fn find_all(&self, points: &[[f64; 2]]) -> Vec<Place> {
        concat(map_chunks(points, 4096, |points| points.iter().map(|&point| self.find(point)).collect()))
    }

    fn search(&self, point @ [x, y]: [f64; 2]) -> Found {
        if !(x.is_finite() && y.is_finite()) {
            return Found::Face(0);
        }
        let network = self.network;
        let place = |half: u32| {
            compare_sites(&network.point(network.tail(half)), &network.site(Vertex::input(point)))
        };
        // The highest edge below the point so far, a height that it is not below, and any that holds the point.
        let mut state = (NONE, f64::NEG_INFINITY, None);
        // Rounding is monotone, so a box of rounded ends holds every float that the exact one does.
        let wanted = |&(_, floor, _): &(u32, f64, _), extent: &Extent<2>| {
            (extent.low[0] <= x) & (x <= extent.high[0]) & (extent.low[1] <= y) & (floor <= extent.high[1])
        };
        self.tree.search(&mut state, wanted, |(best, floor, touched), chain| {
            for &(end, edge) in self.chains[chain as usize].iter().skip_while(|(end, _)| *end < x) {
                match [2 * edge, 2 * edge + 1].map(place) {
                    [Ordering::Equal, _] => *touched = Some(Found::Vertex(2 * edge)),
                    [_, Ordering::Equal] => *touched = Some(Found::Vertex(2 * edge + 1)),
                    [Ordering::Less, Ordering::Greater] => {
                        let [start, end] = network.line(edge);
                        let side = orient2d(start, end, point);
                        if side.is_zero() {
                            *touched = Some(Found::Edge(edge));
                        } else if side.is_positive() && (*best == NONE || self.is_above(edge, *best)) {
                            (*best, *floor) =
                                (edge, network.start(2 * edge)[1].min(network.start(2 * edge + 1)[1]));
                        }
                    }
                    _ => {}
                }
                if end > x {
                    break;
                }
            }
        });
        let (best, _, touched) = state;
        touched.unwrap_or_else(|| Found::Face(if best == NONE { 0 } else { self.faces.of(2 * best) }))
    }

    /// For edges that one vertical line meets. They do not cross, so the start of the later one tells.
    fn is_above(&self, edge: u32, other: u32) -> bool {
        let (network, earlier, later) = (self.network, edge.min(other), edge.max(other));
        let [start, end] = network.line(earlier).map(|at| network.site(Vertex::input(at)));
        let later_is_above = network.tail(2 * earlier) == network.tail(2 * later)
            || orient_sites([0, 1], &start, &end, &network.point(network.tail(2 * later))).is_positive();
        later_is_above == (edge == later)
    }
}
