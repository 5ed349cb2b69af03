//! Expands instances into faces, and afterwards folds up again those that came through unchanged.

use polysect_geometry::nalgebra::Point3;
use polysect_geometry::{Face, Mesh, Polygons, Tolerance};
use polysect_partition::{Options, Outcome, partition};
use polysect_scene::{Group, Instance, Scene};
use polysect_spatial::{BoxTree, Extent, NONE, used_items};

use super::wires;
use crate::error::Error;

/// An instance where it is in the world. Parents come before their children.
#[derive(Debug)]
struct Node {
    instance: Instance,
    /// `NONE` at the top.
    parent: u32,
}

#[derive(Debug, Default)]
pub(super) struct Expansion {
    pub flat: Group,
    nodes: Vec<Node>,
    /// The node that each face and wire came from.
    face_owners: Vec<u32>,
    wire_owners: Vec<u32>,
    /// The wires that were cut.
    pub cut_wires: Vec<usize>,
}

impl Expansion {
    /// Expands level by level.
    pub fn new(library: &Scene, root: &Group, mut pruner: Option<&mut Pruner>) -> Result<Self, Error> {
        let (mut expansion, mut level, mut pruned) = (Self::default(), Vec::new(), Vec::new());
        expansion.absorb(root, NONE);
        for instance in &root.instances {
            // An array at the top has a node of its own, so that it can stay an array.
            let parent = if instance.count == 1 { NONE } else { expansion.add(instance.clone(), NONE) };
            level.extend(instance.copies(None).map(|copy| expansion.add(copy, parent)));
        }
        while !level.is_empty() {
            if let Some(pruner) = &mut pruner {
                pruner.prune(&expansion, &mut level, &mut pruned)?;
            }
            for node in std::mem::take(&mut level) {
                let parent = expansion.nodes[node as usize].instance.clone();
                let group = &library.definitions[parent.definition];
                expansion.absorb(group, node);
                level.extend(
                    group
                        .instances
                        .iter()
                        .flat_map(|instance| instance.copies(Some(&parent)))
                        .map(|copy| expansion.add(copy, node)),
                );
            }
        }
        Ok(expansion)
    }

    fn add(&mut self, instance: Instance, parent: u32) -> u32 {
        self.nodes.push(Node { instance, parent });
        self.nodes.len() as u32 - 1
    }

    fn absorb(&mut self, group: &Group, node: u32) {
        self.flat.absorb(group, self.nodes.get(node as usize).map(|node| &node.instance));
        self.face_owners.resize(self.flat.mesh.face_count(), node);
        self.wire_owners.resize(self.flat.wires.len(), node);
    }

    /// For each node whether anything in it has changed, given the faces that have.
    fn changed_nodes(&self, is_intact: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut changed = vec![false; self.nodes.len()];
        let faces =
            (0..self.face_owners.len()).filter(|&face| !is_intact(face)).map(|face| self.face_owners[face]);
        for mut node in faces.chain(self.cut_wires.iter().map(|&wire| self.wire_owners[wire])) {
            while changed.get(node as usize) == Some(&false) {
                changed[node as usize] = true;
                node = self.nodes[node as usize].parent;
            }
        }
        changed
    }
}

/// Finds the instances that need not be expanded.
pub(super) struct Pruner<'a> {
    library: &'a Scene,
    options: &'a Options,
    extents: Vec<Option<Extent<3>>>,
    /// Whether each definition is free of cuts in itself, once that is known.
    clean: Vec<Option<bool>>,
}

fn placed(extent: &Extent<3>, instance: &Instance) -> Extent<3> {
    let images = extent.corners().map(|corner| (instance.transform * Point3::from(corner)).into());
    if extent.is_empty() { *extent } else { Extent::of(images) }
}

fn loose_extents(group: &Group) -> impl Iterator<Item = Extent<3>> {
    let faces = group.mesh.faces().map(|face| {
        Extent::of(face.indices().iter().map(|&vertex| group.mesh.coordinates()[vertex as usize]))
    });
    faces.chain(group.wires.iter().flat_map(|wire| &wire.paths).map(|path| Extent::of(path.iter().copied())))
}

impl<'a> Pruner<'a> {
    pub fn new(library: &'a Scene, options: &'a Options) -> Self {
        Self {
            library,
            options,
            extents: vec![None; library.definitions.len()],
            clean: vec![None; library.definitions.len()],
        }
    }

    /// A box around a single copy.
    fn extent(&mut self, copy: &Instance) -> Extent<3> {
        let extent = self.extents[copy.definition].unwrap_or_else(|| {
            let group = &self.library.definitions[copy.definition];
            let inner = group.instances.iter().flat_map(|instance| instance.copies(None));
            Extent::around(loose_extents(group).chain(inner.map(|copy| self.extent(&copy))))
        });
        placed(self.extents[copy.definition].insert(extent), copy)
    }

