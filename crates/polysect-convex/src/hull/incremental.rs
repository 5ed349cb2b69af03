//! The hull in space, of points or of the duals of half-spaces, in expected time O(n log n).
//!
//! Each point outside the hull so far waits at one triangle that it sees. A bounded number of
//! insertions take the furthest point, as Quickhull does, which disposes of most inner points. The
//! rest go in random rounds of growing size. The order within a round does not affect the bound
//! (Amenta, Choi and Rote), so it is chosen to stay in the cache.

use std::collections::VecDeque;

use polysect_predicates::Sign;
use polysect_spatial::{Id, IdVec, NONE, concat, map_ranges};

use super::filter::{Arm, LANES, Normal, Normals, Site};
use crate::edges::{EdgeId, Surface, TriangleId};
use crate::field::{cross, dot, minus, size};

/// The exact answers about points, by their ids.
pub(crate) trait Geometry: Sync {
    fn are_equal(&self, ids: [u32; 2]) -> bool;
    fn are_collinear(&self, ids: [u32; 3]) -> bool;
    fn orient(&self, ids: [u32; 4]) -> Sign;
}

/// Furthest points are taken this often at most, and only until each point has moved this often on average.
/// Past that, the worst case of Quickhull would spoil the bound.
const GREEDY_STEPS: usize = 1024;
const GREEDY_MOVES: usize = 6;
/// Up to this many new triangles are simply all tried for each point that must move.
const FEW: usize = 2 * LANES;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Live,
    Buried,
    /// Buried, and already seen in the search for one point's new place.
    Searched,
}

struct Triangle {
    /// Positions among the hull's vertices.
    corners: [u32; 3],
    twins: [EdgeId; 3],
    state: State,
    /// The earliest round of a waiting point, or 0.
    round: u8,
    waiting: Vec<Site>,
}

impl Triangle {
    fn new(corners: [u32; 3], twins: [EdgeId; 3], state: State) -> Self {
        Self { corners, twins, state, round: 0, waiting: Vec::new() }
    }
}

struct Hull<'a, G: ?Sized> {
    geometry: &'a G,
    vertices: Vec<Site>,
    triangles: IdVec<TriangleId, Triangle>,
    unused: Vec<TriangleId>,
    /// What the last insertion removed and added.
    buried: Vec<TriangleId>,
    cone: Vec<TriangleId>,
    horizon: Vec<EdgeId>,
    /// The searches' buffers.
    stack: Vec<EdgeId>,
    searched: Vec<TriangleId>,
    moves: usize,
}

/// The hull's triangles, by id; or, if it is flat, up to three points that span it.
pub(crate) fn surface<G: Geometry + ?Sized>(geometry: &G, sites: Vec<Site>) -> Result<Surface, Vec<u32>> {
    let count = sites.len();
    let mut hull = Hull::tetrahedron(geometry, sites)?;

    let mut queue = VecDeque::from(hull.cone.clone());
    while hull.vertices.len() < GREEDY_STEPS && hull.moves < GREEDY_MOVES * count {
        let Some(triangle) = queue.pop_front() else { break };
        if hull.insert_from(triangle, 1) {
            queue.extend(&hull.cone);
        }
    }
    let mut pending = Vec::new();
    for round in (1..=hull.triangles.iter().map(|triangle| triangle.round).max().unwrap_or(0)).rev() {
        for start in hull.triangles.ids() {
            pending.push(start);
            while let Some(triangle) = pending.pop() {
                if hull.insert_from(triangle, round) {
                    pending.extend(&hull.cone);
                }
            }
        }
    }
    Ok(hull.into_surface())
}

/// Up to four sites that span all others, far apart where floats can tell.
fn spanning<G: Geometry + ?Sized>(geometry: &G, sites: &[Site]) -> Vec<Site> {
    let mut found: Vec<Site> = Vec::new();
    while found.len() < 4 {
        let origin = found.first().map_or([0.0; 3], |site| site.at);
        let arm = |position: usize| found.get(position).map_or([0.0; 3], |site| minus(&site.at, &origin));
        let (line, normal) = (arm(1), cross(&arm(1), &arm(2)));
        let reach = |site: &Site| match found.len() {
            0 => site.at[0],
            1 => size(&minus(&site.at, &origin)),
            2 => size(&cross(&line, &minus(&site.at, &origin))),
            _ => dot(&normal, &minus(&site.at, &origin)).abs(),
        };
        let is_new = |site: &&Site| match found[..] {
            [] => true,
            [a] => !geometry.are_equal([a.id, site.id]),
            [a, b] => !geometry.are_collinear([a.id, b.id, site.id]),
            [a, b, c, ..] => !geometry.orient([a.id, b.id, c.id, site.id]).is_zero(),
        };
        let sample = sites.iter().step_by(1 + sites.len() / 4096);
        let furthest = sample.map(|site| (reach(site), site)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&site) = furthest.map(|entry| entry.1).into_iter().chain(sites).find(is_new) else { break };
        found.push(site);
    }
    found
}

