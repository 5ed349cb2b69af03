//! `polysect locate`.

use anyhow::{Result, bail};
use polysect::Location;
use polysect::io::Shape;

use crate::arguments::Locate;
use crate::{files, polysolids};

pub(crate) fn run(arguments: &Locate) -> Result<()> {
    let inputs = files::read_all(std::slice::from_ref(&arguments.input), arguments.reading.from)?;
    let points = match &arguments.list {
        None => arguments.points.clone(),
        Some(path) => match &files::read_all(std::slice::from_ref(path), None)?[0].shape {
            Shape::Points2(points) => points.iter().map(Vec::from).collect(),
            Shape::Points3(points) => points.iter().map(Vec::from).collect(),
            _ => bail!("{} is no list of points", path.display()),
        },
    };
    let (name, dimension) = (&inputs[0].name, inputs[0].shape.dimension());
    if let Some((at, point)) = points.iter().enumerate().find(|(_, point)| point.len() != dimension) {
        bail!("{name} has dimension {dimension}, but point {} has {} coordinates", at + 1, point.len());
    }
    let locations = polysolids::locate(&inputs[0], &arguments.reading, &points)?;
    files::write(None, |writer| {
        locations.iter().try_for_each(|location| {
            writer.write_all(match location {
                Location::Inside => b"inside\n",
                Location::Outside => b"outside\n",
                Location::Boundary => b"boundary\n",
            })
        })
    })
}
