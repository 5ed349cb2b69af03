//! Proves that a closed surface neither crosses nor touches itself.

use polysect_predicates::{Sign, orient2d, orient3d};
use polysect_spatial::{Id, first_equal_points};

use super::regions::Regions;
use super::surface::{Surface, TriangleId};
use crate::inspect::inspect_sheets;

/// Whether some point sees every triangle from behind, and a ray from it leaves through just one. The
/// surface then covers the sphere around that point once, so it is simple and faces outwards. That proves
/// most primitives simple in one pass.
pub(super) fn is_star_shaped(surface: &Surface) -> bool {
    // Off the middle, so that the ray misses the edges of symmetric shapes.
    const OFFSET: [f64; 3] = [0.000_731, 0.000_419, 0.000_277];
    let stride = surface.points.len() / 256 + 1;
    let sample = surface.points.iter().step_by(stride);
    let (share, size) = (1.0 / sample.len() as f64, surface.extent.half_size());
    let thinnest = size[0].min(size[1]).min(size[2]);
    let mean = sample.fold([0.0; 3], |sum, point| [0, 1, 2].map(|axis| sum[axis] + share * point[axis]));
    let centre = [0, 1, 2].map(|axis| mean[axis] + OFFSET[axis] * thinnest);
    let (flat, mut exits) = (|point: [f64; 3]| [point[1], point[2]], 0);
    for triangle in TriangleId::range(0..surface.triangles.len()) {
        let [a, b, c] = surface.corners(triangle);
        if !orient3d(a, b, c, centre).is_negative() {
            return false;
        }
        let straddles = |axis: usize| {
            let at = centre[axis];
            ((a[axis] <= at) | (b[axis] <= at) | (c[axis] <= at))
                & ((a[axis] >= at) | (b[axis] >= at) | (c[axis] >= at))
        };
        if straddles(1) & straddles(2) {
            // A ray through an edge counts twice, which only leaves the proof to the full test.
            let turns =
                [[a, b], [b, c], [c, a]].map(|[from, to]| orient2d(flat(from), flat(to), flat(centre)));
            exits += usize::from(!turns.contains(&Sign::Negative));
        }
    }
    exits == 1 && centre.iter().all(|x| x.is_finite())
}

/// Whether its triangles meet only in the vertices and edges that they share by index, and no vertex has
/// two fans.
pub(super) fn is_embedded(surface: &Surface, regions: &Regions) -> bool {
    let sheet = |triangle: u32| regions.sheet(TriangleId::from_u32(triangle)).to_u32();
    first_equal_points(surface.points).into_iter().zip(0..).all(|(first, own)| first == own) && {
        let findings =
            inspect_sheets(surface.points, surface.triangles, &vec![true; surface.points.len()], &sheet, 0.0);
        findings.is_valid() && !findings.is_pinched
    }
}
