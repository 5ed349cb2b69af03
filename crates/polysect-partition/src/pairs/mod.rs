//! Finds the facets of two solids that may meet.

mod boxes;
pub(crate) mod bundles;
pub(crate) mod hierarchy;
mod search;
mod working;

use polysect_spatial::join;

use self::boxes::RunLane;
pub(crate) use self::search::RunsInBox;
pub(crate) use self::working::{EdgeId, FacetRef, LocalFacet, LocalFacetId, WorkingSet};
use crate::store::Store;

pub(crate) struct Pairing {
    pub working: WorkingSet,
    /// A facet of the base and one of the tool, whose boxes meet.
    pub pairs: Vec<[LocalFacetId; 2]>,
    /// The base's and the tool's.
    pub in_box: [RunsInBox; 2],
}

impl Pairing {
    /// Pairs the facets of the base and the tool of a store that come within a margin.
    pub fn new(store: &Store, margin: f64) -> Self {
        let search::Pairs { in_box, pairs } = search::pairs(store, margin);
        // For each run, the local id of its first facet that is in a pair, and the bits of all those.
        let mut paired = in_box.each_ref().map(|in_box| vec![(0, 0u8); in_box.runs.len()]);
        for pair in &pairs {
            (0..2).for_each(|side| paired[side][pair[side].run()].1 |= pair[side].bit());
        }
        let mut references = Vec::new();
        for (side, paired) in paired.iter_mut().enumerate() {
            for ((first, bits), run) in paired.iter_mut().zip(&in_box[side].runs) {
                *first = references.len() as u32;
                references.extend(run.among(*bits).map(|id| FacetRef::new(run, id, side == 1)));
            }
        }
        let local = |side: usize, place: RunLane| {
            let (first, bits) = paired[side][place.run()];
            LocalFacetId::from_u32(first + (bits & (place.bit() - 1)).count_ones())
        };
        let (working, pairs) = join(
            pairs.len() > 1 << 12,
            || WorkingSet::new(&store.tables, &references),
            || pairs.into_iter().map(|[base, tool]| [local(0, base), local(1, tool)]).collect(),
        );
        Self { working, pairs, in_box }
    }
}
