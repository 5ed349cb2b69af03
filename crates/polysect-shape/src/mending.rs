//! Mends the meshes of an operand, and words what was done.

use std::borrow::Cow;

use polysect_io::{Format, Shape as Geometry};
use polysect_topology::raw::{mended, survey};
use polysect_topology::{FillRule, Mending, Mesh, Scene};

use crate::options::Options;
use crate::shape::Shape;

/// The meshes of a shape or of a scene's groups, unless an operation has made them.
pub(crate) fn meshes_due(shape: &Shape) -> impl Iterator<Item = &Mesh> {
    let whole = if let Some(Geometry::Mesh(mesh)) = shape.given() { Some(mesh) } else { None };
    let groups = shape.scene().into_iter().flat_map(|scene| scene.definitions.iter().chain([&scene.root]));
    whole.into_iter().chain(groups.map(|group| &group.mesh)).filter(|_| shape.rounded_to.is_none())
}

/// Gives a phrase for each kind of flaw. The arrays are copied only if they change.
pub(crate) fn mend(shape: &mut Shape, options: &Options) -> Vec<String> {
    let mut found = Mending::default();
    let mend = |mesh| {
        let (closed, mut mending) = mended(mesh)?;
        if options.survey {
            survey(&closed, &mut mending);
        }
        found.welded_vertices += mending.welded_vertices;
        found.flipped_faces += mending.flipped_faces;
        found.repeated_faces += mending.repeated_faces;
        found.flat_faces += mending.flat_faces;
        found.inside_out_shells += mending.inside_out_shells;
        if let Cow::Owned(changed) = closed { Some(changed) } else { None }
    };
    let mut changed: Vec<_> = meshes_due(shape).map(mend).collect();
    let geometry = match shape.scene() {
        Some(scene) if changed.iter().any(Option::is_some) => {
            Some(Geometry::Scene(Box::new(with_meshes(scene, changed))))
        }
        _ => changed.pop().flatten().map(Geometry::Mesh),
    };
    if let Some(geometry) = geometry {
        *shape = shape.with_geometry(geometry);
    }
    // UNIGRAFIX has no right way round, and the signed rules are chosen for the sake of direction.
    let is_signed = matches!(options.fill, FillRule::Positive | FillRule::Negative);
    if is_signed || shape.format() == Some(Format::Unigrafix) {
        found.inside_out_shells = 0;
    }
    phrases(&found)
}

fn with_meshes(scene: &Scene, changed: Vec<Option<Mesh>>) -> Scene {
    let mut scene = scene.clone();
    for (group, mesh) in scene.definitions.iter_mut().chain([&mut scene.root]).zip(changed) {
        if let Some(mesh) = mesh {
            group.mesh = mesh;
        }
    }
    scene
}

fn phrases(found: &Mending) -> Vec<String> {
    let kinds = [
        ("welded the seams at", found.welded_vertices, "point", ""),
        ("turned over", found.flipped_faces, "stray face", ""),
        ("skipped", found.repeated_faces, "repeated face", ""),
        ("skipped", found.flat_faces, "face", " without area"),
        ("took", found.inside_out_shells, "inside-out shell", " for solid"),
    ];
    let phrase = |(verb, count, noun, rest)| {
        (count > 0).then(|| format!("{verb} {count} {noun}{}{rest}", if count == 1 { "" } else { "s" }))
    };
    kinds.into_iter().filter_map(phrase).collect()
}
