//! `polysect section`.

use anyhow::{Result, bail, ensure};
use polysect::io::Shape;
use polysect::polysolid::Hyperplane;
use serde_json::json;

use crate::arguments::Section;
use crate::files::Target;
use crate::{job, polysolids, solids};

pub(crate) fn run(arguments: &Section) -> Result<()> {
    let Section { input, plane, writing, reading } = arguments;
    job::run(std::slice::from_ref(input), reading, polysolids::view(reading), writing, |inputs, target| {
        let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
        let Some((offset, normal)) = plane.split_last().filter(|_| plane.len() == dimension + 1) else {
            bail!(
                "{name} has dimension {dimension}, so --plane needs {} numbers, not {}",
                dimension + 1,
                plane.len()
            );
        };
        ensure!(
            normal.iter().any(|&a| a != 0.0),
            "--plane names no plane: all numbers but the last are zero"
        );
        target.require_dimension(dimension - 1)?;
        if polysolids::is_chosen(inputs, reading, target, dimension != 3) {
            let slice =
                polysolids::exact(&inputs[0], reading)?.section(&Hyperplane::new(normal, *offset)?)?;
            let stats = json!({"output": {"polyfaces": slice.polyfaces().len()}});
            return Ok((polysolids::fit_for(slice, reading, target)?, stats));
        }
        let &[a, b, c, d] = plane.as_slice() else {
            bail!("only the polysolid engine slices {dimension}D shapes such as {name}")
        };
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
