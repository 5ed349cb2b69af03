//! Writes a result's faces, as polygons or triangles.

use std::cmp::Ordering;

use polysect_geometry::triangulate::{Corners, Triangulator};
use polysect_geometry::{Face, Mesh, Polygons};
use polysect_predicates::Sign;
use polysect_spatial::{NONE, concat, map_weighed, tabulate};

use super::parts::{Part, Parts};
use crate::arrange::points::Points;
use crate::error::BAD_INDEX;
use crate::export::{RoundedMesh, VertexKind};
use crate::{Error, Source};

/// Corners for each task.
const TASK_SIZE: usize = 1 << 11;

/// How faces are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Triangles,
    /// Polygons, unless they have a notch or a slit.
    Plain,
    Polygons,
}

/// The faces that one task wrote.
#[derive(Default)]
pub(super) struct Output {
    triangles: Vec<[u32; 3]>,
    triangle_sources: Vec<Source>,
    polygons: Polygons,
    polygon_sources: Vec<Source>,
}

impl Output {
    pub fn of_triangles(triangles: Vec<[u32; 3]>, triangle_sources: Vec<Source>) -> Self {
        Self { triangles, triangle_sources, ..Self::default() }
    }

    /// These faces, and then the parts. `vertices` has the vertex of each of their corners, or `NONE` to
    /// leave it out; and `used` has the point of each vertex.
    pub fn finish_with(
        self,
        parts: &Parts,
        vertices: &[u32],
        points: Points,
        used: &[u32],
        form: Form,
    ) -> Result<RoundedMesh, Error> {
        let coordinates = tabulate(used.len(), |vertex| points.get(used[vertex]).rounded.at);
        let kinds = tabulate(used.len(), |vertex| match points.get(used[vertex]) {
            point if point.name.is_none() => VertexKind::Input,
            point if point.rounded.is_exact() => VertexKind::Exact,
            _ => VertexKind::Rounded,
        });
        let weights = (0..parts.list.len()).map(|part| parts.polygons.span(part).len());
        let mut outputs = map_weighed(weights, TASK_SIZE, |range| {
            let (output, triangulator, indices, numbers, hole_offsets) = Default::default();
            let mut writer = Writer {
                points,
                coordinates: &coordinates,
                form,
                output,
                triangulator,
                indices,
                numbers,
                hole_offsets,
            };
            for part in range {
                let loops = parts
                    .polygons
                    .spans(part)
                    .map(|span| vertices[span].iter().filter(|&&vertex| vertex != NONE));
                writer.write(parts.list[part], loops, used);
            }
            writer.output
        });
        outputs.insert(0, self);
        let (mesh, sources) = if outputs.iter().all(|own| own.polygons.count() == 0) {
            let (triangles, sources) =
                outputs.into_iter().map(|own| (own.triangles, own.triangle_sources)).unzip();
            (Mesh::from_triangles(coordinates, concat(triangles)), concat(sources))
        } else {
            let (mut faces, mut sources) = (Polygons::default(), Vec::new());
            for own in outputs {
                own.triangles.iter().for_each(|triangle| faces.push([triangle]));
                (0..own.polygons.count()).for_each(|polygon| faces.push(own.polygons.loops_of(polygon)));
                sources.extend(own.triangle_sources.into_iter().chain(own.polygon_sources));
            }
            (faces.into_mesh(coordinates), sources)
        };
        Ok(RoundedMesh { mesh: mesh.map_err(|_| BAD_INDEX)?, sources, kinds, ..RoundedMesh::default() })
    }
}

/// A face's exact corners.
struct ExactCorners<'a> {
    points: Points<'a>,
    numbers: &'a [u32],
    axes: [usize; 2],
}

impl Corners for ExactCorners<'_> {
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

struct Writer<'a> {
    points: Points<'a>,
    coordinates: &'a [[f64; 3]],
    form: Form,
    output: Output,
    triangulator: Triangulator,
    indices: Vec<u32>,
    numbers: Vec<u32>,
    hole_offsets: Vec<usize>,
}

impl Writer<'_> {
    #[inline]
    fn write<'a>(
        &mut self,
        Part { face, flipped }: Part,
        loops: impl Iterator<Item = impl Iterator<Item = &'a u32>>,
        used: &[u32],
    ) {
        self.indices.clear();
        self.hole_offsets.clear();
        for corners in loops {
            let start = self.indices.len();
            self.indices.extend(corners);
            self.hole_offsets.extend((start > 0 && self.indices.len() > start).then_some(start));
        }
        let (polygon, source) =
            (Face::with_holes(&self.indices, &self.hole_offsets), self.points.faces.source(face));
        if let &[a, b, c] = polygon.indices() {
            self.output.triangles.push([a, b, c]);
            return self.output.triangle_sources.push(source);
        }
        self.numbers.clear();
        self.numbers.extend(self.indices.iter().map(|&vertex| used[vertex as usize]));
        let known = self.output.triangles.len();
        let is_plain = |numbers: &mut [u32]| {
            !repeats_a_point(numbers) && polygon.loops().all(|corners| corners.len() >= 3)
        };
        let is_one_point = |a: u32, b: u32| used[a as usize] == used[b as usize];
        if !self.triangulator.face_where(polygon, self.coordinates, &mut self.output.triangles, &is_one_point)
        {
            // Rounding has folded the polygon, so only the exact one can say what its triangles are.
            let [u, v] = self.points.faces.view(face).unwrap_or_default().axes();
            self.triangulator.clear();
            polygon.loops().for_each(|corners| self.triangulator.push_loop(corners.iter().map(|_| [0.0; 2])));
            if self.triangulator.by_exact(&ExactCorners {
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
        } else if self.form == Form::Polygons || (self.form == Form::Plain && is_plain(&mut self.numbers)) {
            self.output.triangles.truncate(known);
            self.output.polygons.push(polygon.loops());
            self.output.polygon_sources.push(source);
        }
        self.output.triangle_sources.resize(self.output.triangles.len(), source);
    }
}

/// Other programs misread a polygon that touches itself, so such a face is written as triangles.
fn repeats_a_point(points: &mut [u32]) -> bool {
    points.sort_unstable();
    points.windows(2).any(|pair| pair[0] == pair[1])
}
