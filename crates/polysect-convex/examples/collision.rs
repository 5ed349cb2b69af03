//! The convex engine alone: one cube comes up to another, touches it and enters it.
#![allow(clippy::print_stdout, reason = "it is a program")]

use polysect_convex::{ConvexPolyhedron, Error, Separation};
use polysect_geometry::Mesh;

fn cube(x: f64) -> Result<ConvexPolyhedron, Error> {
    ConvexPolyhedron::from_points(Mesh::cuboid([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0]).coordinates())
}

fn main() -> Result<(), Error> {
    let obstacle = cube(0.0)?;
    for x in [1.5, 1.0, 0.5] {
        match obstacle.separate(&cube(x)?) {
            Separation::Apart { plane, .. } => println!("at {x} they are apart, by {plane:?}"),
            Separation::Meeting { dimension, .. } => {
                println!("at {x} they share a set of dimension {dimension}")
            }
        }
    }
    Ok(())
}
