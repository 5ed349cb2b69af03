//! The operands' rings as they are given.

use polysect_geometry::{FillRule, Region};
use polysect_spatial::{Id, id};

use crate::error::Error;
use crate::geometry::Point;
use crate::options::Options;
use crate::snap;

id! {
    pub(crate) struct OperandId;
}

#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub points: &'a [Point],
    pub operand: OperandId,
    /// Rings of one operand with the same number here share a winding number.
    pub polygon: u32,
}

/// All rings, in order.
#[inline]
pub(crate) fn sources<'a>(
    operands: &'a [&Region],
    fill: FillRule,
) -> impl Iterator<Item = Source<'a>> + Clone {
    OperandId::range(0..operands.len()).zip(operands).flat_map(move |(operand, region)| {
        (0..).zip(region.polygons()).flat_map(move |(number, polygon)| {
            let number = if fill == FillRule::Auto { number } else { 0 };
            polygon.rings().map(move |points| Source { points, operand, polygon: number })
        })
    })
}

/// Works on the operands as the tolerance leaves them. The work gives `None` if a coordinate is not finite.
#[inline]
pub(crate) fn with_operands<R>(
    operands: &[&Region],
    options: &Options,
    work: impl FnOnce(&[&Region]) -> Result<Option<R>, Error>,
) -> Result<R, Error> {
    if options.grid != 0.0 {
        return Err(Error::Grid);
    }
    let (snapped, references);
    let ready = match options.tolerance.distance(operands.iter().map(|region| region.magnitude())) {
        0.0 => operands,
        tolerance if tolerance > 0.0 && tolerance.is_finite() => {
            require_finite(operands)?;
            snapped = snap::snapped(operands, tolerance)?;
            references = Vec::from_iter(&snapped);
            &references
        }
        tolerance => return Err(Error::BadTolerance(tolerance)),
    };
    match work(ready)? {
        Some(outcome) => Ok(outcome),
        None => require_finite(operands).and(Err(Error::Internal("finite operands were refused"))),
    }
}

pub(crate) fn require_finite(operands: &[&Region]) -> Result<(), Error> {
    let numbered = operands.iter().enumerate().flat_map(|(operand, region)| {
        region.coordinates().iter().enumerate().map(move |(index, &point)| (operand, index, point))
    });
    let mut faults = numbered.filter(|(_, _, point)| !point.iter().all(|x| x.is_finite()));
    faults.next().map_or(Ok(()), |(operand, index, point)| Err(Error::NotFinite { operand, index, point }))
}
