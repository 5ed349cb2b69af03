//! No line parts the copies of an edge, so one of them is tested for all.

use polysect_spatial::{Extent, compare_points};
use rustc_hash::FxHashMap;

use super::splitter::Fragment;
use super::{Contacts, Crossing};
use crate::rings::{Rings, Run};

/// The other copies of each edge that stands for some.
#[derive(Default)]
pub(super) struct Copies {
    others: FxHashMap<u32, Vec<u32>>,
    /// Both ends of every copy.
    ends: Vec<u32>,
}

impl Copies {
    /// Leaves one of each set of equal edges in a fragment of single edges.
    pub fn take_from(fragment: &mut Fragment, rings: &Rings) -> Self {
        let compare = |a: &Run, b: &Run| {
            let ([p, q], [r, s]) = (rings.edge(a.start), rings.edge(b.start));
            compare_points(&p, &r).then_with(|| compare_points(&q, &s))
        };
        let (mut copies, mut runs) = (Self::default(), std::mem::take(&mut fragment.runs));
        runs.sort_by(compare);
        let mut stand_for = |same: &[Run]| {
            if same.len() > 1 {
                copies.others.insert(same[0].start, same[1..].iter().map(|run| run.start).collect());
                copies.ends.extend(
                    same.iter().flat_map(|run| [run.start, rings.list[run.ring as usize].after(run.start)]),
                );
            }
            Run { extent: Extent::around(same.iter().map(|run| run.extent)), ..same[0] }
        };
        *fragment = Fragment::new(runs.chunk_by(|a, b| compare(a, b).is_eq()).map(&mut stand_for).collect());
        copies
    }

    pub fn is_empty(&self) -> bool {
        self.others.is_empty()
    }

    /// The contacts that the other copies have, given those found. Each copy crosses just the edge
    /// that was tested; as all such crossings are one point, that is enough to make it a junction.
    pub fn contacts(self, found: &[Contacts]) -> Contacts {
        let others = |edge: u32| self.others.get(&edge).into_iter().flatten().copied();
        let mut more = Contacts::default();
        for part in found {
            for crossing @ &Crossing { edges: [a, b], .. } in part.crossings.iter() {
                let pairs = others(a).map(|copy| [copy, b]).chain(others(b).map(|copy| [a, copy]));
                pairs.for_each(|edges| more.crossings.push(Crossing { edges, ..*crossing }));
            }
            let mut touches = part.touches.clone();
            touches.dedup();
            more.touches.extend(
                touches.into_iter().flat_map(|[edge, vertex]| others(edge).map(move |copy| [copy, vertex])),
            );
            more.near_misses.extend(part.near_misses.iter().flat_map(|&edge| others(edge)));
        }
        Contacts { junctions: self.ends, ..more }
    }
}
