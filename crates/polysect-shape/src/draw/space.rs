//! Solids are shaded by the direction of each face, and outlined.

use std::borrow::Cow;
use std::collections::BTreeMap;

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::Vector3;
use polysect_scene::{Colour, Group};
use polysect_spatial::map_chunks;

use super::camera::{Camera, View};
use super::depths::Depths;
use super::edges::{Surface, Weight};
use super::occlusion::{Facet, Occluders};
use super::picture::{Figure, Pen, Picture, dimmed};
use crate::error::Error;

const TASK: usize = 512;

/// One subject in space.
pub(super) struct Body<'a> {
    name: &'a str,
    colour: [u8; 3],
    pub mesh: Cow<'a, Mesh>,
    /// For the faces that have a colour of their own.
    face_colours: Vec<Option<[u8; 3]>>,
    wires: Vec<Vec<[f64; 3]>>,
    pub dots: &'a [[f64; 3]],
}

impl<'a> Body<'a> {
    pub fn new(name: &'a str, colour: [u8; 3]) -> Self {
        Self { name, colour, mesh: Cow::default(), face_colours: Vec::new(), wires: Vec::new(), dots: &[] }
    }

    pub fn take(&mut self, flat: Group, colours: &[Colour]) {
        let colour_of = |face| {
            let [red, green, blue, _] = colours.get(flat.label(face)?.colour?)?.rgba()?;
            // Shading and edges would be lost on black.
            Some(super::bytes([red, green, blue].map(|value| 0.15 + 0.85 * value)))
        };
        self.face_colours = (0..flat.mesh.face_count()).map(colour_of).collect();
        self.wires = flat.wires.into_iter().flat_map(|wire| wire.paths).collect();
        self.mesh = Cow::Owned(flat.mesh);
    }

    fn points(&self) -> impl Iterator<Item = [f64; 3]> + Clone {
        let corners = self.mesh.indices().iter().map(|&vertex| &self.mesh.coordinates()[vertex as usize]);
        corners.chain(self.wires.iter().flatten()).chain(self.dots).copied()
    }

    fn surface(&self, camera: &Camera) -> Surface {
        let mut mesh = self.mesh.welded();
        let (triangles, faces) = mesh.triangles_with_faces();
        mesh.coordinates_mut().iter_mut().for_each(|point| *point = camera.project(*point));
        Surface { mesh, triangles, faces }
    }
}

/// Lit from above the viewer's left shoulder, on whichever side is seen.
fn shade(colour: [u8; 3], normal: Vector3<f64>) -> [u8; 3] {
    let light = Vector3::new(-0.36, -0.68, 0.64);
    let facing = light.dot(&normal) * normal.z.signum() / normal.norm();
    dimmed(colour, 0.72 + 0.31 * (128.0 * facing).round() / 128.0)
}

pub(super) fn draw(bodies: &[Body], view: View, size: u32) -> Result<(Picture, Camera), Error> {
    let camera = Camera::fitted(bodies.iter().flat_map(Body::points), view.axes(), size)?;
    let surfaces: Vec<_> = bodies.iter().map(|body| body.surface(&camera)).collect();
    let facets = (0..).zip(bodies).zip(&surfaces).flat_map(|((rank, body), surface)| {
        (0..surface.triangles.len()).filter_map(move |triangle| {
            let own = body.face_colours.get(surface.faces[triangle] as usize).copied().flatten();
            Facet::new(
                surface.corners(triangle),
                rank,
                shade(own.unwrap_or(body.colour), surface.normal(triangle)),
            )
        })
    });
    let occluders = Occluders::new(facets.collect());

    let mut picture = Picture::new(camera.size);
    for ((rank, colour), figures) in visible_faces(&occluders, &Depths::of(&occluders.facets, camera.size)) {
        picture.add(bodies[rank as usize].name, Pen::opaque(colour), figures);
    }
    let width = picture.line_width();
    for (body, surface) in bodies.iter().zip(&surfaces) {
        let mut edges = surface.edges();
        let wires = body.wires.iter().flat_map(|wire| wire.windows(2));
        edges.extend(wires.map(|ends| (Weight::Bold, [ends[0], ends[1]].map(|end| camera.project(end)))));
        let dark = if body.face_colours.iter().any(Option::is_some) { [0x90; 3] } else { body.colour };
        for (weight, pen) in [
            (Weight::Faint, Pen::line(dimmed(dark, 0.45), 0.3 * width)),
            (Weight::Bold, Pen::line(dimmed(dark, 0.25), width)),
        ] {
            let figures = map_chunks(&edges, TASK, |edges| {
                let mut figure = Figure::default();
                for &(_, ends) in edges.iter().filter(|edge| edge.0 == weight) {
                    occluders.visible_stretches(ends, |ends| figure.push(ends.map(narrowed)));
                }
                figure
            });
            picture.add(body.name, pen, figures);
        }
        let dots = body.dots.iter().map(|&dot| camera.project(dot)).filter(|&dot| {
            let mut is_visible = false;
            occluders.visible_stretches([dot; 2], |_| is_visible = true);
            is_visible
        });
        picture.add_dots(body.name, body.colour, dots);
    }
    Ok((picture, camera))
}

fn narrowed(point: [f64; 2]) -> [f32; 2] {
    point.map(|x| x as f32)
}

/// By the rank of their body and their shade.
fn visible_faces(occluders: &Occluders, depths: &Depths) -> BTreeMap<(u32, [u8; 3]), Vec<Figure>> {
    let parts = map_chunks(&occluders.facets, TASK, |facets| {
        let mut figures = BTreeMap::<_, Figure>::new();
        for facet in facets.iter().filter(|facet| !depths.hides(facet)) {
            occluders.visible_pieces(facet, |piece| {
                figures
                    .entry((facet.rank, facet.colour))
                    .or_default()
                    .push(piece.iter().copied().map(narrowed))
            });
        }
        figures
    });
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for (key, figure) in parts.into_iter().flatten() {
        let figures = all.entry(key).or_default();
        // Renderers are slow on very many paths, and on very long ones.
        match figures.last_mut().filter(|last: &&mut Figure| last.len() < TASK) {
            Some(last) => figure.iter().for_each(|piece| last.push(piece.iter().copied())),
            None => figures.push(figure),
        }
    }
    all
}
