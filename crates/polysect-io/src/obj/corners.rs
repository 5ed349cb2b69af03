//! The texture coordinates, normals and colours that the corners of faces refer to.
//!
//! They do not change the shape, so one that is malformed or missing is left out, and is no error.

use polysect_geometry::Mesh;
use polysect_scene::Attribute;

use crate::text::Scanner;

/// A position in a list of the whole file.
#[derive(Clone, Copy, Default)]
enum Reference {
    #[default]
    None,
    Absolute(u32),
    /// From where its chunk's part of the list starts.
    Relative(i32),
}

/// Those of one chunk of lines.
#[derive(Default)]
pub(super) struct Corners {
    /// The flat lists of `vt` and of `vn`.
    lists: [Vec<f64>; 2],
    /// As far as the last corner that has any.
    references: Vec<[Reference; 2]>,
    /// As far as the last vertex that has one.
    colours: Vec<[f64; 4]>,
}

const WIDTHS: [usize; 2] = [2, 3];

/// The numbers on the rest of the line, up to `N`, and how many there are.
fn numbers<const N: usize>(scanner: &mut Scanner, default: f64) -> ([f64; N], usize) {
    let (mut numbers, mut count) = ([default; N], 0);
    while count < N
        && !matches!(scanner.skip_blanks().peek(), None | Some(b'\n' | b'\r' | b'#' | b'\\'))
        && let Ok(number) = fast_float2::parse::<f64, _>(
            scanner.take_while(|byte| !byte.is_ascii_whitespace() && byte != b'#'),
        )
        && number.is_finite()
    {
        numbers[count] = number;
        count += 1;
    }
    (numbers, count)
}

impl Corners {
    pub fn read_uv(&mut self, scanner: &mut Scanner) {
        let (uv, count) = numbers::<2>(scanner, 0.0);
        self.lists[0].extend(if count > 0 { uv } else { [f64::NAN; 2] });
    }

    pub fn read_normal(&mut self, scanner: &mut Scanner) {
        self.lists[1].extend(numbers::<3>(scanner, f64::NAN).0);
    }

    /// After the coordinates of that vertex. A single number there is a weight.
    pub fn read_colour(&mut self, scanner: &mut Scanner, vertex: usize) {
        if let (rgba, 3..) = numbers(scanner, 1.0) {
            self.colours.resize(vertex, [f64::NAN; 4]);
            self.colours.push(rgba);
        }
    }

    /// From what follows a corner's first slash.
    pub fn refer(&mut self, text: &[u8], corner: usize) {
        let mut own = [Reference::None; 2];
        for (list, word) in text.split(|&byte| byte == b'/').take(2).enumerate() {
            let known = (self.lists[list].len() / WIDTHS[list]) as i32;
            own[list] = match str::from_utf8(word).ok().and_then(|word| word.parse::<i32>().ok()) {
                Some(number @ 1..) => Reference::Absolute(number as u32 - 1),
                Some(number @ ..=-1) => Reference::Relative(known + number),
                _ => Reference::None,
            };
        }
        self.references.resize(corner, Default::default());
        self.references.push(own);
    }

    pub fn truncate(&mut self, corners: usize) {
        self.references.truncate(corners);
    }
}

/// From each chunk, with the number of its vertices and of its corners.
pub(super) fn attributes(chunks: &[(Corners, usize, usize)], mesh: &Mesh) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    for (list, name) in [Attribute::UV, Attribute::NORMAL].into_iter().enumerate() {
        let all = Attribute::new(
            name,
            WIDTHS[list],
            chunks.iter().flat_map(|chunk| &chunk.0.lists[list]).copied().collect(),
        );
        let (mut values, mut start) = (Vec::new(), 0usize);
        for (chunk, _, corners) in chunks.iter().filter(|_| !all.values.is_empty()) {
            for corner in 0..*corners {
                let position = match chunk.references.get(corner).map(|own| own[list]).unwrap_or_default() {
                    Reference::None => None,
                    Reference::Absolute(position) => Some(position as usize),
                    Reference::Relative(offset) => start.checked_add_signed(offset as isize),
                };
                values.extend_from_slice(
                    position.and_then(|it| all.at(it)).unwrap_or(&[f64::NAN; 3][..all.width]),
                );
            }
            start += chunk.lists[list].len() / all.width;
        }
        attributes.push(Attribute::new(name, all.width, values));
    }
    if chunks.iter().any(|chunk| !chunk.0.colours.is_empty()) {
        let mut colours = Vec::new();
        for (chunk, vertices, _) in chunks {
            colours.extend(chunk.colours.iter().chain(std::iter::repeat(&[f64::NAN; 4])).take(*vertices));
        }
        // Some programs write bytes.
        if colours.as_flattened().iter().any(|&value: &f64| value > 2.0) {
            colours.iter_mut().flat_map(|rgba: &mut [f64; 4]| rgba.iter_mut().enumerate()).for_each(
                |(at, value)| {
                    *value /= if at < 3 || *value > 1.0 { 255.0 } else { 1.0 };
                },
            );
        }
        attributes.push(Attribute::of_vertices(Attribute::COLOUR, 4, colours.as_flattened(), mesh));
    }
    attributes
}
