//! The closed surface whose winding number counts the pieces of a solid's sum with a convex tool.
//!
//! Each piece reaches from the tool's centre to its boundary: a prism on each face, out to the face's
//! support; a wedge on each convex edge, for each edge of the tool that it rolls over; and a pyramid at
//! each vertex, for each facet that it can touch. Sides that two pieces share are left out. So where
//! neighbouring faces have one support, the surface is only moved.
//!
//! If the tool is hollowed out, the sides end where they are surely buried, and the surface is open there.

use polysect_geometry::Mesh;
use polysect_spatial::{Lists, map_ranges};
use rustc_hash::FxHashMap;

use super::surface::{Edge, Surface, Vector, moderated};
use super::tool::{CornerId, Facet, Tool};
use crate::error::Error;

/// The most triangles in the surfaces of one call, which the 3D engine then needs gigabytes for.
pub(super) const MOST_TRIANGLES: usize = 1 << 24;
/// Vertices that one task caps: enough to outweigh starting it.
const TASK_VERTICES: usize = 512;

/// A vertex of the surface plus one of the tool.
type Sum = (u32, CornerId);

/// A step between two of the tool's corners, which a strip of the envelope takes at a vertex.
#[derive(Clone, Copy, Default)]
struct Step {
    corners: [CornerId; 2],
    is_on_convex_edge: bool,
}

pub(super) struct Envelope {
    pub mesh: Mesh,
    /// For each vertex, whether it is where the side of a piece ends.
    pub is_foot: Vec<bool>,
}

/// `room` is how many more triangles may be made.
pub(super) fn envelope(surface: &Surface, tool: &Tool, room: usize) -> Result<Envelope, Error> {
    let mut last = CornerId::default();
    let supports = Vec::from_iter(surface.normals.iter().map(|normal| {
        last = tool.support(normal, last);
        last
    }));
    let moved = surface.triangles.iter().zip(&supports);
    let mut triangles =
        Vec::from_iter(moved.map(|(triangle, &support)| triangle.map(|vertex| (vertex, support))));
    let (mut steps, mut path) = (Vec::new(), Vec::new());
    for edge in &surface.edges {
        find_path(surface, tool, edge, edge.faces.map(|face| supports[face as usize]), &mut path);
        let ([a, b], is_on_convex_edge) = (edge.ends, edge.is_convex);
        for (&from, &to) in path.iter().zip(&path[1..]) {
            let (near, far) = (
                if from == tool.centre { tool.foot(to) } else { from },
                if to == tool.centre { tool.foot(from) } else { to },
            );
            triangles.extend([[(b, near), (a, near), (a, far)], [(b, near), (a, far), (b, far)]]);
            steps.extend(
                [(a, [from, to]), (b, [to, from])]
                    .map(|(at, corners)| (at, Step { corners, is_on_convex_edge })),
            );
        }
        if triangles.len() > room {
            return Err(Error::TooLarge(MOST_TRIANGLES));
        }
    }
    let steps = Lists::grouped(surface.points.len(), steps.iter().copied());
    let corners = surface.triangles.iter().flat_map(|&[a, b, c]| [(a, [b, c]), (b, [c, a]), (c, [a, b])]);
    let wedges = Lists::grouped(surface.points.len(), corners);
    let caps = map_ranges(surface.points.len(), TASK_VERTICES, |vertices| {
        let mut triangles = Vec::new();
        vertices.for_each(|at| cap(surface, tool, at as u32, &wedges[at], &steps[at], &mut triangles));
        triangles
    });
    mesh_of(surface, tool, triangles.iter().chain(caps.iter().flatten()))
}

/// Replaces `path` with the corners that an edge is swept over, from one face's support to the other's.
fn find_path(
    surface: &Surface,
    tool: &Tool,
    edge: &Edge,
    [start, end]: [CornerId; 2],
    path: &mut Vec<CornerId>,
) {
    path.clear();
    path.push(start);
    let [from, to] = edge.faces.map(|face| surface.normals[face as usize]);
    if start == end {
        return;
    } else if edge.is_reflex {
        // The two prisms overlap, and both their sides stay.
        path.push(tool.centre);
    } else if from.dot(&to) < 0.0 {
        // Nearly opposite normals do not tell the way round.
        let along = moderated(surface.points[edge.ends[1] as usize] - surface.points[edge.ends[0] as usize]);
        let middle = along.cross(&(from - to));
        let halfway = tool.roll(&from, &middle, start, path);
        tool.roll(&middle, &to, halfway, path);
    } else {
        tool.roll(&from, &to, start, path);
    }
    path.extend((path.last() != Some(&end)).then_some(end));
}

