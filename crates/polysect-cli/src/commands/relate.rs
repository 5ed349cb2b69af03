//! `polysect relate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::planar::mixed::Predicate;
use polysect::shape::Shape;
use serde_json::json;

use crate::arguments::Question;
use crate::output;
use crate::question::ask;

#[derive(Args)]
pub(crate) struct Relate {
    /// A file of polygons, lines or points, which count as one shape
    a: PathBuf,
    /// Another
    b: PathBuf,
    #[command(flatten)]
    question: Question,
}

pub(crate) fn run(Relate { a, b, question }: &Relate) -> Result<()> {
    let (matrix, stats) = ask([a, b], question, Shape::relate)?;
    let holding = Predicate::NAMED.into_iter().filter(|named| matrix.satisfies(named.1));
    let names = Vec::from_iter(holding.map(|named| named.0));
    let answer = match question.json {
        true => json!({"matrix": matrix.to_string(), "predicates": names}).to_string(),
        false => format!("{matrix} {}", names.join(" ")),
    };
    output::at_once(|drafts| {
        output::draft(question.output.as_deref(), drafts, |writer| Ok(writeln!(writer, "{answer}")?))?;
        stats.write(question.stats.as_deref(), drafts)
    })
}
