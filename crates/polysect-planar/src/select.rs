//! From rings to a valid region, in the buffers that a thread keeps.

use polysect_geometry::Region;

use crate::check::check_result;
use crate::error::Error;
use crate::findings::Findings;
use crate::rings::Rings;
use crate::spare::{MOST_KEPT, Spare, with_spare};
use crate::trace::Tracer;
use crate::{holes, repair};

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
        let outcome = work(rings);
        if rings.points.capacity().max(rings.layer_operands.len()) > MOST_KEPT {
            *rings = Rings::default();
        }
        outcome
    })
}
