//! `polysect info`.

use anyhow::{Result, bail};
use polysect::io::Shape;
use polysect::polysolid::{Counts, Polysolid};
use polysect::{Bounds, Moments, Operation};
use serde_json::{Value, json};

use crate::arguments::{Info, Reading};
use crate::combine::{self, Task};
use crate::files::{self, Input, Target};
use crate::polysolids;

pub(crate) fn run(arguments: &Info) -> Result<()> {
    let Info { input, reading, json } = arguments;
    let inputs = files::read_operands(std::slice::from_ref(input), reading, polysolids::view(reading))?;
    if polysolids::is_chosen(&inputs, reading, &Target::UNWRITTEN, false) {
        print(&exact_facts(&polysolids::exact(&inputs[0], reading)?), *json)
    } else {
        print(&measured(&inputs, reading)?, *json)
    }
}

fn exact_facts(shape: &Polysolid) -> Value {
    let (moments, Counts { vertices, edges, faces, components, .. }) = (shape.moments(), shape.counts());
    let facts = Facts {
        dimension: shape.dimension(),
        measure: shape.is_bounded().then(|| moments.as_ref().map_or(0.0, |moments| moments.measure)),
        moments: moments.map(|moments| (moments.centroid, moments.inertia)),
        bounds: shape.bounds(),
        counts: [vertices, edges, if shape.dimension() == 2 { components } else { faces }, components],
    };
    facts.into()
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
    let rows = |matrix: &[f64]| matrix.chunks(D).map(<[f64]>::to_vec).collect();
    let facts = Facts {
        dimension: D,
        measure: Some(measure + 0.0),
        moments: moments
            .map(|moments| (moments.centroid.coords.as_slice().to_vec(), rows(moments.inertia.as_slice()))),
        bounds: bounds.map(|bounds| [bounds.min, bounds.max].map(|corner| corner.coords.as_slice().to_vec())),
        counts,
    };
    facts.into()
}

struct Facts {
    dimension: usize,
    /// An unbounded shape has none.
    measure: Option<f64>,
    /// The centroid, and the rows of the inertia tensor.
    moments: Option<(Vec<f64>, Vec<Vec<f64>>)>,
    bounds: Option<[Vec<f64>; 2]>,
    counts: [usize; 4],
}

impl From<Facts> for Value {
    fn from(Facts { dimension, measure, moments, bounds, counts }: Facts) -> Self {
        let (centroid, inertia) = moments.unzip();
        json!({
            "dimension": dimension,
            "bounded": measure.is_some(),
            "measure": measure,
            "centroid": centroid,
            "inertia": inertia,
            "bounds": bounds,
            "vertices": counts[0],
            "edges": counts[1],
            "faces": counts[2],
            "components": counts[3],
        })
    }
}
