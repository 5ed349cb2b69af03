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
            (Self::Count | Self::Sum, _) => Kind::Int64,
            _ => of,
        }
    }

    /// `None` if it takes numbers, and a value is none.
    pub(super) fn apply<'a>(self, values: impl Iterator<Item = &'a Value>) -> Option<Value> {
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
                whole_sum(&values).or_else(|| Some(Value::Real(careful_sum(numbers()?.into_iter()))))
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

fn whole_sum(values: &[&Value]) -> Option<Value> {
    let add = |sum: i64, value: &&Value| match **value {
        Value::Integer(whole) => sum.checked_add(whole),
        Value::Boolean(truth) => sum.checked_add(truth.into()),
        _ => None,
    };
    values.iter().try_fold(0, add).map(Value::Integer)
}

/// Numbers come before all else.
fn compare(a: &Value, b: &Value) -> Ordering {
    match (a, b, a.number(), b.number()) {
        (Value::Integer(a), Value::Integer(b), ..) => a.cmp(b),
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
