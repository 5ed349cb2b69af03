//! Splines, as the Bézier curves that they are made of. Failures are causes.

use polysect_geometry::nalgebra::Vector3;

use super::groups::Record;
use crate::drawing::{Pen, Point, size_around};

/// A span costs the cube of its degree. CAD programs stop at 10 or 11.
const DEGREE_LIMIT: usize = 25;
/// A fit point's pull falls by half or more with each point between, so after these it is gone.
const WRAP: usize = 56;

/// The codes of a spline's parts, which differ within a hatch.
pub(super) struct Codes {
    pub degree: u16,
    pub weight: u16,
}

/// Draws a subpath. `place` takes the record's points to the drawing.
pub(super) fn trace(
    record: Record,
    codes: Codes,
    place: impl Fn(Vector3<f64>) -> Point,
    pen: &mut Pen,
) -> Result<(), String> {
    let controls: Vec<_> = record.points(10)?.into_iter().map(&place).collect();
    if controls.is_empty() {
        let spans = through_fit_points(record)?;
        let size = size_around(spans.iter().flatten().map(|&point| place(point)));
        return draw(
            spans.into_iter().map(|span| span.map(|point| place(point).push(1.0)).to_vec()),
            size,
            pen,
        );
    }
    let (degree, count) = (record.number(codes.degree, 3.0)? as usize, controls.len());
    let (knots, mut weights) = (record.numbers(40)?, record.numbers(codes.weight)?);
    if weights.is_empty() {
        weights = vec![1.0; count];
    }
    if degree > DEGREE_LIMIT {
        return Err(format!("the degree {degree} passes the limit of {DEGREE_LIMIT}"));
    } else if degree == 0 || count <= degree || knots.len() != count + degree + 1 || !knots.is_sorted() {
        return Err(format!(
            "{} knots in this order do not fit {count} control points of degree {degree}",
            knots.len()
        ));
    } else if weights.len() != count || weights.iter().any(|&weight| weight <= 0.0) {
        return Err("each control point needs a positive weight".to_owned());
    }
    let weighted: Vec<_> =
        controls.iter().zip(weights).map(|(point, weight)| point.push(1.0) * weight).collect();
    let spans = (degree..count).filter(|&span| knots[span] < knots[span + 1]);
    let bezier =
        |span: usize| bezier(&weighted[span - degree..=span], &knots[span + 1 - degree..=span + degree]);
    draw(spans.map(bezier), size_around(controls), pen)
}

fn draw(spans: impl Iterator<Item = Vec<Vector3<f64>>>, size: f64, pen: &mut Pen) -> Result<(), String> {
    for (position, controls) in spans.enumerate() {
        if position == 0 {
            pen.start_at_placed(controls[0].xy() / controls[0].z);
        }
        pen.rational_to(controls, size)?;
    }
    Ok(())
}

/// The Bézier points of the span between the two middle knots: the blossoms of its ends, by de Boor's
/// recursion.
fn bezier(controls: &[Vector3<f64>], knots: &[f64]) -> Vec<Vector3<f64>> {
    let degree = controls.len() - 1;
    let blossom = |later: usize| {
        let mut points = controls.to_vec();
        for level in 1..=degree {
            let t = knots[if level <= later { degree } else { degree - 1 }];
            for at in (level..=degree).rev() {
                let (low, high) = (knots[at - 1], knots[at + degree - level]);
                points[at] = points[at - 1].lerp(&points[at], (t - low) / (high - low));
            }
        }
        points[degree]
    };
    (0..=degree).map(blossom).collect()
}

/// The cubic spline that CAD programs lay through points: its parameter is the length of the chords, and
/// an end has the stated direction or else no curvature.
fn through_fit_points(record: Record) -> Result<Vec<[Vector3<f64>; 4]>, String> {
    let (mut points, is_closed) = (record.points(11)?, record.has(70, 1));
    points.dedup();
    if is_closed && points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    let count = points.len();
    if count < 2 {
        return Ok(Vec::new());
    }
    let mut wanted = 0..count - 1;
    if is_closed {
        points = (0..=count + 2 * WRAP).map(|at| points[(at + WRAP * (count - 1)) % count]).collect();
        wanted = WRAP..WRAP + count;
    }
    let lengths: Vec<_> = points.windows(2).map(|ends| (ends[1] - ends[0]).norm()).collect();
    let chord = |span: usize| (points[span + 1] - points[span]) / lengths[span];
    let [first, last] = [record.point(12)?, record.point(13)?].map(|direction| direction.try_normalize(0.0));
    // The equation for the derivative at each point, of those at the points before, there and after.
    let equation = |at: usize| match at {
        0 => first.map_or(([0.0, 2.0, 1.0], 3.0 * chord(0)), |direction| ([0.0, 1.0, 0.0], direction)),
        _ if at == lengths.len() => {
            last.map_or(([1.0, 2.0, 0.0], 3.0 * chord(at - 1)), |direction| ([0.0, 1.0, 0.0], direction))
        }
        _ => {
            let (before, after) = (lengths[at - 1], lengths[at]);
            ([after, 2.0 * (before + after), before], 3.0 * (after * chord(at - 1) + before * chord(at)))
        }
    };
    let mut rows: Vec<(f64, Vector3<f64>)> = Vec::new();
    for ([before, own, after], value) in (0..points.len()).map(equation) {
        let (factor, known) = rows.last().copied().unwrap_or_default();
        let pivot = own - before * factor;
        rows.push((after / pivot, (value - known * before) / pivot));
    }
    for at in (0..lengths.len()).rev() {
        rows[at].1 = rows[at].1 - rows[at + 1].1 * rows[at].0;
    }
    let span = |at: usize| {
        let [from, to] = [at, at + 1].map(|end| rows[end].1 * lengths[at] / 3.0);
        [points[at], points[at] + from, points[at + 1] - to, points[at + 1]]
    };
    Ok(wanted.map(span).collect())
}
