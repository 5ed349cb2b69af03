//! The Polygon File Format: text or binary to read, text to write.

mod body;
mod header;
mod write;

use std::borrow::Cow;

use polysect_geometry::Precision;
use polysect_scene::{Material, Role, Texture};

use self::body::Binary;
use self::header::{Encoding, Header, Type};
pub(crate) use self::write::{most_corners, write};
use crate::binary::Cursor;
use crate::encoding::{decode, without_end_mark};
use crate::labeller::Polygons;
use crate::text::Scanner;
use crate::textures::Images;
use crate::{Contents, Error, ReadOptions};

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    // Decoding must not touch a binary body.
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let is_plain = bytes.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"ply"));
    let bytes = if is_plain { Cow::Borrowed(bytes) } else { decode(bytes) };
    let mut scanner = Scanner::new(&bytes, 0);
    let Header { encoding, elements, attributes, texture } = header::read(&mut scanner)?;
    let cursor = Cursor::new(&bytes, scanner.at);
    let (mut found, mut notes) = (Polygons::default(), Vec::new());
    let image = texture.and_then(|name| Images::new(options.folder()).get(&name, &mut notes));
    found.of_points = attributes;
    found.material = image.map(|image| {
        let mut material = Material::default();
        material.textures.push(Texture::new(Role::Colour, image));
        material
    });
    let found = match encoding {
        Encoding::Text => body::read(Scanner::new(without_end_mark(&bytes), scanner.at), &elements, found),
        Encoding::LittleEndian => body::read(Binary::<false>(cursor), &elements, found),
        Encoding::BigEndian => body::read(Binary::<true>(cursor), &elements, found),
    };
    let mut contents = found?.finish()?;
    contents.notes.append(&mut notes);
    if elements
        .iter()
        .flat_map(|it| &it.properties)
        .any(|it| it.role == header::Role::Axis(0) && it.value == Type::F32)
    {
        contents.precision = Precision::Single;
    }
    Ok(contents)
}
