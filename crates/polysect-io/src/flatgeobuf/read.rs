use ::flatgeobuf::packed_r_tree::PackedRTree;
use ::flatgeobuf::{self as fgb, ColumnType, Geometry, GeometryType as Type, Header};
use flatbuffers::VerifierOptions;

use super::{MAGIC, TYPES};
use crate::binary::Cursor;
use crate::budget::{Budget, VALUE_BYTES};
use crate::collector::{Collector, real_or_null, unsigned};
use crate::polyline::require_finite;
use crate::text::{distinct, rename_repeats};
use crate::{Column, Contents, Crs, Error, Kind, Place, ReadOptions, Value};

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let (mut cursor, mut found) = (Cursor::new(bytes, 0), Collector::new(options));
    if !matches!(cursor.array::<8>(), Ok(start) if start[..7] == MAGIC[..7]) {
        return Err(Error::at_byte(0, "this is not the header of a FlatGeobuf file"));
    }
    let start = cursor;
    let header = fgb::size_prefixed_root_as_header_with_opts(&limits(bytes), buffer(&mut cursor)?);
    let header = header.map_err(|_| start.fault("the header is damaged"))?;
    let count = usize::try_from(header.features_count()).ok().filter(|&count| count < bytes.len());
    let count = count.ok_or_else(|| start.fault("the header counts more features than the file can hold"))?;
    if header.index_node_size() > 0 && count > 0 {
        cursor.items(
            PackedRTree::index_size(count, header.index_node_size().max(2)),
            1,
            "bytes of the index",
        )?;
    }
    found.frame.crs = system(&header);
    let (mut read, mut budget) = (0, Budget::new(bytes.len(), Place::Table));
    let columns: Vec<_> = header.columns().iter().flatten().collect();
    found.has_attributes = !columns.is_empty();
    while !cursor.rest().is_empty() {
        let (start, buffer) = (cursor, buffer(&mut cursor)?);
        read += 1;
        let fault = |cause: &str| start.fault(format!("in feature {read}, {cause}"));
        let feature = fgb::size_prefixed_root_as_feature_with_opts(&limits(buffer), buffer);
        let feature = feature.map_err(|_| fault("the data is damaged"))?;
        match feature.geometry() {
            Some(shape) => {
                geometry(shape, header.geometry_type(), &mut found).map_err(|cause| fault(&cause))?
            }
            None => found.nulls += 1,
        }
        let own: Option<Vec<_>> = feature.columns().map(|columns| columns.iter().collect());
        let (columns, mut attributes) = (own.as_ref().unwrap_or(&columns), Vec::new());
        if found.is_layer() {
            budget.spend(columns.iter().map(|column| VALUE_BYTES + column.name().len()).sum())?;
            let bytes = feature.properties().map_or(&[][..], |properties| properties.bytes());
            attributes = properties(bytes, columns).ok_or_else(|| fault("the attributes are damaged"))?;
        }
        found.end_feature(attributes);
    }
    if read < count {
        return Err(cursor.fault(format!("the file ends after {read} of {count} features")));
    }
    let kind =
        |column: &fgb::Column| TYPES.iter().find(|it| it.0 == column.type_()).map_or(Kind::Text, |it| it.1);
    let names = distinct(columns.iter().map(|column| column.name().to_owned()), '_');
    found.declare(
        columns.iter().zip(names).map(|(column, name)| Column::new(name, kind(column))).collect(),
        None,
    );
    Ok(found.finish())
}

/// The parts of a buffer may refer to one array again and again, which must not multiply its size.
fn limits(bytes: &[u8]) -> VerifierOptions {
    VerifierOptions {
        max_tables: bytes.len(),
        max_apparent_size: 1024 + 16 * bytes.len(),
        ..Default::default()
    }
}

/// With the length that stands before it.
fn buffer<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8], Error> {
    let length = u32::from_le_bytes(cursor.clone().array()?) as usize;
    cursor.items(length.saturating_add(4), 1, "bytes")
}

fn system(header: &Header) -> Option<Crs> {
    let crs = header.crs()?;
    let authority = crs.org().unwrap_or("EPSG");
    let code = u32::try_from(crs.code()).ok().filter(|&code| code > 0);
    match (crs.wkt(), code) {
        (Some(definition), Some(code)) => Some(Crs::with_code(definition, authority, code)),
        (Some(definition), None) => Some(Crs::new(definition)),
        (None, _) => {
            let code = code.map(|code| code.to_string()).or(crs.code_string().map(str::to_owned))?;
            Some(Crs::new(&format!("{authority}:{code}")))
        }
    }
}

