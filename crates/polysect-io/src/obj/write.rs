use std::io::{self, Write};

use polysect_scene::Attribute;
use rustc_hash::FxHashMap;

use super::{NO_MATERIAL, materials};
use crate::colour;
use crate::surface::Surface;
use crate::text::{push_integer, push_numbers, write_items, write_lines};

pub(crate) fn write(surface: &Surface, library: Option<&str>, writer: &mut impl Write) -> io::Result<()> {
    if let Some(library) = library.filter(|_| !surface.colours().is_empty()) {
        writeln!(writer, "mtllib {}", library.replace(char::is_control, "_"))?;
    }
    let attributes = surface.attributes();
    let named = |name: &str, width| attributes.iter().find(|it| it.name == name && it.width == width);
    let divided =
        write_vertices(surface, named(Attribute::COLOUR, 4).or(named(Attribute::COLOUR, 3)), writer)?;
    let vertices = divided.as_deref().unwrap_or(surface.mesh.indices());
    let uv = write_list::<2>("vt ", named(Attribute::UV, 2), vertices.len(), writer)?;
    let normals = write_list::<3>("vn ", named(Attribute::NORMAL, 3), vertices.len(), writer)?;
    let names = materials::names(surface.colours());
    write_items(writer, surface.mesh.face_count(), |range, text| {
        let label = |face| (surface.name(face), surface.colour(face));
        let mut last = range.start.checked_sub(1).map_or((None, None), label);
        for face in range {
            let (name, colour) = label(face);
            if name != last.0 {
                // Spaces part the names of the groups that a face is in.
                let words = name.unwrap_or("default").split(' ').map(materials::legal);
                text.extend(format!("g {}\n", words.collect::<Vec<_>>().join(" ")).bytes());
            }
            if colour != last.1 {
                text.extend(format!("usemtl {}\n", colour.map_or(NO_MATERIAL, |at| &names[at])).bytes());
            }
            last = (name, colour);
            text.push(b'f');
            let corners = surface.mesh.corners_of(face);
            let [has_uv, has_normals] =
                [&uv, &normals].map(|it| it.get(corners.clone()).is_some_and(|own| !own.contains(&0)));
            for corner in corners {
                text.push(b' ');
                push_integer(text, u64::from(vertices[corner]) + 1);
                if has_uv || has_normals {
                    text.push(b'/');
                }
                if has_uv {
                    push_integer(text, uv[corner].into());
                }
                if has_normals {
                    text.push(b'/');
                    push_integer(text, normals[corner].into());
                }
            }
            text.push(b'\n');
        }
    })
}

/// With colours, vertices are repeated where those jump, and it gives the vertex of each corner.
fn write_vertices(
    surface: &Surface,
    colours: Option<&Attribute>,
    writer: &mut impl Write,
) -> io::Result<Option<Vec<u32>>> {
    let Some(colours) = colours.map(|own| surface.corner_colours(own)) else {
        return surface.write_points("v ", writer).map(|()| None);
    };
    let (firsts, numbers) = surface.divided(0..colours.len(), |a, b| colours[a][..3] == colours[b][..3]);
    write_lines(writer, firsts.len(), |vertex, text| {
        let rgba = colour::of_bytes(colours[firsts[vertex]]).map(|share| (share * 1e6).round() / 1e6);
        text.extend(b"v ");
        push_numbers(text, surface.point_at(firsts[vertex]), b' ');
        text.push(b' ');
        push_numbers(text, &rgba[..3], b' ');
    })?;
    Ok(Some(numbers))
}

/// Each distinct value once. Gives the number of each corner's from 1, or 0 if it has none.
fn write_list<const N: usize>(
    prefix: &str,
    attribute: Option<&Attribute>,
    corners: usize,
    writer: &mut impl Write,
) -> io::Result<Vec<u32>> {
    let Some(attribute) = attribute else { return Ok(Vec::new()) };
    let (mut known, mut distinct) = (FxHashMap::default(), Vec::new());
    let mut number = |&own: &[f64; N]| {
        *known.entry(own.map(f64::to_bits)).or_insert_with(|| {
            distinct.push(own);
            distinct.len() as u32
        })
    };
    let numbers = (0..corners)
        .map(|corner| attribute.at(corner).and_then(<[f64]>::first_chunk).map_or(0, &mut number))
        .collect();
    write_lines(writer, distinct.len(), |at, text| {
        text.extend(prefix.bytes());
        push_numbers(text, &distinct[at], b' ');
    })?;
    Ok(numbers)
}
