//! Makes a patch go on as the surface around it does, after Liepa (2003): it gets vertices of its own, and
//! those settle where it bends least.

use polysect_spatial::{Lists, cyclic_pairs};
use rustc_hash::FxHashMap;

use crate::holes::Loop;
use crate::surface::{Surface, Vector};

/// A patch's edges are as long as its rim's, but no shorter than this share of its size. So it stays small.
const FINEST: f64 = 1.0 / 12.0;
/// If the mean cosine of the folds along the rim is less, the rim is an edge of the part, and stays sharp.
const SMOOTH_RIM: f64 = 0.5;
/// Each round at least halves the area of large triangles, so these are enough for the finest patch.
const ROUNDS: usize = 8;
/// Of conjugate gradients. A patch is about a dozen edges wide, and converges in fewer.
const STEPS: usize = 60;

/// With vertices of its own numbering, of which the rim's come first.
struct Sheet {
    points: Vec<Vector>,
    triangles: Vec<[u32; 3]>,
    /// The triangle to the left of each edge.
    left: FxHashMap<[u32; 2], usize>,
}

/// Gives the new vertices, which the triangles number after the surface's.
pub(crate) fn smooth(surface: &Surface, rim: &Loop, triangles: &mut Vec<[u32; 3]>) -> Vec<[f64; 3]> {
    let count = rim.vertices.len();
    let numbers = FxHashMap::from_iter(rim.vertices.iter().copied().zip(0u32..));
    let points =
        Vec::from_iter(rim.vertices.iter().map(|&vertex| Vector::from(surface.points()[vertex as usize])));
    let mut sheet = Sheet { points, triangles: vec![[0; 3]; triangles.len()], left: FxHashMap::default() };
    (triangles.iter().enumerate())
        .for_each(|(at, triangle)| sheet.set(at, triangle.map(|vertex| numbers[&vertex])));

    let ends = Vec::from_iter(0..count as u32);
    let normals =
        Vec::from_iter(rim.neighbours.iter().map(|&at| surface.normal(at as usize).unwrap_or_default()));
    let cosines = cyclic_pairs(&ends).zip(&normals).filter_map(|(edge, beside)| {
        let [a, b, c] = sheet.corners(*sheet.left.get(&edge)?);
        Some((b - a).cross(&(c - a)).try_normalize(0.0)?.dot(beside))
    });
    if cosines.sum::<f64>() < SMOOTH_RIM * count as f64 {
        return Vec::new();
    }
    let mean = cyclic_pairs(&sheet.points).map(|[a, b]| (b - a).norm()).sum::<f64>() / count as f64;
    sheet.refine(mean.max(2.0 * FINEST * Vector::from(rim.extent.half_size()).norm()));
    if sheet.points.len() == count {
        return Vec::new();
    }
    sheet.fair(&normals);
    let first = surface.points().len() as u32;
    let vertex =
        |own: u32| rim.vertices.get(own as usize).copied().unwrap_or_else(|| first + own - count as u32);
    *triangles = sheet.triangles.iter().map(|triangle| triangle.map(vertex)).collect();
    sheet.points[count..].iter().map(|&point| point.into()).collect()
}

impl Sheet {
    fn corners(&self, at: usize) -> [Vector; 3] {
        self.triangles[at].map(|vertex| self.points[vertex as usize])
    }

    fn set(&mut self, at: usize, triangle: [u32; 3]) {
        if at == self.triangles.len() {
            self.triangles.push(triangle)
        } else {
            self.triangles[at] = triangle
        }
        self.left.extend(cyclic_pairs(&triangle).map(|edge| (edge, at)));
    }

