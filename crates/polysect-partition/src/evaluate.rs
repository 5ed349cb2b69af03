//! Evaluates an expression of solids.
//!
//! De Morgan's laws move every negation to a place where it is a difference, and nested operations of
//! one kind become one, so that their operands can be combined in the order of their places.

use std::cell::RefCell;
use std::collections::VecDeque;

use polysect_geometry::{EvaluationError, Expression, Operation};
use polysect_spatial::{IdVec, id, map_each_if};

use crate::combine;
use crate::step::SolidState;
use crate::{Error, Tolerance};

/// Operations with more corners than this in all run at once.
const TASK_SIZE: usize = 1 << 10;

id! {
    /// An operand, or after those the result of a node.
    struct ValueId;
}

/// An operation on some values, less some others.
struct OperationNode {
    operation: Operation,
    members: VecDeque<ValueId>,
    less: VecDeque<ValueId>,
}

impl OperationNode {
    fn of(operation: Operation, value: ValueId) -> Self {
        Self { operation, members: [value].into(), less: VecDeque::new() }
    }
}

/// A node that may still grow, or its complement.
struct Term {
    node: OperationNode,
    is_negated: bool,
}

struct Plan {
    /// For each value, the number of rounds before it is known.
    rounds: IdVec<ValueId, usize>,
    nodes: Vec<(ValueId, OperationNode)>,
}

impl Plan {
    fn value(&mut self, node: OperationNode) -> ValueId {
        if node.members.len() == 1 && node.less.is_empty() {
            return node.members[0];
        }
        let round = node.members.iter().chain(&node.less).map(|&value| self.rounds[value] + 1).max();
        let value = self.rounds.push(round.unwrap_or(1));
        self.nodes.push((value, node));
        value
    }

    /// The same set as a node of the given operation. Only an intersection may leave something out.
    fn as_kind(&mut self, node: OperationNode, operation: Operation) -> OperationNode {
        if node.operation == operation { node } else { OperationNode::of(operation, self.value(node)) }
    }

    fn merged(&mut self, operation: Operation, first: OperationNode, second: OperationNode) -> OperationNode {
        let (first, second) = (self.as_kind(first, operation), self.as_kind(second, operation));
        OperationNode {
            operation,
            members: chained(first.members, second.members),
            less: chained(first.less, second.less),
        }
    }

    fn both(&mut self, first: Term, second: Term) -> Term {
        let (kept, cut) = match (first.is_negated, second.is_negated) {
            (is_negated @ false, false) | (is_negated @ true, true) => {
                let operation = if is_negated { Operation::Union } else { Operation::Intersection };
                return Term { node: self.merged(operation, first.node, second.node), is_negated };
            }
            (false, true) => (first.node, second.node),
            (true, false) => (second.node, first.node),
        };
        let (kept, cut) = (self.as_kind(kept, Operation::Intersection), self.as_kind(cut, Operation::Union));
        Term { node: OperationNode { less: chained(kept.less, cut.members), ..kept }, is_negated: false }
    }

    fn binary(&mut self, operation: Operation, first: Term, second: Term) -> Term {
        match operation {
            Operation::Intersection => self.both(first, second),
            Operation::Difference => self.both(first, negated(second)),
            Operation::Union => negated(self.both(negated(first), negated(second))),
            _ => Term {
                is_negated: first.is_negated != second.is_negated,
                node: self.merged(operation, first.node, second.node),
            },
        }
    }
}

fn negated(term: Term) -> Term {
    Term { is_negated: !term.is_negated, ..term }
}

/// The shorter list is the one that moves, however the expression is bracketed.
fn chained(mut first: VecDeque<ValueId>, mut second: VecDeque<ValueId>) -> VecDeque<ValueId> {
    if first.len() >= second.len() {
        first.append(&mut second);
        return first;
    }
    first.into_iter().rev().for_each(|value| second.push_front(value));
    second
}

pub(crate) fn expression(
    expression: &Expression,
    operands: Vec<SolidState>,
    tolerance: Tolerance,
) -> Result<SolidState, Error> {
    expression.require_operands(operands.len())?;
    let plan = RefCell::new(Plan { rounds: vec![0; operands.len()].into(), nodes: Vec::new() });
    let operand =
        |number| Term { node: OperationNode::of(Operation::Union, ValueId::new(number)), is_negated: false };
    let whole = expression.fold(operand, negated, |operation, first, second| {
        plan.borrow_mut().binary(operation, first, second)
    });
    if whole.is_negated {
        return Err(EvaluationError::Unbounded.into());
    }
    let mut plan = plan.into_inner();
    let (root, Plan { rounds, mut nodes }) = (plan.value(whole.node), plan);

    // Each value is given away at its last use, so that a step can change it in place.
    let mut uses: IdVec<ValueId, usize> = vec![0; rounds.len()].into();
    nodes
        .iter()
        .flat_map(|(_, node)| node.members.iter().chain(&node.less))
        .for_each(|&value| uses[value] += 1);
    let mut values: IdVec<ValueId, SolidState> = operands.into();
    values.as_mut_vec().resize_with(rounds.len(), SolidState::default);
    nodes.sort_by_key(|(value, _)| rounds[*value]);
    for round in nodes.chunk_by(|a, b| rounds[a.0] == rounds[b.0]) {
        let mut weight = 0;
        let mut take = |&value: &ValueId| {
            uses[value] -= 1;
            weight += values[value].store.weight;
            if uses[value] == 0 { std::mem::take(&mut values[value]) } else { values[value].clone() }
        };
        let jobs = round.iter().map(|(_, node)| {
            (
                node.operation,
                [&node.members, &node.less].map(|list| Vec::from_iter(list.iter().map(&mut take))),
            )
        });
        let jobs = jobs.collect();
        let results = map_each_if(weight > TASK_SIZE, jobs, |(operation, [members, mut less])| {
            less.insert(0, combine::all(operation, members, tolerance)?);
            combine::all(Operation::Difference, less, tolerance)
        });
        for ((value, _), result) in round.iter().zip(results) {
            values[*value] = result?;
        }
    }
    Ok(std::mem::take(&mut values[root]))
}
