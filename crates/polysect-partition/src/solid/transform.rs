//! The image of a solid under an affine map.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use polysect_geometry::FillRule;
use polysect_geometry::nalgebra::Affine3;
use polysect_predicates::vectors::length;
use polysect_predicates::{Sign, orient3d};

use super::Solid;
use crate::import::{self, Movable};
use crate::step::SolidState;
use crate::store::{Labels, Operand, Sources};
use crate::{Error, Options, repair};

/// A solid's surface in floats, if it is simple with some clearance. It is made for the first image that has to be
/// rounded, and the images inherit it. So a solid that is dragged about is exported and proved once.
pub(super) type MovableSurface = Arc<OnceLock<Option<Movable>>>;

pub(super) fn image(solid: &Solid, map: &Affine3<f64>) -> Result<Solid, Error> {
    let Solid { state: SolidState { store, tolerance, statistics }, asked, .. } = solid;
    let column = |column: usize| [0, 1, 2].map(|row| map[(row, column)]);
    let sense = orient3d([0.0; 3], column(0), column(1), column(2));
    let tolerance = tolerance.stretched((0..3).map(|axis| length(column(axis))).fold(0.0, f64::max));
    if sense != Sign::Zero
        && let Some(store) = store.mapped(|point| exact_image(map, point), sense.is_negative())?
    {
        return Ok(Solid::of_state(SolidState { store, tolerance, statistics: statistics.clone() }, *asked));
    }
    // Faces that rounding turns over bound nothing.
    let options =
        Options::default().with_triangulate(true).with_tolerance(*asked).with_fill(FillRule::Positive);
    // Two threads may both make it. If one waited instead, it might have taken on a task that the other waits for.
    let operand = solid.surface.get().is_none().then(|| exported(solid, &options)).transpose()?;
    if let Some(operand) = &operand {
        _ = solid.surface.set(Movable::new(operand, *asked)?);
    }
    let moved = solid.surface.get().and_then(|surface| surface.as_ref()?.mapped(map));
    let image = match &moved {
        Some(moved) => moved.solid(&options)?,
        None => {
            let operand = operand.map_or_else(|| exported(solid, &options), Ok)?;
            import::solid(&Operand { mesh: Cow::Owned(operand.mesh.transformed(*map)), ..operand }, &options)?
        }
    };
    let state = SolidState {
        tolerance: image.tolerance.with_noise_of(tolerance),
        statistics: statistics.clone(),
        ..image
    };
    let surface = moved.map_or_else(OnceLock::new, |moved| Some(moved).into());
    Ok(Solid { state, asked: *asked, surface: Arc::new(surface) })
}

/// Its valid mesh, whose faces keep their sources and labels.
fn exported(solid: &Solid, options: &Options) -> Result<Operand<'static>, Error> {
    let mut labels = Vec::new();
    let outcome =
        repair::solid(solid.state.store.clone(), solid.state.tolerance, options, Some(&mut labels))?;
    Ok(Operand {
        mesh: Cow::Owned(outcome.mesh),
        faces: None,
        sources: Sources::PerFace(outcome.sources.into()),
        labels: Labels::PerFace(labels.into()),
    })
}

/// `None` if floats do not hold it.
fn exact_image(map: &Affine3<f64>, point: [f64; 3]) -> Option<[f64; 3]> {
    /// Below this, underflow could hide the error of a product.
    const SMALL: f64 = 1e-290;
    let coordinate = |row: usize| {
        (0..3).filter(|&axis| map[(row, axis)] != 0.0 && point[axis] != 0.0).try_fold(
            map[(row, 3)],
            |sum, axis| {
                let product = map[(row, axis)] * point[axis];
                let total = sum + product;
                let is_exact = map[(row, axis)].mul_add(point[axis], -product) == 0.0
                    && total - sum == product
                    && total - product == sum;
                (is_exact && product.abs() > SMALL).then_some(total)
            },
        )
    };
    Some([coordinate(0)?, coordinate(1)?, coordinate(2)?]).filter(|image| image.iter().all(|x| x.is_finite()))
}
