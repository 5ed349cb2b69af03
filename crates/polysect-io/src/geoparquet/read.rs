use std::panic::{AssertUnwindSafe, catch_unwind};

use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::Type;
use serde_json::Value as Json;

use super::values::{kind, value};
use super::{METADATA, arrow};
use crate::binary::Cursor;
use crate::budget::{Budget, FEATURE_BYTES, VALUE_BYTES};
use crate::collector::Collector;
use crate::text::quoted;
use crate::{Column, Contents, Crs, Error, Kind, Place, ReadOptions, Value, wkb};

/// Where pandas and Dask keep an index that has no name.
const INDEXES: [&str; 2] = ["__index_level_0__", "__null_dask_index__"];

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let mut found = Collector::new(options);
    add_part(bytes, &[], &mut found)?;
    Ok(found.finish())
}

/// The rows of one file, which all get the `keys` as further attributes.
pub(super) fn add_part(bytes: &[u8], keys: &[(String, Value)], found: &mut Collector) -> Result<(), Error> {
    if !bytes.starts_with(b"PAR1") {
        return Err(Error::at_byte(0, "this is not the header of a Parquet file"));
    } else if !bytes.ends_with(b"PAR1") {
        return Err(Error::at_byte(bytes.len(), "the file is cut short, or encrypted"));
    }
    // The crate asserts some of what a damaged file can break.
    catch_unwind(AssertUnwindSafe(|| read_table(bytes, keys, found)))
        .unwrap_or_else(|_| Err(Error::in_table("its pages are damaged")))
}

/// What the metadata says of a column of geometries.
struct GeometryColumn {
    name: String,
    crs: Option<Crs>,
    /// The type of its geometries, if they are in GeoArrow's lists instead of WKB.
    arrow: Option<u32>,
    /// The column of boxes, which would be wrong for a result.
    covering: Option<String>,
    is_spherical: bool,
}

impl GeometryColumn {
    /// The primary one comes first.
    fn all_of(file: &FileMetaData) -> Result<Vec<Self>, Error> {
        let entry = |key: &str| {
            file.key_value_metadata().into_iter().flatten().find(|entry| entry.key == key)?.value.as_deref()
        };
        let Some(text) = entry(METADATA) else {
            return Ok(file
                .schema()
                .get_fields()
                .iter()
                .filter_map(|field| Self::of_type(field, entry))
                .collect());
        };
        let about: Json =
            serde_json::from_str(text).map_err(|_| Error::in_table("the metadata `geo` is not JSON"))?;
        let primary = about["primary_column"].as_str().unwrap_or("geometry");
        let listed = about["columns"].as_object().into_iter().flatten();
        let others = listed.map(|column| column.0.as_str()).filter(|&name| name != primary);
        [primary]
            .into_iter()
            .chain(others)
            .map(|name| Self::described(name, &about["columns"][name]))
            .collect()
    }

    fn described(name: &str, column: &Json) -> Result<Self, Error> {
        let encoding = column["encoding"].as_str().unwrap_or_default();
        let arrow = arrow::type_of(encoding);
        if arrow.is_none() && !encoding.eq_ignore_ascii_case("WKB") {
            let encoding = quoted(encoding);
            return Err(Error::in_table(format!(
                "the geometries are encoded as {encoding}, which GeoParquet lacks"
            )));
        }
        let crs = match column.get("crs") {
            None => Some(Crs::epsg(4326)),
            Some(Json::Null) => None,
            Some(Json::String(text)) => Some(Crs::new(text)),
            Some(object) => Some(Crs::new(&object.to_string())),
        };
        let covering = column["covering"]["bbox"]["xmin"][0].as_str().map(str::to_owned);
        Ok(Self { name: name.to_owned(), crs, arrow, covering, is_spherical: column["edges"] == "spherical" })
    }

