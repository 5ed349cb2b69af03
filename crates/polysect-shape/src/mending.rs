//! Mends the meshes of an operand, and words what was done.

use std::borrow::Cow;

use polysect_geometry::mend::{Restraint, mended_within, survey};
use polysect_geometry::{FillRule, Mending, Mesh, Operation};
use polysect_io::{Format, Geometry};
use polysect_partition::{Mended, Solid};
use polysect_repair::{Closed, Report};
use polysect_scene::Scene;

use crate::error::Result;
use crate::options::Options;

use crate::shape::Shape;

/// The meshes of a shape or of a scene's groups, unless an operation has made them.
pub(crate) fn meshes_due(shape: &Shape) -> impl Iterator<Item = &Mesh> {
    let whole = if let Some(Geometry::Mesh(mesh)) = shape.given() { Some(mesh) } else { None };
    let groups = shape.scene().into_iter().flat_map(|scene| scene.definitions.iter().chain([&scene.root]));
    whole.into_iter().chain(groups.map(|group| &group.mesh)).filter(|_| shape.rounded_to.is_none())
}

fn restraint(options: &Options) -> Restraint {
    Restraint { is_exact: options.distance() == Some(0.0), keeps_senses: options.fill != FillRule::Auto }
}

/// A phrase for each kind of flaw that mending found in one of a shape's meshes.
fn phrases_for((closed, found): &Mended, shape: &Shape, options: &Options) -> Vec<String> {
    let mut found = found.clone();
    if options.survey {
        survey(closed, &mut found);
    }
    // UNIGRAFIX has no right way round.
    if shape.format() == Some(Format::Unigrafix) {
        found.inside_out_shells = 0;
    }
    of_mending(&found)
}

/// A shape's mesh as an exact solid, with a phrase for each kind of flaw that the engine had to mend.
pub(crate) fn solid(
    (shape, mesh): (&Shape, &Mesh),
    operand: u32,
    labels: Option<&[u32]>,
    options: &Options,
) -> std::result::Result<(Solid, Vec<String>), polysect_partition::Error> {
    let engine = options.for_partition().with_stored(shape.stored);
    if shape.rounded_to.is_some() {
        return Ok((Solid::of_operand(mesh, operand, labels, &engine)?, Vec::new()));
    }
    let (solid, mended) = Solid::mended(mesh, operand, labels, &engine, restraint(options))?;
    Ok((solid, mended.map_or_else(Vec::new, |mended| phrases_for(&mended, shape, options))))
}

/// Gives a phrase for each kind of flaw. The arrays are copied only if they change.
pub(crate) fn mend(shape: &mut Shape, options: &Options) -> Vec<String> {
    let mut phrases = Vec::new();
    let better = |mesh| {
        let mended = mended_within(mesh, restraint(options))?;
        phrases.extend(phrases_for(&mended, shape, options));
        if let Cow::Owned(changed) = mended.0 { Some(changed) } else { None }
    };
    let mut changed = Vec::from_iter(meshes_due(shape).map(better));
    let geometry = match shape.scene() {
        Some(scene) if changed.iter().any(Option::is_some) => {
            Some(Geometry::Scene(Box::new(with_meshes(scene, changed))))
        }
        _ => changed.pop().flatten().map(Geometry::Mesh),
    };
    if let Some(geometry) = geometry {
        *shape = shape.with_geometry(geometry);
    }
    phrases
}

fn with_meshes(scene: &Scene, changed: Vec<Option<Mesh>>) -> Scene {
    let mut scene = scene.clone();
    for (group, mesh) in scene.definitions.iter_mut().chain([&mut scene.root]).zip(changed) {
        if let Some(mesh) = mesh {
            group.replace_mesh(mesh);
        }
    }
    scene
}

/// A shape whose surface is closed, though it may cross itself. The solid is where it winds positively.
pub(crate) fn closed(shape: &Shape, options: &Options) -> Result<(Shape, Report)> {
    let Closed { mesh, sources, report, .. } = polysect_repair::close(&*shape.mesh()?, options.distance())?;
    let geometry = shape.bequeath(mesh, sources)?;
    Ok((shape.with_geometry(geometry), report))
}

/// A closed operand for one that mending leaves open, with phrases that tell what it took.
pub(crate) fn repaired(shape: &Shape, options: &Options) -> Result<Option<(Shape, Vec<String>)>> {
    if meshes_due(shape).next().is_none() || mended_within(&*shape.mesh()?, restraint(options)).is_some() {
        return Ok(None);
    }
    let (closed, report) = closed(shape, options)?;
    let mesh = closed.mesh()?;
    let engine =
        polysect_partition::Options::default().with_fill(FillRule::Positive).with_stored(shape.stored);
    // Faults of an operand are no error: a boolean takes any closed mesh.
    let mut solid = polysect_partition::boolean(Operation::Union, [&*mesh], &engine)?;
    if options.fill == FillRule::Negative {
        solid.mesh.flip();
    }
    let geometry = closed.bequeath(solid.mesh, solid.sources.iter().map(|source| source.face))?;
    Ok(Some((shape.with_geometry(geometry), of_repair(&report))))
}

fn of_mending(found: &Mending) -> Vec<String> {
    phrases([
        ("welded the seams at", found.welded_vertices, "point", ""),
        ("sewed", found.junctions, "T-junction", ""),
        ("turned over", found.flipped_faces, "stray face", ""),
        ("skipped", found.repeated_faces, "repeated face", ""),
        ("skipped", found.flat_faces, "face", " without area"),
        ("skipped", found.empty_shells, "shell", " without volume"),
        ("took", found.inside_out_shells, "inside-out shell", " for solid"),
    ])
}

pub(crate) fn of_repair(report: &Report) -> Vec<String> {
    phrases([
        ("sewed cracks at", report.sewn.len(), "point", ""),
        ("turned over", report.turned.len(), "stray triangle", ""),
        ("turned over", report.turned_shells, "inside-out shell", ""),
        ("filled", report.holes.len(), "hole", ""),
        ("dropped", report.repeated.len(), "repeated triangle", ""),
        ("dropped", report.dropped.len(), "triangle", " that enclosed nothing"),
    ])
}

/// From a verb, a count, a noun and what follows it.
fn phrases<const N: usize>(kinds: [(&str, usize, &str, &str); N]) -> Vec<String> {
    let phrase = |(verb, count, noun, rest)| {
        (count > 0).then(|| format!("{verb} {count} {noun}{}{rest}", if count == 1 { "" } else { "s" }))
    };
    kinds.into_iter().filter_map(phrase).collect()
}
