//! The tolerance: a layer around the exact core, and no set of epsilons within it.
//!
//! Before a step, `flush`, `weld` and `snap` give nearly coplanar facets one plane. Before an arrangement, `conform` gives them
//! the same triangles. Afterwards the export and the repair remove what is thinner than the tolerance.

use polysect_geometry::{Mesh, Precision, Tolerance, ToleranceModel};
pub(crate) mod conform;
pub(crate) mod flush;
mod snap;
mod weld;

use polysect_predicates::filter::PlaneFilter;
use polysect_predicates::vectors::{cross, length};
use polysect_spatial::Extent;

use crate::closed::extent_of;
use crate::{Error, Options};

/// Far from the origin the noise of 64-bit floats would blur a small part, so it is cut to this share of the part's size.
const DOUBLE_SHARE: f64 = 1e-9;
/// But never to less than one rounding can do to a plane, in units of the last place.
const LEAST_ULPS: f64 = 4.0;
/// The noise of 32-bit floats is that much, up to this share of the size.
const SINGLE_SHARE: f64 = 1e-4;

/// Planes at a larger angle, in radians, are never flush, however small their facets.
const WIDEST_ANGLE: f64 = 0.03;
/// A vertex may slide this many tolerances along its facets, which keeps it within one of the surface.
pub(crate) const MOST_SLIDE: f64 = 64.0;

/// A tolerance in numbers, for given operands. Both cutters, the export and the repair take this one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ResolvedTolerance {
    pub asked: Tolerance,
    /// The distance that was asked for, or else the noise of 64-bit floats.
    double: f64,
    /// The noise of the operands that came from 32-bit floats.
    single: f64,
}

impl ResolvedTolerance {
    /// The tolerance for some operands, each given by its box and its vertices.
    pub fn new(operands: &[(Extent<3>, &[[f64; 3]])], options: &Options) -> Result<Self, Error> {
        let is_noisy = |points| {
            options.tolerance == Tolerance::Auto && options.stored.of_noise(points) == Precision::Single
        };
        let noisy = operands.iter().filter(|operand| is_noisy(operand.1));
        let magnitude = noisy.map(|operand| operand.0.magnitude()).fold(0.0, f64::max);
        let extents = Vec::from_iter(operands.iter().map(|operand| operand.0));
        Self::of_boxes(options.tolerance, &extents, LEAST_ULPS * f64::from(f32::EPSILON) * magnitude)
    }

    pub fn of_meshes(meshes: &[&Mesh], options: &Options) -> Result<Self, Error> {
        Self::new(
            &Vec::from_iter(meshes.iter().map(|mesh| (extent_of(mesh.coordinates()), mesh.coordinates()))),
            options,
        )
    }

    /// The tolerance of a step's result, and the distance within which the step makes facets flush. The result keeps
    /// the least distance of its whole history, so that a later, larger operand does not blur an earlier one.
    pub fn of_step(
        asked: Tolerance,
        operands: [Self; 2],
        extents: &[Extent<3>; 2],
    ) -> Result<(Self, f64), Error> {
        let own = Self::of_boxes(asked, extents, operands[0].single.max(operands[1].single))?;
        let distances = [own.double, operands[0].double, operands[1].double];
        let least = distances.into_iter().filter(|&distance| distance > 0.0).reduce(f64::min);
        Ok((Self { double: least.unwrap_or(0.0), ..own }, own.distance()))
    }

    fn of_boxes(asked: Tolerance, extents: &[Extent<3>], single: f64) -> Result<Self, Error> {
        let own = asked
            .fixed()
            .map_or_else(|| Self::auto(extents, single), |double| Self { asked, double, single: 0.0 });
        let ToleranceModel { vertex, max_vertex, face, max_face } = own.model();
        let is_fit = |nominal: f64, maximum: f64| 0.0 <= nominal && nominal <= maximum && maximum.is_finite();
        if own.double >= 0.0 && is_fit(vertex, max_vertex) && is_fit(face, max_face) {
            Ok(own)
        } else {
            Err(Error::BadTolerance)
        }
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
            asked: Tolerance::Auto,
            double: solid().map(own).fold(f64::INFINITY, f64::min).max(floor),
            single: single.min(SINGLE_SHARE * smallest),
        }
    }

    /// The distance within which features count as coincident.
    pub fn distance(self) -> f64 {
        self.double.max(self.single)
    }

    /// The tolerance in the terms of Segal's model, where a plain distance is both maxima.
    pub fn model(self) -> ToleranceModel {
        if let Tolerance::Model(model) = self.asked {
            return model;
        }
        ToleranceModel { vertex: 0.0, max_vertex: self.distance(), face: 0.0, max_face: self.distance() }
    }

    /// Whether passing a maximum is an error, rather than a reason not to merge.
    pub fn is_strict(self) -> bool {
        matches!(self.asked, Tolerance::Model(_))
    }

    /// The tolerance of a solid's image under a map that stretches it by at most this factor.
    pub fn stretched(self, factor: f64) -> Self {
        Self { double: self.double * factor, single: self.single * factor, ..self }
    }

    /// The same, for a solid that was made from one with 32-bit noise.
    pub fn with_noise_of(self, other: Self) -> Self {
        Self { single: self.single.max(other.single), ..self }
    }
}

fn size(extent: &Extent<3>) -> f64 {
    (2.0 * extent.half_size().into_iter().fold(0.0, f64::max)).min(f64::MAX)
}

/// Whether a facet with these corners and this plane is within the tolerance of another plane.
fn lies_in(
    mut places: impl Iterator<Item = [f64; 3]>,
    own: &PlaneFilter,
    plane: &PlaneFilter,
    tolerance: f64,
) -> bool {
    let size = length(plane.normal());
    length(cross(own.normal(), plane.normal())) < WIDEST_ANGLE * size * length(own.normal())
        && places.all(|place| plane.height(place).abs() < tolerance * size)
}
