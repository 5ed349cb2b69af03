//! Stage two for solids: the hull of the half-spaces' duals, read back as a polyhedron.
//!
//! A corner of the hull is a face, and a facet of the hull is a vertex. The centre only places the
//! floats of the filter; no exact test depends on it, so it need not be a float or even be known.
//!
//! Of the faces that stay whole, only the rim takes part. Every face of the result that is not whole
//! then still has all its neighbours, and comes out right. Redundant half-spaces may gain faces where
//! the whole ones are missing, but those touch no true face that is not whole.

use polysect_predicates::{HalfSpace, Rounded, Sign};
use polysect_spatial::{DisjointSets, Lists, NONE, Ranks, concat, map_ranges, tabulate};
use rustc_hash::FxHashMap;

use super::System;
use super::prune::Selection;
use crate::body::{Ball, Body};
use crate::edges::{EdgeId, Surface, TriangleId};
use crate::field::times;
use crate::hull::{self, Geometry, Site};

impl Geometry for [HalfSpace] {
    fn are_equal(&self, ids: [u32; 2]) -> bool {
        HalfSpace::are_coplanar(ids.map(|id| &self[id as usize]))
    }

    fn are_collinear(&self, ids: [u32; 3]) -> bool {
        HalfSpace::are_duals_collinear(ids.map(|id| &self[id as usize]))
    }

    fn orient(&self, ids: [u32; 4]) -> Sign {
        HalfSpace::orient_duals(ids.map(|id| &self[id as usize]))
    }
}

pub(super) fn solid(system: &System, selection: &Selection, core: Ball) -> Body {
    let mut result = Builder::default();
    let rim_vertices = result.copy_whole(system, selection);

    let indices = [selection.open.as_slice(), &selection.rim].concat();
    let planes = tabulate(indices.len(), |id| system.get(indices[id] as usize));
    let sites = tabulate(planes.len(), |id| dual(id as u32, &planes[id], core.centre, system.scale));
    let is_needed = selection.whole.is_empty() || selection.is_anchored.contains(&true);
    if let Some(Ok(surface)) = is_needed.then(|| hull::surface(planes.as_slice(), sites)) {
        let Faces { ids, mut rings, facets } = Faces::of(&surface, selection);
        let corners = |facet: usize| surface.corners(facets[facet]);
        let vertices = concat(map_ranges(facets.len(), 1 << 9, |range| {
            range.map(|facet| HalfSpace::meeting(corners(facet).map(|id| &planes[id as usize]))).collect()
        }));
        let number = |(facet, vertex): (usize, Rounded<3>)| {
            // Three faces of one body meet in one of its vertices, which may be there already.
            let known = (!rim_vertices.is_empty()).then(|| {
                let [a, b, c] = corners(facet).map(|id| system.place(indices[id as usize] as usize).0);
                rim_vertices.get(&key(a, vertex.at)).filter(|_| a == b && a == c)
            });
            known.flatten().copied().unwrap_or_else(|| result.push(vertex))
        };
        let numbers: Vec<u32> = vertices.into_iter().enumerate().map(number).collect();
        rings.items.iter_mut().for_each(|facet| *facet = numbers[*facet as usize]);
        result.faces = Lists::concat(vec![result.faces, rings]);
        result.sources.extend(ids.iter().map(|&id| indices[id as usize]));
    }
    result.finish(system, core)
}

/// The plane `n . x = h` about the centre is the point `n / h`.
fn dual(id: u32, plane: &HalfSpace, centre: [f64; 3], scale: f64) -> Site {
    let estimate = plane.estimate(centre, scale);
    let height = estimate.height.min(1e300);
    let error_bound = estimate.error * (1.0 + height);
    if height > 2.0 * error_bound {
        Site::new(
            id,
            times(&estimate.normal, &(1.0 / height)),
            (estimate.error + error_bound / height) / (height - error_bound),
        )
    } else {
        Site::new(id, [0.0; 3], f64::NAN)
    }
}

type Key = (usize, [u64; 3]);

fn key(body: usize, point: [f64; 3]) -> Key {
    (body, point.map(|x| (x + 0.0).to_bits()))
}

/// The open half-spaces that have a face on the result.
struct Faces {
    ids: Vec<u32>,
    /// The facets around each.
    rings: Lists<u32>,
    /// A triangle of each facet.
    facets: Vec<TriangleId>,
}

