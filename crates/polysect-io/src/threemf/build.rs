//! Places the objects that the build refers to, in millimetres.

use std::collections::HashMap;

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::{Affine3, Matrix4};
use polysect_scene::{Group, Instance, Scene};

use super::model::{self, Model, Object, Reference};
use super::package::{Package, fault, part_name};
use crate::collector::DEPTH_LIMIT;
use crate::labeller::{Labeller, UNLABELLED};
use crate::text::skipped;
use crate::{Contents, Error};

/// Where slicers say that a mesh is no material, and in which words.
const SLICER_SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];
const SLICER_ROLES: [&str; 6] = [
    "NegativeVolume",
    "ParameterModifier",
    "SupportBlocker",
    "SupportEnforcer",
    "negative_part",
    "modifier_part",
];

struct Builder<'a> {
    package: Package<'a>,
    labeller: Labeller,
    models: HashMap<String, Model>,
    scene: Scene,
    /// For each object that has been reached its definition, unless it is still open.
    reached: HashMap<(String, u32), Option<usize>>,
    skipped: usize,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents, Error> {
    let mut package = Package::new(bytes)?;
    let root = package.root_model()?;
    let (labeller, models, scene, reached) = Default::default();
    let mut builder = Builder { package, labeller, models, scene, reached, skipped: 0 };
    let model = builder.model(&root)?;
    let (items, unit) = (std::mem::take(&mut model.items), model.unit.filter(|unit| unit.1 != 1.0));
    builder.scene.root.instances = builder.instances(&items, &root, 0)?;
    if let Some((_, millimetres)) = unit {
        let scale = Affine3::from_matrix_unchecked(Matrix4::new_scaling(millimetres));
        builder.scene.root.instances.iter_mut().for_each(|item| item.transform = scale * item.transform);
    }
    let mut notes = builder.notes();
    notes.extend(unit.map(|(name, _)| format!("converted the unit, {name}, to millimetres")));

    let Builder { scene, mut labeller, .. } = builder;
    let flat = scene.flattened().map_err(|error| fault(error.to_string()))?;
    if !flat.mesh.coordinates().as_flattened().iter().all(|value| value.is_finite()) {
        return Err(fault("a transform takes a vertex to a place that is not finite"));
    }
    let labels: Vec<u32> =
        flat.labels.iter().map(|label| labeller.label(label.name.as_deref(), label.colour)).collect();
    let face_labels = flat.face_labels.iter().map(|&label| labels[label as usize]).collect();
    Ok(Contents::noted(labeller.into_shape(flat.mesh, face_labels), notes))
}

impl Builder<'_> {
    fn model(&mut self, part: &str) -> Result<&mut Model, Error> {
        use std::collections::hash_map::Entry::{Occupied, Vacant};
        Ok(match self.models.entry(part_name(part)) {
            Occupied(entry) => entry.into_mut(),
            Vacant(entry) => {
                entry.insert(self.package.with_text(part, |text| model::read(text, &mut self.labeller))?)
            }
        })
    }

    fn instances(
        &mut self,
        references: &[Reference],
        home: &str,
        depth: usize,
    ) -> Result<Vec<Instance>, Error> {
        let place = |reference: &Reference| {
            let definition =
                self.definition(reference.part.as_deref().unwrap_or(home), reference.id, depth)?;
            Ok(Instance::new(definition, reference.transform))
        };
        references.iter().map(place).collect()
    }

    fn definition(&mut self, part: &str, id: u32, depth: usize) -> Result<usize, Error> {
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
        let mut group = Group::default();
        if object.is_part || !object.components.is_empty() {
            let instances = self.instances(&object.components, part, depth + 1)?;
            group = group_of(object)?;
            group.instances = instances;
        } else {
            self.skipped += 1;
        }
        self.scene.definitions.push(group);
        self.reached.insert(key, Some(self.scene.definitions.len() - 1));
        Ok(self.scene.definitions.len() - 1)
    }

    fn notes(&mut self) -> Vec<String> {
        let has_roles = |text: &str| Ok(SLICER_ROLES.iter().any(|role| text.contains(role)));
        let is_sliced =
            SLICER_SETTINGS.iter().any(|part| self.package.with_text(part, has_roles).unwrap_or(false));
        let found = [
            skipped(self.skipped, "object", "of a type such as support"),
            (self.models.values().any(|model| model.has_other_properties))
                .then(|| "skipped textures and blended materials".to_owned()),
            is_sliced.then(|| "a slicer's settings mark some meshes as negative or as modifiers, which 3MF itself does not; those of the type model were read as solid".to_owned()),
        ];
        found.into_iter().flatten().collect()
    }
}

/// A triangle is named for the first set that holds it, or else for its object.
fn group_of(object: Object) -> Result<Group, Error> {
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
    for key in names.into_iter().zip(object.colours) {
        if key != last.0 {
            last = (key, labeller.label(key.0, key.1));
        }
        group.face_labels.push(last.1);
    }
    // One label for all faces without any, where flattening would make one for each.
    group.face_labels.iter_mut().for_each(|label| *label = (*label).min(labeller.labels.len() as u32));
    group.labels = labeller.labels.into_iter().chain([Default::default()]).collect();
    group.mesh = Mesh::from_triangles(object.points, object.triangles)?;
    Ok(group)
}
