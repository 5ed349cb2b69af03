//! The winding numbers just in front of a face, by one exact ray.
//!
//! The ray runs towards -x from `a + e (b - a) + e^2 (c - a) + e^3 n`, for an infinitesimal `e`:
//! `a`, `b`, `c` are the face's anchor and its neighbours, and `n` is an axis that leaves the front.
//! No plane holds that point, so no case is degenerate.

use polysect_predicates::{Plane, Sign};

use crate::Error;
use crate::arrange::faces::Faces;
use crate::pairs::hierarchy::Hierarchy;

/// The winding number in front of the face's first piece. `left` gives the least x of all vertices.
pub(super) fn winding_in_front(
    faces: &Faces,
    hierarchy: &Hierarchy,
    left: impl Fn() -> f64,
    face: u32,
) -> Result<i32, Error> {
    let ([a, b, c], view) = (faces.triangle(face), faces.view(face)?);
    let outwards = if view.positive { Sign::Positive } else { Sign::Negative };
    let side = |plane: Plane| {
        plane
            .side(a)
            .or_else(|| plane.side(b))
            .or_else(|| plane.side(c))
            .or_else(|| plane.facing(view.axis) * outwards)
    };
    let is_above =
        |z: f64| [a, b, c].iter().find(|point| point[2] != z).map_or(view.positive, |point| point[2] > z);

    let mut winding = 0;
    for other in hierarchy.along_ray(a, left) {
        let (plane, shape) = (faces.plane(other), faces.loops(other));
        let facing = plane.facing(0);
        if facing.is_zero() || side(plane) != facing {
            continue;
        }
        let mut is_hit = false;
        shape.visit_edges(
            |edges| edges.low[2] <= a[2] && a[2] <= edges.high[2] && a[1] <= edges.high[1],
            |corner| {
                let [from, to] = shape.edge(corner).map(|vertex| faces.point(vertex));
                if is_above(from[2]) != is_above(to[2]) {
                    is_hit ^= side(Plane::Wall([from, to], 0)).is_positive() == (from[2] < to[2]);
                }
            },
        );
        winding += i32::from(is_hit) * if facing.is_negative() { 1 } else { -1 };
    }
    Ok(winding)
}
