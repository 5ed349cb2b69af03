//! Partitions and booleans of scenes. Faces keep their names and colours, wires are cut where they
//! meet a face, and an instance that nothing changes stays an instance.

mod expansion;
mod wires;

use polysect_topology::scene::{Group, Scene};
use polysect_topology::{Expression, Fault, Operation};

use self::expansion::{Expansion, Pruner, cut_wires, meshes};
use crate::{Error, Options, Outcome, Partition, Statistics, soup};

/// A scene that is the result of an operation.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SceneOutcome {
    /// All pieces of one face follow each other, and share a label.
    pub scene: Scene,
    /// As in [`Outcome`](crate::Outcome).
    pub moved_vertices: usize,
    /// As in [`Outcome`](crate::Outcome).
    pub faults: Vec<Fault<3>>,
}

/// Scenes whose faces are cut wherever they meet.
#[derive(Debug)]
pub struct ScenePartition {
    /// The definitions and colours of all scenes.
    library: Scene,
    operands: Vec<Expansion>,
    partition: Partition,
}

impl ScenePartition {
    /// Each scene is one closed solid, and [`ScenePartition::result`] gives their booleans.
    pub fn of_solids<'a>(
        scenes: impl IntoIterator<Item = &'a Scene>,
        options: &Options,
    ) -> Result<Self, Error> {
        let (library, roots) = merged(scenes)?;
        let mut operands: Vec<Expansion> =
            roots.iter().map(|root| Expansion::new(&library, root, None)).collect::<Result<_, _>>()?;
        let partition = Partition::new(meshes(&operands), &options.clone().with_join_coplanar(false))?;
        cut_wires(&mut operands, options)?;
        Ok(Self { library, operands, partition })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<SceneOutcome, Error> {
        as_scene(self.library.clone(), &self.operands, self.partition.result(operation)?)
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<SceneOutcome, Error> {
        as_scene(self.library.clone(), &self.operands, self.partition.evaluate(expression)?)
    }

    /// As [`Partition::statistics`].
    pub fn statistics(&self) -> Statistics {
        self.partition.statistics()
    }
}

/// Like [`partition`](crate::partition), for scenes. An instance whose box meets nothing else is not
/// even expanded.
pub fn partition_scenes<'a>(
    scenes: impl IntoIterator<Item = &'a Scene>,
    options: &Options,
) -> Result<(SceneOutcome, Statistics), Error> {
    let (library, roots) = merged(scenes)?;
    let mut root = Group::default();
    for other in roots {
        root.absorb(&other, None);
        root.instances.extend(other.instances);
    }
    let mut operands = [Expansion::new(&library, &root, Some(&mut Pruner::new(&library, options)))?];
    let (outcome, statistics) = soup::partition(meshes(&operands), options)?;
    cut_wires(&mut operands, options)?;
    Ok((as_scene(library, &operands, outcome)?, statistics))
}

fn as_scene(mut scene: Scene, operands: &[Expansion], outcome: Outcome) -> Result<SceneOutcome, Error> {
    scene.root = expansion::rebuild(operands, &outcome)?;
    Ok(SceneOutcome { scene, moved_vertices: outcome.moved_vertices, faults: outcome.faults })
}

fn merged<'a>(scenes: impl IntoIterator<Item = &'a Scene>) -> Result<(Scene, Vec<Group>), Error> {
    let mut library = Scene::default();
    let roots = scenes
        .into_iter()
        .map(|scene| scene.check().map(|()| library.adopt(scene)))
        .collect::<Result<_, _>>()?;
    Ok((library, roots))
}
