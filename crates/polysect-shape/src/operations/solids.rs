//! Booleans and partitions by the 3D engine: operands in, and groups, colours and attributes handed on.

use std::borrow::Cow;

use polysect_geometry::tally::Rule;
use polysect_geometry::{FillRule, Mesh, Operation, Precision};
use polysect_io::Geometry;
use polysect_partition::{self as partition, Solid};
use polysect_scene::Scene;
use polysect_spatial::map_each_if;

use crate::error::Result;
use crate::job::Job;
use crate::mending;
use crate::options::Target;
use crate::outcome::{NoteKind, Outcome};
use crate::pending::Recipe;
use crate::plain::solids;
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
        let import = |(at, mesh): (usize, Cow<Mesh>)| match job.operands[at].solid() {
            Some((solid, _)) => Ok((solid.clone(), Vec::new())),
            None => {
                let classes = classes.get(at).and_then(Option::as_deref);
                mending::solid((&job.operands[at], &mesh), at as u32, classes, &job.options)
            }
        };
        let mut solids = Vec::new();
        for (at, imported) in
            map_each_if(is_large, meshes.into_iter().enumerate().collect(), import).into_iter().enumerate()
        {
            let (solid, phrases) = imported.map_err(|error| job.explain(error))?;
            phrases.iter().for_each(|phrase| job.note_on(at, NoteKind::Mended, phrase));
            solids.push(solid);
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
        let mut shape = inherited(job, outcome, &scenes)?;
        shape.is_solid = true;
        Ok(shape)
    }
}

pub(super) fn inherited(job: &Job, outcome: partition::Outcome, scenes: &[Option<&Scene>]) -> Result<Shape> {
    report(job, &outcome, &outcome.mesh);
    if scenes.iter().all(Option::is_none) {
        return Ok(job.result(Geometry::Mesh(outcome.mesh)));
    }
    let sources = outcome.sources.iter().map(|source| (source.operand as usize, source.face as usize));
    Ok(job.result(Geometry::Scene(Box::new(Scene::inheriting(outcome.mesh, scenes, sources)?))))
}

pub(super) fn select(rule: Rule, job: Job, wants_labels: bool) -> Result<Outcome> {
    let job = prepared(job, wants_labels)?;
    let mut operands = Operands::new(&job, wants_labels)?;
    let solid = solids::select(rule, std::mem::take(&mut operands.solids), &job.options.for_partition());
    job.finish(operands.result(&job, solid.map_err(|error| job.explain(error))?)?)
}

/// All faces, cut.
pub(super) fn partition(job: &Job) -> Result<Outcome> {
    let (meshes, options) = (job.meshes()?, job.options.for_partition().with_join_coplanar(false));
    let outcome =
        partition::partition(meshes.iter().map(Cow::as_ref), &options).map_err(|error| job.explain(error))?;
    let scenes = job.operands.iter().map(|shape| shape.scene().filter(|_| job.options.target.holds_labels()));
    job.finish(inherited(job, outcome, &Vec::from_iter(scenes))?)
}

/// Records the faults and counts of an outcome, of which `mesh` is what the result holds.
pub(super) fn report(job: &Job, outcome: &partition::Outcome, mesh: &Mesh) {
    let found = &outcome.statistics;
    job.record(&outcome.faults);
    job.count([
        ("input.operands", job.operands.len()),
        ("input.faces", found.faces),
        ("found.pairs_examined", found.pairs_examined),
        ("found.pairs_in_contact", found.pairs_in_contact),
        ("found.cuts", found.cuts),
        ("found.pieces", found.pieces),
        ("found.new_vertices", found.new_vertices),
        ("found.left_apart", found.left_apart),
        ("output.vertices", mesh.coordinates().len()),
        ("output.faces", mesh.face_count()),
        ("output.moved_vertices", outcome.moved_vertices),
        ("output.faults", outcome.faults.len()),
    ]);
}

/// What a mesh covers, as a solid of 64-bit triangles.
pub(super) fn dissolved(job: &Job, mesh: &Mesh) -> Result<partition::Outcome> {
    let options = job.options.for_partition().with_precision(Precision::Double).with_triangulate(true);
    partition::boolean(Operation::Union, [mesh], &options).map_err(|error| job.explain(error))
}
