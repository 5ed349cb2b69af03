//! A bounding hierarchy with eight children in a node, which one SIMD comparison tests at once.
//!
//! Boxes are `f32`. They are not rounded outwards: all pass through one monotone map, so boxes that
//! meet still do. Each operand has a subtree of its own.

mod build;
mod pairs;

use polysect_topology::engine::{Extent, NONE};

pub(crate) use self::pairs::{Search, gather, retain};
use crate::faces::Faces;

const WIDTH: usize = 8;

/// The least coordinates, and then the greatest.
type Bounds = [f32; 6];

const NOTHING: Bounds =
    [f32::INFINITY, f32::INFINITY, f32::INFINITY, f32::NEG_INFINITY, f32::NEG_INFINITY, f32::NEG_INFINITY];

/// A face, or a node by its block and its position there.
#[derive(Clone, Copy, Debug, Default)]
struct Link(u32);

impl Link {
    const FACE: u32 = 1 << 31;
    const POSITION_BITS: u32 = 13;

    #[inline(always)]
    fn face(self) -> Option<u32> {
        self.0.checked_sub(Self::FACE)
    }
}

/// One child of a node.
#[derive(Clone, Copy, Debug)]
struct Child {
    bounds: Bounds,
    link: Link,
    /// The group of all faces below, or `NONE` if they are of several.
    group: u32,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Node {
    /// NaN for absent children, so that they meet nothing.
    bounds: [[f32; WIDTH]; 6],
    links: [Link; WIDTH],
    groups: [u32; WIDTH],
}

impl Node {
    #[inline(always)]
    fn child(&self, lane: usize) -> Child {
        let b = &self.bounds;
        let bounds = [b[0][lane], b[1][lane], b[2][lane], b[3][lane], b[4][lane], b[5][lane]];
        Child { bounds, link: self.links[lane], group: self.groups[lane] }
    }

    /// One bit for each child that meets `bounds` and is not all in the group `excluded`.
    #[inline(always)]
    fn meeting(&self, bounds: &Bounds, excluded: u32) -> u32 {
        let mut bits = 0;
        for lane in 0..WIDTH {
            let on_axis = |axis: usize| {
                (self.bounds[axis][lane] <= bounds[axis + 3]) & (bounds[axis] <= self.bounds[axis + 3][lane])
            };
            bits |= u32::from(on_axis(0) & on_axis(1) & on_axis(2) & (self.groups[lane] != excluded)) << lane;
        }
        bits
    }
}

#[inline(always)]
fn lanes(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % WIDTH);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// The monotone map. Its origin is amid the vertices, where `f32` is finest.
#[derive(Clone, Copy, Debug)]
struct Frame {
    origin: [f64; 3],
    scale: f64,
}

impl Frame {
    /// By quartiles, so that a few vertices far away do not blur all others.
    fn around(points: &[[f64; 3]]) -> Self {
        let sample = points.iter().step_by(points.len() / 31 + 1);
        let quartiles = [0, 1, 2].map(|axis| {
            let mut values: Vec<f64> = sample.clone().map(|point| point[axis]).collect();
            values.sort_unstable_by(f64::total_cmp);
            [1, 2, 3].map(|quarter| values.get(quarter * values.len() / 4).copied().unwrap_or(0.0))
        });
        let middle = Extent { low: quartiles.map(|q| q[0]), high: quartiles.map(|q| q[2]) };
        let typical = if middle.low == middle.high { Extent::of(points.iter().copied()) } else { middle };
        Self { origin: quartiles.map(|q| q[1]), scale: typical.unit_scale() }
    }

    #[inline(always)]
    fn bounds(&self, extent: &Extent<3>) -> Bounds {
        let narrow = |point: &[f64; 3], axis: usize| ((point[axis] - self.origin[axis]) * self.scale) as f32;
        let (low, high) = (&extent.low, &extent.high);
        [narrow(low, 0), narrow(low, 1), narrow(low, 2), narrow(high, 0), narrow(high, 1), narrow(high, 2)]
    }
}

#[derive(Debug)]
pub(crate) struct Hierarchy {
    frame: Frame,
    /// Nodes stay in the blocks that the building tasks made.
    blocks: Vec<Vec<Node>>,
    root: Option<Child>,
    face_count: usize,
}

impl Hierarchy {
    /// A hierarchy of the faces with area, grouped by operand.
    pub fn new(faces: &Faces, stars: &crate::stars::Stars, margin: f64) -> Self {
        let groups = (0..faces.operand_count()).map(|operand| faces.faces_of(operand));
        Self::build(Frame::around(&faces.points), groups.collect(), |face| {
            (stars.flat.is_empty() || stars.flat.binary_search(&face).is_err())
                .then(|| faces.extent(face).grown(margin))
        })
    }

    /// A hierarchy of any boxes among the `points`, in one group.
    pub fn of_boxes(points: &[[f64; 3]], count: usize, extent: impl Fn(u32) -> Extent<3> + Sync) -> Self {
        Self::build(Frame::around(points), Vec::from_iter(std::iter::once(0..count as u32)), |index| {
            Some(extent(index))
        })
    }

    #[inline(always)]
    fn node(&self, link: Link) -> &Node {
        &self.blocks[(link.0 >> Link::POSITION_BITS) as usize]
            [(link.0 & ((1 << Link::POSITION_BITS) - 1)) as usize]
    }

    /// Visits at least the faces whose boxes meet `extent`.
    pub fn meeting(&self, extent: &Extent<3>, mut visit: impl FnMut(u32)) {
        let (bounds, mut pending) =
            (self.frame.bounds(extent), Vec::from_iter(self.root.map(|root| root.link)));
        while let Some(link) = pending.pop() {
            match link.face() {
                Some(face) => visit(face),
                None => pending.extend(
                    lanes(self.node(link).meeting(&bounds, NONE - 1)).map(|lane| self.node(link).links[lane]),
                ),
            }
        }
    }
}
