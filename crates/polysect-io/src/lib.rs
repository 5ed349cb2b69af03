//! File formats for regions and meshes, each behind a feature of its name.
//!
//! Text is read and written without loss: a number has the fewest digits that give back its bits.
//!
//! ```
//! use polysect_io::{Format, Shape};
//!
//! let contents = polysect_io::read(b"POLYGON ((0 0, 0.1 0, 0 2, 0 0))", Format::Wkt)?;
//! let mut text = Vec::new();
//! polysect_io::write(&contents.shape, Format::Wkt, &mut text)?;
//! assert_eq!(text, b"POLYGON ((0 0, 0.1 0, 0 2, 0 0))\n");
//! # Ok::<(), polysect_io::Error>(())
//! ```
#![cfg_attr(not(feature = "all"), allow(dead_code, reason = "each format uses some of what they share"))]

mod binary;
mod collector;
mod colour;
mod companions;
mod error;
mod format;
mod frame;
mod labeller;
mod layer;
mod options;
mod surface;
mod text;
mod writing;
#[cfg(any(feature = "3mf", feature = "svg"))]
mod xml;

#[cfg(feature = "draw")]
pub mod draw;
#[cfg(feature = "polysolid")]
mod exact;
#[cfg(feature = "geojson")]
mod geojson;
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

pub use error::{Error, Place};
pub use format::Format;
pub use frame::{Crs, Frame, Page};
pub use layer::{Feature, Layer, Value};
pub use options::{Options, WriteOptions};
use polysect_topology::{Mesh, Region, Scene};
#[cfg(feature = "obj")]
pub use writing::{MATERIALS_HEADING, write_materials};
pub use writing::{write, write_with};

/// What a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// Polygons in the plane.
    Region(Region),
    /// Features in the plane, each with its polygons, lines and attributes.
    Layer(Layer),
    /// Faces in space.
    Mesh(Mesh),
    /// Faces and wires in a hierarchy of instances.
    Scene(Box<Scene>),
    /// Points in the plane.
    Points2(Vec<[f64; 2]>),
    /// Points in space.
    Points3(Vec<[f64; 3]>),
    /// An exact shape in any dimension.
    #[cfg(feature = "polysolid")]
    Polysolid(polysect_polysolid::Polysolid),
}

impl Shape {
    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Region(_) | Self::Layer(_) | Self::Points2(_) => 2,
            Self::Mesh(_) | Self::Scene(_) | Self::Points3(_) => 3,
            #[cfg(feature = "polysolid")]
            Self::Polysolid(shape) => shape.dimension(),
        }
    }
}

/// A file that has been read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contents {
    /// All of its polygons or faces.
    pub shape: Shape,
    /// What its coordinates refer to.
    pub frame: Frame,
    /// What was mended or skipped, in words for the user.
    pub notes: Vec<String>,
}

impl Contents {
    pub(crate) fn noted(shape: Shape, notes: Vec<String>) -> Self {
        Self { shape, frame: Frame::default(), notes }
    }
}

impl From<Shape> for Contents {
    fn from(shape: Shape) -> Self {
        Self::noted(shape, Vec::new())
    }
}

/// Reads a whole file. Text may be UTF-8 or UTF-16, with any line ends.
pub fn read(bytes: &[u8], format: Format) -> Result<Contents, Error> {
    read_with(bytes, format, &Options::default())
}

/// Like [`read`], with options.
#[allow(unused_variables, reason = "unused when features are off")]
pub fn read_with(bytes: &[u8], format: Format, options: &Options) -> Result<Contents, Error> {
    match format {
        #[cfg(feature = "unigrafix")]
        Format::Unigrafix => unigrafix::read(&text::decode(bytes), options.folder.as_deref()),
        #[cfg(feature = "wkt")]
        Format::Wkt | Format::Ewkt => wkt::read(&text::decode(bytes), options.as_layer),
        #[cfg(feature = "geojson")]
        Format::GeoJson => geojson::read(&text::decode(bytes), options.as_layer),
        #[cfg(feature = "obj")]
        Format::Obj => obj::read(&text::decode(bytes), options),
        #[cfg(feature = "off")]
        Format::Off => off::read(&text::decode(bytes), options.as_scene),
        #[cfg(feature = "ply")]
        Format::Ply => ply::read(bytes, options.as_scene),
        #[cfg(feature = "3mf")]
        Format::ThreeMf => threemf::read(bytes, options.as_scene),
        #[cfg(feature = "wkb")]
        Format::Wkb => wkb::read(bytes, options.as_layer),
        #[cfg(feature = "svg")]
        Format::Svg => svg::read(&text::to_str(&text::decode(bytes)), options),
        #[cfg(feature = "shapefile")]
        Format::Shapefile => shapefile::read(bytes, options),
        Format::Glb | Format::Png => Err(Error::WriteOnly(format)),
        #[cfg(feature = "stl")]
        Format::Stl => stl::read(bytes, options.unwelded),
        #[cfg(feature = "points")]
        Format::Xyz | Format::Csv => points::read(&text::decode(bytes)),
        #[cfg(feature = "polysolid")]
        Format::Ine | Format::Polysolid => exact::read(&text::decode(bytes), format),
        #[allow(unreachable_patterns, reason = "reached when a feature is off")]
        _ => Err(Error::Disabled(format)),
    }
}
