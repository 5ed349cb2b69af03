//! Decides the facets that nothing cuts as wholes, and picks out those that must be made anew.

use super::edges::Rule;
use super::windings::Windings;
use crate::cut::Cuts;
use crate::meet::Candidate;
use crate::store::*;

/// Facets in order. Those that are in no list stay as they are.
#[derive(Default)]
pub(super) struct Sifted {
    pub removed: Vec<FacetId>,
    /// The removed ones that are made anew, and copies of those that are only turned over.
    pub remade: Vec<Candidate>,
    pub flipped: Batch,
}

/// `is_met` tells for each near facet whether it is cut, or has a tie. Each run comes with whether it is clear
/// of the other solid.
pub(super) fn sift<'a>(
    tables: &Tables,
    cuts: &Cuts,
    is_met: &[bool],
    runs: impl Iterator<Item = (&'a Run, bool)>,
    is_guest: bool,
    rule: Rule,
    windings: &Windings,
) -> Sifted {
    let (mut sifted, number) = (Sifted::default(), tables.numbering());
    for (run, is_clear) in runs {
        match is_clear.then(|| rule.count(windings.at(tables.first_point(run)))) {
            Some(1) if !rule.flips => continue,
            Some(0) => {
                sifted.removed.extend(run.facets());
                continue;
            }
            _ => {}
        }
        for id in run.facets() {
            let (facet, is_met) = (
                tables.facet(id),
                cuts.near.slot(id).is_some_and(|slot| is_met.get(slot.index()) == Some(&true)),
            );
            let is_pinned = |corner: &Corner| cuts.pins.get(number(corner.point)).is_some();
            let count = |corners: &[Corner]| {
                let count = |corner: &Corner| rule.count(windings.at(corner.point));
                let first = count(&corners[0]);
                let is_uniform = corners.len() == 4
                    || corners
                        .iter()
                        .filter(|corner| corner.ends_loop())
                        .all(|corner| count(corner) == first);
                (is_uniform && (cuts.pins.is_empty() || !corners.iter().any(is_pinned))).then_some(first)
            };
            let is_touched = run.touched & run.bit(id) != 0;
            match if is_met { None } else { tables.with_corners(facet, count) } {
                Some(1) if !rule.flips => continue,
                Some(1) => sifted.flipped.push(tables, facet, true, is_touched),
                Some(0) => {}
                _ => sifted.remade.push(Candidate { id, is_guest, is_touched }),
            }
            sifted.removed.push(id);
        }
    }
    sifted
}
