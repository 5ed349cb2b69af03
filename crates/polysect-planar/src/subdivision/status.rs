//! The edges that the sweep line meets, from bottom to top.
//!
//! This is a treap that holds no keys: an edge goes in beside a known neighbour, so only a search
//! compares anything. Its nodes are also a linked list.

use polysect_spatial::{IdVec, id, mix};

use super::network::{EdgeId, SegmentId};
use crate::geometry::Line;

id! {
    pub(super) struct NodeId;
}

/// An edge, and what events read of it again and again.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub edge: EdgeId,
    /// The segment of it that reaches furthest, and that segment's ends.
    pub segment: SegmentId,
    pub line: Line,
    /// The first segment of the overlap that it is part of, which names that.
    pub leader: SegmentId,
    /// No fewer than the segments in its list that have ended.
    pub ended: u32,
}

#[derive(Clone, Copy)]
struct Node {
    entry: Entry,
    priority: u32,
    parent: NodeId,
    /// The lower one, and then the higher.
    children: [Option<NodeId>; 2],
    neighbours: [NodeId; 2],
}

/// The node at the root, which is below all edges and holds none.
pub(super) const FLOOR: NodeId = NodeId::new(0);

pub(super) struct Status {
    nodes: IdVec<NodeId, Node>,
    free: Vec<NodeId>,
    insertions: u64,
}

impl Status {
    pub fn new() -> Self {
        let floor = Node {
            entry: Entry::default(),
            priority: u32::MAX,
            parent: FLOOR,
            children: [None; 2],
            neighbours: [FLOOR; 2],
        };
        Self { nodes: vec![floor].into(), free: Vec::new(), insertions: 0 }
    }

    #[inline]
    pub fn entry(&self, node: NodeId) -> &Entry {
        &self.nodes[node].entry
    }

    #[inline]
    pub fn replace(&mut self, node: NodeId, entry: Entry) {
        self.nodes[node].entry = entry;
    }

    #[inline]
    pub fn below(&self, node: NodeId) -> NodeId {
        self.nodes[node].neighbours[0]
    }

    /// The floor follows the highest edge.
    #[inline]
    pub fn above(&self, node: NodeId) -> NodeId {
        self.nodes[node].neighbours[1]
    }

    /// The highest node whose line `is_below` accepts, or the floor.
    pub fn highest(&self, is_below: impl Fn(Line) -> bool) -> NodeId {
        let (mut found, mut next) = (FLOOR, self.nodes[FLOOR].children[1]);
        while let Some(node) = next {
            let goes_up = is_below(self.nodes[node].entry.line);
            found = if goes_up { node } else { found };
            next = self.nodes[node].children[usize::from(goes_up)];
        }
        found
    }

    pub fn insert_above(&mut self, below: NodeId, entry: Entry) -> NodeId {
        let above = self.above(below);
        let (parent, side) = if self.nodes[below].children[1].is_none() { (below, 1) } else { (above, 0) };
        self.insertions += 1;
        let priority = mix(self.insertions) as u32;
        let new = Node { entry, priority, parent, children: [None; 2], neighbours: [below, above] };
        let node = self.free.pop().unwrap_or_else(|| self.nodes.push(new));
        self.nodes[node] = new;
        self.nodes[parent].children[side] = Some(node);
        self.nodes[below].neighbours[1] = node;
        self.nodes[above].neighbours[0] = node;
        while self.nodes[self.nodes[node].parent].priority < priority {
            self.raise(node);
        }
        node
    }

    pub fn remove(&mut self, node: NodeId) {
        while let [Some(low), Some(high)] = self.nodes[node].children {
            self.raise(if self.nodes[low].priority > self.nodes[high].priority { low } else { high });
        }
        let Node { parent, children: [low, high], neighbours: [below, above], .. } = self.nodes[node];
        self.replace_child(parent, node, low.or(high));
        self.nodes[below].neighbours[1] = above;
        self.nodes[above].neighbours[0] = below;
        self.free.push(node);
    }

    /// Rotates a node into its parent's place.
    fn raise(&mut self, node: NodeId) {
        let parent = self.nodes[node].parent;
        let (grandparent, side) =
            (self.nodes[parent].parent, usize::from(self.nodes[parent].children[1] == Some(node)));
        let inner = self.nodes[node].children[1 - side].replace(parent);
        self.replace_child(parent, node, inner);
        self.replace_child(grandparent, parent, Some(node));
        self.nodes[parent].parent = node;
    }

    fn replace_child(&mut self, parent: NodeId, old: NodeId, new: Option<NodeId>) {
        let children = &mut self.nodes[parent].children;
        children[usize::from(children[1] == Some(old))] = new;
        if let Some(new) = new {
            self.nodes[new].parent = parent;
        }
    }
}
