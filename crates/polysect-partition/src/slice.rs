//! The rings in which a plane cuts a closed mesh.

use polysect_predicates::{Construction, Construction3, Sign, orient3d, side_of_equation};
use polysect_spatial::{cyclic_pairs, largest_axis, tabulate};
use polysect_topology::nalgebra::Vector3;
use polysect_topology::raw::triangles_with_faces;
use polysect_topology::{Mesh, Region};

use crate::Error;
use crate::arrangement::points::ascending;

/// Orthonormal axes within a plane. The first is as near as can be to the one that follows the
/// normal's longest, so that a plane square to an axis keeps its other coordinates.
fn frame(normal: [f64; 3]) -> [Vector3<f64>; 2] {
    let longest = largest_axis(normal);
    let normal = (Vector3::from(normal) / normal[longest]).normalize();
    let first = (Vector3::ith((longest + 1) % 3, 1.0) - normal * normal[(longest + 1) % 3]).normalize();
    [first, normal.cross(&first)]
}

/// The rounded rings just in front of the plane `a x + b y + c z = d` and, if they differ, just behind
/// it. Rounding may make them cross. They wind positively around the mesh's inside.
pub fn slice(mesh: &Mesh, plane @ [a, b, c, d]: [f64; 4]) -> Result<Vec<Region>, Error> {
    if !plane.iter().all(|x| x.is_finite()) || [a, b, c] == [0.0; 3] {
        return Err(Error::BadPlane);
    }
    let (points, axes) = (mesh.coordinates(), frame([a, b, c]));
    let sense = Sign::of(plane[largest_axis([a, b, c])]);
    let sides = tabulate(points.len(), |vertex| side_of_equation([a, b, c], d, points[vertex]) * sense);
    let (triangles, _) = triangles_with_faces(mesh);
    let at = |vertex: u32| points[vertex as usize];

    let rings = |least_above: Sign| {
        // For each triangle, the edge on which it goes down through the plane and that on which it comes up.
        let cut = |triangle: &[u32; 3]| {
            let passing = |up: bool| {
                cyclic_pairs(triangle)
                    .find(|edge| edge.map(|vertex| sides[vertex as usize] >= least_above) == [!up, up])
            };
            Some((ascending(passing(false)?), ascending(passing(true)?), *triangle))
        };
        let mut cuts: Vec<_> = triangles.iter().filter_map(cut).collect();
        cuts.sort_unstable();
        let (mut region, mut is_taken) = (Region::new(), vec![false; cuts.len()]);
        for first in 0..cuts.len() {
            let (mut ring, mut next) = (Vec::new(), Some(first).filter(|&cut| !is_taken[cut]));
            while let Some(cut) = next {
                is_taken[cut] = true;
                ring.push(cuts[cut]);
                let (edge, start) = (cuts[cut].1, cuts.partition_point(|other| other.0 < cuts[cut].1));
                next = (start..cuts.len())
                    .take_while(|&other| cuts[other].0 == edge)
                    .find(|&other| !is_taken[other]);
            }
            let turns = |[before, after]: &[([u32; 2], [u32; 2], [u32; 3]); 2]| {
                let [p, q, r] = before.2.map(at);
                after.2.iter().any(|&vertex| !orient3d(p, q, r, at(vertex)).is_zero())
            };
            let mut corners: Vec<[f64; 2]> = cyclic_pairs(&ring)
                .filter(turns)
                .map(|[before, _]| Vector3::from(Construction3::Slicing(before.1.map(at), plane).round().at))
                .map(|point| axes.map(|axis| axis.dot(&point) + 0.0))
                .collect();
            corners.dedup();
            if !corners.is_empty() {
                region.push_polygon(corners);
            }
        }
        region
    };
    let behind = sides.contains(&Sign::Zero).then(|| rings(Sign::Zero));
    Ok([rings(Sign::Positive)].into_iter().chain(behind).collect())
}
