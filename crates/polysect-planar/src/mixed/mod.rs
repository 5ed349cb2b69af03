//! Points, lines and polygons together: booleans that keep every part, and how two shapes relate.
//!
//! ```
//! use polysect_planar::Figure;
//! use polysect_planar::mixed::{self, Indexed, Predicate};
//! use polysect_geometry::{Operation, Region};
//!
//! let park = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
//! let road = [vec![[-1.0, 1.0], [5.0, 1.0]]];
//! let park = Indexed::new(&park)?;
//! let road = Indexed::new(Figure::default().with_paths(&road))?;
//!
//! assert_eq!(mixed::boolean(Operation::Intersection, &road, &park)?.paths, [[[0.0, 1.0], [2.0, 1.0]]]);
//! assert_eq!(mixed::relate(&road, &park)?.to_string(), "101FF0212");
//! assert!(Predicate::Crosses.holds(&road, &park)?);
//! # Ok::<(), polysect_planar::Error>(())
//! ```
//!
//! # What a figure covers
//!
//! A figure is the union of its parts, and is closed: it holds its boundary. A polygon covers what an odd
//! number of its rings enclose, so one without area covers nothing. A path without length is a point.
//! The boundary of a figure is that of its polygons' union and, away from those polygons, the points at
//! which an odd number of its paths end.
//!
//! # The method
//!
//! All edges make one [`Subdivision`](crate::Subdivision), and each of its vertices, edges and faces is
//! labelled interior, boundary or exterior for each operand. A boolean selects labels, and the DE-9IM
//! matrix tallies them. Both are exact, since labels are decided before anything is rounded.
//!
//! Only what is near the other operand is swept. A stretch of a ring whose box is clear of the other operand
//! is replaced by its chord, which changes no winding number outside that box. An [`Indexed`] figure finds
//! such stretches in a tree of boxes, so a large one costs each small partner only what lies near it.

mod boolean;
mod indexed;
mod reach;
mod relate;
mod valid;

pub use self::boolean::{boolean, clip, difference, shared_area, union};
pub use self::indexed::Indexed;
pub use self::relate::relate;
pub use self::valid::{Repair, make_valid};
pub use crate::matrix::{Dimension, Matrix, Pattern, Predicate};
