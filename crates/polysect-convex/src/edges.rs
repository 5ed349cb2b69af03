//! Half-edges in flat arrays: pairing them, and joining coplanar triangles into faces.

use polysect_geometry::{Mesh, Polygons};
use polysect_spatial::{IdVec, Lists, NONE, id};

use crate::Flaw;
use crate::error::require_few;

id! {
    /// A triangle of a surface.
    pub(crate) struct TriangleId;
    /// A half-edge. Among triangles, number `3 t + k` leaves corner `k` of triangle `t`.
    pub(crate) struct EdgeId;
}

impl TriangleId {
    /// The half-edge that leaves a corner.
    #[inline(always)]
    pub fn edge(self, corner: usize) -> EdgeId {
        EdgeId::new(3 * self.index() + corner)
    }

    #[inline(always)]
    pub fn edges(self) -> [EdgeId; 3] {
        [self.edge(0), self.edge(1), self.edge(2)]
    }
}

impl EdgeId {
    #[inline(always)]
    pub fn triangle(self) -> TriangleId {
        TriangleId::from_u32(self.to_u32() / 3)
    }

    /// The corner of its triangle that it leaves.
    #[inline(always)]
    pub fn corner(self) -> usize {
        (self.to_u32() % 3) as usize
    }

    #[inline(always)]
    pub fn next(self) -> Self {
        Self::new(if self.corner() == 2 { self.index() - 2 } else { self.index() + 1 })
    }

    #[inline(always)]
    pub fn previous(self) -> Self {
        Self::new(if self.corner() == 0 { self.index() + 2 } else { self.index() - 1 })
    }
}

/// The twin of each half-edge in linear time, or the ends of one that has not exactly one.
///
/// As in the paper's appendix, edges wait at their lesser end, and one array by greater end serves
/// each vertex in turn.
#[inline]
pub(crate) fn twins(
    vertex_count: usize,
    ends: impl Iterator<Item = [u32; 2]> + Clone,
) -> Result<IdVec<EdgeId, EdgeId>, [u32; 2]> {
    // An entry is the greater end, and the edge with its direction in the lowest bit.
    let entry = |(edge, [from, to]): (usize, [u32; 2])| {
        (from.min(to), [from.max(to), (edge as u32) << 1 | u32::from(from < to)])
    };
    let waiting = Lists::grouped(vertex_count, ends.enumerate().map(entry));
    let (mut twins, mut by_end) =
        (vec![EdgeId::default(); waiting.items.len()], vec![[NONE; 2]; vertex_count]);
    for (vertex, edges) in (0..).zip(waiting.iter()) {
        edges.iter().for_each(|&[end, edge]| by_end[end as usize][edge as usize & 1] = edge >> 1);
        for &[end, edge] in edges {
            let (pair, way) = (by_end[end as usize], edge as usize & 1);
            if pair[way] != edge >> 1 || pair[1 - way] == NONE {
                return Err(if way == 1 { [vertex, end] } else { [end, vertex] });
            }
            twins[edge as usize >> 1] = EdgeId::from_u32(pair[1 - way]);
        }
        edges.iter().for_each(|&[end, _]| by_end[end as usize] = [NONE; 2]);
    }
    Ok(twins.into())
}

/// The faces of a graph whose vertices list their neighbours counter-clockwise.
pub(crate) fn faces_of_lists(points: &[[f64; 3]], neighbours: &Lists<u32>) -> Result<Mesh, Flaw> {
    require_few(neighbours.items.len())?;
    let is_broken = |list: &[u32]| list.iter().any(|&other| other as usize >= points.len());
    let broken = neighbours.iter().position(is_broken);
    if let Some(vertex) =
        broken.or((neighbours.len() != points.len()).then_some(neighbours.len().min(points.len())))
    {
        return Err(Flaw::BadEdgeList { vertex });
    }
    let ends = (0..).zip(neighbours.iter()).flat_map(|(from, list)| list.iter().map(move |&to| [from, to]));
    let twins = twins(points.len(), ends).map_err(|[from, _]| Flaw::BadEdgeList { vertex: from as usize })?;
    let (mut faces, mut is_done) = (Lists::default(), vec![false; twins.len()]);
    for first in 0..twins.len() {
        let mut edge = first;
        while !std::mem::replace(&mut is_done[edge], true) {
            let (head, back) = (neighbours.items[edge], twins[EdgeId::new(edge)].index());
            let around = neighbours.span(head as usize);
            faces.items.push(head);
            edge = if back == around.start { around.end } else { back } - 1;
            if edge == first {
                faces.close();
            }
        }
    }
    Ok(Polygons::of_loops(faces).into_mesh_unchecked(points.to_vec()))
}

/// The triangles of a convex face.
pub(crate) fn fan(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    (2..corners.len()).map(|last| [corners[0], corners[last - 1], corners[last]])
}

/// A closed convex surface of triangles that all have area.
pub(crate) struct Surface {
    /// The vertex that each half-edge leaves.
    pub tails: IdVec<EdgeId, u32>,
    pub twins: IdVec<EdgeId, EdgeId>,
    /// Whether a half-edge has one plane on both sides.
    pub is_flat: IdVec<EdgeId, bool>,
}

impl Surface {
    pub fn corners(&self, triangle: TriangleId) -> [u32; 3] {
        triangle.edges().map(|edge| self.tails[edge])
    }

    /// The maximal faces, without vertices that lie within an edge.
    pub fn into_faces(self, vertex_count: usize) -> Lists<u32> {
        let Self { tails, twins, is_flat } = self;
        if !is_flat.contains(&true) {
            return Lists {
                offsets: (0..=tails.len() as u32 / 3).map(|face| 3 * face).collect(),
                items: tails.into_vec(),
            };
        }
        let mut creases = vec![0u8; vertex_count];
        for (&tail, _) in tails.iter().zip(is_flat.iter()).filter(|entry| !entry.1) {
            creases[tail as usize] = creases[tail as usize].saturating_add(1);
        }
        let (mut faces, mut is_done) = (Lists::default(), is_flat.clone());
        for first in tails.ids() {
            let mut edge = first;
            while !std::mem::replace(&mut is_done[edge], true) {
                let tail = tails[edge];
                faces.items.extend((creases[tail as usize] > 2).then_some(tail));
                edge = edge.next();
                while is_flat[edge] {
                    edge = twins[edge].next();
                }
                if edge == first {
                    faces.close();
                }
            }
        }
        faces
    }
}
