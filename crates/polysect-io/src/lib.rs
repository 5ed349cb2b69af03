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

#[allow(dead_code, reason = "each 2D format uses some of it")]
mod collector;
mod error;
#[cfg(feature = "polysolid")]
mod exact;
mod format;
#[cfg(feature = "geojson")]
mod geojson;

mod layer;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "points")]
mod points;

#[cfg(feature = "stl")]
mod stl;
#[allow(dead_code, reason = "each format uses some of it")]
mod text;
#[cfg(feature = "unigrafix")]
mod unigrafix;
#[cfg(feature = "wkt")]
mod wkt;

use std::io::Write;
use std::path::PathBuf;

pub use error::{Error, Place};
pub use format::Format;
pub use layer::{Feature, Layer, Value};
use polysect_topology::{Mesh, Region, Scene};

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
    /// What was skipped, in words for the user.
    pub notes: Vec<String>,
}

impl From<Shape> for Contents {
    fn from(shape: Shape) -> Self {
        Self { shape, notes: Vec::new() }
    }
}

/// How a file is read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The file may include others from in or below this folder. Without it, it may include none.
    pub folder: Option<PathBuf>,
    /// Whether a 2D file gives a [`Layer`], instead of one region of all its polygons.
    pub as_layer: bool,
}

impl Options {
    /// Sets the folder.
    #[must_use]
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = Some(folder.into());
        self
    }

    /// Sets whether a 2D file gives a layer.
    #[must_use]
    pub fn with_as_layer(mut self, as_layer: bool) -> Self {
        self.as_layer = as_layer;
        self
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
        Format::Wkt => wkt::read(&text::decode(bytes), options.as_layer),
        #[cfg(feature = "geojson")]
        Format::GeoJson => geojson::read(&text::decode(bytes), options.as_layer),
        #[cfg(feature = "obj")]
        Format::Obj => obj::read(&text::decode(bytes)),
        #[cfg(feature = "stl")]
        Format::Stl => stl::read(bytes),
        #[cfg(feature = "points")]
        Format::Xyz | Format::Csv => points::read(&text::decode(bytes)),
        #[cfg(feature = "polysolid")]
        Format::Ine | Format::Polysolid => exact::read(&text::decode(bytes), format),
        #[allow(unreachable_patterns, reason = "reached when a feature is off")]
        _ => Err(Error::Disabled(format)),
    }
}

/// Writes a shape. Faces with holes become triangles where the format has no holes, and a scene
/// becomes its faces where the format has no instances.
pub fn write(shape: &Shape, format: Format, writer: &mut impl Write) -> Result<(), Error> {
    let not_finite = |points: &[f64]| points.iter().copied().find(|value| !value.is_finite());
    let fault = match shape {
        Shape::Region(region) => not_finite(region.coordinates().as_flattened()),
        Shape::Layer(layer) => layer.features.iter().find_map(|feature| {
            let lists = feature.paths.iter().map(Vec::as_slice).chain([feature.region.coordinates()]);
            lists.map(<[_]>::as_flattened).find_map(not_finite)
        }),
        Shape::Mesh(mesh) => not_finite(mesh.coordinates().as_flattened()),
        Shape::Points2(points) => not_finite(points.as_flattened()),
        Shape::Points3(points) => not_finite(points.as_flattened()),
        #[cfg(feature = "polysolid")]
        Shape::Polysolid(_) => None,
        Shape::Scene(scene) => {
            scene.check()?;
            scene
                .definitions
                .iter()
                .chain([&scene.root])
                .find_map(|group| not_finite(group.mesh.coordinates().as_flattened()))
        }
    };
    if let Some(value) = fault {
        return Err(Error::OutOfRange { format, value });
    }
    match (shape, format) {
        #[cfg(feature = "wkt")]
        (Shape::Region(region), Format::Wkt) => Ok(wkt::write(region, writer)?),
        #[cfg(feature = "geojson")]
        (Shape::Region(region), Format::GeoJson) => Ok(geojson::write(region, writer)?),
        #[cfg(feature = "wkt")]
        (Shape::Layer(layer), Format::Wkt) => Ok(wkt::write_layer(layer, writer)?),
        #[cfg(feature = "geojson")]
        (Shape::Layer(layer), Format::GeoJson) => Ok(geojson::write_layer(layer, writer)?),
        #[cfg(feature = "obj")]
        (Shape::Mesh(mesh), Format::Obj) => Ok(obj::write(mesh, writer)?),
        #[cfg(feature = "stl")]
        (Shape::Mesh(mesh), Format::Stl) => stl::write(mesh, writer),
        #[cfg(feature = "unigrafix")]
        (Shape::Scene(scene), Format::Unigrafix) => Ok(unigrafix::write(scene, writer)?),
        #[cfg(feature = "unigrafix")]
        (Shape::Mesh(mesh), Format::Unigrafix) => Ok(unigrafix::write(&mesh.clone().into(), writer)?),
        #[cfg(feature = "points")]
        (Shape::Points2(list), Format::Xyz | Format::Csv) => Ok(points::write(list, format, writer)?),
        #[cfg(feature = "points")]
        (Shape::Points3(list), Format::Xyz | Format::Csv) => Ok(points::write(list, format, writer)?),
        (Shape::Scene(scene), _) => write(&Shape::Mesh(scene.flattened()?.mesh), format, writer),
        #[cfg(feature = "polysolid")]
        (_, Format::Polysolid) => exact::write(shape, writer),
        _ if format.holds(shape) => Err(Error::Disabled(format)),
        _ => Err(Error::Dimension { format, dimension: shape.dimension() }),
    }
}
