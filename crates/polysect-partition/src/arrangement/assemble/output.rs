//! Writes a result's faces, as polygons or triangles.

use std::cmp::Ordering;

use polysect_predicates::Sign;
use polysect_spatial::concat;
use polysect_topology::raw::{self, Corners, Triangulator};
use polysect_topology::{Face, Mesh};

use crate::arrangement::points::Points;
use crate::error::BAD_INDEX;
use crate::rough::Origin;
use crate::rough::Rough;
use crate::{Error, Source};

/// The faces that one task wrote.
#[derive(Default)]
pub(super) struct Output {
    triangles: Vec<[u32; 3]>,
    triangle_sources: Vec<Source>,
    /// The polygons' corners, the lengths of their loops, and how many loops each has.
    corners: Vec<u32>,
    loop_lengths: Vec<usize>,
    loop_counts: Vec<usize>,
    polygon_sources: Vec<Source>,
}

impl Output {
    pub fn of_triangles(triangles: Vec<[u32; 3]>, triangle_sources: Vec<Source>) -> Self {
        Self { triangles, triangle_sources, ..Self::default() }
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    #[inline(always)]
    pub fn push_triangle(&mut self, triangle: [u32; 3], source: Source) {
        self.triangles.push(triangle);
        self.triangle_sources.push(source);
    }

    pub fn push_polygon(&mut self, face: Face, source: Source) {
        self.corners.extend_from_slice(face.indices());
        self.loop_lengths.extend(face.loops().map(<[u32]>::len));
        self.loop_counts.push(face.loops().len());
        self.polygon_sources.push(source);
    }

    pub fn push_tiled(
        &mut self,
        face: Face,
        coordinates: &[[f64; 3]],
        triangulator: &mut Triangulator,
        source: Source,
    ) {
        triangulator.face(face, coordinates, &mut self.triangles);
        self.triangle_sources.resize(self.triangles.len(), source);
    }

    pub fn finish(
        parts: Vec<Self>,
        coordinates: Vec<[f64; 3]>,
        origins: Vec<Origin>,
        is_fragmented: bool,
    ) -> Result<Rough, Error> {
        if parts.iter().all(|part| part.loop_counts.is_empty()) {
            let (triangles, sources) =
                parts.into_iter().map(|part| (part.triangles, part.triangle_sources)).unzip();
            let mesh = Mesh::from_triangles(coordinates, concat(triangles)).map_err(|_| BAD_INDEX)?;
            return Ok(Rough {
                mesh,
                sources: concat(sources),
                origins,
                doubts: Vec::new(),
                bundles: Vec::new(),
                sheets: Vec::new(),
                is_fragmented,
            });
        }
        let (mut indices, mut loop_offsets, mut face_offsets, mut sources) =
            (Vec::new(), vec![0], vec![0], Vec::new());
        let extend = |offsets: &mut Vec<usize>, first: usize, triangles: usize, rest: &[usize]| {
            for length in std::iter::repeat_n(first, triangles).chain(rest.iter().copied()) {
                offsets.push(offsets[offsets.len() - 1] + length);
            }
        };
        for part in parts {
            indices.extend(part.triangles.as_flattened().iter().chain(&part.corners));
            extend(&mut loop_offsets, 3, part.triangles.len(), &part.loop_lengths);
            extend(&mut face_offsets, 1, part.triangles.len(), &part.loop_counts);
            sources.extend(part.triangle_sources.into_iter().chain(part.polygon_sources));
        }
        let mesh =
            Mesh::from_parts(coordinates, indices, loop_offsets, face_offsets).map_err(|_| BAD_INDEX)?;
        Ok(Rough {
            mesh,
            sources,
            origins,
            doubts: Vec::new(),
            bundles: Vec::new(),
            sheets: Vec::new(),
            is_fragmented,
        })
    }
}

/// A face's exact corners.
struct Exact<'a> {
    points: Points<'a>,
    numbers: &'a [u32],
    axes: [usize; 2],
}

