use std::sync::OnceLock;

use polysect_geometry::{Location, Mesh, Polygons};
use polysect_spatial::Lists;
use polysect_topology::Store;

use crate::body::Body;
use crate::error::require_finite;
use crate::{
    Error, Flaw, Options, Search, Separation, convexity, edges, hull, intersection, rounding, separation,
};

/// A closed, bounded convex set in space: a solid with maximal faces, a polygon, a segment, a point
/// or nothing.
///
/// It is exact. Where planes define a vertex, the planes are kept, so a chain of intersections
/// never rounds.
///
/// ```
/// use polysect_convex::{ConvexPolyhedron, Options, Separation};
/// use polysect_geometry::{Location, Mesh};
///
/// let cube = |x| ConvexPolyhedron::from_mesh(&Mesh::cuboid([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0]), &Options::default());
/// let (left, right) = (cube(0.0)?, cube(1.0)?);
/// let contact = ConvexPolyhedron::intersection([&left, &right]);
/// assert_eq!((contact.dimension(), contact.locate([1.0, 0.5, 0.5])), (Some(2), Location::Boundary));
/// assert!(matches!(left.separate(&right), Separation::Meeting { dimension: 2, .. }));
/// # Ok::<(), polysect_convex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ConvexPolyhedron {
    pub(crate) body: Body,
    store: OnceLock<Store<3>>,
}

impl ConvexPolyhedron {
    /// The convex hull, in expected time O(n log n). Points may repeat, and lie on a line or in a plane.
    pub fn from_points(points: &[[f64; 3]]) -> Result<Self, Error> {
        require_finite(points)?;
        Ok(Self::of(hull::of(points)))
    }

    /// The points where `a x + b y + c z <= d` for every row `[a, b, c, d]`. They must be bounded.
    ///
    /// ```
    /// let rows = [[-1.0, 0.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [6.0, 3.0, 2.0, 6.0]];
    /// let corner = polysect_convex::ConvexPolyhedron::from_half_spaces(&rows)?;
    /// assert_eq!(corner.to_mesh(&Default::default())?.volume(), 1.0);
    /// # Ok::<(), polysect_convex::Error>(())
    /// ```
    pub fn from_half_spaces(rows: &[[f64; 4]]) -> Result<Self, Error> {
        require_finite(rows)?;
        let body = intersection::of_half_spaces(rows);
        if body.extent.magnitude() < f64::MAX || body.points.is_empty() {
            Ok(Self::of(body))
        } else {
            Err(Flaw::Unbounded.into())
        }
    }

    /// The solid inside a closed mesh, in linear time if that is exactly convex. One that is convex
    /// to within the tolerance is taken as its hull, and any other is refused.
    pub fn from_mesh(mesh: &Mesh, options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let (body, is_outward) = convexity::of_mesh(mesh, options.tolerance.fixed())?;
        Ok(if options.fills(is_outward) { Self::of(body) } else { Self::default() })
    }

    /// Like [`from_mesh`](Self::from_mesh), from the paper's vertex-to-edge lists: for each point,
    /// its neighbours in counter-clockwise order as seen from outside.
    ///
    /// ```
    /// let points = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    /// let neighbours = [[1, 3, 2], [0, 2, 3], [0, 3, 1], [0, 1, 2]];
    /// let corner = polysect_convex::ConvexPolyhedron::from_edge_lists(&points, neighbours, &Default::default())?;
    /// assert_eq!(corner.store().faces().len(), 4);
    /// # Ok::<(), polysect_convex::Error>(())
    /// ```
    pub fn from_edge_lists(
        points: &[[f64; 3]],
        neighbours: impl IntoIterator<Item = impl AsRef<[u32]>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut lists = Lists::default();
        neighbours.into_iter().for_each(|list| lists.push(list.as_ref().iter().copied()));
        Self::from_mesh(&edges::faces_of_lists(points, &lists)?, options)
    }

    /// All that any number of bodies share, in expected time O(n log n). Of no bodies, it is empty.
    pub fn intersection<'a>(bodies: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::of(intersection::of(&Vec::from_iter(bodies.into_iter().map(|it| &it.body))))
    }

    /// A plane with this body below it and the other above, or a point of both.
    pub fn separate(&self, other: &Self) -> Separation<3> {
        self.separate_by(other, Search::default())
    }

    /// Like [`separate`](Self::separate), by a chosen method.
    pub fn separate_by(&self, other: &Self, search: Search) -> Separation<3> {
        separation::of_bodies([&self.body, &other.body], search)
    }

    /// 3 for a solid, 2 for a polygon, 1 for a segment, 0 for a point, and `None` for nothing.
    pub fn dimension(&self) -> Option<usize> {
        self.body.dimension()
    }

    /// The floats nearest to the vertices. Those of a polygon are in order.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.body.points
    }

    /// Where a point is, exactly and in linear time. All of a flat body is boundary.
    pub fn locate(&self, point: impl Into<[f64; 3]>) -> Location {
        self.body.locate(point.into())
    }

    /// The vertices, edges and maximal faces of a solid or a polygon, to be walked. The store is
    /// built on the first call. Its connections are exact, and its points are the [`vertices`](Self::vertices).
    pub fn store(&self) -> &Store<3> {
        self.store.get_or_init(|| {
            let mut faces = self.body.faces.clone();
            if self.dimension() == Some(2) {
                faces.push(0..self.body.points.len() as u32);
            }
            Store::from_mesh(&Polygons::of_loops(faces).into_mesh_unchecked(self.body.points.clone()))
                .unwrap_or_default()
        })
    }

    /// The solid, valid as rounded; empty if there is no volume. Where rounding would break the
    /// faces, it is the hull of the rounded vertices.
    pub fn to_mesh(&self, options: &Options) -> Result<Mesh, Error> {
        rounding::mesh(&self.body, options, 0.0)
    }

    fn of(body: Body) -> Self {
        Self { body, store: OnceLock::new() }
    }
}
