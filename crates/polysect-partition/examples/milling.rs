//! The 3D engine alone: a cutter mills a slot, and the stock stays exact until it is exported.
#![allow(clippy::print_stdout, reason = "it is a program")]

use polysect_geometry::Mesh;
use polysect_partition::{Error, Options, Solid};

fn main() -> Result<(), Error> {
    let options = Options::default().with_join_coplanar(true);
    let mut stock = Solid::new(&Mesh::cuboid([0.0; 3], [10.0, 3.0, 2.0]), &options)?;
    for step in 0..15 {
        let x = 1.0 + 0.5 * f64::from(step);
        let cutter = Solid::new(&Mesh::cuboid([x, 1.0, 1.0], [x + 1.0, 2.0, 3.0]), &options)?;
        stock = stock.difference(&cutter)?;
    }

    let part = stock.export(&options)?;
    println!("{} faces, and the volume {}", part.mesh.face_count(), part.mesh.volume());
    assert_eq!((part.faults.len(), part.mesh.face_count(), part.mesh.volume()), (0, 11, 52.0));
    Ok(())
}
