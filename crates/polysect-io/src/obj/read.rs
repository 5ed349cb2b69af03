//! Reads in chunks of lines, on all threads.

use std::collections::HashMap;
use std::ops::Range;

use polysect_geometry::Mesh;
use polysect_spatial::{concat, map_each};

use super::corners::{self, Corners};
use super::{NO_MATERIAL, materials};
use crate::labeller::{Labeller, UNLABELLED, mesh_of_polygons};
use crate::text::{Scanner, quoted, skipped};
use crate::{Contents, Error, Geometry, ReadOptions};

const CHUNK_BYTES: usize = 1 << 20;

/// Statements that do not change which points the faces enclose.
const IGNORED: &str = "vt vn vp s mg usemap maplib bevel c_interp d_interp lod shadow_obj trace_obj ctech stech \
                       cstype deg bmat step curv2 parm trim hole scrv sp end con";

/// A statement that applies to the faces after it.
enum Naming {
    Group,
    Material,
    Library,
}

#[derive(Default)]
struct Chunk {
    points: Vec<[f64; 3]>,
    indices: Vec<u32>,
    lengths: Vec<u32>,
    /// The positions of the indices that count from this chunk's first vertex.
    relative: Vec<usize>,
    /// Each with the number of faces before it, and its name.
    namings: Vec<(Naming, usize, String)>,
    /// Unless only the shape is wanted.
    corners: Corners,
    skipped: usize,
    /// Faces of fewer than three corners.
    needles: usize,
}

