//! The image of a solid under an affine map.

use polysect_geometry::FillRule;
use polysect_geometry::nalgebra::Affine3;
use std::borrow::Cow;

use polysect_predicates::{Sign, orient3d};

use crate::step::SolidState;
use crate::store::{Labels, Operand, Sources};
use crate::{Error, Options, Tolerance, import, repair};

pub(super) fn image(solid: &SolidState, map: &Affine3<f64>, asked: Tolerance) -> Result<SolidState, Error> {
    let column = |column: usize| [0, 1, 2].map(|row| map[(row, column)]);
    let sense = orient3d([0.0; 3], column(0), column(1), column(2));
    let stretch = (0..3).map(|axis| polysect_predicates::vectors::length(column(axis))).fold(0.0, f64::max);
    if sense != Sign::Zero
        && let Some(store) = solid.store.mapped(|point| exact_image(map, point), sense.is_negative())?
    {
        return Ok(SolidState {
            store,
            tolerance: solid.tolerance.stretched(stretch),
            statistics: solid.statistics.clone(),
        });
    }
    // Faces that rounding turns over bound nothing.
    let options =
        Options::default().with_triangulate(true).with_tolerance(asked).with_fill(FillRule::Positive);
    let mut labels = Vec::new();
    let outcome = repair::solid(solid.store.clone(), solid.tolerance, &options, Some(&mut labels))?;
    let operand = Operand {
        mesh: Cow::Owned(outcome.mesh.transformed(*map)),
        faces: None,
        sources: Sources::PerFace(outcome.sources.into()),
        labels: Labels::PerFace(labels.into()),
    };
    let mut image = import::solid(&operand, &options)?;
    (image.tolerance, image.statistics) =
        (image.tolerance.with_noise_of(solid.tolerance.stretched(stretch)), solid.statistics.clone());
    Ok(image)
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
