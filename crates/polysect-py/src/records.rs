//! Regions, layers and meshes as plain Python values with all that they have, for pickles.
//!
//! The names of these fields are a stored format: a later release must still read them. Numbers in bulk are
//! little-endian bytes, so that a pickle depends on no version of NumPy.

use std::sync::Arc;

use polysect::io::{Artwork, Frame, Page, Unit};
use polysect::layers::{Column, Crs, Feature, Kind, Layer, Value};
use polysect::nalgebra::{Affine3, Matrix4};
use polysect::scene::{Attribute, Colour, Group, Image, Instance, Label, Material, Texture, Wire};
use polysect::shape::{self, Geometry};
use polysect::{Mesh, Region, Scene};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyString};

use crate::attributes::ROLES;
use crate::errors::{Error, raised};
use crate::options::choice;
use crate::shape::Shape;

/// The value of a feature's attribute. Lists and dictionaries pass as JSON.
pub(crate) struct Cell(pub Value);

impl<'py> IntoPyObject<'py> for Cell {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Value::Null => Ok(py.None().into_bound(py)),
            Value::Boolean(truth) => truth.into_bound_py_any(py),
            Value::Integer(whole) => whole.into_bound_py_any(py),
            Value::Real(real) => real.into_bound_py_any(py),
            Value::Bytes(bytes) => bytes.into_bound_py_any(py),
            Value::Decimal(digits) if digits.contains('.') => decimal_type(py)?.call1((digits,)),
            Value::Decimal(digits) => py.get_type::<PyInt>().call1((digits,)),
            Value::Json(text) => py.import("json")?.call_method1("loads", (text,)),
            other => other.to_string().into_bound_py_any(py),
        }
    }
}

impl FromPyObject<'_, '_> for Cell {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        Ok(Self(if object.is_none() {
            Value::Null
        } else if object.is_instance_of::<PyBool>() {
            Value::Boolean(object.extract()?)
        } else if object.is_instance_of::<PyFloat>() {
            Value::Real(object.extract()?)
        } else if object.is_instance_of::<PyString>() {
            Value::Text(object.extract()?)
        } else if object.is_instance_of::<PyBytes>() {
            Value::Bytes(object.extract()?)
        } else if let Ok(whole) = object.extract() {
            Value::Integer(whole)
        } else if let Some(number) = digits_of(&object)?.as_deref().and_then(Value::of_digits) {
            number
        } else {
            Value::Json(object.py().import("json")?.call_method1("dumps", (&*object,))?.extract()?)
        }))
    }
}

fn decimal_type(py: Python) -> PyResult<Bound<PyAny>> {
    py.import("decimal")?.getattr("Decimal")
}

/// Those of a long integer or of a `Decimal`, without an exponent.
fn digits_of(object: &Bound<PyAny>) -> PyResult<Option<String>> {
    if object.is_instance_of::<PyInt>() {
        return Ok(Some(object.to_string()));
    }
    let is_decimal = object.is_instance(&decimal_type(object.py())?)?;
    is_decimal.then(|| object.call_method1("__format__", ("f",))?.extract()).transpose()
}

type Bytes = Vec<u8>;

fn of_floats(floats: &[f64]) -> Bytes {
    floats.iter().flat_map(|float| float.to_le_bytes()).collect()
}

fn to_rows<const D: usize>(bytes: &[u8]) -> Vec<[f64; D]> {
    Vec::from_iter(bytes.as_chunks().0.iter().map(|&float| f64::from_le_bytes(float))).as_chunks().0.to_vec()
}

fn of_indices(indices: &[u32]) -> Bytes {
    indices.iter().flat_map(|index| index.to_le_bytes()).collect()
}

fn to_indices(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&index| u32::from_le_bytes(index)).collect()
}

/// Declares structs that are dictionaries in Python.
macro_rules! records {
    ($($name:ident { $($field:ident: $kind:ty,)* })*) => {$(
        #[derive(FromPyObject, IntoPyObject)]
        #[pyo3(from_item_all)]
        pub(crate) struct $name { $($field: $kind,)* }
    )*};
}

