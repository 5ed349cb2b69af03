//! `polysect locate`.

use std::slice::from_ref;

use anyhow::{Result, bail, ensure};
use polysect::io::Shape;
use polysect::{Location, Place};
use rayon::prelude::*;

use crate::arguments::Locate;
use crate::files::{self, Input, Target, View};
use crate::{cells, polysolids, solids};

pub(crate) fn run(arguments: &Locate) -> Result<()> {
    let Locate { input, reading, cell, .. } = arguments;
    let view = if *cell { View::Features } else { polysolids::view(reading) };
    let inputs = files::read_operands(from_ref(input), reading, view)?;
    if !cell && polysolids::is_chosen(&inputs, reading, &Target::UNWRITTEN, false) {
        let (shape, coordinates) =
            (polysolids::exact(&inputs[0], reading)?, coordinates(arguments, &inputs[0])?);
        let points = coordinates.par_chunks(shape.dimension().max(1));
        print_locations(&points.map(|point| shape.locate(point)).collect::<Result<Vec<_>, _>>()?)
    } else if inputs[0].shape.dimension() == 2 {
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
    Ok(coordinates(arguments, input)?.as_chunks().0.to_vec())
}

/// Of all points, one after another.
fn coordinates(arguments: &Locate, input: &Input) -> Result<Vec<f64>> {
    let dimension = input.shape.dimension();
    let fit = |number: usize, length: usize| {
        ensure!(
            length == dimension,
            "{} has dimension {dimension}, but point {number} has {length} coordinates",
            input.name
        );
        Ok(())
    };
    let Some(path) = &arguments.list else {
        (1..).zip(&arguments.points).try_for_each(|(number, point)| fit(number, point.len()))?;
        return Ok(arguments.points.concat());
    };
    let (length, all) = match files::read_all(from_ref(path), None, View::Whole)?.swap_remove(0).shape {
        Shape::Points2(points) => (2, points.into_flattened()),
        Shape::Points3(points) => (3, points.into_flattened()),
        _ => bail!("{} is no list of points", path.display()),
    };
    if all.is_empty() { Ok(all) } else { fit(1, length).map(|()| all) }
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
