//! `polysect locate`.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::Args;
use polysect::shape::{Geometry, Shape};
use polysect::{Location, Place};

use crate::arguments::{Reading, numbers};
use crate::input::{self, View};
use crate::{output, report};

#[derive(Args)]
pub(crate) struct Locate {
    /// A file, or - for standard input
    input: PathBuf,
    /// Each point's coordinates, with commas between them
    #[arg(required_unless_present = "list", value_name = "X,Y[,...]", value_parser = numbers)]
    points: Vec<Vec<f64>>,
    /// Take the points from a .csv or .xyz file
    #[arg(long = "points", value_name = "FILE", conflicts_with = "points")]
    list: Option<PathBuf>,
    /// Print the number that `polysect cells` gives the cell of each point, or else outside or boundary
    #[arg(long)]
    cell: bool,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(arguments: &Locate) -> Result<()> {
    let Locate { input, cell, reading, .. } = arguments;
    let shape = &input::read(&[input], if *cell { View::Features } else { View::Whole }, reading)?[0];
    let (coordinates, options) = (coordinates(arguments, shape)?, reading.options());
    if *cell {
        let places = report::told(shape.find_cells(&coordinates, &options)?);
        return output::print(|writer| {
            places.iter().try_for_each(|place| match place {
                Place::Cell(cell) => writeln!(writer, "{cell}"),
                Place::Unbounded => writer.write_all(b"outside\n"),
                Place::Border => writer.write_all(b"boundary\n"),
            })
        });
    }
    let locations = report::told(shape.locate(&coordinates, &options)?);
    output::print(|writer| {
        locations.iter().try_for_each(|location| {
            writer.write_all(match location {
                Location::Inside => b"inside\n",
                Location::Outside => b"outside\n",
                Location::Boundary => b"boundary\n",
            })
        })
    })
}

/// Of all points, one after another.
fn coordinates(Locate { points, list, .. }: &Locate, shape: &Shape) -> Result<Vec<f64>> {
    let (name, dimension) = (shape.name().unwrap_or_default(), shape.dimension());
    let fit = |number: usize, length: usize| {
        ensure!(
            length == dimension,
            "{name} has dimension {dimension}, but point {number} has {length} coordinates"
        );
        Ok(())
    };
    let Some(path) = list else {
        (1..).zip(points).try_for_each(|(number, point)| fit(number, point.len()))?;
        return Ok(points.concat());
    };
    let (length, all) =
        match input::read(&[path], View::Whole, &Reading::default())?.remove(0).into_geometry()? {
            Geometry::Points2(points) => (2, points.into_flattened()),
            Geometry::Points3(points) => (3, points.into_flattened()),
            _ => bail!("{} is no list of points", path.display()),
        };
    if all.is_empty() { Ok(all) } else { fit(1, length).map(|()| all) }
}
