//! The commands on polysolids.

use std::process::ExitCode;

use anyhow::{Result, bail};
use polysect::io::Shape;
use polysect::{Expression, Location};
use serde_json::Value;

use crate::arguments::Reading;
use crate::files::{Input, Target};

pub(crate) fn evaluate(_: &Expression, _: &[Input], _: &Reading, _: &Target) -> Result<(Shape, Value)> {
    bail!("polysolids are not part of this build")
}

pub(crate) fn facts(_: &Input, _: &Reading) -> Result<Value> {
    bail!("polysolids are not part of this build")
}

pub(crate) fn check(_: &Input, _as_json: bool) -> Result<ExitCode> {
    bail!("polysolids are not part of this build")
}

pub(crate) fn locate(_: &Input, _: &Reading, _points: &[Vec<f64>]) -> Result<Vec<Location>> {
    bail!("polysolids are not part of this build")
}

pub(crate) fn section(_: &Input, _: &Reading, _plane: &[f64], _: &Target) -> Result<Shape> {
    bail!("polysolids are not part of this build")
}

/// Replaces a polysolid with the nearest region or mesh, for the engines that need floats.
pub(crate) fn round(_: &mut Input) -> Result<()> {
    bail!("polysolids are not part of this build")
}
