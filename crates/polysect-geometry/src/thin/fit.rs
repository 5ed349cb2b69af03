//! Measures the triangles that a merge would make against the original surface.
//!
//! The plane that halves the angle at a new edge cuts the original in a path between the edge's ends. Such paths
//! divide the original into a region for each triangle. A triangle is convex, so a whole region is within the limit
//! of it if the region's vertices are: those that were removed, and the bends of its paths. And since the region
//! spans its paths, it passes over every point of the triangle. So errors are measured, and never added up.

use polysect_predicates::nearest::{square_to_segment, square_to_triangle};
use polysect_predicates::vectors::{area_normal, cross, dot, scaled, vector};
use polysect_spatial::NONE;

use super::surface::{Fan, HalfEdge, Surface};

type Point = [f64; 3];

/// The cosine of the most that a triangle may turn in one merge.
const MOST_TURN: f64 = 0.2;
/// The cosine of the sharpest new edge. Beyond it, triangles fold onto each other.
const SHARPEST: f64 = -0.9;
/// A triangle with a smaller sine at its corner may be turned over, for all that floats tell.
const FLAT: f64 = 1e-9;

/// The unit normal that a triangle has after one corner has moved, unless that turns it over or leaves it no area.
#[inline(always)]
pub(super) fn moved_normal(old: Point, new: Point, [a, b]: [Point; 2]) -> Option<Point> {
    let (before, sides) = (area_normal([old, a, b]), [vector(new, a), vector(new, b)]);
    let after = cross(sides[0], sides[1]);
    let (square, agreement) = (dot(after, after), dot(before, after));
    let has_area = square > FLAT * FLAT * dot(sides[0], sides[0]) * dot(sides[1], sides[1]);
    let is_upright = agreement * agreement.abs() >= MOST_TURN * MOST_TURN * square * dot(before, before);
    (has_area && is_upright).then(|| scaled(after, 1.0 / square.sqrt()))
}

struct Triangle {
    number: usize,
    corners: [Point; 3],
    normal: Point,
}

pub(super) struct Fit<'a> {
    points: &'a [Point],
    original: &'a Surface,
    /// The removed vertices in each triangle's region, as linked lists.
    heads: Vec<u32>,
    links: Vec<u32>,
    /// Those of the fan at hand, each with the triangle that it would go to.
    removed: Vec<(u32, usize)>,
    triangles: Vec<Triangle>,
}

impl<'a> Fit<'a> {
    pub fn new(points: &'a [Point], original: &'a Surface, triangles: usize) -> Self {
        let (heads, links) = (vec![NONE; triangles], vec![NONE; points.len()]);
        Self { points, original, heads, links, removed: Vec::new(), triangles: Vec::new() }
    }

    #[inline(always)]
    fn point(&self, vertex: u32) -> Point {
        self.points[vertex as usize]
    }

    /// Prepares for the merges of one vertex.
    pub fn start(&mut self) {
        self.removed.clear();
    }

    /// Whether a merge keeps the surface within a distance of the original, given the square of that.
    pub fn allows(&mut self, fan: &Fan, target: usize, limit: f64) -> bool {
        let (old, new) = (self.point(fan.centre), self.point(fan.rim[target]));
        self.triangles.clear();
        for (spoke, [a, b]) in fan.kept(target) {
            let [a, b] = [self.point(a), self.point(b)];
            let Some(normal) = moved_normal(old, new, [a, b]) else { return false };
            self.triangles.push(Triangle { number: spoke.triangle(), corners: [new, a, b], normal });
        }
        if !self.place(old, limit, &mut 0) {
            return false;
        }
        if self.removed.is_empty() {
            self.list_removed(&fan.spokes);
            self.removed.push((fan.centre, 0));
        }
        if !self.place_removed(limit) {
            return false;
        }
        let mut new_edges = self.triangles.windows(2).zip(fan.kept(target));
        (!fan.is_open() || self.border_stays_near([fan.rim[fan.rim.len() - 1], fan.rim[0]], limit))
            && new_edges.all(|(pair, (_, [_, end]))| {
                self.path_stays_near([fan.rim[target], end], [pair[0].normal, pair[1].normal], limit)
            })
    }

    /// A removed vertex that can stand for both ends of an edge, and keep the surface within the limit. `both` has the
    /// triangles that stay at those ends, and `gone` an edge of each of the two between them.
    pub fn middle(&mut self, surface: &Surface, both: &Fan, gone: [HalfEdge; 2], limit: f64) -> Option<u32> {
        let ends = gone.map(|half| surface.tail(half));
        self.start();
        self.list_removed(&gone);
        self.list_removed(&both.spokes);
        // The middle of the rim serves where the surface bends evenly, and that of the edge along a ridge.
        let [first, second] = [&both.rim[..], &ends].map(|vertices| self.nearest_to_mean(vertices));
        self.removed.extend(ends.map(|end| (end, 0)));
        let mut choices = first.into_iter().chain(second.filter(|_| second != first));
        let middle = choices.find(|&middle| self.allows_middle(surface, both, middle, limit))?;
        self.removed.retain(|entry| entry.0 != middle);
        Some(middle)
    }

