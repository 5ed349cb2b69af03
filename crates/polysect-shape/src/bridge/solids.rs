//! Steps on meshes.

use std::borrow::Cow;

use polysect_partition::{Error, Options, Outcome, Solid};
use polysect_spatial::map_each_if;
use polysect_topology::Mesh;
use polysect_topology::raw::mended;

use super::Selection;

/// A boolean of exact solids. Every caller's goes through here.
pub fn select(selection: Selection, solids: Vec<Solid>, options: &Options) -> Result<Solid, Error> {
    match selection {
        Selection::Operation(operation) => Solid::boolean(operation, solids, options),
        Selection::Expression(expression) => Solid::evaluate(expression, solids, options),
    }
}

/// The same of meshes as they come, with the default options and without notes.
pub fn mended_boolean<'a>(
    selection: Selection,
    meshes: impl IntoIterator<Item = &'a Mesh>,
) -> Result<Outcome, Error> {
    let (meshes, options) = (Vec::from_iter((0..).zip(meshes)), Options::default().with_join_coplanar(true));
    let is_large = is_worth_threads(meshes.iter().map(|entry| entry.1));
    let solids = map_each_if(is_large, meshes, |(operand, mesh)| {
        Solid::of_mended(mesh, operand, None, &options, &mut |mesh| changed(mended(mesh)?.0))
    });
    select(selection, solids.into_iter().collect::<Result<_, _>>()?, &options)?.into_outcome(&options)
}

/// A mended mesh, unless it is the same as before.
pub fn changed(mesh: Cow<Mesh>) -> Option<Mesh> {
    if let Cow::Owned(changed) = mesh { Some(changed) } else { None }
}

/// Whether taking these in takes longer than waking a thread.
pub fn is_worth_threads<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> bool {
    meshes.map(Mesh::face_count).sum::<usize>() > 1024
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
