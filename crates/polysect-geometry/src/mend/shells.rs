//! The connected surfaces of a closed mesh, and which of them are inside out.

use nalgebra::Vector3;
use polysect_spatial::{Extent, Lists, map_each};

use super::winding::Winding;
use crate::Mesh;

/// A flat shell has the volume of its rounding errors. This is six times that, if its size is about 1.
const FLAT: f64 = 1e-12;
/// How far a probe is behind its triangle, as a share of that triangle's height. It must be clear of a face
/// that is flush with it up to 32-bit rounding.
const DEPTH: f64 = 1e-4;
/// How far a probe is from its corner, as a share of the way to the middle.
const INSET: f64 = 1e-2;

/// Which way the faces of a closed shell point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// It encloses a solid.
    Outward,
    /// It is a cavity, or inside out.
    Inward,
    /// It encloses as much as it excludes, which is mostly nothing.
    Flat,
}

/// The connected surfaces of a closed mesh.
pub struct Shells {
    /// For each face, the number of its shell.
    pub of_face: Vec<u32>,
    /// The sense of each shell.
    pub senses: Vec<Sense>,
}

/// A point just inside a shell of that sense, near the first corner of one of its triangles.
fn probe(points: &[[f64; 3]], triangle: [u32; 3], sense: Sense) -> Option<Vector3<f64>> {
    probe_at(points, triangle, sense, INSET)
}

/// A point just inside a shell of that sense, by the middle of one of its triangles. A sliver has none.
pub fn probe_middle(points: &[[f64; 3]], triangle: [u32; 3], sense: Sense) -> Option<Vector3<f64>> {
    probe_at(points, triangle, sense, 1.0 / 3.0)
}

fn probe_at(points: &[[f64; 3]], triangle: [u32; 3], sense: Sense, inset: f64) -> Option<Vector3<f64>> {
    let [a, b, c] = triangle.map(|vertex| Vector3::from(points[vertex as usize]));
    let longest = [b - a, c - b, a - c].map(|edge| edge.amax()).into_iter().fold(0.0, f64::max);
    let height = ((b - a) / longest).cross(&(c - a));
    let depth = if sense == Sense::Inward { DEPTH } else { -DEPTH };
    (height.amax() > 1e-6 * longest).then(|| a + inset * ((b - a) + (c - a)) + depth * height)
}

impl Shells {
    /// Faces that share a vertex are of one shell.
    pub fn new(mesh: &Mesh) -> Self {
        let (of_face, count) = mesh.shells();
        Self::grouped(mesh, of_face, count)
    }

    /// Each group of faces must be closed.
    pub fn grouped(mesh: &Mesh, of_face: Vec<u32>, count: usize) -> Self {
        let mut next = 0;
        let runs = Vec::from_iter(of_face.chunk_by(|a, b| a == b).map(|run| {
            next += run.len();
            (run[0] as usize, next - run.len()..next)
        }));
        let (mut extents, mut origins, mut volumes) =
            (vec![Extent::EMPTY; count], vec![0; count], vec![0.0; count]);
        for (shell, faces) in runs.iter().cloned() {
            let corners =
                &mesh.indices()[mesh.corners_of(faces.start).start..mesh.corners_of(faces.end).start];
            let extent = Extent::of(corners.iter().map(|&vertex| mesh.coordinates[vertex as usize]));
            (extents[shell], origins[shell]) =
                (extents[shell].joined(&extent), *corners.last().unwrap_or(&origins[shell]));
        }
        for (shell, faces) in runs {
            let (origin, scale) = (origins[shell], extents[shell].unit_scale());
            let arm = |vertex: u32| mesh.position(vertex) * scale - mesh.position(origin) * scale;
            volumes[shell] += match mesh.as_triangles() {
                Some(all) => {
                    all[faces].iter().map(|&[a, b, c]| arm(a).dot(&arm(b).cross(&arm(c)))).sum::<f64>()
                }
                None => faces
                    .flat_map(|face| mesh.fan(mesh.face_at(face), origin, scale))
                    .map(|[a, b, c]| a.dot(&b.cross(&c)))
                    .sum(),
            };
        }
        let sense = |volume: f64| match volume {
            _ if volume > FLAT => Sense::Outward,
            _ if volume < -FLAT => Sense::Inward,
            _ => Sense::Flat,
        };
        Self { of_face, senses: volumes.into_iter().map(sense).collect() }
    }

    /// The sense of the shell that a face is in.
    pub fn sense(&self, face: usize) -> Sense {
        self.senses[self.of_face[face] as usize]
    }

    /// For each shell, whether to turn it over. That is so for an inward one that is no cavity, unless it
    /// `is_meant`; and for all that lies in such a one, whose cavities so stay cavities.
    pub fn inside_out(&self, mesh: &Mesh, is_meant: impl Fn(usize) -> bool) -> Vec<bool> {
        let count = self.senses.len();
        let is_suspect =
            Vec::from_iter((0..count).map(|shell| self.senses[shell] == Sense::Inward && !is_meant(shell)));
        if !is_suspect.contains(&true) {
            return is_suspect;
        }
        let (triangles, faces) = mesh.triangles_with_faces();
        let members =
            Lists::grouped(count, faces.iter().map(|&face| self.of_face[face as usize]).zip(triangles));
        let winding = |is_taken: &dyn Fn(usize) -> bool| {
            let taken = (0..count).filter(|&shell| is_taken(shell));
            Winding::new(&mesh.coordinates, taken.flat_map(|shell| members[shell].iter().copied()))
        };
        // Judged beside each of its vertices.
        let lies_in = |shell: usize, others: &Winding| {
            let mut seen = rustc_hash::FxHashSet::default();
            members[shell].iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]).all(|triangle| {
                let place = probe(&mesh.coordinates, triangle, self.senses[shell])
                    .filter(|_| seen.insert(triangle[0]));
                place.is_none_or(|place| others.at(place).abs() > 0.5)
            })
        };
        let bodies = winding(&|shell| self.senses[shell] == Sense::Outward);
        let is_body = map_each((0..count).collect(), |shell| is_suspect[shell] && !lies_in(shell, &bodies));
        if !is_body.contains(&true) {
            return is_body;
        }
        let turned = winding(&|shell| is_body[shell]);
        map_each((0..count).collect(), |shell| {
            is_body[shell] || (self.senses[shell] != Sense::Flat && lies_in(shell, &turned))
        })
    }
}
