//! Measures how fast each format is written and read, in memory.
#![allow(clippy::print_stdout, reason = "the table is this task's result")]

use std::error::Error;
use std::time::Instant;

use polysect::Region;
use polysect::io::{self, Format, Geometry};

const RUNS: usize = 5;

/// The least time, and the last result.
fn timed<T>(mut work: impl FnMut() -> Result<T, io::Error>) -> Result<(f64, T), io::Error> {
    let mut run = || {
        let start = Instant::now();
        work().map(|result| (start.elapsed().as_secs_f64(), result))
    };
    (1..RUNS).try_fold(run()?, |best, _| run().map(|next| (next.0.min(best.0), next.1)))
}

pub fn print_speeds() -> Result<(), Box<dyn Error>> {
    let (mesh, mut region) =
        (polysect::model::Part::sphere(100.0, 1000).to_mesh()?.triangulated(), Region::new());
    for (position, ring) in (0..).zip(mesh.coordinates().chunks(1000)) {
        region.push_polygon(ring.iter().map(|&[x, y, _]| [x + 201.0 * f64::from(position), y]));
    }
    let points = Geometry::Points3(mesh.coordinates().to_vec());
    println!("| Format | Size, MB | Reading, MB/s | Writing, MB/s |\n|---|--:|--:|--:|");
    for (shape, formats) in [
        (Geometry::Region(region), &[Format::Wkt, Format::Wkb, Format::GeoJson, Format::Svg][..]),
        (
            Geometry::Mesh(mesh),
            &[Format::Obj, Format::Stl, Format::Off, Format::Ply, Format::ThreeMf, Format::Unigrafix],
        ),
        (points, &[Format::Csv]),
    ] {
        for &format in formats {
            let mut bytes = Vec::new();
            let (writing, ()) = timed(|| {
                bytes.clear();
                io::write(&shape, format, &Default::default(), &mut bytes)
            })?;
            let (reading, size) =
                (timed(|| io::read(&bytes, format, &Default::default()))?.0, bytes.len() as f64 / 1e6);
            println!("| {format} | {size:.0} | {:.0} | {:.0} |", size / reading, size / writing);
        }
    }
    Ok(())
}
