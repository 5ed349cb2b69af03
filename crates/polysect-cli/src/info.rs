//! `polysect info`.

use anyhow::{Result, bail};
use polysect::io::Shape;
use polysect::{Bounds, Moments, Operation};
use serde_json::{Value, json};

use crate::arguments::{Info, Reading};
use crate::combine::{self, Task};
use crate::files::{self, Input, Target, View};

pub(crate) fn run(arguments: &Info) -> Result<()> {
    let inputs =
        files::read_operands(std::slice::from_ref(&arguments.input), &arguments.reading, View::Whole)?;
    print(&measured(&inputs, &arguments.reading)?, arguments.json)
}

/// The figures are of the points that the file covers, so overlaps count once.
fn measured(inputs: &[Input], reading: &Reading) -> Result<Value> {
    Ok(match combine::compute(&Task::Operation(Operation::Union), inputs, reading, &Target::UNWRITTEN)?.0 {
        Shape::Region(region) => {
            let (vertices, polygons) = (region.coordinates().len(), region.polygon_count());
            facts(region.area(), region.moments(), region.bounds(), [vertices, vertices, polygons, polygons])
        }
        Shape::Mesh(mesh) => {
            let counts =
                [mesh.coordinates().len(), mesh.edge_count(), mesh.face_count(), mesh.component_count()];
            facts(mesh.volume(), mesh.moments(), mesh.bounds(), counts)
        }
        _ => bail!("{} holds no shape that can be measured", inputs[0].name),
    })
}

/// As JSON, or with a line for each member.
pub(crate) fn print(facts: &Value, as_json: bool) -> Result<()> {
    files::write(None, |writer| {
        if as_json {
            return writeln!(writer, "{facts}");
        }
        let mut lines = facts.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        lines.try_for_each(|(key, value)| {
            writeln!(writer, "{key:<11} {}", value.to_string().replace(',', ", "))
        })
    })
}

fn facts<const D: usize>(
    measure: f64,
    moments: Option<Moments<D>>,
    bounds: Option<Bounds<D>>,
    counts: [usize; 4],
) -> Value {
    json!({
        "dimension": D,
        "bounded": true,
        "measure": measure + 0.0,
        "centroid": moments.map(|moments| moments.centroid.coords.as_slice().to_vec()),
        "inertia": moments.map(|moments| moments.inertia.as_slice().chunks(D).map(<[f64]>::to_vec).collect::<Vec<_>>()),
        "bounds": bounds.map(|bounds| [bounds.min, bounds.max].map(|corner| corner.coords.as_slice().to_vec())),
        "vertices": counts[0],
        "edges": counts[1],
        "faces": counts[2],
        "components": counts[3],
    })
}
