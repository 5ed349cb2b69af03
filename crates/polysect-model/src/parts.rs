//! The connected parts of a solid.

use polysect_geometry::{Location, Mesh, Polygons};
use polysect_partition::{Options, Subdivision, Tolerance};
use polysect_spatial::{BoxTree, Extent, Lists, used_items};
use rustc_hash::FxHashMap;

use crate::error::Error;

/// Each connected part of a valid solid with its cavities, and the positions that its faces had.
///
/// ```
/// use polysect_model::{Part, connected_parts};
///
/// let cube = |side| Part::cube([side; 3], true);
/// let rattle = (cube(3.0) - cube(2.0) + cube(1.0)).to_mesh()?;
/// let mut volumes: Vec<_> = connected_parts(&rattle)?.iter().map(|(part, _)| part.volume()).collect();
/// volumes.sort_by(f64::total_cmp);
/// assert_eq!(volumes, [1.0, 19.0]);
/// # Ok::<(), polysect_model::Error>(())
/// ```
pub fn connected_parts(solid: &Mesh) -> Result<Vec<(Mesh, Vec<u32>)>, Error> {
    let (shell_of, count) = solid.shells();
    let faces = Lists::grouped(count, shell_of.into_iter().zip(0..));
    let shells = faces.iter().map(|faces| selected(solid, faces)).collect::<Result<Vec<_>, _>>()?;
    let volumes = Vec::from_iter(shells.iter().map(Mesh::volume));
    let extents = Vec::from_iter(shells.iter().map(|shell| Extent::of(shell.coordinates().iter().copied())));

    let mut parts: Vec<_> =
        (0..count).map(|shell| (volumes[shell] > 0.0).then(|| faces[shell].to_vec())).collect();
    let (tree, mut subdivisions) = (BoxTree::new(extents.iter().copied(), count), FxHashMap::default());
    for cavity in (0..count).filter(|&shell| volumes[shell] < 0.0) {
        let mut around = Vec::new();
        let holds = |outer: &Extent<3>| outer.joined(&extents[cavity]) == *outer;
        tree.search(&mut around, |_, outer| holds(outer), |around, shell| around.push(shell as usize));
        around.retain(|&shell| volumes[shell] > 0.0);
        around.sort_by(|&a, &b| volumes[a].total_cmp(&volumes[b]));
        // It belongs to the smallest shell around it. Some shell is, so the last needs no test.
        let mut owner = around.pop().ok_or(Error::Argument("the solid has a shell that is inside out"))?;
        for shell in around.into_iter().filter(|&shell| volumes[shell] > -volumes[cavity]) {
            let subdivision = match subdivisions.entry(shell) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(new) => new.insert(Subdivision::new(
                    [&shells[shell]],
                    &Options::default().with_tolerance(Tolerance::Distance(0.0)),
                )?),
            };
            if !subdivision.locator().locate_all(shells[cavity].coordinates()).contains(&Location::Outside) {
                owner = shell;
                break;
            }
        }
        parts[owner].iter_mut().for_each(|part| part.extend(&faces[cavity]));
    }
    parts.into_iter().flatten().map(|faces| Ok((selected(solid, &faces)?, faces))).collect()
}

/// Some faces of a mesh, with only their vertices.
fn selected(mesh: &Mesh, wanted: &[u32]) -> Result<Mesh, Error> {
    let mut faces = Polygons::default();
    wanted.iter().filter_map(|&face| mesh.face(face as usize)).for_each(|face| faces.push(face.loops()));
    let points = used_items(&mut faces.loops.items, |vertex| mesh.coordinates()[vertex]);
    Ok(faces.into_mesh(points)?)
}
