//! Finds where the facets of two solids cut each other, and makes the points there.
//!
//! The tool is taken to be moved by an infinitesimal amount, so that every cut is a plain crossing.

mod coplanar;
mod flat;
mod found;
mod planes;
mod points;
mod transversal;

use polysect_spatial::map_chunks;

pub(crate) use self::coplanar::CoplanarRule;
pub(crate) use self::flat::Projection;
pub(crate) use self::found::{Cut, Degeneracy, Hit, Intersections, OverlapEdge};
pub(crate) use self::planes::Planes;
pub(crate) use self::points::CoincidentPoints;
use self::transversal::Cutter;
use crate::Error;
use crate::pairs::{Pairing, RunsInBox, WorkingSet};
use crate::store::Tables;

/// Pairs for each task.
const TASK_SIZE: usize = 1 << 9;

pub(crate) struct Cuts {
    pub working: WorkingSet,
    pub in_box: [RunsInBox; 2],
    pub found: Intersections,
    pub planes: Planes,
    pub coincident: CoincidentPoints,
}

impl Cuts {
    pub fn find(
        tables: &mut Tables,
        Pairing { mut working, pairs, in_box }: Pairing,
        rule: CoplanarRule,
    ) -> Result<Self, Error> {
        let parts = map_chunks(&pairs, TASK_SIZE, |pairs| {
            let (mut cutter, mut found) = (Cutter::new(tables, &working), Intersections::default());
            for &pair in pairs {
                if working.facets[pair[0]].class == working.facets[pair[1]].class {
                    // Two whole flat regions can only touch along their borders, where their neighbours report it.
                    let [base, tool] = pair.map(|local| working.facets[local].facet);
                    if !(base.is_largest() && tool.is_largest() && tables.may_join(base, tool)) {
                        found.degeneracies.push((pair, Degeneracy::Plane));
                    }
                    coplanar::overlap(tables, &working, pair, rule, &mut found);
                } else {
                    cutter.cut(pair, &mut found);
                }
            }
            found
        });
        drop(pairs);
        let mut found = Intersections::concat(parts);
        let mut planes = Planes::new(tables, &working);
        points::construct(tables, &mut working, &mut planes, &mut found)?;
        let coincident = points::merge_coincident(tables, &working, &mut found);
        Ok(Self { working, in_box, found, planes, coincident })
    }
}
