//! How far the six digits of a `.csg` file may have moved each node.
//!
//! Only a number that uses all six was rounded, and then by at most half its last place. Those bounds are carried up the
//! tree. A boolean absorbs what they can put between its own children, and no more: a transform above it moves them
//! all alike, and a gap of one in the last place, which an author can make on purpose, stays.

use std::array::from_fn;

use polysect_io::csg::Kind;

const DIGITS: i32 = 6;
/// Rounding to six digits changes a number by at most this share.
const MOST_SHARE: f64 = 5e-6;
/// Two nodes may have moved in opposite ways. It is not quite 2, so that a gap of a whole last place stays.
const BOTH: f64 = 1.96;
/// Noise is cut to this share of a node's reach, so that a huge cutter does not blur a small part.
const MOST_OF_REACH: f64 = 2.0 * MOST_SHARE;
/// Less noise than this share is left to the engine, which absorbs that of its own floats.
const LEAST_OF_REACH: f64 = 1e-10;

/// The most that rounding has changed a number.
fn rounding(number: f64) -> f64 {
    if number.fract() == 0.0 || !number.is_normal() {
        return 0.0;
    }
    let place = libm::exp10(libm::log10(number.abs()).floor() - f64::from(DIGITS - 1));
    let places = number.abs() / place;
    let uses_all = (places - places.round()).abs() < 1e-6 && places.round() % 10.0 != 0.0;
    if uses_all { place / 2.0 } else { 0.0 }
}

/// Bounds along each axis, in a node's own frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Noise {
    /// On its coordinates.
    reach: [f64; 3],
    /// On how far its border has moved.
    shift: [f64; 3],
}

impl Noise {
    /// Of points that are exact.
    pub fn none<const D: usize>(points: &[[f64; D]]) -> Self {
        let mut noise = Self::default();
        for (axis, number) in points.iter().flat_map(|point| point.iter().enumerate()) {
            noise.reach[axis] = noise.reach[axis].max(number.abs());
        }
        noise
    }

    /// Of points whose numbers were written with six digits.
    pub fn of_written<const D: usize>(points: &[[f64; D]]) -> Self {
        let mut noise = Self::none(points);
        for (axis, &number) in points.iter().flat_map(|point| point.iter().enumerate()) {
            if MOST_SHARE * number.abs() > noise.shift[axis] {
                noise.shift[axis] = noise.shift[axis].max(rounding(number));
            }
        }
        noise
    }

    /// With that of 32-bit floats too.
    pub fn in_single_precision(self) -> Self {
        let shift = from_fn(|axis| self.shift[axis].max(2.0 * f64::from(f32::EPSILON) * self.reach[axis]));
        Self { shift, ..self }
    }

    /// Of what a boolean, or any other node, makes of its children before its own step.
    pub fn of_children(kind: &Kind, children: impl Iterator<Item = Self>) -> Self {
        let joined = children.reduce(|all, next| Self {
            reach: from_fn(|axis| match kind {
                Kind::Difference => all.reach[axis],
                Kind::Intersection => all.reach[axis].min(next.reach[axis]),
                Kind::Minkowski => all.reach[axis] + next.reach[axis],
                _ => all.reach[axis].max(next.reach[axis]),
            }),
            shift: from_fn(|axis| match kind {
                Kind::Minkowski => all.shift[axis] + next.shift[axis],
                _ => all.shift[axis].max(next.shift[axis]),
            }),
        });
        let all = joined.unwrap_or_default();
        Self { shift: all.shift.map(|shift| shift.min(MOST_OF_REACH * largest(all.reach))), ..all }
    }

    /// How far apart it may have put two of those children.
    pub fn gap(&self) -> f64 {
        Some(BOTH * largest(self.shift))
            .filter(|&gap| gap > LEAST_OF_REACH * largest(self.reach))
            .unwrap_or(0.0)
    }

    /// Of a primitive.
    pub fn of_leaf(kind: &Kind) -> Self {
        match *kind {
            Kind::Cube { size, .. } => Self::of_written(&[size]),
            Kind::Square { size, .. } => Self::of_written(&[size]),
            Kind::Sphere { radius, .. } => Self::of_written(&[[radius; 3]]),
            Kind::Circle { radius, .. } => Self::of_written(&[[radius; 2]]),
            Kind::Cylinder { height, radii, .. } => {
                Self::of_written(&radii.map(|radius| [radius, radius, height]))
            }
            Kind::Polygon(ref region) => Self::of_written(region.coordinates()),
            Kind::Polyhedron(ref mesh) => Self::of_written(mesh.coordinates()),
            _ => Self::default(),
        }
    }

    /// After a node's own step.
    pub fn after(self, kind: &Kind) -> Self {
        let Self { reach: [x, y, _], shift: [along_x, along_y, _] } = self;
        let flat = Self { reach: [x, y, 0.0], shift: [along_x, along_y, 0.0] };
        match *kind {
            Kind::Transform(rows) => {
                let sum = |row: [f64; 4], of: fn(f64) -> f64, by: [f64; 3]| -> f64 {
                    (0..3).map(|axis| of(row[axis]) * by[axis]).sum()
                };
                Self {
                    reach: rows.map(|row| sum(row, f64::abs, self.reach) + row[3].abs()),
                    shift: rows.map(|row| {
                        sum(row, f64::abs, self.shift) + sum(row, rounding, self.reach) + rounding(row[3])
                    }),
                }
            }
            Kind::Projection { .. } => flat,
            Kind::Offset { distance, .. } => flat.plus(Self::of_written(&[[distance; 2]])),
            Kind::LinearExtrude { v, scale, twist, .. } => {
                let turned = flat.turned(twist);
                let rows = [[scale[0], 0.0, 0.0, 0.0], [0.0, scale[1], 0.0, 0.0], [0.0; 4]];
                let top = turned.after(&Kind::Transform(rows));
                Self::of_children(&Kind::Union, [turned, top].into_iter()).plus(Self::of_written(&[v]))
            }
            Kind::RotateExtrude { angle, .. } => {
                Self { reach: [x, 0.0, y], shift: [along_x, 0.0, along_y] }.turned(angle)
            }
            Kind::Resize { size, .. } => {
                // The reach is not the size, so this is an estimate.
                let factor = |axis: usize| {
                    Some(size[axis] / self.reach[axis]).filter(|it| it.is_normal()).unwrap_or(1.0)
                };
                let shift = from_fn(|axis| self.shift[axis] * factor(axis) + rounding(size[axis]));
                Self { reach: from_fn(|axis| self.reach[axis].max(size[axis])), shift }
            }
            _ => self,
        }
    }

    /// Of all its positions on the way round the z axis.
    fn turned(self, degrees: f64) -> Self {
        if degrees == 0.0 {
            return self;
        }
        let radius = self.reach[0].hypot(self.reach[1]);
        let shift = self.shift[0].hypot(self.shift[1]) + radius * rounding(degrees).to_radians();
        Self { reach: [radius, radius, self.reach[2]], shift: [shift, shift, self.shift[2]] }
    }

    fn plus(self, other: Self) -> Self {
        Self::of_children(&Kind::Minkowski, [self, other].into_iter())
    }
}

fn largest(bounds: [f64; 3]) -> f64 {
    bounds.into_iter().fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_with_six_digits_was_rounded() {
        let found = [100.333, -0.809017, 100.33, 12.0, 0.1, 1.2345678, 0.0].map(rounding);
        let wanted = [5e-4, 5e-7, 0.0, 0.0, 0.0, 0.0, 0.0];
        assert!(found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-15), "{found:?}");
    }
}
