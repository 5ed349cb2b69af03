//! STL. It has no indices, so corners with equal coordinates become one vertex.

use std::io::Write;

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::Vector3;
use polysect_spatial::tabulate;

use crate::binary::Cursor;
use crate::encoding::{Encoding, decode};
use crate::surface::Surface;
use crate::text::{Scanner, skipped, write_items, zeros_as_blanks};
use crate::{Contents, Error, Format, Geometry};

const HEADER: usize = 84;
const RECORD: usize = 50;
/// How many bytes are looked at to tell text from binary data.
const SAMPLE: usize = 4096;

pub(crate) fn read(bytes: &[u8]) -> Result<Contents, Error> {
    let count = Cursor::new(bytes, HEADER - 4).array().ok().map(|count| u32::from_le_bytes(count) as usize);
    let fits = count.is_some_and(|count| count as u64 * RECORD as u64 == (bytes.len() - HEADER) as u64);
    let mut notes = Vec::new();
    // Many binary files start with `solid` too, so the length decides first.
    let corners = if !fits && is_text(bytes) {
        read_text(&zeros_as_blanks(decode(bytes)))?
    } else {
        read_binary(bytes, true_count(bytes, count, &mut notes)?)?
    };
    let triangles =
        tabulate(corners.len() / 3, |triangle| [0, 1, 2].map(|corner| 3 * triangle as u32 + corner));
    let mesh = Mesh::from_triangles(corners, triangles)?;
    Ok(Contents::noted(Geometry::Mesh(mesh), notes))
}

fn is_text(bytes: &[u8]) -> bool {
    let start = Encoding::UTF_8.decode(&bytes[..bytes.len().min(SAMPLE)]).to_ascii_lowercase().into_bytes();
    let has = |word: &str| memchr::memmem::find(&start, word.as_bytes()).is_some();
    let is_plain = !start.iter().take(HEADER + RECORD).any(|&byte| byte == 0);
    let is_named = start.trim_ascii_start().starts_with(b"solid");
    (has("facet") && has("loop") && has("vertex")) || (is_named && (is_plain || has("endsolid")))
}

/// Some programs never go back to fill in the count, and others pad the file.
fn true_count(bytes: &[u8], count: Option<usize>, notes: &mut Vec<String>) -> Result<usize, Error> {
    let short = || Error::at_byte(bytes.len(), "the file is no text STL, and too short for a binary one");
    let count = count.ok_or_else(short)?;
    let body = &bytes[HEADER..];
    let (records, _) = body.as_chunks::<RECORD>();
    let mismatch = |held| format!("the header counts {count} triangles, but the file holds {held}");
    if count > records.len() {
        return Err(Error::at_byte(HEADER - 4, mismatch(records.len())));
    }
    let is_padding = |bytes: &[u8]| bytes.iter().all(|&byte| byte == bytes[0] || byte.is_ascii_whitespace());
    let held =
        count + records[count..].iter().rposition(|record| !is_padding(record)).map_or(0, |last| last + 1);
    if held > count && (count == 0 || is_padding(&body[held * RECORD..])) {
        notes.push(format!("{}; read them all", mismatch(held)));
        return Ok(held);
    }
    let rest = &body[count * RECORD..];
    notes.extend(skipped(rest.len(), "byte", "after the triangles").filter(|_| !is_padding(rest)));
    Ok(count)
}

fn read_binary(bytes: &[u8], count: usize) -> Result<Vec<[f64; 3]>, Error> {
    let offset = |corner: usize| HEADER + corner / 3 * RECORD + 12 + corner % 3 * 12;
    let corners = tabulate(3 * count, |corner| {
        let numbers = bytes[offset(corner)..].as_chunks().0;
        [0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[axis])))
    });
    match corners.as_flattened().iter().position(|value| !value.is_finite()) {
        Some(at) => Err(Error::at_byte(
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
    while scanner.skip_space().peek().is_some() {
        if eat_prefix(&mut scanner, "solid") || eat_end(&mut scanner, "solid") || scanner.eat_word("color") {
            skip_name(&mut scanner);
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
        for block in ["loop", "facet"] {
            if !eat_end(scanner.skip_space(), block) {
                return Err(scanner.expected(&format!("`end{block}`")));
            }
        }
    }
    Ok(corners)
}

/// Passes a keyword in any letter case, also if a name follows it without a blank.
fn eat_prefix(scanner: &mut Scanner, word: &str) -> bool {
    let found =
        scanner.rest().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
    scanner.at += if found { word.len() } else { 0 };
    found
}

/// Passes `endloop`, `end loop` or the like.
fn eat_end(scanner: &mut Scanner, block: &str) -> bool {
    let mut ahead = *scanner;
    let found = eat_prefix(&mut ahead, "end") && eat_prefix(ahead.skip_blanks(), block);
    if found {
        *scanner = ahead;
    }
    found
}

/// A name ends with its line or, in a file that is all on one, where a facet starts.
fn skip_name(scanner: &mut Scanner) {
    while !matches!(scanner.skip_blanks().peek(), None | Some(b'\n' | b'\r')) {
        let mut ahead = *scanner;
        if ahead.eat_word("facet") && (ahead.skip_blanks().eat_word("normal") || ahead.eat_word("outer")) {
            return;
        }
        scanner.take_while(|byte| !matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
    }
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
