//! An order of places in which most neighbours stay together.

use polysect_spatial::{Extent, morton_code, order_by_code, tabulate};

use super::records::{Facet, Outline};
use super::run::RUN;
use super::tables::Tables;

/// Positions on a Morton curve through a box, of ten bits an axis.
pub(super) fn curve(space: Extent<3>) -> impl Fn([f64; 3]) -> u32 + Sync {
    let scale = 511.9 / space.half_size().into_iter().fold(f64::MIN_POSITIVE, f64::max);
    move |point| {
        let cell = |axis: usize| (((point[axis] - space.low[axis]) * scale) as u32).min(1023);
        morton_code([cell(0), cell(1), cell(2)])
    }
}

/// The facets in an order that keeps neighbours together. Most files have one already, or at least within each run.
pub(crate) fn together(facets: Vec<Facet>, tables: &Tables, space: Extent<3>) -> Vec<Facet> {
    /// With fewer facets, no order is slow.
    const FEW: usize = 1 << 10;
    const SAMPLES: usize = 32;
    /// Runs that are judged together.
    const CLUSTER: usize = 16;
    if facets.len() < FEW {
        return facets;
    }
    // Whether so many parts in a row are further apart than they would be in a strip.
    let is_scattered = |part: usize, count: usize, samples: usize| {
        let size = |extent: Extent<3>| extent.half_size().into_iter().sum::<f64>();
        let around = |facets: &[Facet]| Extent::around(facets.iter().map(|&facet| tables.extent(facet)));
        let rows = facets.chunks(part * count).step_by((facets.len() / (part * count * samples)).max(1));
        let excess = |row: &[Facet]| {
            let (whole, sum) =
                row.chunks(part).map(around).fold((Extent::EMPTY, 0.0), |(whole, sum), extent| {
                    (whole.joined(&extent), sum + size(extent))
                });
            size(whole) - sum
        };
        rows.map(excess).sum::<f64>() > 0.0
    };
    let code = curve(space);
    let code = |facet: Facet| match facet.outline() {
        // One look at a vertex tells enough.
        Outline::Triangle([a, b, c]) => code(tables.at(a.min(b).min(c))),
        Outline::Polygon { .. } => code(tables.extent(facet).centre()),
    };
    if is_scattered(1, RUN, 2 * SAMPLES) {
        let order = order_by_code(facets.len(), |position| code(facets[position]));
        tabulate(order.len(), |position| facets[order[position] as usize])
    } else if facets.len() > 8 * FEW && is_scattered(RUN, CLUSTER, SAMPLES.min(facets.len() / FEW)) {
        let (runs, rest) = facets.as_chunks::<RUN>();
        let order = order_by_code(runs.len(), |position| code(runs[position][0]));
        let mut sorted = tabulate(order.len() + 1, |at| runs[order.get(at).map_or(0, |&run| run as usize)])
            .into_flattened();
        sorted.splice(RUN * runs.len().., rest.iter().copied());
        sorted
    } else {
        facets
    }
}
