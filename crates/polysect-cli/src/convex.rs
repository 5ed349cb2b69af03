//! `polysect hull`, `polysect separate` and `--engine convex`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use polysect::io::Shape;
use serde_json::Value;

use crate::arguments::Reading;
use crate::combine::Task;
use crate::files::{Input, Target};

#[derive(Args)]
pub(crate) struct Hull {
    /// Files of shapes or points, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Separate {
    /// The first shape or list of points
    pub a: PathBuf,
    /// The second
    pub b: PathBuf,
}

pub(crate) fn hull(_: &Hull) -> Result<()> {
    bail!("not built yet")
}

pub(crate) fn separate(_: &Separate) -> Result<()> {
    bail!("not built yet")
}

pub(crate) fn compute(_: &Task, _: &[Input], _: &Reading, _: &Target) -> Result<(Shape, Value)> {
    bail!("not built yet")
}
