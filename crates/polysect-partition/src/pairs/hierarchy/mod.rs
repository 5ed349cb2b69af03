//! A bounding hierarchy with eight children in a node, which one SIMD comparison tests at once.
//!
//! Each operand has a subtree of its own.

mod build;
mod frame;
mod pairs;
mod tilted;

use polysect_spatial::{Extent, NONE, distinct, ones, starts};

pub(crate) use self::frame::Frame;
pub(crate) use self::pairs::{Search, gather, retain};
use self::tilted::Covers;
pub(crate) use self::tilted::{Faceted, Triangles};

const WIDTH: usize = 8;
/// A group that no face is in.
const NO_GROUP: u32 = NONE - 1;

/// The least coordinates, and then the greatest.
pub(crate) type Bounds = [f32; 6];

/// Gives the same number to triangles that are known to tile one polygon, and so need no test against each other.
pub(crate) type TileGroups<'a> = dyn Fn(u32) -> u32 + Sync + 'a;

const NOTHING: Bounds =
    [f32::INFINITY, f32::INFINITY, f32::INFINITY, f32::NEG_INFINITY, f32::NEG_INFINITY, f32::NEG_INFINITY];

/// A face, or a node by its block and its position there.
#[derive(Clone, Copy, Debug, Default)]
struct ChildLink(u32);

impl ChildLink {
    const FACE: u32 = 1 << 31;
    const POSITION_BITS: u32 = 12;

    #[inline(always)]
    fn face(self) -> Option<u32> {
        self.0.checked_sub(Self::FACE)
    }

    /// A node's block, and its position there.
    #[inline(always)]
    fn place(self) -> (usize, usize) {
        ((self.0 >> Self::POSITION_BITS) as usize, (self.0 & ((1 << Self::POSITION_BITS) - 1)) as usize)
    }
}

/// One child of a node.
#[derive(Clone, Copy, Debug)]
struct Child {
    bounds: Bounds,
    link: ChildLink,
    /// The group of all faces below, or `NONE` if they are of several.
    group: u32,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Node {
    /// NaN for absent children, so that they meet nothing.
    bounds: [[f32; WIDTH]; 6],
    links: [ChildLink; WIDTH],
    groups: [u32; WIDTH],
}

impl Node {
    /// The lanes that hold a child.
    #[inline(always)]
    fn present(&self) -> impl Iterator<Item = usize> {
        (0..WIDTH).take_while(|&lane| !self.bounds[0][lane].is_nan())
    }

    #[inline(always)]
    fn child(&self, lane: usize) -> Child {
        let b = &self.bounds;
        let bounds = [b[0][lane], b[1][lane], b[2][lane], b[3][lane], b[4][lane], b[5][lane]];
        Child { bounds, link: self.links[lane], group: self.groups[lane] }
    }

