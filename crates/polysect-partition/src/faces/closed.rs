//! Checks that an operand is finite and closed.

use std::borrow::Cow;

use polysect_spatial::{leaders, map_chunks, map_each_if, map_ranges, mix, sort_by_number};
use polysect_topology::Mesh;
use polysect_topology::raw::coordinates_mut;

use crate::Error;

const TASK_SIZE: usize = 1 << 15;

/// The operands themselves or, where only the seams of a solid are open, welded copies. Seams may
/// gape by up to `reach`.
pub(crate) fn prepared<'a>(
    operands: &[&'a Mesh],
    are_solids: bool,
    reach: f64,
) -> Result<Vec<Cow<'a, Mesh>>, Error> {
    let prepare = |(operand, mesh)| {
        require_finite(operand, mesh)?;
        if are_solids { closed(operand, mesh, reach) } else { Ok(Cow::Borrowed(mesh)) }
    };
    let is_large = operands.iter().map(|mesh| mesh.indices().len()).sum::<usize>() > TASK_SIZE;
    map_each_if(is_large, operands.iter().copied().enumerate().collect(), prepare).into_iter().collect()
}

pub(crate) fn require_finite(operand: usize, mesh: &Mesh) -> Result<(), Error> {
    let all_finite =
        |points: &[[f64; 3]]| points.as_flattened().iter().fold(true, |all, x| all & x.is_finite());
    if map_chunks(mesh.coordinates(), 4 * TASK_SIZE, all_finite).contains(&false) {
        let index = mesh.coordinates().iter().position(|point| !all_finite(&[*point])).unwrap_or(0);
        return Err(Error::NotFinite { operand, index, point: mesh.coordinates()[index].into() });
    }
    Ok(())
}

fn closed(operand: usize, mesh: &Mesh, reach: f64) -> Result<Cow<'_, Mesh>, Error> {
    if imbalance(mesh) == 0 {
        return Ok(Cow::Borrowed(mesh));
    }
    let mut welded = mesh.welded();
    if imbalance(&welded) != 0 && reach > 0.0 {
        let rim = open_edges(&welded).into_flattened();
        let places: Vec<_> = rim.iter().map(|&vertex| welded.coordinates()[vertex as usize]).collect();
        for (&vertex, leader) in rim.iter().zip(leaders(&places, reach)) {
            coordinates_mut(&mut welded)[vertex as usize] = places[leader as usize];
        }
        welded = welded.welded();
    }
    if imbalance(&welded) == 0 {
        return Ok(Cow::Owned(welded));
    }
    let open = open_edges(&welded);
    let [from, to] =
        open.first().copied().unwrap_or_default().map(|index| welded.coordinates()[index as usize].into());
    Err(Error::NotClosed { operand, edges: open.len(), from, to })
}

/// The edges that are used more often in one direction than in the other.
pub(crate) fn open_edges(mesh: &Mesh) -> Vec<[u32; 2]> {
    let edges = mesh.faces().flat_map(|face| face.edges()).filter(|[from, to]| from != to).collect();
    let key = |&[from, to]: &[u32; 2]| u64::from(from.min(to)) << 32 | u64::from(from.max(to));
    let unmatched = |uses: &&[[u32; 2]]| 2 * uses.iter().filter(|[from, to]| from < to).count() != uses.len();
    sort_by_number(vec![edges], key)
        .chunk_by(|a, b| key(a) == key(b))
        .filter(unmatched)
        .map(|uses| uses[0])
        .collect()
}

#[inline(always)]
fn edge_hash(from: u32, to: u32) -> u64 {
    let hash = mix(u64::from(from.min(to)) << 32 | u64::from(from.max(to)));
    (if from < to { hash } else { 0 }).wrapping_sub(if from > to { hash } else { 0 })
}

polysect_predicates::simd! {
    fn triangles_imbalance(triangles: &[[u32; 3]]) -> u64 {
        triangles.iter().fold(0, |sum, &[a, b, c]| sum.wrapping_add(edge_hash(a, b)).wrapping_add(edge_hash(b, c)).wrapping_add(edge_hash(c, a)))
    }
}

/// The sum of a 64-bit hash of each edge, negated when it runs backwards. It is zero for a closed
/// mesh, and for an open one with a chance of about 2^-64. Pairing the edges would cost more than
/// most booleans.
fn imbalance(mesh: &Mesh) -> u64 {
    let sums = match mesh.as_triangles() {
        Some(triangles) => map_chunks(triangles, TASK_SIZE, triangles_imbalance),
        None => map_ranges(mesh.face_count(), TASK_SIZE, |faces| {
            let edges = faces.filter_map(|face| mesh.face(face)).flat_map(|face| face.edges());
            edges.fold(0, |sum: u64, [from, to]| sum.wrapping_add(edge_hash(from, to)))
        }),
    };
    sums.into_iter().fold(0, u64::wrapping_add)
}
