//! `polysect slice`.

use anyhow::Result;
use clap::Args;

use crate::arguments::number;
use crate::input::View;
use crate::job::JobOnFile;

#[derive(Args)]
pub(crate) struct Slice {
    /// The distance between layers. The first is half of it above the lowest point
    #[arg(long, value_name = "H", allow_negative_numbers = true, value_parser = number)]
    step: f64,
    #[command(flatten)]
    job: JobOnFile,
}

pub(crate) fn run(Slice { step, job }: &Slice) -> Result<()> {
    job.run(View::Whole, |input, options| input.slice_by_step(*step, options))
}
