//! Builds a result: whole faces are copied, and the kept pieces of the others are joined again.

mod boundary;
mod fans;
mod merge;
mod output;
mod soup;

use std::ops::Range;

use polysect_spatial::{NONE, concat, filled, join, map_each, map_each_if, map_ranges, tabulate};
use polysect_topology::raw::{self, Triangulator};

pub(crate) use self::boundary::Boundary;
use self::merge::Rebuilt;
use self::output::{Output, Writer};
pub(crate) use self::soup::{some_faces, soup};
use crate::arrangement::cells::{Cells, Verdict};
use crate::arrangement::faces::{Faces, Form};
use crate::arrangement::pieces::{Fate, Pieces};
use crate::arrangement::points::Points;
use crate::rough::{Origin, Rough};
use crate::{Error, Source};

const TASK_SIZE: usize = 1 << 14;

/// A partition, and what one operation keeps of it.
#[derive(Clone, Copy)]
struct Selection<'a> {
    faces: &'a Faces,
    pieces: &'a Pieces,
    cells: &'a Cells,
    verdicts: &'a [Verdict],
}

fn origin(points: Points, point: u32) -> Origin {
    match points.get(point) {
        point if point.name.is_none() => Origin::Input,
        point if point.rounded.is_exact() => Origin::Exact,
        _ => Origin::Rounded,
    }
}

/// The pieces of hidden triangles.
fn hidden_pieces(faces: &Faces, pieces: &Pieces) -> impl Iterator<Item = u32> {
    (0..pieces.len() as u32).filter(|&piece| {
        faces.polygon(pieces.faces[piece as usize]).is_some_and(|polygon| polygon.form == Form::Tiled)
    })
}

pub(crate) fn solid(
    faces: &Faces,
    pieces: &Pieces,
    cells: &Cells,
    verdicts: &[Verdict],
) -> Result<Rough, Error> {
    let (selection, points) = (Selection { faces, pieces, cells, verdicts }, pieces.points(faces));
    let ((numbers, free), rebuilt) =
        join(faces.len() > 2048, || selection.free_vertices(), || Rebuilt::new(selection));
    let (vertices, pinned) = fans::number_corners(selection, &rebuilt, &numbers, free.len() as u32)?;
    let point = |vertex: usize| free.get(vertex).copied().unwrap_or_else(|| pinned[vertex - free.len()]);
    let origins = tabulate(free.len() + pinned.len(), |vertex| origin(points, point(vertex)));
    let coordinates = tabulate(origins.len(), |vertex| points.get(point(vertex)).rounded.at);

    let (ranges, all_triangles) = (faces.ranges(TASK_SIZE), faces.all_triangles());
    let mut parts = map_each(if all_triangles { Vec::new() } else { ranges.clone() }, |(operand, range)| {
        selection.copy_whole(operand, range, &numbers, &coordinates)
    });
    parts.extend(map_each(rebuilt.ranges(2048), |range| {
        let mut writer = Writer::new(points, &coordinates, true, false);
        for (number, face) in range.clone().zip(&rebuilt.faces[range]) {
            let corners = |span: Range<usize>| {
                span.map(|position| (rebuilt.loops.items[position], vertices[position]))
                    .filter(|corner| corner.1 != NONE)
            };
            writer.write(face.face, face.flipped, rebuilt.spans(number).map(corners));
        }
        writer.output
    }));
    drop((rebuilt, vertices));
    if all_triangles {
        parts.insert(
            0,
            selection.copy_triangles(ranges, &numbers, parts.iter().map(Output::triangle_count).sum()),
        );
    }
    Output::finish(parts, coordinates, origins, false)
}

impl Selection<'_> {
    #[inline(always)]
    fn vertex_verdict(&self, vertex: u32) -> Verdict {
        self.verdicts
            .get(self.cells.vertex_patches[vertex as usize] as usize)
            .copied()
            .unwrap_or(Verdict::Dropped)
    }

    /// Each vertex's position among the kept ones that are not pinned, or `NONE`; and those vertices.
    fn free_vertices(&self) -> (Vec<u32>, Vec<u32>) {
        let kept = concat(map_ranges(self.faces.points.len(), 4 * TASK_SIZE, |range| {
            (range.start as u32..range.end as u32)
                .filter(|&vertex| self.vertex_verdict(vertex) != Verdict::Dropped)
                .collect()
        }));
        let mut numbers = filled(NONE, self.faces.points.len());
        (0..).zip(&kept).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
        (numbers, kept)
    }

    /// The fast way to copy whole faces if all are triangles: they are counted, and then written in
    /// place, in arrays with room for as many `more`.
    fn copy_triangles(&self, ranges: Vec<(u32, Range<u32>)>, numbers: &[u32], more: usize) -> Output {
        let kept = |range: &Range<u32>| {
            let span = range.start as usize..range.end as usize;
            let faces = range.clone().zip(&self.faces.triangles[span.clone()]).zip(&self.pieces.fates[span]);
            faces
                .filter(|((_, triangle), fate)| {
                    (**fate == Fate::Whole) & (numbers[triangle[0] as usize] != NONE)
                })
                .map(|entry| entry.0)
        };
        let counts =
            map_each_if(self.faces.len() > 2048, ranges.iter().collect(), |(_, range)| kept(range).count());
        let total: usize = counts.iter().sum();
        let (mut triangles, mut sources) =
            (filled([0; 3], total + more), filled(Source::default(), total + more));
        let (mut rest, mut jobs) = ((triangles.as_mut_slice(), sources.as_mut_slice()), Vec::new());
        for (task, &count) in ranges.iter().zip(&counts) {
            jobs.extend(
                rest.0
                    .split_off_mut(..count)
                    .zip(rest.1.split_off_mut(..count))
                    .map(|targets| (task, targets)),
            );
        }
        map_each_if(total > 2048, jobs, |((operand, range), (triangles, sources))| {
            for ((face, &[a, b, c]), (triangle, source)) in kept(range).zip(triangles.iter_mut().zip(sources))
            {
                let [a, b, c] = if self.vertex_verdict(a) == Verdict::Kept { [a, b, c] } else { [a, c, b] };
                (*triangle, *source) = (
                    [numbers[a as usize], numbers[b as usize], numbers[c as usize]],
                    self.faces.source_in(*operand, face),
                );
            }
        });
        triangles.truncate(total);
        sources.truncate(total);
        Output::of_triangles(triangles, sources)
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
                Some(polygon) if polygon.form == Form::Planar => {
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
                        let face = raw::face(&indices, &hole_offsets);
                        output.push_tiled(face, coordinates, &mut triangulator, source)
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
