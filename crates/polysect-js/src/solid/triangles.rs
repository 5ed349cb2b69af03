//! Meshes as graphics libraries hold them: triangles, with each attribute as numbers for each vertex.

use polysect_geometry::{Mesh, Precision};
use polysect_predicates::vectors::unit_normal;
use polysect_scene::{Attribute, Scene};
use polysect_shape::{Geometry, Options, Outcome, Shape};

use crate::message::{Failure, Reader, Result, Writer};

/// What three.js calls [`Attribute::COLOUR`].
const COLOR: &str = "color";

pub(super) fn read(request: &mut Reader) -> Result<Shape> {
    let (points, corners) = (request.points()?, request.bytes()?.as_chunks().0.as_chunks().0);
    let triangles = corners.iter().map(|triangle: &[[u8; 4]; 3]| triangle.map(u32::from_le_bytes)).collect();
    let mut scene = Scene::from(Mesh::from_triangles(points, triangles).map_err(Failure::input)?);
    for _ in 0..request.position()? {
        let (name, width, values) = (request.text()?, request.position()?, request.numbers()?);
        let mesh = &scene.root.mesh;
        scene.root.attributes.push(match (name, width) {
            (COLOR, 3) => {
                let opaque = Vec::from_iter(
                    values.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, 1.0]),
                );
                Attribute::of_vertices(Attribute::COLOUR, 4, opaque.as_flattened(), mesh)
            }
            (COLOR, 4) => Attribute::of_vertices(Attribute::COLOUR, 4, &values, mesh),
            _ => Attribute::of_vertices(name, width, &values, mesh),
        });
    }
    Ok(if scene.root.attributes.is_empty() { scene.root.mesh.into() } else { scene.into() })
}

/// The positions, the indices, and for each attribute its name, its width and its values.
pub(super) fn write(
    shape: &Shape,
    precision: Precision,
    reply: &mut Writer,
    report: &mut Outcome<()>,
) -> Result<()> {
    let options = Options::default().with_triangulate(true);
    let triangles =
        shape.in_precision(precision, &options)?.after(report).triangulated(&options)?.after(report);
    let floats = |reply: &mut Writer, numbers: &[f64]| match precision {
        Precision::Single => reply.array(numbers, |x| (x as f32).to_le_bytes()),
        _ => reply.array(numbers, f64::to_le_bytes),
    };
    let (mesh, attributes) = match triangles.geometry()? {
        Geometry::Scene(scene) => {
            (triangles.mesh()?, at_corners(&*scene.without_instances().map_err(Failure::input)?))
        }
        _ => (triangles.mesh()?, Vec::new()),
    };
    if attributes.is_empty() {
        floats(reply, mesh.coordinates().as_flattened());
        reply.array(mesh.indices(), u32::to_le_bytes);
        return Ok(());
    }
    let (corners, indices) = split(&mesh, &attributes);
    floats(
        reply,
        &Vec::from_iter(corners.iter().flat_map(|&at| mesh.coordinates()[mesh.indices()[at] as usize])),
    );
    reply.array(&indices, u32::to_le_bytes);
    for Attribute { name, width, values, .. } in &attributes {
        reply.bytes(if name == Attribute::COLOUR { COLOR } else { name }.as_bytes());
        reply.array(&[*width as u32], u32::to_le_bytes);
        floats(
            reply,
            &Vec::from_iter(corners.iter().flat_map(|at| &values[at * width..][..*width]).copied()),
        );
    }
    Ok(())
}

/// The attributes of a scene of triangles, with the colours of its faces among them. A corner that has no value is
/// white, has its triangle's normal, and is otherwise 0.
fn at_corners(scene: &Scene) -> Vec<Attribute> {
    let (root, mesh) = (&scene.root, &scene.root.mesh);
    let of_face = |face: usize| scene.colours.get(root.label(face)?.colour?)?.rgba();
    let mut attributes = root.attributes.clone();
    let has_colours = (0..mesh.face_count()).any(|face| of_face(face).is_some());
    if has_colours && attributes.iter().all(|it| it.name != Attribute::COLOUR) {
        attributes.push(Attribute::new(Attribute::COLOUR, 4, vec![f64::NAN; 4 * mesh.indices().len()]));
    }
    let corners =
        |face: usize| [0, 1, 2].map(|at| mesh.coordinates()[mesh.indices()[3 * face + at] as usize]);
    for Attribute { name, width, values, .. } in &mut attributes {
        let rows = values.chunks_mut(*width).enumerate();
        for (corner, row) in rows.filter(|(_, row)| row.iter().any(|x| x.is_nan())) {
            match (name.as_str(), row.len()) {
                (Attribute::COLOUR, 4) => row.copy_from_slice(&of_face(corner / 3).unwrap_or([1.0; 4])),
                (Attribute::NORMAL, 3) => row.copy_from_slice(&unit_normal(corners(corner / 3))),
                _ => row.fill(0.0),
            }
        }
    }
    attributes
}

/// Repeats a vertex wherever an attribute jumps. Gives a corner for each new vertex, and the new vertex of each corner.
fn split(mesh: &Mesh, attributes: &[Attribute]) -> (Vec<usize>, Vec<u32>) {
    let mut copies = vec![Vec::<u32>::new(); mesh.coordinates().len()];
    let (mut corners, mut indices) = (Vec::new(), Vec::new());
    for (corner, &vertex) in mesh.indices().iter().enumerate() {
        let own = &mut copies[vertex as usize];
        let is_alike =
            |&copy: &u32| attributes.iter().all(|it| it.at(corners[copy as usize]) == it.at(corner));
        // Only the last few are compared, so that the tip of a fan does not take quadratic time.
        let known = own.iter().rev().take(16).copied().find(is_alike);
        indices.push(known.unwrap_or_else(|| {
            own.push(corners.len() as u32);
            corners.push(corner);
            corners.len() as u32 - 1
        }));
    }
    (corners, indices)
}
