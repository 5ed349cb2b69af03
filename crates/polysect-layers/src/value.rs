//! Attributes and their types.

use std::fmt;

use crate::Crs;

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
    /// A number with more digits than those two hold, written out without an exponent.
    Decimal(String),
    /// Text. Dates and times are text too, as ISO 8601 spells them; their [`Column`] tells them apart.
    Text(String),
    /// A list or an object, as JSON text.
    Json(String),
    /// Binary data. As text, it is hexadecimal.
    Bytes(Vec<u8>),
}

impl Value {
    /// The number that digits with a sign and a point spell. It is an integer or a float only if that
    /// gives the digits back.
    ///
    /// ```
    /// use polysect_layers::Value;
    ///
    /// assert_eq!(Value::of_digits("12.50"), Some(Value::Real(12.5)));
    /// assert_eq!(Value::of_digits("9007199254740993.5"), Some(Value::Decimal("9007199254740993.5".into())));
    /// ```
    pub fn of_digits(text: &str) -> Option<Self> {
        let (sign, digits) =
            text.strip_prefix('-').map_or(("", text.trim_start_matches('+')), |rest| ("-", rest));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
            return None;
        } else if let Ok(integer) = text.parse() {
            return Some(Self::Integer(integer));
        }
        let real: f64 = text.parse().ok()?;
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        if whole.len() + fraction.len() <= f64::DIGITS as usize {
            return Some(Self::Real(real));
        }
        let (zero, point) =
            (if whole.is_empty() { "0" } else { "" }, if fraction.is_empty() { "" } else { "." });
        let plain = format!("{sign}{zero}{whole}{point}{fraction}");
        Some(if digits.contains('.') && real.to_string() == plain {
            Self::Real(real)
        } else {
            Self::Decimal(plain)
        })
    }

    /// As a number, if it is one. True is 1.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Boolean(value) => Some(f64::from(u8::from(value))),
            Self::Integer(value) => Some(value as f64),
            Self::Real(value) => Some(value),
            Self::Decimal(ref digits) => digits.parse().ok(),
            _ => None,
        }
    }

    pub(crate) fn kind(&self) -> Option<Kind> {
        Some(match self {
            Self::Null => return None,
            Self::Boolean(_) => Kind::Boolean,
            Self::Integer(_) => Kind::Int64,
            Self::Real(_) => Kind::Float64,
            Self::Decimal(_) => Kind::Decimal { precision: 0, scale: 0 },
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
            Self::Decimal(text) | Self::Text(text) | Self::Json(text) => f.write_str(text),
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
    /// Numbers that keep their decimal digits. A file's column is made wider if its values need that.
    Decimal {
        /// How many digits it has in all.
        precision: u8,
        /// How many of them follow the point.
        scale: u8,
    },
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
    /// Further geometries, as binary data in WKB. No operation changes them.
    Geometry,
}

impl Kind {
    fn holds(self, value: &Value) -> bool {
        match (self, value) {
            (Self::Int16, &Value::Integer(whole)) => i16::try_from(whole).is_ok(),
            (Self::Int32, &Value::Integer(whole)) => i32::try_from(whole).is_ok(),
            (Self::Float32, &Value::Real(real)) => f64::from(real as f32) == real,
            (Self::Float64, Value::Integer(whole)) => whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS,
            (Self::Decimal { .. }, Value::Real(real)) => real.is_finite(),
            (Self::Decimal { .. }, Value::Integer(_) | Value::Decimal(_))
            | (Self::Geometry, Value::Bytes(_)) => true,
            (Self::Text, _) | (Self::Date | Self::DateTime, Value::Text(_)) => true,
            _ => value.kind().is_none_or(|kind| kind == self),
        }
    }

    /// The narrowest type that holds this one's values and another. Text holds all.
    pub(crate) fn widened(self, value: &Value) -> Self {
        const DECIMAL: Kind = Kind::Decimal { precision: 0, scale: 0 };
        let wider: &[Self] = match self {
            Self::Int16 | Self::Int32 | Self::Int64 => &[Self::Int64, Self::Float64, DECIMAL],
            Self::Float32 | Self::Float64 => &[Self::Float64, DECIMAL],
            _ => &[],
        };
        [self].iter().chain(wider).copied().find(|kind| kind.holds(value)).unwrap_or(Self::Text)
    }
}

/// An attribute that the features of a layer have.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name.
    pub name: String,
    /// Its type.
    pub kind: Kind,
    /// The coordinate system of a column of further geometries.
    pub crs: Option<Crs>,
}

impl Column {
    /// Of a name and a type.
    pub fn new(name: impl Into<String>, kind: Kind) -> Self {
        Self { name: name.into(), kind, crs: None }
    }

    /// The same column under another name.
    #[must_use]
    pub fn renamed(&self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self.clone() }
    }
}
