//! Divides the edges of an outline before it is twisted, as OpenSCAD does after 2021.01.

use std::collections::BinaryHeap;

use polysect_geometry::Region;
use polysect_spatial::cyclic_pairs;

use crate::error::{Error, within_limit};
use crate::segments::Segments;

/// Edges whose pieces are this near in length are divided together, which keeps an outline's symmetry.
const SAME_LENGTH: f64 = 0.999;

/// Gives each ring about as many edges as a circle would have. `length` tells how long an edge gets at most.
pub(crate) fn divided(
    region: &Region,
    segments: Segments,
    length: impl Fn([[f64; 2]; 2]) -> f64,
) -> Result<Region, Error> {
    let (mut result, most) = (Region::new(), segments.around(f64::INFINITY));
    within_limit(most as f64 * region.ring_count() as f64)?;
    for (position, ring) in region.polygons().flat_map(|polygon| polygon.rings().enumerate()) {
        let lengths = Vec::from_iter(cyclic_pairs(ring).map(&length));
        let by_length = match segments {
            Segments::Limits { length, .. } => {
                Some(lengths.iter().map(move |it| (it / length).ceil().max(1.0)))
            }
            Segments::Count(_) => None,
        };
        let counts = match by_length.filter(|counts| counts.clone().sum::<f64>() < most as f64) {
            Some(counts) => counts.map(|count| count as usize).collect(),
            None => shared_out(&lengths, most),
        };
        let points = cyclic_pairs(ring).zip(counts).flat_map(|([from, to], count)| {
            let share = move |step: usize| step as f64 / count as f64;
            (0..count).map(move |step| [0, 1].map(|axis| from[axis] + share(step) * (to[axis] - from[axis])))
        });
        if position == 0 { result.push_polygon(points) } else { result.push_hole(points) }
    }
    Ok(result)
}

/// How many pieces each edge gets, if there may be `most` in all. Those with the longest pieces get more first.
fn shared_out(lengths: &[f64], most: usize) -> Vec<usize> {
    let (mut counts, mut total) = (vec![1; lengths.len()], lengths.len());
    // The bits of positive floats are in their order.
    let entry = |edge: usize, count: usize| ((lengths[edge] / (count as f64 + 0.5)).to_bits(), edge);
    let mut queue = BinaryHeap::from_iter((0..lengths.len()).map(|edge| entry(edge, 1)));
    while let Some((longest, first)) = queue.pop() {
        let mut group = vec![first];
        while queue.peek().is_some_and(|next| f64::from_bits(next.0) >= SAME_LENGTH * f64::from_bits(longest))
        {
            group.extend(queue.pop().map(|next| next.1));
        }
        total += group.len();
        if total > most {
            break;
        }
        for edge in group {
            counts[edge] += 1;
            queue.push(entry(edge, counts[edge]));
        }
    }
    counts
}
