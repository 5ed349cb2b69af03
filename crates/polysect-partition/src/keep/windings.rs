//! The winding number of the other solid at each vertex of one.
//!
//! It is the same at both ends of an edge, but for the steps at the edge's hits. So it spreads from the
//! vertices outside the other's box, and only what is not connected to those needs a ray.

use polysect_spatial::Extent;

use crate::cut::Hit;
use crate::meet::{EdgeId, Near, Slot};
use crate::store::*;

/// A vertex, in a forest of those whose windings are known relative to each other.
#[derive(Clone, Copy)]
struct Node {
    /// No later than the node itself.
    parent: u32,
    /// Its winding less its parent's; and in the end, its winding.
    winding: i32,
}

pub(super) struct Windings {
    window: Extent<3>,
    numbers: Renumbering,
    /// The first stands for all vertices outside the window.
    nodes: Vec<Node>,
    points: Vec<PointId>,
    inputs: usize,
}

impl Windings {
    /// Spreads over the facets of some runs. `hits_of` gives a facet's hits in the order of its edges.
    pub fn spread<'a>(
        tables: &Tables,
        near: &Near,
        runs: &[Run],
        window: Extent<3>,
        hits_of: impl Fn(Slot) -> &'a [Hit],
    ) -> Self {
        let mut own = Self {
            window,
            numbers: Renumbering::new(tables.point_count(), RUN * runs.len()),
            nodes: vec![Node { parent: 0, winding: 0 }],
            points: vec![PointId::default()],
            inputs: tables.inputs.len(),
        };
        for id in runs.iter().flat_map(Run::facets) {
            if let Some(slot) = near.slot(id) {
                own.spread_over_cuts(tables, near, slot, hits_of(slot));
                continue;
            }
            match tables.facet(id).outline() {
                Outline::Triangle([a, b, c]) => {
                    let [a, b, c] = [own.node(tables, a), own.node(tables, b), own.node(tables, c)];
                    own.tie(a, b, 0);
                    own.tie(a, c, 0);
                }
                Outline::Polygon { corners, .. } => {
                    let mut before = None;
                    for corner in tables.corners.slice(corners) {
                        let node = own.node(tables, corner.point);
                        if let Some(before) = before {
                            own.tie(before, node, 0);
                        }
                        before = (!corner.ends_loop()).then_some(node);
                    }
                }
            }
        }
        own
    }

    fn spread_over_cuts(&mut self, tables: &Tables, near: &Near, slot: Slot, mut hits: &[Hit]) {
        let window = self.window;
        near.visit_blocks(
            slot,
            |block| block.meets(&window),
            |edges| {
                let mut from = self.node(tables, near.corners[edges.start].point);
                for edge in edges.map(EdgeId::new) {
                    let (to, mut step) = (self.node(tables, near.ends(edge)[1]), 0);
                    while let Some((hit, rest)) = hits.split_first().filter(|(hit, _)| hit.edge == edge) {
                        (step, hits) = (step + i32::from(hit.step), rest);
                    }
                    if !near.corners[edge.index()].ends_loop() {
                        self.tie(from, to, step);
                    }
                    from = to;
                }
            },
        );
    }

    #[inline(always)]
    fn number(&self, point: PointId) -> usize {
        match point.kind() {
            PointKind::Input(index) => index,
            PointKind::Derived(index) => self.inputs + index,
        }
    }

    #[inline(always)]
    fn node(&mut self, tables: &Tables, point: PointId) -> u32 {
        self.numbers.get_or_insert(self.number(point), || {
            if !self.window.holds(tables.at(point)) {
                return 0;
            }
            self.nodes.push(Node { parent: self.nodes.len() as u32, winding: 0 });
            self.points.push(point);
            self.nodes.len() - 1
        }) as u32
    }

    /// A node's root, and its winding less the root's.
    #[inline(always)]
    fn find(&mut self, mut node: u32) -> (u32, i32) {
        let mut total = 0;
        loop {
            let own = self.nodes[node as usize];
            let above = self.nodes[own.parent as usize];
            total += own.winding + above.winding;
            if above.parent == own.parent {
                return (own.parent, total);
            }
            self.nodes[node as usize] = Node { parent: above.parent, winding: own.winding + above.winding };
            node = above.parent;
        }
    }

    #[inline(always)]
    fn tie(&mut self, from: u32, to: u32, step: i32) {
        let ((first, start), (second, end)) = (self.find(from), self.find(to));
        if first < second {
            self.nodes[second as usize] = Node { parent: first, winding: start + step - end };
        } else if second < first {
            self.nodes[first as usize] = Node { parent: second, winding: end - step - start };
        }
    }

    /// A vertex of each set that is not connected to the outside.
    pub fn seeds(&self) -> Vec<PointId> {
        (1..self.nodes.len())
            .filter(|&node| self.nodes[node].parent as usize == node)
            .map(|node| self.points[node])
            .collect()
    }

    /// Takes the windings at the seeds.
    pub fn settle(&mut self, at_seeds: &[i32]) {
        let mut seed = 0;
        for node in 1..self.nodes.len() {
            let parent = self.nodes[node].parent as usize;
            self.nodes[node].winding +=
                if parent == node { at_seeds[seed] } else { self.nodes[parent].winding };
            seed += usize::from(parent == node);
        }
    }

    /// A vertex that it did not reach is outside the window.
    #[inline(always)]
    pub fn at(&self, point: PointId) -> i32 {
        self.numbers.get(self.number(point)).map_or(0, |node| self.nodes[node].winding)
    }
}
