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

/// Tells which faces need no test against each other, by a word for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    /// Those whose words are equal.
    Numbers,
    /// Those whose words have a bit in common.
    Bits,
}

/// The children that a search passes over: those whose word is this number, or has any of these bits.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Excluded {
    number: u32,
    bits: u32,
}

impl Excluded {
    const NONE: Self = Self { number: NO_GROUP, bits: 0 };
}

impl Grouping {
    /// The word that holds for the faces of two children.
    #[inline(always)]
    fn joined(self, first: u32, second: u32) -> u32 {
        match self {
            Self::Numbers if first == second => first,
            Self::Numbers => NONE,
            Self::Bits => first & second,
        }
    }

    /// Those that need no test against a child with this word.
    #[inline(always)]
    fn excluded(self, word: u32) -> Excluded {
        match self {
            Self::Numbers if word == NONE => Excluded::NONE,
            Self::Numbers => Excluded { number: word, bits: 0 },
            Self::Bits => Excluded { number: NO_GROUP, bits: word },
        }
    }
}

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
    /// The word that holds for all faces below.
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

    /// One bit for each child that meets `bounds` and is not excluded.
    #[inline(always)]
    fn meeting(&self, bounds: &Bounds, excluded: Excluded) -> u32 {
        // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
        let mut bits = 0;
        for lane in 0..WIDTH {
            let on_axis = |axis: usize| {
                (self.bounds[axis][lane] <= bounds[axis + 3]) & (bounds[axis] <= self.bounds[axis + 3][lane])
            };
            let counts = (self.groups[lane] != excluded.number) & (self.groups[lane] & excluded.bits == 0);
            bits |= u32::from(on_axis(0) & on_axis(1) & on_axis(2) & counts).wrapping_neg() & 2 << lane;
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
    grouping: Grouping,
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
        Self::build(frame, vec![count], tile_group.map(|words| (Grouping::Numbers, words)), |_, index| {
            Some((number(index), frame.bounds(corners(number(index)))))
        })
    }

    /// A hierarchy of faces with these boxes, of which those need no test against each other that have a bit in common.
    pub fn with_bits(
        frame: Frame,
        count: usize,
        bounds: impl Fn(usize) -> Bounds + Sync,
        bits: &(dyn Fn(u32) -> u32 + Sync),
    ) -> Self {
        Self::build(frame, vec![count], Some((Grouping::Bits, bits)), |_, face| {
            Some((face as u32, bounds(face)))
        })
    }

    #[inline(always)]
    fn node(&self, link: ChildLink) -> &Node {
        let (block, position) = link.place();
        &self.blocks[block][position]
    }

    /// Whether `wanted` accepts some face whose box may meet this one.
    pub fn any_meeting(&self, extent: &Extent<3>, wanted: &mut impl FnMut(u32) -> bool) -> bool {
        let bounds = self.frame.bounds_of_box(extent);
        self.root.is_some_and(|root| self.any_below(root.link, &bounds, wanted))
    }

    fn any_below(&self, link: ChildLink, bounds: &Bounds, wanted: &mut impl FnMut(u32) -> bool) -> bool {
        if let Some(face) = link.face() {
            return wanted(face);
        }
        let node = self.node(link);
        lanes(node.meeting(bounds, Excluded::NONE))
            .any(|lane| self.any_below(node.links[lane], bounds, wanted))
    }

    /// At least the faces that a segment along an axis meets, in order.
    pub fn along(&self, [start, end]: [[f64; 3]; 2]) -> Vec<u32> {
        // In turned axes the segment is tilted, and several boxes follow it better than one.
        let steps = if self.frame.is_turned() { 64 } else { 1 };
        let at = |step: u32| {
            let share = f64::from(step) / f64::from(steps);
            let between =
                |from: f64, to: f64| if from == to { from } else { from * (1.0 - share) + to * share };
            [0, 1, 2].map(|axis| between(start[axis], end[axis]))
        };
        let mut found = Vec::new();
        for step in 0..steps {
            self.any_meeting(&Extent::of([at(step), at(step + 1)]), &mut |face| {
                found.push(face);
                false
            });
        }
        distinct(found)
    }
}
