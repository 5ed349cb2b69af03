//! Expressions as text, by the shunting-yard method.

use super::{Expression, Term};
use crate::Operation;

/// Text that is no expression.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {cause}")]
#[non_exhaustive]
pub struct SyntaxError {
    /// Where, in characters from 1.
    pub column: usize,
    /// What is wrong.
    pub cause: String,
}

/// From the loosest to the tightest.
const BINARY: [(char, Operation); 4] = [
    ('|', Operation::Union),
    ('^', Operation::Xor),
    ('&', Operation::Intersection),
    ('-', Operation::Difference),
];

enum Pending {
    Parenthesis { at: usize },
    Operator { term: Term, binding: usize },
}

impl Expression {
    /// Reads names, parentheses and the operators `!`, `-`, `&`, `^` and `|`, which bind in that
    /// order. A name has letters, digits and `_`, and stands for the operand at its place in `names`.
    pub fn parse(text: &str, names: &[impl AsRef<str>]) -> Result<Self, SyntaxError> {
        let text: Vec<char> = text.chars().collect();
        let fault = |at: usize, cause: String| Err(SyntaxError { column: at + 1, cause });
        let expected = |at: usize, what: &str| match text.get(at) {
            Some(found) => fault(at, format!("expected {what}, but found `{}`", found.escape_debug())),
            None => fault(at, format!("expected {what}, but the expression ends")),
        };
        let (mut terms, mut pending, mut at, mut wants_operand) = (Vec::new(), Vec::new(), 0, true);
        loop {
            at += text[at..].iter().take_while(|next| next.is_whitespace()).count();
            let next = text.get(at).copied();
            if wants_operand {
                let length =
                    text[at..].iter().take_while(|&&next| next.is_alphanumeric() || next == '_').count();
                match next {
                    Some('!') => pending.push(Pending::Operator { term: Term::Not, binding: BINARY.len() }),
                    Some('(') => pending.push(Pending::Parenthesis { at }),
                    _ if length == 0 => return expected(at, "a name, `!` or `(`"),
                    _ => {
                        let name: String = text[at..at + length].iter().collect();
                        let Some(number) = names.iter().position(|known| known.as_ref() == name) else {
                            return fault(at, format!("no operand is named `{name}`"));
                        };
                        terms.push(Term::Operand(number));
                        wants_operand = false;
                    }
                }
                at += length.max(1);
                continue;
            }
            let operator = BINARY.iter().position(|&(symbol, _)| next == Some(symbol));
            while let Some(&Pending::Operator { term, binding }) = pending.last()
                && operator.is_none_or(|incoming| binding >= incoming)
            {
                terms.push(term);
                pending.pop();
            }
            match (operator, next, pending.last()) {
                (Some(binding), ..) => {
                    pending.push(Pending::Operator { term: Term::Binary(BINARY[binding].1), binding });
                    wants_operand = true;
                }
                (_, Some(')'), Some(_)) => drop(pending.pop()),
                (_, Some(')'), None) => return fault(at, "this `)` closes nothing".to_owned()),
                (_, None, Some(&Pending::Parenthesis { at })) => {
                    return fault(at, "this `(` is never closed".to_owned());
                }
                (_, None, _) => return Ok(Self { terms: terms.into() }),
                _ => return expected(at, "one of `-`, `&`, `^` and `|`"),
            }
            at += 1;
        }
    }
}
