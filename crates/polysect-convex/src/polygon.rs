use polysect_geometry::{Location, Region};

use crate::body::Body;
use crate::error::require_finite;
use crate::{
    ConvexPolyhedron, Error, Options, Search, Separation, convexity, hull, intersection, separation,
};

/// A closed, bounded convex set in the plane: a polygon, a segment, a point or nothing.
///
/// It is exact, like a [`ConvexPolyhedron`].
///
/// ```
/// use polysect_convex::ConvexPolygon;
///
/// let left = ConvexPolygon::from_points(&[[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]])?;
/// let right = ConvexPolygon::from_points(&[[1.0, 1.0], [3.0, -1.0], [3.0, 3.0]])?;
/// let shared = ConvexPolygon::intersection([&left, &right]);
/// assert_eq!(shared.dimension(), Some(1));
/// assert!(shared.vertices().contains(&[2.0, 0.0]) && shared.vertices().contains(&[1.0, 1.0]));
/// # Ok::<(), polysect_convex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ConvexPolygon {
    /// In the plane z = 0.
    body: Body,
    vertices: Vec<[f64; 2]>,
}

impl ConvexPolygon {
    /// The convex hull, in O(n log n). Points may repeat, and lie on a line.
    pub fn from_points(points: &[[f64; 2]]) -> Result<Self, Error> {
        require_finite(points)?;
        Ok(Self::of_corners(hull::corners(points)))
    }

    /// The points where `a x + b y <= c` for every row `[a, b, c]`. They must be bounded.
    pub fn from_half_planes(rows: &[[f64; 3]]) -> Result<Self, Error> {
        let ground = [[0.0, 0.0, 1.0, 0.0], [0.0, 0.0, -1.0, 0.0]];
        let rows: Vec<_> = rows.iter().map(|&[a, b, c]| [a, b, 0.0, c]).chain(ground).collect();
        let body = ConvexPolyhedron::from_half_spaces(&rows)?;
        Ok(Self::of_body(intersection::of(&[&body.body])))
    }

    /// The inside of one ring, in linear time if that is exactly convex. One that is convex to
    /// within the tolerance is taken as its hull, and any other is refused.
    pub fn from_region(region: &Region, options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let (corners, is_outward) = convexity::of_region(region, options.tolerance.fixed())?;
        Ok(if options.fills(is_outward) { Self::of_corners(corners) } else { Self::default() })
    }

    /// All that any number of polygons share. For two, it takes linear time. Of none, it is empty.
    pub fn intersection<'a>(polygons: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::of_body(intersection::of(&Vec::from_iter(polygons.into_iter().map(|polygon| &polygon.body))))
    }

    /// A line with this polygon below it and the other above, or a point of both.
    pub fn separate(&self, other: &Self) -> Separation<2> {
        separation::of_bodies([&self.body, &other.body], Search::default()).truncated()
    }

    /// 2 for a polygon, 1 for a segment, 0 for a point, and `None` for nothing.
    pub fn dimension(&self) -> Option<usize> {
        self.body.dimension()
    }

    /// The floats nearest to the vertices, counter-clockwise.
    pub fn vertices(&self) -> &[[f64; 2]] {
        &self.vertices
    }

    /// Where a point is, exactly and in linear time. All of a segment is boundary.
    pub fn locate(&self, point: impl Into<[f64; 2]>) -> Location {
        let [x, y] = point.into();
        // A polygon's first two half-spaces are the sides of its plane.
        self.body.locate_among([x, y, 0.0], if self.dimension() == Some(2) { 2 } else { 0 })
    }

    /// The polygon, valid and convex as rounded; empty if there is no area.
    pub fn to_region(&self) -> Region {
        let corners = convexity::corners(&self.vertices).unwrap_or_else(|| hull::corners(&self.vertices));
        if corners.len() < 3 { Region::new() } else { Region::from_ring(corners) }
    }

    fn of_corners(vertices: Vec<[f64; 2]>) -> Self {
        Self { body: Body::polygon(&vertices), vertices }
    }

    fn of_body(body: Body) -> Self {
        Self { vertices: body.points.iter().map(|&[x, y, _]| [x, y]).collect(), body }
    }
}
