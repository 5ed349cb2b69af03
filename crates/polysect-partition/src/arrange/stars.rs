//! Looks at the faces around each vertex, before an operand is tested against itself.
//!
//! Nearly all pairs of an operand's faces whose boxes meet share a vertex. If the triangles around
//! that vertex can be seen all from the front, going round it once, they meet only as they should,
//! and those pairs need no test.

use std::ops::Range;

use polysect_spatial::{Lists, concat, distinct, map_ranges};

use crate::arrange::faces::Faces;
use crate::inspect::{StarTest, is_one_fan, shares_any};
use crate::pairs::hierarchy::Faceted;
use crate::store::FacetId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Star {
    /// One fan of triangles, none of which overlaps another. A convex polygon that is made of such
    /// triangles stays within their wedges, and so meets no other face of the fan either.
    Embedded,
    /// One fan of faces with area.
    Manifold,
    Irregular,
}

#[derive(Debug)]
pub(crate) struct Stars {
    pub stars: Vec<Star>,
    /// The faces without area, in order. They take no further part.
    pub flat: Vec<FacetId>,
}

impl Stars {
    /// A star with a triangle that looks narrower than `margin` does not count as embedded.
    pub fn examine(faces: &Faces, margin: f64) -> Self {
        let corners = faces.ids().flat_map(|face| {
            let loops = faces.loops(face);
            loops.corners().map(move |corner| (loops.vertex(corner), (face, corner)))
        });
        let around = Lists::grouped(faces.points().len(), corners);
        let parts = map_ranges(around.len(), 2048, |vertices| classify(faces, &around, vertices, margin));
        let (stars, flat): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        Self { stars: concat(stars), flat: distinct(concat(flat)) }
    }

    /// Whether two faces are known to meet only in what they share.
    #[inline(always)]
    pub fn excuses(&self, faces: &Faces, [first, second]: [FacetId; 2]) -> bool {
        let is_embedded = |vertex: u32| self.stars[vertex as usize] == Star::Embedded;
        if let (Some(first), Some(second)) = (faces.as_triangle(first), faces.as_triangle(second)) {
            return shares_any(first, second, is_embedded);
        }
        let is_shared = |vertex: u32| faces.loops(second).vertices().any(|other| other == vertex);
        faces.is_convex(first)
            && faces.is_convex(second)
            && faces.loops(first).vertices().any(|vertex| is_embedded(vertex) && is_shared(vertex))
    }
}

impl Faceted for (&Faces, &Stars) {
    fn visit_corners(&self, item: u32, visit: &mut dyn FnMut(u32, [f64; 3])) {
        self.0
            .loops(FacetId::from_u32(item))
            .vertices()
            .for_each(|vertex| visit(vertex, self.0.point(vertex)));
    }

    fn is_hub(&self, vertex: u32) -> bool {
        self.1.stars.get(vertex as usize) == Some(&Star::Embedded)
    }
}

/// The stars of some vertices, and the flat faces in them. `around` has each vertex's faces and corners.
fn classify(
    faces: &Faces,
    around: &Lists<(FacetId, u32)>,
    vertices: Range<usize>,
    margin: f64,
) -> (Vec<Star>, Vec<FacetId>) {
    let (mut flat, mut wedges, mut test) = (Vec::new(), Vec::new(), StarTest::default());
    let star = |vertex: usize| {
        wedges.clear();
        wedges.extend(around[vertex].iter().map(|&(face, corner)| faces.loops(face).wedge(corner)));
        let all_triangles = faces.all_triangles()
            || around[vertex].iter().all(|&(face, _)| faces.as_triangle(face).is_some());
        if all_triangles && test.is_embedded(faces.points(), vertex as u32, wedges.iter().copied(), margin) {
            return Star::Embedded;
        }
        let known = flat.len();
        flat.extend(around[vertex].iter().map(|&(face, _)| face).filter(|&face| faces.view(face).is_err()));
        if flat.len() == known && is_one_fan(&mut wedges) { Star::Manifold } else { Star::Irregular }
    };
    (vertices.map(star).collect(), flat)
}