    fn nearest_to_mean(&self, vertices: &[u32]) -> Option<u32> {
        let share = -1.0 / vertices.len() as f64;
        let mean =
            vertices.iter().fold([0.0; 3], |sum, &vertex| vector(scaled(self.point(vertex), share), sum));
        let ways = self.removed.iter().map(|&(vertex, _)| (vertex, vector(mean, self.point(vertex))));
        ways.map(|(vertex, way)| (vertex, dot(way, way)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|entry| entry.0)
    }

    fn allows_middle(&mut self, surface: &Surface, both: &Fan, middle: u32, limit: f64) -> bool {
        self.triangles.clear();
        for &spoke in &both.spokes {
            let vertices = [surface.tail(spoke), surface.head(spoke), surface.apex(spoke), middle];
            let [old, a, b, new] = vertices.map(|vertex| self.point(vertex));
            let Some(normal) = moved_normal(old, new, [a, b]) else { return false };
            self.triangles.push(Triangle { number: spoke.triangle(), corners: [new, a, b], normal });
        }
        let count = both.rim.len();
        let is_near = |at: usize| {
            let normals = [(at + count - 1) % count, at].map(|at| self.triangles[at].normal);
            self.path_stays_near([middle, both.rim[at]], normals, limit)
        };
        (0..count).all(is_near) && self.place_removed(limit)
    }

    /// Hands on the removed vertices of the triangles at some edges, for the merge that was last allowed.
    pub fn commit<'e>(&mut self, edges: impl IntoIterator<Item = &'e HalfEdge>) {
        edges.into_iter().for_each(|edge| self.heads[edge.triangle()] = NONE);
        for &(vertex, triangle) in &self.removed {
            self.links[vertex as usize] = std::mem::replace(&mut self.heads[triangle], vertex);
        }
    }

    fn list_removed(&mut self, edges: &[HalfEdge]) {
        for edge in edges {
            let mut vertex = self.heads[edge.triangle()];
            while vertex != NONE {
                self.removed.push((vertex, 0));
                vertex = self.links[vertex as usize];
            }
        }
    }

    /// Gives each removed vertex to a new triangle, and tells whether all are near enough.
    #[inline]
    fn place_removed(&mut self, limit: f64) -> bool {
        let mut last = 0;
        for position in 0..self.removed.len() {
            if !self.place(self.point(self.removed[position].0), limit, &mut last) {
                // What stops one target is likely to stop the next.
                self.removed.swap(0, position);
                return false;
            }
            self.removed[position].1 = self.triangles[last].number;
        }
        true
    }

    /// Finds the new triangle that is nearest to a point, starting from `found`, and tells whether it is near enough.
    #[inline(always)]
    fn place(&self, point: Point, limit: f64, found: &mut usize) -> bool {
        let count = self.triangles.len();
        for at in (*found..count).chain(0..*found) {
            let Triangle { corners: [a, b, c], normal, .. } = self.triangles[at];
            let [to_a, to_b, to_c] = [vector(point, a), vector(point, b), vector(point, c)];
            let is_left = |from: Point, to: Point| dot(cross(from, to), normal) >= 0.0;
            if dot(normal, to_a).powi(2) <= limit
                && is_left(to_a, to_b) & is_left(to_b, to_c) & is_left(to_c, to_a)
            {
                *found = at;
                return true;
            }
        }
        let mut least = limit.next_up();
        for (at, Triangle { corners, normal, .. }) in self.triangles.iter().enumerate() {
            if dot(*normal, vector(point, corners[0])).powi(2) < least
                && let square = square_to_triangle(*corners, point)
                && square < least
            {
                (least, *found) = (square, at);
            }
        }
        least <= limit
    }

    /// Follows the original from one vertex to another, in the plane that halves the angle between triangles with these
    /// normals. Those must not fold onto each other.
    fn path_stays_near(&self, [from, to]: [u32; 2], normals: [Point; 2], limit: f64) -> bool {
        if dot(normals[0], normals[1]) <= SHARPEST {
            return false;
        }
        let upwards = vector(scaled(normals[0], -1.0), normals[1]);
        let (original, segment) = (self.original, [self.point(from), self.point(to)]);
        let along = vector(segment[0], segment[1]);
        let leftwards = cross(upwards, along);
        let side = |vertex: u32| dot(leftwards, vector(segment[0], self.point(vertex)));
        let mut start = None;
        for spoke in original.spokes(from) {
            let [right, left] = [original.head(spoke), original.apex(spoke)];
            if right == to || left == to {
                return true;
            } else if side(right) < 0.0 && side(left) >= 0.0 {
                start = Some(spoke.next());
            }
        }
        // Each edge that the path crosses runs from its right to its left.
        let Some(mut edge) = start else { return false };
        let [mut right, mut left] =
            [original.tail(edge), original.head(edge)].map(|at| (self.point(at), side(at)));
        loop {
            let bend = vector(scaled(vector(right.0, left.0), right.1 / (left.1 - right.1)), right.0);
            let Some(twin) = original.twin(edge).filter(|_| square_to_segment(segment, bend) <= limit) else {
                return false;
            };
            let apex = original.apex(twin);
            if apex == to || apex == from {
                return apex == to;
            }
            match (self.point(apex), side(apex)) {
                corner if corner.1 < 0.0 => (edge, right) = (twin.previous(), corner),
                corner => (edge, left) = (twin.next(), corner),
            }
        }
    }

    /// Follows the original's border from one vertex to another.
    fn border_stays_near(&self, [from, to]: [u32; 2], limit: f64) -> bool {
        let segment = [self.point(from), self.point(to)];
        let after = |vertex: &u32| Some(self.original.head(self.original.spokes(*vertex).next()?));
        let mut passed = std::iter::successors(after(&from), after);
        passed.find(|&at| at == to || at == from || square_to_segment(segment, self.point(at)) > limit)
            == Some(to)
    }
}
