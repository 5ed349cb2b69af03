//! Faces that are far from flat, whose triangles decide the shape.
//!
//! Such a face gets the Delaunay triangles of its shadow along its own normal, as in OpenSCAD. No step looks at the
//! axes, and ties go by the numbers of the vertices, so the triangles are the same however the mesh is turned.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use polysect_predicates::vectors::{cross, dot, scaled, unit, vector};

use super::{Corners, Triangulator, flips};
use crate::{Face, Tolerance};

/// A face is bent if a corner is off its plane by more than this share of its size.
const LEAST_BEND: f64 = 1e-5;
/// Below this share of its squared size, a face's area is too small to give it a normal.
const LEAST_AREA: f64 = 1e-9;
/// Angles and lengths that differ by less than this share are equal, so that rounding decides no tie.
const TIE: f64 = 1e-5;
/// The sine and cosine of the angle by which a shadow is turned. At no usual angle are two corners level in the sweep.
const ODD_TURN: [f64; 2] = [0.28, 0.96];

/// The unit normal of a face, if that is bent by more than rounding can do.
#[inline]
pub(crate) fn normal_if_bent(face: Face, coordinates: &[[f64; 3]]) -> Option<[f64; 3]> {
    let origin = coordinates[*face.indices().first().filter(|_| !face.is_triangle())? as usize];
    let local = |index: u32| vector(origin, coordinates[index as usize]);
    let (mut normal, mut squared_size) = ([0.0; 3], 0.0f64);
    for [from, to] in face.edges().map(|edge| edge.map(local)) {
        let area = cross(from, to);
        normal = [0, 1, 2].map(|axis| normal[axis] + area[axis]);
        squared_size = squared_size.max(dot(from, from));
    }
    let area = dot(normal, normal).sqrt();
    let height = face.indices().iter().fold(0.0, |most, &index| dot(local(index), normal).abs().max(most));
    let least = (LEAST_BEND * squared_size.sqrt()).max(Tolerance::NOISE * dot(origin, origin).sqrt());
    (area.is_normal() && area > LEAST_AREA * squared_size && height > least * area)
        .then(|| scaled(normal, 1.0 / area))
}

