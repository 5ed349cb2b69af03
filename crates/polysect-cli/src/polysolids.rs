//! Booleans in any dimension.

use anyhow::{Context, Result, anyhow, ensure};
use polysect::io::{Format, Shape};
use polysect::partition::{Options, Tolerance};
use polysect::polysolid::{self, Polysolid};
use polysect::{FillRule, Region};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::arguments::{Engine, Reading};
use crate::combine::Task;
use crate::files::{Input, Target, View};
use crate::{regions, solids};

/// Exact shapes are rounded as they are read if another engine is asked for.
pub(crate) fn view(reading: &Reading) -> View {
    if reading.engine.is_none_or(|engine| engine == Engine::Polysolid) { View::Exact } else { View::Whole }
}

/// Whether this engine was asked for, or is the default. It is wherever exact shapes are read or written,
/// and where the others `cannot` do the job.
pub(crate) fn is_chosen(inputs: &[Input], reading: &Reading, target: &Target, cannot: bool) -> bool {
    let is_exact = |input: &Input| matches!(input.shape, Shape::Polysolid(_));
    let has_tolerance = matches!(reading.tolerance, Some(Tolerance::Distance(distance)) if distance > 0.0);
    let by_default =
        cannot || inputs.iter().any(is_exact) || (target.format == Format::Polysolid && !has_tolerance);
    reading.engine.map_or(by_default, |engine| engine == Engine::Polysolid)
}

pub(crate) fn compute(
    task: &Task,
    inputs: &[Input],
    reading: &Reading,
    target: &Target,
) -> Result<(Shape, Value)> {
    let operands = inputs.par_iter().map(|input| exact(input, reading)).collect::<Vec<_>>();
    let operands = operands.into_iter().collect::<Result<Vec<_>>>()?;
    let result = match task {
        &Task::Operation(operation) => polysolid::boolean(operation, &operands)?,
        Task::Expression(expression) => polysolid::evaluate(expression, &operands)?,
        Task::Partition => return Err(anyhow!("`partition` has only the engine of that name")),
    };
    let polyfaces: usize = operands.iter().map(|operand| operand.polyfaces().len()).sum();
    let stats = json!({
        "input": {"operands": inputs.len(), "polyfaces": polyfaces},
        "output": {"polyfaces": result.polyfaces().len()},
    });
    Ok((fit_for(result, reading, target)?, stats))
}

pub(crate) fn exact(input: &Input, reading: &Reading) -> Result<Polysolid> {
    ensure!(
        !matches!(reading.tolerance, Some(Tolerance::Distance(distance)) if distance > 0.0),
        "the polysolid engine is exact, and takes no --tolerance\n  in 2D and 3D, name another with --engine"
    );
    let fill: FillRule = reading.fill.into();
    let shape = match &input.shape {
        Shape::Polysolid(shape) => Ok(shape.clone()),
        shape if shape.dimension() == 2 => Polysolid::from_region(
            &regions::regions_of(input).into_iter().flat_map(Region::polygons).collect(),
            fill,
        ),
        _ => polysolid::from_mesh(solids::mesh_of(input)?.as_ref(), fill),
    };
    shape.with_context(|| input.name.clone())
}

/// Rounds a result if its format holds only floats.
pub(crate) fn fit_for(shape: Polysolid, reading: &Reading, target: &Target) -> Result<Shape> {
    let fits = shape.is_bounded() && matches!(shape.dimension(), 2 | 3);
    if target.format.dimension().is_none() || !(fits || target.is_chosen) {
        return Ok(Shape::Polysolid(shape));
    }
    ensure!(
        fits,
        "the result is unbounded, which the {} format cannot hold\n  write it to a .polysolid file, or intersect it with a box",
        target.format
    );
    in_floats(&shape, &solids::options(reading, target))
}

fn in_floats(shape: &Polysolid, options: &Options) -> Result<Shape> {
    if shape.dimension() == 2 {
        return Ok(Shape::Region(polysolid::to_region(shape)?));
    }
    let outcome = polysolid::to_mesh(shape, options)?;
    solids::warn_of(&outcome.faults);
    Ok(Shape::Mesh(outcome.mesh))
}

/// For the commands that take only regions and meshes. Any other input comes back as it is.
pub(crate) fn rounded(mut input: Input) -> Result<Input> {
    if let Shape::Polysolid(shape) = &input.shape {
        let (name, dimension) = (&input.name, shape.dimension());
        ensure!(
            matches!(dimension, 2 | 3),
            "{name} is {dimension}D, and this takes only 2D and 3D shapes\n  `polysect section` lowers the dimension"
        );
        ensure!(
            shape.is_bounded(),
            "{name} is unbounded, and this takes only bounded shapes\n  intersect it with a box first"
        );
        input.shape = in_floats(shape, &Options::default()).with_context(|| name.clone())?;
    }
    Ok(input)
}
