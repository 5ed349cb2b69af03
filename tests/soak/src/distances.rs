//! An offset's promise: its border is at the distance from the input, and all else is on the right side of it.

use polysect_geometry::nalgebra::Vector3;
use polysect_geometry::{Mesh, Region};
use polysect_predicates::nearest::{square_to_segment, square_to_triangle};

use crate::Failure;
use crate::judge::close;

type Vector = Vector3<f64>;

/// About so many places of a border are measured.
const SAMPLE: usize = 200;

fn edges(region: &Region) -> impl Iterator<Item = [Vector; 2]> {
    let ends = region.rings().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    ends.map(|(a, b)| [a, b].map(|&[x, y]| Vector::new(x, y, 0.0)))
}

pub fn in_the_plane(given: &Region, moved: &Region, distance: f64, accuracy: f64) -> Result<(), Failure> {
    edges(moved).flat_map(|[a, b]| [a, a.lerp(&b, 0.5)]).try_for_each(|point| {
        let squares = edges(given).map(|edge| square_to_segment(edge.map(Into::into), point.into()));
        close("a border that strays", squares.fold(f64::INFINITY, f64::min).sqrt(), distance.abs(), accuracy)
    })
}

fn triangles(mesh: &Mesh) -> Vec<[Vector; 3]> {
    mesh.triangles()
        .0
        .iter()
        .map(|corners| corners.map(|at| mesh.coordinates()[at as usize].into()))
        .collect()
}

/// By the solid angle of all faces.
fn holds(solid: &[[Vector; 3]], point: Vector) -> bool {
    let half_angle = |corners: &[Vector; 3]| {
        let [a, b, c] = corners.map(|corner| (corner - point).normalize());
        libm::atan2(a.dot(&b.cross(&c)), 1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    solid.iter().map(half_angle).sum::<f64>() > std::f64::consts::PI
}

pub fn in_space(given: &Mesh, moved: &Mesh, distance: f64, accuracy: f64) -> Result<(), Failure> {
    let (given, moved) = (triangles(given), triangles(moved));
    let signed = |point: Vector| {
        let squares = given.iter().map(|corners| square_to_triangle(corners.map(Into::into), point.into()));
        squares.fold(f64::INFINITY, f64::min).sqrt() * if holds(&given, point) { -1.0 } else { 1.0 }
    };
    for &[a, b, c] in moved.iter().step_by(moved.len() / SAMPLE + 1) {
        for point in [a, (a + b + c) / 3.0] {
            close("a border that strays", signed(point), distance, accuracy)?;
        }
    }
    // Points just short of the distance from a face, and just beyond it, would show a part that is missing.
    for &[a, b, c] in given.iter().step_by(8 * given.len() / SAMPLE + 1) {
        let Some(normal) = (b - a).cross(&(c - a)).try_normalize(0.0) else { continue };
        for height in [distance - 2.0 * accuracy, distance + 2.0 * accuracy] {
            let point = (a + b + c) / 3.0 + normal * height;
            let beyond = signed(point) - distance;
            if beyond.abs() > accuracy && holds(&moved, point) != (beyond < 0.0) {
                return Err(Failure::new(
                    "a point on the wrong side",
                    format_args!("{:?}", point.as_slice()),
                ));
            }
        }
    }
    Ok(())
}
