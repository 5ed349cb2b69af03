//! Booleans and partitions by the 3D engine: operands in, and groups, colours and attributes handed on.

use std::borrow::Cow;

use polysect_io::{Format, Shape as Geometry};
use polysect_partition::{self as partition, ScenePartition, Solid, Statistics, Tolerance};
use polysect_spatial::map_each_if;
use polysect_topology::{FillRule, Mesh, Scene};

use crate::bridge::{Selection, solids};
use crate::error::Result;
use crate::job::Job;
use crate::mending;
use crate::options::Target;
use crate::outcome::{NoteKind, Outcome};
use crate::pending::Recipe;
use crate::shape::Shape;

/// The operands of a job as exact solids, and the scenes that results inherit from.
pub(super) struct Operands<'a> {
    pub solids: Vec<Solid>,
    /// Empty if no operand has labels or attributes, or none are wanted.
    scenes: Vec<Option<Cow<'a, Scene>>>,
}

/// A solid that was kept exact cannot be told apart from the other operands in a result's sources, nor
/// be read by another fill rule. So for those it is rounded first.
pub(super) fn prepared(job: Job, wants_labels: bool) -> Result<Job> {
    let has_labels = wants_labels && job.operands.iter().any(|shape| shape.scene().is_some());
    if has_labels || job.options.fill == FillRule::Negative { job.without_solids() } else { Ok(job) }
}

impl<'a> Operands<'a> {
    /// Only a mesh that the engine finds fault with is mended.
    pub fn new(job: &'a Job, wants_labels: bool) -> Result<Self> {
        let mut scenes = Vec::new();
        if wants_labels && job.operands.iter().any(|shape| shape.scene().is_some()) {
            let flat =
                job.operands.iter().map(|shape| shape.scene().map(Scene::without_instances).transpose());
            scenes = flat.collect::<std::result::Result<_, _>>()?;
        }
        let classes = Scene::face_classes(&Vec::from_iter(scenes.iter().map(Option::as_deref)));
        let mesh = |at: usize| job.operands[at].solid().map_or_else(|| job.mesh(at), |_| Ok(Cow::default()));
        let meshes = (0..job.operands.len()).map(mesh).collect::<Result<Vec<_>>>()?;
        let is_large = solids::is_worth_threads(meshes.iter().map(Cow::as_ref));
        let options = job.options.for_partition();
        let import = |(at, mesh): (usize, Cow<Mesh>)| {
            let (shape, mut phrases) = (&job.operands[at], Vec::new());
            if let Some((solid, _)) = shape.solid() {
                return (Ok(solid.clone()), phrases);
            }
            let mut mend = |mesh: &Mesh| mending::mend_mesh(mesh, shape, job.options, &mut phrases);
            let (classes, options) =
                (classes.get(at).and_then(Option::as_deref), options.clone().with_stored(shape.stored));
            (Solid::of_mended(&mesh, at as u32, classes, &options, &mut mend), phrases)
        };
        let mut solids = Vec::new();
        for (at, (solid, phrases)) in
            map_each_if(is_large, meshes.into_iter().enumerate().collect(), import).into_iter().enumerate()
        {
            phrases.iter().for_each(|phrase| job.note_on(at, NoteKind::Mended, phrase));
            solids.push(solid.map_err(|error| job.explain(error))?);
        }
        Ok(Self { solids, scenes })
    }

    /// A solid that was made from them, as a result.
    pub fn result(&self, job: &Job, solid: Solid) -> Result<Shape> {
        let options = job.options.for_partition();
        if job.options.keep_exact && job.options.target == Target::Memory && self.scenes.is_empty() {
            return Ok(job.in_frame(Shape::of_recipe(Recipe::Solid(Box::new(solid), options))));
        }
        let outcome = solid.into_outcome(&options).map_err(|error| job.explain(error))?;
        let scenes = Vec::from_iter(self.scenes.iter().map(Option::as_deref));
        inherited(job, outcome, &scenes)
    }
}

