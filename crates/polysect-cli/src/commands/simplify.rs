//! `polysect simplify`.

use anyhow::{Result, bail};
use clap::Args;
use polysect::Tolerance;

use crate::input::View;
use crate::job::JobOnFile;

#[derive(Args)]
#[command(mut_arg("tolerance", |it| {
    it.required(true).help("How far the result may be from the input. 0 drops only vertices that lie in line or flat")
}))]
pub(crate) struct Simplify {
    #[command(flatten)]
    job: JobOnFile,
}

pub(crate) fn run(Simplify { job }: &Simplify) -> Result<()> {
    let Some(Tolerance::Distance(distance)) = job.options.reading.tolerance else {
        bail!("give --tolerance a distance")
    };
    job.run(View::Features, |input, options| input.simplify(distance, &options.clone().with_tolerance(None)))
}
