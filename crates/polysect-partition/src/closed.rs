//! Checks that an operand is finite and closed.

use std::borrow::Cow;

use polysect_geometry::Mesh;
use polysect_geometry::mend::open_edges;
use polysect_spatial::{Extent, leaders, map_chunks, map_each_if};

use crate::Error;
use crate::store::Operand;

const TASK_SIZE: usize = 1 << 15;

/// The operands themselves or, where only the seams of a solid are open, welded copies. Seams may
/// gape by up to `reach`.
pub(crate) fn checked<'a>(
    operands: &[&'a Mesh],
    are_solids: bool,
    reach: f64,
) -> Result<Vec<Operand<'a>>, Error> {
    let prepare = |(number, mesh): (usize, &'a Mesh)| {
        let mut operand = Operand::new(mesh, number as u32);
        if are_solids { close(&mut operand, reach) } else { require_finite(number, mesh) }.map(|()| operand)
    };
    let is_large = operands.iter().map(|mesh| mesh.indices().len()).sum::<usize>() > TASK_SIZE;
    map_each_if(is_large, operands.iter().copied().enumerate().collect(), prepare).into_iter().collect()
}

/// Welds an operand if it is open, and sews the seams that gape by no more than `reach`.
pub(crate) fn close(operand: &mut Operand, reach: f64) -> Result<(), Error> {
    require_finite(operand.sources.operand(), &operand.mesh)?;
    if !operand.mesh.is_closed() {
        operand.mesh = Cow::Owned(sewn(operand.sources.operand(), operand.mesh.welded(), reach)?);
    }
    Ok(())
}

pub(crate) fn require_finite(operand: usize, mesh: &Mesh) -> Result<(), Error> {
    let all_finite =
        |points: &[[f64; 3]]| points.as_flattened().iter().fold(true, |all, x| all & x.is_finite());
    if map_chunks(mesh.coordinates(), 4 * TASK_SIZE, all_finite).contains(&false) {
        let index = mesh.coordinates().iter().position(|point| !all_finite(&[*point])).unwrap_or(0);
        return Err(Error::NotFinite { operand, index, point: mesh.coordinates()[index].into() });
    }
    Ok(())
}

pub(crate) fn extent_of(points: &[[f64; 3]]) -> Extent<3> {
    Extent::around(map_chunks(points, 2 * TASK_SIZE, |points| Extent::of(points.iter().copied())))
}

/// A welded mesh, with the seams closed that gape by no more than `reach`. It fails if any edge stays open.
pub(crate) fn sewn(operand: usize, mut mesh: Mesh, reach: f64) -> Result<Mesh, Error> {
    let mut open = open_edges(&mesh);
    if !open.is_empty() && reach > 0.0 {
        let places: Vec<_> =
            open.as_flattened().iter().map(|&vertex| mesh.coordinates()[vertex as usize]).collect();
        for (&vertex, leader) in open.as_flattened().iter().zip(leaders(&places, reach)) {
            mesh.coordinates_mut()[vertex as usize] = places[leader as usize];
        }
        mesh = mesh.welded();
        open = open_edges(&mesh);
    }
    let Some(first) = open.first() else { return Ok(mesh) };
    let [from, to] = first.map(|index| mesh.coordinates()[index as usize].into());
    Err(Error::NotClosed { operand, edges: open.len(), from, to })
}
