//! Winding numbers and the verdict on them: which points a result holds.
#![allow(missing_docs, reason = "not part of the documented interface")]

mod circuit;

use circuit::Circuit;

use crate::{EvaluationError, Expression, FillRule, Operation};

/// Which points a result holds.
#[derive(Clone, Copy, Debug)]
pub enum Rule<'a> {
    /// Those of one operation on all operands.
    Operation(Operation),
    /// Those of an expression.
    Expression(&'a Expression),
}

impl<'a> Rule<'a> {
    /// What any operand covers.
    pub const UNION: Self = Self::Operation(Operation::Union);

    /// An expression, if it makes a bounded shape of that many operands.
    pub fn of(expression: &'a Expression, operands: usize) -> Result<Self, EvaluationError> {
        expression.require_operands(operands)?;
        if expression.is_bounded() {
            Ok(Self::Expression(expression))
        } else {
            Err(EvaluationError::Unbounded)
        }
    }
}

/// The change of one layer's winding number by one, as when crossing an edge or a face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Step(u32);

impl Step {
    /// A step into a layer, or out of it.
    #[inline(always)]
    pub fn new(layer: u32, inwards: bool) -> Self {
        Self(layer << 1 | u32::from(inwards))
    }

    /// The layer that it changes.
    #[inline(always)]
    pub fn layer(self) -> u32 {
        self.0 >> 1
    }

    /// The step in the other direction, if it is `reversed`.
    #[inline(always)]
    pub fn reversed_if(self, reversed: bool) -> Self {
        Self(self.0 ^ u32::from(reversed))
    }
}

#[derive(Clone, Copy)]
struct Layer {
    winding: i32,
    operand: u32,
}

/// An operation without a branch. The number of covering operands, masked, must be in a range, and so many of the first
/// operand's layers must cover.
#[derive(Clone, Copy)]
struct Verdict {
    mask: i32,
    least: i32,
    span: u32,
    first: i32,
}

impl Verdict {
    #[inline]
    fn of(operation: Operation, operands: usize) -> Self {
        let just_one = Self { mask: -1, least: 1, span: 0, first: 0 };
        match operation {
            Operation::Union => Self { span: i32::MAX as u32, ..just_one },
            Operation::Intersection => Self { least: operands as i32, ..just_one },
            Operation::Difference => Self { first: 1, ..just_one },
            Operation::Xor => Self { mask: 1, ..just_one },
        }
    }
}

/// The winding numbers at a point that walks through an arrangement.
///
/// A layer is a set of rings or shells with one winding number; an operand covers what any of its
/// layers does. A step and a verdict take constant time however many operands overlap, which a
/// vector of windings for each face would not.
pub struct Tally {
    layers: Vec<Layer>,
    /// For each operand, how many of its layers cover the point.
    depths: Vec<i32>,
    covering: i32,
    /// The fill rule without a branch: a layer covers the point if its winding, times the factor and
    /// masked, is in `1..=limit` as an unsigned number.
    factor: i32,
    mask: i32,
    limit: u32,
    operation: Verdict,
    /// If there is one, it decides instead of the operation.
    circuit: Option<Circuit>,
}

impl Default for Tally {
    /// Of nothing.
    fn default() -> Self {
        Self {
            layers: Vec::new(),
            depths: vec![0],
            covering: 0,
            factor: 1,
            mask: -1,
            limit: u32::MAX,
            operation: Verdict::of(Operation::Union, 1),
            circuit: None,
        }
    }
}

impl Tally {
    /// A tally for a point outside everything, given each layer's operand.
    pub fn new(operands: usize, layers: impl Iterator<Item = u32>, fill: FillRule, rule: Rule) -> Self {
        let mut tally = Self::default();
        tally.reset(operands, layers, fill, rule);
        tally
    }

    /// Like [`Tally::new`] for operands that all have a layer, but keeps its buffers.
    #[inline]
    pub fn restart(&mut self, layers: impl Iterator<Item = u32>, fill: FillRule, rule: Rule) {
        self.reset(0, layers, fill, rule);
    }