/// A name, and the position of a colour.
type LabelRecord = (Option<String>, Option<usize>);
/// Its attributes, the length of its unit, whether it states that, its bottom, and what it shows.
type PageRecord = (Vec<(String, String)>, f64, bool, f64, Option<[[f64; 2]; 2]>);
/// Its text, its authority and code, and whether it was only implied.
type CrsRecord = (String, Option<(String, u32)>, bool);
/// Its name, its type, the precision and scale of decimals, and the system of geometries.
type ColumnRecord = (String, String, Option<(u8, u8)>, Option<CrsRecord>);

fn of_crs(crs: &Crs) -> CrsRecord {
    (crs.text().to_owned(), crs.id().map(|(authority, code)| (authority.to_owned(), code)), crs.is_implied())
}

fn to_crs((text, id, is_implied): CrsRecord) -> Crs {
    match id {
        _ if is_implied => Crs::implied(),
        Some((authority, code)) => Crs::with_code(&text, &authority, code),
        None => Crs::new(&text),
    }
}

records! {
    ShapeRecord {
        region: Option<FeatureRecord>,
        layer: Option<LayerRecord>,
        scene: Option<SceneRecord>,
        crs: Option<CrsRecord>,
        artwork: Vec<Vec<FeatureRecord>>,
        page: Option<PageRecord>,
        unit: Option<(Option<f64>,)>,
        name: Option<String>,
    }
    LayerRecord {
        features: Vec<FeatureRecord>,
        columns: Vec<ColumnRecord>,
        key: Option<String>,
    }
    FeatureRecord {
        coordinates: Bytes,
        rings: Vec<usize>,
        polygons: Vec<usize>,
        paths: Vec<Bytes>,
        points: Bytes,
        heights: Bytes,
        id: Cell,
        attributes: Vec<(String, Cell)>,
    }
    SceneRecord {
        root: GroupRecord,
        definitions: Vec<GroupRecord>,
        colours: Vec<ColourRecord>,
        directives: Vec<String>,
    }
    GroupRecord {
        name: String,
        vertices: Bytes,
        indices: Bytes,
        offsets: Option<[Vec<usize>; 2]>,
        face_labels: Bytes,
        labels: Vec<LabelRecord>,
        attributes: Vec<(String, usize, Bytes)>,
        wires: Vec<(LabelRecord, Vec<Bytes>)>,
        instances: Vec<InstanceRecord>,
    }
    InstanceRecord {
        label: LabelRecord,
        definition: usize,
        transform: [[f64; 4]; 4],
        count: usize,
        step: [[f64; 4]; 4],
    }
    ColourRecord {
        name: String,
        is_rgb: bool,
        values: Vec<f64>,
        material: Option<MaterialRecord>,
    }
    MaterialRecord {
        metallic: f64,
        roughness: f64,
        emissive: [f64; 3],
        is_double_sided: bool,
        is_blended: bool,
        cutoff: Option<f64>,
        textures: Vec<TextureRecord>,
    }
    TextureRecord {
        role: String,
        extension: String,
        image: Bytes,
        set: u32,
        strength: f64,
        sampler: [Option<u32>; 4],
    }
}

const KINDS: &[(&str, Kind)] = &[
    ("boolean", Kind::Boolean),
    ("int16", Kind::Int16),
    ("int32", Kind::Int32),
    ("int64", Kind::Int64),
    ("float32", Kind::Float32),
    ("float64", Kind::Float64),
    ("text", Kind::Text),
    ("date", Kind::Date),
    ("datetime", Kind::DateTime),
    ("json", Kind::Json),
    ("bytes", Kind::Bytes),
    ("geometry", Kind::Geometry),
];

fn name_in<T: PartialEq>(names: &[(&str, T)], value: T) -> Option<String> {
    names.iter().find(|named| named.1 == value).map(|named| named.0.to_owned())
}

