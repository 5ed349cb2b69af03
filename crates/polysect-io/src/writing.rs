//! Takes a shape to its format's writer.
#![allow(unused_variables, unreachable_patterns, reason = "each depends on the features")]

use std::borrow::Cow;
use std::io::Write;

use polysect_geometry::Mesh;
use polysect_scene::Scene;

#[allow(unused_imports, reason = "each 3D format uses it")]
use crate::surface::Surface;
use crate::{Error, Feature, Format, Geometry, Layer, WriteOptions};

/// Writes a shape. Faces with holes become triangles where the format has no holes, and a scene
/// becomes its faces where the format has no instances.
pub fn write(
    shape: &Geometry,
    format: Format,
    options: &WriteOptions,
    writer: &mut impl Write,
) -> Result<(), Error> {
    require_fit(shape, format)?;
    match (shape, format) {
        (_, Format::Png) => Err(Error::Picture),
        #[cfg(feature = "polysolid")]
        (_, Format::Polysolid) => crate::exact::write(shape, writer),
        #[cfg(feature = "points")]
        (Geometry::Points2(list), _) => Ok(crate::points::write(list, format, writer)?),
        #[cfg(feature = "points")]
        (Geometry::Points3(list), _) => Ok(crate::points::write(list, format, writer)?),
        #[cfg(feature = "unigrafix")]
        (Geometry::Scene(scene), Format::Unigrafix) => Ok(crate::unigrafix::write(scene, writer)?),
        (Geometry::Scene(scene), _) => {
            let flat = scene.without_instances()?;
            write_faces(&flat.root.mesh, Some(&flat), format, options, writer)
        }
        (Geometry::Mesh(mesh), _) => write_faces(mesh, None, format, options, writer),
        _ => write_flat(shape, format, options, writer),
    }
}

/// Writes the material library that an OBJ file of this scene refers to.
#[cfg(feature = "obj")]
pub fn write_materials(scene: &Scene, writer: &mut impl Write) -> Result<(), Error> {
    Ok(crate::obj::write_materials(&scene.colours, writer)?)
}

/// The files of a shapefile, as the extension and the bytes of each.
#[cfg(feature = "shapefile")]
pub fn write_shapefile(
    shape: &Geometry,
    options: &WriteOptions,
) -> Result<Vec<(&'static str, Vec<u8>)>, Error> {
    require_fit(shape, Format::Shapefile)?;
    let options = &*with_true_system(shape, Format::Shapefile, options)?;
    Ok(crate::shapefile::write(
        &as_layer(&with_engravings(shape, Format::Shapefile, options)),
        options.frame.crs.as_ref(),
    )?)
}

/// Adds a layer to the GeoPackage at a path, or replaces the one of its name, in one transaction. It waits for
/// other programs' transactions, and makes the file if there is none.
///
/// Gives `false`, and changes nothing, if the file is no database.
#[cfg(feature = "geopackage")]
pub fn add_to_geopackage(
    shape: &Geometry,
    path: &std::path::Path,
    options: &WriteOptions,
) -> Result<bool, Error> {
    require_fit(shape, Format::GeoPackage)?;
    let options = &*with_true_system(shape, Format::GeoPackage, options)?;
    crate::geopackage::save(&as_layer(&with_engravings(shape, Format::GeoPackage, options)), path, options)
}

fn require_fit(shape: &Geometry, format: Format) -> Result<(), Error> {
    if !format.is_writable() {
        return Err(Error::ReadOnly(format));
    }
    if !format.holds(shape) {
        return Err(Error::Dimension { format, dimension: shape.dimension() });
    }
    first_not_finite(shape)?.map_or(Ok(()), |value| Err(Error::OutOfRange { format, value }))
}

/// Refuses a coordinate system that the format would get wrong. One that was only implied is left out where
/// the result does not bear it out, and where it would turn a plain file into a dialect.
fn with_true_system<'a>(
    shape: &Geometry,
    format: Format,
    options: &'a WriteOptions,
) -> Result<Cow<'a, WriteOptions>, Error> {
    let Some(crs) = &options.frame.crs else { return Ok(Cow::Borrowed(options)) };
    let is_held = match format {
        #[cfg(feature = "shapefile")]
        Format::Shapefile | Format::ZippedShapefile => crs.to_wkt_1().is_some(),
        #[cfg(any(feature = "geopackage", feature = "flatgeobuf"))]
        Format::GeoPackage | Format::FlatGeobuf => crs.id().is_some() || crs.to_wkt().is_some(),
        _ => true,
    };
    if !is_held {
        return Err(Error::Crs { format, crs: crs.clone() });
    }
    let mut options = Cow::Borrowed(options);
    if crs.is_implied() && (matches!(format, Format::GeoJson | Format::Wkb) || !shape.fits_degrees()) {
        options.to_mut().frame.crs = None;
    }
    Ok(options)
}

/// Engravings are features where attributes tell them apart from the shape.
fn with_engravings<'a>(shape: &'a Geometry, format: Format, options: &WriteOptions) -> Cow<'a, Geometry> {
    let (mut shape, mut engravings) = (Cow::Borrowed(shape), options.frame.artwork.engravings().peekable());
    if (format == Format::GeoJson || format.is_table())
        && engravings.peek().is_some()
        && let Geometry::Layer(layer) = shape.to_mut()
    {
        layer.features.extend(engravings.cloned());
    }
    shape
}