impl Corners for Exact<'_> {
    fn compare(&self, a: u32, b: u32) -> Ordering {
        self.points
            .get(self.numbers[a as usize])
            .compare(&self.points.get(self.numbers[b as usize]), self.axes)
    }

    fn orient(&self, a: u32, b: u32, c: u32) -> Sign {
        let [a, b, c] = [a, b, c].map(|corner| self.points.get(self.numbers[corner as usize]));
        a.orient(&b, &c, self.axes)
    }
}

pub(super) struct Writer<'a> {
    points: Points<'a>,
    coordinates: &'a [[f64; 3]],
    triangulate: bool,
    /// Whether a face with a notch or a slit stays a polygon.
    keeps_slits: bool,
    pub output: Output,
    triangulator: Triangulator,
    indices: Vec<u32>,
    numbers: Vec<u32>,
    hole_offsets: Vec<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(
        points: Points<'a>,
        coordinates: &'a [[f64; 3]],
        triangulate: bool,
        keeps_slits: bool,
    ) -> Self {
        let (output, triangulator, indices, numbers, hole_offsets) = Default::default();
        Self {
            points,
            coordinates,
            triangulate,
            keeps_slits,
            output,
            triangulator,
            indices,
            numbers,
            hole_offsets,
        }
    }

    /// Writes a part of a face. Each corner is its exact point, and its vertex in the result.
    #[inline]
    pub fn write(
        &mut self,
        face: u32,
        flipped: bool,
        loops: impl Iterator<Item = impl IntoIterator<Item = (u32, u32)>>,
    ) {
        self.indices.clear();
        self.numbers.clear();
        self.hole_offsets.clear();
        for corners in loops {
            let start = self.indices.len();
            for (point, vertex) in corners {
                self.numbers.push(point);
                self.indices.push(vertex);
            }
            self.hole_offsets.extend((start > 0 && self.indices.len() > start).then_some(start));
        }
        let (polygon, source) =
            (raw::face(&self.indices, &self.hole_offsets), self.points.faces.source(face));
        if let &[a, b, c] = polygon.indices() {
            return self.output.push_triangle([a, b, c], source);
        }
        let known = self.output.triangles.len();
        let is_plain = |numbers: &mut [u32]| {
            !repeats_a_point(numbers) && polygon.loops().all(|corners| corners.len() >= 3)
        };
        let number = |vertex: u32| {
            self.indices.iter().position(|&other| other == vertex).map(|corner| self.numbers[corner])
        };
        if !self.triangulator.face_where(polygon, self.coordinates, &mut self.output.triangles, &|a, b| {
            a == b || number(a) == number(b)
        }) {
            // Rounding has folded the polygon, so only the exact one can say what its triangles are.
            let [u, v] = self.points.faces.view(face).unwrap_or_default().axes();
            self.triangulator.clear();
            polygon.loops().for_each(|corners| self.triangulator.push_loop(corners.iter().map(|_| [0.0; 2])));
            if self.triangulator.by_exact(&Exact {
                points: self.points,
                numbers: &self.numbers,
                axes: if flipped { [v, u] } else { [u, v] },
            }) {
                self.output.triangles.truncate(known);
                self.output.triangles.extend(
                    self.triangulator
                        .triangles()
                        .iter()
                        .map(|triangle| triangle.map(|corner| self.indices[corner as usize])),
                );
            }
        } else if !self.triangulate && (self.keeps_slits || is_plain(&mut self.numbers)) {
            self.output.triangles.truncate(known);
            return self.output.push_polygon(polygon, source);
        }
        self.output.triangle_sources.resize(self.output.triangles.len(), source);
    }
}

/// Other programs misread a polygon that touches itself, so such a face is written as triangles.
fn repeats_a_point(points: &mut [u32]) -> bool {
    points.sort_unstable();
    points.windows(2).any(|pair| pair[0] == pair[1])
}