fn all<T, R>(items: Vec<T>, convert: impl Fn(T) -> PyResult<R>) -> PyResult<Vec<R>> {
    items.into_iter().map(convert).collect()
}

/// A solid that was kept exact, or a model, is rounded for this.
#[pyfunction]
pub(crate) fn to_record(py: Python, shape: Shape) -> PyResult<ShapeRecord> {
    let shape = shape.ready(py)?;
    let frame = shape.frame().cloned().unwrap_or_default();
    let mut record = ShapeRecord {
        region: None,
        layer: None,
        scene: None,
        crs: frame.crs.as_ref().map(of_crs),
        artwork: frame
            .artwork
            .to_parts()
            .iter()
            .map(|part| part.iter().map(FeatureRecord::of).collect())
            .collect(),
        page: frame.page.map(Page::into_parts),
        unit: frame.unit.map(|unit| (unit.millimetres(),)),
        name: shape.name().map(str::to_owned),
    };
    match shape.geometry().map_err(raised)? {
        Geometry::Region(region) => record.region = Some(FeatureRecord::of(&region.clone().into())),
        Geometry::Layer(layer) => record.layer = Some(LayerRecord::of(layer)),
        Geometry::Mesh(mesh) => record.scene = Some(SceneRecord::of(&mesh.clone().into())),
        Geometry::Scene(scene) => record.scene = Some(SceneRecord::of(scene)),
        _ => return Err(PyTypeError::new_err("only a region or a mesh has such a record")),
    }
    Ok(record)
}

#[pyfunction]
pub(crate) fn from_record(record: ShapeRecord) -> PyResult<Shape> {
    let mut shape: shape::Shape = match (record.region, record.layer, record.scene) {
        (Some(region), ..) => region.restored()?.region.into(),
        (_, Some(layer), _) => layer.restored()?.into(),
        (.., Some(scene)) => scene.restored()?,
        _ => return Err(Error::new_err("the pickle holds no shape")),
    };
    let mut frame = Frame::default();
    frame.crs = record.crs.map(to_crs);
    let artwork = all(record.artwork, |part| all(part, FeatureRecord::restored))?;
    frame.artwork = Artwork::from_parts(artwork.try_into().unwrap_or_default());
    frame.page = record.page.map(Page::from_parts);
    frame.unit =
        record.unit.map(|(millimetres,)| millimetres.map_or_else(Unit::default, Unit::of_millimetres));
    if frame != Frame::default() {
        shape = shape.with_frame(frame);
    }
    Ok(Shape(record.name.into_iter().fold(shape, shape::Shape::named)))
}

impl LayerRecord {
    fn of(layer: &Layer) -> Self {
        let column = |Column { name, kind, crs, .. }: &Column| {
            let (kind, digits) = match *kind {
                Kind::Decimal { precision, scale } => (Kind::Text, Some((precision, scale))),
                other => (other, None),
            };
            Some((name.clone(), name_in(KINDS, kind)?, digits, crs.as_ref().map(of_crs)))
        };
        Self {
            features: layer.features.iter().map(FeatureRecord::of).collect(),
            columns: layer.columns.iter().filter_map(column).collect(),
            key: layer.key.clone(),
        }
    }

    fn restored(self) -> PyResult<Layer> {
        let mut layer = Layer::from_iter(all(self.features, FeatureRecord::restored)?);
        layer.columns = all(self.columns, |(name, kind, digits, crs)| {
            let decimal = digits.map(|(precision, scale)| Kind::Decimal { precision, scale });
            let mut column = Column::new(name, decimal.unwrap_or(choice("type", &kind, KINDS)?));
            column.crs = crs.map(to_crs);
            Ok(column)
        })?;
        layer.key = self.key;
        Ok(layer)
    }
}

