//! The winding number of the other solid at each vertex of one.
//!
//! It is the same at both ends of an edge, but for the steps at the edge's hits. So it spreads from the
//! vertices outside the other's box, and only what is not connected to those needs a ray.

use polysect_spatial::{Extent, Renumbering};

use crate::pairs::{EdgeId, LocalFacetId, RunsInBox, WorkingSet};
use crate::step::cut::Hit;
use crate::store::*;

/// A vertex, in a forest of those whose windings are known relative to each other.
#[derive(Clone, Copy)]
struct WindingNode {
    /// No later than the node itself.
    parent: u32,
    /// Its winding less its parent's; and in the end, its winding.
    winding: i32,
}

pub(super) struct Windings {
    window: Extent<3>,
    numbers: Renumbering,
    /// The first stands for all vertices outside the window.
    nodes: Vec<WindingNode>,
    points: Vec<PointId>,
    inputs: usize,
}

impl Windings {
    /// Spreads over the facets of some runs. `hits_of` gives a facet's hits in the order of its edges.
    pub fn spread<'a>(
        tables: &Tables,
        working: &WorkingSet,
        RunsInBox { runs, is_clear }: &RunsInBox,
        window: Extent<3>,
        hits_of: impl Fn(LocalFacetId) -> &'a [Hit],
    ) -> Self {
        let mut own = Self {
            window,
            numbers: Renumbering::new(tables.point_count(), RUN * runs.len()),
            nodes: vec![WindingNode { parent: 0, winding: 0 }],
            points: vec![PointId::default()],
            inputs: tables.inputs.len(),
        };
        for (run, &is_clear) in runs.iter().zip(is_clear) {
            if is_clear {
                own.spread_over_run(tables, run);
                continue;
            }
            for id in run.facets() {
                match working.local(id) {
                    Some(local) => own.spread_over_cuts(tables, working, local, hits_of(local)),
                    None => own.spread_over_facet(tables, tables.facet(id)),
                }
            }
        }
        own
    }

    /// All vertices of a run that is clear of the other solid have one winding number, and so share a node.
    #[inline]
    fn spread_over_run(&mut self, tables: &Tables, run: &Run) {
        let is_inside = self.window.holds(run.extent.low) && self.window.holds(run.extent.high);
        let mut own = if is_inside { self.node(tables, tables.first_point(run)) } else { 0 };
        tables.visit_points(
            run,
            #[inline(always)]
            |point| {
                let known = self.numbers.replace(self.number(point), own).unwrap_or(own);
                if known != own {
                    own = self.level(own, known);
                }
            },
        );
    }

    /// Gives two nodes one winding number. The node that comes back has it too, and is their root if it can be.
    #[inline(never)]
    fn level(&mut self, first: u32, second: u32) -> u32 {
        self.relate(first, second, 0);
        if let (root, 0) = self.find(first) { root } else { first.min(second) }
    }

    #[inline]
    fn spread_over_facet(&mut self, tables: &Tables, facet: Facet) {
        match facet.outline() {
            Outline::Triangle([a, b, c]) => {
                let [a, b, c] = [self.node(tables, a), self.node(tables, b), self.node(tables, c)];
                self.relate(a, b, 0);
                self.relate(a, c, 0);
            }
            Outline::Polygon { corners, .. } => {
                let mut before = None;
                for corner in tables.corners.slice(corners) {
                    let node = self.node(tables, corner.point);
                    if let Some(before) = before {
                        self.relate(before, node, 0);
                    }
                    before = (!corner.ends_loop()).then_some(node);
                }
            }
        }
    }

    fn spread_over_cuts(
        &mut self,
        tables: &Tables,
        working: &WorkingSet,
        local: LocalFacetId,
        mut hits: &[Hit],
    ) {
        let window = self.window;
        working.visit_blocks(
            local,
            |block| block.meets(&window),
            |edges| {
                let mut from = self.node(tables, working.corners[edges.start].point);
                for edge in edges.map(EdgeId::new) {
                    let (to, mut step) = (self.node(tables, working.ends(edge)[1]), 0);
                    while let Some((hit, rest)) = hits.split_first().filter(|(hit, _)| hit.edge == edge) {
                        (step, hits) = (step + hit.step, rest);
                    }
                    if !working.corners[edge.index()].ends_loop() {
                        self.relate(from, to, step);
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
        match self.numbers.get(self.number(point)) {
            Some(node) => node as u32,
            None => self.add_node(tables, point),
        }
    }

    #[inline]
    fn add_node(&mut self, tables: &Tables, point: PointId) -> u32 {
        let node = if self.window.holds(tables.at(point)) { self.nodes.len() as u32 } else { 0 };
        if node != 0 {
            self.nodes.push(WindingNode { parent: node, winding: 0 });
            self.points.push(point);
        }
        self.numbers.replace(self.number(point), node);
        node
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
            self.nodes[node as usize] =
                WindingNode { parent: above.parent, winding: own.winding + above.winding };
            node = above.parent;
        }
    }

    #[inline(always)]
    fn relate(&mut self, from: u32, to: u32, step: i32) {
        if from == to {
            return;
        }
        let ((first, start), (second, end)) = (self.find(from), self.find(to));
        if first < second {
            self.nodes[second as usize] = WindingNode { parent: first, winding: start + step - end };
        } else if second < first {
            self.nodes[first as usize] = WindingNode { parent: second, winding: end - step - start };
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
