//! Partitions and booleans of scenes. Faces keep their names and colours, wires are cut where they
//! meet a face, and an instance that nothing changes stays an instance.

mod expansion;
mod wires;

use std::borrow::Cow;

use polysect_geometry::tally::Rule;
use polysect_io::Geometry;
use polysect_partition::Partition;
use polysect_scene::{Group, Scene};

use self::expansion::{Expansion, Pruner, cut_wires, meshes};
use super::solids::report;
use crate::error::Result;
use crate::job::Job;
use crate::outcome::Outcome;

/// Each operand is one closed solid.
pub(super) fn select(rule: Rule, job: &Job) -> Result<Outcome> {
    let (library, roots) = merged(job)?;
    let options = job.options.for_partition().with_join_coplanar(false);
    let mut operands =
        roots.iter().map(|root| Expansion::new(&library, root, None)).collect::<Result<Vec<_>>>()?;
    let outcome = Partition::new(meshes(&operands), &options).and_then(|solids| match rule {
        Rule::Operation(operation) => solids.into_result(operation),
        Rule::Expression(expression) => solids.evaluate(expression),
    });
    cut_wires(&mut operands, options.tolerance);
    finish(job, library, &operands, outcome.map_err(|error| job.explain(error))?)
}

/// All faces are kept. An instance whose box meets nothing else is not even expanded.
pub(super) fn partition(job: &Job) -> Result<Outcome> {
    let (library, roots) = merged(job)?;
    let options = job.options.for_partition().with_join_coplanar(false);
    let mut root = Group::default();
    for other in roots {
        root.absorb(&other, None);
        root.instances.extend(other.instances);
    }
    let mut operands = [Expansion::new(&library, &root, Some(&mut Pruner::new(&library, &options)))?];
    let outcome =
        polysect_partition::partition(meshes(&operands), &options).map_err(|error| job.explain(error))?;
    cut_wires(&mut operands, options.tolerance);
    finish(job, library, &operands, outcome)
}

/// All pieces of one face follow each other, and share a label.
fn finish(
    job: &Job,
    mut scene: Scene,
    operands: &[Expansion],
    outcome: polysect_partition::Outcome,
) -> Result<Outcome> {
    scene.root = expansion::rebuild(operands, &outcome)?;
    report(job, &outcome, &scene.root.mesh);
    job.finish_with(Geometry::Scene(Box::new(scene)))
}

/// The definitions and colours of all operands, and the root of each.
fn merged(job: &Job) -> Result<(Scene, Vec<Group>)> {
    let (mut library, mut roots) = (Scene::default(), Vec::new());
    for shape in &job.operands {
        let scene = match shape.scene() {
            Some(scene) => Cow::Borrowed(scene),
            None => Cow::Owned(shape.mesh()?.into_owned().into()),
        };
        scene.check()?;
        roots.push(library.adopt(&scene));
    }
    Ok((library, roots))
}

/// UNIGRAFIX also keeps wires, and the instances that nothing cuts. The paper's tolerance model merges the
/// vertices and planes of all operands at once.
pub(super) fn are_needed(job: &Job) -> bool {
    job.options.target.format() == Some(polysect_io::Format::Unigrafix)
        || matches!(job.options.tolerance, Some(polysect_geometry::Tolerance::Model(_)))
}
