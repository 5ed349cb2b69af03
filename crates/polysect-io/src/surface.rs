//! What the writers of 3D formats take: faces without holes, with their groups and colours.

use std::borrow::Cow;
use std::io::{self, Write};

use polysect_topology::raw::{Triangulator, triangles_with_faces};
use polysect_topology::scene::{Colour, Label};
use polysect_topology::{Mesh, Scene};

use crate::colour::{self, Rgba};
use crate::text::{push_integer, push_numbers, write_items};
use crate::{Error, Format};

pub(crate) struct Surface<'a> {
    pub mesh: Cow<'a, Mesh>,
    /// It has no instances.
    scene: Option<&'a Scene>,
    /// If faces were split, the scene's face for each.
    sources: Vec<u32>,
}

impl<'a> Surface<'a> {
    /// Splits into triangles the faces with holes, and those with more than `most_corners`.
    pub fn new(mesh: &'a Mesh, scene: Option<&'a Scene>, most_corners: usize) -> Self {
        let is_kept = |face: polysect_topology::Face| {
            face.loops().len() == 1 && (3..=most_corners).contains(&face.indices().len())
        };
        if mesh.as_triangles().is_some() || mesh.faces().all(is_kept) {
            return Self { mesh: Cow::Borrowed(mesh), scene, sources: Vec::new() };
        }
        let points = mesh.coordinates().to_vec();
        if most_corners == 3 {
            let (triangles, sources) = triangles_with_faces(mesh);
            return Self {
                mesh: Cow::Owned(Mesh::from_triangles(points, triangles).unwrap_or_default()),
                scene,
                sources,
            };
        }
        let (mut triangulator, mut triangles) = (Triangulator::default(), Vec::new());
        let (mut indices, mut ends, mut sources) = (Vec::new(), Vec::new(), Vec::new());
        for (source, face) in (0..).zip(mesh.faces()) {
            let mut push = |corners: &[u32]| {
                indices.extend_from_slice(corners);
                ends.push(indices.len());
                sources.push(source);
            };
            if is_kept(face) {
                push(face.indices());
            } else {
                triangulator.face(face, &points, &mut triangles);
                triangles.drain(..).for_each(|triangle| push(&triangle));
            }
        }
        let mesh = crate::labeller::mesh_of_polygons(points, indices, ends).unwrap_or_default();
        Self { mesh: Cow::Owned(mesh), scene, sources }
    }

    pub fn corners(&self, face: usize) -> &[u32] {
        self.mesh.face(face).map_or(&[], |face| face.indices())
    }

    pub fn colours(&self) -> &'a [Colour] {
        self.scene.map_or(&[], |scene| &scene.colours)
    }

    fn label(&self, face: usize) -> Option<&'a Label> {
        self.scene?.root.label(self.sources.get(face).map_or(face, |&source| source as usize))
    }

    pub fn name(&self, face: usize) -> Option<&'a str> {
        self.label(face)?.name.as_deref()
    }

    /// A position among the colours.
    pub fn colour(&self, face: usize) -> Option<usize> {
        self.label(face)?.colour.filter(|&colour| colour < self.colours().len())
    }

    pub fn rgba(&self, face: usize) -> Option<Rgba> {
        colour::rgba(&self.colours()[self.colour(face)?])
    }

    pub fn has_rgba(&self) -> bool {
        self.scene.is_some() && (0..self.mesh.face_count()).any(|face| self.rgba(face).is_some())
    }

    pub fn require_single_precision(&self, format: Format) -> Result<(), Error> {
        match self.mesh.coordinates().as_flattened().iter().find(|&&value| !(value as f32).is_finite()) {
            Some(&value) => Err(Error::OutOfRange { format, value }),
            None => Ok(()),
        }
    }

    /// A line for each vertex.
    pub fn write_points(&self, prefix: &str, writer: &mut impl Write) -> io::Result<()> {
        write_items(writer, self.mesh.coordinates().len(), |range, text| {
            for point in &self.mesh.coordinates()[range] {
                text.extend_from_slice(prefix.as_bytes());
                push_numbers(text, point, b' ');
                text.push(b'\n');
            }
        })
    }

    /// The body that OFF and PLY share: the vertices, and then each face with its length and colour.
    pub fn write_lists(&self, default: Option<Rgba>, writer: &mut impl Write) -> io::Result<()> {
        self.write_points("", writer)?;
        write_items(writer, self.mesh.face_count(), |range, text| {
            for face in range {
                let colour = self.rgba(face).or(default).map(colour::bytes);
                push_integer(text, self.corners(face).len() as u64);
                for number in
                    self.corners(face).iter().copied().chain(colour.into_iter().flatten().map(u32::from))
                {
                    text.push(b' ');
                    push_integer(text, number.into());
                }
                text.push(b'\n');
            }
        })
    }
}