    #[inline]
    fn reset(&mut self, mut operands: usize, layers: impl Iterator<Item = u32>, fill: FillRule, rule: Rule) {
        (self.factor, self.mask, self.limit) = match fill {
            FillRule::EvenOdd => (1, 1, u32::MAX),
            FillRule::Positive => (1, -1, i32::MAX as u32),
            FillRule::Negative => (-1, -1, i32::MAX as u32),
            FillRule::Auto | FillRule::NonZero => (1, -1, u32::MAX),
        };
        self.layers.clear();
        self.layers.extend(layers.map(|operand| Layer { winding: 0, operand }));
        operands = self.layers.iter().fold(operands, |count, layer| count.max(layer.operand as usize + 1));
        self.depths.clear();
        self.depths.resize(operands.max(1), 0);
        self.covering = 0;
        let operation;
        (operation, self.circuit) = match rule {
            Rule::Operation(operation) => (operation, None),
            Rule::Expression(expression) => (Operation::Union, Some(Circuit::new(expression, operands))),
        };
        self.operation = Verdict::of(operation, self.depths.len());
    }

    #[inline(always)]
    fn fills(&self, winding: i32) -> bool {
        (((winding * self.factor) & self.mask) as u32).wrapping_sub(1) < self.limit
    }

    /// Does [`Tally::add`] and says so, if that leaves alone what the layer covers: both here, and where
    /// its winding number is greater by `beside`.
    #[inline(always)]
    pub fn add_if_idle(&mut self, layer: u32, change: i32, beside: i32) -> bool {
        let winding = self.layers[layer as usize].winding;
        let is_steady = |winding: i32| self.fills(winding) == self.fills(winding + change);
        let is_idle = is_steady(winding) & is_steady(winding + beside);
        if is_idle {
            self.layers[layer as usize].winding += change;
        }
        is_idle
    }

    /// The layer's winding, its operand's depth and the number of covering operands after a change.
    #[inline(always)]
    fn after(&self, layer: u32, change: i32) -> (Layer, i32, i32) {
        let fills = |winding: i32| i32::from(self.fills(winding));
        let before = self.layers[layer as usize];
        let winding = before.winding + change;
        let depth = self.depths[before.operand as usize];
        let deeper = depth + fills(winding) - fills(before.winding);
        (Layer { winding, ..before }, deeper, self.covering + i32::from(deeper > 0) - i32::from(depth > 0))
    }

    /// Changes a layer's winding number by one.
    #[inline(always)]
    pub fn take(&mut self, step: Step) {
        self.add(step.layer(), if step.0 & 1 == 1 { 1 } else { -1 });
    }

    /// Changes a layer's winding number by any amount.
    #[inline(always)]
    pub fn add(&mut self, position: u32, change: i32) {
        let (layer, depth, covering) = self.after(position, change);
        self.layers[position as usize] = layer;
        self.depths[layer.operand as usize] = depth;
        if let Some(circuit) = &mut self.circuit
            && covering != self.covering
        {
            circuit.change(layer.operand, depth > 0);
        }
        self.covering = covering;
    }

    /// The operand of a layer.
    #[inline(always)]
    pub fn operand_of(&self, layer: u32) -> u32 {
        self.layers[layer as usize].operand
    }

    /// Whether an operand covers the point.
    #[inline(always)]
    pub fn covers(&self, operand: u32) -> bool {
        self.depths[operand as usize] > 0
    }

    /// Whether the point belongs to the result.
    #[inline(always)]
    pub fn accepts(&self) -> bool {
        self.circuit.as_ref().map_or_else(|| self.verdict(self.covering, self.depths[0]), Circuit::value)
    }

    /// Whether it would after [`Tally::add`].
    #[inline(always)]
    pub fn accepts_after_adding(&mut self, layer: u32, change: i32) -> bool {
        if self.circuit.is_some() {
            return self.try_out(layer, change);
        }
        let (layer, depth, covering) = self.after(layer, change);
        self.verdict(covering, if layer.operand == 0 { depth } else { self.depths[0] })
    }

    #[inline(never)]
    fn try_out(&mut self, layer: u32, change: i32) -> bool {
        self.add(layer, change);
        let accepts = self.accepts();
        self.add(layer, -change);
        accepts
    }

    #[inline(always)]
    fn verdict(&self, covering: i32, first_depth: i32) -> bool {
        let Verdict { mask, least, span, first } = self.operation;
        (((covering & mask) - least) as u32 <= span) & (first_depth >= first)
    }
}
