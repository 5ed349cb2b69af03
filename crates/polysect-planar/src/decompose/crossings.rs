//! Crossings are most of a dense arrangement's memory, so they stay where they were first written.

use std::ops::{Index, Range};

const BLOCK: usize = 128;

/// Two edges that cross in the interior of both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub at: [f64; 2],
    /// Which coordinates are known to be exact.
    pub exact: [bool; 2],
    /// No more than the sine of the angle between the edges.
    pub sine: f32,
    pub edges: [u32; 2],
    /// Whether the second edge passes from the right of the first to its left.
    pub leftward: bool,
}

/// Crossings in blocks. A block that is not full leaves a gap in their numbers.
#[derive(Debug, Default)]
pub(crate) struct Crossings(Vec<Vec<Crossing>>);

impl Crossings {
    #[inline]
    pub fn push(&mut self, crossing: Crossing) {
        match self.0.last_mut() {
            Some(block) if block.len() < BLOCK => block.push(crossing),
            last => {
                let mut block = Vec::with_capacity(if last.is_some() { BLOCK } else { BLOCK / 8 });
                block.push(crossing);
                self.0.push(block);
            }
        }
    }

    pub fn append(&mut self, other: &mut Self) {
        if self.0.is_empty() { std::mem::swap(self, other) } else { self.0.append(&mut other.0) }
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn block_count(&self) -> usize {
        self.0.len()
    }

    /// The number after the greatest.
    pub fn end(&self) -> usize {
        self.0.last().map_or(0, |last| (self.0.len() - 1) * BLOCK + last.len())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Crossing> {
        self.0.iter().flatten()
    }

    /// The crossings of some blocks, with their numbers.
    #[inline]
    pub fn numbered(&self, blocks: Range<usize>) -> impl Iterator<Item = (usize, &Crossing)> {
        blocks.flat_map(|block| (block * BLOCK..).zip(&self.0[block]))
    }
}

impl Index<usize> for Crossings {
    type Output = Crossing;

    #[inline(always)]
    fn index(&self, number: usize) -> &Crossing {
        &self.0[number / BLOCK][number % BLOCK]
    }
}
