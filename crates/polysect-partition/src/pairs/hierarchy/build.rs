//! Builds the hierarchy by sorting along a Morton curve, and splitting where the codes first differ.
//!
//! Faces of very different sizes get different curves, since one long face would widen every node that it is in.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use polysect_spatial::{
    NONE, concat, map_each, map_each_if, map_ranges, morton_code, order_by_code, tabulate,
};

use super::{Bounds, Child, ChildLink, Frame, Grouping, Hierarchy, NOTHING, Node, TileGroups, WIDTH, joined};

/// A subtree of up to this many faces is one task, and has fewer nodes than a block holds.
const TASK_FACES: usize = 1 << ChildLink::POSITION_BITS;
/// The three bits above these tell the class of a face's size.
const BITS_PER_AXIS: u32 = 9;
/// Sizes in one class differ by at most so many powers of two.
const CLASS_WIDTH: i32 = 4;

/// A face or a whole group, and its place on the curve.
#[derive(Clone, Copy)]
struct Item {
    bounds: Bounds,
    link: ChildLink,
    code: u32,
}

#[inline(always)]
fn centre(bounds: &Bounds) -> [f32; 3] {
    [0, 1, 2].map(|axis| (0.5 * bounds[axis] + 0.5 * bounds[axis + 3]).clamp(-1e37, 1e37))
}

fn centres(items: &[Item]) -> Bounds {
    items
        .iter()
        .map(|item| centre(&item.bounds))
        .fold(NOTHING, |all, [x, y, z]| joined(all, &[x, y, z, x, y, z]))
}

/// The exponent of the sum of a box's sides.
#[inline(always)]
fn size_exponent(bounds: &Bounds) -> i32 {
    (((bounds[3] - bounds[0]) + (bounds[4] - bounds[1]) + (bounds[5] - bounds[2])).to_bits() >> 23 & 0xff)
        as i32
}

/// The median of a sample of [`size_exponent`]s.
fn usual_size(parts: &[(Bounds, Vec<Item>)]) -> i32 {
    let each = (32 / parts.len().max(1)).max(1);
    let sample = parts.iter().flat_map(|(_, items)| items.iter().step_by(items.len() / each + 1));
    let mut sizes = Vec::from_iter(sample.map(|item| size_exponent(&item.bounds)));
    sizes.sort_unstable();
    sizes.get(sizes.len() / 2).copied().unwrap_or(0)
}

polysect_predicates::simd! {
    /// Codes on a grid of cubes over `space`. The `usual` size is in the middle of its class.
    fn encode(items: &mut [Item], space: &Bounds, usual: Option<i32>) {
        let longest = (0..3).map(|axis| space[axis + 3] - space[axis]).fold(f32::MIN_POSITIVE, f32::max);
        let last = ((1 << BITS_PER_AXIS) - 1) as f32;
        let (scale, classes, usual) = (last / longest, if usual.is_some() { 7 } else { 0 }, usual.unwrap_or(0));
        for item in items {
            let at = centre(&item.bounds);
            // Adding 2^23 leaves the rounded value in the low bits.
            let cell = |axis: usize| (((at[axis] - space[axis]) * scale).min(last) + 8_388_608.0).to_bits() & 0x1ff;
            let class = ((size_exponent(&item.bounds) - usual + CLASS_WIDTH / 2).div_euclid(CLASS_WIDTH) + 3).max(0).min(classes);
            item.code = (class as u32) << (3 * BITS_PER_AXIS) | morton_code([cell(0), cell(1), cell(2)]);
        }
    }
}

impl Hierarchy {
    /// `item` gives the face at each position of each group and its box, or `None` to leave it out.
    /// With `words`, a search goes by those, and not by the faces' groups.
    pub(super) fn build(
        frame: Frame,
        groups: Vec<usize>,
        words: Option<(Grouping, &TileGroups)>,
        item: impl Fn(usize, usize) -> Option<(u32, Bounds)> + Sync,
    ) -> Self {
        let items = |group: usize, range: Range<usize>| {
            let mut items = Vec::with_capacity(range.len());
            items.extend(range.filter_map(|index| item(group, index)).map(|(face, bounds)| Item {
                bounds,
                link: ChildLink(ChildLink::FACE | face),
                code: 0,
            }));
            items
        };
        Self::build_from(frame, groups, words, &items)
    }

