use std::io::Write;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type,
};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;
use serde_json::{Value as Json, json};

use super::{METADATA, decimal};
use crate::parts::{Axes, Class, extent_of};
use crate::{Column, Crs, Error, Feature, Kind, Layer, Value, wkb};

/// Readers take a group of rows into memory as a whole.
const GROUP_ROWS: usize = 1 << 16;

pub(crate) fn write(layer: &Layer, crs: Option<&Crs>, writer: &mut impl Write) -> Result<(), Error> {
    let layer = layer.with_ids_as_attribute();
    let (features, mut columns, mut geometry) = (&layer.features, layer.schema(), "geometry".to_owned());
    while columns.iter().any(|column| column.name == geometry) {
        geometry += "_1";
    }
    let axes = Axes { m: false, ..Axes::of(features) };
    let mut fields = Vec::new();
    for (at, column) in columns.iter_mut().enumerate() {
        let (physical, logical) = types(column, features, at);
        fields.push(field(&column.name, physical, logical)?);
    }
    fields.push(field(&geometry, Physical::BYTE_ARRAY, None)?);
    let about = metadata(&geometry, features, &columns, axes, crs);
    let about = KeyValue::new(METADATA.to_owned(), about.to_string());
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_column_dictionary_enabled(geometry.as_str().into(), false)
        .set_column_statistics_enabled(geometry.as_str().into(), EnabledStatistics::None)
        .set_key_value_metadata(Some(vec![about]));
    let schema = Type::group_type_builder("schema").with_fields(fields.clone()).build()?;
    let mut file = SerializedFileWriter::new(Vec::new(), schema.into(), properties.build().into())?;
    for rows in features.chunks(GROUP_ROWS) {
        let (mut group, mut at) = (file.next_row_group()?, 0);
        while let Some(mut chunk) = group.next_column()? {
            match columns.get(at) {
                Some(column) => write_values(
                    &mut chunk,
                    column.kind,
                    &fields[at],
                    rows.iter().map(|it| it.value(at, &column.name)),
                )?,
                None => {
                    let blob = |feature: &Feature| {
                        let mut bytes = Vec::new();
                        wkb::write_feature(feature, axes, &mut bytes)?;
                        Ok((!feature.is_empty()).then(|| bytes.into()))
                    };
                    let blobs = rows.iter().map(blob).collect::<Result<Vec<_>, Error>>()?;
                    write_chunk::<ByteArrayType>(&mut chunk, blobs.into_iter())?;
                }
            }
            chunk.close()?;
            at += 1;
        }
        group.close()?;
    }
    Ok(writer.write_all(&file.into_inner()?)?)
}

fn metadata(name: &str, features: &[Feature], columns: &[Column], axes: Axes, crs: Option<&Crs>) -> Json {
    let named = |class: Class| format!("{}{}", class.name(), if axes.z { " Z" } else { "" });
    // A system that cannot be converted faithfully goes in as it was given, which GDAL and GeoPandas take too.
    let spelled = |crs: &Crs| {
        crs.to_projjson().and_then(|it| it.parse().ok()).unwrap_or_else(|| Json::from(crs.text()))
    };
    let types: Vec<_> = Class::all_of(features).into_iter().map(named).collect();
    let mut column = json!({"encoding": "WKB", "geometry_types": types, "crs": crs.map(spelled)});
    let extent = extent_of(features);
    if !extent.is_empty() && !axes.z {
        column["bbox"] = json!([extent.low, extent.high].as_flattened());
    }
    let mut about = json!({"version": "1.1.0", "primary_column": name, "columns": {name: column}});
    for Column { name, crs, .. } in columns.iter().filter(|column| column.kind == Kind::Geometry) {
        about["columns"][name] =
            json!({"encoding": "WKB", "geometry_types": [], "crs": crs.as_ref().map(spelled)});
    }
    about
}

fn field(name: &str, physical: Physical, logical: Option<LogicalType>) -> Result<Arc<Type>, Error> {
    let mut builder = Type::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
    if let Some(LogicalType::Decimal(it)) = &logical {
        let width = decimal::width(it.precision as u8) as i32;
        builder = builder.with_precision(it.precision).with_scale(it.scale).with_length(width);
    }
    Ok(builder.with_logical_type(logical).build()?.into())
}

fn days(value: &Value) -> Option<i32> {
    Some(value.to_string().parse::<NaiveDate>().ok()?.to_epoch_days())
}

/// The instant, and whether it is in UTC and not in some local time.
fn instant(value: &Value) -> Option<(DateTime<Utc>, bool)> {
    let text = value.to_string().replacen(' ', "T", 1);
    let local =
        || text.parse::<NaiveDateTime>().ok().or_else(|| Some(text.parse::<NaiveDate>().ok()?.into()));
    match DateTime::parse_from_rfc3339(&text) {
        Ok(zoned) => Some((zoned.to_utc(), true)),
        Err(_) => Some((local()?.and_utc(), false)),
    }
}

