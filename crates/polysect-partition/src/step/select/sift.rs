//! Decides the facets that nothing cuts as wholes, and picks out those that must be made anew.

use super::edges::Rule;
use super::windings::Windings;
use crate::pairs::FacetRef;
use crate::step::cut::Cuts;
use crate::store::*;

/// Facets in order. Those that are in no list stay as they are.
#[derive(Default)]
pub(super) struct Sifted {
    pub removed: Vec<FacetId>,
    /// The removed ones that are made anew, and copies of those that are only turned over.
    pub remade: Vec<FacetRef>,
    pub flipped: Batch,
}

/// `is_met` tells for each local facet whether it is cut, or has a degeneracy. Each run comes with whether it is clear
/// of the other solid.
pub(super) fn sift<'a>(
    tables: &Tables,
    cuts: &Cuts,
    is_met: &[bool],
    runs: impl Iterator<Item = (&'a Run, bool)>,
    is_tool: bool,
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
                cuts.working.local(id).is_some_and(|local| is_met.get(local.index()) == Some(&true)),
            );
            let is_coincident = |corner: &Corner| cuts.coincident.get(number(corner.point)).is_some();
            let count = |corners: &[Corner]| {
                let count = |corner: &Corner| rule.count(windings.at(corner.point));
                let first = count(&corners[0]);
                let is_uniform = corners.len() == 4
                    || corners
                        .iter()
                        .filter(|corner| corner.ends_loop())
                        .all(|corner| count(corner) == first);
                (is_uniform && (cuts.coincident.is_empty() || !corners.iter().any(is_coincident)))
                    .then_some(first)
            };
            let is_touched = run.touched & run.bit(id) != 0;
            match if is_met { None } else { tables.with_corners(facet, count) } {
                Some(1) if !rule.flips => continue,
                Some(1) => sifted.flipped.push(tables, facet, true, is_touched),
                Some(0) => {}
                _ => sifted.remade.push(FacetRef { id, is_tool, is_touched }),
            }
            sifted.removed.push(id);
        }
    }
    sifted
}
