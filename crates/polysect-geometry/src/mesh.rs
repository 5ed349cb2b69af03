use std::borrow::Cow;

use nalgebra::Point3;
use polysect_spatial::{DisjointSets, concat, map_chunks, map_ranges, used_items, welded};

use crate::error::{ShapeError, check_offsets};
use crate::{Face, triangulate};

/// Vertices, and faces that are polygons with holes, as flat arrays.
///
/// A face's outline runs counter-clockwise when seen from outside, and its holes the other way.
///
/// ```
/// use polysect_geometry::Mesh;
///
/// let corners = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
/// let mut parts = Mesh::from_triangles(corners, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
/// parts.append(&Mesh::cuboid([5.0; 3], [7.0; 3]));
/// assert_eq!((parts.volume(), parts.component_count()), (9.0, 2));
/// assert_eq!(parts.faces().filter(|face| face.outline().len() == 4).count(), 6);
/// assert_eq!(parts.triangulated().face_count(), 16);
/// # Ok::<(), polysect_geometry::ShapeError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) coordinates: Vec<[f64; 3]>,
    indices: Vec<u32>,
    /// Absent exactly when every face is a triangle.
    layout: Option<Layout>,
}

#[derive(Clone, Debug, PartialEq)]
struct Layout {
    loop_offsets: Vec<usize>,
    face_offsets: Vec<usize>,
}

fn check_indices(indices: &[u32], count: usize) -> Result<(), ShapeError> {
    let largest = map_chunks(indices, 1 << 18, |chunk| chunk.iter().copied().max());
    match largest.into_iter().flatten().max() {
        Some(index) if index as usize >= count => Err(ShapeError::Index { index, count }),
        _ => Ok(()),
    }
}

impl Mesh {
    /// The empty mesh.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes over the arrays of a triangle mesh.
    pub fn from_triangles(coordinates: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self, ShapeError> {
        check_indices(triangles.as_flattened(), coordinates.len())?;
        Ok(Self { coordinates, indices: triangles.into_flattened(), layout: None })
    }

    /// A mesh whose faces have no holes.
    pub fn from_polygons(
        points: impl IntoIterator<Item = impl Into<Point3<f64>>>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Result<Self, ShapeError> {
        let (mut indices, mut loop_offsets) = (Vec::new(), vec![0]);
        for face in faces {
            indices.extend_from_slice(face.as_ref());
            loop_offsets.push(indices.len());
        }
        let face_offsets = (0..loop_offsets.len()).collect();
        let coordinates = points.into_iter().map(|point| point.into().into()).collect();
        Self::from_parts(coordinates, indices, loop_offsets, face_offsets)
    }

    /// Takes over flat arrays: loop `i` is `indices[loop_offsets[i]..loop_offsets[i + 1]]`, and
    /// `face_offsets` divides the loops in the same way. A face's first loop is its outline.
    ///
    /// ```
    /// // A square with a triangular hole: two loops, one face.
    /// let flat = [[0, 0], [9, 0], [9, 9], [0, 9], [1, 1], [1, 3], [3, 1]].map(|[x, y]| [x.into(), y.into(), 0.0]);
    /// let sheet = polysect_geometry::Mesh::from_parts(flat.to_vec(), (0..7).collect(), vec![0, 4, 7], vec![0, 2])?;
    /// assert_eq!(sheet.surface_area(), 79.0);
    /// # Ok::<(), polysect_geometry::ShapeError>(())
    /// ```
    pub fn from_parts(
        coordinates: Vec<[f64; 3]>,
        indices: Vec<u32>,
        loop_offsets: Vec<usize>,
        face_offsets: Vec<usize>,
    ) -> Result<Self, ShapeError> {
        check_offsets("loop", &loop_offsets, indices.len())?;
        check_offsets("face", &face_offsets, loop_offsets.len() - 1)?;
        check_indices(&indices, coordinates.len())?;
        Ok(Self::of_sound_parts(coordinates, indices, loop_offsets, face_offsets))
    }

    pub(crate) fn of_sound_parts(
        coordinates: Vec<[f64; 3]>,
        indices: Vec<u32>,
        loop_offsets: Vec<usize>,
        face_offsets: Vec<usize>,
    ) -> Self {
        let steps_by =
            |offsets: &[usize], step: usize| offsets.iter().enumerate().all(|(i, &at)| at == i * step);
        let triangles = steps_by(&loop_offsets, 3) && steps_by(&face_offsets, 1);
        Self { coordinates, indices, layout: (!triangles).then_some(Layout { loop_offsets, face_offsets }) }
    }

    /// The box between two opposite corners, with six faces.
    pub fn cuboid(corner: impl Into<Point3<f64>>, opposite: impl Into<Point3<f64>>) -> Self {
        let ends = <[_; 2]>::from(corner.into().inf_sup(&opposite.into()));
        let faces = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]];
        Self {
            coordinates: (0..8).map(|i| [ends[i >> 2].x, ends[i >> 1 & 1].y, ends[i & 1].z]).collect(),
            indices: faces.as_flattened().to_vec(),
            layout: Some(Layout {
                loop_offsets: (0..=24).step_by(4).collect(),
                face_offsets: (0..=6).collect(),
            }),
        }
    }

