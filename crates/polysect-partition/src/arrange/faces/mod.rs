//! All operands' vertices and faces, numbered through. Every face here is exactly planar.

mod polygons;

use std::ops::Range;

use polysect_geometry::Mesh;
use polysect_predicates::Plane;
use polysect_spatial::{BoxTree, Extent, NONE};

use self::polygons::Part;
pub(crate) use self::polygons::{Form, MOST_CONVEX, Polygon};
use crate::error::within_limit;
use crate::view::View;
use crate::{Error, Source};

#[derive(Debug, Default)]
pub(crate) struct Faces {
    pub points: Vec<[f64; 3]>,
    /// Each triangle. For a polygon, a convex corner and the corners after and before it.
    pub triangles: Vec<[u32; 3]>,
    /// For each face, its position in its operand and its entry in `polygons` or `NONE`. Empty if
    /// all operands consist of triangles.
    origins: Vec<[u32; 2]>,
    polygons: Vec<Polygon>,
    /// The polygons' corners, and for each the positions in its polygon of those before and after it.
    corners: Vec<u32>,
    links: Vec<[u32; 2]>,
    /// Where each operand's faces start, and where the last one's end.
    face_offsets: Vec<u32>,
}

/// The loops of a face. An edge is numbered as the corner that it leaves.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub vertices: &'a [u32],
    links: &'a [[u32; 2]],
    /// The corner that `Faces::triangles` starts with.
    pub anchor: u32,
    /// The boxes of the edges, if there are many.
    pub tree: Option<&'a BoxTree<3>>,
}

impl<'a> Shape<'a> {
    #[inline]
    pub fn len(&self) -> u32 {
        self.vertices.len() as u32
    }

    #[inline]
    pub fn before(&self, corner: u32) -> u32 {
        self.links[corner as usize][0]
    }

    #[inline]
    pub fn after(&self, corner: u32) -> u32 {
        self.links[corner as usize][1]
    }

    #[inline]
    pub fn edge(&self, corner: u32) -> [u32; 2] {
        [self.vertices[corner as usize], self.vertices[self.after(corner) as usize]]
    }

    pub fn loops(self) -> impl Iterator<Item = &'a [u32]> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let corners = start..self.links.get(start)?[0] as usize + 1;
            start = corners.end;
            Some(&self.vertices[corners])
        })
    }

    /// Visits at least the edges whose boxes are `wanted`.
    #[inline]
    pub fn visit_edges(&self, wanted: impl Fn(&Extent<3>) -> bool, mut visit: impl FnMut(u32)) {
        match self.tree {
            Some(tree) => tree.search(&mut (), |(), extent| wanted(extent), |(), edge| visit(edge)),
            None => (0..self.len()).for_each(visit),
        }
    }
}

