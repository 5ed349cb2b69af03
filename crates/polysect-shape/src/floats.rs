//! Whether 32-bit floats are fine enough for a part.
//!
//! Near the origin they are, and an operation rounds its result straight to them. What vanishes then is as thin as
//! the noise of its operands. Far from it they may crush a part: at the coordinates of a map they are half a metre
//! apart. So such a result stays in 64 bits until it is written, when the harm can be measured.

use polysect_geometry::Mesh;
use polysect_io::Geometry;
use polysect_spatial::{Extent, Lists};

use crate::error::{Error, ErrorKind, Result};
use crate::shape::Shape;

/// A part is far out if its floats are this many times as coarse as they would be about the origin.
const FAR: f64 = 64.0;
/// Rounding may move a vertex by this share of a part's thickness, which changes its volume by 3.5% at worst.
const MOST_MOVE: f64 = 0.01;
/// So many vertices mostly show that a mesh is near, without a pass over all of them.
const SAMPLE: usize = 256;
const EPSILON: f64 = f32::EPSILON as f64;

fn sides(extent: &Extent<3>) -> [f64; 3] {
    if extent.is_empty() { [0.0; 3] } else { extent.half_size().map(|half| 2.0 * half) }
}

fn size(extent: &Extent<3>) -> f64 {
    sides(extent).into_iter().fold(0.0, f64::max)
}

/// That of 32-bit floats in a box.
fn spacing(extent: &Extent<3>) -> f64 {
    (EPSILON * extent.magnitude()).max(0f32.next_up().into())
}

fn is_far(extent: &Extent<3>) -> bool {
    !extent.is_empty() && spacing(extent) > FAR * EPSILON * size(extent)
}

fn is_thin(extent: &Extent<3>) -> bool {
    sides(extent).into_iter().any(|side| side > 0.0 && spacing(extent) > MOST_MOVE * side)
}

/// How far rounding moves a coordinate at most. One that overflows has an error of its own.
fn largest_move(mesh: &Mesh) -> f64 {
    let moves = mesh.coordinates().as_flattened().iter().map(|&x| (f64::from(x as f32) - x).abs());
    moves.filter(|distance| distance.is_finite()).fold(0.0, f64::max)
}

/// The box around a 3D shape, or around a part of it that is neither far out nor thin.
fn extent(shape: &Shape) -> Extent<3> {
    let is_telling =
        |sample: &Extent<3>| !is_far(sample) && !is_thin(sample) && !sides(sample).contains(&0.0);
    let of_points = |points: &[[f64; 3]]| {
        let sample = Extent::of(points.iter().step_by(1 + points.len() / SAMPLE).copied());
        if points.len() < SAMPLE || is_telling(&sample) { sample } else { Extent::of(points.iter().copied()) }
    };
    match shape.given() {
        Some(Geometry::Points3(points)) => of_points(points),
        Some(Geometry::Mesh(_) | Geometry::Scene(_)) => {
            of_points(shape.mesh().unwrap_or_default().coordinates())
        }
        _ => Extent::of(shape.bounds().into_iter().flatten().flatten().filter_map(|at| at.try_into().ok())),
    }
}

/// Whether whatever is made from these 3D shapes may be rounded straight to 32 bits.
pub(crate) fn are_near(shapes: &[Shape]) -> bool {
    let (mut all, mut any_is_known) = (Extent::of([]), false);
    for shape in shapes {
        any_is_known |= shape.is_near;
        if !shape.is_near {
            let own = extent(shape);
            let is_held = || !shape.is_pending() && shape.mesh().is_ok_and(|mesh| largest_move(&mesh) == 0.0);
            if is_thin(&own) && !is_held() {
                return false;
            }
            all = Extent::around([all, own]);
        }
    }
    any_is_known || !is_far(&all)
}

/// Whether a mesh that was rounded to 32 bits may have been crushed by that.
pub(crate) fn may_be_crushed(shape: &Shape) -> bool {
    let extent = extent(shape);
    extent.is_empty() || is_far(&extent) || is_thin(&extent)
}

/// For a mesh that is far out, a point in its middle that 32-bit floats hold.
pub(crate) fn local_origin(mesh: &Mesh) -> Option<[f64; 3]> {
    let extent = Extent::of(mesh.coordinates().iter().copied());
    let origin = extent.centre().map(|x| f64::from(x as f32));
    (is_far(&extent) && largest_move(mesh) > 0.0 && origin.iter().all(|x| x.is_finite())).then_some(origin)
}

/// Refuses a mesh that rounding to 32 bits would spoil.
pub(crate) fn require_fine(mesh: &Mesh) -> Result<()> {
    let extent = Extent::of(mesh.coordinates().iter().copied());
    if !is_far(&extent) && !is_thin(&extent) {
        return Ok(());
    }
    let (distance, thickness) = (largest_move(mesh), thickness(mesh, size(&extent)));
    if distance <= MOST_MOVE * thickness {
        return Ok(());
    }
    let message = format!(
        "32-bit floats are too coarse for this part: they would move its vertices by {distance:.1e}, and it is about \
         {thickness:.1e} thick"
    );
    Err(Error::new(ErrorKind::InvalidResult, message)
        .advise("write 3MF or OBJ, which hold 64 bits, or move it to the origin with [transform]"))
}

/// The least of a solid's mean thickness and the sizes of its shells. Dust does not count, since it would be lost
/// at the origin too.
fn thickness(mesh: &Mesh, whole: f64) -> f64 {
    let (of_face, count) = mesh.shells();
    let size_of = |faces: &[u32]| {
        let corners = faces.iter().flat_map(|&face| mesh.face_at(face as usize).indices());
        size(&Extent::of(corners.map(|&corner| mesh.coordinates()[corner as usize])))
    };
    let shells = Lists::grouped(count, of_face.into_iter().zip(0..));
    let sizes = shells.iter().map(size_of).filter(|&size| MOST_MOVE * size > EPSILON * whole);
    let mean = mesh.is_closed().then(|| 2.0 * mesh.volume().abs() / mesh.surface_area());
    sizes.chain(mean.filter(|&mean| mean > 0.0)).fold(whole, f64::min)
}
