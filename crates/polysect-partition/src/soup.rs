//! The partition of surfaces that need not be closed.

use std::borrow::Cow;

use polysect_geometry::{Mesh, Precision};
use polysect_spatial::Extent;
use rustc_hash::FxHashSet;

use crate::arrange::Touching;
use crate::arrange::faces::Faces;
use crate::closed::{self, extent_of};
use crate::export::VertexKind;
use crate::repair::{self, RepairOptions};
use crate::tolerance::Limits;
use crate::tolerance::conform::{Conformed, conform};
use crate::{Error, Options, Outcome, Statistics};

/// Cuts all faces so that none crosses another. The meshes may be open, and cross themselves.
///
/// A face that another enters is notched, and one that it pierces is slit. Nothing is dropped but
/// faces without area, and of pieces that coincide all but the first.
///
/// ```
/// use polysect_partition::{Options, partition};
/// use polysect_geometry::Mesh;
///
/// let cubes = [0.0, 1.0].map(|x| Mesh::cuboid([x; 3], [x + 2.0; 3]));
/// assert_eq!(partition(&cubes, &Options::default())?.0.mesh.face_count(), 18);
/// # Ok::<(), polysect_partition::Error>(())
/// ```
pub fn partition<'a>(
    soups: impl IntoIterator<Item = &'a Mesh>,
    options: &Options,
) -> Result<(Outcome, Statistics), Error> {
    let Prepared { touching, conformed, limits } = prepare(&Vec::from_iter(soups), options, false)?;
    // Polygons are made last if the tolerance has divided the faces, or if their corners will move again.
    let joins_later = conformed.is_some() || options.precision == Precision::Single;
    let (mut rounded, statistics) = touching.into_soup(options.triangulate || joins_later)?;
    rounded.is_fragmented |= joins_later;
    if let Some(conformed) = conformed {
        let new: FxHashSet<_> = conformed.new_points.iter().map(|point| point.map(f64::to_bits)).collect();
        let vertices = rounded.kinds.iter_mut().zip(rounded.mesh.coordinates());
        vertices
            .filter(|(_, point)| new.contains(&point.map(f64::to_bits)))
            .for_each(|(origin, _)| *origin = VertexKind::Rounded);
        rounded
            .sources
            .iter_mut()
            .for_each(|source| source.face = conformed.faces[source.operand as usize][source.face as usize]);
    }
    let goal = RepairOptions {
        options,
        is_solid: false,
        thinnest: limits.model.max_vertex,
        flattest: 2.0 * limits.model.max_face,
    };
    Ok((Outcome { statistics: statistics.clone(), ..repair::finish(rounded, goal)? }, statistics))
}

pub(crate) struct Prepared {
    pub touching: Touching,
    /// What the tolerance made of the operands, if it changed them.
    pub conformed: Option<Conformed>,
    pub limits: Limits,
}

pub(crate) fn limits(operands: &[&Mesh], options: &Options) -> Result<Limits, Error> {
    let extents: Vec<Extent<3>> = operands.iter().map(|mesh| extent_of(mesh.coordinates())).collect();
    Limits::new(options.tolerance, &extents, options.stored)
}

/// From the operands as they are given to faces whose contacts are known.
pub(crate) fn prepare(operands: &[&Mesh], options: &Options, are_solids: bool) -> Result<Prepared, Error> {
    let limits = limits(operands, options)?;
    let meshes = closed::checked(operands, are_solids, limits.model.max_vertex)?;
    let meshes: Vec<&Mesh> = meshes.iter().map(Cow::as_ref).collect();
    let as_given = |reach: f64| Touching::new(Faces::new(&meshes)?, reach);

    let attempt = limits.is_lazy.then(|| as_given(limits.model.max_face)).transpose()?;
    let needs_tolerance = attempt.as_ref().is_none_or(|touching| touching.contacts.any_nearly_coplanar);
    let mut conformed = if needs_tolerance { conform(&meshes, &limits)? } else { None };
    let touching = match &mut conformed {
        Some(conformed) => {
            Touching::new(Faces::new(&Vec::from_iter(&std::mem::take(&mut conformed.meshes)))?, 0.0)?
        }
        None => attempt.map_or_else(|| as_given(0.0), Ok)?,
    };
    Ok(Prepared { touching, conformed, limits })
}
