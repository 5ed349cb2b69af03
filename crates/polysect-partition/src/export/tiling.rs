//! Triangulates rounded polygons. Whatever rounding has done to one, its triangles have its boundary.

use std::cmp::Ordering;

use polysect_geometry::Face;
use polysect_geometry::triangulate::{Corners, Triangulator};
use polysect_predicates::filter::area_exceeds;
use polysect_predicates::{Sign, orient2d};
use polysect_spatial::{Extent, cyclic_pairs, map_weighed};
use smallvec::SmallVec;

use super::Form;
use super::floats::Floats;
use super::outlines::{Outlines, Polygon};
use super::vertices::OutputVertexId;
use crate::Error;
use crate::store::{OriginId, Tables, Vertex};
use crate::tolerance::MOST_SLIDE;
use crate::view::View;

/// Corners for each task.
const TASK_SIZE: usize = 1 << 9;
/// How far the corners of a bent polygon may move in each attempt, in units of the last place and in
/// tolerances. The last is as far as a corner may have slid when its facet was made flush.
const REACHES: [(f64, f64); 3] = [(4.0, 1.0), (8.0, 2.0), (16.0, MOST_SLIDE)];
/// A corner that turns by less, in radians, could be the tip of a triangle without area.
const LEAST_TURN: f64 = 1e-3;

/// A triangle of a fan must be wider than this share of its length, or the sweep may find better ones.
const LEAST_WIDTH: f64 = 1e-12;
/// Up to these numbers, trying loops one by one and corners as the apex of a fan costs less than a sweep.
const FEW_LOOPS: usize = 4;
const FEW_CORNERS: usize = 12;

#[derive(Default)]
pub(super) struct Tiled {
    pub triangles: Vec<[OutputVertexId; 3]>,
    pub origins: Vec<OriginId>,
    /// For each triangle, the first of those that tile one polygon with it.
    pub tile_groups: Vec<u32>,
    /// The polygons that are not valid as rounded. Their triangles overlap.
    pub bent: Vec<usize>,
    /// The polygons that have no triangles here, since they are written whole.
    pub whole: Vec<usize>,
}

struct Tiler<'a> {
    outlines: &'a Outlines,
    axes: [usize; 2],
    triangulator: Triangulator,
    ring: Vec<OutputVertexId>,
    of_face: Vec<[u32; 3]>,
    triangles: Vec<[OutputVertexId; 3]>,
}

/// Mends the polygons that rounding has bent, with a reach that grows, and tiles all.
pub(super) fn unbent(
    tables: &Tables,
    outlines: &mut Outlines,
    form: Form,
    tolerance: f64,
    floats: Floats,
) -> Result<Vec<Tiled>, Error> {
    let mut parts = all(tables, outlines, form)?;
    for (ulps, tolerances) in REACHES {
        let bent: Vec<usize> = parts.iter().flat_map(|part| &part.bent).copied().collect();
        if bent.is_empty() {
            break;
        }
        let reach = |extent: Extent<3>| (ulps * floats.ulp(extent.magnitude())).max(tolerances * tolerance);
        outlines.unbend(&bent, reach, tolerance)?;
        parts = all(tables, outlines, form)?;
    }
    Ok(parts)
}

pub(super) fn all(tables: &Tables, outlines: &Outlines, form: Form) -> Result<Vec<Tiled>, Error> {
    let corners = |polygon: &Polygon| {
        (outlines.loops.offsets[polygon.loops.end] - outlines.loops.offsets[polygon.loops.start]) as usize
    };
    let parts = map_weighed(outlines.polygons.iter().map(corners), TASK_SIZE, |range| {
        let mut tiler = Tiler {
            outlines,
            axes: [0, 1],
            triangulator: Triangulator::default(),
            ring: Vec::new(),
            of_face: Vec::new(),
            triangles: Vec::new(),
        };
        let mut tiled = Tiled::default();
        for (position, polygon) in range.clone().zip(&outlines.polygons[range]) {
            let first = tiler.triangles.len();
            tiler.axes = View::of_plane(tables.support(polygon.facet))?.axes();
            if tiler.tile_apart(polygon, &mut tiled.tile_groups) || tiler.sweep(polygon) {
                match form {
                    Form::Polygons => {
                        tiler.triangles.truncate(first);
                        tiled.whole.push(position);
                    }
                    Form::Simplified { will_be_joined: true, .. } => tiler.retile_as_face(polygon, first),
                    _ => {}
                }
                tiled.tile_groups.resize(tiler.triangles.len(), first as u32);
            } else {
                tiler.tile_bent(tables, polygon);
                tiled.tile_groups.extend(first as u32..tiler.triangles.len() as u32);
                tiled.bent.push(position);
            }
            tiled.origins.resize(tiler.triangles.len(), polygon.facet.origin());
        }
        Ok(Tiled { triangles: tiler.triangles, ..tiled })
    });
    parts.into_iter().collect()
}