fn inherited(job: &Job, outcome: partition::Outcome, scenes: &[Option<&Scene>]) -> Result<Shape> {
    report(job, &outcome.statistics, &outcome.mesh, outcome.moved_vertices, &outcome.faults);
    if scenes.iter().all(Option::is_none) {
        return Ok(job.result(Geometry::Mesh(outcome.mesh)));
    }
    let sources = outcome.sources.iter().map(|source| (source.operand as usize, source.face as usize));
    Ok(job.result(Geometry::Scene(Box::new(Scene::inheriting(outcome.mesh, scenes, sources)?))))
}

pub(super) fn select(selection: Selection, job: Job, wants_labels: bool) -> Result<Outcome> {
    if takes_scenes(&job) {
        return of_scenes(Some(selection), &job.mended()?);
    }
    let job = prepared(job, wants_labels)?;
    let mut operands = Operands::new(&job, wants_labels)?;
    let solid = solids::select(selection, std::mem::take(&mut operands.solids), &job.options.for_partition());
    job.finish(operands.result(&job, solid.map_err(|error| job.explain(error))?)?)
}

/// All faces, cut.
pub(super) fn partition(job: &Job) -> Result<Outcome> {
    if takes_scenes(job) {
        return of_scenes(None, job);
    }
    let (meshes, options) = (job.meshes()?, job.options.for_partition().with_join_coplanar(false));
    let (mut outcome, statistics) =
        partition::partition(meshes.iter().map(Cow::as_ref), &options).map_err(|error| job.explain(error))?;
    outcome.statistics = statistics;
    let scenes = job.operands.iter().map(|shape| shape.scene().filter(|_| job.options.target.holds_labels()));
    job.finish(inherited(job, outcome, &Vec::from_iter(scenes))?)
}

/// UNIGRAFIX also keeps wires, and the instances that nothing cuts. The paper's tolerance model merges the
/// vertices and planes of all operands at once.
fn takes_scenes(job: &Job) -> bool {
    job.options.target.format() == Some(Format::Unigrafix)
        || matches!(job.options.tolerance, Some(Tolerance::Model(_)))
}

/// Without a selection, all faces are kept.
fn of_scenes(selection: Option<Selection>, job: &Job) -> Result<Outcome> {
    fn scene_of(shape: &Shape) -> Result<Cow<'_, Scene>> {
        shape
            .scene()
            .map_or_else(|| Ok(Cow::Owned(shape.mesh()?.into_owned().into())), |it| Ok(Cow::Borrowed(it)))
    }
    let scenes = job.operands.iter().map(scene_of).collect::<Result<Vec<_>>>()?;
    let (scenes, options) =
        (scenes.iter().map(Cow::as_ref), job.options.for_partition().with_join_coplanar(false));
    let (outcome, found) = match selection {
        Some(selection) => ScenePartition::of_solids(scenes, &options).and_then(|partition| {
            let outcome = match selection {
                Selection::Operation(operation) => partition.result(operation)?,
                Selection::Expression(expression) => partition.evaluate(expression)?,
            };
            Ok((outcome, partition.statistics()))
        }),
        None => partition::partition_scenes(scenes, &options),
    }
    .map_err(|error| job.explain(error))?;
    report(job, &found, &outcome.scene.root.mesh, outcome.moved_vertices, &outcome.faults);
    job.finish_with(Geometry::Scene(Box::new(outcome.scene)))
}

fn report(job: &Job, found: &Statistics, mesh: &Mesh, moved: usize, faults: &[polysect_topology::Fault<3>]) {
    job.record(faults);
    job.count([
        ("input.operands", job.operands.len()),
        ("input.faces", found.faces),
        ("found.pairs_examined", found.pairs_examined),
        ("found.pairs_in_contact", found.pairs_in_contact),
        ("found.cuts", found.cuts),
        ("found.pieces", found.pieces),
        ("found.new_vertices", found.new_vertices),
        ("found.patches", found.patches),
        ("output.vertices", mesh.coordinates().len()),
        ("output.faces", mesh.face_count()),
        ("output.moved_vertices", moved),
        ("output.faults", faults.len()),
    ]);
}
