//! Splits the plane into cells, and finds the turns of the result's boundary in each.
//!
//! Winding numbers are carried down, and a cell in which they decide the rule is finished, whatever
//! edges run through it. Others are halved by boxes until few edges are left. Where boxes do not part
//! the edges, the edges' own lines do.

mod cell;
mod coverage;
mod leaf;
mod lines;
mod plan;
#[cfg(test)]
mod tests;

use polysect_spatial::{Extent, join};
use polysect_topology::tally::Rule;

pub(crate) use self::cell::Window;
use self::cell::{Cell, Fragment};
use self::coverage::{Coverage, Winding};
use self::plan::{LEAF_EDGES, Plan};
use crate::findings::{Findings, Survey};
use crate::rings::{LayerId, Rings, Run};

/// Two cells with more edges than this are worth a task each.
const TASK_EDGES: usize = 4096;
/// So are two with this many long ones, which may all cross.
const TASK_LONG_EDGES: usize = 512;

/// Decomposes the whole plane.
pub(crate) fn everywhere(rings: &Rings, rule: Rule, findings: &mut Findings) {
    let window = Window::around(&Extent::around(rings.runs.iter().map(|run| run.extent)));
    within(rings, rule, window, None, findings);
}

/// Finds every point at which edges meet, and the turns of the operands' union.
pub(crate) fn survey(rings: &Rings) -> (Survey, Findings) {
    let mut findings = Findings { survey: Some(Survey::default()), ..Findings::default() };
    everywhere(rings, Rule::UNION, &mut findings);
    (findings.survey.take().unwrap_or_default(), findings)
}

/// Decomposes a window. At its reference point, only the given layer winds, and once.
pub(crate) fn within(
    rings: &Rings,
    rule: Rule,
    window: Window,
    around: Option<LayerId>,
    findings: &mut Findings,
) {
    let mut coverage = Coverage::outside(rule);
    if let Some(layer) = around {
        coverage = coverage.moved([Winding { layer, number: rings.unit_winding() }]);
    }
    let edges = rings.runs.iter().map(Run::len).sum();
    if edges <= LEAF_EDGES && coverage.is_open_to(rings, &rings.runs) {
        return leaf::examine(rings, &window, &rings.runs, &coverage, findings);
    }
    let fragment = Fragment { runs: rings.runs.clone(), edges };
    decompose(rings, Cell { window, fragment, coverage, stalls: 0 }, plan::plan, findings);
}

/// Chooses what to do with a cell. Tests put an erratic one in the place of [`plan::plan`].
type Planner = fn(&Rings, &Cell) -> Plan;

fn decompose(rings: &Rings, mut cell: Cell, plan: Planner, findings: &mut Findings) {
    let runs = cell.fragment.runs.len();
    if !cell.coverage.prune(rings, cell.window.corner(), &mut cell.fragment.runs, findings) {
        return;
    } else if cell.fragment.runs.len() < runs {
        cell.fragment.edges = cell.fragment.runs.iter().map(Run::len).sum();
    }
    match plan(rings, &cell) {
        Plan::Split(splitter, halves) => {
            let [lower, upper] = cell.divided(rings, splitter, halves);
            let (edges, runs) = (
                lower.fragment.edges + upper.fragment.edges,
                lower.fragment.runs.len() + upper.fragment.runs.len(),
            );
            if edges > TASK_EDGES || edges > TASK_LONG_EDGES && 3 * runs > 2 * edges {
                let mut other = findings.for_a_task();
                join(
                    true,
                    || decompose(rings, lower, plan, findings),
                    || decompose(rings, upper, plan, &mut other),
                );
                findings.append(other);
            } else {
                decompose(rings, lower, plan, findings);
                decompose(rings, upper, plan, findings);
            }
        }
        Plan::Lines if lines::can_frame(&cell.window) => lines::examine(rings, cell, findings),
        Plan::Lines | Plan::Leaf => {
            leaf::examine(rings, &cell.window, &cell.fragment.runs, &cell.coverage, findings)
        }
    }
}
