//! Stores from the numbered half-edges of an engine.

use polysect_spatial::Lists;

use super::{Complex, HalfEdge, HalfEdgeId, Loop, Store};

/// Half-edges by number, as an engine that works on flat arrays has them.
#[derive(Clone, Debug)]
pub struct Links<const D: usize> {
    /// The point that each half-edge leaves.
    pub tails: Vec<[f64; D]>,
    /// The half-edge after each in its loop.
    pub next: Vec<u32>,
    /// The half-edge that runs the other way along each.
    pub twins: Vec<u32>,
    /// For each face, a half-edge of its outline and of each hole.
    pub faces: Lists<u32>,
}

fn build<const D: usize>(links: &Links<D>) -> (Store<D>, Vec<HalfEdgeId>) {
    let mut store = Store::default();
    let edges: Vec<_> = links.next.iter().map(|_| store.half_edges.insert(HalfEdge::default())).collect();
    for ((&edge, &next), &twin) in edges.iter().zip(&links.next).zip(&links.twins) {
        store.half_edges[edge].twin = edges[twin as usize];
        store.connect(edge, edges[next as usize]);
    }
    for firsts in links.faces.iter() {
        let face = store.faces.insert(Vec::new());
        for first in firsts.iter().map(|&first| edges[first as usize]) {
            let cycle = store.loops.insert(Loop { first, face: Some(face) });
            store.claim(cycle, first);
            store.faces[face].push(cycle);
        }
    }
    store.add_loops_without_a_face(&edges);
    store.add_vertices(edges.iter().copied().zip(links.tails.iter().copied()));
    (store, edges)
}

impl<const D: usize> Store<D> {
    /// Takes links on trust. [`Store::check`] tells whether they were consistent.
    ///
    /// # Panics
    ///
    /// If a number names no half-edge.
    pub fn from_links(links: &Links<D>) -> Self {
        build(links).0
    }
}

impl Complex {
    /// Like [`Store::from_links`], where half-edges `2 i` and `2 i + 1` are on the two sides of one facet.
    ///
    /// `cells` lists shells and `shells` lists faces. The first cell is the unbounded one, and each other
    /// starts with its outer shell.
    pub fn from_links(links: &Links<3>, shells: &Lists<u32>, cells: &Lists<u32>) -> Self {
        let (store, edges) = build(links);
        Self::new(store, edges.as_chunks().0, shells, cells)
    }
}
