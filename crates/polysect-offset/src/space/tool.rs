//! A convex body that is run over a surface, and the searches on its vertices.

use polysect_convex::{ConvexPolyhedron, Options};
use polysect_geometry::nalgebra::Matrix3;
use polysect_spatial::{IdVec, Lists, id};

use super::surface::{Vector, normal};
use crate::error::Error;

/// Parallel faces and edges would tie in every search. So the searches see the tool sheared by this
/// matrix, which is far above rounding and special to no shape. The result is built from the true tool.
const SHEAR: Matrix3<f64> =
    Matrix3::new(1.0, 3.183e-10, -5.772e-10, -9.159e-10, 1.0, 2.614e-10, 6.931e-10, -4.342e-10, 1.0);

id! {
    /// A vertex of a tool or, after those, its centre, and then perhaps the vertices' feet.
    pub(super) struct CornerId;
}

pub(super) struct Facet {
    pub corners: [CornerId; 3],
    /// As sheared.
    pub normal: Vector,
}

pub(super) struct Tool {
    pub points: IdVec<CornerId, Vector>,
    pub centre: CornerId,
    pub facets: Vec<Facet>,
    sheared: IdVec<CornerId, Vector>,
    neighbours: Lists<CornerId>,
}

impl Tool {
    /// The hull of some points, unless it has no volume.
    pub fn around(points: &[[f64; 3]]) -> Result<Option<Self>, Error> {
        let hull =
            ConvexPolyhedron::from_points(points)?.to_mesh(&Options::default().with_triangulate(true))?;
        if hull.is_empty() {
            return Ok(None);
        }
        let mut points: IdVec<CornerId, _> = hull.coordinates().iter().copied().map(Vector::from).collect();
        let middle: Vector = points.iter().map(|point| point / points.len() as f64).sum();
        let sheared: IdVec<CornerId, _> = points.iter().map(|point| SHEAR * (point - middle)).collect();
        let facet = |triangle: &[u32; 3]| {
            let corners = triangle.map(|vertex| CornerId::new(vertex as usize));
            Facet { corners, normal: normal(corners.map(|corner| sheared[corner])) }
        };
        let facets = Vec::from_iter(hull.indices().as_chunks().0.iter().map(facet));
        let edges = facets.iter().flat_map(|&Facet { corners: [a, b, c], .. }| [(a, b), (b, c), (c, a)]);
        let neighbours = Lists::grouped(points.len(), edges.map(|(from, to)| (from.index() as u32, to)));
        Ok(Some(Self { centre: points.push(middle), points, facets, sheared, neighbours }))
    }

    /// Centres it on the origin, and lets the sides of pieces reach from each vertex only down to this share of it.
    pub fn hollow_out(&mut self, share: f64) {
        self.points[self.centre] = Vector::zeros();
        let feet = Vec::from_iter(self.points.iter().take(self.centre.index()).map(|point| point * share));
        self.points.as_mut_vec().extend(feet);
    }

    /// The same, with sides that reach its centre.
    pub fn whole(mut self) -> Self {
        self.points.as_mut_vec().truncate(self.centre.index() + 1);
        self
    }

    /// Where the side of a piece ends that starts at a vertex.
    pub fn foot(&self, corner: CornerId) -> CornerId {
        let foot = self.centre.index() + 1 + corner.index();
        if foot < self.points.len() { CornerId::new(foot) } else { self.centre }
    }

    /// The vertex that is furthest in a direction, by climbing from any other.
    pub fn support(&self, direction: &Vector, mut at: CornerId) -> CornerId {
        let height = |corner: CornerId| self.sheared[corner].dot(direction);
        loop {
            let higher =
                |best: CornerId, &other: &CornerId| if height(other) > height(best) { other } else { best };
            let best = self.neighbours[at.index()].iter().fold(at, higher);
            if std::mem::replace(&mut at, best) == best {
                return best;
            }
        }
    }

    /// Adds to a path the vertices that become the support as one direction turns into another. It starts
    /// at the first one's support.
    pub fn roll(&self, from: &Vector, to: &Vector, mut at: CornerId, path: &mut Vec<CornerId>) -> CornerId {
        loop {
            let rise = |other: CornerId, direction| {
                self.sheared[other].dot(direction) - self.sheared[at].dot(direction)
            };
            let overtaking =
                self.neighbours[at.index()].iter().copied().filter(|&other| rise(other, to) > 0.0);
            let soonest = overtaking.map(|other| (-rise(other, from) / rise(other, to), other));
            let Some((_, next)) = soonest.min_by(|a, b| a.0.total_cmp(&b.0)) else { return at };
            path.push(next);
            at = next;
        }
    }
}
