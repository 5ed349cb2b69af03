//! Places the objects that the build refers to, in millimetres.

use std::collections::HashMap;

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::{Affine3, Matrix4};
use polysect_scene::{Group, Instance, Scene};

use super::model::{self, Model, Object, Reference};
use super::package::{Package, fault, part_name};
use super::slicer::{self, Role, Roles};
use crate::collector::DEPTH_LIMIT;
use crate::labeller::{Labeller, UNLABELLED};
use crate::text::skipped;
use crate::{Contents, Error, Geometry};

/// The positions of an object's definitions in the scene.
#[derive(Clone, Copy)]
struct Definition {
    material: usize,
    /// That of its negative volumes, if it has any.
    negative: Option<usize>,
}

struct Builder<'a> {
    package: Package<'a>,
    labeller: Labeller,
    models: HashMap<String, Model>,
    scene: Scene,
    /// For each object that has been reached its definition, unless it is still open.
    reached: HashMap<(String, u32), Option<Definition>>,
    root: String,
    roles: HashMap<usize, Roles>,
    skipped: usize,
    modifiers: usize,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents, Error> {
    let mut package = Package::new(bytes)?;
    let root = package.root_model()?;
    let roles = slicer::read(&mut package)?;
    let (labeller, models, scene, reached) = Default::default();
    let mut builder = Builder {
        package,
        labeller,
        models,
        scene,
        reached,
        root: part_name(&root),
        roles,
        skipped: 0,
        modifiers: 0,
    };
    let model = builder.model(&root)?;
    let (items, unit) = (std::mem::take(&mut model.items), model.unit.filter(|unit| unit.1 != 1.0));
    let scale = Affine3::from_matrix_unchecked(Matrix4::new_scaling(unit.map_or(1.0, |unit| unit.1)));
    let (mut plain, mut carved) = (Vec::new(), Vec::new());
    for item in &items {
        let Definition { material, negative } = builder.definition(item, &root, false, 0)?;
        let placed = |definition| Instance::new(definition, scale * item.transform);
        match negative {
            Some(negative) => carved.push([material, negative].map(placed)),
            None => plain.push(placed(material)),
        }
    }
    let mut notes = builder.notes();
    notes.extend(unit.map(|(name, _)| format!("converted the unit, {name}, to millimetres")));
    if !carved.is_empty() {
        // The limit on copies holds for all items together.
        builder.scene.root.instances = carved.iter().flatten().cloned().collect();
        builder.scene.flattened().map_err(|error| fault(error.to_string()))?;
    }
    let mut contents = Contents::noted(builder.geometry(plain)?, notes);
    for [material, negative] in carved {
        contents.differences.push([builder.geometry(vec![material])?, builder.geometry(vec![negative])?]);
    }
    Ok(contents)
}

