//! Half-edges in flat arrays: pairing them, and joining coplanar triangles into faces.

use polysect_spatial::{Lists, NONE};
use polysect_topology::Mesh;

use crate::Flaw;
use crate::error::require_few;

/// Half-edge `3 t + k` leaves corner `k` of triangle `t`.
#[inline(always)]
pub(crate) fn next(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

#[inline(always)]
pub(crate) fn previous(edge: u32) -> u32 {
    if edge.is_multiple_of(3) { edge + 2 } else { edge - 1 }
}

/// The twin of each half-edge in linear time, or the ends of one that has not exactly one.
///
/// As in the paper's appendix, edges wait at their lesser end, and one array by greater end serves
/// each vertex in turn.
#[inline]
pub(crate) fn twins(
    vertex_count: usize,
    ends: impl Iterator<Item = [u32; 2]> + Clone,
) -> Result<Vec<u32>, [u32; 2]> {
    let entry = |(edge, [from, to]): (usize, [u32; 2])| {
        (from.min(to), [from.max(to), (edge as u32) << 1 | u32::from(from < to)])
    };
    let waiting = Lists::grouped(vertex_count, ends.enumerate().map(entry));
    let (mut twins, mut by_end) = (vec![NONE; waiting.items.len()], vec![[NONE; 2]; vertex_count]);
    for (vertex, edges) in (0..).zip(waiting.iter()) {
        edges.iter().for_each(|&[end, edge]| by_end[end as usize][edge as usize & 1] = edge >> 1);
        for &[end, edge] in edges {
            let (pair, way) = (by_end[end as usize], edge as usize & 1);
            if pair[way] != edge >> 1 || pair[1 - way] == NONE {
                return Err(if way == 1 { [vertex, end] } else { [end, vertex] });
            }
            twins[edge as usize >> 1] = pair[1 - way];
        }
        edges.iter().for_each(|&[end, _]| by_end[end as usize] = [NONE; 2]);
    }
    Ok(twins)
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
    let mut twins =
        twins(points.len(), ends).map_err(|[from, _]| Flaw::BadEdgeList { vertex: from as usize })?;
    let mut faces = Lists::default();
    for first in 0..twins.len() {
        let mut edge = first;
        while twins[edge] != NONE {
            let (head, back) = (neighbours.items[edge], std::mem::replace(&mut twins[edge], NONE) as usize);
            let around = neighbours.span(head as usize);
            faces.items.push(head);
            edge = if back == around.start { around.end } else { back } - 1;
            if edge == first {
                faces.close();
            }
        }
    }
    Ok(mesh_of(points.to_vec(), &faces))
}

pub(crate) fn mesh_of(points: Vec<[f64; 3]>, faces: &Lists<u32>) -> Mesh {
    let loops = faces.offsets.iter().map(|&offset| offset as usize).collect();
    Mesh::from_parts(points, faces.items.clone(), loops, (0..=faces.len()).collect()).unwrap_or_default()
}

/// The triangles of a convex face.
pub(crate) fn fan(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    (2..corners.len()).map(|last| [corners[0], corners[last - 1], corners[last]])
}

/// A closed convex surface of triangles that all have area.
pub(crate) struct Surface {
    /// The vertex that each half-edge leaves.
    pub tails: Vec<u32>,
    pub twins: Vec<u32>,
    /// Whether a half-edge has one plane on both sides.
    pub is_flat: Vec<bool>,
}

impl Surface {
    /// The maximal faces, without vertices that lie within an edge.
    pub fn into_faces(self, vertex_count: usize) -> Lists<u32> {
        let Self { tails, twins, is_flat } = self;
        if !is_flat.contains(&true) {
            return Lists {
                offsets: (0..=tails.len() as u32 / 3).map(|face| 3 * face).collect(),
                items: tails,
            };
        }
        let mut creases = vec![0u8; vertex_count];
        for (&tail, _) in tails.iter().zip(&is_flat).filter(|entry| !entry.1) {
            creases[tail as usize] = creases[tail as usize].saturating_add(1);
        }
        let (mut faces, mut is_done) = (Lists::default(), is_flat.clone());
        for first in 0..tails.len() as u32 {
            let mut edge = first;
            while !std::mem::replace(&mut is_done[edge as usize], true) {
                let tail = tails[edge as usize];
                faces.items.extend((creases[tail as usize] > 2).then_some(tail));
                edge = next(edge);
                while is_flat[edge as usize] {
                    edge = next(twins[edge as usize]);
                }
                if edge == first {
                    faces.close();
                }
            }
        }
        faces
    }
}
