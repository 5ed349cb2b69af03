//! Material libraries. Of a material, the name, the diffuse colour and the opacity are kept.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use polysect_topology::scene::Colour;

use crate::colour::{self, Rgba};
use crate::companions::read_below;
use crate::text::{decode, distinct, quoted, to_str};

/// The most libraries that one file may name.
const LIBRARY_LIMIT: usize = 100;

/// The colour of each material that has one. A library that cannot be read costs only a note.
pub(super) fn read(
    statements: &[String],
    folder: Option<&Path>,
    notes: &mut Vec<String>,
) -> HashMap<String, Rgba> {
    let mut colours = HashMap::new();
    let mut opened = 0;
    for statement in statements.iter().take(LIBRARY_LIMIT + 1) {
        let mut open = |name: &str| {
            opened += 1;
            if opened > LIBRARY_LIMIT {
                return Err(io::Error::other(format!("libraries pass the limit of {LIBRARY_LIMIT}")));
            }
            read_below(folder, &name.trim_matches('"').replace('\\', "/"))
        };
        // The standard has a list of names here, but most programs write one that may hold spaces.
        let files = open(statement)
            .map(|file| vec![file])
            .or_else(|error| statement.split_whitespace().map(open).collect::<Result<_, _>>().or(Err(error)));
        match files {
            Ok(files) => {
                files.iter().for_each(|(_, bytes)| read_library(&to_str(&decode(bytes)), &mut colours, notes))
            }
            Err(error) => {
                notes.push(format!("skipped the colours in {}: {error}", quoted(statement.as_bytes())))
            }
        }
    }
    notes.dedup();
    colours
}

fn read_library(text: &str, colours: &mut HashMap<String, Rgba>, notes: &mut Vec<String>) {
    let mut name = "";
    for (word, rest) in text.split(['\n', '\r']).filter_map(|line| line.trim().split_once([' ', '\t'])) {
        let numbers: Vec<f64> = rest
            .split_whitespace()
            .map_while(|word| word.parse().ok().filter(|x: &f64| x.is_finite()))
            .collect();
        let mut set = |start: usize, values: &[f64]| {
            colours.entry(name.to_owned()).or_insert(colour::GREY)[start..][..values.len()]
                .copy_from_slice(values)
        };
        match (word.to_ascii_lowercase().as_str(), numbers.as_slice()) {
            ("newmtl", _) => name = rest.trim(),
            ("kd", &[grey]) => set(0, &[grey; 3]),
            ("kd", &[red, green, blue, ..]) => set(0, &[red, green, blue]),
            ("d", &[opacity]) => set(3, &[opacity]),
            ("map_kd", _) => notes.push("skipped the textures of materials".to_owned()),
            _ => {}
        }
    }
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
        if let Some([red, green, blue, opacity]) = colour::rgba(colour) {
            writeln!(writer, "Kd {red} {green} {blue}\nd {opacity}")?;
        }
    }
    Ok(())
}
