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

use polysect_geometry::tally::Rule;
use polysect_spatial::{Extent, checkpoint, join};

pub(crate) use self::cell::Window;
use self::cell::{Cell, Fragment};
use self::coverage::{Coverage, Winding};
use self::plan::{LEAF_EDGES, Plan};
use crate::error::Error;
use crate::findings::{Findings, Survey};
use crate::rings::{LayerId, Rings, Run};

/// Two cells with more edges than this are worth a task each.
const TASK_EDGES: usize = 4096;
/// So are two with this many long ones, which may all cross.
const TASK_LONG_EDGES: usize = 512;

/// Decomposes the whole plane.
pub(crate) fn everywhere(rings: &Rings, rule: Rule, findings: &mut Findings) {
    debug_assert_eq!(rings.check(), Ok(()));
    let window = Window::around(&Extent::around(rings.runs.iter().map(|run| run.extent)));
    within(rings, rule, window, None, findings);
}

/// Finds every point at which edges meet, and the turns of the operands' union.
pub(crate) fn survey(rings: &Rings) -> Result<(Survey, Findings), Error> {
    let mut findings = Findings { survey: Some(Survey::default()), ..Findings::default() };
    everywhere(rings, Rule::UNION, &mut findings);
    Ok((findings.survey.take().ok_or(Error::Internal("the survey is lost"))?, findings))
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
    decompose(rings, Cell { window, fragment, coverage, stalls: 0, is_piled: false }, plan::plan, findings);
}

/// Chooses what to do with a cell. Tests put an erratic one in the place of [`plan::plan`].
type Planner = fn(&Rings, &Cell) -> Plan;

fn decompose(rings: &Rings, mut cell: Cell, plan: Planner, findings: &mut Findings) {
    checkpoint();
    debug_assert_eq!(cell.check(rings), Ok(()));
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

/// Small degenerate input under erratic plans, which reach what only large input otherwise would.
#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use polysect_geometry::{Expression, FillRule, Operation, Region};
    use polysect_spatial::hash_point;

    use super::cell::Splitter;
    use super::*;
    use crate::select::select;
    use crate::{Options, check};

    /// Splits at vertices, beside them and between them, and ends in a leaf or in lines.
    fn erratic(rings: &Rings, cell: &Cell) -> Plan {
        let Window { low, high } = cell.window;
        let seed = hash_point(&[low[0], low[1], high[0], high[1], f64::from(cell.stalls)]);
        let (mut random, runs) = (Rng::with_seed(seed), &cell.fragment.runs);
        let axis = random.usize(..2);
        let [a, b] = [(); 2].map(|()| rings.start_of(runs[random.usize(..runs.len())].start)[axis]);
        let at = [a, a.next_down(), 0.5 * a + 0.5 * b, 0.5 * low[axis] + 0.5 * high[axis]][random.usize(..4)];
        let splitter =
            Splitter { axis, at: at.clamp(low[axis], high[axis]), long: f64::from(random.u8(..3)) };
        match random.u8(..10) {
            0..4 => Plan::Split(splitter, splitter.halves(rings, runs)),
            4..6 if cell.stalls < 2 && cell.fragment.edges > 8 => {
                Plan::Split(splitter, splitter.halves(rings, runs))
            }
            4..8 => Plan::Leaf,
            _ => Plan::Lines,
        }
    }

    fn result(rings: &Rings, rule: Rule, plan: Planner) -> Region {
        let window = Window::around(&Extent::around(rings.runs.iter().map(|run| run.extent)));
        let fragment = Fragment { runs: rings.runs.clone(), edges: rings.runs.iter().map(Run::len).sum() };
        let cell = Cell { window, fragment, coverage: Coverage::outside(rule), stalls: 0, is_piled: false };
        select(rings, |findings| decompose(rings, cell, plan, findings)).unwrap()
    }

    /// A needless repair may start a ring at another vertex, or list the rings in another order.
    fn in_order(region: &Region) -> Vec<Vec<Vec<[f64; 2]>>> {
        let from_least = |ring: &[[f64; 2]]| {
            let least = (0..ring.len()).min_by(|&a, &b| ring[a].partial_cmp(&ring[b]).unwrap()).unwrap();
            [&ring[least..], &ring[..least]].concat()
        };
        fn sorted<T: PartialOrd>(items: impl Iterator<Item = T>) -> Vec<T> {
            let mut items = Vec::from_iter(items);
            items.sort_by(|a, b| a.partial_cmp(b).unwrap());
            items
        }
        sorted(region.polygons().map(|polygon| sorted(polygon.rings().map(from_least))))
    }

    #[test]
    fn the_plan_does_not_change_the_result() {
        let [a, b, c] = Expression::operands();
        let expression = ((a.clone() | b.clone()) - (c.clone() & a.clone())) ^ (c & !(a | b));
        for seed in 0..std::env::var("POLYSECT_CASES").map_or(600, |text| text.parse().unwrap()) {
            let mut random = Rng::with_seed(seed);
            let ((sine, cosine), kind) = (random.f64().sin_cos(), random.u8(..5));
            let point = |random: &mut Rng| match (kind, [(); 2].map(|()| f64::from(random.i8(-2..3)))) {
                (0, [x, y]) => [x * cosine - y * sine, x * sine + y * cosine],
                (1, _) => [(); 2].map(|()| 1.0 + f64::from(random.i8(-6..7)) * f64::EPSILON),
                (2, _) => [random.f64(), random.f64()],
                (_, point) => point,
            };
            let mut operands = vec![Region::new(); 3];
            for region in &mut operands {
                for _ in 0..random.usize(1..5) {
                    let ring: Vec<_> = (0..random.usize(3..7)).map(|_| point(&mut random)).collect();
                    (0..random.usize(1..3)).for_each(|_| region.push_polygon(ring.clone()));
                }
            }
            let fills = [
                FillRule::Auto,
                FillRule::EvenOdd,
                FillRule::NonZero,
                FillRule::Positive,
                FillRule::Negative,
            ];
            let options = Options::default().with_fill(fills[random.usize(..5)]);
            let mut rings = Rings::new(&Vec::from_iter(&operands), &options).unwrap();
            if random.bool() {
                crate::repeats::merge(&mut rings);
            }
            let operations =
                [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];
            for rule in operations.map(Rule::Operation).into_iter().chain([Rule::Expression(&expression)]) {
                let whole = result(&rings, rule, |_, _| Plan::Leaf);
                assert_eq!(check(&whole).unwrap(), [], "seed {seed}, {rule:?}");
                assert_eq!(
                    in_order(&result(&rings, rule, erratic)),
                    in_order(&whole),
                    "seed {seed}, {rule:?}"
                );
                assert_eq!(
                    in_order(&result(&rings, rule, |_, _| Plan::Lines)),
                    in_order(&whole),
                    "seed {seed}, {rule:?}"
                );
            }
        }
    }
}
