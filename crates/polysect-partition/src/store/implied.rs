//! Ids for the planes and lines that facets of input points span themselves.
//!
//! An arrangement names millions of points at once, and keeps few. So it names them by ids past the end of the table of
//! planes, each of which says where its points are found. Only those that a result keeps get an entry. Such ids hold
//! for as long as the tables do not grow.

use super::records::*;
use super::tables::{Span, Tables, wall};

/// Each edge has five ids. The first three are its walls along the axes.
const IDS_PER_EDGE: usize = 5;
const LINE: usize = 3;
/// A triangle's plane is filed under its first edge.
const PLANE: usize = 4;

impl Tables {
    /// The plane of a facet.
    #[inline]
    pub fn plane_of(&self, facet: FacetId) -> PlaneId {
        match self.facet(facet).outline() {
            Outline::Triangle(_) => self.implied(3 * facet.index(), PLANE),
            Outline::Polygon { facing, .. } => facing.plane,
        }
    }

    /// The line of the edge that leaves a corner of a facet.
    #[inline]
    pub fn line_of(&self, facet: FacetId, corner: usize) -> PlaneId {
        let first = match self.facet(facet).outline() {
            Outline::Triangle(_) => 3 * facet.index(),
            Outline::Polygon { corners, .. } => 3 * self.facets.len() + corners.start,
        };
        self.implied(first + corner, LINE)
    }

    /// The plane through such a line that is parallel to an axis.
    #[inline]
    pub fn wall_on(&self, line: PlaneId, axis: usize) -> PlaneId {
        PlaneId::new(line.index() - LINE + axis)
    }

    /// The ends of the edge that an id is filed under, the lesser first. Both facets at the edge give the same.
    #[inline]
    pub fn ends_of(&self, id: PlaneId) -> [PointId; 2] {
        let edge = (id.index() - self.planes.len()) / IDS_PER_EDGE;
        let [from, to] = match edge.checked_sub(3 * self.facets.len()) {
            Some(corner) => [corner, corner + 1].map(|corner| self.corners.get(corner).point),
            None => self.with_corners(*self.facets.get(edge / 3), |corners| {
                [corners[edge % 3].point, corners[edge % 3 + 1].point]
            }),
        };
        [from.min(to), from.max(to)]
    }

    /// The points of a plane or a line, whether it has an entry or not.
    #[inline]
    pub fn span_of_any(&self, id: PlaneId) -> Span {
        let Some(number) = id.index().checked_sub(self.planes.len()) else { return *self.span(id) };
        let line = || self.ends_of(id).map(|end| self.at(end));
        match number % IDS_PER_EDGE {
            PLANE => self.support(*self.facets.get(number / IDS_PER_EDGE / 3)),
            LINE => {
                let [from, to] = line();
                [from, to, to]
            }
            axis => wall(line(), axis),
        }
    }

    #[inline(always)]
    fn implied(&self, edge: usize, kind: usize) -> PlaneId {
        PlaneId::new(self.planes.len() + IDS_PER_EDGE * edge + kind)
    }
}
