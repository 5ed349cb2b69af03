//! Joins a surface and its patches, and decides what each closed shell is: a body, a void or nothing.

use polysect_geometry::Mesh;
use polysect_geometry::mend::{Sense, Shells, Winding, probe_middle};
use polysect_spatial::{DisjointSets, used_items};

use crate::patch::Patch;
use crate::report::{Closed, Error, Report};
use crate::surface::{Surface, Vector};

/// A patched shell is a sheet if it is thinner than this share of the root of its area.
const THINNEST: f64 = 1e-5;

pub(crate) fn sort_out(surface: Surface, patches: Vec<Patch>, mut report: Report) -> Result<Closed, Error> {
    // Shells that only touch are told apart, since one of them may be inside out.
    let mut sets = DisjointSets::new(2 * surface.sources.len());
    for patch in &patches {
        sets.unite_all(patch.neighbours.iter().map(|&at| surface.patch_of[at as usize]));
    }
    surface.junctions.iter().for_each(|&[a, b]| _ = sets.unite(a, b));

    // The surface's own triangles come first. Those of a patch have a neighbour as their origin.
    let mut origins = Vec::from_iter(surface.kept());
    let (own, mut points) = (origins.len(), surface.points().to_vec());
    let mut triangles = Vec::from_iter(origins.iter().map(|&at| surface.triangle(at)));
    for patch in &patches {
        let (known, shift) = (surface.points().len() as u32, (points.len() - surface.points().len()) as u32);
        triangles.extend(
            patch
                .triangles
                .iter()
                .map(|it| it.map(|vertex| if vertex < known { vertex } else { vertex + shift })),
        );
        origins.resize(triangles.len(), patch.neighbours[0] as usize);
        points.extend_from_slice(&patch.points);
    }
    // The shell of each triangle, and then that of each patch.
    let members = origins.iter().copied().chain(patches.iter().map(|patch| patch.neighbours[0] as usize));
    let mut of_triangle = Vec::from_iter(members.map(|at| sets.find(surface.patch_of[at])));
    let count = used_items(&mut of_triangle, drop).len();
    let of_patch = Vec::from_iter(of_triangle.drain(origins.len()..).map(|shell| shell as usize));
    let mesh = Mesh::from_triangles(points, triangles)?;
    let mut shells = Shells::grouped(&mesh, of_triangle, count);

    let mut is_patched = vec![false; shells.senses.len()];
    of_patch.iter().for_each(|&shell| is_patched[shell] = true);
    mark_sheets(&mesh, &mut shells, &is_patched);
    let is_void = voids(&mesh, own, &shells, &is_patched);
    let is_turned = shells.inside_out(&mesh, |shell| is_void[shell]);
    report.turned_shells = is_turned.iter().filter(|&&is_turned| is_turned).count();
    for (patch, _) in patches.iter().zip(of_patch).filter(|entry| shells.senses[entry.1] != Sense::Flat) {
        report.holes.push(patch.middle);
        report.added_triangles += patch.triangles.len();
    }
    let (points, indices) = mesh.into_arrays();
    let (mut triangles, mut sources) = (Vec::with_capacity(origins.len()), Vec::with_capacity(origins.len()));
    for (at, (&[a, b, c], origin)) in indices.as_chunks().0.iter().zip(origins).enumerate() {
        if shells.sense(at) == Sense::Flat {
            report.dropped.extend((at < own).then(|| surface.middle(origin)));
        } else {
            triangles.push(if is_turned[shells.of_face[at] as usize] { [a, c, b] } else { [a, b, c] });
            sources.push(surface.sources[origin]);
        }
    }
    Ok(Closed { mesh: Mesh::from_triangles(points, triangles)?, sources, report })
}

fn triangles(mesh: &Mesh) -> &[[u32; 3]] {
    mesh.indices().as_chunks().0
}

fn corners(mesh: &Mesh, triangle: [u32; 3]) -> [Vector; 3] {
    triangle.map(|vertex| mesh.coordinates()[vertex as usize].into())
}

/// A tilted sheet and its patch enclose their rounding errors.
fn mark_sheets(mesh: &Mesh, shells: &mut Shells, is_patched: &[bool]) {
    let mut sums = vec![(None, 0.0, 0.0); shells.senses.len()];
    for (&triangle, &shell) in
        triangles(mesh).iter().zip(&shells.of_face).filter(|entry| is_patched[*entry.1 as usize])
    {
        let ([a, b, c], (origin, volume, area)) = (corners(mesh, triangle), &mut sums[shell as usize]);
        let normal = (b - a).cross(&(c - a));
        *volume += normal.dot(&(a - *origin.get_or_insert(a))) / 6.0;
        *area += normal.norm() / 2.0;
    }
    for (sense, (_, volume, area)) in shells.senses.iter_mut().zip(sums) {
        if volume.abs() < THINNEST * area * area.sqrt() {
            *sense = Sense::Flat;
        }
    }
}

/// For each shell, whether it is an open inward one that takes away from another, as the loose wall of a bore
/// does. The winding number of the `own` triangles is then near 0 behind it; behind a body that is inside out, it
/// is near -1. Area decides.
fn voids(mesh: &Mesh, own: usize, shells: &Shells, is_patched: &[bool]) -> Vec<bool> {
    let is_asked = |shell: usize| is_patched[shell] && shells.senses[shell] == Sense::Inward;
    let mut votes = vec![0.0; shells.senses.len()];
    if (0..votes.len()).any(is_asked) {
        let winding = Winding::new(mesh.coordinates(), triangles(mesh)[..own].iter().copied());
        for (&triangle, shell) in
            triangles(mesh)[..own].iter().zip(shells.of_face.iter().map(|&shell| shell as usize))
        {
            if let Some(place) =
                probe_middle(mesh.coordinates(), triangle, Sense::Inward).filter(|_| is_asked(shell))
            {
                let [a, b, c] = corners(mesh, triangle);
                votes[shell] +=
                    (b - a).cross(&(c - a)).norm() * if winding.at(place) > -0.5 { 1.0 } else { -1.0 };
            }
        }
    }
    votes.into_iter().map(|vote| vote > 0.0).collect()
}
