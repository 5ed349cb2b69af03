//! The hull in the plane, by Andrew's monotone chains.

use polysect_predicates::orient2d;
use polysect_spatial::{compare_points, concat, cyclic_pairs, float_key, map_ranges, sort_by_number};

type Numbered = ([f64; 2], u32);

/// From this many points on, it pays to throw away those inside the hull of a sample.
const MANY: usize = 512;

/// The corners of the hull, counter-clockwise from the least. There are two if the points lie on a
/// line, and one if they are all equal.
pub(crate) fn outline(points: &[[f64; 2]]) -> Vec<u32> {
    let core = if points.len() < MANY { Vec::new() } else { octagon(points) };
    let is_inside = |point: [f64; 2]| {
        core.len() > 2 && cyclic_pairs(&core).all(|[from, to]| orient2d(from, to, point).is_positive())
    };
    let parts = map_ranges(points.len(), 1 << 14, |range| {
        range.map(|id| (points[id], id as u32)).filter(|entry| !is_inside(entry.0)).collect()
    });
    let mut sorted: Vec<Numbered> = if points.len() < MANY {
        concat(parts)
    } else {
        sort_by_number(parts, |entry| float_key(entry.0[0]))
    };
    // After the sort by x, this only orders the ties.
    sorted.sort_by(|a, b| compare_points(&a.0, &b.0));
    sorted.dedup_by_key(|entry| entry.0);
    let mut corners = chain(sorted.iter());
    corners.extend(chain(sorted.iter().rev()));
    corners.extend(sorted.first().filter(|_| sorted.len() == 1));
    corners.into_iter().map(|entry| entry.1).collect()
}

/// The points at which a string along the right of the sorted ones turns, without the last.
fn chain<'a>(sorted: impl Iterator<Item = &'a Numbered>) -> Vec<Numbered> {
    let mut kept: Vec<Numbered> = Vec::new();
    for &entry in sorted {
        while matches!(kept[..], [.., a, b] if !orient2d(a.0, b.0, entry.0).is_positive()) {
            kept.pop();
        }
        kept.push(entry);
    }
    kept.pop();
    kept
}

/// The hull of a sample's extremes in eight directions.
fn octagon(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let extreme = |[x, y]: [f64; 2]| {
        let reach = |point: &[f64; 2]| x * point[0] + y * point[1];
        points.iter().step_by(16).copied().max_by(|a, b| reach(a).total_cmp(&reach(b)))
    };
    let directions = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0]];
    let extremes: Vec<_> =
        directions.into_iter().flat_map(|[x, y]| [[x, y], [-x, -y]]).flat_map(extreme).collect();
    outline(&extremes).into_iter().map(|id| extremes[id as usize]).collect()
}