/// The exact points of a polygon's corners.
struct ExactCorners<'a> {
    points: Vec<Vertex<'a>>,
    axes: [usize; 2],
}

impl Corners for ExactCorners<'_> {
    fn compare(&self, a: u32, b: u32) -> Ordering {
        self.points[a as usize].compare(&self.points[b as usize], self.axes)
    }

    fn orient(&self, a: u32, b: u32, c: u32) -> Sign {
        self.points[a as usize].orient(&self.points[b as usize], &self.points[c as usize], self.axes)
    }
}

/// Whether the triangles from a loop's first corner all run counter-clockwise, clearly, and go round less than once.
#[inline]
fn is_fan(ring: &[[f64; 2]]) -> bool {
    let arm = |to: [f64; 2]| [to[0] - ring[0][0], to[1] - ring[0][1]];
    let is_wide = |edge: &[[f64; 2]]| {
        let (u, v) = (arm(edge[0]), arm(edge[1]));
        let (along, squares) = (u[0] * v[0] + u[1] * v[1], [u, v].map(|w| w[0] * w[0] + w[1] * w[1]));
        // The cotangent of the widest angle is this over twice the area.
        let obtuseness = (-along).max(along - squares[0].min(squares[1])).max(0.0);
        area_exceeds(
            [ring[0], edge[0], edge[1]],
            LEAST_TURN * obtuseness + LEAST_WIDTH * (squares[0] + squares[1]),
        )
    };
    ring[1..].windows(2).all(is_wide) && {
        let sides = ring[3..].iter().map(|&corner| orient2d(ring[0], ring[1], corner));
        sides.skip_while(|side| side.is_positive()).skip(1).all(|side| side.is_negative())
    }
}

