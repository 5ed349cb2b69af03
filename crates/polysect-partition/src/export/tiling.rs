//! Triangulates rounded polygons. Whatever rounding has done to one, its triangles have its boundary.

use polysect_spatial::{Extent, cyclic_pairs, map_ranges};
use polysect_topology::raw::Triangulator;

use super::outlines::{Outlines, Polygon};
use super::vertices::CornerId;
use crate::Error;
use crate::floats::Floats;
use crate::store::OriginId;

/// Polygons for each task.
const TASK_SIZE: usize = 1 << 9;
/// How far the corners of a bent polygon may move in each attempt, in units of the last place and in
/// tolerances. The last is as far as a corner may have slid when its facet was made flush.
const REACHES: [(f64, f64); 3] = [(4.0, 1.0), (8.0, 2.0), (16.0, 64.0)];
/// A corner that turns by less, in radians, could be the tip of a triangle without area.
const LEAST_TURN: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Tiled {
    pub triangles: Vec<[CornerId; 3]>,
    pub origins: Vec<OriginId>,
    /// For each triangle, the first of those that tile one polygon with it.
    pub sheets: Vec<u32>,
    /// The polygons that are not valid as rounded. Their triangles overlap.
    bent: Vec<usize>,
}

struct Tiler<'a> {
    outlines: &'a Outlines,
    axes: [usize; 2],
    triangulator: Triangulator,
    ring: Vec<CornerId>,
    triangles: Vec<[CornerId; 3]>,
}

pub(super) fn triangles(
    outlines: &mut Outlines,
    tolerance: f64,
    floats: Floats,
) -> Result<Vec<Tiled>, Error> {
    let mut parts = all(outlines);
    for (ulps, tolerances) in REACHES {
        let bent: Vec<usize> = parts.iter().flat_map(|part| &part.bent).copied().collect();
        if bent.is_empty() {
            break;
        }
        let reach = |extent: Extent<3>| (ulps * floats.ulp(extent.magnitude())).max(tolerances * tolerance);
        outlines.unbend(&bent, reach, tolerance)?;
        parts = all(outlines);
    }
    Ok(parts)
}

fn all(outlines: &Outlines) -> Vec<Tiled> {
    map_ranges(outlines.polygons.len(), TASK_SIZE, |range| {
        let (triangulator, ring, triangles, mut tiled) = <(_, _, _, Tiled)>::default();
        let mut tiler = Tiler { outlines, axes: [0, 1], triangulator, ring, triangles };
        for (position, polygon) in range.clone().zip(&outlines.polygons[range]) {
            let first = tiler.triangles.len() as u32;
            if polygon.loops.is_empty() || tiler.tile(polygon) {
                tiled.sheets.resize(tiler.triangles.len(), first);
            } else {
                polygon.loops.clone().for_each(|ring| tiler.cut_ears(&outlines.loops[ring]));
                tiled.sheets.extend(first..tiler.triangles.len() as u32);
                tiled.bent.push(position);
            }
            tiled.origins.resize(tiler.triangles.len(), polygon.origin);
        }
        Tiled { triangles: tiler.triangles, ..tiled }
    })
}

impl Tiler<'_> {
    #[inline(always)]
    fn flat(&self, corner: CornerId) -> [f64; 2] {
        let at = &self.outlines.corners[corner].at;
        [at[self.axes[0]], at[self.axes[1]]]
    }

    /// Tells whether it is a valid polygon.
    fn tile(&mut self, polygon: &Polygon) -> bool {
        let loops = &self.outlines.loops;
        self.axes = polygon.axes.map(usize::from);
        match (polygon.loops.len(), &loops[polygon.loops.start]) {
            (1, &[a, b, c]) => self.triangles.push([a, b, c]),
            (1, ring) if self.is_convex(ring) => self.cut_ears(ring),
            _ => return self.sweep(polygon.loops.clone().map(|ring| &loops[ring])),
        }
        true
    }

    /// Whether a loop goes round once, and turns clearly to the left at each corner.
    fn is_convex(&self, ring: &[CornerId]) -> bool {
        let step = |from: CornerId, to: CornerId| {
            let (from, to) = (self.flat(from), self.flat(to));
            [to[0] - from[0], to[1] - from[1]]
        };
        let (mut before, mut rounds) = (step(ring[ring.len() - 1], ring[0]), 0);
        cyclic_pairs(ring).all(|[from, to]| {
            let (u, v) = (before, step(from, to));
            (before, rounds) = (v, rounds + usize::from(u[1] < 0.0 && v[1] >= 0.0));
            u[0] * v[1] - u[1] * v[0]
                > LEAST_TURN * (u[0].abs() + u[1].abs()) * (v[0].abs() + v[1].abs()) + 1e-280
        }) && rounds == 1
    }

    /// Cuts off every other corner, again and again, so that no vertex gets many triangles.
    fn cut_ears(&mut self, ring: &[CornerId]) {
        self.ring.clear();
        self.ring.extend_from_slice(ring);
        while self.ring.len() > 2 {
            let count = self.ring.len();
            for tip in (1..count).step_by(2) {
                self.triangles.push([
                    self.ring[tip - 1],
                    self.ring[tip],
                    self.ring[if tip + 1 == count { 0 } else { tip + 1 }],
                ]);
            }
            (0..count.div_ceil(2)).for_each(|kept| self.ring[kept] = self.ring[2 * kept]);
            self.ring.truncate(count.div_ceil(2));
        }
    }

    /// Tells whether the loops are a valid polygon.
    fn sweep<'b>(&mut self, loops: impl Iterator<Item = &'b [CornerId]>) -> bool {
        let (corners, [u, v]) = (&self.outlines.corners, self.axes);
        self.triangulator.clear();
        self.ring.clear();
        for ring in loops {
            self.triangulator
                .push_loop(ring.iter().map(|&corner| [corners[corner].at[u], corners[corner].at[v]]));
            self.ring.extend_from_slice(ring);
        }
        let ring = &self.ring;
        let is_tiled = self.triangulator.by_floats(|a, b| ring[a as usize] == ring[b as usize]);
        if is_tiled {
            self.triangles.extend(
                self.triangulator
                    .triangles()
                    .iter()
                    .map(|triangle| triangle.map(|corner| ring[corner as usize])),
            );
        }
        is_tiled
    }
}
