use std::panic::{AssertUnwindSafe, catch_unwind};

use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::Type;
use serde_json::Value as Json;

use super::METADATA;
use crate::binary::Cursor;
use crate::budget::{Budget, FEATURE_BYTES, VALUE_BYTES};
use crate::collector::{Collector, real_or_null, unsigned};
use crate::text::quoted;
use crate::{Column, Contents, Crs, Error, Kind, Place, ReadOptions, Value, wkb};

/// Where pandas keeps an index that has no name.
const INDEX: &str = "__index_level_0__";

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    if !bytes.starts_with(b"PAR1") {
        return Err(Error::at_byte(0, "this is not the header of a Parquet file"));
    } else if !bytes.ends_with(b"PAR1") {
        return Err(Error::at_byte(bytes.len(), "the file is cut short, or encrypted"));
    }
    // The crate asserts some of what a damaged file can break.
    catch_unwind(AssertUnwindSafe(|| read_table(bytes, options)))
        .unwrap_or_else(|_| Err(Error::in_table("its pages are damaged")))
}

/// What the metadata says of the column of geometries.
struct Geometry {
    name: String,
    crs: Option<Crs>,
    /// The column of boxes, which would be wrong for a result.
    covering: Option<String>,
    is_spherical: bool,
}

impl Geometry {
    fn of(file: &FileMetaData) -> Result<Self, Error> {
        let entry = file.key_value_metadata().into_iter().flatten().find(|entry| entry.key == METADATA);
        let Some(text) = entry.and_then(|entry| entry.value.as_deref()) else { return Self::of_type(file) };
        let all: Json =
            serde_json::from_str(text).map_err(|_| Error::in_table("the metadata `geo` is not JSON"))?;
        let name = all["primary_column"].as_str().unwrap_or("geometry");
        let column = &all["columns"][name];
        if !column["encoding"].as_str().is_some_and(|encoding| encoding.eq_ignore_ascii_case("WKB")) {
            return Err(Error::in_table(format!(
                "the geometries are encoded as {}; only WKB is read",
                column["encoding"]
            )));
        }
        let crs = match column.get("crs") {
            None => Some(Crs::epsg(4326)),
            Some(Json::Null) => None,
            Some(Json::String(text)) => Some(Crs::new(text)),
            Some(object) => Some(Crs::new(&object.to_string())),
        };
        let covering = column["covering"]["bbox"]["xmin"][0].as_str().map(str::to_owned);
        Ok(Self { name: name.to_owned(), crs, covering, is_spherical: column["edges"] == "spherical" })
    }

    /// Parquet has types of its own for geometries too.
    fn of_type(file: &FileMetaData) -> Result<Self, Error> {
        let found = file.schema().get_fields().iter().find_map(|field| {
            let (crs, is_spherical) = match field.get_basic_info().logical_type_ref()? {
                LogicalType::Geometry(it) => (&it.crs, false),
                LogicalType::Geography(it) => (&it.crs, true),
                _ => return None,
            };
            let crs =
                Some(crs.as_deref().map_or(Crs::epsg(4326), |crs| Crs::new(crs.trim_start_matches("srid:"))));
            Some(Self { name: field.name().to_owned(), crs, covering: None, is_spherical })
        });
        found.ok_or_else(|| Error::in_table("this Parquet file names no column of geometries"))
    }
}

fn read_table(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let (file, mut found) =
        (SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes))?, Collector::new(options));
    let (about, mut budget) = (file.metadata().file_metadata(), Budget::new(bytes.len(), Place::Table));
    let geometry = Geometry::of(about)?;
    let is_wanted = |field: &Type| {
        field.name() == geometry.name
            || (found.is_layer() && Some(field.name()) != geometry.covering.as_deref())
    };
    let fields: Vec<_> =
        about.schema().get_fields().iter().filter(|field| is_wanted(field)).cloned().collect();
    let position = |name: &str| fields.iter().position(|field| field.name() == name);
    let missing = || Error::in_table(format!("there is no column {}", quoted(&geometry.name)));
    let (shapes, index) = (position(&geometry.name).ok_or_else(missing)?, position(INDEX));
    let size = |count: i64| usize::try_from(count).unwrap_or(usize::MAX);
    for group in file.metadata().row_groups() {
        budget.spend(size(group.num_rows()).saturating_mul(FEATURE_BYTES + VALUE_BYTES * fields.len()))?;
        for chunk in group.columns() {
            budget.spend(size(chunk.uncompressed_size()).max(size(chunk.num_values())))?;
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            Cursor::new(bytes, size(start)).items(size(chunk.compressed_size()), 1, "bytes of a column")?;
        }
    }
    let projection = Type::group_type_builder(about.schema().name()).with_fields(fields.clone()).build()?;
    for (number, row) in (1..).zip(file.get_row_iter(Some(projection))?) {
        let (mut id, mut attributes) = (Value::Null, Vec::with_capacity(fields.len()));
        for (at, (name, field)) in row?.into_columns().into_iter().enumerate() {
            match field {
                Field::Bytes(blob) if at == shapes => {
                    budget.spend(blob.len())?;
                    wkb::read_geometry(&mut Cursor::new(blob.data(), 0), 0, &mut found)
                        .map_err(|error| error.within(&format!("row {number}")))?;
                }
                Field::Null if at == shapes => found.nulls += 1,
                _ if at == shapes => {
                    return Err(Error::in_table(format!("the geometry of row {number} is not WKB")));
                }
                _ if Some(at) == index => id = value(field, &fields[at]),
                _ => {
                    let value = value(field, &fields[at]);
                    budget.spend_on(&name, &value)?;
                    attributes.push((name, value));
                }
            }
        }
        found.end_row(id, attributes);
    }
    let others = fields.iter().enumerate().filter(|&(at, _)| at != shapes && Some(at) != index);
    let is_numbered = index.is_some_and(|at| matches!(kind(&fields[at]), Kind::Int32 | Kind::Int64));
    found.declare(
        others.map(|(_, it)| Column::new(it.name(), kind(it))).collect(),
        is_numbered.then(|| "fid".into()),
    );
    found
        .notes
        .extend(geometry.is_spherical.then(|| "took edges that are arcs on a sphere for straight".into()));
    found.frame.crs = geometry.crs;
    Ok(found.finish())
}

fn kind(column: &Type) -> Kind {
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
        (_, Old::DECIMAL, _) | (.., Physical::DOUBLE) => Kind::Float64,
        (_, Old::INT_8 | Old::UINT_8 | Old::INT_16, _) => Kind::Int16,
        (_, Old::UINT_32, _) | (.., Physical::INT64) => Kind::Int64,
        (.., Physical::INT32) => Kind::Int32,
        (.., Physical::INT96) => Kind::DateTime,
        (.., Physical::BOOLEAN) => Kind::Boolean,
        _ => Kind::Bytes,
    }
}

fn value(field: Field, column: &Type) -> Value {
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
        Field::Decimal(_) => field.to_string().parse().map_or(Value::Null, Value::Real),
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
