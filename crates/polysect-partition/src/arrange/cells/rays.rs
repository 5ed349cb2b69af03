//! The winding number just in front of a face of an arrangement.

use crate::Error;
use crate::arrange::Surroundings;
use crate::arrange::faces::Faces;
use crate::pairs::hierarchy::Hierarchy;
use crate::ray::Ray;
use crate::store::FacetId;

/// The winding number in front of the face's first piece.
pub(super) fn winding_in_front(
    faces: &Faces,
    hierarchy: &Hierarchy,
    surroundings: &Surroundings,
    face: FacetId,
) -> Result<i32, Error> {
    let ray = Ray::in_front_of(faces.triangle(face), &surroundings.space)?;
    let mut winding = (surroundings.winding)(&ray);
    for other in hierarchy.along(ray.segment).into_iter().map(FacetId::from_u32) {
        let (step, loops) = (ray.step_at(faces.triangle(other)), faces.loops(other));
        if step == 0 {
            continue;
        }
        let mut is_hit = false;
        loops.visit_edges(
            |edges| ray.may_be_flanked_in(edges),
            |corner| is_hit ^= ray.is_flanked_by(loops.edge(corner).map(|vertex| faces.point(vertex))),
        );
        winding += if is_hit { step } else { 0 };
    }
    Ok(winding)
}
