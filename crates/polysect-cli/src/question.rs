//! The course of the commands that answer a question about two shapes.

use std::path::PathBuf;

use anyhow::Result;
use polysect::shape::{self, Options, Outcome, Shape};

use crate::arguments::{Question, Reading};
use crate::input::{self, View};
use crate::report;
use crate::stats::Stats;

/// Reads both files, and gives the answer with the counts and times so far.
pub(crate) fn ask<T>(
    files: [&PathBuf; 2],
    question: &Question,
    answer: impl FnOnce(&Shape, &Shape, &Options) -> shape::Result<Outcome<T>>,
) -> Result<(T, Stats)> {
    let (reading, mut stats) = (Reading::of_format(question.from), Stats::start());
    let shapes = input::read_timed(&files, View::Features, &reading, &mut stats)?;
    let outcome = answer(&shapes[0], &shapes[1], &reading.options())?;
    stats.computed(&outcome.counts);
    Ok((report::told(outcome), stats))
}
