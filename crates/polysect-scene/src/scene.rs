//! Scenes: faces and wires with names and colours, in a hierarchy of instances.

use std::sync::Arc;

use nalgebra::{Affine3, Point3};
use polysect_geometry::{Mesh, ShapeError};

use crate::attributes::Attribute;
use crate::material::Material;

/// The most corners, wire points and instances that copies may add to a scene. A boolean of so many fits
/// in 4 GB, so a small file cannot exhaust the memory.
const SIZE_LIMIT: u64 = 4_000_000;
/// How deep instances may nest. Expanding them recurses, and this fits any stack.
const DEPTH_LIMIT: usize = 256;
/// Beyond the limit, a scene may grow to this many times its own size.
const GROWTH: u64 = 16;

/// Definitions, and the group that is shown.
///
/// ```
/// use polysect_geometry::nalgebra::{Affine3, Translation3, convert};
/// use polysect_scene::{Instance, Scene};
/// use polysect_geometry::Mesh;
///
/// let mut row = Scene::default();
/// row.definitions.push(Scene::from(Mesh::cuboid([0.0; 3], [1.0; 3])).root);
/// let mut cubes = Instance::new(0, Affine3::identity());
/// (cubes.count, cubes.step) = (3, convert(Translation3::new(2.0, 0.0, 0.0)));
/// row.root.instances.push(cubes);
/// assert_eq!(row.flattened()?.mesh.volume(), 3.0);
/// # Ok::<(), polysect_geometry::ShapeError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The groups that instances refer to. Each may refer only to those before it.
    pub definitions: Vec<Group>,
    /// The top level.
    pub root: Group,
    /// The colours that labels refer to.
    pub colours: Vec<Colour>,
    /// Lights and cameras, as the text of their statements.
    pub directives: Vec<String>,
}

/// Faces, wires and instances.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The name of a definition.
    pub name: String,
    /// The faces.
    pub mesh: Mesh,
    /// For each face, its position in `labels`. Neighbours with the same one are patches of one face.
    /// A face past the end of this list has no label.
    pub face_labels: Vec<u32>,
    /// The faces' names and colours.
    pub labels: Vec<Label>,
    /// Numbers at the corners of the faces.
    pub attributes: Vec<Attribute>,
    /// Open paths.
    pub wires: Vec<Wire>,
    /// Placed definitions.
    pub instances: Vec<Instance>,
}

/// A name and a colour, both optional.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The name.
    pub name: Option<String>,
    /// A position in [`Scene::colours`]. Without one, the enclosing instance's colour applies.
    pub colour: Option<usize>,
}

/// A named colour.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Colour {
    /// The name.
    pub name: String,
    /// Whether the values are red, green and blue; otherwise lightness, hue, saturation and
    /// translucency, as far as given.
    pub is_rgb: bool,
    /// The values.
    pub values: Vec<f64>,
    /// Its textures and its shading, if it has more than a colour.
    pub material: Option<Arc<Material>>,
}

impl Colour {
    /// Its red, green, blue and opacity, each from 0 to 1, unless it is known only by its name.
    pub fn rgba(&self) -> Option<[f64; 4]> {
        let value = |at: usize, default: f64| self.values.get(at).copied().unwrap_or(default);
        let first = *self.values.first()?;
        let rgba = if self.is_rgb {
            [first, value(1, first), value(2, first), value(3, 1.0)]
        } else {
            let saturation = value(2, if self.values.len() > 1 { 1.0 } else { 0.0 });
            let [red, green, blue] = Self::rgb_of_hue(value(1, 0.0), saturation, first);
            [red, green, blue, 1.0 - value(3, 0.0)]
        };
        Some(rgba.map(|value| if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }))
    }

    /// The red, green and blue of a hue, which is in degrees from red.
    pub fn rgb_of_hue(hue: f64, saturation: f64, lightness: f64) -> [f64; 3] {
        [0.0, 8.0, 4.0].map(|phase| {
            let at = (phase + hue / 30.0).rem_euclid(12.0);
            lightness
                - saturation * lightness.min(1.0 - lightness) * (at - 3.0).min(9.0 - at).clamp(-1.0, 1.0)
        })
    }
}

/// Open paths.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Wire {
    /// Its name and colour.
    pub label: Label,
    /// The points of each path.
    pub paths: Vec<Vec<[f64; 3]>>,
}

/// One copy of a definition, or an array of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// Its name, and the colour of all in it that has none.
    pub label: Label,
    /// A position in [`Scene::definitions`].
    pub definition: usize,
    /// Places the first copy.
    pub transform: Affine3<f64>,
    /// The number of copies.
    pub count: usize,
    /// Takes each copy to the next.
    pub step: Affine3<f64>,
}

impl Instance {
    /// A single copy.
    pub fn new(definition: usize, transform: Affine3<f64>) -> Self {
        Self { label: Label::default(), definition, transform, count: 1, step: Affine3::identity() }
    }

    /// Each copy on its own, as it is placed inside `parent`.
    pub fn copies(&self, parent: Option<&Self>) -> impl Iterator<Item = Self> + use<> {
        let label = Label {
            name: self.label.name.clone(),
            colour: self.label.colour.or(parent.and_then(|parent| parent.label.colour)),
        };
        let (outer, step, definition) =
            (parent.map_or(Affine3::identity(), |parent| parent.transform), self.step, self.definition);
        let transforms = std::iter::successors(Some(self.transform), move |transform| Some(step * transform))
            .take(self.count);
        transforms
            .map(move |transform| Self { label: label.clone(), ..Self::new(definition, outer * transform) })
    }
}

