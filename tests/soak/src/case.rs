//! The choices that make a job, and a record of what it did.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use polysect_io::Geometry;

/// A source of choices. For each, the first alternative is the simplest, which is what shrinking relies on.
#[derive(Default)]
pub struct Case {
    /// The choices so far, and those that are to be replayed.
    pub choices: Vec<u32>,
    made: usize,
    /// Without one, the choices after those in the list are all 0.
    random: Option<fastrand::Rng>,
    /// A line for each part and step.
    pub steps: Vec<String>,
    /// The operands, by name.
    pub shapes: Vec<(String, Geometry)>,
}

impl Case {
    /// A new case.
    pub fn with_seed(seed: u64) -> Self {
        Self { random: Some(fastrand::Rng::with_seed(seed)), ..Self::default() }
    }

    /// A case that makes these choices.
    pub fn replaying(choices: &[u32]) -> Self {
        Self { choices: choices.to_vec(), ..Self::default() }
    }

    /// The choices that were made.
    pub fn made(&self) -> &[u32] {
        &self.choices[..self.made]
    }

    /// A number below `count`.
    pub(crate) fn below(&mut self, count: u32) -> u32 {
        if self.made == self.choices.len() {
            self.choices.push(self.random.as_mut().map_or(0, |random| random.u32(..count)));
        }
        self.choices[self.made] %= count;
        self.made += 1;
        self.choices[self.made - 1]
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<u32>) -> u32 {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    /// A whole number from `-most` to `most`.
    pub(crate) fn signed(&mut self, most: u32) -> f64 {
        let number = self.below(2 * most + 1);
        if number % 2 == 1 { f64::from(number.div_ceil(2)) } else { 0.0 - f64::from(number / 2) }
    }

    pub(crate) fn flag(&mut self) -> bool {
        self.below(2) == 1
    }

    pub(crate) fn pick<T: Copy>(&mut self, alternatives: &[T]) -> T {
        alternatives[self.below(alternatives.len() as u32) as usize]
    }

    pub(crate) fn note(&mut self, step: impl Display) {
        self.steps.push(step.to_string());
    }

    pub(crate) fn keep(&mut self, name: &str, shape: Geometry) {
        self.shapes.push((format!("{}-{name}", self.shapes.len()), shape));
    }
}

/// What went wrong in a case.
#[derive(Debug)]
pub struct Failure {
    /// Shrinking keeps this the same.
    pub kind: &'static str,
    detail: String,
}

impl Failure {
    pub(crate) fn new(kind: &'static str, detail: impl Display) -> Self {
        Self { kind, detail: detail.to_string() }
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new("an error", error)
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}: {}", self.kind, self.detail)
    }
}
