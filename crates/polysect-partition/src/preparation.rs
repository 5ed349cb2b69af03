//! From the operands as they are given to faces whose contacts are known.

use std::borrow::Cow;

use polysect_topology::Mesh;

use crate::arrangement::{Shortcuts, Touching};
use crate::copies::{self, Copies};
use crate::faces::{self, Faces};
use crate::tolerance::{self, Conformed, Limits};
use crate::{Error, Options};

pub(crate) struct Prepared {
    pub touching: Touching,
    /// What the tolerance made of the operands, if it changed them.
    pub conformed: Option<Conformed>,
    /// What the meshes stand for, if copies of shells were merged. That comes before the tolerance.
    pub copies: Option<Copies>,
    pub limits: Limits,
}

pub(crate) fn prepare(
    operands: &[&Mesh],
    options: &Options,
    are_solids: bool,
    merges_copies: bool,
) -> Result<Prepared, Error> {
    let limits = Limits::new(options.tolerance, operands)?;
    let meshes = faces::prepared(operands, are_solids, limits.model.max_vertex)?;
    let meshes: Vec<&Mesh> = meshes.iter().map(Cow::as_ref).collect();
    let (distinct, copies) = merges_copies.then(|| copies::merged(&meshes)).flatten().unzip();
    let meshes = distinct.as_ref().map_or(meshes, |distinct| distinct.iter().collect());
    let may_join = options.join_coplanar && options.triangulate && are_solids;
    let shortcuts = Shortcuts { assume_simple: options.assume_simple, may_join };
    let as_given = |reach: f64| Touching::new(Faces::new(&meshes)?, shortcuts, reach);

    let attempt = limits.is_lazy.then(|| as_given(limits.model.max_face)).transpose()?;
    let needs_tolerance = attempt.as_ref().is_none_or(|touching| touching.contacts.any_nearly_coplanar);
    let mut conformed = if needs_tolerance { tolerance::conform(&meshes, &limits)? } else { None };
    let touching = match &mut conformed {
        Some(conformed) => Touching::new(
            Faces::new(&std::mem::take(&mut conformed.meshes).iter().collect::<Vec<_>>())?,
            Shortcuts { assume_simple: false, ..shortcuts },
            0.0,
        )?,
        None => attempt.map_or_else(|| as_given(0.0), Ok)?,
    };

    Ok(Prepared { touching, conformed, copies, limits })
}