impl Builder<'_> {
    fn geometry(&mut self, items: Vec<Instance>) -> Result<Geometry, Error> {
        self.scene.root.instances = items;
        let flat = self.scene.flattened().map_err(|error| fault(error.to_string()))?;
        if !flat.mesh.coordinates().as_flattened().iter().all(|value| value.is_finite()) {
            return Err(fault("a transform takes a vertex to a place that is not finite"));
        }
        let mut labeller = Labeller::default();
        labeller.colours.clone_from(&self.labeller.colours);
        let labels: Vec<u32> =
            flat.labels.iter().map(|label| labeller.label(label.name.as_deref(), label.colour)).collect();
        let face_labels = flat.face_labels.iter().map(|&label| labels[label as usize]).collect();
        Ok(labeller.into_shape(flat.mesh, face_labels))
    }

    fn model(&mut self, part: &str) -> Result<&mut Model, Error> {
        use std::collections::hash_map::Entry::{Occupied, Vacant};
        Ok(match self.models.entry(part_name(part)) {
            Occupied(entry) => entry.into_mut(),
            Vacant(entry) => {
                entry.insert(self.package.with_text(part, |text| model::read(text, &mut self.labeller))?)
            }
        })
    }

    /// Of the object that a reference in the model `home` names. If it `has_role` in a slicer's project, its own
    /// type does not count.
    fn definition(
        &mut self,
        reference: &Reference,
        home: &str,
        has_role: bool,
        depth: usize,
    ) -> Result<Definition, Error> {
        let (part, id) = (reference.part.as_deref().unwrap_or(home), reference.id);
        let failed = |cause: &str| fault(format!("the object {id} of `{}` {cause}", part.escape_debug()));
        let key = (part_name(part), id);
        match self.reached.get(&key) {
            Some(&Some(definition)) => return Ok(definition),
            Some(None) => return Err(failed("is a component of itself")),
            None if depth == DEPTH_LIMIT => {
                return Err(failed(&format!("nests past the limit of {DEPTH_LIMIT}")));
            }
            None => self.reached.insert(key.clone(), None),
        };
        let object =
            self.model(part)?.objects.remove(&id).ok_or_else(|| failed("is used, but not defined"))?;
        let roles =
            (key.0 == self.root).then(|| self.roles.remove(&(id as usize))).flatten().unwrap_or_default();
        let [mut material, mut negative] = [Group::default(), Group::default()];
        if object.is_part || has_role || !object.components.is_empty() {
            material = self.volumes(&object, &roles, &mut negative)?;
        } else {
            self.skipped += 1;
        }
        for (position, component) in object.components.iter().enumerate() {
            let role = roles.of_component(position, component);
            if role == Some(Role::Modifier) {
                self.modifiers += 1;
                continue;
            }
            let inner = self.definition(component, part, role.is_some(), depth + 1)?;
            let placed = |definition| Instance::new(definition, component.transform);
            if role == Some(Role::Negative) {
                negative.instances.push(placed(inner.material));
            } else {
                material.instances.push(placed(inner.material));
                negative.instances.extend(inner.negative.map(placed));
            }
        }
        let has_negative = !negative.mesh.is_empty() || !negative.instances.is_empty();
        let mut add = |group| {
            self.scene.definitions.push(group);
            self.scene.definitions.len() - 1
        };
        let definition =
            Definition { material: add(material), negative: has_negative.then(|| add(negative)) };
        self.reached.insert(key, Some(definition));
        Ok(definition)
    }

    /// The triangles of an object that are material. Those that are `negative` go there.
    fn volumes(&mut self, object: &Object, roles: &Roles, negative: &mut Group) -> Result<Group, Error> {
        let mut of_triangles = vec![Role::Material; object.triangles.len()];
        for (range, role) in roles.volumes.iter().filter(|volume| volume.1 != Role::Material) {
            let missing = || fault("a slicer's settings name triangles that their object does not have");
            of_triangles.get_mut(range.clone()).ok_or_else(missing)?.fill(*role);
            self.modifiers += usize::from(*role == Role::Modifier);
        }
        if of_triangles.contains(&Role::Negative) {
            *negative = group_of(object, |at| of_triangles[at] == Role::Negative)?;
        }
        group_of(object, |at| of_triangles[at] == Role::Material)
    }

    fn notes(&self) -> Vec<String> {
        let found = [
            skipped(self.skipped, "object", "of a type such as support"),
            skipped(self.modifiers, "modifier", "of a slicer's settings or supports"),
            (self.models.values().any(|model| model.has_other_properties))
                .then(|| "skipped textures and blended materials".to_owned()),
        ];
        found.into_iter().flatten().collect()
    }
}

/// The `wanted` triangles. Each is named for the first set that holds it, or else for its object.
fn group_of(object: &Object, wanted: impl Fn(usize) -> bool) -> Result<Group, Error> {
    let count = object.triangles.len();
    let mut ranges: Vec<_> =
        object.sets.iter().flat_map(|set| set.1.iter().map(|range| (range, &set.0))).collect();
    ranges.sort_by_key(|entry| entry.0.start());
    let mut names = Vec::with_capacity(count);
    for (range, name) in ranges {
        names.resize(names.len().max(count.min(*range.start() as usize)), object.name.as_deref());
        names.resize(names.len().max(count.min(*range.end() as usize + 1)), Some(name.as_str()));
    }
    names.resize(count, object.name.as_deref());

    let (mut group, mut labeller, mut last) =
        (Group::default(), Labeller::default(), ((None, None), UNLABELLED));
    for key in (0..count).filter(|&at| wanted(at)).map(|at| (names[at], object.colours[at])) {
        if key != last.0 {
            last = (key, labeller.label(key.0, key.1));
        }
        group.face_labels.push(last.1);
    }
    // One label for all faces without any, where flattening would make one for each.
    group.face_labels.iter_mut().for_each(|label| *label = (*label).min(labeller.labels.len() as u32));
    group.labels = labeller.labels.into_iter().chain([Default::default()]).collect();
    group.mesh = if group.face_labels.len() == count {
        Mesh::from_triangles(object.points.clone(), object.triangles.clone())?
    } else {
        // The vertices of the other volumes would count for hulls and bounds.
        let mut triangles =
            Vec::from_iter((0..count).filter(|&at| wanted(at)).map(|at| object.triangles[at]));
        let (mut points, mut numbers) = (Vec::new(), HashMap::new());
        for corner in triangles.as_flattened_mut() {
            *corner = *numbers.entry(*corner).or_insert_with(|| {
                points.push(object.points[*corner as usize]);
                points.len() as u32 - 1
            });
        }
        Mesh::from_triangles(points, triangles)?
    };
    Ok(group)
}
