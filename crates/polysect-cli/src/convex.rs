//! `--engine convex`, `hull` and `separate`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use polysect::io::Shape;
use serde_json::Value;

use crate::arguments::Reading;
use crate::files::{Input, Target};

#[derive(Args)]
pub(crate) struct Separate {
    /// Two files
    #[arg(num_args = 2, required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
}

pub(crate) fn intersect(_: &[Input], _: &Reading, _: &Target) -> Result<(Shape, Value)> {
    bail!("convex bodies are not part of this build")
}

pub(crate) fn hull(_: &[Input], _: &Target) -> Result<(Shape, Value)> {
    bail!("convex bodies are not part of this build")
}

pub(crate) fn separate(_: &Separate) -> Result<()> {
    bail!("convex bodies are not part of this build")
}
