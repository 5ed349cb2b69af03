use polysect_predicates::{Plane, Sign};
use polysect_spatial::{Extent, view_axes};

/// One face of a [`Mesh`](crate::Mesh): an outline and any holes, as vertex indices.
#[derive(Clone, Copy, Debug)]
pub struct Face<'a> {
    pub(crate) indices: &'a [u32],
    /// Where each hole starts, counted so that `indices` starts at `base`.
    pub(crate) hole_offsets: &'a [usize],
    pub(crate) base: usize,
}

impl<'a> Face<'a> {
    /// A face without holes that is in no mesh yet.
    #[inline]
    pub fn new(outline: &'a [u32]) -> Self {
        Self::with_holes(outline, &[])
    }

    /// The same with holes, which start at `hole_offsets` among the `indices`. The offsets must rise.
    #[inline]
    pub fn with_holes(indices: &'a [u32], hole_offsets: &'a [usize]) -> Self {
        Self { indices, hole_offsets, base: 0 }
    }

    /// The outline, counter-clockwise when seen from outside the solid.
    #[inline]
    pub fn outline(self) -> &'a [u32] {
        &self.indices[..self.hole_offsets.first().map_or(self.indices.len(), |start| start - self.base)]
    }

    /// The outline, and then the holes, which run the other way.
    #[inline]
    pub fn loops(self) -> impl ExactSizeIterator<Item = &'a [u32]> + Clone {
        let offset =
            move |hole: usize| self.hole_offsets.get(hole).map_or(self.indices.len(), |at| at - self.base);
        (0..self.hole_offsets.len() + 1)
            .map(move |i| &self.indices[i.checked_sub(1).map_or(0, offset)..offset(i)])
    }

    /// The corners of all loops.
    #[inline]
    pub fn indices(self) -> &'a [u32] {
        self.indices
    }

    /// The directed edges of all loops.
    #[inline]
    pub fn edges(self) -> impl Iterator<Item = [u32; 2]> + Clone + 'a {
        self.loops().flat_map(polysect_spatial::cyclic_pairs)
    }

    /// Whether it has three corners and no hole.
    #[inline]
    pub fn is_triangle(self) -> bool {
        self.indices.len() == 3 && self.hole_offsets.is_empty()
    }

    /// The axes that it is projected on when it is triangulated. It runs counter-clockwise in those.
    pub fn axes(self, coordinates: &[[f64; 3]]) -> [usize; 2] {
        let (axis, positive) = self.view(coordinates);
        view_axes(axis, positive)
    }

    /// The axis that the face's normal is closest to, and whether the normal points along it.
    /// This is an estimate, fit to choose a projection.
    pub(crate) fn view(self, coordinates: &[[f64; 3]]) -> (usize, bool) {
        let at = |index: u32| coordinates[index as usize];
        let extent = Extent::of(self.indices.iter().map(|&index| at(index)));
        let scale = extent.unit_scale();
        let local = |index: u32| [0, 1, 2].map(|axis| (at(index)[axis] - extent.low[axis]) * scale);
        let mut normal = [0.0; 3];
        let mut spread = [0.0; 3];
        for [p, q] in self.edges().map(|edge| edge.map(local)) {
            for (axis, (i, j)) in [(1, 2), (2, 0), (0, 1)].into_iter().enumerate() {
                normal[axis] += p[i] * q[j] - p[j] * q[i];
                spread[axis] += (p[i] * q[j]).abs() + (p[j] * q[i]).abs();
            }
        }
        let axis = polysect_spatial::largest_axis(normal);
        // Far above what the sum can lose, also over millions of edges.
        if normal[axis].abs() > 1e-9 * spread[axis] {
            return (axis, normal[axis] > 0.0);
        }
        self.exact_view(coordinates).unwrap_or((axis, true))
    }

    /// For a sliver, whose area drowns in rounding: the turn at the outline's least corner.
    fn exact_view(self, coordinates: &[[f64; 3]]) -> Option<(usize, bool)> {
        let outline = self.outline();
        let at = |position: usize| coordinates[outline[position % outline.len()] as usize];
        let least = (0..outline.len()).min_by(|&a, &b| polysect_spatial::compare_points(&at(a), &at(b)))?;
        let plane = Plane::Through([at(least + outline.len() - 1), at(least), at(least + 1)]);
        (0..3)
            .map(|axis| (axis, plane.facing(axis)))
            .find(|&(_, sign)| sign != Sign::Zero)
            .map(|(axis, sign)| (axis, sign.is_positive()))
    }
}
