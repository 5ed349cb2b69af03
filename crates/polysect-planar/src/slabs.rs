//! A segment tree over edges that do not cross, for the searches at which a tree of boxes fails.
//!
//! Among long tilted edges, all boxes hold the point that is looked for. Here the plane is cut into
//! slabs at the vertices, and each edge is listed at the O(log n) nodes whose slabs it spans. A list's
//! edges are in order across the slab, so a search takes O(log² n) whatever their shape.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use polysect_spatial::{Lists, sort_by_order};

/// A search in a tree of boxes that looks at no more edges and boxes than this has gone well.
const PATIENCE: usize = 400;
/// Building the slabs takes about as long as so many looks for each edge.
const LOOKS_TO_BUILD: usize = 64;

#[derive(Debug)]
pub(crate) struct Slabs<T> {
    count: usize,
    /// The nodes as a heap, with the slabs themselves from `count` on.
    lists: Lists<T>,
}

impl<T: Copy + Default> Slabs<T> {
    /// Each edge comes with the slabs that it spans. `order` compares two that share a slab.
    pub fn new(
        count: usize,
        edges: impl Iterator<Item = (T, Range<usize>)> + Clone,
        order: impl Fn(&T, &T) -> Ordering,
    ) -> Self {
        let entries = edges.flat_map(|(edge, span)| {
            let (mut low, mut high) = (count + span.start, count + span.end);
            std::iter::from_fn(move || {
                while low < high && (low | high) % 2 == 0 {
                    (low, high) = (low / 2, high / 2);
                }
                if low >= high {
                    None
                } else if low % 2 == 1 {
                    low += 1;
                    Some((low as u32 - 1, edge))
                } else {
                    high -= 1;
                    Some((high as u32, edge))
                }
            })
        });
        let mut lists = Lists::grouped(2 * count, entries);
        for node in 0..lists.len() {
            let span = lists.span(node);
            sort_by_order(&mut lists.items[span], &order);
        }
        Self { count, lists }
    }

    /// The lists that together hold the edges across one slab.
    pub fn across(&self, slab: usize) -> impl Iterator<Item = &[T]> {
        let nodes = std::iter::successors((slab < self.count).then_some(self.count + slab), |&node| {
            (node > 1).then_some(node / 2)
        });
        nodes.map(|node| &self.lists[node])
    }
}

/// An index that is built once searches without it have wasted as much time as that takes. It must be
/// built on the calling thread, since one that waits for tasks may start on another search.
#[derive(Debug)]
pub(crate) struct Fallback<T> {
    wasted: AtomicUsize,
    allowance: usize,
    index: OnceLock<T>,
}

impl<T> Fallback<T> {
    pub fn new(edges: usize) -> Self {
        Self {
            wasted: AtomicUsize::new(0),
            allowance: edges.saturating_mul(LOOKS_TO_BUILD),
            index: OnceLock::new(),
        }
    }

    /// The index, if it is due.
    #[inline]
    pub fn get(&self, build: impl FnOnce() -> T) -> Option<&T> {
        (self.wasted.load(Relaxed) > self.allowance).then(|| self.force(build))
    }

    /// The index, due or not.
    pub fn force(&self, build: impl FnOnce() -> T) -> &T {
        self.index.get_or_init(build)
    }

    /// Notes how many edges and boxes a search without it looked at.
    #[inline]
    pub fn charge(&self, looks: usize) {
        if looks > PATIENCE {
            self.wasted.fetch_add(looks - PATIENCE, Relaxed);
        }
    }
}
