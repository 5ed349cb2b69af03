//! File formats for regions and meshes, each behind a feature of its name.
//!
//! Text is read and written without loss: a number has the fewest digits that give back its bits.
//!
//! ```
//! use polysect_io::{Format, Geometry};
//!
//! let contents = polysect_io::read(b"POLYGON ((0 0, 0.1 0, 0 2, 0 0))", Format::Wkt, &Default::default())?;
//! let mut text = Vec::new();
//! polysect_io::write(&contents.shape, Format::Wkt, &Default::default(), &mut text)?;
//! assert_eq!(text, b"POLYGON ((0 0, 0.1 0, 0 2, 0 0))\n");
//! # Ok::<(), polysect_io::Error>(())
//! ```
#![cfg_attr(not(feature = "all"), allow(dead_code, reason = "each format uses some of what they share"))]

mod artwork;
mod binary;
mod budget;

mod collector;
mod colour;
mod companions;
mod contents;
mod conversion;
#[cfg(any(feature = "dxf", feature = "svg"))]
mod drawing;
mod encoding;
mod error;
mod format;
mod frame;
#[cfg(feature = "csg")]
mod imported;
mod labeller;
mod losses;
mod options;
mod parts;
mod polyline;
mod reading;
mod surface;
mod text;
mod textures;
mod writing;
#[cfg(any(feature = "3mf", feature = "svg"))]
mod xml;

#[cfg(feature = "csg")]
pub mod csg;
#[cfg(feature = "dxf")]
mod dxf;
#[cfg(feature = "polysolid")]
mod exact;
#[cfg(feature = "flatgeobuf")]
mod flatgeobuf;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "geoparquet")]
mod geoparquet;
#[cfg(feature = "glb")]
mod glb;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "off")]
mod off;
#[cfg(feature = "ply")]
mod ply;
#[cfg(feature = "points")]
mod points;
#[cfg(feature = "shapefile")]
mod shapefile;
#[cfg(feature = "stl")]
mod stl;
#[cfg(feature = "svg")]
mod svg;
#[cfg(feature = "3mf")]
mod threemf;
#[cfg(feature = "unigrafix")]
mod unigrafix;
#[cfg(feature = "wkb")]
mod wkb;
#[cfg(feature = "wkt")]
mod wkt;

pub use artwork::Artwork;
pub use contents::{Contents, Geometry};
pub use error::{Error, Place};
pub use format::Format;
pub use frame::{Frame, Page, Unit};
pub use losses::losses;
pub use options::{ReadOptions, WriteOptions};
use polysect_layers::{Column, Crs, Feature, Kind, Layer, Value};
pub use reading::{open, read};
pub use text::Markup;
pub use textures::texture_files;
#[cfg(feature = "geopackage")]
pub use writing::add_to_geopackage;
pub use writing::write;
#[cfg(feature = "shapefile")]
pub use writing::write_shapefile;
#[cfg(feature = "obj")]
pub use {obj::MATERIALS_HEADING, writing::write_materials};
