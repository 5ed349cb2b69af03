//! Map layers: features with typed attributes and ids, their coordinate systems, and the operations of a GIS.
//!
//! ```
//! use polysect_layers::{Feature, How, Layer, Options, Value, overlay};
//! use polysect_geometry::Region;
//!
//! let layer = |x: f64, name: &str| {
//!     let square = Region::rectangle([x, 0.0], [x + 2.0, 2.0]);
//!     Layer::from_iter([Feature::of_region(square, vec![("name".into(), Value::Text(name.into()))])])
//! };
//! let both = overlay(&layer(0.0, "field"), &layer(1.0, "flood"), How::Intersection, &Options::default())?;
//! assert_eq!(both.features[0].region.area(), 2.0);
//! assert_eq!(both.features[0].attribute("name_2"), Some(&Value::Text("flood".into())));
//! # Ok::<(), polysect_layers::Error>(())
//! ```
//!
//! Each feature is computed alone, from the features that it meets. Neighbours still share their borders,
//! because a crossing is rounded to the nearest float whichever feature it is found for.

mod crs;
mod feature;
mod layer;
#[cfg(feature = "operations")]
mod operations;
mod value;

pub use crs::Crs;
pub use feature::Feature;
pub use layer::Layer;
#[cfg(feature = "operations")]
pub use operations::*;
pub use value::{Column, Kind, Value};
