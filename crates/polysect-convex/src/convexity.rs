//! Proves that a mesh or a ring is convex, or says why it is not.
//!
//! A boundary is convex if it bends outwards at every edge and goes round an inner point once
//! (Mehlhorn et al., *Checking Geometric Programs*). One that fails this exact test may still be
//! within the tolerance of its hull. Then no single bend may be deeper than that, and since shallow
//! bends can add up, nor may the mean gap between the two.

use std::borrow::Cow;

use polysect_geometry::{Mesh, Region, Tolerance};
use polysect_predicates::{Sign, epsilon, orient2d, orient3d, orient3d_each};
use polysect_spatial::{DisjointSets, Extent, Id, IdVec, compare_points, cyclic_pairs, map_ranges};

use crate::body::Body;
use crate::edges::{self, EdgeId, Surface, TriangleId};
use crate::error::{require_few, require_finite};
use crate::field::{advanced, cross, dot, minus, times};
use crate::{Flaw, hull};

/// The share of the largest coordinate that counts as noise, if the coordinates were rounded to 32 bits.
const SINGLE_NOISE: f64 = 4.0 * f32::EPSILON as f64;

/// The body, and whether the faces point outwards.
pub(crate) fn of_mesh(mesh: &Mesh, tolerance: Option<f64>) -> Result<(Body, bool), Flaw> {
    require_finite(mesh.coordinates())?;
    require_few(mesh.indices().len())?;
    let fans = || Cow::Owned(mesh.faces().flat_map(|face| face.loops()).flat_map(edges::fan).collect());
    let (points, triangles) = (mesh.coordinates(), mesh.as_triangles().map_or_else(fans, Cow::Borrowed));
    match convex_surface(points, &triangles) {
        Some(surface) => Ok((Body::solid(points, surface.into_faces(points.len())), true)),
        None => nearly_convex(mesh.welded(), tolerance),
    }
}

fn ends(triangles: &[[u32; 3]]) -> impl Iterator<Item = [u32; 2]> + Clone {
    triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
}

/// The corners of an edge's triangle, from the edge's tail, and the far corner across the edge.
#[inline(always)]
fn wings(points: &[[f64; 3]], tails: &[u32], edge: EdgeId, twin: EdgeId) -> [[f64; 3]; 4] {
    let at = |edge: EdgeId| points[tails[edge.index()] as usize];
    [at(edge), at(edge.next()), at(edge.previous()), at(twin.previous())]
}

