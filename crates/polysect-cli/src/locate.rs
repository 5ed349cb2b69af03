//! `polysect locate`.

use std::slice::from_ref;

use anyhow::{Result, anyhow, bail};
use polysect::io::Shape;
use polysect::{Location, Place};

use crate::arguments::Locate;
use crate::files::{self, Input, Target, View};
use crate::{cells, solids};

pub(crate) fn run(arguments: &Locate) -> Result<()> {
    let Locate { input, reading, cell, .. } = arguments;
    let inputs =
        files::read_operands(from_ref(input), reading, if *cell { View::Features } else { View::Whole })?;
    if inputs[0].shape.dimension() == 2 {
        let (points, all) = (points(arguments, &inputs[0])?, cells::in_the_plane(&inputs, reading)?);
        let locator = all.locator();
        if *cell {
            print_places(&locator.find_all(&points))
        } else {
            print_locations(&locator.locate_all(&points))
        }
    } else {
        let points = points(arguments, &inputs[0])?;
        let all = solids::subdivision(&inputs, &solids::options(reading, &Target::UNWRITTEN), *cell)?;
        let locator = all.locator();
        if *cell {
            print_places(&locator.find_all(&points))
        } else {
            print_locations(&locator.locate_all(&points))
        }
    }
}

fn points<const D: usize>(arguments: &Locate, input: &Input) -> Result<Vec<[f64; D]>> {
    let fitted = |(at, point): (usize, &[f64])| {
        point.try_into().map_err(|_| {
            anyhow!("{} has dimension {D}, but point {} has {} coordinates", input.name, at + 1, point.len())
        })
    };
    let Some(path) = &arguments.list else {
        return arguments.points.iter().map(Vec::as_slice).enumerate().map(fitted).collect();
    };
    match &files::read_all(from_ref(path), None, View::Whole)?[0].shape {
        Shape::Points2(points) => points.iter().map(<[f64; 2]>::as_slice).enumerate().map(fitted).collect(),
        Shape::Points3(points) => points.iter().map(<[f64; 3]>::as_slice).enumerate().map(fitted).collect(),
        _ => bail!("{} is no list of points", path.display()),
    }
}

fn print_locations(locations: &[Location]) -> Result<()> {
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

fn print_places(places: &[Place]) -> Result<()> {
    files::write(None, |writer| {
        places.iter().try_for_each(|place| match place {
            Place::Cell(cell) => writeln!(writer, "{cell}"),
            Place::Unbounded => writer.write_all(b"outside\n"),
            Place::Border => writer.write_all(b"boundary\n"),
        })
    })
}
