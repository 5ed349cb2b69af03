//! Between the flat shapes and the store.

use polysect_geometry::{Mesh, Polygons, Region};
use polysect_spatial::{cyclic_pairs, first_equal_points};
use rustc_hash::FxHashMap;
use slotmap::{Key, SecondaryMap};

use super::{Error, HalfEdge, HalfEdgeId, Loop, LoopId, Store, Vertex, VertexId};

impl<const D: usize> Store<D> {
    fn build<L: AsRef<[u32]>>(
        points: &[[f64; D]],
        faces: impl Iterator<Item = impl Iterator<Item = L>>,
    ) -> Result<Self, Error> {
        let mut store = Self::default();
        let (mut by_ends, mut inner) = (FxHashMap::default(), Vec::new());
        for (position, loops) in faces.enumerate() {
            let face = store.faces.insert(Vec::new());
            for corners in loops {
                let corners = corners.as_ref();
                if corners.is_empty() || cyclic_pairs(corners).any(|[from, to]| from == to) {
                    return Err(Error::DegenerateLoop { face: position });
                }
                let edges: Vec<_> =
                    corners.iter().map(|_| store.half_edges.insert(HalfEdge::default())).collect();
                for ([from, to], [edge, next]) in cyclic_pairs(corners).zip(cyclic_pairs(&edges)) {
                    if by_ends.insert([from, to], edge).is_some() {
                        return Err(Error::NotManifold { from, to });
                    }
                    store.connect(edge, next);
                    inner.push((edge, from, to));
                }
                let cycle = store.loops.insert(Loop { first: edges[0], face: Some(face) });
                store.claim(cycle, edges[0]);
                store.faces[face].push(cycle);
            }
            if store.faces[face].is_empty() {
                return Err(Error::DegenerateLoop { face: position });
            }
        }
        let mut open = Vec::new();
        for &(edge, from, to) in &inner {
            store.half_edges[edge].twin = by_ends.get(&[to, from]).copied().unwrap_or_else(|| {
                let twin = store.half_edges.insert(HalfEdge { twin: edge, ..HalfEdge::default() });
                open.push(twin);
                twin
            });
        }
        store.close_open_sides(&open);
        store.add_vertices(inner.into_iter().map(|(edge, from, _)| (edge, points[from as usize])));
        Ok(store)
    }

    /// One vertex for each fan of faces, so that shells that touch at a point come apart.
    pub(super) fn add_vertices(&mut self, tails: impl Iterator<Item = (HalfEdgeId, [f64; D])>) {
        for (edge, point) in tails {
            if self.half_edges[edge].tail.is_null() {
                let vertex = self.vertices.insert(Vertex { point, leaving: edge });
                for leaving in self.leaving(vertex).collect::<Vec<_>>() {
                    self.half_edges[leaving].tail = vertex;
                }
            }
        }
    }

    /// Links the half-edges without a face into loops.
    fn close_open_sides(&mut self, open: &[HalfEdgeId]) {
        for &edge in open {
            let mut next = self.half_edges[edge].twin;
            while !self.half_edges[next].cycle.is_null() {
                next = self.half_edges[self.half_edges[next].previous].twin;
            }
            self.connect(edge, next);
        }
        self.add_loops_without_a_face(open);
    }

    /// Of those half-edges that are in no loop yet.
    pub(super) fn add_loops_without_a_face(&mut self, edges: &[HalfEdgeId]) {
        for &first in edges {
            if self.half_edges[first].cycle.is_null() {
                let cycle = self.loops.insert(Loop { first, face: None });
                self.claim(cycle, first);
            }
        }
    }

    pub(super) fn loop_vertices(&self, cycle: LoopId) -> impl Iterator<Item = VertexId> {
        self.loop_edges(cycle).map(|edge| self.half_edges[edge].tail)
    }

    pub(super) fn loop_points(&self, cycle: LoopId) -> impl Iterator<Item = [f64; D]> {
        self.loop_vertices(cycle).map(|vertex| self.vertices[vertex].point)
    }
}

impl Store<2> {
    /// One face for each polygon. Polygons that share an edge, in opposite directions, become
    /// neighbours; where they share only a point, each gets its own vertex.
    pub fn from_region(region: &Region) -> Result<Self, Error> {
        let (indices, rings) = (first_equal_points(region.coordinates()), region.ring_offsets());
        let ring = |ring: usize| &indices[rings[ring]..rings[ring + 1]];
        Self::build(
            region.coordinates(),
            region.polygon_offsets().windows(2).map(|at| (at[0]..at[1]).map(ring)),
        )
    }

    /// One polygon for each face.
    pub fn to_region(&self) -> Region {
        let mut region = Region::new();
        for loops in self.faces.values() {
            region.push_polygon(self.loop_points(loops[0]));
            loops[1..].iter().for_each(|&hole| region.push_hole(self.loop_points(hole)));
        }
        region
    }
}

impl Store<3> {
    /// The mesh may be open. Unused vertices are dropped, and one at which shells only touch is repeated.
    pub fn from_mesh(mesh: &Mesh) -> Result<Self, Error> {
        Self::build(mesh.coordinates(), mesh.faces().map(|face| face.loops()))
    }

    /// The vertices and faces in the order of [`Store::vertices`] and [`Store::faces`].
    pub fn to_mesh(&self) -> Mesh {
        let numbers: SecondaryMap<VertexId, u32> = self.vertices().zip(0..).collect();
        let mut faces = Polygons::default();
        for loops in self.faces.values() {
            faces.push(loops.iter().map(|&cycle| self.loop_vertices(cycle).map(|vertex| numbers[vertex])));
        }
        faces.into_mesh_unchecked(self.vertices.values().map(|vertex| vertex.point).collect())
    }
}
