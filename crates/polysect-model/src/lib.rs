//! Parts from primitives, extrusions and booleans, and their slices and shadows.
//!
//! A [`Part`] or a [`Sketch`] is a recipe. Building one computes nothing and cannot fail; all work and all
//! errors come when its mesh or region is asked for.
//!
//! ```
//! use polysect_model::{Part, Sketch};
//!
//! let outline = Sketch::square([40.0, 20.0], true) - Sketch::square([10.0, 10.0], true);
//! let rib = Part::cube([2.0, 20.0, 8.0], false).translate([10.0, -10.0, 0.0]);
//! let bracket = outline.extrude(3.0) + &rib + rib.mirror([1.0, 0.0, 0.0]);
//! assert_eq!(bracket.to_mesh()?.volume(), 2500.0);
//! # Ok::<(), polysect_model::Error>(())
//! ```
//!
//! # How a model is evaluated
//!
//! Transforms are multiplied on the way down to the primitives, whose vertices are so moved just once.
//! Booleans within booleans become one expression, which the engine rounds once. A part that is used twice,
//! or built twice in the same way, is evaluated once and then copied. Steps that do not wait for each
//! other run on all threads. Nothing recurses, so a model may be nested to any depth.

// `tree` is the recipe, `plan` turns it into steps, and `evaluate` runs those: on `operands` for booleans,
// and on `primitive`, `extrusion`, `revolution` and `planes` for the rest. `model` is the typed face of it.

mod error;
mod evaluate;
mod extrusion;
mod faces;
mod model;
mod operands;
mod parts;
mod plan;
mod planes;
mod primitive;
mod relief;
mod revolution;
mod rounding;
mod segments;
#[cfg(feature = "text")]
mod text;
mod transform;
mod tree;
mod walls;

pub use error::{Error, TRIANGLE_LIMIT};
pub use evaluate::Evaluated;
pub use extrusion::Extrusion;
pub use model::{Model, Part, Sketch};
pub use parts::connected_parts;
pub use planes::{
    Contours, contours, project, section, slice, split, split_region, split_solid, split_surface,
};
pub use revolution::Revolution;
pub use rounding::Rounding;
pub use segments::Segments;
#[cfg(feature = "text")]
pub use text::{Direction, Fonts, HorizontalAlign, Lettering, Text, VerticalAlign};
pub use transform::Transform;
pub use tree::Tree;
