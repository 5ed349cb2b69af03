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
//! [`Boolean`] uses each engine's defaults. For fill rules, several results from one computation,
//! or the source of each face, call the engine itself.
//!
//! | Feature | Module | For |
//! |---|---|---|
//! | `planar` (default) | `planar` | Booleans of [`Region`]s |
//! | `partition` (default) | `partition` | Booleans of [`Mesh`]es |
//! | `convex` (default) | `convex` | Hulls, intersection and separation of convex bodies |
//! | `polysolid` (default) | `polysolid` | Booleans in any dimension, without rounding |
//! | `io` | `io` | File formats |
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
}

/// Shapes that have boolean operations.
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
        Ok(partition::boolean(operation, operands, &partition::Options::default())?.mesh)
    }

    fn evaluate<'a>(
        expression: &Expression,
        operands: impl IntoIterator<Item = &'a Self>,
    ) -> Result<Self, Error> {
        Ok(partition::Partition::new(operands, &partition::Options::default())?.evaluate(expression)?.mesh)
    }
}
