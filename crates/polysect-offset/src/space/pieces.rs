//! Divides a solid into convex cells, by the planes of its own faces.
//!
//! Floats suffice here. The cells' sums with another solid overlap widely, so a sliver that is lost or
//! gained between two cells changes the result only by its own width.

use polysect_convex::ConvexPolyhedron;
use polysect_spatial::{Extent, cyclic_pairs, leaders};

use super::surface::{Surface, Vector};
use crate::error::Error;

/// As a share of the largest coordinate: some thousands of ulps, as the 3D engine's tolerance is.
const NOISE: f64 = 1e-12;
/// How many faces offer their plane, and how many judge each offer.
const SAMPLE: usize = 32;

#[derive(Clone, Copy)]
struct Plane {
    normal: Vector,
    offset: f64,
}

impl Plane {
    fn height(&self, point: &Vector) -> f64 {
        self.normal.dot(point) - self.offset
    }

    fn row(&self, sign: f64) -> [f64; 4] {
        [self.normal.x, self.normal.y, self.normal.z, self.offset].map(|x| sign * x)
    }
}

/// What is left of a face in a cell.
struct Fragment {
    plane: Plane,
    corners: Vec<Vector>,
}

struct Cell {
    /// Its half-spaces.
    rows: Vec<[f64; 4]>,
    fragments: Vec<Fragment>,
}

/// The vertices of each cell, or `None` if the cells are more than `most`.
pub(super) fn convex_pieces(surface: &Surface, most: usize) -> Result<Option<Vec<Vec<[f64; 3]>>>, Error> {
    let extent = Extent::of(surface.points.iter().map(|&point| point.into()));
    let noise = NOISE * extent.magnitude();
    let sides = (0..3).flat_map(|axis| {
        let side = |offset| Plane { normal: Vector::ith(axis, 1.0), offset };
        [side(extent.high[axis]).row(1.0), side(extent.low[axis]).row(-1.0)]
    });
    let fragments = surface.normals.iter().enumerate().map(|(face, &normal)| {
        let corners = surface.corners(face);
        Fragment { plane: Plane { normal, offset: normal.dot(&corners[0]) }, corners: corners.to_vec() }
    });
    let fragments = fragments.filter(|fragment| !is_sliver(&fragment.corners, noise)).collect();
    let (mut cells, mut pieces) = (vec![Cell { rows: sides.collect(), fragments }], Vec::new());
    while let Some(Cell { mut rows, fragments }) = cells.pop() {
        let Some(plane) = splitter(&fragments, noise) else { continue };
        let [front, back] = split(fragments, &plane, noise);
        if !front.is_empty() {
            cells.push(Cell { rows: [&rows[..], &[plane.row(-1.0)]].concat(), fragments: front });
        }
        rows.push(plane.row(1.0));
        if back.is_empty() {
            // Planes that should meet in one point leave a cluster there.
            let vertices = ConvexPolyhedron::from_half_spaces(&rows)?.vertices().to_vec();
            let own = (0..).zip(leaders(&vertices, noise)).filter(|(own, leader)| own == leader);
            pieces.push(own.map(|(own, _)| vertices[own as usize]).collect());
        } else {
            cells.push(Cell { rows, fragments: back });
        }
        if pieces.len() > most {
            return Ok(None);
        }
    }
    Ok(Some(pieces))
}

/// Whether a triangle is so thin that its plane means nothing.
fn is_sliver(corners: &[Vector], noise: f64) -> bool {
    let longest = cyclic_pairs(corners).map(|[a, b]| (b - a).amax()).fold(0.0, f64::max);
    ((corners[1] - corners[0]) / longest).cross(&(corners[2] - corners[0])).amax() <= noise
}

/// A plane that halves the fragments, and cuts few. One with nothing in front only wraps a piece.
fn splitter(fragments: &[Fragment], noise: f64) -> Option<Plane> {
    let sample = || fragments.iter().step_by(fragments.len() / SAMPLE + 1);
    let larger_half = |plane: &Plane| {
        let reaching = |sign: f64| {
            sample().filter(|it| it.corners.iter().any(|corner| sign * plane.height(corner) > noise)).count()
        };
        reaching(1.0).max(reaching(-1.0))
    };
    sample().map(|fragment| fragment.plane).min_by_key(larger_half)
}

/// The parts in front and behind. Those in the plane are done with.
fn split(fragments: Vec<Fragment>, plane: &Plane, noise: f64) -> [Vec<Fragment>; 2] {
    let mut halves = [Vec::new(), Vec::new()];
    let height =
        |corner: &Vector| Some(plane.height(corner)).filter(|height| height.abs() > noise).unwrap_or(0.0);
    for fragment in fragments.into_iter().filter(|it| it.plane.row(1.0) != plane.row(1.0)) {
        match [1.0, -1.0].map(|sign| fragment.corners.iter().any(|corner| sign * height(corner) > 0.0)) {
            [false, false] => {}
            [true, true] => {
                for (half, sign) in halves.iter_mut().zip([1.0, -1.0]) {
                    let mut corners = Vec::new();
                    for [a, b] in cyclic_pairs(&fragment.corners) {
                        let (from, to) = (sign * height(&a), sign * height(&b));
                        corners.extend((from >= 0.0).then_some(a));
                        corners.extend(
                            (from.min(to) < 0.0 && from.max(to) > 0.0)
                                .then(|| a.lerp(&b, from / (from - to))),
                        );
                    }
                    half.push(Fragment { corners, ..fragment });
                }
            }
            [_, is_behind] => halves[usize::from(is_behind)].push(fragment),
        }
    }
    halves
}
