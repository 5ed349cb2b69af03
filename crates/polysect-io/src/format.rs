use std::fmt;
use std::path::Path;

use crate::Geometry;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Well-known text.
    Wkt,
    /// Well-known text that is written with its SRID, as PostGIS does.
    Ewkt,
    /// Well-known binary, also extended and in hexadecimal.
    Wkb,
    /// GeoJSON.
    GeoJson,
    /// The filled shapes of an SVG drawing.
    Svg,
    /// ESRI shapefiles.
    Shapefile,
    /// Wavefront OBJ.
    Obj,
    /// STL: binary or text to read, binary to write.
    Stl,
    /// Geomview's OFF.
    Off,
    /// PLY: binary or text to read, text to write.
    Ply,
    /// 3MF, in millimetres.
    ThreeMf,
    /// Binary glTF.
    Glb,
    /// UNIGRAFIX scenes.
    Unigrafix,
    /// Points, one on each line, with spaces between their coordinates.
    Xyz,
    /// Points, one on each line, with commas between their coordinates.
    Csv,
    /// The half-spaces of cddlib, to read.
    Ine,
    /// Exact shapes of any dimension, as JSON.
    Polysolid,
    /// A picture of a 2D or 3D shape, to write.
    Png,
    /// The outlines of a DXF drawing: text or binary to read, text to write.
    Dxf,
    /// The tree of a model, as OpenSCAD exports it, to read with the `csg` module.
    Csg,
    /// GeoPackage: layers in an SQLite database.
    GeoPackage,
    /// GeoParquet, with its geometries as WKB.
    GeoParquet,
    /// FlatGeobuf.
    FlatGeobuf,
    /// A shapefile in a ZIP archive.
    ZippedShapefile,
    /// glTF as text, to read.
    Gltf,
}

struct Description {
    name: &'static str,
    extensions: &'static [&'static str],
    dimension: Option<usize>,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Wkt,
        Self::Ewkt,
        Self::Wkb,
        Self::GeoJson,
        Self::Svg,
        Self::Shapefile,
        Self::Obj,
        Self::Stl,
        Self::Off,
        Self::Ply,
        Self::ThreeMf,
        Self::Glb,
        Self::Unigrafix,
        Self::Xyz,
        Self::Csv,
        Self::Ine,
        Self::Polysolid,
        Self::Png,
        Self::Dxf,
        Self::Csg,
        Self::GeoPackage,
        Self::GeoParquet,
        Self::FlatGeobuf,
        Self::ZippedShapefile,
        Self::Gltf,
    ];

    fn description(self) -> Description {
        let (name, extensions, dimension): (_, &[_], _) = match self {
            Self::Wkt => ("WKT", &["wkt"], Some(2)),
            Self::Ewkt => ("EWKT", &["ewkt"], Some(2)),
            Self::Wkb => ("WKB", &["wkb"], Some(2)),
            Self::GeoJson => ("GeoJSON", &["geojson", "json"], Some(2)),
            Self::Svg => ("SVG", &["svg"], Some(2)),
            Self::Shapefile => ("shapefile", &["shp"], Some(2)),
            Self::Obj => ("OBJ", &["obj"], Some(3)),
            Self::Stl => ("STL", &["stl"], Some(3)),
            Self::Off => ("OFF", &["off"], Some(3)),
            Self::Ply => ("PLY", &["ply"], Some(3)),
            Self::ThreeMf => ("3MF", &["3mf"], Some(3)),
            Self::Glb => ("GLB", &["glb"], Some(3)),
            Self::Gltf => ("glTF", &["gltf"], Some(3)),
            Self::Unigrafix => ("UNIGRAFIX", &["ug"], Some(3)),
            Self::Xyz => ("XYZ", &["xyz"], None),
            Self::Csv => ("CSV", &["csv"], None),
            Self::Ine => ("cddlib", &["ine"], None),
            Self::Polysolid => ("polysolid", &["polysolid"], None),
            Self::Png => ("PNG", &["png"], None),
            Self::Dxf => ("DXF", &["dxf"], Some(2)),
            Self::Csg => ("CSG", &["csg"], None),
            Self::GeoPackage => ("GeoPackage", &["gpkg"], Some(2)),
            Self::GeoParquet => ("GeoParquet", &["parquet", "geoparquet"], Some(2)),
            Self::FlatGeobuf => ("FlatGeobuf", &["fgb"], Some(2)),
            Self::ZippedShapefile => ("zipped shapefile", &["zip"], Some(2)),
        };
        Description { name, extensions, dimension }
    }

    /// Its file extensions, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        self.description().extensions
    }

    /// The format with this extension, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.strip_prefix('.').unwrap_or(name);
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.extensions().iter().any(|known| known.eq_ignore_ascii_case(name)))
    }

    /// The format that a path's extension names.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_name(path.as_ref().extension()?.to_str()?)
    }

    /// The dimension of the shapes that it holds, if that is fixed.
    pub fn dimension(self) -> Option<usize> {
        self.description().dimension
    }

    /// Whether a shape of this kind can be written in it.
    pub fn holds(self, shape: &Geometry) -> bool {
        match shape {
            Geometry::Points2(_) | Geometry::Points3(_) => matches!(self, Self::Xyz | Self::Csv | Self::Png),
            #[cfg(feature = "polysolid")]
            Geometry::Polysolid(_) => self == Self::Polysolid,
            _ if matches!(self, Self::Polysolid | Self::Png) => true,
            _ => self.is_writable() && self.dimension() == Some(shape.dimension()),
        }
    }

    /// Whether it is written as binary data.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Wkb | Self::Stl | Self::ThreeMf | Self::Glb | Self::Png) || self.is_table()
    }

    /// Whether it holds a layer as a table with typed columns, and its coordinate system.
    pub fn is_table(self) -> bool {
        matches!(
            self,
            Self::Shapefile | Self::ZippedShapefile | Self::GeoPackage | Self::GeoParquet | Self::FlatGeobuf
        )
    }

    /// Whether anything can be written in it.
    pub fn is_writable(self) -> bool {
        !matches!(self, Self::Ine | Self::Csg | Self::Gltf)
    }

    /// Whether its faces are triangles, which a result must then be valid as.
    pub fn has_only_triangles(self) -> bool {
        matches!(self, Self::Stl | Self::ThreeMf | Self::Glb)
    }

    /// Whether its coordinates have 32 bits, which a result must then be valid in.
    pub fn has_single_precision(self) -> bool {
        matches!(self, Self::Stl | Self::Glb | Self::Gltf)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.description().name)
    }
}
