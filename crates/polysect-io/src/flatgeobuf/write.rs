//! Without an index, since that would put the features in another order.

use std::io::{self, Write};

use ::flatgeobuf::{self as fgb, ColumnType, Geometry, GeometryArgs, GeometryType as Type};
use flatbuffers::{FlatBufferBuilder, WIPOffset};

use super::{MAGIC, TYPES};
use crate::parts::{Axes, Class, Parts, Vertex, extent_of};
use crate::{Column, Feature, Kind, Layer, Value, WriteOptions};

pub(crate) fn write(layer: &Layer, options: &WriteOptions, writer: &mut impl Write) -> io::Result<()> {
    let layer = layer.with_ids_as_attribute();
    let (columns, axes, mut builder) =
        (layer.schema_without_decimals(), Axes::of(&layer.features), FlatBufferBuilder::new());
    if columns.len() > u16::MAX.into() {
        return Err(io::Error::other(format!("the attributes pass FlatGeobuf's limit of {}", u16::MAX)));
    }
    header(&layer.features, &columns, axes, options, &mut builder);
    writer.write_all(&MAGIC)?;
    writer.write_all(builder.finished_data())?;
    for feature in &layer.features {
        builder.reset();
        let (parts, properties) = (Parts::of(feature), properties(feature, &columns)?);
        let geometry = Class::of(feature).map(|class| geometry(class, feature, &parts, axes, &mut builder));
        let properties = (!properties.is_empty()).then(|| builder.create_vector(&properties));
        let root =
            fgb::Feature::create(&mut builder, &fgb::FeatureArgs { geometry, properties, columns: None });
        builder.finish_size_prefixed(root, None);
        writer.write_all(builder.finished_data())?;
    }
    Ok(())
}

fn header(
    features: &[Feature],
    columns: &[Column],
    axes: Axes,
    options: &WriteOptions,
    builder: &mut FlatBufferBuilder,
) {
    let column = |column: &Column| {
        let name = Some(builder.create_string(&column.name));
        let type_ =
            TYPES.iter().find(|known| known.1 == column.kind).map_or(ColumnType::String, |known| known.0);
        fgb::Column::create(builder, &fgb::ColumnArgs { name, type_, ..Default::default() })
    };
    let columns: Vec<_> = columns.iter().map(column).collect();
    let crs = options.frame.crs.as_ref().map(|crs| {
        let wkt = crs.to_wkt().map(|text| builder.create_string(&text));
        let org = crs.id().map(|(authority, _)| builder.create_string(authority));
        fgb::Crs::create(
            builder,
            &fgb::CrsArgs { org, code: crs.id().map_or(0, |id| id.1 as i32), wkt, ..Default::default() },
        )
    });
    let extent = extent_of(features);
    let arguments = fgb::HeaderArgs {
        name: Some(builder.create_string(options.layer_name())),
        envelope: (!extent.is_empty())
            .then(|| builder.create_vector([extent.low, extent.high].as_flattened())),
        geometry_type: if let [only] = Class::all_of(features)[..] {
            Type(only as u8)
        } else {
            Type::Unknown
        },
        has_z: axes.z,
        has_m: axes.m,
        columns: Some(builder.create_vector(&columns)),
        features_count: features.len() as u64,
        index_node_size: 0,
        crs,
        ..Default::default()
    };
    let root = fgb::Header::create(builder, &arguments);
    builder.finish_size_prefixed(root, None);
}

fn geometry<'a>(
    class: Class,
    feature: &Feature,
    parts: &Parts,
    axes: Axes,
    builder: &mut FlatBufferBuilder<'a>,
) -> WIPOffset<Geometry<'a>> {
    let type_ = Type(class as u8);
    let members: Vec<_> = match class {
        Class::Point | Class::MultiPoint => {
            return lines(type_, std::slice::from_ref(&parts.points), axes, builder);
        }
        Class::MultiLineString => return lines(type_, &parts.paths, axes, builder),
        Class::MultiPolygon => {
            parts.polygons.iter().map(|rings| lines(Type::Polygon, rings, axes, builder)).collect()
        }
        Class::GeometryCollection => {
            Class::of_parts(feature).map(|it| geometry(it, feature, parts, axes, builder)).collect()
        }
    };
    let parts = Some(builder.create_vector(&members));
    Geometry::create(builder, &GeometryArgs { type_, parts, ..Default::default() })
}

fn lines<'a>(
    type_: Type,
    lines: &[Vec<Vertex>],
    axes: Axes,
    builder: &mut FlatBufferBuilder<'a>,
) -> WIPOffset<Geometry<'a>> {
    let mut values = |range: std::ops::Range<usize>| {
        builder
            .create_vector(&Vec::from_iter(lines.iter().flatten().flat_map(|it| &it[range.clone()]).copied()))
    };
    let (xy, z, m) = (Some(values(0..2)), axes.z.then(|| values(2..3)), axes.m.then(|| values(3..4)));
    let ends = lines.iter().scan(0, |end, line| {
        *end += line.len() as u32;
        Some(*end)
    });
    let ends = (lines.len() > 1).then(|| builder.create_vector(&Vec::from_iter(ends)));
    Geometry::create(builder, &GeometryArgs { ends, xy, z, m, type_, ..Default::default() })
}

fn properties(feature: &Feature, columns: &[Column]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for (at, column) in columns.iter().enumerate() {
        let value = feature.value(at, &column.name);
        let sized = |data: &[u8]| {
            u32::try_from(data.len())
                .map(|length| [&length.to_le_bytes(), data].concat())
                .map_err(io::Error::other)
        };
        let data = match (column.kind, value, value.number()) {
            (_, Value::Null, _) => continue,
            (Kind::Boolean, &Value::Boolean(truth), _) => vec![truth.into()],
            (Kind::Int16, Value::Integer(whole), _) => whole.to_le_bytes()[..2].to_vec(),
            (Kind::Int32, Value::Integer(whole), _) => whole.to_le_bytes()[..4].to_vec(),
            (Kind::Int64, Value::Integer(whole), _) => whole.to_le_bytes().to_vec(),
            (Kind::Float32, _, Some(real)) => (real as f32).to_le_bytes().to_vec(),
            (Kind::Float64, _, Some(real)) => real.to_le_bytes().to_vec(),
            (Kind::Bytes | Kind::Geometry, Value::Bytes(data), _) => sized(data)?,
            _ => sized(value.to_string().as_bytes())?,
        };
        bytes.extend((at as u16).to_le_bytes().into_iter().chain(data));
    }
    Ok(bytes)
}
