//! Sorts polygons into those that can be cut as they are and those that need hidden diagonals.

use std::ops::Range;

use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Face, Mesh};
use polysect_predicates::{Plane, orient2d};
use polysect_spatial::{BoxTree, Extent, NONE, compare_points, map_ranges};

/// A polygon with more edges than this gets a tree of them.
const MANY_EDGES: usize = 24;
/// The contact of two convex faces takes time for the product of their corners, so they are kept few.
pub(crate) const MOST_CONVEX: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Exactly planar, with loops that touch nowhere. It is one face.
    Planar,
    /// Warped or touching itself. Its faces are triangles that tile it.
    Tiled,
    /// Crossing itself or without area. Its faces are triangles that overlap, with its winding numbers.
    Tangled,
}

#[derive(Debug)]
pub(crate) struct Polygon {
    pub form: Form,
    /// Whether it is planar, and has one loop of at most `MOST_CONVEX` corners that all turn left.
    pub is_convex: bool,
    pub corners: Range<u32>,
    pub faces: Range<u32>,
    pub anchor: u32,
    pub extent: Extent<3>,
    pub tree: Option<Box<BoxTree<3>>>,
}

/// Some faces of one mesh, in the arrays of `Faces` but numbered from zero.
#[derive(Default)]
pub(super) struct Part {
    pub triangles: Vec<[u32; 3]>,
    pub origins: Vec<[u32; 2]>,
    pub polygons: Vec<Polygon>,
    pub corners: Vec<u32>,
    pub links: Vec<[u32; 2]>,
}

impl Part {
    pub fn of(mesh: &Mesh) -> Vec<Self> {
        map_ranges(mesh.face_count(), 1024, |positions| {
            let (mut part, mut triangulator) = (Self::default(), Triangulator::default());
            for (position, face) in positions.filter_map(|position| Some((position, mesh.face(position)?))) {
                let mut polygon = NONE;
                if let &[a, b, c] = face.indices()
                    && face.is_triangle()
                {
                    part.triangles.push([a, b, c]);
                } else {
                    polygon = part.polygons.len() as u32;
                    part.add_polygon(face, mesh.coordinates(), &mut triangulator);
                }
                part.origins.resize(part.triangles.len(), [position as u32, polygon]);
            }
            part
        })
    }

    /// `first` is the position of its first corner in its polygon.
    fn add_loop(&mut self, first: u32, corners: &[u32]) {
        let end = first + corners.len() as u32;
        let link =
            |i: u32| [(if i == first { end } else { i }) - 1, if i + 1 == end { first } else { i + 1 }];
        self.links.extend((first..end).map(link));
        self.corners.extend_from_slice(corners);
    }

    fn add_polygon(&mut self, face: Face, points: &[[f64; 3]], triangulator: &mut Triangulator) {
        let (first_face, first_corner) = (self.triangles.len(), self.corners.len());
        for corners in face.loops() {
            self.add_loop((self.corners.len() - first_corner) as u32, corners);
        }
        let (indices, links) = (face.indices(), &self.links[first_corner..]);
        let at = |corner: u32| points[indices[corner as usize] as usize];
        let tiled = triangulator.face(face, points, &mut self.triangles);
        let anchor = (0..face.outline().len() as u32).min_by(|&a, &b| compare_points(&at(a), &at(b)));
        let (mut form, mut tree, mut is_convex) =
            (if tiled { Form::Tiled } else { Form::Tangled }, None, false);
        if let Some(anchor) = anchor.filter(|_| tiled) {
            let corners = [anchor, links[anchor as usize][1], links[anchor as usize][0]];
            let (plane, axes) = (Plane::Through(corners.map(at)), face.axes(points));
            let flat = |corner: u32| axes.map(|axis| at(corner)[axis]);
            let turns_left = |corner: u32| {
                let [before, after] = links[corner as usize];
                orient2d(flat(corner), flat(after), flat(before)).is_positive()
            };
            if turns_left(anchor) && (0..indices.len() as u32).all(|corner| plane.side(at(corner)).is_zero())
            {
                let extents = (0..).zip(links).map(|(corner, link)| Extent::of([at(corner), at(link[1])]));
                tree = (indices.len() > MANY_EDGES).then(|| Box::new(BoxTree::new(extents, usize::MAX)));
                if touches_nowhere(
                    links,
                    flat,
                    |corner| Extent::of([at(corner), at(links[corner as usize][1])]),
                    tree.as_deref(),
                ) {
                    form = Form::Planar;
                    is_convex = face.loops().len() == 1
                        && indices.len() <= MOST_CONVEX
                        && (0..indices.len() as u32).all(turns_left);
                    self.triangles.truncate(first_face);
                    self.triangles.push(corners.map(|corner| indices[corner as usize]));
                }
            }
        }
        self.polygons.push(Polygon {
            form,
            is_convex,
            corners: first_corner as u32..self.corners.len() as u32,
            faces: first_face as u32..self.triangles.len() as u32,
            anchor: anchor.unwrap_or(0),
            extent: Extent::of((0..indices.len() as u32).map(at)),
            tree,
        });
    }
}

/// Whether no two edges meet, other than neighbours in their common corner.
fn touches_nowhere(
    links: &[[u32; 2]],
    at: impl Fn(u32) -> [f64; 2],
    extent: impl Fn(u32) -> Extent<3>,
    tree: Option<&BoxTree<3>>,
) -> bool {
    let meet = |edge: u32, other: u32| {
        let ([before, after], other_end) = (links[edge as usize], links[other as usize][1]);
        let [a, b, c, d] = [edge, after, other, other_end].map(&at);
        other > edge
            && other != before
            && other != after
            && Extent::of([a, b]).meets(&Extent::of([c, d]))
            && !(orient2d(a, b, c) * orient2d(a, b, d)).is_positive()
            && !(orient2d(c, d, a) * orient2d(c, d, b)).is_positive()
    };
    let count = links.len() as u32;
    (0..count).all(|edge| {
        let [before, after] = links[edge as usize];
        let in_triangle = links[after as usize][1] == before;
        let mut touches =
            before == after || (in_triangle && orient2d(at(before), at(edge), at(after)).is_zero());
        match tree {
            Some(tree) => tree.meeting(&extent(edge), |other| touches |= meet(edge, other)),
            None => touches |= (edge..count).any(|other| meet(edge, other)),
        }
        !touches
    })
}
