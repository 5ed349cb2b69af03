//! Builds a result: whole faces are copied, and the kept pieces of the others are joined again.

mod fans;
mod merge;
mod output;
mod parts;
mod soup;

use polysect_geometry::FillRule;
use polysect_spatial::{Ranks, join, tabulate};

use self::output::{Form, Output};
pub(crate) use self::parts::Parts;
pub(crate) use self::soup::{some_faces, soup};
use crate::Error;
use crate::arrange::cells::{Cells, Verdict};
use crate::arrange::faces::Faces;
use crate::arrange::pieces::{Fate, Pieces};
use crate::arrange::points::Points;
use crate::export::RoundedMesh;

/// What bounds a solid, in exact points and not yet in a mesh.
pub(crate) struct Boundary<'a> {
    pub points: Points<'a>,
    pieces: &'a Pieces,
    /// The polygons, turned outwards.
    pub parts: Parts,
    /// The triangles that nothing met, each with its face.
    pub triangles: Vec<(u32, [u32; 3])>,
    /// Its vertices that are not pinned.
    free: Ranks,
}

impl<'a> Boundary<'a> {
    pub fn new(faces: &'a Faces, pieces: &'a Pieces, cells: &Cells, fill: FillRule) -> Self {
        let whole = || {
            let (mut polygons, mut triangles) = (Parts::default(), Vec::new());
            for face in (0..faces.len() as u32).filter(|&face| pieces.fates[face as usize] == Fate::Whole) {
                let [a, b, c] = faces.triangles[face as usize];
                match cells.verdict(cells.vertex_patches[a as usize], fill) {
                    Verdict::Dropped => {}
                    verdict if !faces.is_triangle(face) => {
                        polygons.push(face, verdict == Verdict::Flipped, faces.shape(face).loops())
                    }
                    Verdict::Kept => triangles.push((face, [a, b, c])),
                    Verdict::Flipped => triangles.push((face, [a, c, b])),
                }
            }
            (polygons, triangles)
        };
        let ((polygons, triangles), mut parts) =
            join(faces.len() > 2048, whole, || merge::kept(faces, pieces, cells, fill));
        parts.push(polygons);
        let free = Ranks::of(&cells.vertex_patches, |&patch| cells.verdict(patch, fill) != Verdict::Dropped);
        Self { points: pieces.points(faces), pieces, parts: Parts::concat(parts), triangles, free }
    }

    /// In triangles, which are a manifold by their indices.
    pub fn rounded(&self) -> Result<RoundedMesh, Error> {
        let Self { points, pieces, parts, triangles, free } = self;
        let (vertices, pinned) = fans::number_corners(*points, pieces, parts, free)?;
        let used = Vec::from_iter(free.members(0..points.faces.points.len()).chain(pinned));
        let whole = Output::of_triangles(
            tabulate(triangles.len(), |at| triangles[at].1.map(|vertex| free.before(vertex))),
            tabulate(triangles.len(), |at| points.faces.source(triangles[at].0)),
        );
        whole.finish_with(parts, &vertices, *points, &used, Form::Triangles)
    }
}
