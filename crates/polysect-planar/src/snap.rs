//! The tolerance: makes borders that nearly coincide do so exactly, before the exact stages.

use polysect_geometry::Region;
use polysect_predicates::epsilon::along_segment;
use polysect_predicates::{clearance, clearly_misses};
use polysect_spatial::{
    BoxTree, Extent, Lists, checkpoint, cyclic_pairs, leaders, map_chunks, sort_by_order,
};

use crate::cycles::region_of;
use crate::error::Error;

/// Rings that one task routes.
const TASK_RINGS: usize = 64;

/// Merges vertices within `tolerance` of each other, and routes each edge through the vertices that
/// are within `tolerance` of it. No new point is made.
pub fn snapped(operands: &[&Region], tolerance: f64) -> Result<Vec<Region>, Error> {
    let all: Vec<[f64; 2]> = operands.iter().flat_map(|region| region.coordinates()).copied().collect();
    let leaders = leaders(&all, tolerance);
    let kept: Vec<[f64; 2]> = (0..)
        .zip(&leaders)
        .filter(|&(own, &leader)| own == leader)
        .map(|(own, _)| all[own as usize])
        .collect();
    let tree = BoxTree::new(kept.iter().copied().map(Extent::point), usize::MAX);
    let route = |[start, end]: [[f64; 2]; 2], passed: &mut Vec<(f64, [f64; 2])>| {
        // Measured in one direction, so that neighbours who share the edge agree.
        let edge = if start < end { [start, end] } else { [end, start] };
        let around = Extent::of(edge).grown(tolerance);
        // `along_segment` measures in floats, and so may accept a point that is a few ulps further off.
        let margin = 2.0 * tolerance + clearance(around.magnitude());
        passed.clear();
        tree.search(
            passed,
            |_, extent| around.meets(extent) && !clearly_misses(edge, [extent.low, extent.high], margin),
            |passed, point| {
                passed.extend(
                    along_segment(edge, kept[point as usize], tolerance)
                        .map(|share| (share, kept[point as usize])),
                );
            },
        );
        sort_by_order(passed, |a, b| a.0.total_cmp(&b.0));
        if start != edge[0] {
            passed.reverse();
        }
    };
    let mut rest = leaders.as_slice();
    let snap = |region: &&Region| {
        let sources: Vec<&[u32]> =
            region.ring_offsets().windows(2).map(|span| &rest[span[0]..span[1]]).collect();
        rest = &rest[region.coordinates().len()..];
        let rings = Lists::concat(map_chunks(&sources, TASK_RINGS, |sources| {
            let (mut rings, mut passed) = (Lists::default(), Vec::new());
            for ring in sources {
                for edge in cyclic_pairs(ring).map(|ends| ends.map(|leader| all[leader as usize])) {
                    checkpoint();
                    route(edge, &mut passed);
                    rings.items.extend([edge[0]].into_iter().chain(passed.iter().map(|entry| entry.1)));
                }
                rings.close();
            }
            rings
        }));
        let offsets = rings.offsets.iter().map(|&offset| offset as usize).collect();
        region_of(rings.items, offsets, region.polygon_offsets().to_vec())
    };
    operands.iter().map(snap).collect()
}
