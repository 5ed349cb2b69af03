//! The winding number of one solid at vertices of the other, by exact rays.

use polysect_predicates::{Plane, Sign};
use polysect_spatial::{BoxTree, Extent};

use crate::pairs::{FacetRef, WorkingSet};
use crate::ray::Heading;
use crate::step::cut::Projection;
use crate::store::{Group, PointId, Store};

/// With more rays than this, a tree finds the groups that each one meets.
const FEW_RAYS: usize = 16;

/// `is_tool` tells which solid is asked about, and `extent` is its box.
pub(super) fn windings_at(
    store: &Store,
    working: &mut WorkingSet,
    is_tool: bool,
    extent: &Extent<3>,
    points: &[PointId],
) -> Vec<i32> {
    if points.is_empty() {
        return Vec::new();
    }
    let (tables, groups): (_, Vec<&Group>) = (&store.tables, store.index.side(is_tool).collect());
    let tree = BoxTree::new(
        groups.iter().map(|group| group.extent),
        if points.len() > FEW_RAYS { usize::MAX } else { 0 },
    );
    let cast = |&point: &PointId| {
        let at = tables.at(point);
        let Heading { axis, is_upwards } = Heading::out_of(extent, at);
        let (mut ray, mut winding) = (Extent::point(at), 0);
        if is_upwards {
            ray.high[axis] = f64::INFINITY
        } else {
            ray.low[axis] = f64::NEG_INFINITY
        }
        tree.meeting(&ray, |group| {
            for run in groups[group as usize].runs().iter().filter(|run| run.extent.meets(&ray)) {
                for id in run.facets() {
                    let facet = tables.facet(id);
                    if !working
                        .local(id)
                        .map_or_else(|| tables.extent(facet), |local| working.facets[local].extent)
                        .meets(&ray)
                    {
                        continue;
                    }
                    let facing = Plane::Through(tables.support(facet)).facing(axis);
                    if facing.is_zero() {
                        continue;
                    }
                    let local = working.load(tables, FacetRef::new(run, id, is_tool));
                    let perturbed = || {
                        if is_tool {
                            -working.perturbation(tables, local)
                        } else {
                            working.perturbation(tables, local)
                        }
                    };
                    if (working.side(tables, local, point).or_else(perturbed) * facing == Sign::Negative)
                        == is_upwards
                    {
                        let around =
                            Projection { tables, working, axis, is_coplanar: false }.winding(local, point);
                        winding += if is_upwards { around } else { -around };
                    }
                }
            }
        });
        winding
    };
    points.iter().map(cast).collect()
}