impl Faces {
    fn of(surface: &Surface, selection: &Selection) -> Self {
        let Surface { tails, twins, is_flat } = surface;
        let mut sets = DisjointSets::new(tails.len() / 3);
        for edge in tails.ids().filter(|&edge| is_flat[edge]) {
            sets.unite(edge.triangle().to_u32(), twins[edge].triangle().to_u32());
        }
        // A facet is named by its first triangle.
        let facet_of = Vec::from_iter((0..tails.len() as u32 / 3).map(|triangle| sets.find(triangle)));
        let (mut is_wanted, mut starts) = (true_sites(surface, selection), Vec::new());
        for (edge, &tail) in tails.entries() {
            if is_wanted.get_mut(tail as usize).is_some_and(std::mem::take) {
                starts.push(edge);
            }
        }
        let parts = map_ranges(starts.len(), 1 << 12, |range| {
            let (mut ids, mut rings) = (Vec::new(), Lists::default());
            for &start in &starts[range] {
                let step = |&edge: &EdgeId| Some(twins[edge.previous()]).filter(|&edge| edge != start);
                let creases = std::iter::successors(Some(start), step).filter(|&edge| !is_flat[edge]);
                let before = rings.items.len();
                rings.items.extend(creases.map(|edge| facet_of[edge.triangle().index()]));
                // With fewer vertices, the plane only touches.
                if rings.items.len() - before > 2 {
                    rings.close();
                    ids.push(tails[start]);
                } else {
                    rings.items.truncate(before);
                }
            }
            (ids, rings)
        });
        let (ids, rings): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let mut rings = Lists::concat(rings);
        let used = Ranks::new(facet_of.len(), rings.items.iter().copied());
        rings.items.iter_mut().for_each(|facet| *facet = used.before(*facet));
        let facets = used.members(0..facet_of.len()).map(TriangleId::from_u32).collect();
        Self { ids: concat(ids), rings, facets }
    }
}

/// For each open half-space, whether it hangs together with one that is certainly on the result.
fn true_sites(surface: &Surface, selection: &Selection) -> Vec<bool> {
    let count = selection.open.len();
    if selection.whole.is_empty() {
        return vec![true; count];
    }
    let mut sets = DisjointSets::new(count + 1);
    for triangle in surface.tails.as_chunks::<3>().0 {
        sets.unite_all(triangle.iter().copied().filter(|&id| (id as usize) < count));
    }
    let anchor = count as u32;
    sets.unite_all((0..anchor).filter(|&id| selection.is_anchored[id as usize]).chain([anchor]));
    (0..anchor).map(|id| sets.find(id) == sets.find(anchor)).collect()
}

#[derive(Default)]
struct Builder {
    vertices: Vec<Rounded<3>>,
    faces: Lists<u32>,
    /// Each face's half-space in the system.
    sources: Vec<u32>,
}

impl Builder {
    fn push(&mut self, vertex: Rounded<3>) -> u32 {
        self.vertices.push(vertex);
        self.vertices.len() as u32 - 1
    }

    /// Gives the new numbers of the rim's vertices.
    fn copy_whole(&mut self, system: &System, selection: &Selection) -> FxHashMap<Key, u32> {
        let (mut rim_vertices, mut rim) = (FxHashMap::default(), selection.rim.iter().peekable());
        for run in selection.whole.chunk_by(|&a, &b| system.place(a as usize).0 == system.place(b as usize).0)
        {
            let number = system.place(run[0] as usize).0;
            let (body, start) = (system.bodies[number], system.starts[number]);
            let mut numbers = vec![NONE; body.points.len()];
            for index in run {
                let is_rim = rim.next_if_eq(&index).is_some();
                for &vertex in &body.faces[*index as usize - start] {
                    let (new, point) = (&mut numbers[vertex as usize], &body.points[vertex as usize]);
                    if *new == NONE {
                        *new = self.push(Rounded::input(*point));
                    }
                    self.faces.items.push(*new);
                    rim_vertices.extend(is_rim.then(|| (key(number, *point), *new)));
                }
                self.faces.close();
            }
        }
        self.sources.clone_from(&selection.whole);
        rim_vertices
    }

    fn finish(self, system: &System, core: Ball) -> Body {
        // Any three faces at a vertex meet only there.
        let mut meetings = vec![[NONE; 3]; self.vertices.len()];
        for (face, corners) in (0..).zip(self.faces.iter()) {
            for &vertex in corners {
                let [a, b, _] = meetings[vertex as usize];
                meetings[vertex as usize] = [face, a, b];
            }
        }
        let planes = tabulate(self.sources.len(), |face| system.get(self.sources[face] as usize));
        let mut body = Body::derived(&self.vertices, meetings, self.faces, planes);
        body.core = core;
        body
    }
}
