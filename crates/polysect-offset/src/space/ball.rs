//! A polyhedron that stands for a ball.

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
/// Vertices use only this share of the room outside the sphere, which leaves some for rounding.
const SPARED: f64 = 0.95;
/// A point this share of the band further in than the ball's facets is well buried, whatever rounding does.
const BURIED: f64 = 1.0 / 32.0;
/// The sides of pieces reach this share of the band further in still.
const SIDES: f64 = 1.0 / 4.0;

pub(super) struct Ball {
    /// Hollowed out.
    pub tool: Tool,
    pub radius: f64,
    /// Shares of the radius: that within which a point is well buried, and that which no vertex passes.
    pub deep: f64,
    pub far: f64,
}

impl Ball {
    /// It is within a band about the sphere, given as the shares of the radius inside and outside. It touches the
    /// sphere where the surface's large flat faces do, so that those move by exactly the radius.
    pub fn new(radius: f64, [inside, outside]: [f64; 2], surface: &Surface) -> Result<Self, Error> {
        let (normals, outside) = (Directions::of(surface).large_normals(), SPARED * outside);
        let band = inside + outside;
        let mut steps = (SPREAD / (2.0 * band).sqrt()).max(1.0) as usize;
        while steps.saturating_pow(2) < MOST_VERTICES / 4 {
            let gap = CROWDED * FRAC_PI_2 / steps as f64;
            let is_clear = |others: &[Vector], direction: &Vector| {
                others.iter().all(|other| (other - direction).norm() > gap)
            };
            let mut directions = Vec::new();
            for normal in &normals {
                directions.extend(is_clear(&directions, normal).then_some(*normal));
            }
            // A vertex outside the sphere must not stand out beyond those that large faces rest on.
            let pushed_out = |direction: Vector| {
                let nearest = directions.iter().map(|normal| normal.dot(&direction)).fold(0.0, f64::max);
                direction * ((1.0 - BURIED * band) / nearest).clamp(1.0, 1.0 + outside)
            };
            let grid = grid(steps).filter(|direction| is_clear(&directions, direction)).map(pushed_out);
            let points =
                Vec::from_iter(directions.iter().copied().chain(grid).map(|point| (point * radius).into()));
            let mut tool = Tool::around(&points)?.ok_or(Error::Internal("a ball is flat"))?;
            let heights = tool.facets.iter().map(|facet| {
                let corners = facet.corners.map(|corner| tool.points[corner] / radius);
                normal(corners).dot(&corners[0])
            });
            let least = heights.fold(1.0, f64::min);
            if least >= 1.0 - inside {
                let (deep, far) = (least - BURIED * band, 1.0 + outside);
                tool.hollow_out((deep - SIDES * band) / far);
                return Ok(Self { tool, radius, deep, far });
            }
            steps += 1 + steps / 32;
        }
        Err(Error::TooFine(MOST_VERTICES))
    }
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

/// The triangles that face as much of the surface does, and their share of it.
pub(super) fn large_faces(surface: &Surface) -> (Vec<usize>, f64) {
    let directions = Directions::of(surface);
    let is_large = |&face: &usize| directions.is_large(&directions.list[directions.of_face[face]]);
    let area: f64 = directions.list.iter().filter(|it| directions.is_large(it)).map(|it| it.area).sum();
    ((0..surface.triangles.len()).filter(is_large).collect(), area / directions.area)
}

struct Direction {
    area: f64,
    /// The largest triangle's, whose normal is the most exact.
    largest: f64,
    normal: Vector,
}

/// The directions in which a surface faces.
struct Directions {
    list: Vec<Direction>,
    of_face: Vec<usize>,
    area: f64,
}

impl Directions {
    fn of(surface: &Surface) -> Self {
        let scale = surface.points.iter().fold(f64::MIN_POSITIVE, |most, point| most.max(point.amax()));
        let (mut positions, mut list, mut of_face) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (face, &normal) in surface.normals.iter().enumerate() {
            let [a, b, c] = surface.corners(face).map(|corner| corner / scale);
            let area = if normal.amax() > 0.0 { (b - a).cross(&(c - a)).norm() } else { 0.0 };
            let key = <[f64; 3]>::from(normal).map(|x| (x * PARALLEL).round() as i32);
            let position = *positions.entry(key).or_insert_with(|| {
                list.push(Direction { area: 0.0, largest: 0.0, normal });
                list.len() - 1
            });
            of_face.push(position);
            let direction = &mut list[position];
            direction.area += area;
            if area > direction.largest {
                (direction.largest, direction.normal) = (area, normal);
            }
        }
        Self { area: list.iter().map(|direction| direction.area).sum(), list, of_face }
    }

    fn is_large(&self, direction: &Direction) -> bool {
        direction.area > LARGE * self.area
    }

    /// From the largest area down.
    fn large_normals(&self) -> Vec<Vector> {
        let mut large = Vec::from_iter(self.list.iter().filter(|direction| self.is_large(direction)));
        large.sort_by(|a, b| b.area.total_cmp(&a.area));
        large.into_iter().map(|direction| direction.normal).collect()
    }
}
