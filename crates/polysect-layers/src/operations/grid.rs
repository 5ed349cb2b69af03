//! Snap rounding, after Greene and Hobby.
//!
//! The cell of the grid around each vertex is *hot*, and each edge is bent through the middle of every hot
//! cell that it passes. Edges that did not cross then still do not, though they may coincide; what has so
//! collapsed has no winding number, and goes. Neighbours are bent alike, so they still share their borders.
//!
//! That argument is about true multiples of the step, and floats miss those by a little. So the polygons are
//! resolved exactly, and in the rare case that this makes a crossing, all is rounded again.

use polysect_geometry::FillRule;
use polysect_predicates::orient2d;

use super::error::Error;
use super::tasks::{each, redrawn, resolved};
use super::vertices::{Point, Vertices, routed};
use crate::Feature;

pub(super) const MOST_ROUNDS: usize = 64;
/// Whole numbers up to this one are floats.
const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Its step is `digits` times a power of ten.
struct Grid {
    step: f64,
    digits: u64,
    exponent: i32,
    /// What the digits are divided by, if that is a float.
    divisor: Option<f64>,
}

impl Grid {
    /// The step is positive and finite.
    fn new(step: f64) -> Self {
        let text = format!("{step:e}");
        let (mantissa, power) = text.split_once('e').unwrap_or((&text, "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit);
        let exponent = power.parse().unwrap_or(0) + 1 - digits.clone().count() as i32;
        let digits = digits.fold(0, |number, digit| 10 * number + u64::from(digit - b'0'));
        let divisor = (-22..=0).contains(&exponent).then(|| (exponent..0).fold(1.0, |power, _| power * 10.0));
        Self { step, digits, exponent, divisor }
    }

    /// The float nearest to so many steps.
    fn multiple(&self, count: i64) -> f64 {
        let whole = i128::from(count) * i128::from(self.digits);
        match self.divisor {
            Some(divisor) if (whole as f64).abs() < EXACT => whole as f64 / divisor,
            _ => format!("{whole}e{}", self.exponent).parse().unwrap_or(f64::INFINITY),
        }
    }

    fn rounded(&self, value: f64) -> f64 {
        let steps = value / self.step;
        if steps.abs() < EXACT / 16.0 {
            self.multiple(cell_of(steps) as i64)
        } else if steps.abs() < 2.0 * EXACT {
            // The quotient may be off by some steps.
            let near = (-4..=4).map(|offset| self.multiple(steps as i64 + offset));
            near.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs())).unwrap_or(value)
        } else {
            // The grid is finer than the floats.
            value
        }
    }

    fn place(&self, point: Point) -> Point {
        point.map(|value| self.rounded(value))
    }

    /// Whether an edge passes the cell around a point of the grid. A cell holds its lower and left sides.
    fn passes(&self, edge: [Point; 2], middle: Point) -> bool {
        let [from, to, middle] = [edge[0], edge[1], middle].map(|point| point.map(|x| x / self.step));
        let [x, y] = middle.map(cell_of);
        let spans = |i: usize, at: f64| from[i].min(to[i]) < at + 0.5 && from[i].max(to[i]) >= at - 0.5;
        let is_finite = from.iter().chain(&to).all(|x| x.is_finite());
        is_finite && spans(0, x) && spans(1, y) && {
            let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
            let sides = corners.map(|[right, up]| orient2d(from, to, [x + right, y + up]));
            sides[0].is_zero()
                || (sides.iter().any(|it| it.is_positive()) && sides.iter().any(|it| it.is_negative()))
        }
    }
}

/// The nearest whole number, and of two the greater.
fn cell_of(steps: f64) -> f64 {
    let nearest = steps.round();
    if steps - nearest == 0.5 { nearest + 1.0 } else { nearest }
}

/// Whether every vertex is a point of the grid.
pub(super) fn holds(features: &[Feature], step: f64) -> bool {
    let grid = Grid::new(step);
    features.iter().flat_map(Feature::coordinates).all(|point| grid.place(point) == point)
}

/// Rounds features together. Their polygons are valid.
pub(super) fn round(features: &mut [Feature], step: f64) -> Result<(), Error> {
    let grid = Grid::new(step);
    for _ in 0..MOST_ROUNDS {
        let hot =
            Vertices::new(features.iter().flat_map(Feature::coordinates).map(|point| grid.place(point)));
        let bent = |line: &[Point]| {
            let passed = |edge: [Point; 2]| {
                let ends = edge.map(|end| grid.place(end));
                hot.along(edge, step, |middle| !ends.contains(&middle) && grid.passes(edge, middle))
            };
            let mut points: Vec<_> =
                routed(line, passed).into_iter().map(|point| grid.place(point)).collect();
            points.dedup();
            points
        };
        let rounded = each(features.len(), |at| {
            let mut feature = redrawn(&features[at], bent);
            feature.points.iter_mut().for_each(|point| *point = grid.place(*point));
            Ok(Feature { region: resolved(&feature.region, FillRule::Positive)?, ..feature })
        })?;
        for (feature, Feature { region, paths, points, .. }) in features.iter_mut().zip(rounded) {
            (feature.region, feature.paths, feature.points) = (region, paths, points);
        }
        if holds(features, step) {
            return match_borders(features);
        }
    }
    Err(Error::Unsettled(MOST_ROUNDS))
}

/// Resolving drops a vertex within a straight border, though a neighbour may have a corner there.
fn match_borders(features: &mut [Feature]) -> Result<(), Error> {
    let corners = Vertices::new(features.iter().flat_map(|it| it.region.coordinates()).copied());
    let matched =
        |at: usize| Ok(redrawn(&features[at], |line| routed(line, |edge| corners.within(edge))).region);
    let regions = each(features.len(), matched)?;
    features.iter_mut().zip(regions).for_each(|(feature, region)| feature.region = region);
    Ok(())
}