/// Decimals that are too long, and dates and times that are not all of one form become text.
fn types(column: &mut Column, features: &[Feature], at: usize) -> (Physical, Option<LogicalType>) {
    let values =
        || features.iter().map(|it| it.value(at, &column.name)).filter(|&value| *value != Value::Null);
    let are_all = |is_utc: bool| values().all(|value| instant(value).is_some_and(|it| it.1 == is_utc));
    let timestamp = |is_utc| {
        let instants = || values().filter_map(instant).map(|it| it.0);
        let is_fine = instants().any(|it| it.timestamp_subsec_nanos() % 1000 != 0)
            && instants().all(|it| it.timestamp_nanos_opt().is_some());
        (
            Physical::INT64,
            Some(LogicalType::timestamp(is_utc, if is_fine { TimeUnit::NANOS } else { TimeUnit::MICROS })),
        )
    };
    if let Kind::Decimal { precision, scale } = column.kind {
        let declared = [precision.saturating_sub(scale), scale].map(usize::from);
        let [whole, scale] =
            values().map(decimal::places).fold(declared, |a, b| [a[0].max(b[0]), a[1].max(b[1])]);
        if let precision @ ..=decimal::MOST_DIGITS = (whole + scale).max(1) {
            column.kind = Kind::Decimal { precision: precision as u8, scale: scale as u8 };
            return (
                Physical::FIXED_LEN_BYTE_ARRAY,
                Some(LogicalType::decimal(scale as i32, precision as i32)),
            );
        }
    }
    match column.kind {
        Kind::Boolean => (Physical::BOOLEAN, None),
        Kind::Int16 => (Physical::INT32, Some(LogicalType::integer(16, true))),
        Kind::Int32 => (Physical::INT32, None),
        Kind::Int64 => (Physical::INT64, None),
        Kind::Float32 => (Physical::FLOAT, None),
        Kind::Float64 => (Physical::DOUBLE, None),
        Kind::Date if values().all(|value| days(value).is_some()) => {
            (Physical::INT32, Some(LogicalType::Date))
        }
        Kind::DateTime if are_all(false) => timestamp(false),
        Kind::DateTime if are_all(true) => timestamp(true),
        Kind::Json => (Physical::BYTE_ARRAY, Some(LogicalType::Json)),
        Kind::Bytes | Kind::Geometry => (Physical::BYTE_ARRAY, None),
        _ => {
            column.kind = Kind::Text;
            (Physical::BYTE_ARRAY, Some(LogicalType::String))
        }
    }
}

fn write_values<'a>(
    chunk: &mut SerializedColumnWriter,
    kind: Kind,
    field: &Type,
    values: impl Iterator<Item = &'a Value>,
) -> Result<(), Error> {
    let whole = |value: &Value| if let Value::Integer(whole) = *value { Some(whole) } else { None };
    let bytes = |value: &Value| match value {
        Value::Null => None,
        Value::Bytes(bytes) if matches!(kind, Kind::Bytes | Kind::Geometry) => {
            Some(ByteArray::from(bytes.clone()))
        }
        _ => Some(value.to_string().into_bytes().into()),
    };
    match kind {
        Kind::Boolean => write_chunk::<BoolType>(chunk, values.map(|it| Some(it.number()? != 0.0))),
        Kind::Int16 | Kind::Int32 => {
            write_chunk::<Int32Type>(chunk, values.map(|it| Some(whole(it)? as i32)))
        }
        Kind::Int64 => write_chunk::<Int64Type>(chunk, values.map(whole)),
        Kind::Float32 => write_chunk::<FloatType>(chunk, values.map(|it| Some(it.number()? as f32))),
        Kind::Float64 => write_chunk::<DoubleType>(chunk, values.map(Value::number)),
        Kind::Date => write_chunk::<Int32Type>(chunk, values.map(days)),
        Kind::DateTime => {
            let logical = field.get_basic_info().logical_type_ref();
            let is_fine = matches!(logical, Some(LogicalType::Timestamp(it)) if it.unit == TimeUnit::NANOS);
            let count = |it: DateTime<Utc>| {
                if is_fine { it.timestamp_nanos_opt() } else { Some(it.timestamp_micros()) }
            };
            write_chunk::<Int64Type>(chunk, values.map(|it| count(instant(it)?.0)))
        }
        Kind::Decimal { precision, scale } => {
            let stored = |value: &Value| {
                (*value != Value::Null).then(|| decimal::bytes(value, precision, scale).into())
            };
            write_chunk::<FixedLenByteArrayType>(chunk, values.map(stored))
        }
        _ => write_chunk::<ByteArrayType>(chunk, values.map(bytes)),
    }
}

fn write_chunk<T: DataType>(
    chunk: &mut SerializedColumnWriter,
    values: impl Iterator<Item = Option<T::T>>,
) -> Result<(), Error> {
    let mut levels = Vec::new();
    let present: Vec<_> = values.inspect(|value| levels.push(i16::from(value.is_some()))).flatten().collect();
    chunk.typed::<T>().write_batch(&present, Some(&levels), None)?;
    Ok(())
}
