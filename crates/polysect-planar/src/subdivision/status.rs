//! The edges that the sweep line meets, from bottom to top.
//!
//! This is a treap that holds no keys: an edge goes in beside a known neighbour, so only a search
//! compares anything. Its nodes are also a linked list.

use polysect_spatial::{NONE, mix};

use super::network::Line;

/// An edge, and the segment of it that reaches furthest. Events read that again and again, so it is copied here.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub edge: u32,
    pub segment: u32,
    pub line: Line,
}

#[derive(Clone, Copy)]
struct Node {
    entry: Entry,
    priority: u32,
    parent: u32,
    /// The lower one, and then the higher.
    children: [u32; 2],
    neighbours: [u32; 2],
}

/// The node at the root, which is below all edges and holds none.
pub(super) const FLOOR: u32 = 0;

pub(super) struct Status {
    nodes: Vec<Node>,
    free: Vec<u32>,
    insertions: u64,
}

impl Status {
    pub fn new() -> Self {
        let floor = Node {
            entry: Entry { edge: NONE, segment: NONE, line: Line::default() },
            priority: u32::MAX,
            parent: NONE,
            children: [NONE; 2],
            neighbours: [FLOOR; 2],
        };
        Self { nodes: vec![floor], free: Vec::new(), insertions: 0 }
    }

    #[inline]
    fn at(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }

    /// The floor's edge is `NONE`.
    #[inline]
    pub fn entry(&self, node: u32) -> &Entry {
        &self.nodes[node as usize].entry
    }

    #[inline]
    pub fn replace(&mut self, node: u32, entry: Entry) {
        self.at(node).entry = entry;
    }

    #[inline]
    pub fn below(&self, node: u32) -> u32 {
        self.nodes[node as usize].neighbours[0]
    }

    /// The floor follows the highest edge.
    #[inline]
    pub fn above(&self, node: u32) -> u32 {
        self.nodes[node as usize].neighbours[1]
    }

    /// The highest node whose line `is_below` accepts, or the floor.
    pub fn highest(&self, is_below: impl Fn(Line) -> bool) -> u32 {
        let (mut found, mut next) = (FLOOR, self.nodes[FLOOR as usize].children[1]);
        while let Some(node) = self.nodes.get(next as usize) {
            let goes_up = is_below(node.entry.line);
            found = if goes_up { next } else { found };
            next = node.children[usize::from(goes_up)];
        }
        found
    }

    pub fn insert_above(&mut self, below: u32, entry: Entry) -> u32 {
        let above = self.above(below);
        let (parent, side) = if self.at(below).children[1] == NONE { (below, 1) } else { (above, 0) };
        self.insertions += 1;
        let priority = mix(self.insertions) as u32;
        let new = Node { entry, priority, parent, children: [NONE; 2], neighbours: [below, above] };
        let node = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(new);
            self.nodes.len() as u32 - 1
        });
        *self.at(node) = new;
        self.at(parent).children[side] = node;
        self.at(below).neighbours[1] = node;
        self.at(above).neighbours[0] = node;
        while self.nodes[self.nodes[node as usize].parent as usize].priority < priority {
            self.raise(node);
        }
        node
    }

    pub fn remove(&mut self, node: u32) {
        while let [low, high] = self.at(node).children
            && low.max(high) != NONE
        {
            let heir = if self.at(low).priority > self.nodes[high as usize].priority { low } else { high };
            self.raise(heir);
        }
        let Node { parent, children: [low, high], neighbours: [below, above], .. } = *self.at(node);
        self.replace_child(parent, node, low.min(high));
        self.at(below).neighbours[1] = above;
        self.at(above).neighbours[0] = below;
        self.free.push(node);
    }

    /// Rotates a node into its parent's place.
    fn raise(&mut self, node: u32) {
        let parent = self.at(node).parent;
        let (grandparent, side) = (self.at(parent).parent, usize::from(self.at(parent).children[1] == node));
        let inner = std::mem::replace(&mut self.at(node).children[1 - side], parent);
        self.replace_child(parent, node, inner);
        self.replace_child(grandparent, parent, node);
        self.at(parent).parent = node;
    }

    fn replace_child(&mut self, parent: u32, old: u32, new: u32) {
        let children = &mut self.at(parent).children;
        children[usize::from(children[1] == old)] = new;
        if new != NONE {
            self.at(new).parent = parent;
        }
    }
}
