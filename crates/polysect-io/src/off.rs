//! Geomview's Object File Format, as text.

use std::io::{self, Write};

use crate::labeller::Polygons;
use crate::surface::Surface;
use crate::text::Scanner;
use crate::{Contents, Error, colour};

/// What the letters before `OFF` say of each vertex.
#[derive(Default)]
struct Header {
    has_colour: bool,
    has_normal: bool,
    is_homogeneous: bool,
}

/// Passes space and comments.
#[inline]
fn next<'a, 'b>(scanner: &'b mut Scanner<'a>) -> &'b mut Scanner<'a> {
    while scanner.skip_space().peek() == Some(b'#') {
        scanner.skip_line();
    }
    scanner
}

/// The numbers that remain on the line.
#[inline]
fn rest_of_line(scanner: &mut Scanner, numbers: &mut Vec<f64>) -> Result<(), Error> {
    numbers.clear();
    while !matches!(scanner.skip_blanks().peek(), None | Some(b'\n' | b'\r' | b'#')) {
        numbers.push(scanner.any_number(b"#")?);
    }
    Ok(())
}

/// From 0 to 1, or from 0 to 255. A single number is a position in a colour map that the file lacks.
fn colour_of(numbers: &[f64]) -> Option<[u8; 4]> {
    let &[red, green, blue, ..] = numbers else { return None };
    let full = if numbers.iter().take(4).any(|&number| number > 1.0) { 255.0 } else { 1.0 };
    Some(colour::bytes([red, green, blue, numbers.get(3).copied().unwrap_or(full)].map(|x| x / full)))
}

fn read_header(scanner: &mut Scanner) -> Result<Header, Error> {
    let start = *next(scanner);
    let word = start.clone().take_while(|byte| byte.is_ascii_alphanumeric());
    let Some(length) = word.windows(3).position(|three| three.eq_ignore_ascii_case(b"OFF")) else {
        // The keyword is optional.
        let has_count = start.peek().is_some_and(|byte| byte.is_ascii_digit());
        return if has_count { Ok(Header::default()) } else { Err(start.expected("`OFF`")) };
    };
    let letters = &word[..length];
    if !letters.iter().all(|letter| b"STCN4".contains(&letter.to_ascii_uppercase())) {
        return Err(start.expected("`OFF`"));
    }
    // Some programs leave out the line end before the counts.
    scanner.at += length + 3;
    if next(scanner).eat_word("BINARY") {
        return Err(start.fault("binary OFF cannot be read; save it as text"));
    }
    // `nOFF` states its dimension, and `NOFF` has normals.
    let has_dimension = letters.ends_with(b"n") && word[length] == b'O';
    if has_dimension && scanner.integer("the dimension")? != 3 {
        return Err(start.fault("only 3D OFF files can be read"));
    }
    let has =
        |wanted: u8| letters[..length - usize::from(has_dimension)].to_ascii_uppercase().contains(&wanted);
    Ok(Header { has_colour: has(b'C'), has_normal: has(b'N'), is_homogeneous: has(b'4') })
}

pub(crate) fn read(text: &[u8]) -> Result<Contents, Error> {
    let (mut scanner, mut numbers, mut found) = (Scanner::new(text, 0), Vec::new(), Polygons::default());
    let header = read_header(&mut scanner)?;
    let start = *next(&mut scanner);
    let vertices = scanner.integer("the number of vertices")?;
    let faces = next(&mut scanner).integer("the number of faces")?;
    rest_of_line(&mut scanner, &mut numbers)?;
    if vertices.saturating_add(faces) > scanner.rest().len() as u64 / 2 || vertices > u32::MAX.into() {
        return Err(start.fault(format!(
            "the header counts {vertices} vertices and {faces} faces, past the limit of what {} bytes can hold",
            scanner.rest().len()
        )));
    }
    for _ in 0..vertices {
        let start = *next(&mut scanner);
        let mut point = [0.0; 3];
        for coordinate in &mut point {
            *coordinate = scanner.skip_blanks().number(b"#")?;
        }
        if header.is_homogeneous {
            let weight = scanner.skip_blanks().number(b"#")?;
            point = point.map(|coordinate| coordinate / weight);
            if !point.iter().all(|coordinate| coordinate.is_finite()) {
                return Err(start.fault("this vertex is at infinity"));
            }
        }
        found.points.push(point);
        rest_of_line(&mut scanner, &mut numbers)?;
        if header.has_colour {
            found.point_colours.push(numbers.get(3 * usize::from(header.has_normal)..).and_then(colour_of));
        }
    }
    for _ in 0..faces {
        for _ in 0..next(&mut scanner).integer("the number of a face's corners")? {
            let start = *next(&mut scanner);
            let index = scanner.integer("a vertex number")?;
            if index >= vertices {
                return Err(
                    start.fault(format!("a face uses vertex {index}, but there are only {vertices}, from 0"))
                );
            }
            found.indices.push(index as u32);
        }
        rest_of_line(&mut scanner, &mut numbers)?;
        found.end_face(colour_of(&numbers));
    }
    if next(&mut scanner).peek().is_some() {
        return Err(scanner.expected(&format!("the end of the file after {faces} faces")));
    }
    found.finish()
}

/// trimesh fails on a file that mixes longer faces with others.
pub(crate) const MOST_CORNERS: usize = 4;

pub(crate) fn write(surface: &Surface, writer: &mut impl Write) -> io::Result<()> {
    writeln!(writer, "OFF\n{} {} 0", surface.mesh.coordinates().len(), surface.mesh.face_count())?;
    surface.write_points("", writer)?;
    surface.write_faces(surface.mesh.indices(), |face| surface.rgba(face), writer)
}
