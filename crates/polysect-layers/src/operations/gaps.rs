//! Whether a gap between features is narrow.

use std::f64::consts::{PI, TAU};

use polysect_geometry::{Operation, Region};
use polysect_planar as planar;
use polysect_spatial::{Extent, cyclic_pairs};

use super::error::Error;

/// The sides of the polygon that stands for a disc. It is within half a percent of it.
const SIDES: u32 = 32;

/// Whether no disc as wide as `width` fits in a valid region.
///
/// The centre of one would be further than half of that from every edge. So the test takes a strip along each
/// edge and a disc around each corner away, and costs the same however long and thin the gap is.
pub(super) fn is_narrow(gap: &Region, width: f64) -> Result<bool, Error> {
    let (radius, [across, up]) = (width / 2.0, Extent::of(gap.coordinates().iter().copied()).half_size());
    if across.min(up) < radius || gap.area() < PI * radius * radius {
        return Ok(width > 0.0);
    }
    let edges = || gap.rings().flat_map(cyclic_pairs);
    let length = |[from, to]: [[f64; 2]; 2]| libm::hypot(to[0] - from[0], to[1] - from[1]);
    // The strips along all edges, and the discs of all rings, cannot cover more than this.
    if gap.area() >= radius * (edges().map(length).sum::<f64>() + PI * radius * gap.ring_count() as f64) {
        return Ok(false);
    }
    let mut margin = Region::new();
    for edge @ [from, to] in edges() {
        let aside = [from[1] - to[1], to[0] - from[0]].map(|x| x * radius / length(edge));
        let moved = |([x, y], sign): ([f64; 2], f64)| [x + sign * aside[0], y + sign * aside[1]];
        margin.push_polygon([(from, -1.0), (to, -1.0), (to, 1.0), (from, 1.0)].map(moved));
        let turns = (0..SIDES).map(|side| libm::sincos(TAU * f64::from(side) / f64::from(SIDES)));
        margin.push_polygon(turns.map(|(sin, cos)| [from[0] + radius * cos, from[1] + radius * sin]));
    }
    Ok(planar::boolean(Operation::Difference, [gap, &margin], &planar::Options::default())?.is_empty())
}
