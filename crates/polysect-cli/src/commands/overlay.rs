//! `polysect overlay`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::layers::How;

use crate::arguments::choice;
use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Overlay {
    /// The first layer
    a: PathBuf,
    /// The second layer
    b: PathBuf,
    /// Make a feature for each pair, with the attributes of both [default: one for each piece, with lists
    /// of the features that cover it]
    #[arg(long, value_parser = choice::<How>(), ignore_case = true)]
    how: Option<How>,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn run(Overlay { a, b, how, job }: &Overlay) -> Result<()> {
    job.run(&[a, b], View::Features, |layers, options| match *how {
        Some(how) => layers[0].overlay_pairs(&layers[1], how, options),
        None => layers[0].overlay(&layers[1], options),
    })
}
