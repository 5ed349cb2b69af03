//! Builds a result: whole faces are copied, and the kept pieces of the others are joined again.

mod fans;
mod merge;
mod output;
mod soup;

use std::ops::Range;

use polysect_topology::Mesh;
use polysect_topology::engine::{self, NONE, Triangulator, concat, filled, map_each, map_ranges, tabulate};

use self::merge::Rebuilt;
use self::output::{Output, Writer};
pub(crate) use self::soup::soup;
use crate::arrange::{Fate, Pieces};
use crate::cells::{Cells, Verdict};
use crate::faces::{Faces, Form};
use crate::points::Points;
use crate::valid::Origin;
use crate::{Error, Source};

const TASK_SIZE: usize = 1 << 14;

/// A partition, and what one operation keeps of it.
#[derive(Clone, Copy)]
struct Selection<'a> {
    faces: &'a Faces,
    pieces: &'a Pieces,
    cells: &'a Cells,
    verdicts: &'a [Verdict],
    triangulate: bool,
}

/// A result as rounded, before it is inspected.
pub(crate) struct Rough {
    pub mesh: Mesh,
    pub sources: Vec<Source>,
    pub origins: Vec<Origin>,
    /// Whether it may have faces that are parts of one face, with only a hidden edge between them.
    pub is_fragmented: bool,
}

fn origin(points: Points, point: u32) -> Origin {
    match points.get(point) {
        point if point.name.is_none() => Origin::Input,
        point if point.rounded.is_exact() => Origin::Exact,
        _ => Origin::Rounded,
    }
}

fn is_fragmented(faces: &Faces, pieces: &Pieces) -> bool {
    let is_hidden = |piece: u32| {
        faces.polygon(pieces.faces[piece as usize]).is_some_and(|polygon| polygon.form == Form::Tiled)
    };
    let is_derived = |&point: &u32| point as usize >= faces.points.len();
    (0..pieces.len() as u32).any(|piece| is_hidden(piece) && pieces.corners(piece).iter().any(is_derived))
}

pub(crate) fn solid(
    faces: &Faces,
    pieces: &Pieces,
    cells: &Cells,
    verdicts: &[Verdict],
    triangulate: bool,
) -> Result<Rough, Error> {
    let (selection, points) =
        (Selection { faces, pieces, cells, verdicts, triangulate }, pieces.points(faces));
    let (numbers, mut coordinates) = selection.free_vertices();
    let rebuilt = Rebuilt::new(selection);
    let (vertices, pinned) = fans::number_corners(selection, &rebuilt, &numbers, coordinates.len() as u32)?;
    let mut origins = vec![Origin::Input; coordinates.len()];
    origins.extend(tabulate(pinned.len(), |vertex| origin(points, pinned[vertex])));
    coordinates.extend(tabulate(pinned.len(), |vertex| points.get(pinned[vertex]).rounded.at));

    let mut parts = map_each(selection.ranges(), |(operand, range)| {
        selection.copy_whole(operand, range, &numbers, &coordinates)
    });
    parts.extend(map_ranges(rebuilt.faces.len(), 512, |range| {
        let mut writer = Writer::new(points, &coordinates, triangulate, false);
        for (number, face) in range.clone().zip(&rebuilt.faces[range]) {
            let corners = |span: Range<usize>| {
                span.map(|position| (rebuilt.loops.items[position], vertices[position]))
                    .filter(|corner| corner.1 != NONE)
            };
            writer.write(face.face, face.flipped, rebuilt.spans(number).map(corners));
        }
        writer.output
    }));
    Ok(Output::finish(parts, coordinates, origins, !triangulate && is_fragmented(faces, pieces)))
}

impl Selection<'_> {
    #[inline(always)]
    fn vertex_verdict(&self, vertex: u32) -> Verdict {
        self.verdicts
            .get(self.cells.vertex_patches[vertex as usize] as usize)
            .copied()
            .unwrap_or(Verdict::Dropped)
    }

    /// The kept vertices that are not pinned, and each vertex's position among them or `NONE`.
    fn free_vertices(&self) -> (Vec<u32>, Vec<[f64; 3]>) {
        let kept = concat(map_ranges(self.faces.points.len(), 4 * TASK_SIZE, |range| {
            (range.start as u32..range.end as u32)
                .filter(|&vertex| self.vertex_verdict(vertex) != Verdict::Dropped)
                .collect()
        }));
        let mut numbers = filled(NONE, self.faces.points.len());
        (0..).zip(&kept).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
        (numbers, tabulate(kept.len(), |number| self.faces.point(kept[number])))
    }

    /// The faces in tasks, each of one operand.
    fn ranges(&self) -> Vec<(u32, Range<u32>)> {
        let of_operand = |operand: usize| {
            let faces = self.faces.faces_of(operand);
            faces
                .clone()
                .step_by(TASK_SIZE)
                .map(move |start| (operand as u32, start..faces.end.min(start + TASK_SIZE as u32)))
        };
        (0..self.faces.operand_count()).flat_map(of_operand).collect()
    }

    fn copy_whole(
        &self,
        operand: u32,
        range: Range<u32>,
        numbers: &[u32],
        coordinates: &[[f64; 3]],
    ) -> Output {
        let (faces, mut output) = (self.faces, Output::default());
        let (mut triangulator, mut indices, mut hole_offsets) =
            (Triangulator::default(), Vec::new(), Vec::new());
        for face in range.filter(|&face| self.pieces.fates[face as usize] == Fate::Whole) {
            let [a, b, c] = faces.triangles[face as usize];
            let verdict = self.vertex_verdict(a);
            if verdict == Verdict::Dropped {
                continue;
            }
            let source = faces.source_in(operand, face);
            match faces.polygon(face) {
                Some(polygon)
                    if polygon.form == Form::Planar || (polygon.form == Form::Tiled && !self.triangulate) =>
                {
                    if face == polygon.faces.start {
                        indices.clear();
                        hole_offsets.clear();
                        for corners in faces.shape_of(polygon).loops() {
                            let start = indices.len();
                            hole_offsets.extend((start > 0).then_some(start));
                            indices.extend(corners.iter().map(|&vertex| numbers[vertex as usize]));
                            if verdict == Verdict::Flipped {
                                indices[start + 1..].reverse();
                            }
                        }
                        let face = engine::face(&indices, &hole_offsets);
                        if self.triangulate {
                            output.push_tiled(face, coordinates, &mut triangulator, source)
                        } else {
                            output.push_polygon(face, source)
                        }
                    }
                }
                _ => {
                    let triangle = if verdict == Verdict::Kept { [a, b, c] } else { [a, c, b] };
                    output.push_triangle(triangle.map(|vertex| numbers[vertex as usize]), source);
                }
            }
        }
        output
    }
}
