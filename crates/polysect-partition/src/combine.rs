//! Boolean operations on exact solids: the outline of one step, and trees of steps for more operands.

use polysect_geometry::Operation;
use polysect_spatial::{Extent, join, largest_axis};

use crate::cut::{Cuts, Skin};
use crate::keep::{Rule, keep};
use crate::meet::Meeting;
use crate::store::Store;
use crate::tolerance::Slack;
use crate::{Error, Options, Statistics, Tolerance};

/// Branches with more corners than this run at once.
const TASK_SIZE: usize = 1 << 10;

/// A solid between steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exact {
    pub store: Store,
    pub slack: Slack,
    pub statistics: Statistics,
}

impl Exact {
    /// An empty solid, with the tolerance of an operand that has this box.
    pub fn blank(extent: Extent<3>, options: &Options) -> Result<Self, Error> {
        let slack = Slack::of_operand(options.tolerance, extent, options.stored)?;
        Ok(Self { slack, ..Self::default() })
    }

    pub fn tolerance(&self) -> f64 {
        self.slack.distance()
    }

    /// The same tolerance, with facets.
    pub fn with(&self, store: Store) -> Self {
        let statistics = Statistics { faces: store.facet_count(), ..Statistics::default() };
        Self { store, slack: self.slack, statistics }
    }
}

/// An operation on any number of solids. A difference is the first less all others.
pub(crate) fn all(
    operation: Operation,
    mut solids: Vec<Exact>,
    tolerance: Tolerance,
) -> Result<Exact, Error> {
    if operation == Operation::Difference && solids.len() > 1 {
        let first = solids.remove(0);
        let reach = first.store.extent();
        let unused: Vec<Exact> = solids.extract_if(.., |tool| !tool.store.extent().meets(&reach)).collect();
        let mut result = step(operation, first, all(Operation::Union, solids, tolerance)?, tolerance)?;
        unused.iter().for_each(|tool| result.statistics.add(&tool.statistics));
        return Ok(result);
    }
    let mut solids: Vec<([f64; 3], Exact)> =
        solids.into_iter().map(|solid| (solid.store.extent().centre(), solid)).collect();
    tree(operation, &mut solids, tolerance)?.joined()
}

/// Neighbours are combined first, so that what they bury is gone before it meets anything else.
fn tree(
    operation: Operation,
    solids: &mut [([f64; 3], Exact)],
    tolerance: Tolerance,
) -> Result<Bodies, Error> {
    if solids.len() <= 1 {
        return Ok(solids.first_mut().map(|only| std::mem::take(&mut only.1)).unwrap_or_default().into());
    }
    if solids.len() > 2 {
        let spread = Extent::of(solids.iter().map(|solid| solid.0)).half_size();
        let size = solids[0].1.store.extent().half_size().into_iter().fold(0.0, f64::max);
        // Solids about one centre are nearest to those before and after them.
        if spread.into_iter().any(|spread| spread > 1e-6 * size) {
            let axis = largest_axis(spread);
            solids.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        }
    }
    let (first, second) = solids.split_at_mut(solids.len() / 2);
    let is_large = [&first, &second]
        .iter()
        .all(|half| half.len() > 3 || (half.len() > 1 && half[0].1.store.weight > TASK_SIZE));
    let (first, second) =
        join(is_large, || tree(operation, first, tolerance), || tree(operation, second, tolerance));
    first?.combined(operation, second?, tolerance)
}

/// A solid as stores that do not meet. They are copied into one only when a step needs them, and not at every
/// level of a tree.
struct Bodies {
    stores: Vec<(Extent<3>, Store)>,
    slack: Slack,
    statistics: Statistics,
}

impl From<Exact> for Bodies {
    fn from(Exact { store, slack, statistics }: Exact) -> Self {
        Self { stores: vec![(store.extent(), store)], slack, statistics }
    }
}

impl Bodies {
    fn extent(&self) -> Extent<3> {
        Extent::around(self.stores.iter().map(|entry| entry.0))
    }

    fn joined(self) -> Result<Exact, Error> {
        let store = Store::joined(self.stores.into_iter().map(|entry| entry.1).collect())?;
        Ok(Exact { store, slack: self.slack, statistics: self.statistics })
    }

