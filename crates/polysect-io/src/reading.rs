//! Takes a file to its format's reader.
#![allow(unused_imports, unused_variables, reason = "each depends on the features")]

use std::path::Path;

use crate::encoding::decode;
use crate::{Contents, Error, Format, Geometry, ReadOptions, text};

/// Reads a whole file. Text may be UTF-8 or UTF-16, with any line ends.
///
/// A 3D file gives a scene if its faces have groups, colours or attributes, and otherwise a mesh. STL has
/// no indices, so each of its corners is a vertex until the mesh is [welded](polysect_geometry::Mesh::welded).
pub fn read(bytes: &[u8], format: Format, options: &ReadOptions) -> Result<Contents, Error> {
    let contents = read_format(bytes, format, options)?;
    Ok(completed(contents, format, options, bytes.trim_ascii().is_empty()))
}

/// Reads the file at a path. Unlike its bytes, that has the latest changes to a GeoPackage that another
/// program has open, and may be a folder of GeoParquet's parts.
pub fn open(path: &Path, format: Format, options: &ReadOptions) -> Result<Contents, Error> {
    let options = &options.clone().with_path(path);
    let complete = |contents| completed(contents, format, options, false);
    match format {
        #[cfg(feature = "geopackage")]
        Format::GeoPackage if path.is_file() => crate::geopackage::open(path, options).map(complete),
        #[cfg(feature = "geoparquet")]
        Format::GeoParquet if path.is_dir() => crate::geoparquet::open_folder(path, options).map(complete),
        _ => read(&std::fs::read(path)?, format, options),
    }
}

fn completed(mut contents: Contents, format: Format, options: &ReadOptions, is_blank: bool) -> Contents {
    contents.frame.crs = options.crs.clone().or(contents.frame.crs);
    if format == Format::Stl {
        contents.precision = polysect_geometry::Precision::Single;
    }
    if let Some(what) = lack_of(&contents.shape).filter(|_| contents.differences.is_empty()) {
        contents.notes.push(if is_blank {
            "the file is empty".to_owned()
        } else {
            format!("found no {what}")
        });
    }
    contents
}

/// What a shape would hold, if it holds nothing.
fn lack_of(shape: &Geometry) -> Option<&'static str> {
    match shape {
        Geometry::Region(region) => region.is_empty().then_some("polygons"),
        Geometry::Layer(layer) => layer.features.iter().all(|it| it.is_empty()).then_some("geometries"),
        Geometry::Mesh(mesh) => mesh.is_empty().then_some("faces"),
        Geometry::Scene(scene) => {
            let root = &scene.root;
            (root.mesh.is_empty() && root.wires.is_empty() && root.instances.is_empty()).then_some("faces")
        }
        Geometry::Points2(points) => points.is_empty().then_some("points"),
        Geometry::Points3(points) => points.is_empty().then_some("points"),
        #[cfg(feature = "polysolid")]
        Geometry::Polysolid(_) => None,
    }
}

fn read_format(bytes: &[u8], format: Format, options: &ReadOptions) -> Result<Contents, Error> {
    match format {
        #[cfg(feature = "unigrafix")]
        Format::Unigrafix => crate::unigrafix::read(&decode(bytes), options.folder()),
        #[cfg(feature = "wkt")]
        Format::Wkt | Format::Ewkt => crate::wkt::read(&decode(bytes), options),
        #[cfg(feature = "geojson")]
        Format::GeoJson => crate::geojson::read(&decode(bytes), options),
        #[cfg(feature = "obj")]
        Format::Obj => crate::obj::read(&text::zeros_as_blanks(decode(bytes)), options),
        #[cfg(feature = "off")]
        Format::Off => crate::off::read(&decode(bytes)),
        #[cfg(feature = "ply")]
        Format::Ply => crate::ply::read(bytes, options),
        #[cfg(feature = "3mf")]
        Format::ThreeMf => crate::threemf::read(bytes),
        #[cfg(feature = "wkb")]
        Format::Wkb => crate::wkb::read(bytes, options),
        #[cfg(feature = "svg")]
        Format::Svg => crate::svg::read(&crate::xml::decode(bytes), options),
        #[cfg(feature = "dxf")]
        Format::Dxf => crate::dxf::read(bytes, options),
        #[cfg(feature = "shapefile")]
        Format::Shapefile => crate::shapefile::read(bytes, options),
        Format::Csg => Err(Error::Model),
        #[cfg(feature = "shapefile")]
        Format::ZippedShapefile => crate::shapefile::archive::read(bytes, options),
        #[cfg(feature = "geopackage")]
        Format::GeoPackage => crate::geopackage::read(bytes, options),
        #[cfg(feature = "geoparquet")]
        Format::GeoParquet => crate::geoparquet::read(bytes, options),
        #[cfg(feature = "flatgeobuf")]
        Format::FlatGeobuf => crate::flatgeobuf::read(bytes, options),
        #[cfg(feature = "glb")]
        Format::Glb | Format::Gltf => crate::glb::read(bytes, options),
        Format::Png => Err(Error::WriteOnly(format)),
        #[cfg(feature = "stl")]
        Format::Stl => crate::stl::read(bytes),
        #[cfg(feature = "points")]
        Format::Xyz | Format::Csv => crate::points::read(&decode(bytes)),
        #[cfg(feature = "polysolid")]
        Format::Ine | Format::Polysolid => crate::exact::read(&decode(bytes), format),
        #[allow(unreachable_patterns, reason = "reached when a feature is off")]
        _ => Err(Error::Disabled(format)),
    }
}
