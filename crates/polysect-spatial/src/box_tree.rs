use super::{Extent, join, largest_axis};

/// Testing this many boxes in a row costs about as much as one more level.
const SMALLEST_LEAF: usize = 6;

/// A balanced binary hierarchy of boxes, stored as a heap.
#[derive(Clone, Debug)]
pub struct BoxTree<const D: usize> {
    items: Vec<(Extent<D>, u32)>,
    nodes: Vec<Extent<D>>,
}

impl<const D: usize> BoxTree<D> {
    /// Builds no deeper than the expected number of `searches` repays.
    pub fn new(extents: impl Iterator<Item = Extent<D>>, searches: usize) -> Self {
        let mut items: Vec<_> = extents.zip(0..).collect();
        let leaves = items.len().div_ceil(SMALLEST_LEAF).min(searches / 4).next_power_of_two();
        let mut nodes = vec![Extent::EMPTY; 2 * leaves];
        order(&mut items, &mut nodes[leaves..]);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].joined(&nodes[2 * node + 1]);
        }
        Self { items, nodes }
    }

    /// Calls `visit` on each item whose box `wanted` accepts, as do the boxes around it. Greater
    /// coordinates tend to come first. The two share a state, so a visit can narrow the search.
    #[inline]
    pub fn search<S>(
        &self,
        state: &mut S,
        wanted: impl Fn(&S, &Extent<D>) -> bool,
        mut visit: impl FnMut(&mut S, u32),
    ) {
        // Each entry is a node and its range of items. A tree of 2^32 items has 33 levels.
        let mut pending = [(0u32, 0u32, 0u32); 34];
        pending[0] = (1, 0, self.items.len() as u32);
        let mut depth = 1;
        while depth > 0 {
            depth -= 1;
            let (node, start, end) = pending[depth];
            if !wanted(state, &self.nodes[node as usize]) {
                continue;
            }
            if 2 * (node as usize) < self.nodes.len() {
                let middle = start + (end - start) / 2;
                (pending[depth], pending[depth + 1]) =
                    ((2 * node, start, middle), (2 * node + 1, middle, end));
                depth += 2;
                continue;
            }
            for (extent, item) in self.items[start as usize..end as usize].iter().rev() {
                if wanted(state, extent) {
                    visit(state, *item);
                }
            }
        }
    }

    /// Calls `visit` on each item whose box meets `extent`.
    #[inline]
    pub fn meeting(&self, extent: &Extent<D>, mut visit: impl FnMut(u32)) {
        self.search(&mut (), |(), other| extent.meets(other), |(), item| visit(item));
    }
}

fn order<const D: usize>(items: &mut [(Extent<D>, u32)], leaves: &mut [Extent<D>]) {
    if leaves.len() == 1 || items.is_empty() {
        leaves[0] = Extent::around(items.iter().map(|item| item.0));
        return;
    }
    let sample = items.iter().step_by(items.len() / 16 + 1).map(|item| item.0.centre());
    let (axis, middle) = (largest_axis(Extent::of(sample).half_size()), items.len() / 2);
    let place = |item: &(Extent<D>, u32)| item.0.low[axis] + item.0.high[axis];
    items.select_nth_unstable_by(middle, |a, b| place(a).total_cmp(&place(b)));
    let ((low, high), (low_leaves, high_leaves)) =
        (items.split_at_mut(middle), leaves.split_at_mut(leaves.len() / 2));
    join(middle > 2048, || order(low, low_leaves), || order(high, high_leaves));
}
