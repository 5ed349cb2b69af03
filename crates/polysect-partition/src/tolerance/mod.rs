//! Segal's tolerance model, as a layer before the exact core.
//!
//! Floats cannot put two tilted faces in one plane. They can give them the same triangles, which
//! serves as well: nearly coplanar faces are moved onto one Newell plane, near vertices are merged,
//! and each face is divided by all vertices and edges that lie in it within the tolerance.

mod imprint;
mod planes;
mod vertices;

use polysect_predicates::epsilon;
use polysect_spatial::{Extent, concat, map_chunks, map_each};
use polysect_topology::Mesh;
use polysect_topology::raw::triangles_with_faces;

pub(crate) use self::planes::lie_on_each_other;
use crate::faces::Faces;
use crate::hierarchy::Hierarchy;
use crate::stars::Stars;
use crate::{Error, Source};

/// `auto` is this share of the smallest operand's largest coordinate.
const AUTO: f64 = 1e-12;

/// When features count as coincident.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// Only when they are. Vertices of the operands come back bit for bit, unless a repair moves them.
    Exact,
    /// When rounding is all that parts them: within 1e-12 of the smallest operand's largest coordinate.
    #[default]
    Auto,
    /// Within this distance. A merge that would move something further is not made.
    Distance(f64),
    /// By the nominal and maximum tolerances of Segal's paper. Passing a maximum is an error.
    Model(Model),
}

/// Each vertex and face has a tolerance, which starts at the nominal value and grows to cover all
/// that merges with it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The tolerance that a vertex starts with.
    pub vertex: f64,
    /// Vertices this near merge, and no vertex's tolerance may pass it.
    pub max_vertex: f64,
    /// The least tolerance of a face. A warped face's is its vertices' distance from its Newell plane.
    pub face: f64,
    /// Overlapping faces this near share a plane, and no face's tolerance may pass it.
    pub max_face: f64,
}

/// The values of the paper's program.
impl Default for Model {
    fn default() -> Self {
        Self { vertex: 1e-9, max_vertex: 1e-7, face: 1e-6, max_face: 1e-4 }
    }
}

/// A tolerance in numbers, for given operands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub model: Model,
    /// Whether passing a maximum is an error, rather than a reason not to merge.
    pub is_strict: bool,
    /// Whether the layer is needed only once faces are seen to lie on each other.
    pub is_lazy: bool,
}

impl Limits {
    pub const EXACT: Self = Self::uniform(0.0, true);

    const fn uniform(distance: f64, is_lazy: bool) -> Self {
        Self {
            model: Model { vertex: 0.0, max_vertex: distance, face: 0.0, max_face: distance },
            is_strict: false,
            is_lazy,
        }
    }

    pub fn new(tolerance: Tolerance, operands: &[&Mesh]) -> Result<Self, Error> {
        let limits = match tolerance {
            Tolerance::Exact | Tolerance::Distance(0.0) => Self::EXACT,
            Tolerance::Auto => {
                let magnitudes = operands.iter().map(|mesh| {
                    map_chunks(mesh.coordinates(), 1 << 16, |chunk| {
                        Extent::of(chunk.iter().copied()).magnitude()
                    })
                });
                let magnitudes = magnitudes
                    .map(|parts| parts.into_iter().fold(0.0, f64::max))
                    .filter(|size| *size > 0.0 && size.is_finite());
                Self::uniform(AUTO * magnitudes.reduce(f64::min).unwrap_or(0.0), true)
            }
            Tolerance::Distance(distance) => Self::uniform(distance, false),
            Tolerance::Model(model) => Self { model, is_strict: true, is_lazy: false },
        };
        let Model { vertex, max_vertex, face, max_face } = limits.model;
        let is_fit = |nominal: f64, maximum: f64| 0.0 <= nominal && nominal <= maximum && maximum.is_finite();
        if is_fit(vertex, max_vertex) && is_fit(face, max_face) {
            Ok(limits)
        } else {
            Err(Error::BadTolerance)
        }
    }
}

