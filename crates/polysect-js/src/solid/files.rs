//! Shapes from the bytes of files, and to them.

use polysect_shape::{Decoded, Options, Outcome, ReadOptions, Shape, format_of};

use crate::message::{Reader, Result};

/// The request has the file's name, its bytes, whether to repair a model's meshes, and the files that come with it.
pub(super) fn read(request: &mut Reader, report: &mut Outcome<()>) -> Result<Shape> {
    let (name, bytes) = (request.text()?, request.bytes()?);
    let mut options = ReadOptions::default().with_repair(request.position()? == 1);
    for _ in 0..request.position()? {
        options.attached.push((request.text()?.to_owned(), request.bytes()?.into()));
    }
    Ok(Decoded::new(bytes, format_of(name)?, Some(name.to_owned()), None, &options)?
        .after(report)
        .into_shape())
}

pub(super) fn write(shape: &Shape, name: &str, has_arcs: bool, report: &mut Outcome<()>) -> Result<Vec<u8>> {
    let (mut options, mut bytes) = (Options::default(), Vec::new());
    options.writing.arcs = has_arcs;
    shape.write(format_of(name)?, &mut bytes, &options)?.after(report);
    Ok(bytes)
}
