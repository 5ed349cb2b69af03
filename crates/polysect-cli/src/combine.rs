//! The boolean commands, `eval` and `partition`: each goes to its engine.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use polysect::io::Shape;

use polysect::{Expression, Operation};
use serde_json::Value;

use crate::arguments::{Combine, Engine, Eval, Reading, Writing};
use crate::files::{Input, Target, View};
use crate::{convex, job, polysolids, regions, solids};

pub(crate) enum Task {
    Operation(Operation),
    Expression(Expression),
    Partition,
}

pub(crate) fn run(task: &Task, arguments: &Combine) -> Result<()> {
    run_on(task, &arguments.inputs, &arguments.reading, &arguments.writing)
}

pub(crate) fn eval(arguments: &Eval) -> Result<()> {
    let (names, paths): (Vec<_>, Vec<_>) = arguments.operands.iter().cloned().unzip();
    if let Some((_, name)) = names.iter().enumerate().find(|(at, name)| names[..*at].contains(name)) {
        bail!("two files are named `{name}`");
    }
    let expression = Expression::parse(&arguments.expression, &names).map_err(|error| {
        let text = arguments.expression.replace(char::is_whitespace, " ");
        anyhow!("in the expression, {error}\n  {text}\n  {}^", " ".repeat(error.column - 1))
    })?;
    run_on(&Task::Expression(expression), &paths, &arguments.reading, &arguments.writing)
}

fn run_on(task: &Task, paths: &[PathBuf], reading: &Reading, writing: &Writing) -> Result<()> {
    let view = if matches!(task, Task::Partition) { View::Whole } else { polysolids::view(reading) };
    job::run(paths, reading, view, writing, |inputs, target| compute(task, inputs, reading, target))
}

/// The result, fit for the format that it will be written in, and the engine's counts.
pub(crate) fn compute(
    task: &Task,
    inputs: &[Input],
    reading: &Reading,
    target: &Target,
) -> Result<(Shape, Value)> {
    let dimension = inputs[0].shape.dimension();
    target.require_dimension(dimension)?;
    let is_unbounded = matches!(task, Task::Expression(expression) if !expression.is_bounded());
    if reading.engine == Some(Engine::Convex) {
        convex::compute(task, inputs, reading, target)
    } else if polysolids::is_chosen(inputs, reading, target, is_unbounded) {
        polysolids::compute(task, inputs, reading, target)
    } else if dimension == 2 {
        regions::compute(task, inputs, reading)
    } else {
        solids::compute(task, inputs, reading, target)
    }
}
