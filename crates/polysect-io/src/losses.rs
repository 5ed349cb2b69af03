//! What a format cannot hold of a layer or a scene.

use polysect_scene::{Attribute, Role, Scene};

use crate::parts::Axes;
use crate::textures;
use crate::{Format, Geometry, Kind, Layer, Value};

/// What writing a shape in a format loses, in words for the user.
///
/// ```
/// use polysect_io::{Format, ReadOptions};
///
/// let text = br#"{"type": "Feature", "properties": {"name": "well"}, "geometry": null}"#;
/// let wells = polysect_io::read(text, Format::GeoJson, &ReadOptions::default().with_as_layer(true))?.shape;
/// assert_eq!(polysect_io::losses(&wells, Format::Wkt), ["WKT holds no attributes; GeoJSON does"]);
/// # Ok::<(), polysect_io::Error>(())
/// ```
pub fn losses(shape: &Geometry, format: Format) -> Vec<String> {
    use Format::*;
    if let Geometry::Scene(scene) = shape {
        return of_scene(scene, format);
    }
    let Geometry::Layer(layer @ Layer { features, .. }) = shape else { return Vec::new() };
    let (axes, mut notes) = (Axes::of(features), Vec::new());
    let mut lacks =
        |is_lost: bool, what: &str| notes.extend(is_lost.then(|| format!("{format} holds no {what}")));
    let is_bare = matches!(format, Wkt | Ewkt | Wkb);
    lacks(is_bare && features.iter().any(|it| !it.attributes.is_empty()), "attributes; GeoJSON does");
    let is_drawing = matches!(format, Svg | Dxf | Polysolid);
    lacks(is_drawing && features.iter().any(|it| !it.points.is_empty()), "single points");
    lacks(is_drawing && axes.z, "Z values");
    lacks((is_drawing || matches!(format, GeoJson | GeoParquet)) && axes.m, "M values");

    // The numbers of rows are no loss while they count the rows.
    let is_telling = |(id, row): (&Value, i64)| *id != Value::Null && *id != Value::Integer(row);
    let has_ids = features.iter().map(|it| &it.id).zip(1..).any(is_telling);
    let is_table = matches!(format, Shapefile | ZippedShapefile | FlatGeobuf | GeoParquet);
    let drops_ids = is_bare || is_table && layer.key.as_deref() == Some("fid");
    lacks(has_ids && drops_ids, "ids of features; GeoPackage and GeoJSON do");

    let as_text: &[Kind] = match format {
        GeoJson => &[Kind::Bytes, Kind::Geometry],
        Shapefile | ZippedShapefile => &[Kind::DateTime, Kind::Json, Kind::Bytes, Kind::Geometry],
        GeoPackage => &[Kind::Json],
        _ => &[],
    };
    for column in if as_text.is_empty() && format != FlatGeobuf { Vec::new() } else { layer.schema() } {
        let name = column.name.escape_debug();
        let is_long = matches!(column.kind, Kind::Decimal { .. })
            && format != GeoJson
            && layer
                .schema_without_decimals()
                .iter()
                .any(|it| it.name == column.name && it.kind == Kind::Text);
        if is_long || as_text.contains(&column.kind) {
            notes.push(format!("wrote `{name}` as text, since {format} lacks its type"));
        } else if column.kind == Kind::Geometry {
            notes.push(format!("wrote `{name}` as bytes of WKB, since {format} has one geometry in a row"));
        } else if format == FlatGeobuf && column.kind == Kind::Date {
            notes.push(format!("wrote `{name}` as dates with times, since {format} lacks its type"));
        }
    }
    #[cfg(feature = "shapefile")]
    if matches!(format, Shapefile | ZippedShapefile) {
        notes.extend(crate::shapefile::losses(&layer.with_ids_as_attribute()));
    }
    notes
}

/// Normals are no loss: any program can find its own.
fn of_scene(scene: &Scene, format: Format) -> Vec<String> {
    let holds = |attribute: &&Attribute| match format {
        _ if attribute.name == Attribute::NORMAL => true,
        Format::Obj => [Attribute::UV, Attribute::COLOUR].contains(&attribute.name.as_str()),
        Format::Glb => attribute.width <= 4,
        _ => matches!(format, Format::Ply | Format::Png),
    };
    let lost = scene.root.attributes.iter().filter(|attribute| !holds(attribute));
    let mut notes =
        Vec::from_iter(lost.map(|it| {
            format!("{format} does not hold the attribute `{}`; PLY does", it.name.escape_debug())
        }));
    let is_alone = textures::only_image(&scene.colours).is_some();
    let lost = scene.colours.iter().flat_map(textures::of_colour).filter(|texture| match format {
        Format::Obj => texture.role == Role::MetallicRoughness,
        Format::Ply => texture.role != Role::Colour || !is_alone,
        Format::Glb => !matches!(texture.image.extension.as_str(), "png" | "jpg"),
        _ => format != Format::Png,
    });
    let count = lost.count();
    notes
        .extend((count > 0).then(|| {
            format!("{format} does not hold {count} of the textures; GLB holds any in PNG or JPEG")
        }));
    notes
}
