//! Exact hulls, intersections and separation of convex polygons and polyhedra, after Muller and
//! Preparata, *Finding the Intersection of Two Convex Polyhedra* (1978).
//!
//! A [`ConvexPolyhedron`] or [`ConvexPolygon`] is exact, and may be flat, a segment, a point or
//! empty, so bodies that only touch have an intersection too. Rounding happens when a mesh or a
//! region is asked for, and what comes out is valid.
//!
//! ```
//! use polysect_convex::{ConvexPolyhedron, Options, Separation, separate};
//! use polysect_geometry::Mesh;
//!
//! let options = Options::default();
//! let cube = ConvexPolyhedron::from_mesh(&Mesh::cuboid([-1.0; 3], [1.0; 3]), &options)?;
//! let tips = [[2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]];
//! let octahedron = ConvexPolyhedron::from_points(&[tips, tips.map(|tip| tip.map(|x| -x))].concat())?;
//!
//! let shared = ConvexPolyhedron::intersection([&cube, &octahedron]);
//! assert_eq!((shared.vertices().len(), shared.store().faces().len()), (12, 14));
//! assert_eq!(shared.to_mesh(&options)?.volume(), 20.0 / 3.0);
//!
//! let between = separate(&[[0.0, 0.0], [0.0, 1.0]], &[[3.0, 0.5]])?;
//! assert!(matches!(between, Separation::Apart { plane: Some(plane), .. } if plane.offset == 1.5));
//! # Ok::<(), polysect_convex::Error>(())
//! ```
//!
//! # The method
//!
//! The paper has two stages. The first finds a point common to both polyhedra, or a plane between them.
//! The second turns each face's plane into a point by duality about the common point, takes the convex hull
//! of those, and turns the hull's faces back into the vertices of the intersection. Here the module
//! `intersection` has both stages, and `separation` has the paper's search for the first.
//!
//! It departs from the paper in four ways.
//!
//! - The common point comes from a small linear program, which takes any number of bodies and gives a point
//!   deep inside. The paper's search takes two, and may end on a boundary. It is there as [`Search::Wander`].
//! - No dual point is constructed. The hull asks only for orientations, which are computed exactly from the
//!   planes, so the common point need not be a float.
//! - Faces far from the other bodies' surfaces are kept or dropped in patches, and stay out of the hull.
//! - Searches run in floats first, but only to propose a point or a plane, which is then checked exactly.
//!   If the check fails, the same search runs in rationals.

mod body;
mod convexity;
mod edges;
mod error;
mod field;
mod gap;
mod hull;
mod intersection;
mod options;
mod polygon;
mod polyhedron;
mod rounding;
mod separation;

pub use error::{Error, Flaw};
pub use gap::Hyperplane;
pub use options::Options;
pub use polygon::ConvexPolygon;
pub use polyhedron::ConvexPolyhedron;
use polysect_geometry::{Mesh, Region};
use polysect_spatial::map_each_if;
pub use separation::{Search, Separation, separate};

/// The part that convex [`Region`]s or [`Mesh`]es have in common, valid as rounded. It is empty if
/// they only touch.
///
/// ```
/// use polysect_convex::{Options, intersection};
/// use polysect_geometry::Mesh;
///
/// let boxes = [Mesh::cuboid([0.0; 3], [2.0; 3]), Mesh::cuboid([1.0; 3], [4.0; 3])];
/// assert_eq!(intersection(&boxes, &Options::default())?.volume(), 1.0);
/// # Ok::<(), polysect_convex::Error>(())
/// ```
pub fn intersection<'a, S: Operand + 'a>(
    operands: impl IntoIterator<Item = &'a S>,
    options: &Options,
) -> Result<S, Error> {
    S::intersect(&operands.into_iter().collect::<Vec<_>>(), options)
}

/// What [`intersection`] takes: [`Region`] or [`Mesh`].
pub trait Operand: Sized {
    /// What [`intersection`] calls.
    fn intersect(operands: &[&Self], options: &Options) -> Result<Self, Error>;
}

impl Operand for Region {
    fn intersect(operands: &[&Self], options: &Options) -> Result<Self, Error> {
        let size = operands.iter().map(|region| region.coordinates().len()).sum();
        let polygons = each(operands, size, |region| ConvexPolygon::from_region(region, options))?;
        Ok(ConvexPolygon::intersection(&polygons).to_region())
    }
}

impl Operand for Mesh {
    fn intersect(operands: &[&Self], options: &Options) -> Result<Self, Error> {
        let size = operands.iter().map(|mesh| mesh.face_count()).sum();
        let bodies = each(operands, size, |mesh| ConvexPolyhedron::from_mesh(mesh, options))?;
        let thinnest = options.tolerance.distance(bodies.iter().map(|it| it.body.extent.magnitude()));
        rounding::mesh(&ConvexPolyhedron::intersection(&bodies).body, options, thinnest)
    }
}

/// Builds a body from each operand, and numbers the operand in any error.
fn each<S: Sync + ?Sized, B: Send>(
    operands: &[&S],
    total_size: usize,
    build: impl Fn(&S) -> Result<B, Error> + Sync + Send,
) -> Result<Vec<B>, Error> {
    let numbered = |(operand, shape): (usize, &&S)| build(shape).map_err(|error| error.of_operand(operand));
    map_each_if(total_size > hull::WORTH_A_THREAD, operands.iter().enumerate().collect(), numbered)
        .into_iter()
        .collect()
}
