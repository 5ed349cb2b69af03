//! The stages of a boolean, in order.

use polysect_geometry::tally::Rule;
use polysect_geometry::{Expression, Operation, Region};

use crate::check::check_result;
use crate::error::Error;
use crate::findings::Findings;
use crate::options::Options;
use crate::rings::Rings;
use crate::spare::{MOST_KEPT, Spare, with_spare};
use crate::trace::Tracer;
use crate::{decompose, holes, repair, repeats};

#[derive(Default)]
struct Buffers {
    findings: Findings,
    tracer: Tracer,
}

thread_local! {
    static RINGS: Spare<Rings> = const { Spare::new(None) };
    static BUFFERS: Spare<Buffers> = const { Spare::new(None) };
}

/// Makes a region of the turns that `decompose` finds.
#[inline]
pub(crate) fn select(rings: &Rings, decompose: impl FnOnce(&mut Findings)) -> Result<Region, Error> {
    let boundary = with_spare(&BUFFERS, |Buffers { findings, tracer }| {
        findings.clear();
        decompose(findings);
        let may_break = findings.may_break_in_rounding(rings);
        let rounded = tracer.boundary(rings, &findings.turns)?;
        findings.clear();
        if may_break { repair::exact_boundary(rounded.region) } else { Ok(rounded) }
    });
    let region = holes::assign(boundary?)?;
    debug_assert_eq!(check_result(&region), Ok(()));
    Ok(region)
}

/// Lends the thread's rings, whose contents are left over from an earlier call.
#[inline]
pub(crate) fn with_rings<R>(work: impl FnOnce(&mut Rings) -> R) -> R {
    with_spare(&RINGS, |rings| {
        rings.keep_junctions = false;
        let outcome = work(rings);
        if rings.points.capacity().max(rings.layer_operands.len()) > MOST_KEPT {
            *rings = Rings::default();
        }
        outcome
    })
}

/// Also tells whether edges may touch: whether any that bear on the result may meet otherwise than by crossing.
pub(crate) fn apply(rule: Rule, operands: &[&Region], options: &Options) -> Result<(Region, bool), Error> {
    with_rings(|rings| {
        rings.read(operands, options)?;
        repeats::merge(rings);
        let mut may_touch = false;
        let region = select(rings, |findings| {
            decompose::everywhere(rings, rule, findings);
            may_touch = findings.may_touch;
        })?;
        Ok((region, may_touch))
    })
}

/// One operation on any number of operands.
///
/// Each thread keeps its buffers between calls, so a small call allocates little but its result.
///
/// ```
/// use polysect_planar::{Options, boolean};
/// use polysect_geometry::{Operation, Region};
///
/// let plate = Region::rectangle([0.0, 0.0], [4.0, 4.0]);
/// let window = Region::rectangle([1.0, 1.0], [2.0, 3.0]);
/// let frame = boolean(Operation::Difference, [&plate, &window], &Options::default())?;
/// assert_eq!((frame.ring_count(), frame.area()), (2, 14.0));
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Region>,
    options: &Options,
) -> Result<Region, Error> {
    apply(Rule::Operation(operation), &Vec::from_iter(operands), options).map(|(region, _)| region)
}

/// The result of an expression, rounded once.
///
/// ```
/// use polysect_planar::{Options, evaluate};
/// use polysect_geometry::{Expression, Region};
///
/// let bars = [0.0, 1.0, 2.0].map(|x| Region::rectangle([x, 0.0], [x + 2.0, 1.0]));
/// let [a, b, c] = Expression::operands();
/// assert_eq!(evaluate(&((a | c) - b), &bars, &Options::default())?.area(), 2.0);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn evaluate<'a>(
    expression: &Expression,
    operands: impl IntoIterator<Item = &'a Region>,
    options: &Options,
) -> Result<Region, Error> {
    let operands = Vec::from_iter(operands);
    apply(Rule::of(expression, operands.len())?, &operands, options).map(|(region, _)| region)
}

/// Operands that are read, checked and snapped once, and then answer every operation.
///
/// Each result splits the plane only as far as that result needs.
///
/// ```
/// use polysect_planar::{Decomposition, Options};
/// use polysect_geometry::{Expression, Operation, Region};
///
/// let squares = [Region::rectangle([0.0, 0.0], [2.0, 2.0]), Region::rectangle([1.0, 1.0], [3.0, 3.0])];
/// let both = Decomposition::new(&squares, &Options::default())?;
/// assert_eq!(both.result(Operation::Union)?.area(), 7.0);
/// let [first, second] = Expression::operands();
/// assert_eq!(both.evaluate(&(second - first))?.area(), 3.0);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
#[derive(Debug)]
pub struct Decomposition {
    rings: Rings,
}

impl Decomposition {
    /// Of any number of operands.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Region>, options: &Options) -> Result<Self, Error> {
        let mut rings = Rings::new(&Vec::from_iter(operands), options)?;
        repeats::merge(&mut rings);
        Ok(Self { rings })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<Region, Error> {
        self.select(Rule::Operation(operation))
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<Region, Error> {
        self.select(Rule::of(expression, self.rings.operands)?)
    }

    fn select(&self, rule: Rule) -> Result<Region, Error> {
        select(&self.rings, |findings| decompose::everywhere(&self.rings, rule, findings))
    }

    /// Checks the invariants of its rings, and gives the first that is broken as an [`Error::Internal`].
    ///
    /// Debug builds assert these in every call, with those of each cell and of each small result.
    pub fn check(&self) -> Result<(), Error> {
        self.rings.check()
    }
}
