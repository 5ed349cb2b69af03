//! Boolean expressions on numbered operands.

mod parse;

use std::collections::VecDeque;
use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

pub use parse::SyntaxError;

use crate::Operation;

/// Any combination of operands, which are numbered from 0.
///
/// ```
/// use polysect_geometry::Expression;
///
/// let [a, b, c] = Expression::operands();
/// let rim = (a | b) - c;
/// assert_eq!(rim, Expression::parse("(plate | boss) - hole", &["plate", "boss", "hole"])?);
/// assert!(rim.accepts(|operand| operand == 1));
/// # Ok::<(), polysect_geometry::SyntaxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expression {
    /// In postfix order, so that no depth of nesting can overflow the stack.
    terms: VecDeque<Term>,
}

/// Why an expression has no result on some operands.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EvaluationError {
    /// It names an operand that was not given.
    #[error("the expression needs {needed} operands, but there are {given}")]
    #[non_exhaustive]
    MissingOperand {
        /// Its [`Expression::operand_count`].
        needed: usize,
        /// How many there are.
        given: usize,
    },
    /// It holds the points outside all operands, which a region or a mesh cannot.
    #[error("the expression holds all points outside its operands, so its result is unbounded")]
    Unbounded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Term {
    Operand(usize),
    Not,
    Binary(Operation),
}

impl Expression {
    /// What one operand covers.
    pub fn operand(number: usize) -> Self {
        Self { terms: [Term::Operand(number)].into() }
    }

    /// The first `N` operands.
    pub fn operands<const N: usize>() -> [Self; N] {
        std::array::from_fn(Self::operand)
    }

    /// How many operands it needs: one more than the highest number in it.
    pub fn operand_count(&self) -> usize {
        self.fold(|number| number.saturating_add(1), |count| count, |_, a, b| a.max(b))
    }

    /// Fails if it names more operands than are given.
    pub fn require_operands(&self, given: usize) -> Result<(), EvaluationError> {
        let needed = self.operand_count();
        if needed <= given { Ok(()) } else { Err(EvaluationError::MissingOperand { needed, given }) }
    }

    /// Whether the result covers a point, given which operands do.
    pub fn accepts(&self, covers: impl FnMut(usize) -> bool) -> bool {
        self.fold(covers, Not::not, |operation, a, b| match operation {
            Operation::Union => a | b,
            Operation::Intersection => a & b,
            Operation::Difference => a & !b,
            Operation::Xor => a ^ b,
        })
    }

    /// Whether bounded operands give a bounded result.
    pub fn is_bounded(&self) -> bool {
        !self.accepts(|_| false)
    }

    /// Computes a value for each part from those of its own parts, and returns that of the whole.
    pub fn fold<T>(
        &self,
        mut operand: impl FnMut(usize) -> T,
        mut not: impl FnMut(T) -> T,
        mut binary: impl FnMut(Operation, T, T) -> T,
    ) -> T {
        let mut stack = Vec::new();
        let pop = |stack: &mut Vec<T>| stack.pop().expect("every constructor leaves the terms well formed");
        for &term in &self.terms {
            let value = match term {
                Term::Operand(number) => operand(number),
                Term::Not => not(pop(&mut stack)),
                Term::Binary(operation) => {
                    let second = pop(&mut stack);
                    binary(operation, pop(&mut stack), second)
                }
            };
            stack.push(value);
        }
        pop(&mut stack)
    }

    /// The shorter one moves, so that nesting on either side takes no quadratic time.
    fn joined(mut self, operation: Operation, mut other: Self) -> Self {
        if self.terms.len() < other.terms.len() {
            self.terms.into_iter().rev().for_each(|term| other.terms.push_front(term));
            self = other;
        } else {
            self.terms.append(&mut other.terms);
        }
        self.terms.push_back(Term::Binary(operation));
        self
    }
}

impl Not for Expression {
    type Output = Self;

    fn not(mut self) -> Self {
        self.terms.push_back(Term::Not);
        self
    }
}

impl Not for &Expression {
    type Output = Expression;

    fn not(self) -> Expression {
        !self.clone()
    }
}

impl From<&Expression> for Expression {
    fn from(expression: &Expression) -> Self {
        expression.clone()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $operation:ident) => {
        impl<T: Into<Expression>> $name<T> for Expression {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.joined(Operation::$operation, other.into())
            }
        }

        impl<T: Into<Expression>> $name<T> for &Expression {
            type Output = Expression;

            fn $method(self, other: T) -> Expression {
                self.clone().$method(other)
            }
        }
    };
}

operator!(BitOr, bitor, Union);
operator!(BitAnd, bitand, Intersection);
operator!(Sub, sub, Difference);
operator!(BitXor, bitxor, Xor);