    /// Parquet has types of its own for geometries too. Their system may be in an `entry` of the metadata.
    fn of_type<'a>(field: &Type, entry: impl Fn(&str) -> Option<&'a str>) -> Option<Self> {
        let (crs, is_spherical) = match field.get_basic_info().logical_type_ref()? {
            LogicalType::Geometry(it) => (it.crs.as_deref(), false),
            LogicalType::Geography(it) => (it.crs.as_deref(), true),
            _ => return None,
        };
        let crs = crs.map_or(Crs::epsg(4326), |crs| {
            Crs::new(crs.strip_prefix("projjson:").and_then(entry).unwrap_or(crs.trim_start_matches("srid:")))
        });
        Some(Self {
            name: field.name().to_owned(),
            crs: Some(crs),
            arrow: None,
            covering: None,
            is_spherical,
        })
    }

    fn to_wkb(&self, field: Field) -> Result<Option<Vec<u8>>, Error> {
        let bytes = match (&field, self.arrow) {
            (Field::Null, _) => return Ok(None),
            (Field::Bytes(blob), None) => Some(blob.data().to_vec()),
            (_, kind) => kind.and_then(|kind| arrow::to_wkb(&field, kind)),
        };
        bytes.map(Some).ok_or_else(|| Error::in_table("the geometry is not in the encoding of its column"))
    }
}

fn read_table(bytes: &[u8], keys: &[(String, Value)], found: &mut Collector) -> Result<(), Error> {
    let file = SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes))?;
    let (about, mut budget) = (file.metadata().file_metadata(), Budget::new(bytes.len(), Place::Table));
    let geometries = GeometryColumn::all_of(about)?;
    let primary = geometries
        .first()
        .ok_or_else(|| Error::in_table("this Parquet file names no column of geometries"))?;
    let mut fields = about.schema().get_fields().to_vec();
    fields.retain(|field| Some(field.name()) != primary.covering.as_deref());
    let mut seen = std::collections::HashSet::new();
    if let Some(field) = fields.iter().find(|field| !seen.insert(field.name())) {
        return Err(Error::in_table(format!("two columns have the name {}", quoted(field.name()))));
    }
    let keys = Vec::from_iter(keys.iter().filter(|key| !seen.contains(key.0.as_str())).cloned());
    let is_attribute = |field: &Type| field.name() != primary.name && !INDEXES.contains(&field.name());
    found.has_attributes |= !keys.is_empty() || fields.iter().any(|field| is_attribute(field));
    fields.retain(|field| found.is_layer() || field.name() == primary.name);
    let missing = || Error::in_table(format!("there is no column {}", quoted(&primary.name)));
    let shapes = fields.iter().position(|field| field.name() == primary.name).ok_or_else(missing)?;
    let index = fields.iter().position(|field| INDEXES.contains(&field.name()));
    let described =
        Vec::from_iter(fields.iter().map(|field| geometries.iter().find(|it| it.name == field.name())));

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
        let in_row = |error: Error| error.within(&format!("row {number}"));
        for (at, (name, field)) in row?.into_columns().into_iter().enumerate() {
            let value = match described[at] {
                Some(column) => column.to_wkb(field).map_err(in_row)?.map_or(Value::Null, Value::Bytes),
                None => value(field, &fields[at]),
            };
            budget.spend_on(&name, &value)?;
            match value {
                Value::Bytes(blob) if at == shapes => {
                    wkb::read_geometry(&mut Cursor::new(&blob, 0), 0, found).map_err(in_row)?
                }
                _ if at == shapes => found.nulls += 1,
                _ if Some(at) == index => id = value,
                _ => attributes.push((name, value)),
            }
        }
        attributes.extend_from_slice(&keys);
        found.end_row(id, attributes);
    }

    let column = |(field, described): (&Type, Option<&GeometryColumn>)| {
        let mut column = Column::new(field.name(), described.map_or(kind(field), |_| Kind::Geometry));
        column.crs = described.and_then(|it| it.crs.clone());
        column
    };
    let columns =
        fields.iter().map(|field| &**field).zip(described).filter(|it| is_attribute(it.0)).map(column);
    let is_numbered = index.is_some_and(|at| matches!(kind(&fields[at]), Kind::Int32 | Kind::Int64));
    found.declare(columns.collect(), is_numbered.then(|| "fid".into()));
    found
        .notes
        .extend(primary.is_spherical.then(|| "took edges that are arcs on a sphere for straight".into()));
    found.notes.dedup();
    primary.crs.clone().map_or(Ok(()), |crs| found.set_crs(crs).map_err(Error::in_table))
}