    fn build_from(
        frame: Frame,
        groups: Vec<usize>,
        words: Option<(Grouping, &TileGroups)>,
        items: &(dyn Fn(usize, Range<usize>) -> Vec<Item> + Sync),
    ) -> Self {
        let (blocks, face_count) = (Mutex::new(Vec::new()), groups.iter().sum());
        let grouping = words.map_or(Grouping::Numbers, |words| words.0);
        let of_group = |(group, count): (u32, usize)| {
            let mut parts = map_ranges(count, TASK_FACES / 2, |range| {
                let items = items(group as usize, range);
                (centres(&items), items)
            });
            let space = parts.iter().fold(NOTHING, |all, part| joined(all, &part.0));
            let usual = usual_size(&parts);
            map_each(parts.iter_mut().collect(), |part| encode(&mut part.1, &space, Some(usual)));
            let unsorted = concat(parts.into_iter().map(|part| part.1).collect());
            let order = order_by_code(unsorted.len(), |position| unsorted[position].code);
            let mut items = tabulate(order.len(), |position| unsorted[order[position] as usize]);
            drop((unsorted, order));
            let group =
                |item: &Item| words.zip(item.link.face()).map_or(group, |((_, word), face)| word(face));
            let leaf = &|item: &Item| Child { bounds: item.bounds, link: item.link, group: group(item) };
            (!items.is_empty()).then(|| NodeBuilder { grouping, blocks: &blocks, leaf }.subtree(&mut items))
        };
        let roots: Vec<Child> = map_each_if(face_count > 1024, (0..).zip(groups).collect(), of_group)
            .into_iter()
            .flatten()
            .collect();

        let mut items: Vec<_> = (0..)
            .zip(&roots)
            .map(|(i, root)| Item { bounds: root.bounds, link: ChildLink(i), code: 0 })
            .collect();
        let root = (!items.is_empty()).then(|| {
            NodeBuilder { grouping, blocks: &blocks, leaf: &|item: &Item| roots[item.link.0 as usize] }
                .subtree(&mut items)
        });
        let blocks = blocks.into_inner().unwrap_or_else(PoisonError::into_inner);
        Self { frame, covers: vec![OnceLock::new(); blocks.len()], blocks, root, grouping, face_count }
    }
}

struct NodeBuilder<'a, F> {
    /// Blocks are numbered in the order that tasks get here, which no result depends on.
    blocks: &'a Mutex<Vec<Vec<Node>>>,
    leaf: &'a F,
    grouping: Grouping,
}

impl<F: Fn(&Item) -> Child + Sync> NodeBuilder<'_, F> {
    fn subtree(&self, items: &mut [Item]) -> Child {
        let lock = || self.blocks.lock().unwrap_or_else(PoisonError::into_inner);
        let block = {
            let mut blocks = lock();
            blocks.push(Vec::new());
            blocks.len() - 1
        };
        let (base, mut nodes) = ((block as u32) << ChildLink::POSITION_BITS, Vec::new());
        let child = if items.len() > TASK_FACES {
            let (mut spans, mut rest) = (divide(items), items);
            spans.sort_unstable_by_key(|span| span.start);
            let parts = spans
                .iter()
                .filter(|span| !span.is_empty())
                .filter_map(|span| rest.split_off_mut(..span.len()))
                .collect();
            parent(self.grouping, map_each(parts, |part| self.subtree(part)).into_iter(), base, &mut nodes)
        } else {
            nodes.reserve(items.len() / 3 + 1);
            self.in_block(items, base, &mut nodes)
        };
        lock()[block] = nodes;
        child
    }

    fn in_block(&self, items: &mut [Item], base: u32, nodes: &mut Vec<Node>) -> Child {
        match items {
            [item] => (self.leaf)(item),
            _ if items.len() <= WIDTH => parent(self.grouping, items.iter().map(self.leaf), base, nodes),
            _ => {
                let children = divide(items)
                    .map(|part| (!part.is_empty()).then(|| self.in_block(&mut items[part], base, nodes)));
                parent(self.grouping, children.into_iter().flatten(), base, nodes)
            }
        }
    }
}

#[inline(always)]
fn parent(
    grouping: Grouping,
    children: impl Iterator<Item = Child>,
    base: u32,
    nodes: &mut Vec<Node>,
) -> Child {
    let mut node =
        Node { bounds: [[f32::NAN; WIDTH]; 6], links: [ChildLink::default(); WIDTH], groups: [NONE; WIDTH] };
    let (mut bounds, mut group) = (NOTHING, NONE);
    for (lane, child) in (0..WIDTH).zip(children) {
        node.bounds.iter_mut().zip(child.bounds).for_each(|(lanes, value)| lanes[lane] = value);
        (node.links[lane], node.groups[lane]) = (child.link, child.group);
        bounds = joined(bounds, &child.bounds);
        group = if lane == 0 { child.group } else { grouping.joined(group, child.group) };
    }
    let child = Child { bounds, link: ChildLink(base | nodes.len() as u32), group };
    nodes.push(node);
    child
}

/// Splits the largest part until there are eight, or all fit in a node. The rest are empty.
fn divide(items: &mut [Item]) -> [Range<usize>; WIDTH] {
    let mut spans = [(0, 0); WIDTH];
    spans[0] = (items.len(), 0);
    for count in 1..WIDTH {
        // A length and a position in one number, so that the maximum needs no branch.
        let largest = (0..WIDTH).map(|part| spans[part].0 << 3 | part).max().unwrap_or(0) % WIDTH;
        let (length, start) = spans[largest];
        if length <= WIDTH {
            break;
        }
        let middle = split(&mut items[start..start + length]);
        (spans[largest], spans[count]) = ((middle, start), (length - middle, start + middle));
    }
    spans.map(|(length, start)| start..start + length)
}

fn split(items: &mut [Item]) -> usize {
    let differing = |items: &[Item]| items[0].code ^ items[items.len() - 1].code;
    if differing(items) == 0 {
        // All are in one cell of the grid: lay a finer one over them.
        encode(items, &centres(items), None);
        items.sort_by_key(|item| item.code);
    }
    let Some(bit) = differing(items).checked_ilog2() else { return items.len() / 2 };
    items.partition_point(|item| item.code >> bit & 1 == 0)
}
