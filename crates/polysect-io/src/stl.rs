//! STL. It has no indices, so corners with equal coordinates become one vertex.

use std::borrow::Cow;
use std::io::Write;

use polysect_spatial::tabulate;
use polysect_topology::Mesh;
use polysect_topology::nalgebra::Vector3;

use crate::surface::Surface;
use crate::text::{Scanner, decode, write_items};
use crate::{Contents, Error, Format, Place, Shape};

const HEADER: usize = 84;
const RECORD: usize = 50;

pub(crate) fn read(bytes: &[u8], unwelded: bool) -> Result<Contents, Error> {
    let count = bytes
        .get(HEADER - 4..)
        .and_then(<[u8]>::first_chunk)
        .map(|&count| u32::from_le_bytes(count) as usize);
    let fits = count.is_some_and(|count| count as u64 * RECORD as u64 == (bytes.len() - HEADER) as u64);
    // Many binary files start with `solid` too, so the length decides first.
    let text = if fits { Cow::Borrowed(&[][..]) } else { decode(bytes) };
    let is_text = Scanner::new(&text, 0)
        .skip_space()
        .rest()
        .get(..5)
        .is_some_and(|word| word.eq_ignore_ascii_case(b"solid"));
    let corners = if is_text && !text.iter().take(HEADER + RECORD).any(|&byte| byte == 0) {
        read_text(&text)?
    } else {
        read_binary(bytes, count)?
    };
    let triangles =
        (0..corners.len() as u32 / 3).map(|triangle| [0, 1, 2].map(|corner| 3 * triangle + corner)).collect();
    let mesh = Mesh::from_triangles(corners, triangles).unwrap_or_default();
    Ok(Shape::Mesh(if unwelded { mesh } else { mesh.welded() }).into())
}

fn read_binary(bytes: &[u8], count: Option<usize>) -> Result<Vec<[f64; 3]>, Error> {
    let fault = |offset: usize, cause: String| Error::Malformed { place: Place::Byte(offset), cause };
    let count = count.ok_or_else(|| {
        fault(bytes.len(), "the file is no text STL, and too short for a binary one".to_owned())
    })?;
    let held = (bytes.len() - HEADER) / RECORD;
    if held != count {
        return Err(fault(
            HEADER - 4,
            format!("the header counts {count} triangles, but the file holds {held}"),
        ));
    }
    let offset = |corner: usize| HEADER + corner / 3 * RECORD + 12 + corner % 3 * 12;
    let corners = tabulate(3 * count, |corner| {
        let numbers = bytes[offset(corner)..].as_chunks().0;
        [0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[axis])))
    });
    match corners.as_flattened().iter().position(|value| !value.is_finite()) {
        Some(at) => Err(fault(
            offset(at / 3) + at % 3 * 4,
            format!(
                "the coordinate {} of triangle {} is not a finite number",
                corners[at / 3][at % 3],
                at / 9 + 1
            ),
        )),
        None => Ok(corners),
    }
}

fn read_text(text: &[u8]) -> Result<Vec<[f64; 3]>, Error> {
    let (mut scanner, mut corners) = (Scanner::new(text, 0), Vec::new());
    let expect = |scanner: &mut Scanner, word: &str| {
        if scanner.skip_space().eat_word(word) { Ok(()) } else { Err(scanner.expected(&format!("`{word}`"))) }
    };
    scanner.skip_space().skip_line();
    while scanner.skip_space().peek().is_some() {
        if scanner.eat_word("endsolid") || scanner.eat_word("solid") {
            scanner.skip_line();
            continue;
        }
        expect(&mut scanner, "facet")?;
        // The normal is implied by the corners, and often wrong or NaN.
        for _ in 0..if scanner.skip_space().eat_word("normal") { 3 } else { 0 } {
            scanner.skip_space().take_while(|byte| !byte.is_ascii_whitespace());
        }
        expect(&mut scanner, "outer")?;
        expect(&mut scanner, "loop")?;
        for _ in 0..3 {
            expect(&mut scanner, "vertex")?;
            corners.push([
                scanner.skip_space().number(b"")?,
                scanner.skip_space().number(b"")?,
                scanner.skip_space().number(b"")?,
            ]);
        }
        expect(&mut scanner, "endloop")?;
        expect(&mut scanner, "endfacet")?;
    }
    Ok(corners)
}

/// All faces must be triangles.
pub(crate) fn write(surface: &Surface, writer: &mut impl Write) -> Result<(), Error> {
    surface.require_single_precision(Format::Stl)?;
    let mesh = &surface.mesh;
    let triangles = mesh.as_triangles().unwrap_or_default();
    writer.write_all(format!("{:80}", "Binary STL written by polysect").as_bytes())?;
    writer.write_all(&u32::try_from(triangles.len()).map_err(std::io::Error::other)?.to_le_bytes())?;
    Ok(write_items(writer, triangles.len(), |range, bytes| {
        for triangle in &triangles[range] {
            let [a, b, c] = triangle.map(|index| Vector3::from(mesh.coordinates()[index as usize]));
            let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
            [normal, a, b, c].iter().flatten().for_each(|&value| bytes.extend((value as f32).to_le_bytes()));
            bytes.extend([0; 2]);
        }
    })?)
}
