//! A polyhedron that stands for a ball. Its vertices are on the sphere.

use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashMap;

use super::surface::{Surface, Vector, normal};
use super::tool::Tool;
use crate::error::Error;

/// The most vertices of a ball, which is then true to about 1/30,000 of its radius.
const MOST_VERTICES: usize = 1 << 16;
/// A direction in which this share of the surface faces gets a vertex of its own.
const LARGE: f64 = 1e-3;
/// Normals that agree to about one part in so many are one direction, which covers 32-bit input.
const PARALLEL: f64 = 1e5;
/// Vertices nearer than this share of a step would make slivers.
const CROWDED: f64 = 0.2;
/// A little less than the widest angle from a facet's middle to its corner, times the steps in a quarter turn.
const SPREAD: f64 = 0.9;

/// It is within a share of the radius of the true ball, and touches that where the surface's large flat
/// faces do, so that those move by exactly the radius.
pub(super) fn ball(radius: f64, accuracy: f64, surface: &Surface) -> Result<Tool, Error> {
    let (normals, mut steps) = (large_normals(surface), (SPREAD / (2.0 * accuracy).sqrt()).max(1.0) as usize);
    while steps.saturating_pow(2) < MOST_VERTICES / 4 {
        let gap = CROWDED * FRAC_PI_2 / steps as f64;
        let is_clear = |others: &[Vector], direction: &Vector| {
            others.iter().all(|other| (other - direction).norm() > gap)
        };
        let mut directions = Vec::new();
        for normal in &normals {
            directions.extend(is_clear(&directions, normal).then_some(*normal));
        }
        let grid = Vec::from_iter(grid(steps).filter(|direction| is_clear(&directions, direction)));
        let points =
            Vec::from_iter(directions.iter().chain(&grid).map(|direction| (direction * radius).into()));
        let tool = Tool::around(&points)?.ok_or(Error::Internal("a ball is flat"))?;
        let heights = tool.facets.iter().map(|facet| {
            let corners = facet.corners.map(|corner| tool.points[corner] / radius);
            normal(corners).dot(&corners[0])
        });
        if heights.fold(1.0, f64::min) >= 1.0 - accuracy {
            return Ok(tool);
        }
        steps += 1 + steps / 32;
    }
    Err(Error::TooFine(MOST_VERTICES))
}

/// A divided octahedron, with even steps along the three coordinate planes.
fn grid(steps: usize) -> impl Iterator<Item = Vector> {
    let steps = steps as i32;
    let sine = move |step: i32| libm::sin(FRAC_PI_2 * f64::from(step) / f64::from(steps));
    (-steps..=steps).flat_map(move |x| {
        (x.abs() - steps..=steps - x.abs()).flat_map(move |y| {
            let z = steps - x.abs() - y.abs();
            [z, -z]
                .into_iter()
                .take(1 + usize::from(z > 0))
                .map(move |z| Vector::from([x, y, z].map(sine)).normalize())
        })
    })
}

/// From the largest area down.
fn large_normals(surface: &Surface) -> Vec<Vector> {
    struct Direction {
        area: f64,
        /// The largest triangle's, whose normal is the most exact.
        largest: f64,
        normal: Vector,
    }
    let scale = surface.points.iter().fold(f64::MIN_POSITIVE, |most, point| most.max(point.amax()));
    let (mut positions, mut directions) = (FxHashMap::default(), Vec::new());
    for (face, &normal) in surface.normals.iter().enumerate().filter(|(_, normal)| normal.amax() > 0.0) {
        let [a, b, c] = surface.corners(face).map(|corner| corner / scale);
        let (area, key) =
            ((b - a).cross(&(c - a)).norm(), <[f64; 3]>::from(normal).map(|x| (x * PARALLEL).round() as i32));
        let position = *positions.entry(key).or_insert_with(|| {
            directions.push(Direction { area: 0.0, largest: 0.0, normal });
            directions.len() - 1
        });
        let direction = &mut directions[position];
        direction.area += area;
        if area > direction.largest {
            (direction.largest, direction.normal) = (area, normal);
        }
    }
    let total: f64 = directions.iter().map(|direction| direction.area).sum();
    directions.retain(|direction| direction.area > LARGE * total);
    directions.sort_by(|a, b| b.area.total_cmp(&a.area));
    directions.into_iter().map(|direction| direction.normal).collect()
}
