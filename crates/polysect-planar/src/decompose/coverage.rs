//! What is known of the operands in a cell, and the pruning that it allows.
//!
//! A cell knows the winding numbers at one point of it. A layer without edges in the cell keeps its
//! number throughout. Another's changes only as a straight path from that point crosses its edges: by
//! one at most for each monotone chain, and in the direction that the point's side of the edge gives.
//! Where that cannot change what an operand covers, the operand is *settled*: its edges leave the cell,
//! and the rule is simplified. Where the rule becomes constant, the cell is finished.

use std::ops::Range;

use polysect_geometry::tally::{Rule, Tally};
use polysect_geometry::{Expression, FillRule, Operation};

use crate::findings::Findings;
use crate::geometry::Point;
use crate::rings::{LayerId, Rings};
use crate::sources::OperandId;

/// Consecutive edges of one ring in a cell. A cell keeps them in the order of their edges.
pub(super) trait Chain {
    fn layer(&self) -> LayerId;

    fn edges(&self) -> Range<usize>;

    /// The most that it raises, or else lowers, the winding number along a straight path. The path's
    /// start may be known, to within a nudge.
    fn reach(&self, rings: &Rings, from: Option<Point>, rises: bool) -> u32;
}

/// A layer's winding number, or a change of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Winding {
    pub layer: LayerId,
    pub number: i32,
}

/// A rule, without the operands that are settled.
#[derive(Clone, Debug)]
enum Residue {
    Operation {
        operation: Operation,
        /// How many settled operands cover the cell.
        covering: usize,
    },
    Expression(Expression),
}

#[derive(Clone, Debug)]
pub(super) struct Coverage {
    /// Those that are not zero at the cell's reference point, in the order of the layers.
    windings: Vec<Winding>,
    residue: Residue,
}

/// An operand that covers all of a cell, or none of it.
#[derive(Clone, Copy)]
struct Settled {
    operand: OperandId,
    covers: bool,
}

/// What a winding number means.
struct Reading {
    covers: bool,
    /// By how much it can change before that does, and whether by rising.
    slack: u32,
    rises: bool,
}

impl Reading {
    fn of(fill: FillRule, winding: i32) -> Self {
        let beyond_zero = |sign: i32| {
            let covers = sign * winding > 0;
            Self { covers, slack: winding.unsigned_abs() - u32::from(covers), rises: covers == (sign < 0) }
        };
        match fill {
            FillRule::EvenOdd => Self { covers: winding % 2 != 0, slack: 0, rises: true },
            FillRule::Positive => beyond_zero(1),
            FillRule::Negative => beyond_zero(-1),
            _ => beyond_zero(winding.signum()),
        }
    }
}

impl Coverage {
    /// For a reference point outside everything.
    pub fn outside(rule: Rule) -> Self {
        let residue = match rule {
            Rule::Operation(operation) => Residue::Operation { operation, covering: 0 },
            Rule::Expression(expression) => Residue::Expression(expression.clone()),
        };
        Self { windings: Vec::new(), residue }
    }

    /// For another reference point, given the changes on the way there in the order of the layers.
    pub fn moved(&self, changes: impl IntoIterator<Item = Winding>) -> Self {
        let (mut windings, mut known) = (Vec::<Winding>::new(), self.windings.iter().copied().peekable());
        for change in changes {
            windings.extend(std::iter::from_fn(|| known.next_if(|winding| winding.layer <= change.layer)));
            match windings.last_mut() {
                Some(last) if last.layer == change.layer => last.number += change.number,
                _ => windings.push(change),
            }
        }
        windings.extend(known);
        windings.retain(|winding| winding.number != 0);
        Self { windings, residue: self.residue.clone() }
    }

    /// How often one layer winds around the reference point.
    pub fn winding(&self, layer: LayerId) -> i32 {
        self.windings.iter().filter(|winding| winding.layer == layer).map(|winding| winding.number).sum()
    }

