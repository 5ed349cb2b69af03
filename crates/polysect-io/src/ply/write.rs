//! Writes text, because common readers take a binary file only if all its faces are equally long.

use std::io::{self, Write};

use polysect_scene::{Attribute, Scene};

use crate::surface::{Surface, agree};
use crate::text::{distinct, push_integer, push_number, push_numbers, write_lines};
use crate::{colour, textures};

const CHANNELS: &str =
    "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n";

/// Common readers expect a face's length to be one byte, and take colours only for triangles.
pub(crate) fn most_corners(scene: Option<&Scene>) -> usize {
    let has_colours = |scene: &Scene| scene.colours.iter().any(|colour| colour.rgba().is_some());
    if scene.is_some_and(|scene| has_colours(scene) || !scene.root.attributes.is_empty()) { 3 } else { 255 }
}

/// A word for each number of each attribute, none of which is taken for anything else.
fn property_names(attributes: &[&Attribute]) -> Vec<String> {
    const TAKEN: [&str; 7] = ["x", "y", "z", "red", "green", "blue", "alpha"];
    let names = attributes.iter().flat_map(|&Attribute { name, width, .. }| {
        let word = name.replace(|c: char| !c.is_ascii_graphic(), "_");
        (0..*width).map(move |at| match (name.as_str(), width) {
            (Attribute::UV, 2) => ["s", "t"][at].to_owned(),
            (Attribute::NORMAL, 3) => ["nx", "ny", "nz"][at].to_owned(),
            (_, 1) if !word.is_empty() => word.clone(),
            _ => format!("{word}_{at}"),
        })
    });
    distinct(TAKEN.map(str::to_owned).into_iter().chain(names), '_').split_off(TAKEN.len())
}

pub(crate) fn write(surface: &Surface, writer: &mut impl Write) -> io::Result<()> {
    let attributes = surface.attributes();
    let (colours, others): (Vec<_>, Vec<_>) = attributes.iter().partition(|it| it.name == Attribute::COLOUR);
    let colours = colours.first().map(|own| surface.corner_colours(own));
    let same =
        |a, b| others.iter().all(|it| agree(it, a, b)) && colours.as_ref().is_none_or(|all| all[a] == all[b]);
    let divided = (!attributes.is_empty()).then(|| surface.divided(0..surface.mesh.indices().len(), same));
    let image = textures::only_image(surface.colours());
    let default = (colours.is_none() && image.is_none() && surface.has_rgba()).then_some(colour::GREY);

    writeln!(writer, "ply\nformat ascii 1.0")?;
    if let Some(image) = image {
        writeln!(writer, "comment TextureFile {}", textures::file_name(image))?;
    }
    let count = divided.as_ref().map_or(surface.mesh.coordinates().len(), |(firsts, _)| firsts.len());
    writeln!(writer, "element vertex {count}\nproperty double x\nproperty double y\nproperty double z")?;
    property_names(&others).iter().try_for_each(|name| writeln!(writer, "property double {name}"))?;
    write!(writer, "{}", if colours.is_some() { CHANNELS } else { "" })?;
    writeln!(writer, "element face {}\nproperty list uchar int vertex_indices", surface.mesh.face_count())?;
    writeln!(writer, "{}end_header", if default.is_some() { CHANNELS } else { "" })?;
    let rgba = |face| default.map(|it| surface.rgba(face).unwrap_or(it));
    let Some((firsts, numbers)) = divided else {
        surface.write_points("", writer)?;
        return surface.write_faces(surface.mesh.indices(), rgba, writer);
    };
    write_lines(writer, firsts.len(), |vertex, text| {
        let corner = firsts[vertex];
        push_numbers(text, surface.point_at(corner), b' ');
        for value in
            others.iter().flat_map(|it| (0..it.width).map(|at| it.at(corner).map_or(0.0, |own| own[at])))
        {
            text.push(b' ');
            push_number(text, value);
        }
        for byte in colours.iter().flat_map(|all| all[corner]) {
            text.push(b' ');
            push_integer(text, byte.into());
        }
    })?;
    surface.write_faces(&numbers, rgba, writer)
}
