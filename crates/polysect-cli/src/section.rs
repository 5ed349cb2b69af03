//! `polysect section`.

use anyhow::{Result, bail};
use serde_json::json;

use crate::arguments::Section;
use crate::{job, polysolids};

pub(crate) fn run(arguments: &Section) -> Result<()> {
    let Section { input, plane, writing, reading } = arguments;
    job::run(std::slice::from_ref(input), reading.from, writing, |inputs, target| {
        let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
        if plane.len() != dimension + 1 {
            bail!(
                "{name} has dimension {dimension}, so --plane needs {} numbers, not {}",
                dimension + 1,
                plane.len()
            );
        }
        if plane[..dimension].iter().all(|&coefficient| coefficient == 0.0) {
            bail!("--plane names no plane: all numbers but the last are zero");
        }
        Ok((polysolids::section(&inputs[0], reading, plane, target)?, json!({})))
    })
}
