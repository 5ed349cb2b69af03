//! Exact boolean operations on polygons, by Vaněček and Nau's input directed decomposition.
//!
//! Operands may have holes, cross themselves and share edges. Every decision is exact; crossings are
//! rounded once, to the nearest float, and the result is valid in the sense of OGC Simple Features.
//!
//! ```
//! use polysect_planar::{Options, boolean};
//! use polysect_geometry::{Operation, Region};
//!
//! let a = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
//! let b = Region::rectangle([1.0, 1.0], [3.0, 3.0]);
//! assert_eq!(boolean(Operation::Union, [&a, &b], &Options::default())?.area(), 7.0);
//! # Ok::<(), polysect_planar::Error>(())
//! ```
//!
//! | To get | Use |
//! |---|---|
//! | One result | [`boolean`], or [`evaluate`] for an expression |
//! | Several results of the same operands | [`Decomposition`] |
//! | Many small shapes clipped, erased or located by one large one | [`Prepared`] |
//! | Every piece, for overlays and for cutting paths | [`Subdivision`] |
//! | Lines and points too, and how two shapes relate | [`mixed`] |
//! | The reason that a region is not valid | [`check`] |
//!
//! # The method
//!
//! The paper is *Computing Geometric Boolean Operations by Input Directed Decomposition* (1987). It
//! splits the plane into convex cells along lines of the operands' own edges, and stops in a cell
//! whose answer is decided. Then it links the edges that it kept, and removes the vertices that the
//! splitting made. We keep that outline, and depart from it in six ways.
//!
//! - **Rings whose boxes are apart never meet.** Each cluster of rings is a small boolean of its own.
//! - **A cell carries winding numbers**, where the paper reads inside and outside from the direction
//!   of edges. So operands may cross themselves, and there may be any number of them. A cell is
//!   finished once the numbers decide the expression, whatever edges run through it.
//! - **Boxes come first.** Lines along the axes move runs of edges without arithmetic. The edges' own
//!   lines take over where boxes fail: among long diagonals, and edges that share a point or a line.
//! - **A small box tests all its pairs of edges**, which with SIMD is faster than splitting on.
//! - **No vertex is made on a splitter.** A cell reports only the points at which the boundary of the
//!   result changes from one edge to another, so there is nothing to remove.
//! - **No tolerance decides anything.** Predicates are exact, and a result that rounding may have
//!   harmed is repaired.
//!
//! [`Subdivision`] uses a sweep line instead, and serves as a second opinion in the tests.

// A boolean's stages are `snap` and `clusters`, and then for each cluster either `lone`, or `rings`, `repeats`,
// `decompose`, `trace`, `cycles`, `repair` and `holes`.

mod boolean;
mod check;
mod clusters;
mod cycles;
mod decompose;
mod error;
mod figure;
mod findings;
mod geometry;
mod holes;
mod index;
mod invariants;
mod lone;
mod matrix;
pub mod mixed;
mod nodes;
mod options;
mod prepared;
mod repair;
mod repeats;
mod rings;
mod select;
mod slabs;
mod snap;
mod sources;
mod spare;
mod subdivision;
mod trace;

pub use boolean::{Decomposition, boolean, evaluate};
pub use check::check;
pub use error::Error;
pub use figure::{Collection, Figure, Path};
pub use options::Options;
pub use prepared::Prepared;
pub use snap::snapped;
pub use subdivision::{Cell, Locator, Subdivision};
