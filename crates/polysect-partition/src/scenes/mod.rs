//! Partitions and booleans of scenes. Faces keep their names and colours, wires are cut where they
//! meet a face, and an instance that nothing changes stays an instance.

mod expansion;
mod wires;

use polysect_topology::scene::{Group, Scene};
use polysect_topology::{Expression, Fault, Operation};

use self::expansion::{Expansion, Pruner};
use crate::{Error, Options, Outcome, Partition, Statistics};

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
        let operands =
            roots.iter().map(|root| Expansion::new(&library, root, None)).collect::<Result<_, _>>()?;
        Self::build(library, operands, options, true)
    }

    fn build(
        library: Scene,
        mut operands: Vec<Expansion>,
        options: &Options,
        are_solids: bool,
    ) -> Result<Self, Error> {
        let partition = Partition::build(
            &operands.iter().map(|operand| &operand.flat.mesh).collect::<Vec<_>>(),
            &options.clone().with_join_coplanar(false),
            are_solids,
        )?;
        wires::cut(&mut operands, partition.limits.model.max_vertex);
        Ok(Self { library, operands, partition })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<SceneOutcome, Error> {
        Ok(self.as_scene(self.partition.result(operation)?))
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<SceneOutcome, Error> {
        Ok(self.as_scene(self.partition.evaluate(expression)?))
    }

    fn as_scene(&self, outcome: Outcome) -> SceneOutcome {
        let mut scene = self.library.clone();
        scene.root = expansion::rebuild(&self.operands, &outcome);
        SceneOutcome { scene, moved_vertices: outcome.moved_vertices, faults: outcome.faults }
    }

    /// What was found.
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
    let expansion = Expansion::new(&library, &root, Some(&mut Pruner::new(&library, options)))?;
    let partition = ScenePartition::build(library, vec![expansion], options, false)?;
    Ok((partition.result(Operation::Union)?, partition.statistics()))
}

fn merged<'a>(scenes: impl IntoIterator<Item = &'a Scene>) -> Result<(Scene, Vec<Group>), Error> {
    let mut library = Scene::default();
    let roots = scenes
        .into_iter()
        .map(|scene| scene.check().map(|()| library.adopt(scene)))
        .collect::<Result<_, _>>()?;
    Ok((library, roots))
}
