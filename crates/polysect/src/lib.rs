//! Exact boolean operations on polygons and polyhedra.
//!
//! ```
//! use polysect::{Boolean, Mesh, Region};
//!
//! let overlap = Region::rectangle([0.0, 0.0], [2.0, 2.0]).intersection(&Region::rectangle([1.0, 1.0], [3.0, 3.0]))?;
//! assert_eq!(overlap.area(), 1.0);
//!
//! let notched = Mesh::cuboid([0.0; 3], [2.0; 3]).difference(&Mesh::cuboid([1.0; 3], [3.0; 3]))?;
//! assert_eq!(notched.volume(), 7.0);
//! # Ok::<(), polysect::Error>(())
//! ```
//!
//! [`Boolean`] gives the program's answer with the default options. The `shape` module does all else
//! that the program does, on shapes of any kind and on files. For several results from one computation,
//! or the source of each face, call an engine itself.
//!
//! | Feature | Module | For |
//! |---|---|---|
//! | `planar` (default) | `planar` | Booleans of [`Region`]s |
//! | `partition` (default) | `partition` | Booleans of [`Mesh`]es |
//! | `convex` (default) | `convex` | Hulls, intersection and separation of convex bodies |
//! | `polysolid` (default) | `polysolid` | Booleans in any dimension, without rounding |
//! | `io` | `io` | File formats |
//! | `shape` | `shape` | All of the above, behind the functions that the program and Python call |
//! | `threads` (default) | | Work on all of rayon's threads. Results are the same without it. |
//! | `geo-traits` | | `Region::from_geo`, for any crate's polygons |
//! | `geo-types` | `geo` | Conversions to and from `geo-types`, and booleans on them |
//! | `serde` | | `Serialize` and `Deserialize` for [`Region`] and [`Mesh`] |

#[cfg(feature = "convex")]
pub mod convex;
#[cfg(feature = "geo-types")]
pub mod geo;
#[cfg(feature = "polysolid")]
pub mod polysolid;
#[cfg(all(feature = "planar", feature = "partition"))]
mod section;

#[cfg(feature = "io")]
pub use polysect_io as io;
#[cfg(feature = "partition")]
pub use polysect_partition as partition;
#[cfg(feature = "planar")]
pub use polysect_planar as planar;
pub use polysect_predicates as predicates;
#[cfg(feature = "shape")]
pub use polysect_shape as shape;
#[cfg(feature = "partition")]
use polysect_shape::bridge::{Selection, solids};
pub use polysect_topology::{
    Bounds, Cause, EvaluationError, Expression, Face, Fault, FillRule, Location, Mesh, Moments, Operation,
    Place, Polygon, Precision, Region, Scene, ShapeError, Store, SyntaxError, nalgebra, scene, store,
};

#[cfg(all(feature = "planar", feature = "partition"))]
pub use self::section::section;

/// The error of any part of polysect.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Arrays that do not describe a shape.
    #[error(transparent)]
    Shape(#[from] ShapeError),
    /// Text that is no expression.
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// From the half-edge store.
    #[error(transparent)]
    Store(#[from] store::Error),
    /// From the 2D engine.
    #[cfg(feature = "planar")]
    #[error(transparent)]
    Planar(#[from] planar::Error),
    /// From the 3D engine.
    #[cfg(feature = "partition")]
    #[error(transparent)]
    Partition(#[from] partition::Error),
    /// From the convex engine.
    #[cfg(feature = "convex")]
    #[error(transparent)]
    Convex(#[from] convex::Error),
    /// From the engine of any dimension.
    #[cfg(feature = "polysolid")]
    #[error(transparent)]
    Polysolid(#[from] polysolid::Error),
    /// From a file format.
    #[cfg(feature = "io")]
    #[error(transparent)]
    Io(#[from] io::Error),
    /// From an operation on shapes of any kind.
    #[cfg(feature = "shape")]
    #[error(transparent)]
    Operation(#[from] shape::Error),
    /// Rounding left a mesh invalid beyond repair.
    #[error("rounding left the result invalid in {} places that could not be repaired", faults.len())]
    #[non_exhaustive]
    Invalid {
        /// The result as it is.
        mesh: Box<Mesh>,
        /// Where it is not valid.
        faults: Vec<Fault<3>>,
    },
}

/// Shapes that have boolean operations. Meshes are [mended](Mesh::mend) first, and each result is valid.
///
/// ```
/// # #[cfg(feature = "planar")] {
/// use polysect::{Boolean, Operation, Region};
///
/// let squares = [0.0, 1.0, 2.0].map(|x| Region::rectangle([x, 0.0], [x + 2.0, 2.0]));
/// assert_eq!(squares[0].difference(&squares[1])?.area(), 2.0);
/// assert_eq!(Region::combine(Operation::Union, &squares)?.area(), 8.0);
/// # }
/// # Ok::<(), polysect::Error>(())
/// ```
pub trait Boolean: Sized {
    /// One operation on any number of operands, rounded once.
    fn combine<'a>(operation: Operation, operands: impl IntoIterator<Item = &'a Self>) -> Result<Self, Error>
    where
        Self: 'a;

    /// An expression of any number of operands, rounded once.
    fn evaluate<'a>(
        expression: &Expression,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error>
    where
        Self: 'a;

    /// What either covers.
    fn union(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Union, [self, other])
    }

    /// What both cover.
    fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Intersection, [self, other])
    }

    /// What this covers and the other does not.
    fn difference(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Difference, [self, other])
    }

    /// What just one of the two covers.
    fn xor(&self, other: &Self) -> Result<Self, Error> {
        Self::combine(Operation::Xor, [self, other])
    }

    /// The same points as a valid shape: overlaps are merged, and self-crossings resolved.
    fn dissolve(&self) -> Result<Self, Error> {
        Self::combine(Operation::Union, [self])
    }
}

#[cfg(feature = "planar")]
impl Boolean for Region {
    fn combine<'a>(
        operation: Operation,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        Ok(planar::boolean(operation, operands, &planar::Options::default())?)
    }

    fn evaluate<'a>(
        expression: &Expression,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        Ok(planar::Decomposition::new(operands, &planar::Options::default())?.evaluate(expression)?)
    }
}

#[cfg(feature = "partition")]
impl Boolean for Mesh {
    fn combine<'a>(
        operation: Operation,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        valid_mesh(Selection::Operation(operation), operands)
    }

    fn evaluate<'a>(
        expression: &Expression,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        valid_mesh(Selection::Expression(expression), operands)
    }
}

#[cfg(feature = "partition")]
fn valid_mesh<'a>(selection: Selection, operands: impl IntoIterator<Item = &'a Mesh>) -> Result<Mesh, Error> {
    let partition::Outcome { mesh, faults, .. } = solids::mended_boolean(selection, operands)?;
    if faults.is_empty() { Ok(mesh) } else { Err(Error::Invalid { mesh: Box::new(mesh), faults }) }
}
