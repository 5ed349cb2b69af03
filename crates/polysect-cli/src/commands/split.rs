//! `polysect split`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use polysect::shape::Target;

use crate::arguments::numbers;
use crate::input::{self, View};
use crate::job::{Job, JobOnFile};

#[derive(Args)]
pub(crate) struct Split {
    /// The plane A x + B y + ... = D. The output is the part where the sum is below D
    #[arg(long, value_name = "A,B,...,D", value_parser = numbers, allow_hyphen_values = true)]
    plane: std::vec::Vec<f64>,
    /// Where to write the other part
    #[arg(long, value_name = "FILE")]
    above: Option<PathBuf>,
    #[command(flatten)]
    job: JobOnFile,
}

pub(crate) fn run(Split { plane, above, job }: &Split) -> Result<()> {
    let JobOnFile { input, options: job @ Job { writing, .. } } = job;
    let others = [&writing.output, &writing.draw, &writing.stats];
    ensure!(above.is_none() || !others.contains(&above), "--above names the same file as another output");
    let format = |path| writing.to.map_or_else(|| input::format_of(path, "--to"), Ok);
    let second = above.as_deref().map(|path| format(path).map(|format| (path, format))).transpose()?;
    job.run_with_second(&[input], View::Whole, second, |shapes, options| {
        // Parts for two formats are each fitted to theirs as they are written.
        let is_shared = second.is_none_or(|(_, format)| options.target == Target::Format(format));
        let options = options.clone().with_target(if is_shared { options.target } else { Target::Memory });
        Ok(shapes[0].split(plane, &options)?.map(|[below, above]| (below, Some(above))))
    })
}
