//! Finds where the facets of two solids cut each other, and makes the points there.
//!
//! The guest is taken to have drifted by an infinitesimal amount, so that every cut is a plain crossing.

mod flat;
mod found;
mod planes;
mod points;
mod skins;
mod transversal;

use polysect_spatial::map_chunks;

pub(crate) use self::flat::Projection;
pub(crate) use self::found::{Cut, Found, Hit, Rim, Tie};
pub(crate) use self::planes::Planes;
pub(crate) use self::points::Pins;
pub(crate) use self::skins::Skin;
use self::transversal::Cutter;
use crate::Error;
use crate::meet::{Meeting, Near, Reach};
use crate::store::Tables;

/// Pairs for each task.
const TASK_SIZE: usize = 1 << 10;

pub(crate) struct Cuts {
    pub near: Near,
    pub reaches: [Reach; 2],
    pub found: Found,
    pub planes: Planes,
    pub pins: Pins,
}

impl Cuts {
    pub fn find(
        tables: &mut Tables,
        Meeting { mut near, pairs, reaches }: Meeting,
        skin: Skin,
    ) -> Result<Self, Error> {
        let parts = map_chunks(&pairs, TASK_SIZE, |pairs| {
            let (mut cutter, mut found) = (Cutter::new(tables, &near), Found::default());
            for &pair in pairs {
                if near.facets[pair[0]].class == near.facets[pair[1]].class {
                    // Otherwise the facets around these two show their ties.
                    let [host, guest] = pair.map(|slot| near.facets[slot].facet);
                    if !(host.is_largest() && guest.is_largest() && tables.may_join(host, guest)) {
                        found.touching.push((pair, Tie::Plane));
                    }
                    skins::overlap(tables, &near, pair, skin, &mut found);
                } else {
                    cutter.cut(pair, &mut found);
                }
            }
            found
        });
        drop(pairs);
        let mut found = Found::concat(parts);
        let mut planes = Planes::new(tables, &near);
        points::construct(tables, &mut near, &mut planes, &mut found)?;
        let pins = points::pin(tables, &near, &mut found);
        Ok(Self { near, reaches, found, planes, pins })
    }
}
