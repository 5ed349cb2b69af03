use crate::{FillRule, Operation};

/// The change of one layer's winding number by one, as when crossing an edge or a face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Step(u32);

impl Step {
    #[inline(always)]
    pub fn new(layer: u32, inwards: bool) -> Self {
        Self(layer << 1 | u32::from(inwards))
    }

    #[inline(always)]
    pub fn is_inwards(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn reversed_if(self, reversed: bool) -> Self {
        Self(self.0 ^ u32::from(reversed))
    }

    #[inline(always)]
    pub fn reversed(self) -> Self {
        self.reversed_if(true)
    }
}

#[derive(Clone, Copy)]
struct Layer {
    winding: i32,
    operand: u32,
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
}

impl Tally {
    /// A tally for a point outside everything, given each layer's operand.
    pub fn new(operands: usize, layers: impl Iterator<Item = u32>, rule: FillRule) -> Self {
        let (factor, mask, limit) = match rule {
            FillRule::EvenOdd => (1, 1, u32::MAX),
            FillRule::Positive => (1, -1, i32::MAX as u32),
            FillRule::Negative => (-1, -1, i32::MAX as u32),
            FillRule::Auto | FillRule::NonZero => (1, -1, u32::MAX),
        };
        let layers = layers.map(|operand| Layer { winding: 0, operand }).collect();
        Self { layers, depths: vec![0; operands.max(1)], covering: 0, factor, mask, limit }
    }

    /// The layer's winding, its operand's depth and the number of covering operands after a step.
    #[inline(always)]
    fn after(&self, step: Step) -> (Layer, i32, i32) {
        let fills = |winding: i32| {
            i32::from((((winding * self.factor) & self.mask) as u32).wrapping_sub(1) < self.limit)
        };
        let before = self.layers[(step.0 >> 1) as usize];
        let winding = before.winding + (step.0 & 1) as i32 * 2 - 1;
        let depth = self.depths[before.operand as usize];
        let deeper = depth + fills(winding) - fills(before.winding);
        (Layer { winding, ..before }, deeper, self.covering + i32::from(deeper > 0) - i32::from(depth > 0))
    }

    #[inline(always)]
    pub fn take(&mut self, step: Step) {
        let (layer, depth, covering) = self.after(step);
        self.layers[(step.0 >> 1) as usize] = layer;
        self.depths[layer.operand as usize] = depth;
        self.covering = covering;
    }

    /// Whether the point belongs to the operation's result.
    #[inline(always)]
    pub fn accepts(&self, operation: Operation) -> bool {
        self.verdict(operation, self.covering, self.depths[0])
    }

    /// Whether it would after one more step.
    #[inline(always)]
    pub fn accepts_after(&self, step: Step, operation: Operation) -> bool {
        let (layer, depth, covering) = self.after(step);
        self.verdict(operation, covering, if layer.operand == 0 { depth } else { self.depths[0] })
    }

    #[inline(always)]
    fn verdict(&self, operation: Operation, covering: i32, first_depth: i32) -> bool {
        match operation {
            Operation::Union => covering > 0,
            Operation::Intersection => covering as usize == self.depths.len(),
            Operation::Difference => (covering == 1) & (first_depth > 0),
            Operation::Xor => covering & 1 == 1,
        }
    }
}
