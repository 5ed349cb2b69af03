//! An expression whose value follows its operands as they change, one at a time.

use polysect_spatial::{Lists, NONE};

use crate::{Expression, Operation};

/// A gate counts its true inputs, so a chain such as `a | b | c | ...` is one gate, and a change
/// takes time for the depth of nesting and not for the length.
#[derive(Clone, Copy)]
struct Gate {
    /// Whether it is true of an odd count, instead of any but zero.
    is_parity: bool,
    count: i32,
    output: Wire,
}

impl Gate {
    fn value(&self) -> bool {
        if self.is_parity { self.count & 1 == 1 } else { self.count > 0 }
    }
}

#[derive(Clone, Copy, Default)]
struct Wire {
    gate: u32,
    negates: bool,
}

/// A part of the expression whose place is still open.
#[derive(Clone, Copy)]
struct Part {
    /// An operand or a gate.
    source: Result<u32, u32>,
    negated: bool,
}

impl Part {
    fn negated_if(self, negate: bool) -> Self {
        Self { negated: self.negated != negate, ..self }
    }
}

#[derive(Default)]
struct Builder {
    gates: Vec<Gate>,
    inputs: Vec<(u32, Wire)>,
}

impl Builder {
    fn feed(&mut self, gate: u32, Part { source, negated }: Part) {
        let wire = Wire { gate, negates: negated };
        let value = match source {
            Ok(operand) => {
                self.inputs.push((operand, wire));
                false
            }
            Err(inner) => {
                self.gates[inner as usize].output = wire;
                self.gates[inner as usize].value()
            }
        };
        self.gates[gate as usize].count += i32::from(value != negated);
    }

    fn join(&mut self, is_parity: bool, parts: &[Part]) -> Part {
        let extendable = |part: &Part| {
            part.source.is_err_and(|gate| !part.negated && self.gates[gate as usize].is_parity == is_parity)
        };
        let host = parts.iter().position(extendable);
        let gate = host.and_then(|host| parts[host].source.err()).unwrap_or_else(|| {
            self.gates.push(Gate { is_parity, count: 0, output: Wire { gate: NONE, negates: false } });
            self.gates.len() as u32 - 1
        });
        (0..parts.len()).filter(|&part| Some(part) != host).for_each(|part| self.feed(gate, parts[part]));
        Part { source: Err(gate), negated: false }
    }
}

pub(super) struct Circuit {
    gates: Vec<Gate>,
    /// The wires from each operand.
    inputs: Lists<Wire>,
    last: usize,
}

impl Circuit {
    /// For a point that no operand covers.
    pub fn new(expression: &Expression, operands: usize) -> Self {
        let mut builder = Builder::default();
        let whole = expression.fold(
            |operand| Part { source: Ok(operand as u32), negated: false },
            |part| part.negated_if(true),
            |operation, a, b| {
                // De Morgan's laws leave only two kinds of gate.
                let (negates_a, negates_b) = match operation {
                    Operation::Union | Operation::Xor => (false, false),
                    Operation::Intersection => (true, true),
                    Operation::Difference => (true, false),
                };
                builder
                    .join(operation == Operation::Xor, &[a.negated_if(negates_a), b.negated_if(negates_b)])
                    .negated_if(negates_a)
            },
        );
        let last = builder.join(false, &[whole]).source.err().unwrap_or_default() as usize;
        Self { gates: builder.gates, inputs: Lists::grouped(operands, builder.inputs.into_iter()), last }
    }

    /// An operand has just begun, or ceased, to cover the point.
    pub fn change(&mut self, operand: u32, covers: bool) {
        for &first in &self.inputs[operand as usize] {
            let (mut wire, mut value) = (first, covers);
            while let Some(gate) = self.gates.get_mut(wire.gate as usize) {
                let before = gate.value();
                gate.count += if value != wire.negates { 1 } else { -1 };
                if gate.value() == before {
                    break;
                }
                (wire, value) = (gate.output, !before);
            }
        }
    }

    pub fn value(&self) -> bool {
        self.gates[self.last].value()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expression(random: &mut fastrand::Rng, depth: u32) -> Expression {
        if depth == 0 {
            return Expression::operand(random.usize(..5));
        }
        let [a, b] = [depth - 1, random.u32(..depth)].map(|depth| expression(random, depth));
        let (a, b) = if random.bool() { (a, b) } else { (b, a) };
        [&a | &b, &a & &b, &a - &b, &a ^ &b, !a][random.usize(..5)].clone()
    }

    #[test]
    fn a_circuit_follows_its_expression() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..500 {
            let expression = expression(&mut random, round % 6);
            let (mut circuit, mut covers) = (Circuit::new(&expression, 5), [false; 5]);
            for _ in 0..40 {
                assert_eq!(circuit.value(), expression.accepts(|operand| covers[operand]), "{expression:?}");
                let operand = random.usize(..5);
                covers[operand] ^= true;
                circuit.change(operand as u32, covers[operand]);
            }
        }
    }
}
