use std::fmt;
use std::path::Path;

use crate::Shape;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Well-known text.
    Wkt,
    /// GeoJSON.
    GeoJson,
    /// Wavefront OBJ.
    Obj,
    /// STL: binary or text to read, binary to write.
    Stl,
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
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Wkt,
        Self::GeoJson,
        Self::Obj,
        Self::Stl,
        Self::Unigrafix,
        Self::Xyz,
        Self::Csv,
        Self::Ine,
        Self::Polysolid,
    ];

    /// Its file extensions, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Wkt => &["wkt"],
            Self::GeoJson => &["geojson", "json"],
            Self::Obj => &["obj"],
            Self::Stl => &["stl"],
            Self::Unigrafix => &["ug"],
            Self::Xyz => &["xyz"],
            Self::Csv => &["csv"],
            Self::Ine => &["ine"],
            Self::Polysolid => &["polysolid"],
        }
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
        match self {
            Self::Wkt | Self::GeoJson => Some(2),
            Self::Obj | Self::Stl | Self::Unigrafix => Some(3),
            Self::Xyz | Self::Csv | Self::Ine | Self::Polysolid => None,
        }
    }

    /// Whether a shape of this kind can be written in it.
    pub fn holds(self, shape: &Shape) -> bool {
        match shape {
            Shape::Points2(_) | Shape::Points3(_) => matches!(self, Self::Xyz | Self::Csv),
            #[cfg(feature = "polysolid")]
            Shape::Polysolid(_) => self == Self::Polysolid,
            _ => self == Self::Polysolid || self.dimension() == Some(shape.dimension()),
        }
    }

    /// Whether it is written as binary data.
    pub fn is_binary(self) -> bool {
        self == Self::Stl
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Wkt => "WKT",
            Self::GeoJson => "GeoJSON",
            Self::Obj => "OBJ",
            Self::Stl => "STL",
            Self::Unigrafix => "UNIGRAFIX",
            Self::Xyz => "XYZ",
            Self::Csv => "CSV",
            Self::Ine => "cddlib",
            Self::Polysolid => "polysolid",
        })
    }
}
