//! `polysect separate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::shape::{Separation, Shape};
use serde_json::json;

use crate::arguments::Question;
use crate::output;
use crate::question::ask;

#[derive(Args)]
pub(crate) struct Separate {
    /// The first shape or list of points
    a: PathBuf,
    /// The second
    b: PathBuf,
    #[command(flatten)]
    question: Question,
}

pub(crate) fn run(Separate { a, b, question }: &Separate) -> Result<()> {
    let (separation, stats) = ask([a, b], question, Shape::separate)?;
    let answer = match separation {
        Separation::Apart { plane, .. } => json!({"separable": true, "plane": plane}),
        Separation::Meeting { point, dimension, .. } => {
            json!({"separable": false, "point": point, "dimension": dimension})
        }
    };
    output::at_once(|drafts| {
        match &question.output {
            Some(path) => output::draft(Some(path), drafts, |writer| Ok(writeln!(writer, "{answer}")?))?,
            None => output::print_facts(&answer, question.json)?,
        }
        stats.write(question.stats.as_deref(), drafts)
    })
}