    /// Splits the triangles that are larger than one with edges of that length.
    fn refine(&mut self, length: f64) {
        for _ in 0..ROUNDS {
            let mut pending = Vec::new();
            for at in 0..self.triangles.len() {
                let ([a, b, c], [p, q, r]) = (self.triangles[at], self.corners(at));
                if (q - p).cross(&(r - p)).norm() > 2.0 * length * length {
                    let middle = self.points.len() as u32;
                    self.points.push((p + q + r) / 3.0);
                    self.set(at, [a, b, middle]);
                    [[b, c, middle], [c, a, middle]]
                        .into_iter()
                        .for_each(|new| self.set(self.triangles.len(), new));
                    pending.extend([[a, b], [b, c], [c, a]]);
                }
            }
            if pending.is_empty() {
                return;
            }
            // In space, flips need not come to an end.
            for _ in 0..8 * self.triangles.len() {
                let Some(edge) = pending.pop() else { break };
                pending.extend(self.flip(edge).into_iter().flatten());
            }
        }
    }

    /// Delaunay's flip, if the angles across an edge are more than a half turn. It gives the edges around.
    fn flip(&mut self, [a, b]: [u32; 2]) -> Option<[[u32; 2]; 4]> {
        let (own, other) = (*self.left.get(&[a, b])?, *self.left.get(&[b, a])?);
        let [c, d] =
            [own, other].map(|at| self.triangles[at].iter().fold(a ^ b, |rest, vertex| rest ^ vertex));
        let cosine = |apex: u32| {
            let [u, v] =
                [a, b].map(|end| (self.points[end as usize] - self.points[apex as usize]).normalize());
            u.dot(&v)
        };
        let is_better = cosine(c) + cosine(d) < -1e-9;
        if !is_better || c == d || self.left.contains_key(&[c, d]) || self.left.contains_key(&[d, c]) {
            return None;
        }
        [[a, b], [b, a]].iter().for_each(|edge| _ = self.left.remove(edge));
        self.set(own, [a, d, c]);
        self.set(other, [b, c, d]);
        Some([[a, d], [d, b], [b, c], [c, a]])
    }

    /// Least squares: each vertex is the mean of its neighbours. A vertex of the rim has only some of those
    /// here, so for it that need hold only along the normal of the surface beside it.
    fn fair(&mut self, normals: &[Vector]) {
        let (fixed, edges) =
            (normals.len(), self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]));
        let around = Lists::grouped(self.points.len(), edges);
        let normal = |at: usize| {
            (normals[at] + normals[(at + fixed - 1) % fixed]).try_normalize(0.0).unwrap_or_default()
        };
        let normals = Vec::from_iter((0..fixed).map(normal));
        // So that a rim of many short edges pulls no harder than one of few.
        let rim_weight = (4.0 * ((self.points.len() - fixed) as f64).sqrt() / fixed as f64).min(1.0);
        let gradient = |places: &[Vector]| {
            let mut pulls = vec![Vector::zeros(); places.len()];
            for (at, others) in around.iter().enumerate().filter(|entry| !entry.1.is_empty()) {
                let share = 1.0 / others.len() as f64;
                let bend =
                    others.iter().map(|&other| places[other as usize] - places[at]).sum::<Vector>() * share;
                let bend = normals.get(at).map_or(bend, |normal| rim_weight * normal.dot(&bend) * normal);
                pulls[at] -= bend;
                others.iter().for_each(|&other| pulls[other as usize] += share * bend);
            }
            pulls[..fixed].fill(Vector::zeros());
            pulls
        };
        let dot = |a: &[Vector], b: &[Vector]| a.iter().zip(b).map(|(a, b)| a.dot(b)).sum::<f64>();
        let mut residual = gradient(&self.points);
        let (mut direction, mut error) = (residual.clone(), dot(&residual, &residual));
        let enough = 1e-6 * error;
        for _ in 0..STEPS {
            let response = gradient(&direction);
            let step = error / dot(&direction, &response);
            if error <= enough || !step.is_finite() {
                return;
            }
            for at in fixed..self.points.len() {
                self.points[at] -= step * direction[at];
                residual[at] -= step * response[at];
            }
            let last = std::mem::replace(&mut error, dot(&residual, &residual));
            direction
                .iter_mut()
                .zip(&residual)
                .for_each(|(own, residual)| *own = residual + error / last * *own);
        }
    }
}
