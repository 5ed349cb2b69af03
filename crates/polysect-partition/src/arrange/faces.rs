//! The facets of a store as an arrangement looks at them. All their corners are input points.
//!
//! A face has its facet's id. Points have plain numbers, as in a mesh: first the input points, and then the derived ones.

use std::ops::Range;

use polysect_predicates::{Plane, orient2d};
use polysect_spatial::{BoxTree, Extent, Id, map_ranges};

use crate::Error;
use crate::error::within_limit;
use crate::pairs::hierarchy::{Frame, Hierarchy};
use crate::store::*;
use crate::view::View;

/// A polygon with more edges than this gets a tree of them.
const MANY_EDGES: usize = 24;
/// The contact of two convex faces takes time for the product of their corners, so they are kept few.
pub(crate) const MOST_CONVEX: usize = 64;

#[derive(Debug)]
pub(crate) struct Faces {
    pub tables: Tables,
    /// By their planes, of which each polygon has its own.
    polygons: Vec<PolygonIndex>,
    /// The faces before this one are of an open surface, and count in no winding number.
    pub first_closed: FacetId,
}

/// What is worked out once for a facet that is no triangle.
#[derive(Debug)]
struct PolygonIndex {
    /// Whether it has one loop of at most [`MOST_CONVEX`] corners that all turn left.
    is_convex: bool,
    anchor: u32,
    extent: Extent<3>,
    tree: Option<Box<BoxTree<3>>>,
}

/// The loops of a face. Each ends with its first vertex once more, and an edge is numbered as the corner that it leaves.
#[derive(Clone, Copy)]
pub(crate) struct Loops<'a> {
    /// A triangle's corners, which are in no table.
    triangle: [u32; 4],
    polygon: &'a [Corner],
    /// The corner that is the first point of its plane. The other two are the corners after and before it.
    pub anchor: u32,
    /// The boxes of the edges, if there are many.
    pub tree: Option<&'a BoxTree<3>>,
}

impl<'a> Loops<'a> {
    /// The number of corners, with those that end loops.
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.polygon.len().max(4) as u32
    }

    #[inline(always)]
    pub fn vertex(&self, corner: u32) -> u32 {
        self.polygon.get(corner as usize).map_or(self.triangle[corner as usize % 4], |own| own.point.vertex())
    }

    #[inline(always)]
    pub fn ends_loop(&self, corner: u32) -> bool {
        self.polygon.get(corner as usize).map_or(corner == 3, |own| own.ends_loop())
    }

    /// The corners that an edge leaves.
    #[inline(always)]
    pub fn corners(self) -> impl Iterator<Item = u32> + Clone + 'a {
        (0..self.len() - 1).filter(move |&corner| !self.ends_loop(corner))
    }

    #[inline(always)]
    pub fn vertices(self) -> impl Iterator<Item = u32> + Clone + 'a {
        self.corners().map(move |corner| self.vertex(corner))
    }

    #[inline(always)]
    pub fn edge(&self, corner: u32) -> [u32; 2] {
        [self.vertex(corner), self.vertex(corner + 1)]
    }

    /// The vertices after and before a corner.
    #[inline]
    pub fn wedge(&self, corner: u32) -> [u32; 2] {
        let mut same = corner;
        if corner == 0 || self.ends_loop(corner - 1) {
            while !self.ends_loop(same) {
                same += 1;
            }
        }
        [self.vertex(corner + 1), self.vertex(same - 1)]
    }

    /// The corners of each loop.
    pub fn rings(self) -> impl Iterator<Item = Range<u32>> + 'a {
        let mut start = 0;
        let ends = (0..self.len()).filter(move |&corner| self.ends_loop(corner));
        ends.map(move |end| std::mem::replace(&mut start, end + 1)..end)
    }

    /// Visits at least the edges whose boxes are `wanted`.
    #[inline]
    pub fn visit_edges(&self, wanted: impl Fn(&Extent<3>) -> bool, mut visit: impl FnMut(u32)) {
        let Some(tree) = self.tree else { return self.corners().for_each(visit) };
        let visit = |(): &mut (), edge: u32| {
            if !self.ends_loop(edge) {
                visit(edge);
            }
        };
        tree.search(&mut (), |(), extent| wanted(extent), visit);
    }
}

