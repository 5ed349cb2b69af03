//! Finds the matrix of two figures in stages, each dearer than the last, and stops once a question is answered.
//!
//! Entries only rise from stage to stage. The stages are: what each figure has beyond the other's box; whether one
//! lies in a single face of the other; what happens around the first edges that meet; and all that is in both boxes.

use polysect_predicates::orient2d;
use polysect_spatial::{Extent, compare_points};
use polysect_topology::Location::{self, Boundary, Inside, Outside};
use polysect_topology::{FillRule, Region};

use super::indexed::Indexed;
use super::matrix::{Dimension, Matrix, Predicate};
use crate::error::Error;
use crate::figure::{Figure, as_point};
use crate::geometry::{Line, Point};
use crate::subdivision::Labelled;

/// With fewer vertices than this, a sweep of all costs about as much as one around a single contact.
const LEAST_PROBED: usize = 64;

/// The DE-9IM matrix of two figures, exactly.
///
/// ```
/// use polysect_planar::mixed::{Indexed, relate};
/// use polysect_topology::Region;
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

/// The dimensions of some of a figure's interior and boundary.
#[derive(Clone, Copy)]
struct Parts {
    interior: Option<Dimension>,
    boundary: Option<Dimension>,
}

/// How far the parts of a figure reach, as far as that can be told without a sweep.
#[derive(Debug)]
pub(super) struct Reach {
    /// The box of all rings.
    rings: Extent<2>,
    /// That of those of their outermost vertices that are sure to have area beside them.
    area: Extent<2>,
    lines: Extent<2>,
    points: Extent<2>,
    /// The points at which an odd number of paths end, in order, and their box.
    ends: Vec<Point>,
    ends_extent: Extent<2>,
}

impl Reach {
    pub fn of(figure: Figure) -> Self {
        let lines = figure.paths.iter().filter(|path| !path.is_empty() && as_point(path).is_none());
        let mut ends = Vec::from_iter(lines.clone().flat_map(|path| [path[0], path[path.len() - 1]]));
        ends.sort_unstable_by(compare_points);
        let odd = ends.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1);
        let ends = Vec::from_iter(odd.map(|same| same[0]));
        let rings = Extent::of(figure.corners().iter().copied());
        Self {
            rings,
            area: figure.region.map_or(Extent::EMPTY, |region| sure_area(region, &rings)),
            lines: Extent::of(lines.flatten().copied()),
            points: Extent::of(
                figure.points.iter().copied().chain(figure.paths.iter().filter_map(|it| as_point(it))),
            ),
            ends_extent: Extent::of(ends.iter().copied()),
            ends,
        }
    }

    fn is_end(&self, point: Point) -> bool {
        self.ends.binary_search_by(|end| compare_points(end, &point)).is_ok()
    }

    /// What it has outside a box. That is unknown if rings leave the box, but perhaps without area.
    fn beyond(&self, window: &Extent<2>) -> Option<Parts> {
        let leaves = |own: &Extent<2>| !own.is_empty() && !(window.holds(own.low) && window.holds(own.high));
        if leaves(&self.rings) {
            let solid = Parts { interior: Some(Dimension::Area), boundary: Some(Dimension::Line) };
            return leaves(&self.area).then_some(solid);
        }
        let points = leaves(&self.points).then_some(Dimension::Point);
        Some(Parts {
            interior: leaves(&self.lines).then_some(Dimension::Line).or(points),
            boundary: leaves(&self.ends_extent).then_some(Dimension::Point),
        })
    }
}

/// The first vertex along each side of the rings' box is a corner of their convex hull, so only edges that end
/// there pass it. If those are just two, and not in line, the wedge between them is covered.
fn sure_area(region: &Region, extent: &Extent<2>) -> Extent<2> {
    let points = region.coordinates();
    let corner_on = |(axis, level): (usize, f64)| {
        let on_side = points.iter().enumerate().filter(|(_, point)| point[axis] == level);
        let (at, &corner) = on_side.clone().min_by(|a, b| compare_points(a.1, b.1))?;
        let offsets = region.ring_offsets();
        let ring = offsets.partition_point(|&start| start <= at);
        let (start, end) = (offsets[ring - 1], offsets[ring]);
        let before = points[if at == start { end - 1 } else { at - 1 }];
        let after = points[if at + 1 == end { start } else { at + 1 }];
        let is_alone = on_side.filter(|(_, point)| **point == corner).count() == 1;
        (is_alone && !orient2d(before, corner, after).is_zero()).then_some(corner)
    };
    let sides = [(0, extent.low[0]), (0, extent.high[0]), (1, extent.low[1]), (1, extent.high[1])];
    Extent::of(sides.into_iter().filter_map(corner_on))
}
