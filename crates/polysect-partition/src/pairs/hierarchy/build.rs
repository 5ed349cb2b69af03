//! Builds the hierarchy by sorting along a Morton curve, and splitting where the codes first differ.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use polysect_spatial::{
    NONE, concat, map_each, map_each_if, map_ranges, morton_code, order_by_code, tabulate,
};

use super::{Bounds, Child, ChildLink, Frame, Hierarchy, NOTHING, Node, TileGroups, WIDTH, joined};

/// A subtree of up to this many faces is one task, and has fewer nodes than a block holds.
const TASK_FACES: usize = 1 << ChildLink::POSITION_BITS;
const BITS_PER_AXIS: u32 = 10;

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

polysect_predicates::simd! {
    /// Codes on a grid of cubes over `space`.
    fn encode(items: &mut [Item], space: &Bounds) {
        let longest = (0..3).map(|axis| space[axis + 3] - space[axis]).fold(f32::MIN_POSITIVE, f32::max);
        let last = ((1 << BITS_PER_AXIS) - 1) as f32;
        let scale = last / longest;
        for item in items {
            let at = centre(&item.bounds);
            // Adding 2^23 leaves the rounded value in the low bits.
            let cell = |axis: usize| (((at[axis] - space[axis]) * scale).min(last) + 8_388_608.0).to_bits() & 0x3ff;
            item.code = morton_code([cell(0), cell(1), cell(2)]);
        }
    }
}

impl Hierarchy {
    /// `item` gives the face at each position of each group and its box, or `None` to leave it out.
    /// With `tile group`, a search takes that for each face's group.
    pub(super) fn build(
        frame: Frame,
        groups: Vec<usize>,
        tile_group: Option<&TileGroups>,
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
        Self::build_from(frame, groups, tile_group, &items)
    }

    fn build_from(
        frame: Frame,
        groups: Vec<usize>,
        tile_group: Option<&TileGroups>,
        items: &(dyn Fn(usize, Range<usize>) -> Vec<Item> + Sync),
    ) -> Self {
        let (blocks, face_count) = (Mutex::new(Vec::new()), groups.iter().sum());
        let of_group = |(group, count): (u32, usize)| {
            let mut parts = map_ranges(count, TASK_FACES / 2, |range| {
                let items = items(group as usize, range);
                (centres(&items), items)
            });
            let space = parts.iter().fold(NOTHING, |all, part| joined(all, &part.0));
            map_each(parts.iter_mut().collect(), |part| encode(&mut part.1, &space));
            let unsorted = concat(parts.into_iter().map(|part| part.1).collect());
            let order = order_by_code(unsorted.len(), |position| unsorted[position].code);
            let mut items = tabulate(order.len(), |position| unsorted[order[position] as usize]);
            drop((unsorted, order));
            let group = |item: &Item| {
                tile_group.zip(item.link.face()).map_or(group, |(tile_group, face)| tile_group(face))
            };
            let leaf = &|item: &Item| Child { bounds: item.bounds, link: item.link, group: group(item) };
            (!items.is_empty()).then(|| NodeBuilder { blocks: &blocks, leaf }.subtree(&mut items))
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
            NodeBuilder { blocks: &blocks, leaf: &|item: &Item| roots[item.link.0 as usize] }
                .subtree(&mut items)
        });
        let blocks = blocks.into_inner().unwrap_or_else(PoisonError::into_inner);
        Self { frame, covers: vec![OnceLock::new(); blocks.len()], blocks, root, face_count }
    }
}

struct NodeBuilder<'a, F> {
    /// Blocks are numbered in the order that tasks get here, which no result depends on.
    blocks: &'a Mutex<Vec<Vec<Node>>>,
    leaf: &'a F,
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
            parent(map_each(parts, |part| self.subtree(part)).into_iter(), base, &mut nodes)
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
            _ if items.len() <= WIDTH => parent(items.iter().map(self.leaf), base, nodes),
            _ => {
                let children = divide(items)
                    .map(|part| (!part.is_empty()).then(|| self.in_block(&mut items[part], base, nodes)));
                parent(children.into_iter().flatten(), base, nodes)
            }
        }
    }
}

#[inline(always)]
fn parent(children: impl Iterator<Item = Child>, base: u32, nodes: &mut Vec<Node>) -> Child {
    let mut node =
        Node { bounds: [[f32::NAN; WIDTH]; 6], links: [ChildLink::default(); WIDTH], groups: [NONE; WIDTH] };
    let (mut bounds, mut is_mixed) = (NOTHING, false);
    for (lane, child) in (0..WIDTH).zip(children) {
        node.bounds.iter_mut().zip(child.bounds).for_each(|(lanes, value)| lanes[lane] = value);
        (node.links[lane], node.groups[lane]) = (child.link, child.group);
        bounds = joined(bounds, &child.bounds);
        is_mixed |= child.group != node.groups[0];
    }
    let child = Child {
        bounds,
        link: ChildLink(base | nodes.len() as u32),
        group: if is_mixed { NONE } else { node.groups[0] },
    };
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
        encode(items, &centres(items));
        items.sort_by_key(|item| item.code);
    }
    let Some(bit) = differing(items).checked_ilog2() else { return items.len() / 2 };
    items.partition_point(|item| item.code >> bit & 1 == 0)
}