/// `expected` is the type of a geometry that does not state its own. Failures are causes.
fn geometry(shape: Geometry, expected: Type, found: &mut Collector) -> Result<(), String> {
    let kind = if shape.type_() == Type::Unknown { expected } else { shape.type_() };
    let points = Vec::from_iter(shape.xy().iter().flatten()).as_chunks::<2>().0.to_vec();
    require_finite(&points)?;
    let more = [shape.z(), shape.m()];
    let height =
        |at: usize| more.map(|values| values.filter(|it| at < it.len()).map_or(f64::NAN, |it| it.get(at)));
    let heights: Vec<_> =
        (0..points.len()).filter(|_| more.iter().any(Option::is_some)).map(height).collect();
    let mut ends: Vec<_> =
        [0].into_iter().chain(shape.ends().iter().flatten().map(|end| end as usize)).collect();
    ends.extend((ends.len() == 1).then_some(points.len()));
    if !ends.is_sorted() || ends.last() != Some(&points.len()) {
        return Err("the parts of the geometry do not divide its points".to_owned());
    }
    let lines = ends.windows(2).filter(|ends| ends[0] < ends[1]);
    let lines =
        lines.map(|ends| (&points[ends[0]..ends[1]], heights.get(ends[0]..ends[1]).unwrap_or_default()));
    match kind {
        Type::Point | Type::MultiPoint => found.add_points(&points, &heights),
        Type::LineString | Type::MultiLineString => found.add_paths(lines),
        Type::Polygon | Type::Triangle => {
            lines.enumerate().for_each(|(at, ring)| found.add_ring(at, ring.0, ring.1))
        }
        Type::TIN => lines.for_each(|ring| found.add_ring(0, ring.0, ring.1)),
        Type::MultiPolygon | Type::GeometryCollection | Type::PolyhedralSurface | Type::MultiSurface => {
            shape.parts().iter().flatten().try_for_each(|part| geometry(part, Type::Polygon, found))?;
        }
        _ => return Err(format!("a {kind:?} cannot be read; only points, straight lines and polygons can")),
    }
    Ok(())
}

/// Each value that is not null follows the number of its column.
fn properties(bytes: &[u8], columns: &[fgb::Column]) -> Option<Vec<(String, Value)>> {
    let mut attributes: Vec<_> =
        columns.iter().map(|column| (column.name().to_owned(), Value::Null)).collect();
    let mut cursor = Cursor::new(bytes, 0);
    // Some writers add a byte of padding.
    while cursor.rest().len() > 1 {
        let at = usize::from(u16::from_le_bytes(cursor.array().ok()?));
        attributes.get_mut(at)?.1 = value(&mut cursor, columns.get(at)?.type_()).ok()?;
    }
    rename_repeats(&mut attributes);
    Some(attributes)
}

fn value(cursor: &mut Cursor, kind: ColumnType) -> Result<Value, Error> {
    Ok(match kind {
        ColumnType::Bool => Value::Boolean(cursor.array()? != [0]),
        ColumnType::Byte => Value::Integer(i8::from_le_bytes(cursor.array()?).into()),
        ColumnType::UByte => Value::Integer(u8::from_le_bytes(cursor.array()?).into()),
        ColumnType::Short => Value::Integer(i16::from_le_bytes(cursor.array()?).into()),
        ColumnType::UShort => Value::Integer(u16::from_le_bytes(cursor.array()?).into()),
        ColumnType::Int => Value::Integer(i32::from_le_bytes(cursor.array()?).into()),
        ColumnType::UInt => Value::Integer(u32::from_le_bytes(cursor.array()?).into()),
        ColumnType::Long => Value::Integer(i64::from_le_bytes(cursor.array()?)),
        ColumnType::ULong => unsigned(u64::from_le_bytes(cursor.array()?)),
        ColumnType::Float => real_or_null(f32::from_le_bytes(cursor.array()?).into()),
        ColumnType::Double => real_or_null(f64::from_le_bytes(cursor.array()?)),
        ColumnType::Binary => Value::Bytes(buffer(cursor)?[4..].to_vec()),
        ColumnType::Json => Value::Json(String::from_utf8_lossy(&buffer(cursor)?[4..]).into_owned()),
        _ => Value::Text(String::from_utf8_lossy(&buffer(cursor)?[4..]).into_owned()),
    })
}