impl<'a, G: Geometry + ?Sized> Hull<'a, G> {
    fn tetrahedron(geometry: &'a G, sites: Vec<Site>) -> Result<Self, Vec<u32>> {
        let mut vertices = spanning(geometry, &sites);
        let [a, b, c, d] = vertices[..] else { return Err(vertices.iter().map(|site| site.id).collect()) };
        if geometry.orient([a.id, b.id, c.id, d.id]).is_negative() {
            vertices.swap(1, 2);
        }
        vertices.pop();
        // A triangle with two sides, at whose front all points wait.
        let side = |corners, twins: [usize; 3]| Triangle::new(corners, twins.map(EdgeId::new), State::Live);
        let mut hull = Self {
            geometry,
            vertices,
            triangles: vec![side([0, 1, 2], [5, 4, 3]), side([0, 2, 1], [2, 1, 0])].into(),
            unused: Vec::new(),
            buried: Vec::new(),
            cone: Vec::new(),
            horizon: Vec::new(),
            stack: Vec::new(),
            searched: Vec::new(),
            moves: 0,
        };
        let [front, back] = [0, 1].map(TriangleId::new);
        for site in sites {
            hull.wait(if hull.sees(&site, back) { back } else { front }, site);
        }
        hull.insert(front, d);
        hull.cone.push(back);
        Ok(hull)
    }

    #[inline(always)]
    fn corners(&self, triangle: TriangleId) -> [&Site; 3] {
        let [a, b, c] = self.triangles[triangle].corners;
        [&self.vertices[a as usize], &self.vertices[b as usize], &self.vertices[c as usize]]
    }

    #[inline(always)]
    fn tail(&self, edge: EdgeId) -> u32 {
        self.triangles[edge.triangle()].corners[edge.corner()]
    }

    #[inline(always)]
    fn twin(&self, edge: EdgeId) -> EdgeId {
        self.triangles[edge.triangle()].twins[edge.corner()]
    }

    #[inline(always)]
    fn side(&self, site: &Site, triangle: TriangleId) -> Sign {
        let corners = self.corners(triangle);
        let (height, bound) = Normal::through(corners).height(&Arm::new(corners[0], site));
        if height.abs() > bound { Sign::of(height) } else { self.exact_side(site, triangle) }
    }

    #[inline(never)]
    fn exact_side(&self, site: &Site, triangle: TriangleId) -> Sign {
        let [a, b, c] = self.corners(triangle);
        self.geometry.orient([a.id, b.id, c.id, site.id])
    }

    #[inline(always)]
    fn sees(&self, site: &Site, triangle: TriangleId) -> bool {
        self.side(site, triangle).is_positive()
    }

    #[inline(always)]
    fn wait(&mut self, triangle: TriangleId, site: Site) {
        let triangle = &mut self.triangles[triangle];
        triangle.round = triangle.round.max(site.round());
        triangle.waiting.push(site);
    }

    /// Inserts the furthest point that waits at a triangle and is due by this round, if there is one.
    #[inline]
    fn insert_from(&mut self, triangle: TriangleId, round: u8) -> bool {
        if self.triangles[triangle].round < round {
            return false;
        }
        let corners = self.corners(triangle);
        let (normal, waiting) = (Normal::through(corners), &self.triangles[triangle].waiting);
        let due = waiting.iter().enumerate().filter(|(_, site)| round == 1 || site.round() >= round);
        let heights = due.map(|(position, site)| (position, normal.height(&Arm::new(corners[0], site)).0));
        let Some((position, _)) = heights.reduce(|best, other| if other.1 > best.1 { other } else { best })
        else {
            return false;
        };
        let apex = self.triangles[triangle].waiting.swap_remove(position);
        self.insert(triangle, apex);
        true
    }

    fn insert(&mut self, seen: TriangleId, apex: Site) {
        self.bury(seen, &apex);
        self.build_cone(apex);
        move_waiting(self, &apex);
        self.unused.append(&mut self.buried);
    }

    /// Buries the triangles that the apex sees. Searching depth first meets their rim in order.
    fn bury(&mut self, seen: TriangleId, apex: &Site) {
        self.horizon.clear();
        self.buried.push(seen);
        self.triangles[seen].state = State::Buried;
        self.stack.extend([seen.edge(2), seen.edge(1), seen.edge(0)]);
        while let Some(edge) = self.stack.pop() {
            let twin = self.twin(edge);
            if self.triangles[twin.triangle()].state != State::Live {
                continue;
            }
            if self.sees(apex, twin.triangle()) {
                self.triangles[twin.triangle()].state = State::Buried;
                self.buried.push(twin.triangle());
                self.stack.extend([twin.previous(), twin.next()]);
            } else {
                self.horizon.push(edge);
            }
        }
    }

