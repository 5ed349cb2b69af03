//! What an operation gives: a value, and all that its user should be told.

use std::fmt::{self, Display};

use polysect_geometry::Fault;

use crate::shape::Shape;

/// The value of an operation, and what happened on the way to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome<T = Shape> {
    /// What was asked for.
    pub value: T,
    /// What was mended, skipped, assumed or lost.
    pub notes: Vec<Note>,
    /// Where rounding left the value invalid. It is empty unless
    /// [`Options::accept_faults`](crate::Options::accept_faults) is set.
    pub faults: Vec<Fault>,
    /// Where [`repair`](crate::repair) found a flaw, and did away with it.
    pub repairs: Vec<Fault>,
    /// How much the engine took, found and made, under names such as `input.faces`. They vary by engine.
    pub counts: Vec<(&'static str, usize)>,
}

impl<T> Outcome<T> {
    pub(crate) fn noted(value: T, notes: Vec<Note>) -> Self {
        Self { value, notes, faults: Vec::new(), repairs: Vec::new(), counts: Vec::new() }
    }

    /// Tells the user of its faults, if it has any.
    pub fn warning(&self) -> Option<String> {
        (!self.faults.is_empty()).then(|| crate::error::describe(&self.faults))
    }

    /// The same outcome, with its value converted.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        Outcome {
            value: convert(self.value),
            notes: self.notes,
            faults: self.faults,
            repairs: self.repairs,
            counts: self.counts,
        }
    }

    /// The value, with the notes and faults added to those of `earlier` steps.
    pub fn after<U>(self, earlier: &mut Outcome<U>) -> T {
        earlier.notes.extend(self.notes);
        earlier.faults.extend(self.faults);
        self.value
    }

    /// The value and the counts of a `last` step, whose notes and faults follow these.
    pub(crate) fn then<U>(mut self, mut last: Outcome<U>) -> Outcome<U> {
        self.counts = std::mem::take(&mut last.counts);
        let value = last.after(&mut self);
        self.map(|_| value)
    }
}

/// What a [`Note`] tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// How a file was read.
    Read,
    /// A flaw in an operand that has only one meaning, and was given it.
    Mended,
    /// A part of an operand that the operation has no use for.
    Skipped,
    /// A guess where the operands say nothing.
    Assumed,
    /// Something that the result or its format cannot hold.
    Lost,
}

/// Something that the user may want to know, though the result is right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What it tells of.
    pub kind: NoteKind,
    /// In words, with the name of the operand if it is about one.
    pub text: String,
}

impl Note {
    pub(crate) fn new(kind: NoteKind, text: impl Display) -> Self {
        Self { kind, text: text.to_string() }
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