    /// Moves the nodes that meet nothing from `level` to the boxes of the `pruned`.
    fn prune(
        &mut self,
        expansion: &Expansion,
        level: &mut Vec<u32>,
        pruned: &mut Vec<Extent<3>>,
    ) -> Result<(), Error> {
        let instance = |node: u32| &expansion.nodes[node as usize].instance;
        let reach = match self.options.tolerance {
            Tolerance::Model(model) => model.max_face.max(model.max_vertex),
            other => other.fixed().unwrap_or(0.0),
        };
        let grown = |extent: Extent<3>| extent.grown(reach + 1e-11 * extent.magnitude());
        let extents: Vec<_> = level.iter().map(|&node| grown(self.extent(instance(node)))).collect();
        let tree = BoxTree::new(
            extents.iter().chain(pruned.iter()).copied().chain(loose_extents(&expansion.flat)),
            level.len(),
        );
        let mut remaining = Vec::new();
        for ((position, &node), extent) in (0..).zip(level.iter()).zip(&extents) {
            let mut is_alone = true;
            tree.search(
                &mut is_alone,
                |is_alone, other| *is_alone && extent.meets(other),
                |is_alone, other| *is_alone &= other == position,
            );
            if is_alone && self.is_clean(instance(node).definition)? {
                pruned.push(*extent)
            } else {
                remaining.push(node)
            }
        }
        *level = remaining;
        Ok(())
    }

    fn is_clean(&mut self, definition: usize) -> Result<bool, Error> {
        if self.clean[definition].is_none() {
            let (library, options) = (self.library, self.options);
            let mut alone = [Expansion::new(library, &library.definitions[definition], Some(self))?];
            let intact = intact_faces(&alone, &partition(meshes(&alone), options)?);
            cut_wires(&mut alone, options.tolerance);
            self.clean[definition] = Some(alone[0].cut_wires.is_empty() && !intact[0].contains(&false));
        }
        Ok(self.clean[definition] == Some(true))
    }
}

pub(super) fn meshes(operands: &[Expansion]) -> Vec<&Mesh> {
    operands.iter().map(|operand| &operand.flat.mesh).collect()
}

pub(super) fn cut_wires(operands: &mut [Expansion], tolerance: Tolerance) {
    let magnitude = |mesh: &Mesh| Extent::of(mesh.coordinates().iter().copied()).magnitude();
    let reach = tolerance.distance(meshes(operands).into_iter().map(magnitude));
    let cut = wires::cut(operands.iter_mut().map(|operand| &mut operand.flat).collect(), reach);
    operands.iter_mut().zip(cut).for_each(|(operand, cut)| operand.cut_wires = cut);
}

/// For each face of each operand, whether the outcome has it just as it was.
fn intact_faces(operands: &[Expansion], outcome: &Outcome) -> Vec<Vec<bool>> {
    let edges = |mesh: &Mesh, face: Face| {
        let mut edges: Vec<_> = face
            .edges()
            .map(|edge| edge.map(|vertex| mesh.coordinates()[vertex as usize].map(|x| (x + 0.0).to_bits())))
            .collect();
        edges.sort_unstable();
        edges
    };
    let mut intact: Vec<_> =
        operands.iter().map(|operand| vec![false; operand.flat.mesh.face_count()]).collect();
    for (face, source) in outcome.mesh.faces().zip(&outcome.sources) {
        let mesh = &operands[source.operand as usize].flat.mesh;
        intact[source.operand as usize][source.face as usize] |=
            mesh.face(source.face as usize).is_some_and(|old| edges(mesh, old) == edges(&outcome.mesh, face));
    }
    intact
}

/// The outcome as a group: unchanged instances, and the faces and wires of all others.
pub(super) fn rebuild(operands: &[Expansion], outcome: &Outcome) -> Result<Group, Error> {
    let mut root = Group::default();
    let mut order: Vec<usize> = (0..outcome.sources.len()).collect();
    order.sort_by_key(|&face| outcome.sources[face]);
    let (mut faces, mut rest) = (Polygons::default(), order.as_slice());
    for ((number, operand), intact) in (0..).zip(operands).zip(intact_faces(operands, outcome)) {
        let changed = operand.changed_nodes(|face| intact[face]);
        let is_open = |node: u32| changed.get(node as usize).is_none_or(|&changed| changed);
        let kept =
            (0..).zip(&operand.nodes).filter(|&(position, node)| !is_open(position) && is_open(node.parent));
        root.instances.extend(kept.map(|(_, node)| node.instance.clone()));
        root.wires.extend(
            operand
                .flat
                .wires
                .iter()
                .zip(&operand.wire_owners)
                .filter(|entry| is_open(*entry.1))
                .map(|entry| entry.0.clone()),
        );
        for &face in rest
            .split_off(..rest.partition_point(|&face| outcome.sources[face].operand == number))
            .unwrap_or_default()
        {
            let source = outcome.sources[face].face as usize;
            if is_open(operand.face_owners[source]) {
                faces.push(outcome.mesh.face(face).into_iter().flat_map(Face::loops));
                root.face_labels.push(root.labels.len() as u32 + operand.flat.face_labels[source]);
            }
        }
        root.labels.extend_from_slice(&operand.flat.labels);
    }
    let points = used_items(&mut faces.loops.items, |vertex| outcome.mesh.coordinates()[vertex]);
    root.mesh = faces.into_mesh(points)?;
    Ok(root)
}
