//! The nearest points of segments and triangles, in plain floats. Coordinates must be so moderate that products of
//! four differences stay in range.

use crate::vectors::{cross, dot, scaled, vector};

type Vector = [f64; 3];

/// The vector from the nearest point of a segment to `point`.
#[inline(always)]
pub fn from_segment([start, end]: [Vector; 2], point: Vector) -> Vector {
    let (along, to_point) = (vector(start, end), vector(start, point));
    let share = dot(along, to_point) / dot(along, along);
    // The comparison also takes care of the NaN that a segment without length gives.
    vector(scaled(along, if share > 0.0 { share.min(1.0) } else { 0.0 }), to_point)
}

/// The square of the distance from a point to a segment.
#[inline(always)]
pub fn square_to_segment(segment: [Vector; 2], point: Vector) -> f64 {
    let gap = from_segment(segment, point);
    dot(gap, gap)
}

/// The square of the distance from a point to a triangle, which need have no area.
///
/// ```
/// use polysect_predicates::nearest::square_to_triangle;
///
/// let ground = [[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]];
/// assert_eq!(square_to_triangle(ground, [1.0, 1.0, 3.0]), 9.0);
/// assert_eq!(square_to_triangle(ground, [1.0, -4.0, 3.0]), 25.0);
/// ```
#[inline]
pub fn square_to_triangle([a, b, c]: [Vector; 3], point: Vector) -> f64 {
    let normal = cross(vector(a, b), vector(a, c));
    let mut least = f64::INFINITY;
    for [start, end] in [[a, b], [b, c], [c, a]] {
        if dot(cross(vector(start, end), vector(start, point)), normal) <= 0.0 {
            least = least.min(square_to_segment([start, end], point));
        }
    }
    if least < f64::INFINITY { least } else { dot(normal, vector(a, point)).powi(2) / dot(normal, normal) }
}
