//! The 2D engine alone: a wall with two windows that overlap.
#![allow(clippy::print_stdout, reason = "it is a program")]

use polysect_geometry::{Operation, Region};
use polysect_planar::{Error, Options, boolean};

fn main() -> Result<(), Error> {
    let wall = Region::rectangle([0.0, 0.0], [10.0, 4.0]);
    let square = Region::rectangle([2.0, 1.0], [4.0, 3.0]);
    let diamond = Region::from_ring([[3.5, 2.0], [5.0, 0.5], [6.5, 2.0], [5.0, 3.5]]);

    let pierced = boolean(Operation::Difference, [&wall, &square, &diamond], &Options::default())?;
    println!("{} rings, and the area {}", pierced.ring_count(), pierced.area());
    assert_eq!((pierced.ring_count(), pierced.area()), (2, 31.75));
    Ok(())
}
