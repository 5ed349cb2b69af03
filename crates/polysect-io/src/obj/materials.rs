//! Material libraries. Of a material, the name, the diffuse colour, the opacity and the textures are kept.

use std::collections::HashMap;
use std::io::{self, Write};

use polysect_scene::{Colour, Material, Role, Texture};

use crate::colour::{self, Rgba};
use crate::companions::Folder;
use crate::encoding::decode;
use crate::text::{distinct, quoted};
use crate::textures::{self, Images};

/// The most libraries that one file may name.
const LIBRARY_LIMIT: usize = 100;

/// The statement for each role of a texture, as it is written, and as others write it too.
const MAPS: [(&str, Role); 6] = [
    ("map_Kd", Role::Colour),
    ("norm", Role::Normal),
    ("map_Ka", Role::Occlusion),
    ("map_Ke", Role::Emissive),
    ("map_Bump", Role::Normal),
    ("bump", Role::Normal),
];

#[derive(Default)]
pub(super) struct Look {
    pub rgba: Option<Rgba>,
    pub material: Option<Material>,
}

/// The look of each material that has one. A library that cannot be read costs only a note.
pub(super) fn read(statements: &[String], folder: Folder, notes: &mut Vec<String>) -> HashMap<String, Look> {
    let mut colours = HashMap::new();
    let (mut opened, mut images) = (0, Images::new(folder));
    for statement in statements.iter().take(LIBRARY_LIMIT + 1) {
        let mut open = |name: &str| {
            opened += 1;
            if opened > LIBRARY_LIMIT {
                return Err(io::Error::other(format!("libraries pass the limit of {LIBRARY_LIMIT}")));
            }
            folder.read(&name.trim_matches('"').replace('\\', "/"))
        };
        // The standard has a list of names here, but most programs write one that may hold spaces.
        let files = open(statement)
            .map(|file| vec![file])
            .or_else(|error| statement.split_whitespace().map(open).collect::<Result<_, _>>().or(Err(error)));
        match files {
            Ok(files) => files.iter().for_each(|(_, bytes)| {
                read_library(&String::from_utf8_lossy(&decode(bytes)), &mut colours, &mut images, notes)
            }),
            Err(error) => notes.push(format!("skipped the colours in {}: {error}", quoted(statement))),
        }
    }
    notes.dedup();
    colours
}

fn read_library(
    text: &str,
    colours: &mut HashMap<String, Look>,
    images: &mut Images,
    notes: &mut Vec<String>,
) {
    let mut name = "";
    for (word, rest) in text.split(['\n', '\r']).filter_map(|line| line.trim().split_once([' ', '\t'])) {
        let numbers: Vec<f64> = rest
            .split_whitespace()
            .map_while(|word| word.parse().ok().filter(|x: &f64| x.is_finite()))
            .collect();
        let mut set = |start: usize, values: &[f64]| {
            colours.entry(name.to_owned()).or_default().rgba.get_or_insert(colour::GREY)[start..]
                [..values.len()]
                .copy_from_slice(values)
        };
        match (word.to_ascii_lowercase().as_str(), numbers.as_slice()) {
            ("newmtl", _) => name = rest.trim(),
            ("kd", &[grey]) => set(0, &[grey; 3]),
            ("kd", &[red, green, blue, ..]) => set(0, &[red, green, blue]),
            ("d", &[opacity]) => set(3, &[opacity]),
            (word, _) => {
                let Some(&(_, role)) = MAPS.iter().find(|map| map.0.eq_ignore_ascii_case(word)) else {
                    continue;
                };
                let Some(image) = images.get(without_options(rest), notes) else { continue };
                let material = colours.entry(name.to_owned()).or_default().material.get_or_insert_default();
                material.textures.retain(|texture| texture.role != role);
                material.textures.push(Texture::new(role, image));
                if role == Role::Emissive {
                    material.emissive = [1.0; 3];
                }
            }
        }
    }
}

/// The name of a texture's file, which may hold spaces, and follow options such as `-bm 0.5`.
fn without_options(mut rest: &str) -> &str {
    let mut is_in_option = false;
    while let Some((word, after)) = rest.trim().split_once([' ', '\t']) {
        let is_value = word.parse::<f64>().is_ok() || matches!(word, "on" | "off") || word.len() == 1;
        if !(word.starts_with('-') || (is_in_option && is_value)) {
            break;
        }
        (rest, is_in_option) = (after, true);
    }
    rest.trim()
}

/// A name that is one word, and cannot start a comment or continue a line.
pub(super) fn legal(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\'), "_")
}

pub(super) fn names(colours: &[Colour]) -> Vec<String> {
    distinct(
        colours
            .iter()
            .map(|colour| if colour.name.is_empty() { "material".to_owned() } else { legal(&colour.name) }),
        '.',
    )
}

pub(crate) fn write(colours: &[Colour], writer: &mut impl Write) -> io::Result<()> {
    writeln!(writer, "{}", super::MATERIALS_HEADING)?;
    for (colour, name) in colours.iter().zip(names(colours)) {
        writeln!(writer, "\nnewmtl {name}")?;
        if let Some([red, green, blue, opacity]) = colour.rgba() {
            writeln!(writer, "Kd {red} {green} {blue}\nd {opacity}")?;
        }
        for texture in textures::of_colour(colour) {
            if let Some((statement, _)) = MAPS.iter().find(|map| map.1 == texture.role) {
                writeln!(writer, "{statement} {}", textures::file_name(&texture.image))?;
            }
        }
    }
    Ok(())
}