    /// How often the layers wind around the reference point, in all.
    pub fn depth(&self) -> u32 {
        self.windings.iter().map(|winding| winding.number.unsigned_abs()).fold(0, u32::saturating_add)
    }

    /// Whether pruning is sure to have nothing to do, since it is a plain operation on operands that
    /// all have chains and no winding number.
    pub fn is_open_to<C: Chain>(&self, rings: &Rings, chains: &[C]) -> bool {
        let operands =
            chains.chunk_by(|a, b| rings.layer_operands[a.layer()] == rings.layer_operands[b.layer()]);
        self.windings.is_empty()
            && matches!(self.residue, Residue::Operation { .. })
            && operands.count() == rings.operands.max(1)
    }

    /// Removes the chains of settled operands, and tells whether the boundary can still enter the
    /// cell. A survey wants every chain and every cell. `reference` is that point, if it is a float.
    pub fn prune<C: Chain>(
        &mut self,
        rings: &Rings,
        reference: Option<Point>,
        chains: &mut Vec<C>,
        findings: &mut Findings,
    ) -> bool {
        let mut settled = self.settled(rings, reference, chains);
        if findings.survey.is_some() {
            // Its rule is a union, which it is enough to know one covering operand of.
            if let Residue::Operation { covering, .. } = &mut self.residue {
                *covering |= usize::from(settled.iter().any(|settled| settled.covers));
            }
            return !chains.is_empty();
        }
        settled.dedup_by_key(|settled| settled.operand);
        if !self.simplify(rings, chains, &settled) {
            return false;
        }
        if !settled.is_empty() {
            let is_open = |layer: LayerId| position(&settled, rings.layer_operands[layer]).is_none();
            self.windings.retain(|winding| is_open(winding.layer));
            // Just outside the cell, such an edge may be boundary, and it is not examined here.
            chains
                .extract_if(.., |chain| !is_open(chain.layer()))
                .for_each(|chain| findings.add_risk(chain.edges()));
        }
        !chains.is_empty()
    }

    /// The settled operands among those with a winding number. Forgets the layers without chains.
    fn settled<C: Chain>(
        &mut self,
        rings: &Rings,
        reference: Option<Point>,
        mut chains: &[C],
    ) -> Vec<Settled> {
        let mut settled = Vec::new();
        self.windings.retain(|&Winding { layer, number }| {
            chains = &chains[chains.partition_point(|chain| chain.layer() < layer)..];
            let Reading { covers, slack, rises } = Reading::of(rings.fill, number);
            let is_own = |chain: &&C| chain.layer() == layer;
            let is_present = chains.first().filter(is_own).is_some();
            // Under even-odd, a change either way counts.
            let spend = |slack: u32, chain: &C| slack.checked_sub(chain.reach(rings, reference, rises));
            let is_steady = !is_present
                || rings.fill != FillRule::EvenOdd
                    && chains.iter().take_while(is_own).try_fold(slack, spend).is_some();
            // A present layer is steady only under a rule that gives its operand no other layer.
            if is_steady && (covers || is_present) {
                settled.push(Settled { operand: rings.layer_operands[layer], covers });
            }
            is_present
        });
        settled
    }

    /// Puts settled and absent operands into the rule, and tells whether it still depends on any.
    fn simplify<C: Chain>(&mut self, rings: &Rings, chains: &[C], settled: &[Settled]) -> bool {
        let operand_of = |chain: &C| rings.layer_operands[chain.layer()];
        let value = |operand: OperandId| match position(settled, operand) {
            Some(index) => Some(settled[index].covers),
            None => chains.binary_search_by_key(&operand, operand_of).is_err().then_some(false),
        };
        let (operation, covering) = match &mut self.residue {
            Residue::Operation { operation, covering } => (*operation, covering),
            Residue::Expression(expression) => {
                let simpler = substituted(expression, |operand| value(OperandId::new(operand)));
                return simpler.map(|simpler| *expression = simpler).is_ok();
            }
        };
        let newly_covering = || settled.iter().filter(|settled| settled.covers);
        *covering += newly_covering().count();
        match operation {
            Operation::Union => *covering == 0,
            Operation::Intersection => {
                let (mut open, mut rest) = (0, chains);
                while let Some(operand) = rest.first().map(operand_of) {
                    open += usize::from(position(settled, operand).is_none());
                    rest = &rest[rest.partition_point(|chain| operand_of(chain) == operand)..];
                }
                *covering + open == rings.operands
            }
            Operation::Difference => {
                let first = OperandId::new(0);
                newly_covering().all(|settled| settled.operand == first)
                    && (*covering == 1 || value(first).is_none())
            }
            _ => true,
        }
    }

