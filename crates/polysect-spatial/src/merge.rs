//! Merges points that are near each other, without letting a chain of them collapse.

use polysect_predicates::epsilon::coincide;

use super::{BoxTree, Extent, NONE};

/// For each point the one that it merges into: the first point within `reach` that has not itself
/// merged into another. So no point moves by more than `reach`, and those that remain are further apart.
pub fn leaders<const D: usize>(points: &[[f64; D]], reach: f64) -> Vec<u32> {
    let tree = BoxTree::new(points.iter().copied().map(Extent::point), usize::MAX);
    let mut leaders = vec![NONE; points.len()];
    for (leader, &point) in points.iter().enumerate() {
        if leaders[leader] == NONE {
            tree.meeting(&Extent::point(point).grown(reach), |other| {
                if leaders[other as usize] == NONE && coincide(point, points[other as usize], reach) {
                    leaders[other as usize] = leader as u32;
                }
            });
            leaders[leader] = leader as u32;
        }
    }
    leaders
}