    /// The vertices.
    pub fn coordinates(&self) -> &[[f64; 3]] {
        &self.coordinates
    }

    /// The vertices, to be moved.
    pub fn coordinates_mut(&mut self) -> &mut [[f64; 3]] {
        &mut self.coordinates
    }

    /// The corners of all faces, one face after another.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The faces, if all are triangles.
    pub fn as_triangles(&self) -> Option<&[[u32; 3]]> {
        self.layout.is_none().then(|| self.indices.as_chunks().0)
    }

    /// The loop offsets and face offsets of [`Mesh::from_parts`], unless all faces are triangles.
    pub fn offsets(&self) -> Option<[&[usize]; 2]> {
        self.layout.as_ref().map(|layout| [layout.loop_offsets.as_slice(), &layout.face_offsets])
    }

    /// The number of faces.
    pub fn face_count(&self) -> usize {
        self.layout.as_ref().map_or(self.indices.len() / 3, |layout| layout.face_offsets.len() - 1)
    }

    /// Whether there is no face.
    pub fn is_empty(&self) -> bool {
        self.face_count() == 0
    }

    /// A face by its position.
    #[inline]
    pub fn face(&self, index: usize) -> Option<Face<'_>> {
        (index < self.face_count()).then(|| self.face_at(index))
    }

    /// The faces in order.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> + Clone {
        (0..self.face_count()).map(|index| self.face_at(index))
    }

    /// Where a face's corners are among the [indices](Self::indices).
    #[inline]
    pub fn corners_of(&self, face: usize) -> std::ops::Range<usize> {
        let start = |face: usize| {
            let face = face.min(self.face_count());
            self.layout.as_ref().map_or(3 * face, |layout| layout.loop_offsets[layout.face_offsets[face]])
        };
        start(face)..start(face.saturating_add(1))
    }

    /// A face by its position.
    ///
    /// # Panics
    ///
    /// If there is none. [`Mesh::face`] does not.
    #[inline]
    pub fn face_at(&self, index: usize) -> Face<'_> {
        let Some(layout) = &self.layout else {
            return Face { indices: &self.indices[3 * index..3 * index + 3], hole_offsets: &[], base: 0 };
        };
        let (first, end) = (layout.face_offsets[index], layout.face_offsets[index + 1]);
        let base = layout.loop_offsets[first];
        Face {
            indices: &self.indices[base..layout.loop_offsets[end]],
            hole_offsets: layout.loop_offsets.get(first + 1..end).unwrap_or_default(),
            base,
        }
    }

    /// Adds the vertices and faces of another mesh, as further shells.
    pub fn append(&mut self, other: &Self) {
        if self.layout.is_some() || other.layout.is_some() {
            let count = self.face_count();
            let layout = self.layout.get_or_insert_with(|| Layout {
                loop_offsets: (0..=count).map(|face| 3 * face).collect(),
                face_offsets: (0..=count).collect(),
            });
            let mut end = self.indices.len();
            for face in other.faces() {
                for corners in face.loops() {
                    end += corners.len();
                    layout.loop_offsets.push(end);
                }
                layout.face_offsets.push(layout.loop_offsets.len() - 1);
            }
        }
        let shift = self.coordinates.len() as u32;
        self.indices.extend(other.indices.iter().map(|index| index.wrapping_add(shift)));
        self.coordinates.extend_from_slice(&other.coordinates);
    }

    /// The same surface in triangles, with the same vertices. The choice of diagonals depends only
    /// on each face's own coordinates, and is what gives a warped face its meaning.
    #[must_use]
    pub fn triangulated(&self) -> Self {
        Self {
            coordinates: self.coordinates.clone(),
            indices: self.triangles_with_faces().0.into_flattened(),
            layout: None,
        }
    }

    /// The same faces, with vertices of equal coordinates merged and unused ones dropped.
    #[must_use]
    pub fn welded(&self) -> Self {
        let (coordinates, indices) = welded(&self.coordinates, &self.indices);
        Self { coordinates, indices, layout: self.layout.clone() }
    }

    /// For each face the number of its connected surface, and how many there are.
    pub fn shells(&self) -> (Vec<u32>, usize) {
        match self.as_triangles() {
            Some(all) => shells_of(self.coordinates.len(), all.iter().map(|corners| &corners[..])),
            None => shells_of(self.coordinates.len(), self.faces().map(Face::indices)),
        }
    }

    /// Turns every face over.
    pub fn flip(&mut self) {
        match &self.layout {
            None => self.indices.chunks_exact_mut(3).for_each(<[u32]>::reverse),
            Some(layout) => {
                layout.loop_offsets.windows(2).for_each(|at| self.indices[at[0]..at[1]].reverse())
            }
        }
    }

    /// The triangles of [`Mesh::triangulated`], and the face of each.
    pub fn triangles_with_faces(&self) -> (Vec<[u32; 3]>, Vec<u32>) {
        let parts = map_ranges(self.face_count(), 2048, |range| {
            let (mut triangulator, mut triangles, mut faces) =
                (triangulate::Triangulator::default(), Vec::new(), Vec::new());
            for face in range {
                triangulator.face(self.face_at(face), &self.coordinates, &mut triangles);
                faces.resize(triangles.len(), face as u32);
            }
            (triangles, faces)
        });
        let (triangles, faces) = parts.into_iter().unzip();
        (concat(triangles), concat(faces))
    }

    /// The same, but a mesh of triangles lends its own, and then gives no faces.
    pub fn triangles(&self) -> (Cow<'_, [[u32; 3]]>, Option<Vec<u32>>) {
        let tiled = |(triangles, faces)| (Cow::Owned(triangles), Some(faces));
        self.as_triangles()
            .map_or_else(|| tiled(self.triangles_with_faces()), |triangles| (triangles.into(), None))
    }

    /// The vertices, and the corners of all faces.
    pub fn into_arrays(self) -> (Vec<[f64; 3]>, Vec<u32>) {
        (self.coordinates, self.indices)
    }
}

/// For each face the number of its connected surface, in the order of their first faces; and how many there are.
pub fn shells_of<'a>(
    vertex_count: usize,
    faces: impl Iterator<Item = &'a [u32]> + Clone,
) -> (Vec<u32>, usize) {
    let mut sets = DisjointSets::new(vertex_count.max(1));
    if faces.clone().map(|face| sets.unite_all(face.iter().copied())).sum::<usize>() + 1 == vertex_count {
        return (vec![0; faces.count()], 1);
    }
    let mut shells = Vec::from_iter(faces.map(|face| sets.find(face.first().copied().unwrap_or(0))));
    let count = used_items(&mut shells, drop).len();
    (shells, count)
}