fn convex_surface(points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Option<Surface> {
    let (tails, twins) = (triangles.as_flattened(), edges::twins(points.len(), ends(triangles)).ok()?);
    let sample = triangles.iter().step_by(1 + triangles.len() / 64).flatten();
    let share = 1.0 / sample.clone().count() as f64;
    let centre = sample.fold([0.0; 3], |sum, &vertex| advanced(&sum, &share, &points[vertex as usize]));

    let parts = map_ranges(triangles.len(), 1 << 13, |range| {
        let (mut hits, mut flat) = (0, Vec::new());
        for triangle in TriangleId::range(range) {
            let [a, b, c] = triangle.edges();
            let at = |edge: EdgeId| points[tails[edge.index()] as usize];
            let across = |edge: EdgeId| at(twins[edge].previous());
            let corners = [at(a), at(b), at(c)];
            let sides = orient3d_each(corners, [across(a), across(b), across(c), centre]);
            if sides != [Sign::Negative; 4] {
                if sides.contains(&Sign::Positive) || sides[3].is_zero() {
                    return None;
                }
                flat.extend((0..3).filter(|&side| sides[side].is_zero()).map(|side| triangle.edge(side)));
            }
            hits += usize::from(is_over(corners, centre));
        }
        Some((hits, flat))
    });
    let (mut all_hits, mut is_flat) = (0, IdVec::from(vec![false; twins.len()]));
    for part in parts {
        let (hits, flat) = part?;
        all_hits += hits;
        flat.into_iter().for_each(|edge| is_flat[edge] = true);
    }
    (all_hits == 2).then(|| Surface { tails: tails.to_vec().into(), twins, is_flat })
}

/// Whether a line along z, infinitesimally beside a point, passes through a triangle.
#[inline(always)]
fn is_over([a, b, c]: [[f64; 3]; 3], [x, y, _]: [f64; 3]) -> bool {
    let is_crossed = |from: [f64; 3], to: [f64; 3]| {
        let towards = if to[1] > y { Sign::Positive } else { Sign::Negative };
        (from[1] > y) != (to[1] > y) && orient2d([from[0], from[1]], [to[0], to[1]], [x, y]) == towards
    };
    let (above, below) = ((a[1] > y) | (b[1] > y) | (c[1] > y), (a[1] <= y) | (b[1] <= y) | (c[1] <= y));
    (above & below) && is_crossed(a, b) ^ is_crossed(b, c) ^ is_crossed(c, a)
}

fn nearly_convex(mesh: Mesh, tolerance: Option<f64>) -> Result<(Body, bool), Flaw> {
    let (points, mut triangles) = (mesh.coordinates(), mesh.triangles_with_faces().0);
    triangles.retain(|&[a, b, c]| a != b && b != c && c != a);
    if triangles.is_empty() {
        return Ok((Body::default(), true));
    }
    let at = |vertex: u32| points[vertex as usize].into();
    let twins = edges::twins(points.len(), ends(&triangles))
        .map_err(|[from, to]| Flaw::UnmatchedEdge { from: at(from), to: at(to) })?;
    let body = hull::of(points);
    let allowance = Allowance::new(points, tolerance);
    let (mut own, hull) = (mesh.triangulated(), body.mesh(allowance.scale));
    own.coordinates_mut().iter_mut().for_each(|point| *point = times(point, &allowance.scale));
    let (volume, hull_volume, area) = (own.volume(), hull.volume(), hull.surface_area());

    let inwards = if volume < 0.0 { Sign::Negative } else { Sign::Positive };
    let (mut shells, mut shell_count) = (DisjointSets::new(triangles.len()), triangles.len());
    let bends = twins.entries().filter(|(edge, twin)| edge < *twin).filter_map(|(edge, &twin)| {
        shell_count -= usize::from(shells.unite(edge.triangle().to_u32(), twin.triangle().to_u32()));
        let [a, b, c, d] = wings(points, triangles.as_flattened(), edge, twin);
        let depth = (orient3d(a, b, c, d) == inwards).then(|| epsilon::thickness([a, b, c, d]))?;
        Some((depth, Flaw::ReflexEdge { from: a.into(), to: b.into(), depth }))
    });
    let worst = bends.max_by(|a, b| a.0.total_cmp(&b.0));
    let gap = if body.faces.is_empty() { 0.0 } else { (hull_volume - volume.abs()).abs() / area };
    allowance.judge(worst, shell_count, gap)?;
    Ok((body, volume >= 0.0))
}

/// The corners, counter-clockwise, and whether the ring runs that way.
pub(crate) fn of_region(region: &Region, tolerance: Option<f64>) -> Result<(Vec<[f64; 2]>, bool), Flaw> {
    require_finite(region.coordinates())?;
    let rings: Vec<_> = region.rings().filter(|ring| !ring.is_empty()).collect();
    let mut ring = match rings[..] {
        [] => return Ok((Vec::new(), true)),
        [ring] => distinct(ring),
        _ => return Err(Flaw::SeveralBoundaries(rings.len())),
    };
    let allowance = Allowance::new(&ring, tolerance);
    let twice_area = |ring: &[[f64; 2]]| {
        let arm = |point: [f64; 2]| {
            let [x, y] = minus(&times(&point, &allowance.scale), &times(&ring[0], &allowance.scale));
            [x, y, 0.0]
        };
        let sums = cyclic_pairs(ring).map(|[from, to]| {
            let step = minus(&arm(to), &arm(from));
            [cross(&arm(from), &arm(to))[2], dot(&step, &step).sqrt()]
        });
        sums.fold([0.0; 2], |sum, terms| advanced(&sum, &1.0, &terms))
    };
    if let Some(corners) = corners(&ring) {
        return Ok((corners, true));
    }
    ring.reverse();
    if let Some(corners) = corners(&ring) {
        return Ok((corners, false));
    }
    let outline = hull::corners(&ring);
    let ([area, _], [hull_area, length]) = (twice_area(&ring), twice_area(&outline));
    let inwards = if area < 0.0 { Sign::Positive } else { Sign::Negative };
    let bends = bends(&ring).filter(|&[a, b, c]| orient2d(a, b, c) == inwards).map(|bend| {
        let depth = epsilon::width(bend.map(|[x, y]| [x, y, 0.0]));
        (depth, Flaw::ReflexCorner { at: bend[1].into(), depth })
    });
    let gap = if outline.len() < 3 { 0.0 } else { (hull_area - area.abs()).abs() / (2.0 * length) };
    allowance.judge(bends.max_by(|a, b| a.0.total_cmp(&b.0)), 1, gap)?;
    Ok((outline, area <= 0.0))
}

fn distinct(ring: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let kept: Vec<_> = cyclic_pairs(ring).filter(|[from, to]| from != to).map(|[from, _]| from).collect();
    if kept.is_empty() { ring[..1].to_vec() } else { kept }
}

/// Each point between its neighbours.
fn bends(ring: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 3]> {
    ring.last().into_iter().chain(ring).zip(cyclic_pairs(ring)).map(|(&a, [b, c])| [a, b, c])
}

/// The points at which a ring turns, if it is convex and runs counter-clockwise.
pub(crate) fn corners(ring: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    let (mut corners, mut reversals) = (Vec::with_capacity(ring.len()), 0);
    for [a, b, c] in bends(ring) {
        let reverses = compare_points(&a, &b) != compare_points(&b, &c);
        reversals += usize::from(reverses);
        match orient2d(a, b, c) {
            Sign::Positive => corners.push(b),
            Sign::Zero if !reverses => {}
            _ => return None,
        }
    }
    (reversals == 2).then_some(corners)
}

/// How far an operand may be from convex.
struct Allowance {
    distance: f64,
    /// Keeps volumes in range.
    scale: f64,
    /// The least gap that floats can measure, scaled.
    resolution: f64,
}

impl Allowance {
    fn new<const D: usize>(points: &[[f64; D]], tolerance: Option<f64>) -> Self {
        let (extent, numbers) = (Extent::of(points.iter().copied()), points.as_flattened());
        // Whole numbers fit 32 bits too, but do not need the last of them.
        let is_single = numbers.iter().all(|&x| f64::from(x as f32) == x)
            && numbers.iter().any(|&x| x.fract() != 0.0 && (x as f32).to_bits().trailing_zeros() < 4);
        let noise = extent.magnitude() * if is_single { SINGLE_NOISE } else { Tolerance::NOISE };
        let scale = extent.unit_scale();
        Self {
            distance: tolerance.unwrap_or(noise),
            scale,
            resolution: Tolerance::NOISE * extent.magnitude() * scale,
        }
    }

    fn judge(&self, worst_bend: Option<(f64, Flaw)>, boundaries: usize, scaled_gap: f64) -> Result<(), Flaw> {
        let is_near = scaled_gap <= self.resolution.max(self.distance * self.scale);
        match worst_bend {
            Some((depth, flaw)) if depth > self.distance || self.distance == 0.0 => Err(flaw),
            _ if boundaries > 1 => Err(Flaw::SeveralBoundaries(boundaries)),
            Some((_, flaw)) if !is_near => Err(flaw),
            None if !is_near => Err(Flaw::SelfCrossing),
            _ => Ok(()),
        }
    }
}
