//! Features with attributes, as in a map.

use std::fmt;

use polysect_topology::Region;

/// The value of an attribute.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    #[default]
    Null,
    /// True or false.
    Boolean(bool),
    /// A number that was written without a fraction or an exponent.
    Integer(i64),
    /// Any other number.
    Real(f64),
    /// Text.
    Text(String),
    /// A list, an object or a very long integer, as JSON text.
    Json(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Boolean(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Text(text) | Self::Json(text) => f.write_str(text),
        }
    }
}

/// One thing in a map.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// Its polygons.
    pub region: Region,
    /// Its open lines.
    pub paths: Vec<Vec<[f64; 2]>>,
    /// Its attributes, by name, in the order of the file.
    pub attributes: Vec<(String, Value)>,
}

impl Feature {
    /// Of polygons only.
    pub fn of_region(region: Region, attributes: Vec<(String, Value)>) -> Self {
        Self { region, paths: Vec::new(), attributes }
    }

    /// Of open lines only.
    pub fn of_paths(paths: Vec<Vec<[f64; 2]>>, attributes: Vec<(String, Value)>) -> Self {
        Self { region: Region::new(), paths, attributes }
    }

    /// An attribute by its name.
    pub fn attribute(&self, name: &str) -> Option<&Value> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| &attribute.1)
    }
}

/// Features in the order of their file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// Those without a geometry are among them, so that positions match the file's.
    pub features: Vec<Feature>,
}

impl FromIterator<Feature> for Layer {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        Self { features: features.into_iter().collect() }
    }
}
