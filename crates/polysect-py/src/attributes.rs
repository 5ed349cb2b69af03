//! The attributes, colours and materials of meshes, from arrays and back.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArrayMethods, PyUntypedArrayMethods};
use polysect::Scene;
use polysect::scene::{Attribute, Colour, Image, Label, Material, Role, Texture};
use polysect::shape::Geometry;
use pyo3::prelude::*;

use crate::arrays::{NewOffsets, NewPoints, Offsets, Points, positions};
use crate::errors::{Error, raised};
use crate::options::choice;
use crate::shape::Shape;

/// By trimesh's names.
pub(crate) const ROLES: &[(&str, Role)] = &[
    ("baseColorTexture", Role::Colour),
    ("metallicRoughnessTexture", Role::MetallicRoughness),
    ("normalTexture", Role::Normal),
    ("occlusionTexture", Role::Occlusion),
    ("emissiveTexture", Role::Emissive),
];

/// How metallic and how rough it is, the light that it gives off, and the file of each texture.
type Shading = (f64, f64, [f64; 3], Vec<(String, Vec<u8>)>);
/// A name, a colour, and perhaps more.
type Look = (String, Vec<f64>, Option<Shading>);

fn scene_of(py: Python, shape: &Shape) -> PyResult<Scene> {
    let shape = shape.ready(py)?;
    match shape.geometry().map_err(raised)? {
        Geometry::Scene(scene) => Ok(scene.without_instances().map_err(raised)?.into_owned()),
        _ => Ok(shape.mesh().map_err(raised)?.into_owned().into()),
    }
}

/// It has a row for each corner, or else for each vertex.
#[pyfunction]
pub(crate) fn with_attribute(
    py: Python,
    shape: Shape,
    name: &str,
    rows: Points,
    is_by_corner: bool,
) -> PyResult<Shape> {
    let (mut scene, &[count, width]) = (scene_of(py, &shape)?, rows.shape()) else {
        return Err(Error::new_err("expected rows"));
    };
    let mesh = &scene.root.mesh;
    let (wanted, what) =
        if is_by_corner { (mesh.indices().len(), "corners") } else { (mesh.coordinates().len(), "vertices") };
    if count != wanted || width == 0 {
        return Err(Error::new_err(format!(
            "the attribute {name:?} has {count} rows of {width}, for {wanted} {what}"
        )));
    }
    let values = rows.as_slice()?;
    let attribute = if is_by_corner {
        Attribute::new(name, width, values.to_vec())
    } else {
        Attribute::of_vertices(name, width, values, mesh)
    };
    scene.root.attributes.retain(|old| old.name != name);
    scene.root.attributes.push(attribute);
    Ok(Shape(shape.0.with_geometry(Geometry::Scene(Box::new(scene)))))
}

/// Each with a row for each corner.
#[pyfunction]
pub(crate) fn attributes(py: Python<'_>, shape: Shape) -> PyResult<Vec<(String, NewPoints<'_>)>> {
    let rows = |Attribute { name, width, values, .. }| {
        let count = values.len() / width;
        Ok((name, values.into_pyarray(py).reshape([count, width])?))
    };
    scene_of(py, &shape)?.root.attributes.into_iter().map(rows).collect()
}

/// Each face has the look at a position, if there is one.
#[pyfunction]
pub(crate) fn with_looks(py: Python, shape: Shape, looks: Vec<Look>, of_face: Offsets) -> PyResult<Shape> {
    let mut scene = scene_of(py, &shape)?;
    (scene.colours, scene.root.labels, scene.root.face_labels) =
        (Vec::new(), Vec::new(), positions(&of_face)?);
    for (name, values, shading) in looks {
        let (mut colour, mut label) = (Colour::default(), Label::default());
        (colour.name, colour.values, colour.is_rgb, label.colour) =
            (name, values, true, Some(scene.colours.len()));
        if let Some((metallic, roughness, emissive, files)) = shading {
            let mut material = Material::default();
            (material.metallic, material.roughness, material.emissive) = (metallic, roughness, emissive);
            for (role, bytes) in files {
                material
                    .textures
                    .push(Texture::new(choice("texture", &role, ROLES)?, Arc::new(Image::new(bytes, ""))));
            }
            colour.material = Some(Arc::new(material));
        }
        scene.colours.push(colour);
        scene.root.labels.push(label);
    }
    Ok(Shape(shape.0.with_geometry(Geometry::Scene(Box::new(scene)))))
}

/// The arguments of [`with_looks`]. A face without any has -1.
#[pyfunction]
pub(crate) fn looks(py: Python<'_>, shape: Shape) -> PyResult<(Vec<Look>, NewOffsets<'_>)> {
    let Scene { root, colours, .. } = scene_of(py, &shape)?;
    let file = |texture: &Texture| {
        ROLES
            .iter()
            .find(|known| known.1 == texture.role)
            .map(|known| (known.0.to_owned(), texture.image.bytes.clone()))
    };
    let look = |colour: Colour| {
        let shading = colour.material.map(|it| {
            (it.metallic, it.roughness, it.emissive, it.textures.iter().filter_map(file).collect())
        });
        (colour.name, if colour.is_rgb { colour.values } else { Vec::new() }, shading)
    };
    let of_face = |face| root.label(face).and_then(|label| label.colour).map_or(-1, |at| at as i64);
    Ok((
        colours.into_iter().map(look).collect(),
        Vec::from_iter((0..root.mesh.face_count()).map(of_face)).into_pyarray(py),
    ))
}
