//! Proves that a closed surface neither crosses nor touches itself.

use polysect_spatial::first_equal_points;

use super::regions::Regions;
use super::surface::{Surface, TriangleId};
use crate::inspect::{Known, inspect_groups};

/// Whether its triangles meet only in the vertices and edges that they share by index, and no vertex has
/// two fans.
pub(super) fn is_embedded(surface: &Surface, regions: &Regions) -> bool {
    let tile_group = |triangle: u32| regions.tile_group(TriangleId::from_u32(triangle)).to_u32();
    first_equal_points(surface.points).into_iter().zip(0..).all(|(first, own)| first == own) && {
        let findings = inspect_groups(
            surface.points,
            surface.triangles,
            &vec![true; surface.points.len()],
            &Known { tile_group: &tile_group, bundles: &[] },
            0.0,
        );
        findings.is_valid() && !findings.is_pinched
    }
}
