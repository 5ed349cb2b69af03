//! One operation on two solids: pair their facets, cut them, and select what bounds the result.
//!
//! The crate's docs work one through, with a picture.

pub(crate) mod cut;
pub(crate) mod select;

use polysect_geometry::Operation;

use self::cut::{CoplanarRule, Cuts};
use self::select::{Rule, select};
use crate::store::Store;
use crate::tolerance::{MOST_SLIDE, ResolvedTolerance, flush};
use crate::{Error, Statistics, Tolerance};

/// A solid between steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct SolidState {
    pub store: Store,
    pub tolerance: ResolvedTolerance,
    pub statistics: Statistics,
}

impl SolidState {
    pub fn new(store: Store, tolerance: ResolvedTolerance) -> Result<Self, Error> {
        let statistics = Statistics { faces: store.facet_count(), ..Statistics::default() };
        store.debug_check().map(|()| Self { store, tolerance, statistics })
    }
}

/// One operation on two solids. Its cost follows the smaller, and what that cuts of the larger.
pub(crate) fn step(
    operation: Operation,
    first: SolidState,
    second: SolidState,
    asked: Tolerance,
) -> Result<SolidState, Error> {
    let (outside, inside) =
        (Rule { outside: 1, slope: -1, flips: false }, Rule { outside: 0, slope: 1, flips: false });
    let union = ([outside; 2], CoplanarRule::new(false, true));
    let difference = ([outside, Rule { flips: true, ..inside }], CoplanarRule::new(true, false));
    let (rules, coplanar) = match operation {
        Operation::Union => union,
        Operation::Intersection => ([inside; 2], CoplanarRule::new(false, false)),
        Operation::Difference => difference,
        _ => {
            // Both halves take the operands in one order, so that the same facets move in both.
            let ([kept, cutting], coplanar) = difference;
            let own = by_rules([kept, cutting], coplanar, first.clone(), second.clone(), asked)?;
            let theirs = by_rules([cutting, kept], coplanar.swapped(), first, second, asked)?;
            let theirs = SolidState { statistics: Statistics::default(), ..theirs };
            // They only touch, and moving a facet now would push one into the other.
            let (rules, coplanar) = union;
            let tolerance = own.tolerance;
            return Ok(SolidState { tolerance, ..by_rules(rules, coplanar, own, theirs, Tolerance::Exact)? });
        }
    };
    by_rules(rules, coplanar, first, second, asked)
}

fn by_rules(
    mut rules: [Rule; 2],
    coplanar: CoplanarRule,
    first: SolidState,
    second: SolidState,
    asked: Tolerance,
) -> Result<SolidState, Error> {
    let extents = [first.store.extent(), second.store.extent()];
    let (tolerance, distance) =
        ResolvedTolerance::of_step(asked, [first.tolerance, second.tolerance], &extents)?;
    let mut statistics = first.statistics;
    statistics.add(&second.statistics);

    // The larger operand is the base: the result shares its tables, and the tool is copied into them.
    let (mut store, mut tool, mut coplanar) = (first.store, second.store, coplanar);
    if tool.weight > 2 * store.weight {
        (store, tool) = (tool, store);
        rules.swap(0, 1);
        coplanar = coplanar.swapped();
    }
    if !extents[0].grown(distance).meets(&extents[1]) {
        store = match rules.map(|rule| rule.outside == 1) {
            [true, true] => store.absorb(&tool).map(|()| store)?,
            [true, false] => store,
            [false, true] => tool,
            [false, false] => Store::default(),
        };
    } else {
        tool.join_parts()?;
        store.gather_near(tool.extent().grown(2.0 * MOST_SLIDE * distance), tool.weight)?;
        store.absorb(&tool)?;
        drop(tool);
        let pairing = flush::pairing(&mut store, distance, &mut statistics)?;
        statistics.pairs_examined += pairing.pairs.len();
        let known = store.tables.derived.len();
        let cuts = Cuts::find(&mut store.tables, pairing, coplanar)?;
        statistics.pairs_in_contact += cuts.found.cuts.len();
        // A cut has two ends, and counts in both its facets.
        statistics.cuts += cuts.found.hits.len();
        statistics.new_vertices += store.tables.derived.len() - known;
        statistics.pieces += select(&mut store, cuts, rules)?;
    }
    store.settle();
    store.debug_check()?;
    Ok(SolidState { store, tolerance, statistics })
}