impl PolygonIndex {
    fn new(tables: &Tables, facet: Facet, corners: &[Corner]) -> Result<Self, Error> {
        let (span, at) = (tables.support(facet), |corner: &Corner| tables.at(corner.point));
        let (axes, count) = (View::of_plane(span)?.axes(), corners.len() - 1);
        let turns_left = |corner: usize| {
            let [a, b, c] =
                [0, 1, 2].map(|step| axes.map(|axis| at(&corners[(corner + step) % count])[axis]));
            !corners[corner].ends_loop() && orient2d(a, b, c).is_positive()
        };
        let extents = corners
            .windows(2)
            .map(|edge| Extent::of([at(&edge[0]), at(&edge[usize::from(!edge[0].ends_loop())])]));
        let anchor = corners.iter().position(|corner| at(corner) == span[0]);
        Ok(Self {
            is_convex: count <= MOST_CONVEX && (0..count).all(turns_left),
            anchor: anchor.ok_or(Error::Internal("a polygon's plane starts at none of its corners"))? as u32,
            extent: tables.extent(facet),
            tree: (count > MANY_EDGES).then(|| Box::new(BoxTree::new(extents, usize::MAX))),
        })
    }
}

impl Faces {
    pub fn new(operands: &[Operand]) -> Result<Self, Error> {
        // Each operand takes at least one block of the hierarchy.
        within_limit(2048 * operands.len(), "corners, with 2048 counted for each operand")?;
        let tables = Tables::of_operands(operands)?;
        let count = if tables.planes.len() == 0 { 0 } else { tables.facets.len() };
        let parts = map_ranges(count, 1 << 10, |range| {
            let polygons = tables.facets.slice(range).iter().filter_map(|&facet| match facet.outline() {
                Outline::Triangle(_) => None,
                Outline::Polygon { corners, .. } => {
                    Some(PolygonIndex::new(&tables, facet, tables.corners.slice(corners)))
                }
            });
            polygons.collect::<Vec<_>>()
        });
        let polygons = parts.into_iter().flatten().collect::<Result<_, _>>()?;
        Ok(Self { polygons, tables, first_closed: FacetId::new(0) })
    }

    pub fn len(&self) -> usize {
        self.tables.facets.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = FacetId> + Clone + use<> {
        FacetId::range(0..self.len())
    }

    #[inline]
    pub fn is_closed(&self, face: FacetId) -> bool {
        face >= self.first_closed
    }

    pub fn all_triangles(&self) -> bool {
        self.polygons.is_empty()
    }

    pub fn operand_count(&self) -> usize {
        self.tables.input_meshes.len()
    }

    pub fn faces_of(&self, operand: usize) -> Range<FacetId> {
        let mesh = self.tables.input_meshes.get(operand);
        FacetId::new(mesh.first.index())..FacetId::new(mesh.first.index() + mesh.count)
    }

    #[inline]
    pub fn operand(&self, face: FacetId) -> u32 {
        self.tables.input_mesh_of(OriginId::from_u32(face.to_u32())) as u32
    }

    #[inline(always)]
    pub fn facet(&self, face: FacetId) -> Facet {
        self.tables.facet(face)
    }

    #[inline(always)]
    pub fn points(&self) -> &[[f64; 3]] {
        self.tables.inputs.slice(0..self.tables.inputs.len())
    }

    #[inline(always)]
    pub fn point(&self, vertex: u32) -> [f64; 3] {
        *self.tables.inputs.get(vertex as usize)
    }

    /// The three points of its plane.
    #[inline(always)]
    pub fn triangle(&self, face: FacetId) -> Span {
        self.tables.support(self.facet(face))
    }

    #[inline(always)]
    pub fn plane(&self, face: FacetId) -> Plane {
        Plane::Through(self.triangle(face))
    }

    #[inline(always)]
    pub fn plane_id(&self, face: FacetId) -> PlaneId {
        self.tables.plane_of(face)
    }

    #[inline(always)]
    pub fn line_id(&self, face: FacetId, corner: u32) -> PlaneId {
        self.tables.line_of(face, corner as usize)
    }

    /// The vertices of a face that is a triangle.
    #[inline(always)]
    pub fn as_triangle(&self, face: FacetId) -> Option<[u32; 3]> {
        match self.facet(face).outline() {
            Outline::Triangle([a, b, c]) => Some([a.vertex(), b.vertex(), c.vertex()]),
            Outline::Polygon { .. } => None,
        }
    }

    #[inline(always)]
    fn polygon(&self, face: FacetId) -> Option<&PolygonIndex> {
        match self.facet(face).outline() {
            Outline::Triangle(_) => None,
            Outline::Polygon { facing, .. } => Some(&self.polygons[facing.plane.index()]),
        }
    }

    /// Whether it is a triangle, or has one loop of at most [`MOST_CONVEX`] corners that all turn left.
    #[inline(always)]
    pub fn is_convex(&self, face: FacetId) -> bool {
        self.polygon(face).is_none_or(|polygon| polygon.is_convex)
    }

    #[inline(always)]
    pub fn loops(&self, face: FacetId) -> Loops<'_> {
        match self.facet(face).outline() {
            Outline::Triangle([a, b, c]) => Loops {
                triangle: [a.vertex(), b.vertex(), c.vertex(), a.vertex()],
                polygon: &[],
                anchor: 0,
                tree: None,
            },
            Outline::Polygon { facing, corners } => {
                let PolygonIndex { anchor, tree, .. } = &self.polygons[facing.plane.index()];
                let polygon = self.tables.corners.slice(corners);
                Loops { triangle: [0; 4], polygon, anchor: *anchor, tree: tree.as_deref() }
            }
        }
    }

