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

mod error;
mod format;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "ine")]
mod ine;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "points")]
mod points;
#[cfg(feature = "polysolid")]
mod polysolid;
#[cfg(feature = "stl")]
mod stl;
#[allow(dead_code, reason = "each format uses some of it")]
mod text;
#[cfg(feature = "unigrafix")]
mod unigrafix;
#[cfg(feature = "wkt")]
mod wkt;

use std::io::Write;
use std::path::Path;

pub use error::{Error, Place};
pub use format::Format;
use polysect_topology::{Mesh, Region, Scene};

/// What a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// Polygons in the plane.
    Region(Region),
    /// Faces in space.
    Mesh(Mesh),
    /// Faces and wires in a hierarchy of instances.
    Scene(Box<Scene>),
    /// Points in the plane.
    Points2(Vec<[f64; 2]>),
    /// Points in space.
    Points3(Vec<[f64; 3]>),
    /// An exact set in any dimension.
    #[cfg(feature = "polysolid")]
    Polysolid(Box<polysect_polysolid::Polysolid>),
}

impl Shape {
    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Region(_) | Self::Points2(_) => 2,
            Self::Mesh(_) | Self::Scene(_) | Self::Points3(_) => 3,
            #[cfg(feature = "polysolid")]
            Self::Polysolid(solid) => solid.dimension(),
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

/// Reads a whole file. Text may be UTF-8 or UTF-16, with any line ends.
pub fn read(bytes: &[u8], format: Format) -> Result<Contents, Error> {
    read_from(bytes, format, None)
}

/// Like [`read`], for a file that may include others from in or below its `folder`.
pub fn read_in(folder: impl AsRef<Path>, bytes: &[u8], format: Format) -> Result<Contents, Error> {
    read_from(bytes, format, Some(folder.as_ref()))
}

#[allow(unused_variables, reason = "unused when features are off")]
fn read_from(bytes: &[u8], format: Format, folder: Option<&Path>) -> Result<Contents, Error> {
    match format {
        #[cfg(feature = "unigrafix")]
        Format::Unigrafix => unigrafix::read(&text::decode(bytes), folder),
        #[cfg(feature = "wkt")]
        Format::Wkt => wkt::read(&text::decode(bytes)),
        #[cfg(feature = "geojson")]
        Format::GeoJson => geojson::read(&text::decode(bytes)),
        #[cfg(feature = "obj")]
        Format::Obj => obj::read(&text::decode(bytes)),
        #[cfg(feature = "stl")]
        Format::Stl => stl::read(bytes),
        #[cfg(feature = "points")]
        Format::Xyz | Format::Csv => points::read(&text::decode(bytes), format),
        #[cfg(feature = "ine")]
        Format::Ine => ine::read(&text::decode(bytes)),
        #[cfg(feature = "polysolid")]
        Format::Polysolid => polysolid::read(&text::decode(bytes)),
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
        #[cfg(feature = "polysolid")]
        (Shape::Polysolid(solid), Format::Polysolid) => Ok(polysolid::write(solid, writer)?),
        (Shape::Scene(scene), _) => write(&Shape::Mesh(scene.flattened()?.mesh), format, writer),
        _ if format.holds(shape) => Err(Error::Disabled(format)),
        _ => Err(Error::Dimension { format, dimension: shape.dimension() }),
    }
}
