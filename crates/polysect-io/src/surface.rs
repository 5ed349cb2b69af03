//! What the writers of 3D formats take: faces without holes, with their groups and colours.

use std::borrow::Cow;
use std::io::{self, Write};

use polysect_geometry::Mesh;
use polysect_geometry::triangulate::Triangulator;
use polysect_scene::{Attribute, Colour, Label, Scene, interpolated};

use crate::colour::{self, Rgba};
use crate::text::{push_integer, push_numbers, write_lines};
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
    pub fn new(mesh: &'a Mesh, scene: Option<&'a Scene>, most_corners: usize) -> Result<Self, Error> {
        let is_kept = |face: polysect_geometry::Face| {
            face.loops().len() == 1 && (3..=most_corners).contains(&face.indices().len())
        };
        if mesh.as_triangles().is_some() || mesh.faces().all(is_kept) {
            return Ok(Self { mesh: Cow::Borrowed(mesh), scene, sources: Vec::new() });
        }
        let points = mesh.coordinates().to_vec();
        if most_corners == 3 {
            let (triangles, sources) = mesh.triangles_with_faces();
            return Ok(Self { mesh: Cow::Owned(Mesh::from_triangles(points, triangles)?), scene, sources });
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
        let mesh = crate::labeller::mesh_of_polygons(points, indices, ends)?;
        Ok(Self { mesh: Cow::Owned(mesh), scene, sources })
    }

    pub fn corners(&self, face: usize) -> &[u32] {
        self.mesh.face(face).map_or(&[], |face| face.indices())
    }

    pub fn colours(&self) -> &'a [Colour] {
        self.scene.map_or(&[], |scene| &scene.colours)
    }

    /// For the corners of its own mesh.
    pub fn attributes(&self) -> Cow<'a, [Attribute]> {
        let Some(scene) = self.scene else { return Cow::default() };
        if self.sources.is_empty() {
            return Cow::Borrowed(&scene.root.attributes);
        }
        let sources = Vec::from_iter(self.sources.iter().map(|&source| (0, source as usize)));
        Cow::Owned(interpolated(&self.mesh, &[Some(&scene.root)], &sources))
    }

    /// The bytes of the colour at each corner. Where it has none of its own, it has its face's.
    pub fn corner_colours(&self, own: &Attribute) -> Vec<[u8; 4]> {
        let of_face = |face: usize| {
            let default = self.rgba(face).unwrap_or(colour::GREY);
            self.mesh.corners_of(face).map(move |corner| {
                colour::bytes(
                    own.at(corner)
                        .map_or(default, |own| std::array::from_fn(|at| own.get(at).copied().unwrap_or(1.0))),
                )
            })
        };
        (0..self.mesh.face_count()).flat_map(of_face).collect()
    }

    /// For formats that keep attributes on vertices: a vertex is repeated where its corners are not the `same`.
    /// Gives a corner for each such vertex, and the vertex for each corner.
    pub fn divided(
        &self,
        corners: impl Iterator<Item = usize>,
        same: impl Fn(usize, usize) -> bool,
    ) -> (Vec<usize>, Vec<u32>) {
        /// Only so many copies are compared, so that the tip of a cone is not quadratic.
        const RECENT: usize = 16;
        let (mut latest, mut earlier, mut firsts) =
            (rustc_hash::FxHashMap::default(), Vec::new(), Vec::new());
        let number = |corner: usize| {
            let vertex = self.mesh.indices()[corner];
            let copies =
                std::iter::successors(latest.get(&vertex).copied(), |&copy: &u32| earlier[copy as usize]);
            let known = copies.take(RECENT).find(|&copy| same(firsts[copy as usize], corner));
            known.unwrap_or_else(|| {
                earlier.push(latest.insert(vertex, firsts.len() as u32));
                firsts.push(corner);
                firsts.len() as u32 - 1
            })
        };
        let numbers = corners.map(number).collect();
        (firsts, numbers)
    }

    pub fn point_at(&self, corner: usize) -> &[f64; 3] {
        &self.mesh.coordinates()[self.mesh.indices()[corner] as usize]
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
        self.colours()[self.colour(face)?].rgba()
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
        write_lines(writer, self.mesh.coordinates().len(), |vertex, text| {
            text.extend_from_slice(prefix.as_bytes());
            push_numbers(text, &self.mesh.coordinates()[vertex], b' ');
        })
    }

    /// As OFF and PLY list them: each face's length, the `numbers` of its corners, and its colour.
    pub fn write_faces(
        &self,
        numbers: &[u32],
        rgba: impl Fn(usize) -> Option<Rgba> + Sync,
        writer: &mut impl Write,
    ) -> io::Result<()> {
        write_lines(writer, self.mesh.face_count(), |face, text| {
            let (corners, colour) = (&numbers[self.mesh.corners_of(face)], rgba(face).map(colour::bytes));
            push_integer(text, corners.len() as u64);
            for number in corners.iter().copied().chain(colour.into_iter().flatten().map(u32::from)) {
                text.push(b' ');
                push_integer(text, number.into());
            }
        })
    }
}

/// Whether two corners have the same numbers, as far as 32 bits tell.
pub(crate) fn agree(attribute: &Attribute, a: usize, b: usize) -> bool {
    match (attribute.at(a), attribute.at(b)) {
        (Some(a), Some(b)) => a.iter().zip(b).all(|(&a, &b)| a as f32 == b as f32),
        (a, b) => a == b,
    }
}
