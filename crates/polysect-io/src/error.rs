use std::fmt;

use crate::Format;

/// Where in a file a fault is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// In text.
    Text {
        /// From 1.
        line: usize,
        /// In bytes, from 1.
        column: usize,
    },
    /// In binary data, from 0.
    Byte(usize),
    /// In how the parts of an archive fit together.
    Archive,
    /// In a database or a table of columns. The cause names the row, if it is in one.
    Table,
    /// In how the parts of a scene refer to each other. The cause names the part.
    Scene,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text { line, column } => write!(f, "line {line}, column {column}"),
            Self::Byte(offset) => write!(f, "byte {offset}"),
            Self::Archive => f.write_str("in the archive"),
            Self::Table => f.write_str("in the table"),
            Self::Scene => f.write_str("in the scene"),
        }
    }
}

/// Why a file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file breaks its format's rules, or passes a limit.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Malformed {
        /// Where.
        place: Place,
        /// What is wrong.
        cause: String,
    },
    /// A file that a model imports is not found, or is outside the folders that it may reach.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Import {
        /// Where the model names it.
        place: Place,
        /// Its name, and what is wrong.
        cause: String,
    },
    /// The file has layers, but none of the name that was asked for.
    #[error("there is no layer {name:?}; the layers are {known:?}")]
    #[non_exhaustive]
    NoLayer {
        /// What was asked for.
        name: String,
        /// The names of the first layers that the file has.
        known: Vec<String>,
    },
    /// The file has several layers of these names, and none was chosen.
    #[error("there are several layers: {0:?}")]
    SeveralLayers(Vec<String>),
    /// The format has several files, and was to be written to one stream.
    #[error("a {0} consists of several files, so it needs a file's name")]
    SeveralFiles(Format),
    /// The format is for shapes of another dimension or kind.
    #[error("the {format} format cannot hold this {dimension}D shape")]
    #[non_exhaustive]
    Dimension {
        /// The format asked for.
        format: Format,
        /// The shape's dimension.
        dimension: usize,
    },
    /// A coordinate is not finite, or overflows the format's numbers.
    #[error("the {format} format cannot hold the coordinate {value:e}")]
    #[non_exhaustive]
    OutOfRange {
        /// The format asked for.
        format: Format,
        /// The first such coordinate.
        value: f64,
    },
    /// The format spells coordinate systems in a way that this one cannot be converted to.
    #[error(
        "the coordinate system {crs} cannot be converted faithfully for the {format} format\n  GeoJSON and GeoParquet hold any definition as it is"
    )]
    #[non_exhaustive]
    Crs {
        /// The format asked for.
        format: Format,
        /// The system.
        crs: polysect_layers::Crs,
    },
    /// A scene cannot be expanded, or a mesh cannot be built.
    #[error(transparent)]
    Scene(#[from] polysect_geometry::ShapeError),
    /// The format can only be read.
    #[error("the {0} format can be read, but not written")]
    ReadOnly(Format),
    /// The format can only be written.
    #[error("the {0} format can be written, but not read")]
    WriteOnly(Format),
    /// The file is a model, which only an engine can make a shape of. The `csg` module reads its tree.
    #[error("the CSG format holds a model that must be evaluated, and no shape")]
    Model,
    /// PNG holds no shape.
    #[error("PNG holds only a picture of a shape, which polysect-shape draws")]
    Picture,
    /// The crate was built without the format's feature.
    #[error("the {0} format is not part of this build")]
    Disabled(Format),
    /// The writer failed, or a further file cannot be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    pub(crate) fn at(place: Place, cause: impl Into<String>) -> Self {
        Self::Malformed { place, cause: cause.into() }
    }

    pub(crate) fn at_byte(offset: usize, cause: impl Into<String>) -> Self {
        Self::at(Place::Byte(offset), cause)
    }

    pub(crate) fn in_table(cause: impl Into<String>) -> Self {
        Self::at(Place::Table, cause)
    }

    pub(crate) fn no_layer<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self::NoLayer {
            name: name.to_owned(),
            known: known.into_iter().take(50).map(str::to_owned).collect(),
        }
    }

    /// For a fault in one `part` of a file that has several.
    pub(crate) fn within(self, part: &str) -> Self {
        match self {
            Self::Malformed { place, cause } => Self::at(place, format!("in {part}, {cause}")),
            other => other,
        }
    }
}
