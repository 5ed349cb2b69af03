//! The polysolid engine alone: a 4D cube loses a corner, and nothing is rounded.
#![allow(clippy::print_stdout, reason = "it is a program")]

use polysect_polysolid::{Error, Polysolid};

fn main() -> Result<(), Error> {
    let tesseract = Polysolid::cuboid(&[0; 4], &[1; 4])?;
    let below = Polysolid::half_space(&[1; 4], 1)?;

    let (corner, rest) = ((&tesseract & &below)?, (&tesseract - &below)?);
    println!("the corner has the measure {}", corner.exact_measure().unwrap_or_default());
    assert_eq!((corner | rest)?, tesseract);
    Ok(())
}