    fn combined(
        mut self,
        operation: Operation,
        mut other: Self,
        tolerance: Tolerance,
    ) -> Result<Self, Error> {
        let mut aside = Vec::new();
        if operation != Operation::Intersection {
            let (slack, distance) =
                Slack::of_step(tolerance, [self.slack, other.slack], &[self.extent(), other.extent()])?;
            let mut set_aside = |own: &mut Self, reach: Extent<3>| {
                aside.extend(own.stores.extract_if(.., |entry| !entry.0.grown(distance).meets(&reach)));
            };
            set_aside(&mut self, other.extent());
            set_aside(&mut other, self.extent());
            set_aside(&mut self, other.extent());
            if self.stores.is_empty() || other.stores.is_empty() {
                aside.append(&mut other.stores);
                self.statistics.add(&other.statistics);
                return Ok(Self { stores: aside, slack, ..self });
            }
        }
        let mut result = Self::from(step(operation, self.joined()?, other.joined()?, tolerance)?);
        result.stores.append(&mut aside);
        Ok(result)
    }
}

/// One operation on two solids. Its cost follows the smaller, and what that cuts of the larger.
pub(crate) fn step(
    operation: Operation,
    first: Exact,
    second: Exact,
    tolerance: Tolerance,
) -> Result<Exact, Error> {
    let (outside, inside) =
        (Rule { outside: 1, slope: -1, flips: false }, Rule { outside: 0, slope: 1, flips: false });
    let union = ([outside; 2], Skin::new(false, true));
    let difference = ([outside, Rule { flips: true, ..inside }], Skin::new(true, false));
    let (rules, skin) = match operation {
        Operation::Union => union,
        Operation::Intersection => ([inside; 2], Skin::new(false, false)),
        Operation::Difference => difference,
        _ => {
            // Both halves take the operands in one order, so that the same facets move in both.
            let ([kept, cutting], skin) = difference;
            let own = by_rules([kept, cutting], skin, first.clone(), second.clone(), tolerance)?;
            let theirs = by_rules([cutting, kept], skin.swapped(), first, second, tolerance)?;
            let theirs = Exact { statistics: Statistics::default(), ..theirs };
            // They only touch, and moving a facet now would push one into the other.
            let (rules, skin) = union;
            let slack = own.slack;
            return Ok(Exact { slack, ..by_rules(rules, skin, own, theirs, Tolerance::Exact)? });
        }
    };
    by_rules(rules, skin, first, second, tolerance)
}

fn by_rules(
    mut rules: [Rule; 2],
    skin: Skin,
    first: Exact,
    second: Exact,
    tolerance: Tolerance,
) -> Result<Exact, Error> {
    let extents = [first.store.extent(), second.store.extent()];
    let (slack, distance) = Slack::of_step(tolerance, [first.slack, second.slack], &extents)?;
    let mut statistics = first.statistics;
    statistics.add(&second.statistics);

    // The larger operand is the host: the result shares its tables, and the guest is copied into them.
    let (mut store, mut guest, mut skin) = (first.store, second.store, skin);
    if guest.weight > 2 * store.weight {
        (store, guest) = (guest, store);
        rules.swap(0, 1);
        skin = skin.swapped();
    }
    if !extents[0].grown(distance).meets(&extents[1]) {
        store = match rules.map(|rule| rule.outside == 1) {
            [true, true] => store.absorb(&guest).map(|()| store)?,
            [true, false] => store,
            [false, true] => guest,
            [false, false] => Store::default(),
        };
    } else {
        store.absorb(&guest)?;
        drop(guest);
        let meeting = Meeting::new(&mut store, distance)?;
        statistics.pairs_examined += meeting.pairs.len();
        let known = store.tables.derived.len();
        let cuts = Cuts::find(&mut store.tables, meeting, skin)?;
        statistics.pairs_in_contact += cuts.found.cuts.len();
        // A cut has two ends, and counts in both its facets.
        statistics.cuts += cuts.found.hits.len();
        statistics.new_vertices += store.tables.derived.len() - known;
        statistics.pieces += keep(&mut store, cuts, rules)?;
    }
    store.settle();
    Ok(Exact { store, slack, statistics })
}