impl FeatureRecord {
    fn of(feature: &Feature) -> Self {
        Self {
            coordinates: of_floats(feature.region.coordinates().as_flattened()),
            rings: feature.region.ring_offsets().to_vec(),
            polygons: feature.region.polygon_offsets().to_vec(),
            paths: feature.paths.iter().map(|path| of_floats(path.as_flattened())).collect(),
            points: of_floats(feature.points.as_flattened()),
            heights: of_floats(feature.heights.as_flattened()),
            id: Cell(feature.id.clone()),
            attributes: cells_of(feature),
        }
    }

    fn restored(self) -> PyResult<Feature> {
        let region =
            Region::from_parts(to_rows(&self.coordinates), self.rings, self.polygons).map_err(raised)?;
        let mut feature = Feature::of_region(region, values_of(self.attributes));
        feature.paths = self.paths.iter().map(|path| to_rows(path)).collect();
        feature.points = to_rows(&self.points);
        feature.heights = to_rows(&self.heights);
        feature.id = self.id.0;
        Ok(feature)
    }
}

fn cells_of(feature: &Feature) -> Vec<(String, Cell)> {
    feature.attributes.iter().map(|(name, value)| (name.clone(), Cell(value.clone()))).collect()
}

fn values_of(cells: Vec<(String, Cell)>) -> Vec<(String, Value)> {
    cells.into_iter().map(|(name, cell)| (name, cell.0)).collect()
}

/// The id and the attributes of each feature.
#[pyfunction]
pub(crate) fn table(layer: Shape) -> Vec<(Cell, Vec<(String, Cell)>)> {
    layer.0.features().iter().map(|feature| (Cell(feature.id.clone()), cells_of(feature))).collect()
}

/// A layer with other attributes, and perhaps another coordinate system.
#[pyfunction]
pub(crate) fn with_table(layer: Shape, rows: Vec<Vec<(String, Cell)>>, crs: Option<&str>) -> PyResult<Shape> {
    let mut features = layer.0.features().to_vec();
    if rows.len() != features.len() {
        return Err(Error::new_err(format!(
            "there are {} features, but {} rows of attributes",
            features.len(),
            rows.len()
        )));
    }
    features.iter_mut().zip(rows).for_each(|(feature, row)| feature.attributes = values_of(row));
    let mut frame = layer.0.frame().cloned().unwrap_or_default();
    frame.crs = crs.map(Crs::new).or(frame.crs);
    Ok(Shape(shape::Shape::from(Layer::from_iter(features)).with_frame(frame)))
}

impl SceneRecord {
    fn of(scene: &Scene) -> Self {
        let colour = |colour: &Colour| ColourRecord {
            name: colour.name.clone(),
            is_rgb: colour.is_rgb,
            values: colour.values.clone(),
            material: colour.material.as_deref().map(MaterialRecord::of),
        };
        Self {
            root: GroupRecord::of(&scene.root),
            definitions: scene.definitions.iter().map(GroupRecord::of).collect(),
            colours: scene.colours.iter().map(colour).collect(),
            directives: scene.directives.clone(),
        }
    }

    /// A scene that has only faces is a mesh.
    fn restored(self) -> PyResult<shape::Shape> {
        let mut scene = Scene::default();
        scene.root = self.root.restored()?;
        scene.definitions = all(self.definitions, GroupRecord::restored)?;
        scene.directives = self.directives;
        scene.colours = all(self.colours, |record| {
            let mut colour = Colour::default();
            colour.name = record.name;
            colour.is_rgb = record.is_rgb;
            colour.values = record.values;
            colour.material = record.material.map(MaterialRecord::restored).transpose()?.map(Arc::new);
            Ok(colour)
        })?;
        let mesh = std::mem::take(&mut scene.root.mesh);
        if scene == Scene::default() {
            return Ok(mesh.into());
        }
        scene.root.mesh = mesh;
        scene.check().map_err(raised)?;
        Ok(scene.into())
    }
}

fn of_label(label: &Label) -> LabelRecord {
    (label.name.clone(), label.colour)
}

fn to_label(record: LabelRecord) -> Label {
    let mut label = Label::default();
    (label.name, label.colour) = record;
    label
}

