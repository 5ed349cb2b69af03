//! Writes a result's faces, as polygons or triangles.

use std::cmp::Ordering;

use polysect_predicates::Sign;
use polysect_topology::engine::{self, Corners, NONE, Triangulator, concat};
use polysect_topology::{Face, Mesh};

use super::Selection;
use super::merge::Rebuilt;
use crate::points::Points;
use crate::{Outcome, Source};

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

    pub fn finish(parts: Vec<Self>, coordinates: Vec<[f64; 3]>) -> Outcome {
        if parts.iter().all(|part| part.loop_counts.is_empty()) {
            let (triangles, sources) =
                parts.into_iter().map(|part| (part.triangles, part.triangle_sources)).unzip();
            return Outcome {
                mesh: Mesh::from_triangles(coordinates, concat(triangles)).unwrap_or_default(),
                sources: concat(sources),
            };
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
        Outcome {
            mesh: Mesh::from_parts(coordinates, indices, loop_offsets, face_offsets).unwrap_or_default(),
            sources,
        }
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
    selection: Selection<'a>,
    rebuilt: &'a Rebuilt,
    vertices: &'a [u32],
    coordinates: &'a [[f64; 3]],
    pub output: Output,
    triangulator: Triangulator,
    indices: Vec<u32>,
    points: Vec<u32>,
    hole_offsets: Vec<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(
        selection: Selection<'a>,
        rebuilt: &'a Rebuilt,
        vertices: &'a [u32],
        coordinates: &'a [[f64; 3]],
    ) -> Self {
        let (output, triangulator, indices, points, hole_offsets) = Default::default();
        Self {
            selection,
            rebuilt,
            vertices,
            coordinates,
            output,
            triangulator,
            indices,
            points,
            hole_offsets,
        }
    }

    pub fn write(&mut self, number: usize) {
        self.indices.clear();
        self.points.clear();
        self.hole_offsets.clear();
        for span in self.rebuilt.spans(number) {
            let start = self.indices.len();
            for position in span.filter(|&position| self.vertices[position] != NONE) {
                self.indices.push(self.vertices[position]);
                self.points.push(self.rebuilt.loops.items[position]);
            }
            self.hole_offsets.extend((start > 0 && self.indices.len() > start).then_some(start));
        }
        let (face, rebuilt) = (engine::face(&self.indices, &self.hole_offsets), self.rebuilt.faces[number]);
        let source = self.selection.faces.source(rebuilt.face);
        if let &[a, b, c] = face.indices() {
            return self.output.push_triangle([a, b, c], source);
        }
        let known = self.output.triangles.len();
        if !self.triangulator.face(face, self.coordinates, &mut self.output.triangles) {
            // Rounding has folded the polygon, so only the exact one can say what its triangles are.
            let [u, v] = self.selection.faces.view(rebuilt.face).unwrap_or_default().axes();
            let points = self.selection.pieces.points(self.selection.faces);
            if self.triangulator.by_exact(&Exact {
                points,
                numbers: &self.points,
                axes: if rebuilt.flipped { [v, u] } else { [u, v] },
            }) {
                self.output.triangles.truncate(known);
                self.output.triangles.extend(
                    self.triangulator
                        .triangles()
                        .iter()
                        .map(|triangle| triangle.map(|corner| self.indices[corner as usize])),
                );
            }
        } else if !self.selection.triangulate
            && !repeats_a_point(&mut self.points)
            && face.loops().all(|corners| corners.len() >= 3)
        {
            self.output.triangles.truncate(known);
            return self.output.push_polygon(face, source);
        }
        self.output.triangle_sources.resize(self.output.triangles.len(), source);
    }
}

/// Other programs misread a polygon that touches itself, so such a face is written as triangles.
fn repeats_a_point(points: &mut [u32]) -> bool {
    points.sort_unstable();
    points.windows(2).any(|pair| pair[0] == pair[1])
}
