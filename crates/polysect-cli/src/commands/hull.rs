//! `polysect hull`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use polysect::io::Format;
use polysect::shape;

use crate::arguments::{Reading, Writing, format};
use crate::input::View;
use crate::job::Job;

#[derive(Args)]
pub(crate) struct Hull {
    /// Files of shapes or points, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    from: Option<Format>,
}

pub(crate) fn run(Hull { inputs, writing, from }: Hull) -> Result<()> {
    let job = Job { writing, reading: Reading::of_format(from) };
    job.run(&inputs, View::Features, |shapes, options| shape::hull(shapes, options))
}
