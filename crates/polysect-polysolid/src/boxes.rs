//! Boxes whose dimension is known only at run time, and a hierarchy of them.

/// The least and the greatest coordinate on each axis.
pub(crate) type Extent = [[f64; 2]];

const LEAF: usize = 6;

pub(crate) fn everything(dimension: usize) -> Box<Extent> {
    vec![[f64::NEG_INFINITY, f64::INFINITY]; dimension].into()
}

#[inline]
pub(crate) fn around<'a>(dimension: usize, extents: impl Iterator<Item = &'a Extent>) -> Box<Extent> {
    let mut all = vec![[f64::INFINITY, f64::NEG_INFINITY]; dimension];
    for extent in extents {
        for (span, part) in all.iter_mut().zip(extent) {
            *span = [span[0].min(part[0]), span[1].max(part[1])];
        }
    }
    all.into()
}

#[inline(always)]
pub(crate) fn meet(a: &Extent, b: &Extent) -> bool {
    a.iter().zip(b).all(|(a, b)| (a[0] <= b[1]) & (b[0] <= a[1]))
}

/// Moves the lower half of the items to the front, along that of the `axes` on which they spread most.
pub(crate) fn halve<'a, T>(
    items: &mut [T],
    axes: impl Iterator<Item = usize>,
    extent: impl Fn(&T) -> &'a Extent,
) -> usize {
    let middle = |item: &T, axis: usize| 0.5 * extent(item)[axis][0] + 0.5 * extent(item)[axis][1];
    let spread = |axis: usize| {
        let sample = || items.iter().step_by(items.len() / 16 + 1).map(|item| middle(item, axis));
        sample().fold(f64::MIN, f64::max) - sample().fold(f64::MAX, f64::min)
    };
    let axis =
        axes.map(|axis| (spread(axis), axis)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1);
    items.select_nth_unstable_by(items.len() / 2, |a, b| middle(a, axis).total_cmp(&middle(b, axis)));
    axis
}

/// A balanced binary tree over the faces of a node, stored as a heap. `BoxTree` needs its dimension at
/// compile time, and as a `BoxTree<8>` each box in space would take almost three times the memory.
pub(crate) struct Hierarchy {
    faces: Vec<u32>,
    extents: Vec<[f64; 2]>,
    dimension: usize,
}

impl Hierarchy {
    pub fn new(faces: &[&Extent]) -> Self {
        let dimension = faces[0].len();
        let nodes = 2 * faces.len().div_ceil(LEAF).next_power_of_two();
        let order = (0..faces.len() as u32).collect();
        let mut hierarchy = Self { faces: order, extents: vec![[0.0; 2]; nodes * dimension], dimension };
        hierarchy.build(faces, 1, 0, faces.len());
        hierarchy
    }

    fn extent(&self, node: usize) -> &Extent {
        &self.extents[node * self.dimension..][..self.dimension]
    }

    fn build(&mut self, faces: &[&Extent], node: usize, start: usize, end: usize) {
        let (extent_of, dimension) = (|face: &u32| faces[*face as usize], self.dimension);
        let extent = if end - start <= LEAF {
            around(dimension, self.faces[start..end].iter().map(extent_of))
        } else {
            halve(&mut self.faces[start..end], 0..dimension, extent_of);
            self.build(faces, 2 * node, start, start.midpoint(end));
            self.build(faces, 2 * node + 1, start.midpoint(end), end);
            around(dimension, [2 * node, 2 * node + 1].into_iter().map(|child| self.extent(child)))
        };
        self.extents[node * dimension..][..dimension].copy_from_slice(&extent);
    }

    /// Offers the faces of each leaf that is `wanted`, until one is taken.
    #[inline]
    pub fn any(&self, wanted: &impl Fn(&Extent) -> bool, offer: &mut impl FnMut(usize) -> bool) -> bool {
        self.search(1, 0, self.faces.len(), wanted, offer)
    }

    fn search(
        &self,
        node: usize,
        start: usize,
        end: usize,
        wanted: &impl Fn(&Extent) -> bool,
        offer: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        wanted(self.extent(node))
            && if end - start <= LEAF {
                self.faces[start..end].iter().any(|&face| offer(face as usize))
            } else {
                self.search(2 * node, start, start.midpoint(end), wanted, offer)
                    || self.search(2 * node + 1, start.midpoint(end), end, wanted, offer)
            }
    }
}
