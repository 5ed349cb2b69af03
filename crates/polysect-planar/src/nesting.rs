//! Places each connected set of rings in the face of another, by one ray from its leftmost vertex.

use polysect_predicates::{compare_along, orient2d};
use polysect_spatial::{DisjointSets, NONE, compare_points, concat, map_ranges};

use crate::graph::{Graph, Node};
use crate::rays::{Hit, first_left_of};

/// Where a walk that comes from outside enters a component.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Entry {
    /// Just before the first spoke of a junction.
    Junction(u32),
    /// Beside an arc.
    Arc { arc: u32, on_left: bool },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    pub entry: Entry,
    /// An arc of another component that borders the face around this one; `NONE` if the ray met none.
    pub host: u32,
    pub on_left_of_host: bool,
}

#[derive(Debug)]
pub(crate) struct Nesting {
    /// Ordered by host.
    pub components: Vec<Component>,
}

impl Nesting {
    pub fn new(graph: &Graph) -> Self {
        let leftmost = leftmost_rings(graph);
        if let [ring] = leftmost[..] {
            return Self { components: vec![place(graph, None, ring)] };
        }
        let least = |&ring: &u32| graph.rings.point(graph.rings.list[ring as usize].least);
        let hits = first_left_of(&graph.rings, &leftmost.iter().map(least).collect::<Vec<_>>());
        let mut components = concat(map_ranges(hits.len(), 1024, |range| {
            range.map(|at| place(graph, hits[at], leftmost[at])).collect()
        }));
        components.sort_by_key(|component| component.host);
        Self { components }
    }

    pub fn component_count(&self) -> usize {
        self.components.len()
    }
}

/// For each component, the ring with its least vertex.
fn leftmost_rings(graph: &Graph) -> Vec<u32> {
    let rings = &graph.rings;
    let mut sets = DisjointSets::new(rings.list.len());
    let ring_of = |stop: u32| graph.stop(stop).ring();
    for &[a, b] in &graph.crossing_rings {
        sets.unite(a, b);
    }
    for spokes in graph.junctions.iter() {
        for spoke in spokes.iter().filter(|spoke| spoke.leaves) {
            sets.unite(ring_of(spokes[0].arc), ring_of(spoke.arc));
        }
    }
    let (numbers, count) = sets.into_numbers();
    let least = |ring: u32| rings.point(rings.list[ring as usize].least);
    let mut leftmost = vec![NONE; count];
    for (ring, number) in (0..).zip(numbers) {
        let best = &mut leftmost[number as usize];
        if *best == NONE || compare_points(&least(ring), &least(*best)).is_lt() {
            *best = ring;
        }
    }
    leftmost
}

fn place(graph: &Graph, hit: Option<Hit>, ring: u32) -> Component {
    let (rings, ring) = (&graph.rings, &graph.rings.list[ring as usize]);
    let (vertex, on_edge) = (ring.least, graph.stops_on(ring.least));
    let is_stop = graph.stops[on_edge.clone()].first().is_some_and(|stop| stop.starts_its_edge());
    let arc = on_edge.start - usize::from(!is_stop);
    let entry = match graph.node(arc as u32) {
        Node::Junction { leaving, .. } if is_stop => {
            Entry::Junction(graph.spokes_around(leaving as usize).start as u32)
        }
        _ => {
            let turn =
                orient2d(rings.point(ring.before(vertex)), rings.point(vertex), rings.point(vertex + 1));
            Entry::Arc { arc: arc as u32, on_left: turn.is_negative() }
        }
    };
    let Some(hit) = hit else {
        return Component { entry, host: NONE, on_left_of_host: false };
    };
    let ([start, end], on_edge) = (rings.edge(hit.edge), graph.stops_on(hit.edge));
    let descends = end[1] < start[1];
    let passed = graph.stops[on_edge.clone()].partition_point(|stop| {
        compare_along(1, &graph.point(stop.name), &graph.vertex(vertex)).is_gt() == descends
    });
    Component { entry, host: (on_edge.start + passed - 1) as u32, on_left_of_host: descends }
}
