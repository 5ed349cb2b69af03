//! Tells whether shells that do not meet are nested as those of a solid are: a cavity in a body, a body in a
//! cavity, and so on. The winding number is then 0 or 1 everywhere, and every fill rule agrees.

use polysect_predicates::Sign;
use polysect_predicates::filter::volume_sign;
use polysect_spatial::Lists;

use super::surface::{Surface, TriangleId};
use crate::pairs::WorkingSet;
use crate::step::select::windings_at;
use crate::store::{Facet, PointId, Store};

/// The sign of each shell's volume, or zero if floats cannot tell.
pub(super) fn senses(surface: &Surface, shells: &Lists<u32>) -> Vec<Sign> {
    let (scale, corners) =
        (surface.extent.unit_scale(), |&at: &u32| surface.corners(TriangleId::from_u32(at)));
    shells.iter().map(|shell| volume_sign(shell.iter().map(corners), scale)).collect()
}

/// `store` has the facets of the whole surface, and `shell_of` the shell of each triangle.
pub(super) fn are_nested(
    store: &Store,
    surface: &Surface,
    shells: &Lists<u32>,
    shell_of: &[u32],
    senses: &[Sign],
) -> bool {
    let first_vertex = |shell: &[u32]| PointId::input(surface.triangles[shell[0] as usize][0] as usize);
    let is_of_another = |shell: usize, facet: Facet| shell_of[facet.origin().index()] as usize != shell;
    let (points, mut working) =
        (Vec::from_iter(shells.iter().map(first_vertex)), WorkingSet::new(&store.tables, &[]));
    let windings = windings_at(store, &mut working, false, &store.extent(), &points, is_of_another);
    windings.into_iter().zip(senses).all(|around| matches!(around, (0, Sign::Positive) | (1, Sign::Negative)))
}
