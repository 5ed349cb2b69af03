//! Where the readers of 3D formats put faces, with their groups and colours.

use polysect_geometry::Mesh;
use polysect_scene::{Attribute, Colour, Label, Material, Scene};
use rustc_hash::FxHashMap;

use crate::colour::{self, Rgba};
use crate::text::skipped;
use crate::{Contents, Error, Geometry};

/// The label of a face that has neither name nor colour.
pub(crate) const UNLABELLED: u32 = u32::MAX;
/// Names are cut at this many characters, since each instance of a face copies its name.
const NAME_LIMIT: usize = 256;

pub(crate) fn shortened(name: &str) -> String {
    name.chars().take(NAME_LIMIT).collect()
}

/// Keeps each colour and each label once.
#[derive(Default)]
pub(crate) struct Labeller {
    pub colours: Vec<Colour>,
    pub labels: Vec<Label>,
    pub attributes: Vec<Attribute>,
    known_colours: FxHashMap<[u8; 4], usize>,
    known_labels: FxHashMap<(Option<String>, Option<usize>), u32>,
}

impl Labeller {
    pub fn material(&mut self, name: &str, rgba: Option<Rgba>) -> usize {
        self.colours.push(colour::named(shortened(name), rgba));
        self.colours.len() - 1
    }

    /// A colour without a name is named for its value.
    pub fn colour(&mut self, bytes: [u8; 4]) -> usize {
        if let Some(&known) = self.known_colours.get(&bytes) {
            return known;
        }
        let name = colour::hex(colour::without_opaque(&bytes)).replace('#', "colour_");
        let colour = self.material(&name, Some(colour::of_bytes(bytes)));
        self.known_colours.insert(bytes, colour);
        colour
    }

    pub fn label(&mut self, name: Option<&str>, colour: Option<usize>) -> u32 {
        if name.is_none() && colour.is_none() {
            return UNLABELLED;
        }
        *self.known_labels.entry((name.map(shortened), colour)).or_insert_with_key(|key| {
            let mut label = Label::default();
            (label.name, label.colour) = key.clone();
            self.labels.push(label);
            self.labels.len() as u32 - 1
        })
    }

    /// A scene if any face has a label or an attribute, and otherwise the mesh.
    pub fn into_shape(mut self, mesh: Mesh, face_labels: Vec<u32>) -> Geometry {
        self.attributes.retain(|attribute| attribute.values.iter().any(|value| !value.is_nan()));
        if self.attributes.is_empty() && face_labels.iter().all(|&label| label == UNLABELLED) {
            return Geometry::Mesh(mesh);
        }
        let mut scene = Scene::from(mesh);
        (scene.colours, scene.root.labels, scene.root.face_labels) = (self.colours, self.labels, face_labels);
        scene.root.attributes = self.attributes;
        Geometry::Scene(Box::new(scene))
    }
}

/// Vertices and polygons as OFF and PLY list them, either of which may have colours.
#[derive(Default)]
pub(crate) struct Polygons {
    pub points: Vec<[f64; 3]>,
    pub point_colours: Vec<Option<[u8; 4]>>,
    /// Further numbers for each vertex.
    pub of_points: Vec<Attribute>,
    /// Texture coordinates for each corner, as far as the last that has some.
    pub uv: Vec<f64>,
    /// That of all faces.
    pub material: Option<Material>,
    pub indices: Vec<u32>,
    ends: Vec<usize>,
    /// As far as the last face that has one.
    face_colours: Vec<Option<[u8; 4]>>,
    skipped: usize,
}

impl Polygons {
    /// Makes a face of the indices that were pushed since the last one.
    #[inline]
    pub fn end_face(&mut self, colour: Option<[u8; 4]>) {
        let start = self.ends.last().copied().unwrap_or(0);
        if self.indices.len() < start + 3 {
            self.indices.truncate(start);
            self.uv.truncate(2 * start);
            self.skipped += 1;
            return;
        }
        if colour.is_some() {
            self.face_colours.resize(self.ends.len(), None);
            self.face_colours.push(colour);
        }
        self.ends.push(self.indices.len());
    }

    /// Vertices without any face are a list of points.
    pub fn finish(mut self) -> Result<Contents, Error> {
        let notes = Vec::from_iter(skipped(self.skipped, "face", "of fewer than three corners"));
        if self.ends.is_empty() && !self.points.is_empty() {
            return Ok(Contents::noted(Geometry::Points3(self.points), notes));
        }
        let mesh = mesh_of_polygons(self.points, self.indices, self.ends)?;

        let mut labeller = Labeller::default();
        if self.point_colours.iter().any(Option::is_some) {
            // Programs that colour only vertices give each face its own, all in one colour.
            let common = |corners: &[u32]| {
                let mut colours = corners.iter().map(|&vertex| self.point_colours.get(vertex as usize));
                let first = colours.next()?;
                colours.all(|other| other == first).then_some(first.copied()?)
            };
            match mesh.faces().map(|face| common(face.indices())).collect() {
                Some(colours) if self.face_colours.is_empty() => self.face_colours = colours,
                Some(_) => {}
                None => {
                    let shares =
                        self.point_colours.iter().flat_map(|it| it.map_or([f64::NAN; 4], colour::of_bytes));
                    self.of_points.push(Attribute::new(Attribute::COLOUR, 4, shares.collect()));
                }
            }
        }
        if !self.uv.is_empty() {
            self.uv.resize(2 * mesh.indices().len(), f64::NAN);
            self.of_points.retain(|attribute| attribute.name != Attribute::UV);
            labeller.attributes.push(Attribute::new(Attribute::UV, 2, self.uv));
        }
        labeller.attributes.extend(
            self.of_points.iter().map(|it| Attribute::of_vertices(&it.name, it.width, &it.values, &mesh)),
        );
        if let Some(material) = self.material {
            let colour = labeller.material("texture", Some([1.0; 4]));
            labeller.colours[colour].material = Some(material.into());
            let labels = vec![labeller.label(None, Some(colour)); mesh.face_count()];
            return Ok(Contents::noted(labeller.into_shape(mesh, labels), notes));
        }
        let label = |bytes: &Option<[u8; 4]>| {
            let colour = bytes.map(|bytes| labeller.colour(bytes));
            labeller.label(None, colour)
        };
        let face_labels = self.face_colours.iter().map(label).collect();
        Ok(Contents::noted(labeller.into_shape(mesh, face_labels), notes))
    }
}

/// Each face ends at one of `ends`, and has at least three corners.
pub(crate) fn mesh_of_polygons(
    points: Vec<[f64; 3]>,
    indices: Vec<u32>,
    mut ends: Vec<usize>,
) -> Result<Mesh, polysect_geometry::ShapeError> {
    if indices.len() == 3 * ends.len() {
        return Mesh::from_triangles(points, indices.as_chunks().0.to_vec());
    }
    ends.insert(0, 0);
    let faces = (0..ends.len()).collect();
    Mesh::from_parts(points, indices, ends, faces)
}
