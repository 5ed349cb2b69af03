//! One value from those of a group.

use std::cmp::Ordering;

use polysect_spatial::careful_sum;

use crate::{Kind, Value};

/// How the values of a group become one. Nulls are skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Function {
    /// The first value.
    First,
    /// The last value.
    Last,
    /// How many values there are.
    Count,
    /// The sum, which is a whole number if all values are.
    Sum,
    /// The arithmetic mean.
    Mean,
    /// The middle value, or the mean of the middle two.
    Median,
    /// The least number, or the first text in the order of Unicode.
    Min,
    /// The greatest.
    Max,
}

impl Function {
    /// Each, with its name.
    pub const ALL: &[(&str, Self)] = &[
        ("first", Self::First),
        ("last", Self::Last),
        ("count", Self::Count),
        ("sum", Self::Sum),
        ("mean", Self::Mean),
        ("median", Self::Median),
        ("min", Self::Min),
        ("max", Self::Max),
    ];

    pub(super) fn name(self) -> &'static str {
        Self::ALL.iter().find(|known| known.1 == self).map_or("", |known| known.0)
    }

    /// The type of its results, for values of this one.
    pub(super) fn kind(self, of: Kind) -> Kind {
        match (self, of) {
            (Self::Mean | Self::Median, _) | (Self::Sum, Kind::Float32 | Kind::Float64) => Kind::Float64,
            (Self::Sum, Kind::Decimal { .. }) => of,
            (Self::Count | Self::Sum, _) => Kind::Int64,
            _ => of,
        }
    }

    /// `None` if it takes numbers, and a value is none.
    pub(super) fn apply<'a>(self, of: Kind, values: impl Iterator<Item = &'a Value>) -> Option<Value> {
        let values: Vec<_> = values.filter(|&value| *value != Value::Null).collect();
        let numbers = || values.iter().map(|value| value.number()).collect::<Option<Vec<_>>>();
        let chosen = |value: Option<&&Value>| Some(value.map_or(Value::Null, |&value| value.clone()));
        match self {
            Self::First => chosen(values.first()),
            Self::Last => chosen(values.last()),
            Self::Min => chosen(values.iter().min_by(|a, b| compare(a, b))),
            Self::Max => chosen(values.iter().max_by(|a, b| compare(a, b))),
            Self::Count => Some(Value::Integer(values.len() as i64)),
            Self::Sum => {
                exact_sum(&values, of).or_else(|| Some(Value::Real(careful_sum(numbers()?.into_iter()))))
            }
            _ if values.is_empty() => Some(Value::Null),
            Self::Mean => Some(Value::Real(careful_sum(numbers()?.into_iter()) / values.len() as f64)),
            Self::Median => {
                let mut numbers = numbers()?;
                numbers.sort_by(f64::total_cmp);
                Some(Value::Real(numbers[(numbers.len() - 1) / 2].midpoint(numbers[numbers.len() / 2])))
            }
        }
    }
}

/// The sum of whole numbers or decimals, if it has no more than 38 digits.
fn exact_sum(values: &[&Value], of: Kind) -> Option<Value> {
    let is_decimal = matches!(of, Kind::Decimal { .. });
    let (mut sum, mut scale) = (0i128, 0);
    for value in values {
        let (units, own): (i128, _) = match value {
            Value::Integer(whole) => ((*whole).into(), 0),
            Value::Boolean(truth) => ((*truth).into(), 0),
            Value::Real(_) | Value::Decimal(_) if is_decimal => {
                let text = value.to_string();
                (
                    text.replace('.', "").parse().ok()?,
                    text.split_once('.').map_or(0, |parts| parts.1.len() as u32),
                )
            }
            _ => return None,
        };
        let finest = scale.max(own);
        let scaled = |units: i128, scale: u32| units.checked_mul(10i128.checked_pow(finest - scale)?);
        (sum, scale) = (scaled(sum, scale)?.checked_add(scaled(units, own)?)?, finest);
    }
    let digits = format!("{:01$}", sum.unsigned_abs(), scale as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale as usize);
    let (sign, point) = (if sum < 0 { "-" } else { "" }, if scale > 0 { "." } else { "" });
    Value::of_digits(&format!("{sign}{whole}{point}{fraction}"))
}

/// Numbers come before all else.
fn compare(a: &Value, b: &Value) -> Ordering {
    match (a, b, a.number(), b.number()) {
        (Value::Integer(a), Value::Integer(b), ..) => a.cmp(b),
        // Long decimals may share one float, and then their digits decide.
        (Value::Decimal(_), _, Some(x), Some(y)) | (_, Value::Decimal(_), Some(x), Some(y)) if x == y => {
            let digits = |value: &Value| {
                let text = value.to_string();
                (text.find('.').unwrap_or(text.len()), text)
            };
            if x < 0.0 { digits(b).cmp(&digits(a)) } else { digits(a).cmp(&digits(b)) }
        }
        (.., Some(a), Some(b)) => a.total_cmp(&b),
        (.., None, None) => a.to_string().cmp(&b.to_string()),
        (.., first, second) => first.is_none().cmp(&second.is_none()),
    }
}

/// An attribute of a dissolved layer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Aggregate {
    /// The attribute that it is made from.
    pub column: String,
    /// How.
    pub function: Function,
}

impl Aggregate {
    /// Of an attribute and a function.
    pub fn new(column: impl Into<String>, function: Function) -> Self {
        Self { column: column.into(), function }
    }
}