    /// Joins the apex to the horizon. The buried side of each horizon edge then leads to its new triangle.
    fn build_cone(&mut self, apex: Site) {
        let (top, count) = (self.vertices.len() as u32, self.horizon.len());
        self.vertices.push(apex);
        while self.unused.len() < count {
            self.unused.push(self.triangles.next_id());
            self.triangles.push(Triangle::new([NONE; 3], [EdgeId::default(); 3], State::Buried));
        }
        self.cone.clear();
        self.cone.extend(self.unused.drain(self.unused.len() - count..));
        let mut before = self.cone[count - 1];
        for position in 0..count {
            let (edge, own) = (self.horizon[position], self.cone[position]);
            let after = self.cone[if position + 1 == count { 0 } else { position + 1 }];
            let (corners, outer) = ([top, self.tail(edge), self.tail(edge.next())], self.twin(edge));
            let triangle = &mut self.triangles[own];
            (triangle.corners, triangle.twins) = (corners, [before.edge(2), outer, after.edge(0)]);
            triangle.state = State::Live;
            for side in [edge, outer] {
                self.triangles[side.triangle()].twins[side.corner()] = own.edge(1);
            }
            before = own;
        }
    }

    /// A new triangle that a point sees. If there is one, there is one next to a buried triangle that
    /// the point saw, so the search costs no more than the sightings that the insertion has ended.
    fn search(&mut self, site: &Site, start: TriangleId) -> Option<TriangleId> {
        self.searched.push(start);
        self.triangles[start].state = State::Searched;
        let (mut found, mut position) = (None, 0);
        while let (None, Some(&triangle)) = (found, self.searched.get(position)) {
            for other in self.triangles[triangle].twins.map(EdgeId::triangle) {
                match self.triangles[other].state {
                    State::Live if self.sees(site, other) => found = Some(other),
                    State::Buried if self.sees(site, other) => {
                        self.triangles[other].state = State::Searched;
                        self.searched.push(other);
                    }
                    _ => {}
                }
            }
            position += 1;
        }
        self.searched.drain(..).for_each(|triangle| self.triangles[triangle].state = State::Buried);
        found
    }

    fn into_surface(self) -> Surface {
        let live: Vec<_> =
            self.triangles.ids().filter(|&triangle| self.triangles[triangle].state == State::Live).collect();
        let mut numbers = IdVec::from(vec![TriangleId::default(); self.triangles.len()]);
        TriangleId::range(0..live.len())
            .zip(&live)
            .for_each(|(number, &triangle)| numbers[triangle] = number);
        let parts = map_ranges(live.len(), 1 << 12, |range| {
            let (mut tails, mut twins, mut flat) = (Vec::new(), Vec::new(), Vec::new());
            for edge in live[range].iter().flat_map(|triangle| triangle.edges()) {
                let twin = self.twin(edge);
                tails.push(self.vertices[self.tail(edge) as usize].id);
                twins.push(numbers[twin.triangle()].edge(twin.corner()));
                if edge < twin
                    && self
                        .side(&self.vertices[self.tail(twin.previous()) as usize], edge.triangle())
                        .is_zero()
                {
                    flat.push(twins[twins.len() - 1]);
                }
            }
            (tails, (twins, flat))
        });
        let (tails, (twins, flat)): (Vec<_>, (Vec<_>, Vec<_>)) = parts.into_iter().unzip();
        let (twins, mut is_flat) = (IdVec::from(concat(twins)), IdVec::from(vec![false; 3 * live.len()]));
        for edge in flat.into_iter().flatten() {
            (is_flat[edge], is_flat[twins[edge]]) = (true, true);
        }
        Surface { tails: concat(tails).into(), twins, is_flat }
    }
}

polysect_predicates::simd! {
    /// Moves the points of buried triangles to new ones, and drops those that are now inside.
    fn move_waiting<G: Geometry + ?Sized>(hull: &mut Hull<'_, G>, apex: &Site) {
        if hull.buried.iter().all(|&triangle| hull.triangles[triangle].waiting.is_empty()) {
            hull.buried.iter().for_each(|&triangle| hull.triangles[triangle].round = 0);
            return;
        }
        let (mut normals, count) = ([Normals::default(); FEW / LANES], hull.cone.len());
        for (position, &triangle) in hull.cone.iter().enumerate().take(FEW) {
            normals[position / LANES].set(position % LANES, Normal::through(hull.corners(triangle)));
        }
        for position in 0..hull.buried.len() {
            let triangle = hull.buried[position];
            hull.triangles[triangle].round = 0;
            let waiting = std::mem::take(&mut hull.triangles[triangle].waiting);
            hull.moves += waiting.len();
            for site in waiting {
                let target = if count > FEW {
                    hull.search(&site, triangle)
                } else {
                    let arm = Arm::new(apex, &site);
                    let (mut above, mut below) = normals[0].sides(&arm);
                    if count > LANES {
                        let more = normals[1].sides(&arm);
                        (above, below) = (above | more.0 << LANES, below | more.1 << LANES);
                    }
                    if above != 0 {
                        Some(hull.cone[above.trailing_zeros() as usize])
                    } else if below == (1 << count) - 1 {
                        None
                    } else {
                        let open = (0..count).filter(|lane| below >> lane & 1 == 0).map(|lane| hull.cone[lane]);
                        open.into_iter().find(|&other| hull.exact_side(&site, other).is_positive())
                    }
                };
                if let Some(target) = target {
                    hull.wait(target, site);
                }
            }
        }
    }
}
