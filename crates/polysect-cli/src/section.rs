//! `polysect section`.

use anyhow::{Result, bail, ensure};
use polysect::io::Shape;
use serde_json::json;

use crate::arguments::Section;
use crate::files::{Target, View};
use crate::{job, solids};

pub(crate) fn run(arguments: &Section) -> Result<()> {
    let Section { input, plane, writing, reading } = arguments;
    job::run(std::slice::from_ref(input), reading, View::Whole, writing, |inputs, target| {
        inputs[0].require_dimension(3, "section")?;
        target.require_dimension(2)?;
        let &[a, b, c, d] = plane.as_slice() else {
            bail!("{} has dimension 3, so --plane needs 4 numbers, not {}", inputs[0].name, plane.len());
        };
        ensure!([a, b, c] != [0.0; 3], "--plane names no plane: all numbers but the last are zero");
        let (solid, options) = (solids::mesh_of(&inputs[0])?, solids::options(reading, &Target::UNWRITTEN));
        let region = polysect::section(&solid, [a, b, c, d], &options).map_err(|error| match error {
            polysect::Error::Partition(error) => solids::explained_for(error, inputs),
            _ => error.into(),
        })?;
        let stats =
            json!({"output": {"vertices": region.coordinates().len(), "polygons": region.polygon_count()}});
        Ok((Shape::Region(region), stats))
    })
}