/// Closes the envelope at a vertex: with the facets that touch it from outside, and with the sides of
/// wedges and pyramids that no other shares.
fn cap(
    surface: &Surface,
    tool: &Tool,
    vertex: u32,
    wedges: &[[u32; 2]],
    steps: &[Step],
    triangles: &mut Vec<[Sum; 3]>,
) {
    let mut open =
        Vec::from_iter(steps.iter().map(|step| step.corners).filter(|ends| !ends.contains(&tool.centre)));
    if steps.iter().any(|step| step.is_on_convex_edge) {
        let at = surface.points[vertex as usize];
        let spoke = |other: u32| moderated(surface.points[other as usize] - at);
        let wedges = Vec::from_iter(wedges.iter().map(|ends| ends.map(spoke)));
        let touches = |facet: &&Facet| wedges.iter().all(|[spoke, _]| spoke.dot(&facet.normal) < 0.0);
        let facets = Vec::from_iter(tool.facets.iter().filter(touches));
        let is_pit = !facets.is_empty() && is_pit(&wedges, &facets.iter().map(|facet| facet.normal).sum());
        for facet in facets.into_iter().filter(|_| !is_pit) {
            let [a, b, c] = facet.corners;
            triangles.push(facet.corners.map(|corner| (vertex, corner)));
            open.extend([[a, b], [b, c], [c, a]]);
        }
    }
    let unordered = |&[a, b]: &[CornerId; 2]| [a.min(b), a.max(b)];
    open.sort_unstable_by_key(unordered);
    for same in open.chunk_by(|a, b| unordered(a) == unordered(b)) {
        let rising: isize = same.iter().map(|[from, to]| if from < to { 1 } else { -1 }).sum();
        let [low, high] = unordered(&same[0]);
        let [from, to] = if rising > 0 { [high, low] } else { [low, high] };
        let side = [[from, to, tool.foot(to)], [from, tool.foot(to), tool.foot(from)]];
        for corners in side.into_iter().filter(|corners| corners[1] != corners[2]) {
            triangles
                .extend(std::iter::repeat_n(corners.map(|corner| (vertex, corner)), rising.unsigned_abs()));
        }
    }
}

/// Whether the solid surely lies beyond a vertex, in a direction in which that is further than all its neighbours.
/// The faces then run clockwise around the section of their cone.
fn is_pit(wedges: &[[Vector; 2]], direction: &Vector) -> bool {
    let turn =
        |[from, to]: &[Vector; 2]| direction.dot(&from.cross(to)) / (direction.dot(from) * direction.dot(to));
    wedges.iter().map(turn).sum::<f64>() < -1e-9 * wedges.iter().map(|wedge| turn(wedge).abs()).sum::<f64>()
}

fn mesh_of<'a>(
    surface: &Surface,
    tool: &Tool,
    triangles: impl Iterator<Item = &'a [Sum; 3]>,
) -> Result<Envelope, Error> {
    let mut is_foot = Vec::new();
    let (mut numbers, mut points) = (FxHashMap::default(), Vec::<[f64; 3]>::new());
    let mut number = |sum @ (vertex, corner): Sum| {
        *numbers.entry(sum).or_insert_with(|| {
            points.push((surface.points[vertex as usize] + tool.points[corner]).into());
            is_foot.push(corner >= tool.centre);
            points.len() as u32 - 1
        })
    };
    let triangles = triangles.map(|triangle| triangle.map(&mut number)).collect();
    if !points.as_flattened().iter().all(|x| x.is_finite()) {
        return Err(Error::Overflow);
    }
    let mesh =
        Mesh::from_triangles(points, triangles).map_err(|_| Error::Internal("an envelope has no mesh"))?;
    Ok(Envelope { mesh, is_foot })
}