    #[inline(always)]
    pub fn extent(&self, face: FacetId) -> Extent<3> {
        self.polygon(face).map_or_else(|| Extent::of(self.triangle(face)), |polygon| polygon.extent)
    }

    /// A hierarchy of the faces that are `wanted`, whose items are their positions.
    pub fn hierarchy(&self, wanted: impl Fn(FacetId) -> bool + Sync, reach: f64) -> Hierarchy {
        let bounds = |frame: &Frame, item: u32| {
            let face = FacetId::from_u32(item);
            wanted(face).then(|| frame.bounds(self.loops(face).vertices().map(|vertex| self.point(vertex))))
        };
        Hierarchy::of_groups(vec![self.len()], |item| self.triangle(FacetId::from_u32(item)), bounds, reach)
    }

    /// How to look at a face from its front. Faces without area take part in nothing, so that is an error.
    #[inline]
    pub fn view(&self, face: FacetId) -> Result<View, Error> {
        View::of_plane(self.triangle(face))
    }

    /// The point where the edge that leaves a corner of a face passes through another's plane.
    #[inline]
    pub fn piercing(&self, face: FacetId, corner: u32, other: FacetId) -> Name {
        Name::Piercing {
            line: self.line_id(face, corner),
            within: self.plane_id(face),
            plane: self.plane_id(other),
        }
    }

    /// The point where two edges cross, in the plane of a face that is not parallel to the axis. Their order, and the
    /// faces that they are taken from, do not change its construction. That makes two such names quick to compare.
    #[inline]
    pub fn crossing(&self, mut lines: [PlaneId; 2], face: FacetId, axis: usize) -> Name {
        lines.sort_unstable_by_key(|&line| self.tables.ends_of(line));
        Name::Piercing {
            line: lines[0],
            within: self.plane_id(face),
            plane: self.tables.wall_on(lines[1], axis),
        }
    }
}

/// Looks points up by number.
#[derive(Clone, Copy)]
pub(crate) struct Points<'a> {
    pub faces: &'a Faces,
    pub derived: &'a [DerivedPoint],
}

impl<'a> Points<'a> {
    #[inline(always)]
    pub fn get(&self, number: u32) -> Vertex<'a> {
        match (number as usize).checked_sub(self.faces.tables.inputs.len()) {
            None => Vertex::input(self.faces.point(number)),
            Some(index) => Vertex::derived(&self.derived[index], &self.faces.tables),
        }
    }
}
