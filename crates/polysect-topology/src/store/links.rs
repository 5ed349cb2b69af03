//! Stores from the numbered half-edges of an engine.

#![allow(missing_docs, reason = "not part of the documented interface")]

use polysect_spatial::Lists;

use super::{Complex, HalfEdge, HalfEdgeId, Loop, Store};

/// Half-edges by number.
pub struct Links<const D: usize> {
    pub tails: Vec<[f64; D]>,
    pub next: Vec<u32>,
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

pub fn store_of<const D: usize>(links: &Links<D>) -> Store<D> {
    build(links).0
}

/// Half-edges `2 i` and `2 i + 1` are on the two sides of one facet. `cells` lists shells and
/// `shells` lists faces; the first cell is the unbounded one, and each other starts with its outer shell.
pub fn complex_of(links: &Links<3>, shells: &Lists<u32>, cells: &Lists<u32>) -> Complex {
    let (store, edges) = build(links);
    Complex::new(store, edges.as_chunks().0, shells, cells)
}