impl Triangulator {
    /// Triangulates a bent face, and tells whether the triangles tile its shadow. The face may touch itself only in
    /// corners that `may_touch` allows.
    pub(super) fn bent(
        &mut self,
        face: Face,
        coordinates: &[[f64; 3]],
        normal: [f64; 3],
        may_touch: impl Fn(u32, u32) -> bool,
    ) -> bool {
        let indices = face.indices();
        let at = |corner: u32| coordinates[indices[corner as usize] as usize];
        let squared_chord = |a: u32, b: u32| dot(vector(at(a), at(b)), vector(at(a), at(b)));
        self.push_shadow(face, coordinates, normal);
        let points = self.points.as_slice();
        let is_better = |[a, b, apex, opposite]: [u32; 4]| {
            let [[first_cos, first_sin], [second_cos, second_sin]] = [[apex, a, b], [opposite, b, a]]
                .map(|corners| flips::angle(corners.map(|corner| points[corner as usize]), 1.0));
            // The two angles that face the edge add up to half a turn if the four corners are on one circle.
            let sin = first_sin * second_cos + first_cos * second_sin;
            let cos = first_cos * second_cos - first_sin * second_sin;
            if sin.abs() > -TIE * cos {
                sin < 0.0
            } else {
                squared_chord(apex, opposite) < (1.0 - TIE) * squared_chord(a, b)
            }
        };
        let is_tiled = if self.next == [1, 2, 3, 0] {
            let pairs = [[[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]];
            let [first, second] =
                pairs.map(|pair| pair.iter().all(|&[a, b, c]| points.orient(a, b, c).is_positive()));
            self.tiling.triangles.clear();
            self.tiling.triangles.extend(pairs[usize::from(second && (!first || is_better([2, 0, 1, 3])))]);
            first || second
        } else if self.sweep.run(points, &self.next, &mut self.tiling).is_some()
            && self.sweep.coincident().all(|[a, b]| may_touch(a, b))
        {
            // Far more than any face needs that is not built to be slow.
            let budget = self.tiling.twins.len().saturating_mul(16).saturating_add(1 << 22);
            flips::flip(points, &mut self.tiling, &mut self.pending, budget, is_better);
            true
        } else {
            false
        };
        if !is_tiled {
            self.by_ears(squared_chord);
        }
        is_tiled
    }

    /// Starts a polygon of the face as it is seen against its normal, in a frame that turns with the face.
    fn push_shadow(&mut self, face: Face, coordinates: &[[f64; 3]], normal: [f64; 3]) {
        let local =
            |&index: &u32| vector(coordinates[face.indices()[0] as usize], coordinates[index as usize]);
        let sideways = face.indices().iter().map(|index| cross(normal, local(index)));
        let longest = sideways.clone().fold(0.0, |most, side| dot(side, side).max(most));
        let across =
            unit(sideways.into_iter().find(|&side| 7.0 * dot(side, side) >= longest).unwrap_or(normal));
        let (along, [sin, cos], scale) = (cross(across, normal), ODD_TURN, 1.0 / longest.sqrt());
        self.clear();
        for corners in face.loops() {
            self.push_loop(corners.iter().map(local).map(|point| {
                let [x, y] = [along, across].map(|axis| scale * dot(point, axis));
                [cos * x - sin * y, sin * x + cos * y]
            }));
        }
    }

    /// For a face that folds over its own shadow: cuts off the corner with the shortest chord, again and again.
    fn by_ears(&mut self, squared_chord: impl Fn(u32, u32) -> f64) {
        let mut next = self.next.clone();
        let mut previous = next.clone();
        (0..).zip(&next).for_each(|(corner, &after)| previous[after as usize] = corner);
        // The bits of positive floats are in their order, and the last of them are noise.
        let ear = |corners @ [before, _, after]: [u32; 3]| {
            Reverse((squared_chord(before, after).to_bits().saturating_add(1 << 31) >> 32, corners))
        };
        let around = |corner: u32| [previous[corner as usize], corner, next[corner as usize]];
        let mut ears = BinaryHeap::from_iter((0..next.len() as u32).map(around).map(ear));
        self.tiling.triangles.clear();
        while let Some(Reverse((_, [before, corner, after]))) = ears.pop() {
            if before != after && next[before as usize] == corner && next[corner as usize] == after {
                self.tiling.triangles.push([before, corner, after]);
                (next[before as usize], previous[after as usize]) = (after, before);
                next[corner as usize] = corner;
                ears.push(ear([previous[before as usize], before, after]));
                ears.push(ear([before, after, next[after as usize]]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Rotation3;

    use super::*;

    fn triangles(corners: &[u32], points: &[[f64; 3]]) -> Vec<[u32; 3]> {
        let mut found = Vec::new();
        Triangulator::default().face(Face::new(corners), points, &mut found);
        found.iter_mut().for_each(|triangle| triangle.sort_unstable());
        found.sort_unstable();
        found
    }

    /// An ellipse that is wrapped on a cylinder about the x axis.
    fn wrapped(count: u32, [along, across]: [f64; 2], radius: f64) -> Vec<[f64; 3]> {
        let corner = |at: u32| {
            let [sin, cos] = crate::sin_cos_degrees(360.0 * f64::from(at) / f64::from(count));
            [along * cos, radius * (across * sin / radius).sin(), radius * (across * sin / radius).cos()]
        };
        (0..count).map(corner).collect()
    }

    #[test]
    fn a_bent_face_has_the_same_triangles_however_it_is_turned_or_listed() {
        let saddle = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0], [0.0, 1.0, 1.0]];
        let crown = wrapped(24, [5.0, 5.0], 1e9).into_iter().map(|[x, y, _]| [x, y, x * y / 9.0]).collect();
        let (mut random, folded) = (fastrand::Rng::with_seed(3), wrapped(20, [4.0, 9.0], 3.5));
        for points in [saddle, crown, folded, wrapped(32, [18.0, 22.0], 24.0)] {
            let mut corners = Vec::from_iter(0..points.len() as u32);
            let wanted = triangles(&corners, &points);
            assert_eq!(wanted.len(), points.len() - 2);
            for _ in 0..20 {
                let turn = Rotation3::from_scaled_axis([0; 3].map(|_| 6.0 * random.f64()).into());
                let turned = |&point: &[f64; 3]| <[f64; 3]>::from(turn * nalgebra::Vector3::from(point));
                corners.rotate_left(random.usize(..points.len()));
                corners.reverse();
                assert_eq!(triangles(&corners, &Vec::from_iter(points.iter().map(turned))), wanted);
            }
        }
    }

    #[test]
    fn a_long_bent_face_is_spanned_across() {
        let points = wrapped(32, [10.0, 30.0], 24.0);
        for triangle in triangles(&Vec::from_iter(0..32), &points) {
            let [a, b, c] = triangle.map(|corner| points[corner as usize][1]);
            assert!(a.max(b).max(c) - a.min(b).min(c) < 6.0, "{triangle:?}");
        }
    }
}
