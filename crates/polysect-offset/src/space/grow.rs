//! The stages of a round offset: thin the surface, run a ball over it, drop what is buried, and cut the rest.

use polysect_geometry::thin::Thinning;
use polysect_geometry::{FillRule, Mesh};
use polysect_partition::{Options, Solid};
use polysect_spatial::used_items;

use super::ball::{Ball, large_faces};
use super::burial::Cover;
use super::envelope::{MOST_TRIANGLES, envelope};
use super::surface::{Kind, Surface};
use super::{convex, for_envelopes};
use crate::error::Error;

/// The share of the accuracy that thinning may use. The ball has the rest, on both sides of the sphere.
const THINNING: f64 = 2.0 / 3.0;
/// If thinning leaves more than this share of the triangles, the accuracy is better spent on a coarser ball.
const MOST_LEFT: f64 = 0.75;
/// Triangles whose normals are nearer than this are parts of one flat face. That covers 32-bit input.
const FLAT: f64 = 1e-5;
/// A part counts as machined if its large flat faces make up more than this share of its surface.
const MACHINED: f64 = 0.1;
/// The share of the accuracy by which a solid may miss being convex.
const CONVEX: f64 = 0.01;

/// The points within a distance of a surface or behind it or, for a solid that is inside out, all others.
/// The accuracy is a share of the distance.
pub(super) fn grown(
    mesh: &Mesh,
    kind: Kind,
    distance: f64,
    accuracy: f64,
    options: &Options,
) -> Result<Solid, Error> {
    let mut surface = Surface::new(mesh, kind)?;
    if mesh.is_empty() {
        return Ok(Solid::default());
    } else if kind == Kind::InsideOut
        && let Some(core) = convex::shrunk(&surface, distance, CONVEX * accuracy * distance)?
    {
        return Ok(Solid::new(&core, &for_envelopes(options, FillRule::Positive))?);
    }
    // The roundings of a machined part stay inside the true ones, as its own do. A scan can use a coarser ball.
    let (large, share) = large_faces(&surface);
    let is_machined = share > MACHINED;
    let mut band = [accuracy, if is_machined { 0.0 } else { accuracy }];
    if let Some(thinned) = thinned(mesh, &surface, &large, THINNING * accuracy * distance)? {
        (surface, band) = (Surface::new(&thinned, kind)?, [(1.0 - THINNING) * accuracy; 2]);
    }
    let ball = Ball::new(distance, band, &surface)?;
    let cover = Cover::new(&surface, &ball);
    // The envelope of a solid that is inside out winds one less than that of its complement would.
    let options =
        for_envelopes(options, if kind == Kind::InsideOut { FillRule::Negative } else { FillRule::Positive });
    let is_exposed = |point, margin| cover.is_exposed(point, margin);
    // Where pieces only abut, as among flat faces they may, their sides are what seals the gap between them. The engine
    // sees a gap, so what is left out changes the time and not the result.
    for keeps_sides in [false, true].into_iter().skip(usize::from(is_machined)) {
        let exposed = cover.without_buried(&envelope(&surface, &ball.tool, MOST_TRIANGLES)?, keeps_sides)?;
        let solid =
            Solid::of_envelope(&exposed, kind == Kind::InsideOut, is_exposed, accuracy * distance, &options)?;
        if let Some(solid) = solid {
            return Ok(solid);
        }
    }
    Ok(Solid::new(&envelope(&surface, &ball.tool.whole(), MOST_TRIANGLES)?.mesh, &options)?)
}

/// The corners of flat faces stay, so that those stay flat and move exactly.
fn thinned(mesh: &Mesh, surface: &Surface, large: &[usize], distance: f64) -> Result<Option<Mesh>, Error> {
    let (points, triangles) = (mesh.coordinates(), mesh.indices().as_chunks::<3>().0);
    let is_flat =
        |[a, b]: &[u32; 2]| (surface.normals[*a as usize] - surface.normals[*b as usize]).amax() < FLAT;
    let flat =
        surface.edges.iter().map(|edge| edge.faces).filter(is_flat).flatten().map(|face| face as usize);
    let mut is_fixed = vec![false; points.len()];
    for face in flat.chain(large.iter().copied()) {
        surface.triangles[face].iter().for_each(|&vertex| is_fixed[vertex as usize] = true);
    }
    let mut kept = Thinning::new(points, triangles, distance, |vertex| is_fixed[vertex]).triangles();
    if kept.len() as f64 > MOST_LEFT * triangles.len() as f64 {
        return Ok(None);
    }
    let points = used_items(kept.as_flattened_mut(), |vertex| points[vertex]);
    Mesh::from_triangles(points, kept).map(Some).map_err(|_| Error::Internal("a thinned surface has no mesh"))
}
