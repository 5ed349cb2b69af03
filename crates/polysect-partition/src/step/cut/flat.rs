//! Questions about facets as they look along an axis, with ties broken by the tool's perturbation.

use std::cmp::Ordering;

use polysect_predicates::{Sign, compare_along, orient_sites, side_of_perturbation};
use polysect_spatial::{Extent, view_axes};

use crate::pairs::{EdgeId, LocalFacetId, WorkingSet};
use crate::store::{PointId, Tables, Vertex};

#[derive(Clone, Copy)]
pub(crate) struct Projection<'a> {
    pub tables: &'a Tables,
    pub working: &'a WorkingSet,
    pub axis: usize,
    /// Whether all that is looked at lies in one plane.
    pub is_coplanar: bool,
}

impl Projection<'_> {
    /// Whether a point of the other solid is left of an edge, and whether only the perturbation decides that.
    #[inline]
    pub fn is_left(&self, edge: EdgeId, point: PointId, point_is_tool: bool) -> (bool, bool) {
        let ([from, to], site) =
            (self.working.ends(edge).map(|end| self.tables.vertex(end)), self.tables.vertex(point));
        let side = if self.is_coplanar && self.is_across(edge, point) {
            Sign::Zero
        } else {
            orient_sites(view_axes(self.axis, true), &from, &to, &site)
        };
        if !side.is_zero() {
            return (side.is_positive(), false);
        }
        let mut up = [0.0; 3];
        up[self.axis] = 1.0;
        let perturbation = side_of_perturbation([&Vertex::input([0.0; 3]), &Vertex::input(up)], [&from, &to]);
        (perturbation.is_positive() == point_is_tool, true)
    }

    /// Whether a point's name shows that it is on the plane that gives an edge its line.
    fn is_across(&self, edge: EdgeId, point: PointId) -> bool {
        match (self.working.carrier(edge), self.tables.derivation(point)) {
            (crate::store::Carrier::Plane(across), Some(derived)) => {
                derived.name.planes().iter().any(|&plane| self.working.are_same(plane, across))
            }
            _ => false,
        }
    }

    /// How often a facet's loops run counter-clockwise around a point of the other solid.
    pub fn winding(&self, local: LocalFacetId, point: PointId) -> i32 {
        let (tables, working, [across, up]) = (self.tables, self.working, view_axes(self.axis, true));
        let (at, point_is_tool) = (tables.at(point), !working.facets[local].reference.is_tool);
        let is_above = |corner: usize| {
            let height = working.places[corner][up];
            if height != at[up] {
                return height > at[up];
            }
            // The perturbation raises every coordinate.
            match compare_along(up, &tables.vertex(working.corners[corner].point), &tables.vertex(point)) {
                Ordering::Equal => !point_is_tool,
                order => order.is_gt(),
            }
        };
        let wanted = |block: &Extent<3>| {
            block.low[up] <= at[up] && at[up] <= block.high[up] && at[across] <= block.high[across]
        };
        let mut winding = 0;
        working.visit_blocks(local, wanted, |range| {
            let mut was_above = is_above(range.start);
            for corner in range {
                let rises = is_above(corner + 1);
                if rises != was_above
                    && !working.corners[corner].ends_loop()
                    && self.is_left(EdgeId::new(corner), point, point_is_tool).0 == rises
                {
                    winding += if rises { 1 } else { -1 };
                }
                was_above = rises;
            }
        });
        winding
    }
}