impl Group {
    /// The label of a face.
    pub fn label(&self, face: usize) -> Option<&Label> {
        self.labels.get(*self.face_labels.get(face)? as usize)
    }

    /// Adds another group's faces and wires, as a single copy places and colours them.
    pub fn absorb(&mut self, other: &Self, copy: Option<&Instance>) {
        let (transform, colour) =
            copy.map_or((Affine3::identity(), None), |copy| (copy.transform, copy.label.colour));
        let coloured = |label: &Label| Label { name: label.name.clone(), colour: label.colour.or(colour) };
        self.face_labels.resize(self.mesh.face_count(), u32::MAX);
        let shift = self.labels.len() as u32;
        self.labels.extend(other.labels.iter().map(coloured));
        for face in 0..other.mesh.face_count() {
            let known = other.label(face).map(|_| other.face_labels[face] + shift);
            self.face_labels.push(known.unwrap_or(self.labels.len() as u32));
            self.labels.extend(known.is_none().then(|| coloured(&Label::default())));
        }
        self.append_attributes(&other.attributes_after(&transform), other.mesh.indices().len());
        // The identity is left out, since it would turn -0 into 0.
        let is_moved = transform != Affine3::identity();
        if is_moved {
            self.mesh.append(&other.mesh.transformed(transform))
        } else {
            self.mesh.append(&other.mesh)
        }
        let place =
            |&point: &[f64; 3]| if is_moved { (transform * Point3::from(point)).into() } else { point };
        let paths = |wire: &Wire| wire.paths.iter().map(|path| path.iter().map(place).collect()).collect();
        self.wires
            .extend(other.wires.iter().map(|wire| Wire { label: coloured(&wire.label), paths: paths(wire) }));
    }
}

impl From<Mesh> for Scene {
    fn from(mesh: Mesh) -> Self {
        Self { root: Group { mesh, ..Group::default() }, ..Self::default() }
    }
}

impl Scene {
    /// Whether the faces at its top level have no labels and no attributes.
    pub fn is_plain(&self) -> bool {
        self.root.labels.is_empty() && self.root.attributes.is_empty()
    }

    /// Checks, without expanding anything, that all instances can be expanded within the limits.
    pub fn check(&self) -> Result<(), ShapeError> {
        let (mut measures, mut limit) = (Vec::<(u64, usize)>::new(), SIZE_LIMIT);
        for group in self.definitions.iter().chain([&self.root]) {
            let wires = group.wires.iter().flat_map(|wire| &wire.paths).map(Vec::len).sum::<usize>();
            let mut measure =
                ((group.mesh.indices().len().max(group.mesh.coordinates().len()) + wires) as u64, 0);
            limit += GROWTH * measure.0;
            for instance in &group.instances {
                let &(size, depth) = measures
                    .get(instance.definition)
                    .ok_or(ShapeError::Definition { index: instance.definition })?;
                // An instance takes the memory of about this many corners.
                measure = (
                    measure.0.saturating_add(size.saturating_add(16).saturating_mul(instance.count as u64)),
                    measure.1.max(depth + 1),
                );
            }
            measures.push(measure);
        }
        let fits = measures.last().is_some_and(|root| root.0 <= limit)
            && measures.iter().all(|measure| measure.1 <= DEPTH_LIMIT);
        if fits { Ok(()) } else { Err(ShapeError::SceneTooLarge { corners: SIZE_LIMIT, depth: DEPTH_LIMIT }) }
    }

    /// All faces and wires in one group without instances.
    pub fn flattened(&self) -> Result<Group, ShapeError> {
        self.check()?;
        let mut flat = Group::default();
        self.expand(&self.root, None, &mut flat);
        Ok(flat)
    }

    fn expand(&self, group: &Group, copy: Option<&Instance>, flat: &mut Group) {
        flat.absorb(group, copy);
        for inner in group.instances.iter().flat_map(|instance| instance.copies(copy)) {
            self.expand(&self.definitions[inner.definition], Some(&inner), flat);
        }
    }

    /// Takes in another scene's definitions, colours and directives, and returns its root in this
    /// scene's numbers. If both have the same definitions and colours, those are shared.
    pub fn adopt(&mut self, other: &Self) -> Group {
        self.directives.extend(
            other
                .directives
                .iter()
                .filter(|directive| !self.directives.contains(directive))
                .cloned()
                .collect::<Vec<_>>(),
        );
        if self.definitions == other.definitions && self.colours == other.colours {
            return other.root.clone();
        }
        let (definitions, colours) = (self.definitions.len(), self.colours.len());
        let renumbered = |group: &Group| {
            let mut group = group.clone();
            group.instances.iter_mut().for_each(|instance| instance.definition += definitions);
            let wires = group.wires.iter_mut().map(|wire| &mut wire.label);
            for label in group
                .labels
                .iter_mut()
                .chain(wires)
                .chain(group.instances.iter_mut().map(|instance| &mut instance.label))
            {
                label.colour = label.colour.map(|colour| colour + colours);
            }
            group
        };
        self.definitions.extend(other.definitions.iter().map(renumbered));
        self.colours.extend_from_slice(&other.colours);
        renumbered(&other.root)
    }
}
