//! Meshes that are valid as rounded.
//!
//! Rounding moves each point of the surface by less than an ulp, so the surface still goes once
//! round the centre of any larger ball inside the solid. If every triangle also still turns its back
//! on that centre, each ray from it meets the surface once, and the mesh is valid.
//!
//! Otherwise the answer is the hull of the rounded vertices, which is valid and within an ulp too.

use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Face, Mesh, Precision};
use polysect_predicates::orient3d;
use polysect_spatial::map_ranges;

use crate::body::Body;
use crate::field::{cross, dot, minus, size, times};
use crate::{Error, Options, hull};

/// A solid that rounding broke, or that is no thicker than `thinnest`, may come out empty.
pub(crate) fn mesh(body: &Body, options: &Options, thinnest: f64) -> Result<Mesh, Error> {
    if body.faces.is_empty() || (2.0 * body.core.radius <= thinnest && is_skin(body, thinnest)) {
        return Ok(Mesh::new());
    }
    let narrow = (options.precision == Precision::Single).then(|| narrowed(&body.points)).transpose()?;
    let (points, is_valid) = match &narrow {
        Some(narrow) if *narrow != body.points => (narrow, false),
        _ => (&body.points, body.has_float_vertices() || is_star_shaped(body)),
    };
    let rebuilt = (!is_valid).then(|| hull::of(points));
    let body = rebuilt.as_ref().unwrap_or(body);
    let mesh = if body.faces.is_empty() { Mesh::new() } else { body.mesh(1.0) };
    Ok(if options.triangulate { mesh.triangulated() } else { mesh })
}

fn narrowed(points: &[[f64; 3]]) -> Result<Vec<[f64; 3]>, Error> {
    let narrow = |&point: &[f64; 3]| {
        let narrow = point.map(|x| f64::from(x as f32));
        if size(&narrow).is_finite() { Ok(narrow) } else { Err(Error::Overflow { point: point.into() }) }
    };
    points.iter().map(narrow).collect()
}

/// Whether the mean thickness, twice the volume over the area, is within `thinnest`.
fn is_skin(body: &Body, thinnest: f64) -> bool {
    let scale = body.extent.unit_scale();
    thinnest > 0.0 && {
        let mesh = body.mesh(scale);
        2.0 * mesh.volume() <= thinnest * scale * mesh.surface_area()
    }
}

fn is_star_shaped(body: &Body) -> bool {
    let (points, scale, radius) = (&body.points, body.extent.unit_scale(), body.core.radius);
    let ulp = (f64::EPSILON * body.extent.magnitude()).max(f64::MIN_POSITIVE);
    // No triangle of a convex polygon is narrower than its narrowest corner. One wider than this
    // cannot be tilted so far as to face the centre.
    let wide = 64.0 * ulp * scale * (size(&body.extent.half_size()) / radius);
    let is_wide = |corners: &[u32]| {
        let at = |vertex: u32| times(&points[vertex as usize], &scale);
        let (mut a, mut b) = (at(corners[corners.len() - 2]), at(corners[corners.len() - 1]));
        corners.iter().all(|&vertex| {
            let c = at(vertex);
            let (chord, area) = (minus(&c, &a), cross(&minus(&c, &a), &minus(&b, &a)));
            (a, b) = (b, c);
            dot(&area, &area) > wide * wide * dot(&chord, &chord).max(wide * wide)
        })
    };
    let all_face_out = |faces: std::ops::Range<usize>| {
        let (mut triangulator, mut triangles) = (Triangulator::default(), Vec::new());
        let is_moved = |corners: &&[u32]| corners.iter().any(|&vertex| body.is_rounded(vertex as usize));
        let mut doubtful =
            faces.map(|face| &body.faces[face]).filter(is_moved).filter(|corners| !is_wide(corners));
        doubtful.all(|corners| triangulator.face(Face::new(corners), points, &mut triangles))
            && triangles.iter().all(|triangle| {
                let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
                orient3d(a, b, c, body.core.centre).is_negative()
            })
    };
    radius > 2.0 * ulp && !map_ranges(body.faces.len(), 1 << 13, all_face_out).contains(&false)
}