/// Operands in triangles, whose near features coincide exactly.
#[derive(Debug)]
pub(crate) struct Conformed {
    pub meshes: Vec<Mesh>,
    /// For each operand, the original position of each triangle's face.
    pub faces: Vec<Vec<u32>>,
    /// The points that no operand had.
    pub new_points: Vec<[f64; 3]>,
}

/// All operands' triangles, while they are made to conform.
struct Soup {
    points: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    sources: Vec<Source>,
}

impl Soup {
    fn corners(&self, triangle: u32) -> [[f64; 3]; 3] {
        self.triangles[triangle as usize].map(|vertex| self.points[vertex as usize])
    }
}

/// Gives `None` if the tolerance changes nothing.
pub(crate) fn conform(operands: &[&Mesh], limits: &Limits) -> Result<Option<Conformed>, Error> {
    let mut soup = Soup { points: Vec::new(), triangles: Vec::new(), sources: Vec::new() };
    for (operand, mesh) in (0..).zip(operands) {
        if limits.is_strict {
            planes::check_warp(mesh, &limits.model)?;
        }
        let ((triangles, faces), shift) = (triangles_with_faces(mesh), soup.points.len() as u32);
        soup.triangles.extend(triangles.iter().map(|triangle| triangle.map(|vertex| vertex + shift)));
        soup.sources.extend(faces.into_iter().map(|face| Source { operand, face }));
        soup.points.extend_from_slice(mesh.coordinates());
    }
    let original = soup.points.clone();
    let pairs = near_pairs(&soup, limits.model.max_vertex.max(limits.model.max_face));
    planes::share(&mut soup, &pairs, limits)?;
    if soup.points == original && !vertices::any_near_miss(&soup, &pairs, limits.model.max_vertex) {
        return Ok(None);
    }
    let guests = vertices::merge(&mut soup, &pairs, limits)?;
    let is_unmoved = soup.points[..original.len()] == original && guests.moved == 0;
    if !imprint::divide(&mut soup, &guests.points, limits.model.max_vertex) && is_unmoved {
        return Ok(None);
    }

    let (mut meshes, mut faces, mut start) = (Vec::new(), Vec::new(), 0);
    for operand in 0..operands.len() as u32 {
        let end = soup.sources.partition_point(|source| source.operand <= operand);
        let mut triangles = soup.triangles[start..end].to_vec();
        let mut used = triangles.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
        triangles
            .as_flattened_mut()
            .iter_mut()
            .for_each(|vertex| *vertex = used.partition_point(|other| other < vertex) as u32);
        meshes.push(
            Mesh::from_triangles(
                used.iter().map(|&vertex| soup.points[vertex as usize]).collect(),
                triangles,
            )
            .unwrap_or_default(),
        );
        faces.push(soup.sources[start..end].iter().map(|source| source.face).collect());
        start = end;
    }
    Ok(Some(Conformed { meshes, faces, new_points: soup.points.split_off(original.len()) }))
}

/// The pairs of triangles that may come within `reach`, other than as proper neighbours.
fn near_pairs(soup: &Soup, reach: f64) -> Vec<[u32; 2]> {
    let faces = Faces::of_triangles(soup.points.clone(), soup.triangles.clone());
    let stars = Stars::examine(&faces, 2.0 * reach);
    let hierarchy = Hierarchy::of_triangles(
        soup.triangles.len(),
        |index| index as u32,
        |triangle| soup.corners(triangle),
        reach,
    );
    let is_clear = |own: u32, other: u32| {
        let sides = soup.corners(own).map(|corner| epsilon::side(soup.corners(other), corner, 2.0 * reach));
        !sides[0].is_zero() && sides == [sides[0]; 3]
    };
    let mut pairs = concat(map_each(hierarchy.searches(true, &(&faces, &stars)), |mut search| {
        let (mut near, mut batch) = (Vec::new(), Vec::new());
        while search.next_batch(&mut batch) {
            let is_excused = |a: u32, b: u32| stars.excuses(&faces, [a, b]);
            near.extend(
                batch
                    .iter()
                    .filter(|&&[a, b]| !is_excused(a, b) && !is_clear(a, b) && !is_clear(b, a))
                    .map(|&pair| crate::points::ascending(pair)),
            );
        }
        near
    }));
    pairs.sort_unstable();
    pairs
}
