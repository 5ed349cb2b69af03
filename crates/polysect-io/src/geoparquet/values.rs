//! Parquet's types and values as those of a layer.

use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::record::Field;
use parquet::schema::types::Type;
use serde_json::Value as Json;

use super::decimal;
use crate::collector::{real_or_null, unsigned};
use crate::{Kind, Value};

pub(super) fn kind(column: &Type) -> Kind {
    use ConvertedType as Old;
    let info = column.get_basic_info();
    if column.is_group() {
        return Kind::Json;
    }
    match (info.logical_type_ref(), info.converted_type(), column.get_physical_type()) {
        (Some(LogicalType::Timestamp(_)), ..) | (_, Old::TIMESTAMP_MILLIS | Old::TIMESTAMP_MICROS, _) => {
            Kind::DateTime
        }
        (Some(LogicalType::Time(_)), ..)
        | (_, Old::TIME_MILLIS | Old::TIME_MICROS | Old::UTF8 | Old::ENUM, _) => Kind::Text,
        (Some(LogicalType::Float16), ..) | (.., Physical::FLOAT) => Kind::Float32,
        (_, Old::JSON, _) => Kind::Json,
        (_, Old::DATE, _) => Kind::Date,
        (_, Old::DECIMAL, _) => {
            let [precision, scale] =
                [column.get_precision(), column.get_scale()].map(|it| it.clamp(0, 255) as u8);
            Kind::Decimal { precision, scale }
        }
        (.., Physical::DOUBLE) => Kind::Float64,
        (_, Old::INT_8 | Old::UINT_8 | Old::INT_16, _) => Kind::Int16,
        (_, Old::UINT_32, _) | (.., Physical::INT64) => Kind::Int64,
        (.., Physical::INT32) => Kind::Int32,
        (.., Physical::INT96) => Kind::DateTime,
        (.., Physical::BOOLEAN) => Kind::Boolean,
        _ => Kind::Bytes,
    }
}

pub(super) fn value(field: Field, column: &Type) -> Value {
    let logical = column.get_basic_info().logical_type_ref();
    match (field, logical) {
        (Field::Str(text), Some(LogicalType::Json)) => Value::Json(text),
        (
            Field::Long(count) | Field::TimestampMillis(count) | Field::TimestampMicros(count),
            Some(LogicalType::Timestamp(it)),
        ) => instant(count, per_second(it.unit), it.is_adjusted_to_u_t_c),
        (Field::Long(count), Some(LogicalType::Time(it))) => time(count, per_second(it.unit)),
        (field, _) => plain(field),
    }
}

/// A value whose column has no more to say.
fn plain(field: Field) -> Value {
    match field {
        Field::Null => Value::Null,
        Field::Bool(truth) => Value::Boolean(truth),
        Field::Byte(whole) => Value::Integer(whole.into()),
        Field::Short(whole) => Value::Integer(whole.into()),
        Field::Int(whole) => Value::Integer(whole.into()),
        Field::Long(whole) => Value::Integer(whole),
        Field::UByte(whole) => Value::Integer(whole.into()),
        Field::UShort(whole) => Value::Integer(whole.into()),
        Field::UInt(whole) => Value::Integer(whole.into()),
        Field::ULong(whole) => unsigned(whole),
        Field::Float16(real) => real_or_null(real.into()),
        Field::Float(real) => real_or_null(real.into()),
        Field::Double(real) => real_or_null(real),
        Field::Decimal(it) => decimal::value(it.data(), it.scale()),
        Field::Str(text) => Value::Text(text),
        Field::Bytes(bytes) => Value::Bytes(bytes.data().to_vec()),
        Field::Date(days) => {
            NaiveDate::from_epoch_days(days).map_or(Value::Null, |it| Value::Text(it.to_string()))
        }
        Field::TimeMillis(count) => time(count.into(), 1000),
        Field::TimeMicros(count) => time(count, 1_000_000),
        Field::TimestampMillis(count) => instant(count, 1000, true),
        Field::TimestampMicros(count) => instant(count, 1_000_000, true),
        Field::Group(_) | Field::ListInternal(_) | Field::MapInternal(_) => {
            Value::Json(json(&field).to_string())
        }
    }
}

fn json(field: &Field) -> Json {
    match field {
        Field::Group(row) => row.get_column_iter().map(|(name, field)| (name.clone(), json(field))).collect(),
        Field::ListInternal(list) => list.elements().iter().map(json).collect(),
        Field::MapInternal(map) => {
            map.entries().iter().map(|it| (plain(it.0.clone()).to_string(), json(&it.1))).collect()
        }
        _ => match plain(field.clone()) {
            Value::Null => Json::Null,
            Value::Boolean(truth) => truth.into(),
            Value::Integer(whole) => whole.into(),
            Value::Real(real) => real.into(),
            other => other.to_string().into(),
        },
    }
}

fn per_second(unit: TimeUnit) -> i64 {
    match unit {
        TimeUnit::MILLIS => 1000,
        TimeUnit::MICROS => 1_000_000,
        TimeUnit::NANOS => 1_000_000_000,
    }
}

fn duration(count: i64, per_second: i64) -> Option<TimeDelta> {
    TimeDelta::new(
        count.div_euclid(per_second),
        (count.rem_euclid(per_second) * (1_000_000_000 / per_second)) as u32,
    )
}

fn instant(count: i64, per_second: i64, is_utc: bool) -> Value {
    let instant =
        duration(count, per_second).and_then(|since| DateTime::UNIX_EPOCH.checked_add_signed(since));
    instant.map_or(Value::Null, |it| {
        Value::Text(format!("{:?}{}", it.naive_utc(), if is_utc { "Z" } else { "" }))
    })
}

fn time(count: i64, per_second: i64) -> Value {
    duration(count, per_second).map_or(Value::Null, |since| Value::Text((NaiveTime::MIN + since).to_string()))
}
