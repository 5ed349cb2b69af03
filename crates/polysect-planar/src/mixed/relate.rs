//! Finds the matrix of two figures in stages, each dearer than the last, and stops once a question is answered.
//!
//! Entries only rise from stage to stage. The stages are: what each figure has beyond the other's box; whether one
//! lies in a single face of the other; what happens around the first edges that meet; and all that is in both boxes.

use polysect_geometry::FillRule;
use polysect_geometry::Location::{self, Boundary, Inside, Outside};
use polysect_predicates::orient2d;
use polysect_spatial::Extent;

use super::indexed::Indexed;
use super::reach::Parts;
use crate::error::Error;
use crate::figure::Figure;
use crate::geometry::{Line, Point};
use crate::matrix::{Matrix, Predicate};
use crate::subdivision::Labelled;

/// With fewer vertices than this, a sweep of all costs about as much as one around a single contact.
const LEAST_PROBED: usize = 64;

/// The DE-9IM matrix of two figures, exactly.
///
/// ```
/// use polysect_planar::mixed::{Indexed, relate};
/// use polysect_geometry::Region;
///
/// let [west, east] = [0.0, 1.0].map(|x| Region::rectangle([x, 0.0], [x + 1.0, 1.0]));
/// assert_eq!(relate(&Indexed::new(&west)?, &Indexed::new(&east)?)?.to_string(), "FF2F11212");
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn relate(a: &Indexed, b: &Indexed) -> Result<Matrix, Error> {
    matrix_for(None, [a, b])
}

impl Predicate {
    /// Whether it holds for two figures, exactly. The work ends as soon as that is known.
    pub fn holds(self, a: &Indexed, b: &Indexed) -> Result<bool, Error> {
        if !a.extent().meets(b.extent()) && !matches!(self, Self::Equals | Self::Matches(_)) {
            return Ok(self == Self::Disjoint);
        }
        Ok(matrix_for(Some(self), [a, b])?.satisfies(self))
    }
}

/// The whole matrix, or as much of it as settles a question.
fn matrix_for(question: Option<Predicate>, operands: [&Indexed; 2]) -> Result<Matrix, Error> {
    let is_settled = |matrix: &Matrix| question.is_some_and(|predicate| matrix.settles(predicate));
    let mut matrix = Matrix::EMPTY;
    let is_accounted = [0, 1].map(|own| {
        let beyond = operands[own].reach().beyond(operands[1 - own].extent());
        beyond.inspect(|&parts| place(&mut matrix, own, parts, Outside)).is_some()
    });
    if is_settled(&matrix) {
        return Ok(matrix);
    }

    let small = usize::from(operands[1].size() < operands[0].size());
    if is_accounted[1 - small]
        && let Some(parts) = operands[small].reach().beyond(&Extent::EMPTY)
        && let Some(is_covered) = operands[1 - small].covers_box(operands[small].extent(), FillRule::Auto)
    {
        place(&mut matrix, small, parts, if is_covered { Inside } else { Outside });
        return Ok(matrix);
    }

    let is_end = |operand: usize, point: Point| operands[operand].reach().is_end(point);
    if question.is_some()
        && operands[0].size() + operands[1].size() >= LEAST_PROBED
        && let Some([own, other]) = operands[0].first_pair(operands[1], may_touch)
    {
        let window = Extent::of(own).clipped(&Extent::of(other));
        let [a, b] = operands.map(|operand| operand.near(|extent| extent.meets(&window)));
        Labelled::new([a.figure(), b.figure()], FillRule::Auto)?.tally(&window, is_end, &mut matrix);
        if is_settled(&matrix) {
            return Ok(matrix);
        }
    }

    // Chords give wrong labels beyond the other's box, but none above those that are recorded for there.
    let near = [0, 1].map(|own| {
        is_accounted[own].then(|| operands[own].near(|extent| extent.meets(operands[1 - own].extent())))
    });
    let figures = [0, 1].map(|own| near[own].as_ref().map_or(operands[own].figure(), Figure::from));
    Labelled::new(figures, FillRule::Auto)?.tally(&Extent::EVERYTHING, is_end, &mut matrix);
    Ok(matrix)
}

/// Records that an operand's interior and boundary have parts of these dimensions at a place in the other.
fn place(matrix: &mut Matrix, operand: usize, parts: Parts, in_other: Location) {
    for (own, dimension) in [(Inside, parts.interior), (Boundary, parts.boundary)] {
        matrix.raise(if operand == 0 { [own, in_other] } else { [in_other, own] }, dimension);
    }
}

/// For edges whose boxes meet.
fn may_touch(first: Line, second: Line) -> bool {
    let reaches = |[a, b]: Line, [c, d]: Line| !(orient2d(a, b, c) * orient2d(a, b, d)).is_positive();
    reaches(first, second) && reaches(second, first)
}
