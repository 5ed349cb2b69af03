//! `polysect union`, `intersection`, `difference`, `xor` and `partition`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::layers::{Aggregate, Function};
use polysect::{Operation, shape};

use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Combine {
    /// One file for each operand, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    job: Job,
}

#[derive(Args)]
pub(crate) struct Union {
    #[command(flatten)]
    combine: Combine,
    /// Make one feature for each value of this attribute. Give it again for each further one (2D)
    #[arg(long, value_name = "KEY")]
    by: Vec<String>,
    /// Give each feature an attribute made of its members', as in POP:sum. The functions are first, last,
    /// count, sum, mean, median, min and max. It may be given again (2D)
    #[arg(long, value_name = "KEY:FUNCTION", value_parser = aggregate)]
    aggregate: Vec<Aggregate>,
}

fn aggregate(text: &str) -> Result<Aggregate, String> {
    let (column, name) = text.rsplit_once(':').unwrap_or_default();
    let found = Function::ALL.iter().find(|known| known.0.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<_> = Function::ALL.iter().map(|known| known.0).collect();
        format!("write an attribute, a colon, and one of {}", names.join(", "))
    })?;
    Ok(Aggregate::new(column, found.1))
}

pub(crate) fn run(operation: Operation, Combine { inputs, job }: &Combine) -> Result<()> {
    job.run(inputs, View::Whole, |shapes, options| shape::boolean(operation, shapes, options))
}

pub(crate) fn union(Union { combine, by, aggregate }: &Union) -> Result<()> {
    if by.is_empty() && aggregate.is_empty() {
        return run(Operation::Union, combine);
    }
    let keys: Vec<_> = by.iter().map(String::as_str).collect();
    combine.job.run(&combine.inputs, View::Features, |layers, options| {
        shape::dissolve(layers, &keys, aggregate, options)
    })
}

pub(crate) fn partition(Combine { inputs, job }: &Combine) -> Result<()> {
    job.run(inputs, View::Whole, |shapes, options| shape::partition(shapes, options))
}
