//! Wavefront OBJ: vertices and faces, in chunks of lines on all threads.

use std::io::{self, Write};
use std::ops::Range;

use polysect_topology::Mesh;
use polysect_topology::engine::{Triangulator, concat, map_each};

use crate::text::{Scanner, push_number, quoted, write_items};
use crate::{Contents, Error, Shape};

const CHUNK_BYTES: usize = 1 << 20;

/// Statements that do not change which points the faces enclose.
const IGNORED: &[&str] = &[
    "vt",
    "vn",
    "vp",
    "g",
    "o",
    "s",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "cstype",
    "deg",
    "bmat",
    "step",
    "curv2",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
];

#[derive(Default)]
struct Chunk {
    points: Vec<[f64; 3]>,
    indices: Vec<u32>,
    lengths: Vec<u32>,
    /// The positions of the indices that count from this chunk's first vertex.
    relative: Vec<usize>,
    skipped: usize,
}

pub(crate) fn read(text: &[u8]) -> Result<Contents, Error> {
    let mut ranges = Vec::new();
    while let start = ranges.last().map_or(0, |range: &Range<usize>| range.end)
        && start < text.len()
    {
        let from = text.len().min(start + CHUNK_BYTES);
        let is_end = |&at: &usize| !text[..from + at].trim_ascii_end().ends_with(b"\\");
        ranges.push(
            start
                ..memchr::memchr2_iter(b'\n', b'\r', &text[from..])
                    .find(is_end)
                    .map_or(text.len(), |at| from + at),
        );
    }
    let mut chunks =
        map_each(ranges, |range| read_chunk(text, range, None)).into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut count = 0;
    for chunk in &mut chunks {
        chunk.relative.iter().for_each(|&position| {
            chunk.indices[position] = chunk.indices[position].wrapping_add(count as u32)
        });
        count += chunk.points.len();
    }
    let skipped: usize = chunks.iter().map(|chunk| chunk.skipped).sum();
    let points = concat(chunks.iter_mut().map(|chunk| std::mem::take(&mut chunk.points)).collect());
    let mesh = if chunks.iter().all(|chunk| chunk.lengths.iter().all(|&length| length == 3)) {
        Mesh::from_triangles(
            points,
            concat(chunks.iter().map(|chunk| chunk.indices.as_chunks().0.to_vec()).collect()),
        )
    } else {
        let mut offsets = vec![0];
        chunks
            .iter()
            .flat_map(|chunk| &chunk.lengths)
            .for_each(|&length| offsets.push(offsets[offsets.len() - 1] + length as usize));
        let faces = (0..offsets.len()).collect();
        Mesh::from_parts(
            points,
            concat(chunks.into_iter().map(|chunk| chunk.indices).collect()),
            offsets,
            faces,
        )
    };
    // Only now is the number of vertices known, so a second reading finds the place of a bad index.
    let mesh = mesh.map_err(|error| {
        read_chunk(text, 0..text.len(), Some(count))
            .err()
            .unwrap_or_else(|| Scanner::new(text, 0).fault(error.to_string()))
    })?;
    let notes = Vec::from_iter((skipped > 0).then(|| format!("skipped {skipped} points, lines or curves")));
    Ok(Contents { shape: Shape::Mesh(mesh), notes })
}

/// Passes space within a statement, and tells whether the statement goes on.
#[inline(always)]
fn goes_on(scanner: &mut Scanner) -> bool {
    loop {
        match scanner.peek() {
            Some(b' ' | b'\t') => scanner.at += 1,
            Some(b'\\') => {
                scanner.at += 1;
                scanner.skip_space();
            }
            None | Some(b'\n' | b'\r' | b'#') => return false,
            Some(_) => return true,
        }
    }
}

