//! Finds the facets of two solids that may meet, and gives those that are flush one plane.

mod boxes;
mod flush;
mod near;
mod search;
mod snap;

use polysect_predicates::vectors::dot;
use polysect_spatial::join;
use rustc_hash::FxHashMap;

use self::boxes::Place;
pub(crate) use self::near::{Candidate, EdgeId, Near, Slot};
pub(crate) use self::search::Reach;
use crate::Error;
use crate::store::{Facing, Outline, PlaneId, Store};

pub(crate) struct Meeting {
    pub near: Near,
    /// A facet of the host and one of the guest, whose boxes meet.
    pub pairs: Vec<[Slot; 2]>,
    /// The host's and the guest's.
    pub reaches: [Reach; 2],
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
            let is_opposed = dot(own.filter.normal(), target.filter.normal()) < 0.0;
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
        let search::Pairs { reaches, pairs } = search::pairs(store, margin);
        // For each run, the slot of its first facet that is in a pair, and the bits of all those.
        let mut paired = reaches.each_ref().map(|reach| vec![(0, 0u8); reach.runs.len()]);
        for pair in &pairs {
            (0..2).for_each(|side| paired[side][pair[side].run()].1 |= pair[side].bit());
        }
        let mut candidates = Vec::new();
        for (side, paired) in paired.iter_mut().enumerate() {
            for ((first, bits), run) in paired.iter_mut().zip(&reaches[side].runs) {
                *first = candidates.len() as u32;
                candidates.extend(run.among(*bits).map(|id| Candidate::new(run, id, side == 1)));
            }
        }
        let slot = |side: usize, place: Place| {
            let (first, bits) = paired[side][place.run()];
            Slot::from_u32(first + (bits & (place.bit() - 1)).count_ones())
        };
        let (near, pairs) = join(
            pairs.len() > 1 << 14,
            || Near::new(&store.tables, &candidates),
            || pairs.into_iter().map(|[host, guest]| [slot(0, host), slot(1, guest)]).collect(),
        );
        Self { near, pairs, reaches }
    }
}