    /// Starts a tally at the reference point. It numbers the given layers from zero.
    pub fn start(&self, tally: &mut Tally, rings: &Rings, layers: &[LayerId]) {
        let operand_of = |layer: &LayerId| rings.layer_operands[*layer];
        // One more operand, which comes first and covers everything, stands for the settled ones.
        let has_background = match self.residue {
            Residue::Operation { operation: Operation::Xor, covering } => covering % 2 == 1,
            Residue::Operation { covering, .. } => covering > 0,
            Residue::Expression(_) => false,
        };
        let (mut last, mut count) = (None, u32::from(has_background));
        let operands = layers.iter().map(operand_of).map(|operand| {
            count += u32::from(last.replace(operand) != Some(operand));
            count - 1
        });
        let operands = operands.chain(has_background.then_some(0));
        match &self.residue {
            &Residue::Operation { operation, .. } => {
                tally.restart(operands, rings.fill, Rule::Operation(operation))
            }
            Residue::Expression(expression) => {
                let mut present: Vec<_> = layers.iter().map(operand_of).collect();
                present.dedup();
                let renumbered = expression.fold(
                    |operand| Expression::operand(present.partition_point(|other| other.index() < operand)),
                    |part| !part,
                    combined,
                );
                tally.restart(operands, rings.fill, Rule::Expression(&renumbered));
            }
        }
        if has_background {
            tally.add(layers.len() as u32, rings.unit_winding());
        }
        for winding in &self.windings {
            tally.add(layers.partition_point(|&layer| layer < winding.layer) as u32, winding.number);
        }
    }
}

fn position(settled: &[Settled], operand: OperandId) -> Option<usize> {
    settled.binary_search_by_key(&operand, |settled| settled.operand).ok()
}

fn combined(operation: Operation, a: Expression, b: Expression) -> Expression {
    match operation {
        Operation::Union => a | b,
        Operation::Intersection => a & b,
        Operation::Difference => a - b,
        _ => a ^ b,
    }
}

/// What is left of an expression once some operands have values, or else its own value.
fn substituted(expression: &Expression, value: impl Fn(usize) -> Option<bool>) -> Result<Expression, bool> {
    let apply = |operation: Operation, a: bool, b: bool| match operation {
        Operation::Union => a | b,
        Operation::Intersection => a & b,
        Operation::Difference => a & !b,
        _ => a ^ b,
    };
    let through = |part: Expression, outcomes: [bool; 2]| match outcomes {
        [false, true] => Ok(part),
        [true, false] => Ok(!part),
        [constant, _] => Err(constant),
    };
    expression.fold(
        |operand| value(operand).map_or_else(|| Ok(Expression::operand(operand)), Err),
        |part| part.map(|part| !part).map_err(|value| !value),
        |operation, a, b| match (a, b) {
            (Ok(a), Ok(b)) => Ok(combined(operation, a, b)),
            (Ok(a), Err(b)) => through(a, [false, true].map(|a| apply(operation, a, b))),
            (Err(a), Ok(b)) => through(b, [false, true].map(|b| apply(operation, a, b))),
            (Err(a), Err(b)) => Err(apply(operation, a, b)),
        },
    )
}
