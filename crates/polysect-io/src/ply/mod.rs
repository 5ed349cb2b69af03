//! The Polygon File Format: text or binary to read, text to write.

mod body;
mod header;

use std::borrow::Cow;
use std::io::{self, Write};

use polysect_topology::Scene;

use self::body::Binary;
use self::header::{Encoding, Header};
use crate::binary::Cursor;
use crate::surface::Surface;
use crate::text::{Scanner, decode, without_end_mark};
use crate::{Contents, Error, colour};

/// Common readers expect a face's length to be one byte, and take colours only for triangles.
pub(crate) fn most_corners(scene: Option<&Scene>) -> usize {
    if scene.is_some_and(|scene| scene.colours.iter().any(|colour| colour::rgba(colour).is_some())) {
        3
    } else {
        255
    }
}

pub(crate) fn read(bytes: &[u8], as_scene: bool) -> Result<Contents, Error> {
    // Decoding must not touch a binary body.
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let is_plain = bytes.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"ply"));
    let bytes = if is_plain { Cow::Borrowed(bytes) } else { decode(bytes) };
    let mut scanner = Scanner::new(&bytes, 0);
    let Header { encoding, elements } = header::read(&mut scanner)?;
    let cursor = Cursor::new(&bytes, scanner.at);
    let found = match encoding {
        Encoding::Text => body::read(Scanner::new(without_end_mark(&bytes), scanner.at), &elements),
        Encoding::LittleEndian => body::read(Binary::<false>(cursor), &elements),
        Encoding::BigEndian => body::read(Binary::<true>(cursor), &elements),
    };
    Ok(found?.finish(as_scene))
}

/// As text, because common readers take a binary file only if all its faces are equally long.
pub(crate) fn write(surface: &Surface, writer: &mut impl Write) -> io::Result<()> {
    let default = surface.has_rgba().then_some(colour::GREY);
    writeln!(writer, "ply\nformat ascii 1.0\nelement vertex {}", surface.mesh.coordinates().len())?;
    writeln!(writer, "property double x\nproperty double y\nproperty double z")?;
    writeln!(writer, "element face {}\nproperty list uchar int vertex_indices", surface.mesh.face_count())?;
    for channel in ["red", "green", "blue", "alpha"].iter().filter(|_| default.is_some()) {
        writeln!(writer, "property uchar {channel}")?;
    }
    writeln!(writer, "end_header")?;
    surface.write_lists(default, writer)
}
