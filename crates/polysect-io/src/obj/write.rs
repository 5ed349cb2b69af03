use std::io::{self, Write};

use super::{NO_MATERIAL, materials};
use crate::surface::Surface;
use crate::text::{push_integer, write_items};

pub(crate) fn write(surface: &Surface, library: Option<&str>, writer: &mut impl Write) -> io::Result<()> {
    if let Some(library) = library.filter(|_| !surface.colours().is_empty()) {
        writeln!(writer, "mtllib {}", library.replace(char::is_control, "_"))?;
    }
    surface.write_points("v ", writer)?;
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
            for &index in surface.corners(face) {
                text.push(b' ');
                push_integer(text, u64::from(index) + 1);
            }
            text.push(b'\n');
        }
    })
}
