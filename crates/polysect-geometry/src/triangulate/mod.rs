//! Triangulation of a polygon with holes in O(n log n): a sweep, and then flips that remove slivers.

mod bent;
mod flips;
mod sweep;

use std::cmp::Ordering;

use polysect_predicates::{Sign, orient2d};
use polysect_spatial::{NONE, compare_points};

pub(crate) use self::bent::normal_if_bent;
use crate::Face;

/// Exact answers about a polygon's corners, which are numbered through all its loops.
pub trait Corners {
    /// Orders by the first coordinate, and then the second.
    fn compare(&self, a: u32, b: u32) -> Ordering;
    /// Positive if the three run counter-clockwise.
    fn orient(&self, a: u32, b: u32, c: u32) -> Sign;
}

impl Corners for [[f64; 2]] {
    #[inline]
    fn compare(&self, a: u32, b: u32) -> Ordering {
        compare_points(&self[a as usize], &self[b as usize])
    }

    #[inline]
    fn orient(&self, a: u32, b: u32, c: u32) -> Sign {
        orient2d(self[a as usize], self[b as usize], self[c as usize])
    }
}

/// Triangles as half-edges: number `3 t + k` leaves corner `k` of triangle `t`.
#[derive(Default)]
struct Tiling {
    triangles: Vec<[u32; 3]>,
    /// The half-edge on the other side of each, or `NONE` on the polygon's boundary.
    twins: Vec<u32>,
}

impl Tiling {
    #[inline]
    fn link(&mut self, edge: u32, twin: u32) {
        self.twins[edge as usize] = twin;
        if twin != NONE {
            self.twins[twin as usize] = edge;
        }
    }
}

/// Triangulates one polygon after another, and keeps its buffers between them.
///
/// The inside is left of every loop. Loops may touch at corners; a hole may be a slit of no width,
/// or a single point.
#[derive(Default)]
pub struct Triangulator {
    points: Vec<[f64; 2]>,
    /// Each corner's successor in its loop.
    next: Vec<u32>,
    sweep: sweep::Sweep,
    tiling: Tiling,
    pending: Vec<u32>,
    indices: Vec<u32>,
    hole_offsets: Vec<usize>,
}

impl Triangulator {
    /// Starts a polygon.
    pub fn clear(&mut self) {
        self.points.clear();
        self.next.clear();
    }

    /// Adds the outline or a hole.
    pub fn push_loop(&mut self, points: impl Iterator<Item = [f64; 2]>) {
        let start = self.points.len() as u32;
        self.points.extend(points);
        let end = self.points.len() as u32;
        self.next.extend((start + 1..=end).map(|next| if next == end { start } else { next }));
    }

    /// Triangulates by the floats. It fails only if they do not form a valid polygon, or put two
    /// corners at one point that `may_touch` refuses.
    pub fn by_floats(&mut self, may_touch: impl Fn(u32, u32) -> bool) -> bool {
        if self.next == [1, 2, 3, 0] && self.quadrilateral() {
            return true;
        }
        let finite = self.points.as_flattened().iter().all(|x| x.is_finite());
        let done = finite
            && self.sweep.run(self.points.as_slice(), &self.next, &mut self.tiling).is_some()
            && self.sweep.coincident().all(|[a, b]| may_touch(a, b));
        if done {
            flips::remove_slivers(&self.points, &mut self.tiling, &mut self.pending);
        }
        done
    }

    /// Triangulates by the exact points that the floats stand for.
    pub fn by_exact(&mut self, corners: &impl Corners) -> bool {
        self.sweep.run(corners, &self.next, &mut self.tiling).is_some()
    }

    /// A fan for each loop. The triangles may overlap, but they have the polygon's boundary, and so
    /// its winding numbers.
    pub fn by_fans(&mut self) {
        self.tiling.triangles.clear();
        let mut apex = 0;
        for (corner, &next) in (0..).zip(&self.next) {
            if next <= corner {
                apex = corner + 1;
            } else if corner != apex {
                self.tiling.triangles.push([apex, corner, next]);
            }
        }
    }

