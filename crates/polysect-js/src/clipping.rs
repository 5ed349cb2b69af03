//! Booleans with the answers of the `polygon-clipping` package.

use polysect_geometry::{Expression, FillRule, Operation, Region};
use polysect_planar::{Error, Options};
use polysect_predicates::orient2d;

/// There a polygon is its outline less its holes, and each ring covers what it winds around in either sense. So each
/// ring is an operand of one expression, which is rounded once.
pub(crate) fn boolean(operation: Operation, geometries: &[Region]) -> Result<Region, Error> {
    let mut rings = Vec::new();
    let mut operand = |ring: &[[f64; 2]]| {
        rings.push(Region::from_ring(ring.iter().copied()));
        Expression::operand(rings.len() - 1)
    };
    let mut covered = |geometry: &Region| {
        let polygons = geometry
            .polygons()
            .filter_map(|it| it.rings().map(&mut operand).reduce(|rest, hole| rest - hole));
        polygons.reduce(|all, next| all | next).unwrap_or_else(|| operand(&[]))
    };
    let whole = geometries.iter().map(&mut covered).reduce(|all, next| match operation {
        Operation::Intersection => all & next,
        Operation::Difference => all - next,
        Operation::Xor => all ^ next,
        _ => all | next,
    });
    let Some(whole) = whole else { return Ok(Region::new()) };
    let result = polysect_planar::evaluate(&whole, &rings, &Options::default().with_fill(FillRule::NonZero))?;
    Ok(without_straight_corners(&result))
}

fn without_straight_corners(region: &Region) -> Region {
    let mut result = Region::new();
    for (position, ring) in region.polygons().flat_map(|polygon| polygon.rings().enumerate()) {
        let at = |corner: usize| ring[corner % ring.len()];
        let turns =
            |&corner: &usize| !orient2d(at(corner + ring.len() - 1), at(corner), at(corner + 1)).is_zero();
        let corners = (0..ring.len()).filter(turns).map(at);
        if position == 0 { result.push_polygon(corners) } else { result.push_hole(corners) }
    }
    result
}