/// A region is one feature, or none.
fn as_layer(shape: &Geometry) -> Cow<'_, Layer> {
    match shape {
        Geometry::Layer(layer) => Cow::Borrowed(layer),
        Geometry::Region(region) if !region.is_empty() => {
            Cow::Owned(Layer::from_iter([Feature::from(region.clone())]))
        }
        _ => Cow::default(),
    }
}

fn first_not_finite(shape: &Geometry) -> Result<Option<f64>, Error> {
    let not_finite = |points: &[f64]| points.iter().copied().find(|value| !value.is_finite());
    Ok(match shape {
        Geometry::Region(region) => not_finite(region.coordinates().as_flattened()),
        Geometry::Layer(layer) => {
            layer.features.iter().flat_map(Feature::coordinates).flatten().find(|x| !x.is_finite())
        }
        Geometry::Mesh(mesh) => not_finite(mesh.coordinates().as_flattened()),
        Geometry::Points2(points) => not_finite(points.as_flattened()),
        Geometry::Points3(points) => not_finite(points.as_flattened()),
        #[cfg(feature = "polysolid")]
        Geometry::Polysolid(_) => None,
        Geometry::Scene(scene) => {
            scene.check()?;
            let mut groups = scene.definitions.iter().chain([&scene.root]);
            groups.find_map(|group| not_finite(group.mesh.coordinates().as_flattened()))
        }
    })
}

fn write_flat(
    shape: &Geometry,
    format: Format,
    options: &WriteOptions,
    writer: &mut impl Write,
) -> Result<(), Error> {
    let shape = &*with_engravings(shape, format, options);
    let options = &*with_true_system(shape, format, options)?;
    let crs = options.frame.crs.as_ref();
    // GEOS and GDAL refuse a prefix in plain WKT.
    let srid = crs.filter(|_| matches!(format, Format::Ewkt | Format::Wkb)).and_then(|crs| crs.code());
    match (shape, format) {
        #[cfg(feature = "wkt")]
        (Geometry::Region(region), Format::Wkt | Format::Ewkt) => {
            Ok(crate::wkt::write(region, srid, writer)?)
        }
        #[cfg(feature = "wkt")]
        (Geometry::Layer(layer), Format::Wkt | Format::Ewkt) => {
            Ok(crate::wkt::write_layer(layer, srid, writer)?)
        }
        #[cfg(feature = "wkb")]
        (Geometry::Region(region), Format::Wkb) => Ok(crate::wkb::write(region, srid, writer)?),
        #[cfg(feature = "wkb")]
        (Geometry::Layer(layer), Format::Wkb) => Ok(crate::wkb::write_layer(layer, srid, writer)?),
        #[cfg(feature = "geojson")]
        (Geometry::Region(region), Format::GeoJson) => Ok(crate::geojson::write(region, crs, writer)?),
        #[cfg(feature = "geojson")]
        (Geometry::Layer(layer), Format::GeoJson) => Ok(crate::geojson::write_layer(layer, crs, writer)?),
        #[cfg(feature = "svg")]
        (_, Format::Svg) => Ok(crate::svg::write(&as_layer(shape).features, options, writer)?),
        #[cfg(feature = "dxf")]
        (_, Format::Dxf) => crate::dxf::write(&as_layer(shape).features, options, writer),
        #[cfg(feature = "geopackage")]
        (_, Format::GeoPackage) => crate::geopackage::write(&as_layer(shape), options, writer),
        #[cfg(feature = "geoparquet")]
        (_, Format::GeoParquet) => crate::geoparquet::write(&as_layer(shape), crs, writer),
        #[cfg(feature = "flatgeobuf")]
        (_, Format::FlatGeobuf) => Ok(crate::flatgeobuf::write(&as_layer(shape), options, writer)?),
        #[cfg(feature = "shapefile")]
        (_, Format::ZippedShapefile) => {
            Ok(crate::shapefile::archive::write(&as_layer(shape), options, writer)?)
        }
        (_, Format::Shapefile) => Err(Error::SeveralFiles(format)),
        _ => Err(Error::Disabled(format)),
    }
}

fn write_faces(
    mesh: &Mesh,
    scene: Option<&Scene>,
    format: Format,
    options: &WriteOptions,
    writer: &mut impl Write,
) -> Result<(), Error> {
    let surface = |most_corners| Surface::new(mesh, scene, most_corners);
    match format {
        #[cfg(feature = "obj")]
        Format::Obj => {
            Ok(crate::obj::write(&surface(usize::MAX)?, options.material_library.as_deref(), writer)?)
        }
        #[cfg(feature = "off")]
        Format::Off => Ok(crate::off::write(&surface(crate::off::MOST_CORNERS)?, writer)?),
        #[cfg(feature = "ply")]
        Format::Ply => Ok(crate::ply::write(&surface(crate::ply::most_corners(scene))?, writer)?),
        #[cfg(feature = "stl")]
        Format::Stl => crate::stl::write(&surface(3)?, writer),
        #[cfg(feature = "3mf")]
        Format::ThreeMf => Ok(crate::threemf::write(&surface(3)?, writer)?),
        #[cfg(feature = "glb")]
        Format::Glb => crate::glb::write(&surface(3)?, options.translation, writer),
        #[cfg(feature = "unigrafix")]
        Format::Unigrafix => Ok(crate::unigrafix::write(&mesh.clone().into(), writer)?),
        _ => Err(Error::Disabled(format)),
    }
}