    /// The last triangulation, by corner numbers.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.tiling.triangles
    }

    /// Takes the diagonal whose smaller triangle is larger.
    fn quadrilateral(&mut self) -> bool {
        let area = |[a, b, c]: [u32; 3]| {
            let [a, b, c] = [a, b, c].map(|corner| self.points[corner as usize]);
            (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        };
        let (first, second) = ([[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]);
        let least = |pair: [[u32; 3]; 2]| area(pair[0]).min(area(pair[1]));
        let chosen = if least(second) > least(first) { second } else { first };
        self.tiling.triangles.clear();
        self.tiling.triangles.extend(chosen);
        chosen.iter().all(|&[a, b, c]| self.points.orient(a, b, c).is_positive())
    }

    /// Appends a mesh face's triangles, and tells whether they tile its projection. They do not depend on
    /// where the outline starts or which way the face points, so coincident faces get the same. A face that
    /// is bent gets its short chords, however it is turned.
    pub fn face(&mut self, face: Face, coordinates: &[[f64; 3]], triangles: &mut Vec<[u32; 3]>) -> bool {
        self.face_where(face, coordinates, triangles, &|a, b| {
            coordinates[a as usize] == coordinates[b as usize]
        })
    }

    /// Like [`Triangulator::face`], where the face may touch itself only in vertices that are `same`.
    pub fn face_where(
        &mut self,
        face: Face,
        coordinates: &[[f64; 3]],
        triangles: &mut Vec<[u32; 3]>,
        same: &dyn Fn(u32, u32) -> bool,
    ) -> bool {
        let indices = face.indices();
        if face.is_triangle() {
            triangles.push([indices[0], indices[1], indices[2]]);
            return true;
        }
        let (outline, at) = (face.outline(), |index: u32| &coordinates[index as usize]);
        let normal = normal_if_bent(face, coordinates);
        let order = |a: usize, b: usize| {
            let [a, b] = [a, b].map(|position| outline[position % outline.len()]);
            if normal.is_some() { a.cmp(&b) } else { compare_points(at(a), at(b)) }
        };
        let start = (0..outline.len()).min_by(|&a, &b| order(a, b)).unwrap_or(0);
        let reversed = outline.len() > 2 && order(start + outline.len() - 1, start + 1).is_lt();
        let (mut indices, mut hole_offsets) =
            (std::mem::take(&mut self.indices), std::mem::take(&mut self.hole_offsets));
        indices.clear();
        hole_offsets.clear();
        for (position, corners) in face.loops().enumerate().filter(|(_, corners)| !corners.is_empty()) {
            let (known, (late, early)) =
                (indices.len(), corners.split_at(if position == 0 { start } else { 0 }));
            hole_offsets.extend((known > 0).then_some(known));
            indices.extend(early.iter().chain(late));
            if reversed {
                indices[known + 1..].reverse();
            }
        }
        let face = Face::with_holes(&indices, &hole_offsets);
        let may_touch = |a: u32, b: u32| same(indices[a as usize], indices[b as usize]);
        let tiled = match normal {
            Some(normal) => {
                self.bent(face, coordinates, normal.map(|x| if reversed { -x } else { x }), may_touch)
            }
            None => self.flat(face, coordinates, may_touch),
        };
        let turned = |&[a, b, c]: &[u32; 3]| if reversed { [a, c, b] } else { [a, b, c] };
        triangles.extend(
            self.triangles().iter().map(|triangle| turned(triangle).map(|corner| indices[corner as usize])),
        );
        (self.indices, self.hole_offsets) = (indices, hole_offsets);
        tiled
    }

    /// Triangulates a face as it is seen along the nearest axis, and tells whether the triangles tile it.
    fn flat(&mut self, face: Face, coordinates: &[[f64; 3]], may_touch: impl Fn(u32, u32) -> bool) -> bool {
        let axes = face.axes(coordinates);
        self.clear();
        for corners in face.loops() {
            self.push_loop(corners.iter().map(|&index| axes.map(|axis| coordinates[index as usize][axis])));
        }
        let tiled = self.by_floats(may_touch);
        if !tiled {
            self.by_fans();
        }
        tiled
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use polysect_spatial::cyclic_pairs;

    fn twice_area(ring: &[[f64; 2]]) -> f64 {
        cyclic_pairs(ring).map(|[p, q]| p[0] * q[1] - p[1] * q[0]).sum()
    }

    fn triangulate(loops: &[Vec<[f64; 2]>]) -> Option<Vec<[[f64; 2]; 3]>> {
        let mut triangulator = Triangulator::default();
        loops.iter().for_each(|ring| triangulator.push_loop(ring.iter().copied()));
        let points = loops.concat();
        triangulator
            .by_floats(|_, _| true)
            .then(|| triangulator.triangles().iter().map(|t| t.map(|c| points[c as usize])).collect())
    }

    fn assert_tiles(loops: &[Vec<[f64; 2]>], count: usize) -> Vec<[[f64; 2]; 3]> {
        let triangles = triangulate(loops).expect("a valid polygon");
        assert_eq!(triangles.len(), count);
        assert!(triangles.iter().all(|&[a, b, c]| orient2d(a, b, c).is_positive()));
        let (tiled, whole): (f64, f64) =
            (triangles.iter().map(|t| twice_area(t)).sum(), loops.iter().map(|l| twice_area(l)).sum());
        assert!((tiled - whole).abs() <= 1e-12 * whole);
        triangles
    }

    fn square(x: f64, y: f64, side: f64) -> Vec<[f64; 2]> {
        vec![[x, y], [x + side, y], [x + side, y + side], [x, y + side]]
    }

    #[test]
    fn a_grid_of_aligned_holes_is_tiled() {
        let holes = (0..100).map(|i| square(f64::from(i % 10 * 2 + 1), f64::from(i / 10 * 2 + 1), 1.0));
        let loops: Vec<_> = [square(0.0, 0.0, 21.0)]
            .into_iter()
            .chain(holes.map(|h| h.into_iter().rev().collect()))
            .collect();
        assert_tiles(&loops, 404 + 200 - 2);
    }

    #[test]
    fn slits_pinholes_and_touching_holes_keep_their_corners() {
        assert_tiles(&[square(0.0, 0.0, 4.0), vec![[1.0, 1.0]]], 4);
        assert_tiles(&[square(0.0, 0.0, 4.0), vec![[1.0, 1.0], [3.0, 1.0]]], 6);
        assert_tiles(&[square(0.0, 0.0, 4.0), vec![[0.0, 0.0], [1.0, 2.0], [2.0, 1.0]]], 5);
    }

    #[test]
    fn jagged_stars_are_tiled() {
        let mut random = fastrand::Rng::with_seed(2);
        for count in 5..200 {
            let corner = |i: u32| {
                let (angle, radius) =
                    (std::f64::consts::TAU * f64::from(i) / f64::from(count), 0.1 + random.f64());
                [radius * angle.cos(), radius * angle.sin()]
            };
            assert_tiles(&[(0..count).map(corner).collect()], count as usize - 2);
        }
    }

    #[test]
    fn a_side_that_rounding_bent_gives_no_sliver() {
        let side = (0..=30).map(|i| [f64::from(i) * 0.1, f64::from(i) * 0.1 / 3.0]);
        let triangles = assert_tiles(&[side.chain([[3.5, 4.0]]).collect()], 30);
        assert!(triangles.iter().all(|triangle| twice_area(triangle) > 0.1));
    }

    #[test]
    fn a_bow_tie_is_refused() {
        assert_eq!(triangulate(&[vec![[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]]), None);
    }
}
