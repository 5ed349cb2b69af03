//! Finds where edges meet, by splitting the plane until few edges share a cell.
//!
//! No vertex is constructed on a splitter. An edge that comes within rounding distance of it goes to
//! both sides, and a contact is reported by the one leaf whose cell owns its rounded point. So the
//! splitting needs no exact arithmetic, and its choices affect only the time taken.

mod copies;
mod hub;
mod leaf;
mod pairs;
mod splitter;

use polysect_spatial::{Blocks, join, map_ranges};

use self::copies::Copies;
use self::hub::Hub;
use self::leaf::Leaf;
use self::pairs::Tester;
use self::splitter::{Cell, FEW_EDGES, Fragment, Splitter};
use crate::rings::{Rings, Run};

/// A cell with this few edges tests all pairs.
const LEAF_EDGES: usize = 192;
/// Around a hub, this many other edges are tested against all that pass it.
const FEW_OTHERS: usize = 128;
/// A cell with more edges than this is worth a task.
const TASK_EDGES: usize = 4096;
/// A leaf that no splitter helps is shared among tasks of this many rows.
const TASK_ROWS: usize = 64;

/// Two edges that cross in the interior of both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub at: [f64; 2],
    /// Which coordinates are known to be exact.
    pub exact: [bool; 2],
    /// No more than the sine of the angle between the edges.
    pub sine: f32,
    pub edges: [u32; 2],
    /// Whether the second edge passes from the right of the first to its left.
    pub leftward: bool,
}

pub(crate) type Crossings = Blocks<Crossing>;

/// What one task found.
#[derive(Debug, Default)]
pub(crate) struct Contacts {
    pub crossings: Crossings,
    /// An edge, and a vertex in its interior.
    pub touches: Vec<[u32; 2]>,
    /// Vertices that lie on another edge, or end a stretch that two edges share.
    pub junctions: Vec<u32>,
    /// Both edges of each pair in which a vertex of one misses the other by less than the clearance.
    pub near_misses: Vec<u32>,
}

pub(crate) fn contacts(rings: &Rings) -> Vec<Contacts> {
    if rings.points.len() > LEAF_EDGES {
        return in_task(rings, Fragment::new(rings.runs.clone()), &Cell::default());
    }
    let (mut leaf, mut tester) = (Leaf::default(), Tester::new(rings));
    leaf.fill(rings, &rings.runs);
    tester.test(&leaf, 0..leaf.len(), &Cell::default());
    vec![tester.into_contacts()]
}

fn in_task(rings: &Rings, fragment: Fragment, cell: &Cell) -> Vec<Contacts> {
    let mut task = Task { rings, leaf: Leaf::default(), tester: Tester::new(rings), finished: Vec::new() };
    task.decompose(fragment, cell);
    task.finished.push(task.tester.into_contacts());
    task.finished
}

struct Task<'a> {
    rings: &'a Rings,
    leaf: Leaf,
    tester: Tester<'a>,
    finished: Vec<Contacts>,
}

impl Task<'_> {
    fn decompose(&mut self, mut fragment: Fragment, cell: &Cell) {
        if fragment.edges < FEW_EDGES && Hub::is_likely(&fragment, self.rings) {
            return self.untangle(splitter::single_edges(self.rings, &fragment), cell);
        }
        let halves =
            if fragment.edges > LEAF_EDGES { splitter::split(self.rings, &mut fragment) } else { None };
        match halves {
            Some((splitter, halves)) => {
                drop(fragment);
                self.descend(&splitter, halves, cell);
            }
            None if fragment.edges < FEW_EDGES => self.test_rows(&fragment.runs, fragment.edges, cell),
            None => self.untangle(fragment, cell),
        }
    }

    fn descend(&mut self, splitter: &Splitter, [left, right]: [Fragment; 2], cell: &Cell) {
        let (rings, [left_cell, right_cell]) = (self.rings, cell.divided(splitter));
        if left.edges + right.edges > TASK_EDGES || left.is_tangled() && right.is_tangled() {
            let (left, right) =
                join(true, || in_task(rings, left, &left_cell), || in_task(rings, right, &right_cell));
            self.finished.extend(left.into_iter().chain(right));
        } else {
            self.decompose(left, &left_cell);
            self.decompose(right, &right_cell);
        }
    }

    /// Deals with many single edges that no splitter helps.
    fn untangle(&mut self, mut fragment: Fragment, cell: &Cell) {
        let (rings, copies) = (self.rings, Copies::take_from(&mut fragment, self.rings));
        if !copies.is_empty() {
            let found = in_task(rings, fragment, cell);
            self.finished.push(copies.contacts(&found));
            return self.finished.extend(found);
        }
        let Some(mut hub) = Hub::find(&fragment, rings) else {
            return self.test_rows(&fragment.runs, fragment.edges, cell);
        };
        if hub.others.len() > FEW_OTHERS
            && let Some((splitter, halves)) = splitter::split_others(rings, &fragment, hub.others.clone())
        {
            return self.descend(&splitter, halves, cell);
        }
        hub.sort(rings);
        self.test_rows(&[&hub.others[..], &hub.spokes].concat(), hub.others.len(), cell);
        self.leaf.fill(rings, &hub.spokes);
        self.tester.test_pairs(&self.leaf, hub.pairs(rings), cell);
        if cell.owns(hub.at()) {
            let (junctions, touches) = hub.touches(rings);
            self.finished.push(Contacts { junctions, touches, ..Contacts::default() });
        }
    }

    /// Tests the first `rows` edges against all that follow them.
    fn test_rows(&mut self, runs: &[Run], rows: usize, cell: &Cell) {
        self.leaf.fill(self.rings, runs);
        let (rings, leaf) = (self.rings, &self.leaf);
        if rows < FEW_EDGES {
            return self.tester.test(leaf, 0..rows, cell);
        }
        let parts = map_ranges(rows, TASK_ROWS, |rows| {
            let mut tester = Tester::new(rings);
            tester.test(leaf, rows, cell);
            tester.into_contacts()
        });
        self.finished.extend(parts);
    }
}
