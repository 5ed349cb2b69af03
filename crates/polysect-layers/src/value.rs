//! Attributes and their types.

use std::fmt;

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
    /// Text. Dates and times are text too, as ISO 8601 spells them; their [`Column`] tells them apart.
    Text(String),
    /// A list, an object or a very long integer, as JSON text.
    Json(String),
    /// Binary data. As text, it is hexadecimal.
    Bytes(Vec<u8>),
}

impl Value {
    /// As a number, if it is one. True is 1.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Boolean(value) => Some(f64::from(u8::from(value))),
            Self::Integer(value) => Some(value as f64),
            Self::Real(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn kind(&self) -> Option<Kind> {
        Some(match self {
            Self::Null => return None,
            Self::Boolean(_) => Kind::Boolean,
            Self::Integer(_) => Kind::Int64,
            Self::Real(_) => Kind::Float64,
            Self::Text(_) => Kind::Text,
            Self::Json(_) => Kind::Json,
            Self::Bytes(_) => Kind::Bytes,
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Boolean(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Text(text) | Self::Json(text) => f.write_str(text),
            Self::Bytes(bytes) => bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}")),
        }
    }
}

/// The type of a column. Each may hold nulls too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// True or false.
    Boolean,
    /// Whole numbers of 16 bits.
    Int16,
    /// Whole numbers of 32 bits.
    Int32,
    /// Whole numbers of 64 bits.
    Int64,
    /// Floats of 32 bits.
    Float32,
    /// Floats of 64 bits.
    Float64,
    /// Text.
    Text,
    /// Text such as `2024-03-01`.
    Date,
    /// Text such as `2024-03-01T12:00:00`, perhaps with a fraction and a zone.
    DateTime,
    /// Lists and objects.
    Json,
    /// Binary data.
    Bytes,
}

impl Kind {
    fn holds(self, value: &Value) -> bool {
        match (self, value) {
            (Self::Int16, &Value::Integer(whole)) => i16::try_from(whole).is_ok(),
            (Self::Int32, &Value::Integer(whole)) => i32::try_from(whole).is_ok(),
            (Self::Float32, &Value::Real(real)) => f64::from(real as f32) == real,
            (Self::Float64, Value::Integer(whole)) => whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS,
            (Self::Text, _) | (Self::Date | Self::DateTime, Value::Text(_)) => true,
            _ => value.kind().is_none_or(|kind| kind == self),
        }
    }

    /// The narrowest type that holds this one's values and another. Text holds all.
    pub(crate) fn widened(self, value: &Value) -> Self {
        let wider: &[Self] = match self {
            Self::Int16 | Self::Int32 | Self::Int64 => &[Self::Int64, Self::Float64],
            Self::Float32 => &[Self::Float64],
            _ => &[],
        };
        [self].iter().chain(wider).copied().find(|kind| kind.holds(value)).unwrap_or(Self::Text)
    }
}

/// An attribute that the features of a layer have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its name.
    pub name: String,
    /// Its type.
    pub kind: Kind,
}

impl Column {
    /// Of a name and a type.
    pub fn new(name: impl Into<String>, kind: Kind) -> Self {
        Self { name: name.into(), kind }
    }
}
