//! An order of places in which most neighbours stay together.

use polysect_spatial::{Extent, morton_code, order_by_code, tabulate};

use super::run::RUN;

/// Positions on a Morton curve through a box, of ten bits an axis.
pub(super) fn curve(space: Extent<3>) -> impl Fn([f64; 3]) -> u32 + Sync {
    let scale = 511.9 / space.half_size().into_iter().fold(f64::MIN_POSITIVE, f64::max);
    move |point| {
        let cell = |axis: usize| (((point[axis] - space.low[axis]) * scale) as u32).min(1023);
        morton_code([cell(0), cell(1), cell(2)])
    }
}

/// The positions of some triangles in an order that keeps neighbours together, unless they have one. Most files do, or
/// at least within each run.
pub(crate) fn spatial_order(
    points: &[[f64; 3]],
    triangles: &[[u32; 3]],
    space: Extent<3>,
) -> Option<Vec<u32>> {
    /// With fewer triangles, no order is slow.
    const FEW: usize = 1 << 10;
    const SAMPLES: usize = 32;
    /// Runs that are judged together.
    const CLUSTER: usize = 16;
    if triangles.len() < FEW {
        return None;
    }
    // Whether so many parts in a row are further apart than they would be in a strip.
    let is_scattered = |part: usize, count: usize, samples: usize| {
        let size = |extent: Extent<3>| extent.half_size().into_iter().sum::<f64>();
        let around =
            |part: &[[u32; 3]]| Extent::of(part.as_flattened().iter().map(|&vertex| points[vertex as usize]));
        let rows =
            triangles.chunks(part * count).step_by((triangles.len() / (part * count * samples)).max(1));
        let excess = |row: &[[u32; 3]]| {
            let (whole, sum) =
                row.chunks(part).map(around).fold((Extent::EMPTY, 0.0), |(whole, sum), extent| {
                    (whole.joined(&extent), sum + size(extent))
                });
            size(whole) - sum
        };
        rows.map(excess).sum::<f64>() > 0.0
    };
    let code = curve(space);
    // One look at a vertex tells enough.
    let code = |[a, b, c]: [u32; 3]| code(points[a.min(b).min(c) as usize]);
    if is_scattered(1, RUN, 2 * SAMPLES) {
        Some(order_by_code(triangles.len(), |position| code(triangles[position])))
    } else if triangles.len() > 8 * FEW && is_scattered(RUN, CLUSTER, SAMPLES.min(triangles.len() / FEW)) {
        let runs = order_by_code(triangles.len() / RUN, |run| code(triangles[RUN * run]));
        let place = |position: usize| {
            runs.get(position / RUN).map_or(position, |&run| RUN * run as usize + position % RUN)
        };
        Some(tabulate(triangles.len(), |position| place(position) as u32))
    } else {
        None
    }
}
