//! When features count as coincident, as users say it and in numbers.

use polysect_geometry::{Precision, Tolerance, ToleranceModel};
pub(crate) mod conform;
pub(crate) mod flush;
mod snap;

use polysect_spatial::Extent;

use crate::Error;

/// Far from the origin the noise of 64-bit floats would blur a small part, so it is cut to this share of the part's size.
const DOUBLE_SHARE: f64 = 1e-9;
/// But never to less than one rounding can do to a plane, in units of the last place.
const LEAST_ULPS: f64 = 4.0;
/// The noise of 32-bit floats is that much, up to this share of the size.
const SINGLE_SHARE: f64 = 1e-4;

/// A tolerance in numbers, for given operands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub model: ToleranceModel,
    /// Whether passing a maximum is an error, rather than a reason not to merge.
    pub is_strict: bool,
    /// Whether the layer is needed only once faces are seen to lie on each other.
    pub is_lazy: bool,
}

impl Limits {
    pub const EXACT: Self = Self::uniform(0.0, true);

    const fn uniform(distance: f64, is_lazy: bool) -> Self {
        Self {
            model: ToleranceModel { vertex: 0.0, max_vertex: distance, face: 0.0, max_face: distance },
            is_strict: false,
            is_lazy,
        }
    }

    /// For operands with these boxes.
    pub fn new(tolerance: Tolerance, extents: &[Extent<3>], stored: Precision) -> Result<Self, Error> {
        let limits = match tolerance {
            Tolerance::Exact | Tolerance::Distance(0.0) => Self::EXACT,
            Tolerance::Auto => {
                Self::uniform(Slack::auto(extents, single_noise(extents, stored)).distance(), true)
            }
            Tolerance::Distance(distance) => Self::uniform(distance, false),
            Tolerance::Model(model) => Self { model, is_strict: true, is_lazy: false },
        };
        let ToleranceModel { vertex, max_vertex, face, max_face } = limits.model;
        let is_fit = |nominal: f64, maximum: f64| 0.0 <= nominal && nominal <= maximum && maximum.is_finite();
        if is_fit(vertex, max_vertex) && is_fit(face, max_face) {
            Ok(limits)
        } else {
            Err(Error::BadTolerance)
        }
    }
}

/// How far the facets of a solid may be from where they were given.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slack {
    /// The least that a step asked for, unless none asked for any.
    double: f64,
    /// The noise of the operands that came from 32-bit floats.
    single: f64,
}

impl Slack {
    pub fn of_operand(tolerance: Tolerance, extent: Extent<3>, stored: Precision) -> Result<Self, Error> {
        Self::new(tolerance, &[extent], single_noise(&[extent], stored))
    }

    /// That of a step's result, and the distance within which the step makes facets flush.
    pub fn of_step(
        tolerance: Tolerance,
        operands: [Self; 2],
        extents: &[Extent<3>; 2],
    ) -> Result<(Self, f64), Error> {
        let own = Self::new(tolerance, extents, operands[0].single.max(operands[1].single))?;
        let asked = [own, operands[0], operands[1]]
            .into_iter()
            .map(|slack| slack.double)
            .filter(|&double| double > 0.0);
        Ok((Self { double: asked.reduce(f64::min).unwrap_or(0.0), ..own }, own.distance()))
    }

    fn new(tolerance: Tolerance, extents: &[Extent<3>], single: f64) -> Result<Self, Error> {
        Ok(match tolerance {
            Tolerance::Auto => Self::auto(extents, single),
            _ => {
                Self { double: Limits::new(tolerance, &[], Precision::Double)?.model.max_vertex, single: 0.0 }
            }
        })
    }

    /// The smallest operand decides, so that a huge box blurs nothing that it cuts.
    fn auto(extents: &[Extent<3>], single: f64) -> Self {
        let solid = || extents.iter().filter(|extent| !extent.is_empty() && size(extent) > 0.0);
        let least_noise = |extent: &Extent<3>| LEAST_ULPS * f64::EPSILON * extent.magnitude();
        let own = |extent: &Extent<3>| {
            (Tolerance::NOISE * extent.magnitude())
                .min((DOUBLE_SHARE * size(extent)).max(least_noise(extent)))
        };
        let Some(smallest) = solid().map(size).reduce(f64::min) else { return Self::default() };
        let floor = solid().map(least_noise).fold(0.0, f64::max).min(DOUBLE_SHARE * smallest);
        Self {
            double: solid().map(own).fold(f64::INFINITY, f64::min).max(floor),
            single: single.min(SINGLE_SHARE * smallest),
        }
    }

    pub fn distance(self) -> f64 {
        self.double.max(self.single)
    }

    /// That of the solid's image under a map that stretches it by at most this factor.
    pub fn stretched(self, factor: f64) -> Self {
        Self { double: self.double * factor, single: self.single * factor }
    }

    /// The same, for a solid that was made from one with 32-bit noise.
    pub fn with_noise_of(self, other: Self) -> Self {
        Self { single: other.single, ..self }
    }
}

fn size(extent: &Extent<3>) -> f64 {
    (2.0 * extent.half_size().into_iter().fold(0.0, f64::max)).min(f64::MAX)
}

fn single_noise(extents: &[Extent<3>], stored: Precision) -> f64 {
    let noisy = extents.iter().filter(|extent| stored == Precision::Single && !extent.is_empty());
    noisy.map(|extent| LEAST_ULPS * f64::from(f32::EPSILON) * extent.magnitude()).fold(0.0, f64::max)
}