impl Tiler<'_> {
    #[inline(always)]
    fn flat(&self, corner: OutputVertexId) -> [f64; 2] {
        let at = &self.outlines.corners[corner].at;
        [at[self.axes[0]], at[self.axes[1]]]
    }

    /// Tiles each loop alone, if all are plain outlines. Each is a tile group of its own, so that the inspection
    /// finds any that rounding has pushed together.
    fn tile_apart(&mut self, polygon: &Polygon, tile_groups: &mut Vec<u32>) -> bool {
        let (loops, start) = (&self.outlines.loops, self.triangles.len());
        let is_plain = polygon.loops.len() <= if polygon.is_touched { 1 } else { FEW_LOOPS };
        let is_tiled = is_plain
            && polygon.loops.clone().all(|ring| {
                let first = self.triangles.len() as u32;
                match &loops[ring] {
                    &[a, b, c] if polygon.loops.len() == 1 => self.triangles.push([a, b, c]),
                    [] | [_] | [_, _] => return false,
                    ring if self.is_convex(ring) => self.cut_ears(ring),
                    ring if self.cut_fan(ring) => {}
                    _ => return false,
                }
                tile_groups.resize(self.triangles.len(), first);
                true
            });
        if !is_tiled {
            self.triangles.truncate(start);
            tile_groups.truncate(start);
        }
        is_tiled
    }

    /// Replaces the triangles of a polygon without holes, from the `first` on, by those that it has as a mesh's face.
    fn retile_as_face(&mut self, polygon: &Polygon, first: usize) {
        if polygon.loops.len() != 1 || self.triangles.len() < first + 2 {
            return;
        }
        let (ring, corners) = (&self.outlines.loops[polygon.loops.start], &self.outlines.corners);
        let places = SmallVec::<[_; FEW_CORNERS]>::from_iter(ring.iter().map(|&corner| corners[corner].at));
        let positions = SmallVec::<[_; FEW_CORNERS]>::from_iter(0..ring.len() as u32);
        self.of_face.clear();
        if self.triangulator.face(Face::new(&positions), &places, &mut self.of_face)
            && first + self.of_face.len() == self.triangles.len()
        {
            self.triangles.truncate(first);
            self.triangles.extend(self.of_face.iter().map(|own| own.map(|position| ring[position as usize])));
        }
    }

    /// Tiles a short loop from a corner that sees all of it, if there is one whose triangles are no slivers.
    fn cut_fan(&mut self, ring: &[OutputVertexId]) -> bool {
        if ring.len() > FEW_CORNERS {
            return false;
        }
        // Twice over, so that the corners after any one are consecutive.
        let mut places = [[0.0; 2]; 2 * FEW_CORNERS];
        for (position, &corner) in ring.iter().enumerate() {
            places[position] = self.flat(corner);
            places[position + ring.len()] = places[position];
        }
        let Some(apex) = (0..ring.len()).find(|&apex| is_fan(&places[apex..apex + ring.len()])) else {
            return false;
        };
        let at =
            |step: usize| ring[if apex + step < ring.len() { apex + step } else { apex + step - ring.len() }];
        self.triangles.extend((2..ring.len()).map(|step| [ring[apex], at(step - 1), at(step)]));
        true
    }

    /// Whether a loop goes round once, and turns clearly to the left at each corner.
    fn is_convex(&self, ring: &[OutputVertexId]) -> bool {
        let (mut before, mut rounds) = (self.flat(ring[ring.len() - 1]), 0);
        let turns_left = cyclic_pairs(ring).all(|[own, after]| {
            let corner @ [a, b, c] = [before, self.flat(own), self.flat(after)];
            let length = |from: [f64; 2], to: [f64; 2]| (to[0] - from[0]).abs() + (to[1] - from[1]).abs();
            before = b;
            rounds += usize::from(b[1] < a[1] && c[1] >= b[1]);
            area_exceeds(corner, LEAST_TURN * length(a, b) * length(b, c))
        });
        turns_left && rounds == 1
    }

    /// Cuts off every other corner, again and again, so that no vertex gets many triangles.
    fn cut_ears(&mut self, ring: &[OutputVertexId]) {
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
    fn sweep(&mut self, polygon: &Polygon) -> bool {
        let (corners, [u, v]) = (&self.outlines.corners, self.axes);
        self.triangulator.clear();
        self.ring.clear();
        for ring in polygon.loops.clone().map(|ring| &self.outlines.loops[ring]) {
            self.triangulator
                .push_loop(ring.iter().map(|&corner| [corners[corner].at[u], corners[corner].at[v]]));
            self.ring.extend_from_slice(ring);
        }
        let ring = &self.ring;
        let is_tiled = self.triangulator.by_floats(|a, b| ring[a as usize] == ring[b as usize]);
        if is_tiled {
            self.take_swept();
        }
        is_tiled
    }

    /// Tiles a polygon that the sweep has just refused. The triangles of the exact polygon turn over only where they are
    /// thinner than the rounding. If that is no valid polygon either, each loop is tiled as if it were alone.
    fn tile_bent(&mut self, tables: &Tables, polygon: &Polygon) {
        let outlines = self.outlines;
        let points = self.ring.iter().map(|&corner| tables.vertex(outlines.corners[corner].point)).collect();
        if self.triangulator.by_exact(&ExactCorners { points, axes: self.axes }) {
            self.take_swept();
        } else {
            polygon.loops.clone().for_each(|ring| self.cut_ears(&outlines.loops[ring]));
        }
    }

    fn take_swept(&mut self) {
        let swept = self.triangulator.triangles().iter();
        self.triangles.extend(swept.map(|triangle| triangle.map(|corner| self.ring[corner as usize])));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fan_may_span_more_than_half_a_turn_but_not_a_whole_one() {
        let fan = |degrees: &[f64]| {
            let rim = degrees.iter().map(|angle| [angle.to_radians().cos(), angle.to_radians().sin()]);
            is_fan(&Vec::from_iter([[0.0; 2]].into_iter().chain(rim)))
        };
        assert!(fan(&[0.0, 100.0, 200.0, 300.0]));
        assert!(!fan(&[0.0, 100.0, 200.0, 300.0, 400.0]));
        assert!(!fan(&[0.0, 100.0, 50.0]));
        assert!(!fan(&[0.0, 179.99, 270.0]), "a sliver");
    }
}