pub(crate) fn read(text: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let mut ranges = Vec::new();
    while let start = ranges.last().map_or(0, |range: &Range<usize>| range.end)
        && start < text.len()
    {
        let from = text.len().min(start + CHUNK_BYTES);
        let is_end = |&at: &usize| {
            let last = text[..from + at].iter().rfind(|byte| !matches!(byte, b' ' | b'\t' | b'\x0c'));
            !matches!(last, Some(b'\\' | b'\n' | b'\r'))
        };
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
    let faceless = chunks.iter().map(|chunk| chunk.skipped).sum();
    let mut notes = Vec::from_iter(skipped(faceless, "statement", "of points, lines or curves"));
    let needles = chunks.iter().map(|chunk| chunk.needles).sum();
    notes.extend(skipped(needles, "face", "of fewer than three corners"));
    let corners =
        chunks.iter_mut().map(|it| (std::mem::take(&mut it.corners), it.points.len(), it.indices.len()));
    let corners = Vec::from_iter(corners);
    let (mut labeller, face_labels) = labels(&chunks, options, &mut notes);
    let points = concat(chunks.iter_mut().map(|chunk| std::mem::take(&mut chunk.points)).collect());
    if !points.is_empty() && chunks.iter().all(|chunk| chunk.lengths.is_empty()) {
        return Ok(Contents::noted(Geometry::Points3(points), notes));
    }
    let mesh = if chunks.iter().all(|chunk| chunk.lengths.iter().all(|&length| length == 3)) {
        Mesh::from_triangles(
            points,
            concat(chunks.iter().map(|chunk| chunk.indices.as_chunks().0.to_vec()).collect()),
        )
    } else {
        let ends = chunks.iter().flat_map(|chunk| &chunk.lengths).scan(0, |end, &length| {
            *end += length as usize;
            Some(*end)
        });
        let ends = ends.collect();
        mesh_of_polygons(points, concat(chunks.into_iter().map(|chunk| chunk.indices).collect()), ends)
    };
    // Only now is the number of vertices known, so a second reading finds the place of a bad index.
    let mesh = mesh.map_err(|error| {
        read_chunk(text, 0..text.len(), Some(count))
            .err()
            .unwrap_or_else(|| Scanner::new(text, 0).fault(error.to_string()))
    })?;
    labeller.attributes = corners::attributes(&corners, &mesh);
    Ok(Contents::noted(labeller.into_shape(mesh, face_labels), notes))
}

/// One for each face, or none.
fn labels(chunks: &[Chunk], options: &ReadOptions, notes: &mut Vec<String>) -> (Labeller, Vec<u32>) {
    let namings = chunks.iter().flat_map(|chunk| &chunk.namings);
    let mut libraries: Vec<_> =
        namings.filter(|it| matches!(it.0, Naming::Library)).map(|it| it.2.clone()).collect();
    libraries.dedup();
    let colours = materials::read(&libraries, options.folder(), notes);
    let (mut labeller, mut face_labels, mut known) = (Labeller::default(), Vec::new(), HashMap::new());
    let (mut group, mut material, mut label, mut start) = (None, None, UNLABELLED, 0);
    for chunk in chunks {
        for (naming, face, name) in &chunk.namings {
            face_labels.resize(start + face, label);
            let unless = |none: &str| Some(name.as_str()).filter(|&name| !name.is_empty() && name != none);
            match naming {
                Naming::Group => group = unless("default"),
                Naming::Material => {
                    let add = |name| {
                        *known.entry(name).or_insert_with(|| {
                            let look = colours.get(name);
                            let colour = labeller.material(name, look.and_then(|look| look.rgba));
                            labeller.colours[colour].material =
                                look.and_then(|look| Some(look.material.clone()?.into()));
                            colour
                        })
                    };
                    material = unless(NO_MATERIAL).map(add);
                }
                Naming::Library => {}
            }
            label = labeller.label(group, material);
        }
        start += chunk.lengths.len();
    }
    if !labeller.labels.is_empty() {
        face_labels.resize(start, label);
    }
    (labeller, face_labels)
}

/// Passes space within a statement, and tells whether the statement goes on.
#[inline(always)]
fn goes_on(scanner: &mut Scanner) -> bool {
    loop {
        match scanner.peek() {
            Some(b' ' | b'\t' | b'\x0c') => scanner.at += 1,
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
            b"v" | b"V" => {
                let mut point = [0.0; 3];
                for coordinate in &mut point {
                    goes_on(&mut scanner);
                    *coordinate = scanner.number(b"#\\")?;
                }
                chunk.corners.read_colour(&mut scanner, chunk.points.len());
                chunk.points.push(point);
            }
            b"f" | b"F" | b"fo" | b"FO" => {
                let known = chunk.indices.len();
                while goes_on(&mut scanner) {
                    read_index(&mut scanner, &mut chunk, vertex_count)?;
                }
                if chunk.indices.len() < known + 3 {
                    chunk.indices.truncate(known);
                    chunk.corners.truncate(known);
                    while chunk.relative.pop_if(|position| *position >= known).is_some() {}
                    chunk.needles += 1;
                } else {
                    chunk.lengths.push((chunk.indices.len() - known) as u32);
                }
            }
            b"vt" => chunk.corners.read_uv(&mut scanner),
            b"vn" => chunk.corners.read_normal(&mut scanner),
            [b'#', ..] => {
                scanner.skip_line();
                continue;
            }
            word => {
                let naming = match word.to_ascii_lowercase().as_slice() {
                    b"g" | b"o" => Some(Naming::Group),
                    b"usemtl" => Some(Naming::Material),
                    b"mtllib" => Some(Naming::Library),
                    b"p" | b"l" | b"curv" => {
                        chunk.skipped += 1;
                        None
                    }
                    b"surf" => {
                        return Err(
                            start.fault("free-form surfaces cannot be read; export the model as a mesh")
                        );
                    }
                    word if IGNORED.split(' ').any(|known| known.as_bytes() == word) => None,
                    _ => return Err(start.fault(format!("{} is not an OBJ statement", quoted(word)))),
                };
                chunk
                    .namings
                    .extend(naming.map(|naming| (naming, chunk.lengths.len(), read_name(&mut scanner))));
            }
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

/// The rest of the line, since names such as `Material #25` are common.
fn read_name(scanner: &mut Scanner) -> String {
    let mut parts = Vec::new();
    loop {
        let line = scanner.take_while(|byte| !matches!(byte, b'\n' | b'\r')).trim_ascii();
        let Some(part) = line.strip_suffix(b"\\") else {
            parts.push(line);
            let name = String::from_utf8_lossy(&parts.join(&b' ')).into_owned();
            return name.split(" # ").next().unwrap_or_default().trim().to_owned();
        };
        parts.push(part.trim_ascii());
        scanner.skip_space();
    }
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
        let rest = scanner.take_while(|byte| byte.is_ascii_digit() || byte == b'/' || byte == b'-');
        chunk.corners.refer(rest, chunk.indices.len());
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
