//! Makes a closed surface a manifold by its indices: each edge gets two triangles, and each vertex one fan.
//!
//! Where a solid touches itself, its vertices are repeated. No point moves, and no triangle is divided.

use polysect_predicates::{Sign, orient3d};
use polysect_spatial::{NONE, ascending, pair_key, sort_by_number};

use crate::Error;

pub(crate) struct Fans {
    /// The new vertices follow the old ones. This has the old vertex that each repeats.
    pub repeated: Vec<u32>,
    /// Whether the solid and the space outside take turns around each edge. Otherwise surfaces cross there.
    pub alternate: bool,
}

/// The half-edge after one, in its triangle. Half-edge `3 t + k` leaves corner `k` of triangle `t`.
fn next(half: u32) -> u32 {
    if half % 3 == 2 { half - 2 } else { half + 1 }
}

/// The half-edges that leave the same vertex in one fan, until one has no twin.
fn fan(twins: &[u32], first: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(first), move |&half| {
        Some(twins[half as usize]).filter(|&twin| twin != NONE).map(next).filter(|&half| half != first)
    })
}

/// No triangle may have a vertex twice. The first `rim` vertices have further triangles, and stay as they are.
pub(crate) fn split_fans(points: &[[f64; 3]], triangles: &mut [[u32; 3]], rim: usize) -> Result<Fans, Error> {
    let tails = triangles.as_flattened_mut();
    let ends = |half: u32| [tails[half as usize], tails[next(half) as usize]];
    let keyed = (0..tails.len() as u32).map(|half| (pair_key(ascending(ends(half))), half));
    let keyed = keyed.filter(|entry| ends(entry.1).iter().any(|&end| end as usize >= rim));
    let mut keyed = sort_by_number(vec![keyed.collect()], |entry| entry.0);
    let (mut twins, mut crowded, mut alternate) = (vec![NONE; tails.len()], Vec::new(), true);
    for uses in keyed.chunk_by_mut(|a, b| a.0 == b.0) {
        let (edge, rises) = (ascending(ends(uses[0].1)), |half: &u32| ends(*half)[0] < ends(*half)[1]);
        if uses.len() > 2 {
            let at = |vertex: u32| points[vertex as usize];
            sort_around(edge.map(at), uses, |half| at(ends(next(half))[1]));
            // The solid is behind a triangle that rises along the edge, and so just before it in the order.
            uses.rotate_left(uses.iter().position(|entry| !rises(&entry.1)).unwrap_or(0));
            alternate &= uses.windows(2).all(|pair| rises(&pair[0].1) != rises(&pair[1].1));
        }
        let halves = uses.iter().map(|entry| entry.1);
        if 2 * halves.clone().filter(rises).count() != uses.len() {
            return Err(Error::Internal("the triangles of a result do not close"));
        }
        for (up, down) in halves.clone().filter(rises).zip(halves.clone().filter(|half| !rises(half))) {
            (twins[up as usize], twins[down as usize]) = (down, up);
        }
        crowded.extend((uses.len() > 2).then(|| Vec::from_iter(halves.filter(rises))));
    }
    // Two copies of an edge would be one again if they were in one fan at each end. Exchanging their twins divides both
    // fans. It joins none, so it undoes nothing that was done for another edge.
    for copies in crowded {
        for (position, &own) in copies.iter().enumerate() {
            for &other in &copies[..position] {
                let (own_twin, other_twin) = (twins[own as usize], twins[other as usize]);
                if fan(&twins, own).any(|half| half == other)
                    && fan(&twins, own_twin).any(|half| half == other_twin)
                {
                    twins.swap(own as usize, other as usize);
                    twins.swap(own_twin as usize, other_twin as usize);
                }
            }
        }
    }
    let (mut has_fan, mut is_done, mut repeated) =
        (vec![false; points.len()], vec![false; tails.len()], Vec::new());
    for first in 0..tails.len() {
        if is_done[first] || (tails[first] as usize) < rim {
            continue;
        }
        let mut vertex = tails[first];
        if std::mem::replace(&mut has_fan[vertex as usize], true) {
            repeated.push(vertex);
            vertex = (points.len() + repeated.len() - 1) as u32;
        }
        for half in fan(&twins, first as u32) {
            (tails[half as usize], is_done[half as usize]) = (vertex, true);
        }
    }
    Ok(Fans { repeated, alternate })
}

/// Orders the triangles at an edge counter-clockwise, as seen with the edge pointing at the viewer. It sorts by
/// insertion, since there are few, and triangles that overlap have no consistent order.
fn sort_around([from, to]: [[f64; 3]; 2], uses: &mut [(u64, u32)], apex: impl Fn(u32) -> [f64; 3]) {
    let first = apex(uses[0].1);
    let half_turn = |half: u32| -orient3d(from, to, first, apex(half));
    let is_before = |a: u32, b: u32| match half_turn(a).cmp(&half_turn(b)) {
        std::cmp::Ordering::Equal => orient3d(from, to, apex(a), apex(b)) == Sign::Positive,
        order => order.is_lt(),
    };
    for sorted in 2..uses.len() {
        let own = uses[sorted].1;
        let place = 1 + uses[1..sorted].partition_point(|other| is_before(other.1, own));
        uses[place..=sorted].rotate_right(1);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use polysect_geometry::Mesh;

    use super::*;

    /// The mesh of some unit cubes without their inner walls, welded, and the same once its fans are split.
    fn split(cells: &[[f64; 3]], flips_last: bool) -> (Fans, Vec<[u32; 3]>) {
        let mut mesh = Mesh::new();
        for (position, cell) in cells.iter().enumerate() {
            let mut cube = Mesh::cuboid(*cell, cell.map(|x| x + 1.0));
            if flips_last && position + 1 == cells.len() {
                cube.flip();
            }
            mesh.append(&cube);
        }
        let mesh = mesh.welded().triangulated();
        let sorted = |triangle: &[u32; 3]| std::collections::BTreeSet::from(*triangle);
        let all = mesh.as_triangles().unwrap();
        let is_single =
            |own: &&[u32; 3]| all.iter().filter(|other| sorted(other) == sorted(own)).count() == 1;
        let mut triangles = Vec::from_iter(all.iter().filter(is_single).copied());
        (split_fans(mesh.coordinates(), &mut triangles, 0).unwrap(), triangles)
    }

    fn has_simple_edges(triangles: &[[u32; 3]]) -> bool {
        let edges: HashSet<_> = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        edges.len() == 3 * triangles.len() && edges.iter().all(|&[a, b]| edges.contains(&[b, a]))
    }

    #[test]
    fn cubes_that_share_an_edge_or_a_corner_get_their_own_vertices() {
        for (other, shared) in [([1.0, 1.0, 0.0], 2), ([1.0; 3], 1)] {
            let (fans, triangles) = split(&[[0.0; 3], other], false);
            assert_eq!((fans.repeated.len(), fans.alternate), (shared, true));
            assert!(has_simple_edges(&triangles));
        }
        assert!(!split(&[[0.0; 3], [1.0, 1.0, 0.0]], true).0.alternate);
    }

    #[test]
    fn an_edge_between_two_slabs_is_parted_across_the_gaps() {
        let slabs = (0..8).map(|i| [f64::from(i & 1), f64::from(i >> 1 & 1), f64::from(i >> 2) * 2.0]);
        let (fans, triangles) = split(&Vec::from_iter(slabs.chain([[0.0, 0.0, 1.0], [1.0; 3]])), false);
        assert!(fans.repeated.len() == 2 && has_simple_edges(&triangles));
    }
}
