//! Finds the facets of two solids that may meet, and gives those that are flush one plane.

mod flush;
mod grid;
mod near;
mod search;
mod snap;

use rustc_hash::FxHashMap;

pub(crate) use self::near::{Candidate, EdgeId, Near, Slot};
use crate::Error;
use crate::store::{Facing, Outline, PlaneId, Store};
use crate::vectors::dot;

pub(crate) struct Meeting {
    pub near: Near,
    /// A facet of the host and one of the guest, whose boxes meet.
    pub pairs: Vec<[Slot; 2]>,
}

impl Meeting {
    /// Of the host and the guest of a store, whose facets may move by the tolerance.
    pub fn new(store: &mut Store, tolerance: f64) -> Result<Self, Error> {
        let mut meeting = Self::as_they_are(store, tolerance);
        let moves = flush::classify(&store.tables, &mut meeting.near, &meeting.pairs, tolerance);
        if moves.is_empty() {
            return Ok(meeting);
        }
        let (near, mut planes) = (&meeting.near, FxHashMap::default());
        let mut sides = [Vec::new(), Vec::new()];
        for flush::Move { facet, onto } in moves {
            let (own, target) = (&near.facets[facet], &near.facets[onto]);
            let facing = *planes.entry(onto).or_insert_with(|| match target.facet.outline() {
                Outline::Polygon { facing, .. } => facing,
                Outline::Triangle(_) => {
                    store.tables.planes.extend(&[store.tables.support(target.facet)]);
                    Facing::front(PlaneId::new(store.tables.planes.len() - 1))
                }
            });
            let is_opposed = dot(own.filter.normal, target.filter.normal) < 0.0;
            sides[usize::from(own.candidate.is_guest)]
                .push((own.candidate.id, facing.flipped_if(is_opposed)));
        }
        if snap::snap(store, false, &sides[0], tolerance)? | snap::snap(store, true, &sides[1], tolerance)? {
            meeting = Self::as_they_are(store, 0.0);
            flush::classify(&store.tables, &mut meeting.near, &meeting.pairs, 0.0);
        }
        Ok(meeting)
    }

    fn as_they_are(store: &Store, margin: f64) -> Self {
        let search::Pairs { candidates, pairs } = search::pairs(store, margin);
        let mut slots = vec![None; candidates.len()];
        pairs.as_flattened().iter().for_each(|&position| slots[position as usize] = Some(Slot::default()));
        let mut near = Near::new(&store.tables, slots.iter().flatten().count());
        for (slot, candidate) in slots.iter_mut().zip(candidates) {
            *slot = slot.map(|_| near.load(&store.tables, candidate.0));
        }
        let slot = |position: u32| slots[position as usize].unwrap_or_default();
        Self { near, pairs: pairs.into_iter().map(|[host, guest]| [slot(host), slot(guest)]).collect() }
    }
}