    /// One bit for each child that meets `bounds` and is not all in the group `excluded`.
    #[inline(always)]
    fn meeting(&self, bounds: &Bounds, excluded: u32) -> u32 {
        // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
        let mut bits = 0;
        for lane in 0..WIDTH {
            let on_axis = |axis: usize| {
                (self.bounds[axis][lane] <= bounds[axis + 3]) & (bounds[axis] <= self.bounds[axis + 3][lane])
            };
            bits |= u32::from(on_axis(0) & on_axis(1) & on_axis(2) & (self.groups[lane] != excluded))
                .wrapping_neg()
                & 2 << lane;
        }
        bits >> 1
    }
}

#[inline(always)]
fn lanes(bits: u32) -> impl Iterator<Item = usize> {
    ones(bits).map(|lane| lane % WIDTH)
}

#[inline(always)]
fn joined(a: Bounds, b: &Bounds) -> Bounds {
    let (low, high) =
        (|i: usize| if b[i] < a[i] { b[i] } else { a[i] }, |i: usize| if b[i] > a[i] { b[i] } else { a[i] });
    [low(0), low(1), low(2), high(3), high(4), high(5)]
}

#[inline(always)]
fn meet(a: &Bounds, b: &Bounds) -> bool {
    (0..3).fold(true, |all, axis| all & (a[axis] <= b[axis + 3]) & (b[axis] <= a[axis + 3]))
}

#[derive(Debug)]
pub(crate) struct Hierarchy {
    frame: Frame,
    /// Nodes stay in the blocks that the building tasks made.
    blocks: Vec<Vec<Node>>,
    covers: Covers,
    root: Option<Child>,
    face_count: usize,
}

impl Hierarchy {
    /// A hierarchy of groups of faces, which are numbered through. `sample` gives three corners of a face,
    /// and `bounds` its box, or `None` to leave it out. Boxes are grown by `margin`.
    pub fn of_groups(
        counts: Vec<usize>,
        sample: impl Fn(u32) -> [[f64; 3]; 3],
        bounds: impl Fn(&Frame, u32) -> Option<Bounds> + Sync,
        margin: f64,
    ) -> Self {
        let frame = Frame::new(counts.iter().sum(), sample, margin);
        let firsts = starts(counts.iter().copied());
        Self::build(frame, counts, None, |group, index| {
            let face = firsts[group] + index as u32;
            Some((face, bounds(&frame, face)?))
        })
    }

    /// A hierarchy of some triangles, in one group unless they have tile groups. `number` names each, and `corners` looks it up by that.
    pub fn of_triangles(
        count: usize,
        number: impl Fn(usize) -> u32 + Sync,
        corners: impl Fn(u32) -> [[f64; 3]; 3] + Sync,
        tile_group: Option<&TileGroups>,
        margin: f64,
    ) -> Self {
        let frame = Frame::new(count, |index| corners(number(index as usize)), margin);
        Self::build(frame, vec![count], tile_group, |_, index| {
            Some((number(index), frame.bounds(corners(number(index)))))
        })
    }

    #[inline(always)]
    fn node(&self, link: ChildLink) -> &Node {
        let (block, position) = link.place();
        &self.blocks[block][position]
    }

    /// Whether a face's box may meet this one.
    pub fn meets(&self, extent: &Extent<3>) -> bool {
        fn is_met_below(hierarchy: &Hierarchy, link: ChildLink, bounds: &Bounds) -> bool {
            link.face().is_some() || {
                let node = hierarchy.node(link);
                ones(node.meeting(bounds, NO_GROUP))
                    .any(|lane| is_met_below(hierarchy, node.links[lane], bounds))
            }
        }
        let bounds = if self.frame.is_turned() {
            self.frame.bounds(extent.corners())
        } else {
            self.frame.bounds([extent.low, extent.high])
        };
        self.root.is_some_and(|root| is_met_below(self, root.link, &bounds))
    }

    /// At least the faces that the ray from `start` towards -x meets, in order. None reaches past `left`.
    pub fn along_ray(&self, start: [f64; 3], left: impl Fn() -> f64) -> Vec<u32> {
        // In turned axes the ray is tilted, and several boxes follow it better than one.
        let (end, steps) = if self.frame.is_turned() { (left(), 64) } else { (f64::NEG_INFINITY, 1) };
        let at = |step: u32| match f64::from(step) / f64::from(steps) {
            0.0 => start,
            1.0 => [end, start[1], start[2]],
            share => [start[0] * (1.0 - share) + end * share, start[1], start[2]],
        };
        let mut found = Vec::new();
        for bounds in (0..steps).map(|step| self.frame.bounds([at(step), at(step + 1)])) {
            let mut pending = Vec::from_iter(self.root.map(|root| root.link));
            while let Some(link) = pending.pop() {
                match link.face() {
                    Some(face) => found.push(face),
                    None => pending.extend(
                        lanes(self.node(link).meeting(&bounds, NO_GROUP))
                            .map(|lane| self.node(link).links[lane]),
                    ),
                }
            }
        }
        distinct(found)
    }
}
