//! The rings in which a plane cuts a closed mesh, and the section by any one plane.

use polysect_geometry::nalgebra::Vector3;
use polysect_geometry::{FillRule, Mesh, Operation, Region};
use polysect_predicates::{Construction, Construction3, Plane, Sign, orient3d, side_of_equation};
use polysect_spatial::{largest_axis, linked, pair_key, tabulate};

use super::{finite_triangles, validate_plane};
use crate::error::Error;

/// A triangle's part of a ring.
pub(super) struct Cut {
    /// The edge on which the triangle goes down through the plane, and that on which it comes up. Each is
    /// given from its lower end.
    pub edges: [[u32; 2]; 2],
}

impl Cut {
    /// Those of the triangles that pass through a plane.
    #[inline]
    pub fn all(triangles: &[[u32; 3]], is_above: impl Fn(u32) -> bool) -> Vec<Self> {
        let cut = |&corners: &[u32; 3]| {
            let above = corners.map(&is_above);
            // The corner that is alone on its side.
            let lone = match above {
                [a, b, c] if a == b && b == c => return None,
                [_, b, c] if b == c => 0,
                [a, _, c] if a == c => 1,
                _ => 2,
            };
            let [a, b, c] = [0, 1, 2].map(|step| corners[(lone + step) % 3]);
            // A triangle with a corner twice starts and ends on one edge, and adds nothing.
            (b != c).then_some(Self { edges: if above[lone] { [[b, a], [c, a]] } else { [[a, c], [a, b]] } })
        };
        let mut cuts = Vec::with_capacity(triangles.len());
        cuts.extend(triangles.iter().filter_map(cut));
        cuts
    }

    /// Links cuts, given where each `ends`, or finds that they do not close. `clearly_turns` may spare three
    /// ends the exact test.
    #[inline]
    pub fn rings(
        cuts: &[Self],
        points: &[[f64; 3]],
        ends: &[[f64; 2]],
        clearly_turns: impl Fn([[f64; 2]; 3]) -> bool,
    ) -> Option<Region> {
        let (mut region, mut corners) = (Region::new(), Vec::with_capacity(cuts.len()));
        for ring in linked(cuts, |cut| cut.edges.map(pair_key))?.iter() {
            let (mut before, mut own) = (ring[ring.len() - 1] as usize, ring[0] as usize);
            for after in ring[1..].iter().chain(&ring[..1]).map(|&after| after as usize) {
                let turns = clearly_turns([ends[before], ends[own], ends[after]])
                    || cuts[own].may_turn(&cuts[after], points);
                if turns && corners.last() != Some(&ends[own]) {
                    corners.push(ends[own]);
                }
                (before, own) = (own, after);
            }
            if corners.len() > 2 {
                region.push_polygon(corners.iter().copied());
            }
            corners.clear();
        }
        Some(region)
    }

    /// The corner that is not on one of the two edges.
    fn opposite(&self, edge: usize) -> u32 {
        let (own, other) = (self.edges[edge], self.edges[1 - edge]);
        if other[0] == own[0] { other[1] } else { other[0] }
    }

    /// False between two triangles in one plane, where a rounded corner would only bend a straight edge.
    fn may_turn(&self, next: &Self, points: &[[f64; 3]]) -> bool {
        let [a, b, c, d] = [self.edges[1][0], self.edges[1][1], self.opposite(1), next.opposite(0)]
            .map(|at| points[at as usize]);
        let has_no_area = |corner| (0..3).all(|axis| Plane::Through([a, b, corner]).facing(axis).is_zero());
        !orient3d(a, b, c, d).is_zero() || has_no_area(c) || has_no_area(d)
    }
}

/// Orthonormal axes within a plane. The first is as near as can be to the one that follows the
/// normal's longest, so that a plane square to an axis keeps its other coordinates.
fn frame(normal: [f64; 3]) -> [Vector3<f64>; 2] {
    let longest = largest_axis(normal);
    let normal = (Vector3::from(normal) / normal[longest]).normalize();
    let first = (Vector3::ith((longest + 1) % 3, 1.0) - normal * normal[(longest + 1) % 3]).normalize();
    [first, normal.cross(&first)]
}

/// The valid region in which the plane `a x + b y + c z = d` cuts a valid solid. Faces in the plane belong to it.
///
/// The region's axes are orthonormal, and its origin is the plane's point nearest the origin. A
/// plane square to z has the axes x and y, one square to x has y and z, and one square to y has z and x.
///
/// ```
/// let brick = polysect_geometry::Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]);
/// assert_eq!(polysect_model::section(&brick, [0.0, 0.0, 1.0, 3.0])?.area(), 2.0);
/// # Ok::<(), polysect_model::Error>(())
/// ```
pub fn section(mesh: &Mesh, plane @ [a, b, c, d]: [f64; 4]) -> Result<Region, Error> {
    validate_plane(&plane)?;
    let triangles = finite_triangles(mesh)?;
    let (points, axes) = (mesh.coordinates(), frame([a, b, c]));
    let sense = Sign::of(plane[largest_axis([a, b, c])]);
    let sides = tabulate(points.len(), |vertex| side_of_equation([a, b, c], d, points[vertex]) * sense);
    let end = |cut: &Cut| {
        let point = Construction3::Slicing(cut.edges[1].map(|vertex| points[vertex as usize]), plane).round();
        axes.map(|axis| axis.dot(&Vector3::from(point.at)) + 0.0)
    };
    let rings = |least_above: Sign| {
        let cuts = Cut::all(&triangles, |vertex| sides[vertex as usize] >= least_above);
        let rings = Cut::rings(&cuts, points, &Vec::from_iter(cuts.iter().map(end)), |_| false);
        rings.ok_or(Error::NotClosed)
    };
    // The rings just in front of the plane and, if they differ, those just behind it. Rounding may make them cross.
    let offsets = [Sign::Positive].into_iter().chain(sides.contains(&Sign::Zero).then_some(Sign::Zero));
    let both = offsets.map(rings).collect::<Result<Vec<_>, _>>()?;
    let positive = polysect_planar::Options::default().with_fill(FillRule::Positive);
    Ok(polysect_planar::boolean(Operation::Union, &both, &positive)?)
}
