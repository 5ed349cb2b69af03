//! The rounds of the repair: tidy, arrange what still clashes, and inspect what that has moved, with a reach that grows.
//!
//! No method is known that always ends with small errors, so the rounds are bounded, and what remains is reported.

use polysect_geometry::Fault;
use rustc_hash::FxHashSet;

use super::shells;
use super::tidy::{Allowed, Tidier};
use super::working::WorkingMesh;
use crate::Error;
use crate::arrange::Surroundings;
use crate::excerpt::bits;
use crate::export::Floats;
use crate::inspect::{Findings, inspect};

/// The reach has stopped growing before the last of these.
const ROUNDS: u32 = 16;
/// Passes of tidying in one round.
const PASSES: usize = 24;

/// Judged moves take milliseconds for each fault. They are tried on so many before the first arrangement, and
/// after it.
const FEW_FAULTS: usize = 16;
const MOST_JUDGED: usize = 1 << 12;

/// Each crossing becomes a vertex, and each of those may clash again. So the repair gives up on a mesh with more clashes
/// than this for each triangle, unless they are few anyway.
const MOST_CLASHES_EACH: usize = 64;
const FEW_CLASHES: usize = 100_000;
/// Moves that change the topology pass through worse states, as when a skin shrinks. A pass of them may double the
/// faults and add this many.
const SETBACK: usize = 8;

/// What the reach follows from.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub tolerance: f64,
    /// The spacing of floats at the vertices that rounding has moved.
    pub noise: f64,
}

/// Gives the faults that are left, or `None` if the repair of an excerpt reaches its rim.
pub(super) fn repair(
    working: &mut WorkingMesh,
    mut findings: Findings,
    Reach { tolerance, noise }: Reach,
    surroundings: Option<&Surroundings>,
) -> Result<Option<Vec<Fault>>, Error> {
    let precision = working.precision;
    let reach = |round: u32| tolerance.max(noise * precision.reach_in_ulps(round));
    let mut best: Option<(WorkingMesh, Vec<Fault>)> = None;
    for round in 0..ROUNDS {
        let was_folded = !findings.folded.is_empty();
        findings = working.tidy(findings, reach(round), Allowed::KeepTopology, round > 0);
        if findings.is_valid() {
            // A fold may also be a shell that rounding has turned inside out, which only an arrangement can tell.
            let has_skin = findings.has_skin(&working.triangles);
            let is_thin = was_folded && shells::any_is_thin(working, reach(round));
            if has_skin {
                working.unfold(findings, reach(round), tolerance);
            } else if !is_thin && working.split_fans()? {
                return Ok(Some(Vec::new()));
            }
            let Some(moved) = working.rearrange(surroundings)? else { return Ok(None) };
            if !moved.contains(&true) {
                return working.split_fans().map(|_| Some(Vec::new()));
            }
            findings = inspect(&working.points, &working.triangles, &moved, reach(round + 1));
            continue;
        }
        if best.as_ref().is_none_or(|best| findings.invalid().count() < best.1.len()) {
            best = Some((working.clone(), working.faults(&findings)));
        }
        if findings.clashes.len() > MOST_CLASHES_EACH * working.triangles.len() + FEW_CLASHES {
            break;
        }
        working.weld();
        findings = working.tidy(findings, reach(round), Allowed::MoveNewVertices, round > 0);
        if round > 0 || precision == Floats::Single {
            findings = working.tidy(findings, reach(round), Allowed::MoveInputs, round > 0);
        }
        // A skin may come through the arrangement unmoved, and must then be found again.
        let corners = findings.all().filter_map(|triangle| working.corners(triangle)).flatten();
        let named = FxHashSet::from_iter(corners.map(|corner| bits(&corner)));
        let Some(mut suspects) = working.rearrange(surroundings)? else { return Ok(None) };
        for (is_suspect, point) in suspects.iter_mut().zip(&working.points).skip(working.rim) {
            *is_suspect |= named.contains(&bits(point));
        }
        findings = inspect(&working.points, &working.triangles, &suspects, reach(round + 1));
    }
    let mut faults = working.faults(&findings);
    if let Some(best) = best.filter(|best| best.1.len() < faults.len()) {
        (*working, faults) = best;
    }
    working.split_fans()?;
    Ok(Some(Fault::in_order(faults)))
}

impl WorkingMesh {
    /// Tidies until nothing more can be done, and gives what is left.
    ///
    /// Judging each move costs far more than making it, and stops a skin halfway to its end. So moves
    /// are judged only once a pass of unjudged ones has made things worse, and has been taken back.
    /// Unless it `insists`, many faults are then left to the arrangement, which resolves exact contacts at once.
    fn tidy(
        &mut self,
        mut findings: Findings,
        reach: f64,
        allowed_moves: Allowed,
        insists: bool,
    ) -> Findings {
        let count = |findings: &Findings| findings.clashes.len() + findings.flat.len();
        let (mut is_careful, mut fewest) = (false, count(&findings));
        for _ in 0..PASSES {
            let is_tidy = findings.thin.is_empty()
                && (findings.folded.is_empty() || allowed_moves == Allowed::KeepTopology);
            if findings.is_valid() && (is_tidy || is_careful) {
                break;
            }
            if is_careful && count(&findings) > if insists { MOST_JUDGED } else { FEW_FAULTS } {
                break;
            }
            let before = (!is_careful).then(|| self.clone());
            let left = Tidier::new(self, reach, allowed_moves, is_careful).run(&findings);
            let tolerated =
                if allowed_moves == Allowed::KeepTopology { fewest } else { 2 * fewest + SETBACK };
            match (left, before) {
                (Some(left), Some(before)) if count(&left) > tolerated => {
                    (*self, is_careful) = (before, true)
                }
                (Some(left), _) if is_careful && count(&left) >= count(&findings) => {
                    return left;
                }
                (Some(left), _) => (fewest, findings) = (fewest.min(count(&left)), left),
                (None, _) if is_careful || findings.is_valid() => break,
                (None, _) => is_careful = true,
            }
        }
        findings
    }

    /// Removes the skins of a valid mesh, if that leaves it valid. A skin's outer corners may be vertices of an operand,
    /// and those go only by the tolerance.
    fn unfold(&mut self, mut findings: Findings, reach: f64, tolerance: f64) {
        self.weld();
        let stages = [(reach, Allowed::MoveNewVertices), (tolerance, Allowed::MoveInputsOfSkins)];
        for (reach, allowed_moves) in stages.into_iter().filter(|stage| stage.0 > 0.0) {
            let valid = self.clone();
            findings = self.tidy(findings, reach, allowed_moves, false);
            if !findings.is_valid() {
                *self = valid;
            }
            if !findings.is_valid() || findings.folded.is_empty() {
                return;
            }
        }
    }
}
