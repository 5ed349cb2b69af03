//! Steps on meshes.

use std::borrow::Cow;

use polysect_partition::{Error, Options, Outcome, Partition, Statistics};
use polysect_spatial::map_each_if;
use polysect_topology::Mesh;
use polysect_topology::raw::mended;

use super::Selection;

/// Runs a boolean of mended meshes. Every caller's goes through here.
///
/// Coplanar triangles are joined, which is faster, unless each face `needs_sources` of its own.
pub fn boolean<'a>(
    selection: Selection,
    meshes: impl IntoIterator<Item = &'a Mesh>,
    options: &Options,
    needs_sources: bool,
) -> Result<(Outcome, Statistics), Error> {
    let partition = Partition::new(meshes, &options.clone().with_join_coplanar(!needs_sources))?;
    let outcome = match selection {
        Selection::Operation(operation) => partition.into_result(operation),
        Selection::Expression(expression) => partition.evaluate(expression),
    }?;
    let statistics = outcome.statistics.clone();
    Ok((outcome, statistics))
}

/// The same of meshes as they come, with the default options and without notes.
pub fn mended_boolean<'a>(
    selection: Selection,
    meshes: impl IntoIterator<Item = &'a Mesh>,
) -> Result<Outcome, Error> {
    let meshes = Vec::from_iter(meshes);
    let is_large = is_worth_threads(meshes.iter().copied());
    let meshes =
        map_each_if(is_large, meshes, |mesh| mended(mesh).map_or(Cow::Borrowed(mesh), |(closed, _)| closed));
    Ok(boolean(selection, meshes.iter().map(Cow::as_ref), &Options::default(), false)?.0)
}

/// Whether mending these takes longer than waking a thread.
pub fn is_worth_threads<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> bool {
    meshes.map(Mesh::face_count).sum::<usize>() > 4096
}

/// The valid region in which the plane `a x + b y + c z = d` cuts a solid.
#[cfg(feature = "planar")]
pub fn section<E: From<polysect_planar::Error>>(
    solid: &Mesh,
    plane: [f64; 4],
    options: &Options,
    explain: impl Fn(Error) -> E,
) -> Result<polysect_topology::Region, E> {
    use polysect_topology::{FillRule, Operation::Union, Precision};

    // Dissolved first, since faces that abut would be cut apart by rounding.
    let options = options.clone().with_triangulate(true).with_precision(Precision::Double);
    let solid = polysect_partition::boolean(Union, [solid], &options).map_err(&explain)?.mesh;
    let positive = polysect_planar::Options::default().with_fill(FillRule::Positive);
    Ok(polysect_planar::boolean(
        Union,
        &polysect_partition::slice(&solid, plane).map_err(explain)?,
        &positive,
    )?)
}