impl Faces {
    /// One operand of triangles.
    pub fn of_triangles(points: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Self {
        Self { face_offsets: vec![0, triangles.len() as u32], points, triangles, ..Self::default() }
    }

    pub fn new(meshes: &[&Mesh]) -> Result<Self, Error> {
        within_limit(meshes.iter().map(|mesh| mesh.coordinates().len()).sum(), "vertices")?;
        // Each operand takes at least one block of the hierarchy.
        within_limit(
            meshes.iter().map(|mesh| mesh.indices().len() + 2048).sum(),
            "corners, with 2048 added for each operand",
        )?;
        let mut faces = Self { face_offsets: vec![0], ..Self::default() };
        let all_triangles = meshes.iter().all(|mesh| mesh.as_triangles().is_some());
        for mesh in meshes {
            let shift = faces.points.len() as u32;
            match mesh.as_triangles().filter(|_| all_triangles) {
                Some(own) => {
                    faces.triangles.extend(own.iter().map(|&[a, b, c]| [a + shift, b + shift, c + shift]))
                }
                None => Part::of(mesh).into_iter().for_each(|part| faces.add_part(part, shift)),
            }
            faces.points.extend_from_slice(mesh.coordinates());
            faces.face_offsets.push(faces.len() as u32);
        }
        Ok(faces)
    }

    fn add_part(&mut self, part: Part, shift: u32) {
        let (faces, polygons, corners) =
            (self.len() as u32, self.polygons.len() as u32, self.corners.len() as u32);
        self.triangles.extend(part.triangles.iter().map(|triangle| triangle.map(|index| index + shift)));
        self.origins
            .extend(part.origins.iter().map(|&[face, polygon]| [face, polygon.saturating_add(polygons)]));
        self.corners.extend(part.corners.iter().map(|index| index + shift));
        self.links.extend(part.links);
        self.polygons.extend(part.polygons.into_iter().map(|polygon| Polygon {
            corners: polygon.corners.start + corners..polygon.corners.end + corners,
            faces: polygon.faces.start + faces..polygon.faces.end + faces,
            ..polygon
        }));
    }

    pub fn len(&self) -> usize {
        self.triangles.len()
    }

    pub fn all_triangles(&self) -> bool {
        self.origins.is_empty()
    }

    pub fn operand_count(&self) -> usize {
        self.face_offsets.len() - 1
    }

    pub fn faces_of(&self, operand: usize) -> Range<u32> {
        self.face_offsets[operand]..self.face_offsets[operand + 1]
    }

    #[inline]
    pub fn operand(&self, face: u32) -> u32 {
        self.face_offsets.partition_point(|&start| start <= face) as u32 - 1
    }

    #[inline]
    pub fn source(&self, face: u32) -> Source {
        let operand = self.operand(face);
        let face = self
            .origins
            .get(face as usize)
            .map_or_else(|| face - self.face_offsets[operand as usize], |origin| origin[0]);
        Source { operand, face }
    }

    #[inline(always)]
    pub fn point(&self, vertex: u32) -> [f64; 3] {
        self.points[vertex as usize]
    }

    #[inline(always)]
    pub fn triangle(&self, face: u32) -> [[f64; 3]; 3] {
        let [a, b, c] = self.triangles[face as usize];
        [self.point(a), self.point(b), self.point(c)]
    }

    #[inline(always)]
    pub fn plane(&self, face: u32) -> Plane {
        Plane::Through(self.triangle(face))
    }

    /// The operand's polygon that a face is, or is a hidden triangle of.
    #[inline(always)]
    pub fn polygon(&self, face: u32) -> Option<&Polygon> {
        let polygon = self.origins.get(face as usize)?[1];
        (polygon != NONE).then(|| &self.polygons[polygon as usize])
    }

    #[inline(always)]
    pub fn is_triangle(&self, face: u32) -> bool {
        self.polygon(face).is_none_or(|polygon| polygon.form != Form::Planar)
    }

    /// The corners of a triangle, or of a polygon that [`Polygon::is_convex`].
    #[inline(always)]
    pub fn convex(&self, face: u32) -> Option<&[u32]> {
        match self.polygon(face) {
            Some(polygon) if polygon.form == Form::Planar => {
                polygon.is_convex.then(|| self.shape_of(polygon).vertices)
            }
            _ => Some(&self.triangles[face as usize]),
        }
    }

    #[inline(always)]
    pub fn shape(&self, face: u32) -> Shape<'_> {
        match self.polygon(face) {
            Some(polygon) if polygon.form == Form::Planar => self.shape_of(polygon),
            _ => Shape {
                vertices: &self.triangles[face as usize],
                links: &[[2, 1], [0, 2], [1, 0]],
                anchor: 0,
                tree: None,
            },
        }
    }

    pub fn shape_of<'a>(&'a self, polygon: &'a Polygon) -> Shape<'a> {
        let corners = polygon.corners.start as usize..polygon.corners.end as usize;
        Shape {
            vertices: &self.corners[corners.clone()],
            links: &self.links[corners],
            anchor: polygon.anchor,
            tree: polygon.tree.as_deref(),
        }
    }

    #[inline(always)]
    pub fn extent(&self, face: u32) -> Extent<3> {
        match self.polygon(face) {
            Some(polygon) if polygon.form == Form::Planar => polygon.extent,
            _ => Extent::of(self.triangle(face)),
        }
    }

    /// How to look at a face from its front; `None` if it has no area.
    #[inline]
    pub fn view(&self, face: u32) -> Option<View> {
        View::of(self.triangle(face))
    }
}