fn read_chunk(text: &[u8], range: Range<usize>, vertex_count: Option<usize>) -> Result<Chunk, Error> {
    let (mut chunk, mut scanner) = (Chunk::default(), Scanner::new(&text[..range.end], range.start));
    while scanner.skip_space().peek().is_some() {
        let start = scanner;
        match scanner.take_while(|byte| !byte.is_ascii_whitespace()) {
            b"v" => {
                let mut point = [0.0; 3];
                for coordinate in &mut point {
                    goes_on(&mut scanner);
                    *coordinate = scanner.number(b"#\\")?;
                }
                chunk.points.push(point);
            }
            b"f" | b"fo" => {
                let known = chunk.indices.len();
                while goes_on(&mut scanner) {
                    read_index(&mut scanner, &mut chunk, vertex_count)?;
                }
                if chunk.indices.len() < known + 3 {
                    return Err(start.fault("a face needs at least three vertices".to_owned()));
                }
                chunk.lengths.push((chunk.indices.len() - known) as u32);
            }
            b"p" | b"l" | b"curv" => chunk.skipped += 1,
            b"surf" => {
                return Err(
                    start.fault("free-form surfaces cannot be read; export the model as a mesh".to_owned())
                );
            }
            [b'#', ..] | [0x1a] => {
                scanner.skip_line();
                continue;
            }
            word if IGNORED.iter().any(|known| known.as_bytes() == word) => {}
            word => return Err(start.fault(format!("{} is not an OBJ statement", quoted(word)))),
        }
        while goes_on(&mut scanner) {
            scanner.take_while(|byte| !byte.is_ascii_whitespace());
        }
        if scanner.peek() == Some(b'#') {
            scanner.skip_line();
        }
    }
    Ok(chunk)
}

#[inline(always)]
fn read_index(scanner: &mut Scanner, chunk: &mut Chunk, vertex_count: Option<usize>) -> Result<(), Error> {
    let start = *scanner;
    let is_relative = scanner.eat(b'-');
    let digits = scanner.take_while(|byte| byte.is_ascii_digit());
    let number = digits
        .iter()
        .fold(0u64, |number, digit| (number * 10 + u64::from(digit - b'0')).min(i32::MAX as u64));
    if scanner.eat(b'/') {
        scanner.take_while(|byte| byte.is_ascii_digit() || byte == b'/' || byte == b'-');
    }
    if number == 0
        || scanner.peek().is_some_and(|next| !next.is_ascii_whitespace() && next != b'#' && next != b'\\')
    {
        return Err(start.expected("a vertex number, which counts from 1"));
    }
    if let Some(count) = vertex_count.map(|count| if is_relative { chunk.points.len() } else { count })
        && number > count as u64
    {
        let name = String::from_utf8_lossy(&start.rest()[..usize::from(is_relative) + digits.len().min(32)]);
        return Err(start.fault(format!("a face uses vertex {name}, but there are only {count}")));
    }
    if is_relative {
        chunk.relative.push(chunk.indices.len());
    }
    chunk.indices.push(if is_relative {
        (chunk.points.len() as u32).wrapping_sub(number as u32)
    } else {
        number as u32 - 1
    });
    Ok(())
}

pub(crate) fn write(mesh: &Mesh, writer: &mut impl Write) -> io::Result<()> {
    write_items(writer, mesh.coordinates().len(), |range, text| {
        for point in &mesh.coordinates()[range] {
            text.push(b'v');
            for &coordinate in point {
                text.push(b' ');
                push_number(text, coordinate);
            }
            text.push(b'\n');
        }
    })?;
    write_items(writer, mesh.face_count(), |range, text| {
        let (mut triangulator, mut triangles, mut digits) =
            (Triangulator::default(), Vec::new(), itoa::Buffer::new());
        let mut push_face = |corners: &[u32]| {
            text.push(b'f');
            for &index in corners {
                text.push(b' ');
                text.extend_from_slice(digits.format(u64::from(index) + 1).as_bytes());
            }
            text.push(b'\n');
        };
        for face in range.filter_map(|face| mesh.face(face)) {
            if face.loops().len() == 1 && face.indices().len() >= 3 {
                push_face(face.indices());
            } else {
                triangulator.face(face, mesh.coordinates(), &mut triangles);
                triangles.drain(..).for_each(|triangle| push_face(&triangle));
            }
        }
    })
}
