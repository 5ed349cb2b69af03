//! `polysect eval`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use polysect::{Expression, shape};

use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Eval {
    /// Names, parentheses and operators
    #[arg(allow_hyphen_values = true)]
    expression: String,
    /// The file that each name stands for
    #[arg(required = true, value_name = "NAME=FILE", value_parser = binding)]
    operands: Vec<(String, PathBuf)>,
    #[command(flatten)]
    job: Job,
}

fn binding(text: &str) -> Result<(String, PathBuf), String> {
    match text.split_once('=') {
        Some((name, path)) if !name.is_empty() && !path.is_empty() => Ok((name.to_owned(), path.into())),
        _ => Err("write a name and its file, as in a=part.obj".to_owned()),
    }
}

pub(crate) fn run(Eval { expression: text, operands, job }: &Eval) -> Result<()> {
    let (names, paths): (Vec<_>, Vec<_>) = operands.iter().cloned().unzip();
    if let Some((_, name)) = names.iter().enumerate().find(|(at, name)| names[..*at].contains(name)) {
        bail!("two files are named `{name}`");
    }
    let expression = Expression::parse(text, &names).map_err(|error| {
        let text = text.replace(char::is_whitespace, " ");
        anyhow!("in the expression, {error}\n  {text}\n  {}^", " ".repeat(error.column - 1))
    })?;
    job.run(&paths, View::Whole, |shapes, options| shape::evaluate(&expression, shapes, options))
}