impl GroupRecord {
    fn of(group: &Group) -> Self {
        let instance = |instance: &Instance| InstanceRecord {
            label: of_label(&instance.label),
            definition: instance.definition,
            transform: instance.transform.into_inner().into(),
            count: instance.count,
            step: instance.step.into_inner().into(),
        };
        let wire = |wire: &Wire| {
            (of_label(&wire.label), wire.paths.iter().map(|it| of_floats(it.as_flattened())).collect())
        };
        Self {
            name: group.name.clone(),
            vertices: of_floats(group.mesh.coordinates().as_flattened()),
            indices: of_indices(group.mesh.indices()),
            offsets: group.mesh.offsets().map(|both| both.map(<[usize]>::to_vec)),
            face_labels: of_indices(&group.face_labels),
            labels: group.labels.iter().map(of_label).collect(),
            attributes: group
                .attributes
                .iter()
                .map(|it| (it.name.clone(), it.width, of_floats(&it.values)))
                .collect(),
            wires: group.wires.iter().map(wire).collect(),
            instances: group.instances.iter().map(instance).collect(),
        }
    }

    fn restored(self) -> PyResult<Group> {
        let (vertices, indices) = (to_rows(&self.vertices), to_indices(&self.indices));
        let mesh = match self.offsets {
            Some([loops, faces]) => Mesh::from_parts(vertices, indices, loops, faces),
            None => Mesh::from_triangles(vertices, indices.as_chunks().0.to_vec()),
        };
        let attribute = |(name, width, values): (String, usize, Bytes)| {
            Attribute::new(name, width, to_rows::<1>(&values).into_flattened())
        };
        let wire = |(label, paths): (LabelRecord, Vec<Bytes>)| {
            let mut wire = Wire::default();
            wire.label = to_label(label);
            wire.paths = paths.iter().map(|path| to_rows(path)).collect();
            wire
        };
        let instance = |record: InstanceRecord| {
            let affine = |columns| Affine3::from_matrix_unchecked(Matrix4::from(columns));
            let mut instance = Instance::new(record.definition, affine(record.transform));
            instance.label = to_label(record.label);
            instance.count = record.count;
            instance.step = affine(record.step);
            instance
        };
        let mut group = Group::default();
        group.name = self.name;
        group.mesh = mesh.map_err(raised)?;
        group.face_labels = to_indices(&self.face_labels);
        group.labels = self.labels.into_iter().map(to_label).collect();
        group.attributes = self.attributes.into_iter().map(attribute).collect();
        group.wires = self.wires.into_iter().map(wire).collect();
        group.instances = self.instances.into_iter().map(instance).collect();
        Ok(group)
    }
}

impl MaterialRecord {
    fn of(material: &Material) -> Self {
        let texture = |texture: &Texture| {
            Some(TextureRecord {
                role: name_in(ROLES, texture.role)?,
                extension: texture.image.extension.clone(),
                image: texture.image.bytes.clone(),
                set: texture.set,
                strength: texture.strength,
                sampler: texture.sampler,
            })
        };
        let &Material { metallic, roughness, emissive, is_double_sided, is_blended, cutoff, .. } = material;
        let textures = material.textures.iter().filter_map(texture).collect();
        Self { metallic, roughness, emissive, is_double_sided, is_blended, cutoff, textures }
    }

    fn restored(self) -> PyResult<Material> {
        let mut material = Material::default();
        material.metallic = self.metallic;
        material.roughness = self.roughness;
        material.emissive = self.emissive;
        material.is_double_sided = self.is_double_sided;
        material.is_blended = self.is_blended;
        material.cutoff = self.cutoff;
        material.textures = all(self.textures, |record| {
            let image = Image::new(record.image, &format!(".{}", record.extension));
            let mut texture = Texture::new(choice("texture", &record.role, ROLES)?, Arc::new(image));
            texture.set = record.set;
            texture.strength = record.strength;
            texture.sampler = record.sampler;
            Ok(texture)
        })?;
        Ok(material)
    }
}
