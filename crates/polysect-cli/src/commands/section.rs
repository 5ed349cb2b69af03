//! `polysect section`.

use anyhow::Result;
use clap::Args;

use crate::arguments::numbers;
use crate::input::View;
use crate::job::JobOnFile;

#[derive(Args)]
pub(crate) struct Section {
    /// The hyperplane A x + B y + ... = D
    #[arg(long, value_name = "A,B,...,D", value_parser = numbers, allow_hyphen_values = true)]
    plane: std::vec::Vec<f64>,
    #[command(flatten)]
    job: JobOnFile,
}

pub(crate) fn run(Section { plane, job }: &Section) -> Result<()> {
    job.run(View::Whole, |input, options| input.section(plane, options))
}
