//! Booleans in any dimension.

use anyhow::{Result, bail};
use polysect::io::Shape;
use serde_json::Value;

use crate::arguments::Reading;
use crate::combine::Task;
use crate::files::{Input, Target};

pub(crate) fn compute(_: &Task, _: &[Input], _: &Reading, _: &Target) -> Result<(Shape, Value)> {
    bail!("not built yet")
}

/// For the commands that take only regions and meshes. Any other input comes back as it is.
pub(crate) fn rounded(input: Input) -> Result<Input> {
    Ok(input)
}
