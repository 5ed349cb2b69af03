//! What must be true of every network and its faces.

use polysect_predicates::{compare_sites, turn};
use polysect_spatial::{DisjointSets, Id};

use super::faces::Faces;
use super::network::{EdgeId, Network, VertexId};
use crate::error::{Error, require};
use crate::geometry::ExactPoint;

/// Up to so many edges, all pairs are tested for a crossing that the sweep has missed.
const MOST_PAIRED: usize = 100;

impl Network {
    /// The first invariant that does not hold, as an internal error.
    pub fn check(&self, faces: &Faces) -> Result<(), Error> {
        let is_before = |a, b| compare_sites(&self.exact(a), &self.exact(b)).is_lt();
        require(self.vertices.is_sorted_by(|&a, &b| is_before(a, b)), "the vertices are not in order")?;
        self.check_segments()?;
        self.check_loops(faces)?;
        let mut pairs = self.edges.ids().flat_map(|a| EdgeId::range(0..a.index()).map(move |b| (a, b)));
        require(
            self.edges.len() > MOST_PAIRED || !pairs.any(|(a, b)| self.meet_within(a, b)),
            "two edges meet away from their ends",
        )
    }

    fn ends(&self, edge: EdgeId) -> [VertexId; 2] {
        edge.halves().map(|half| self.tails[half])
    }

    /// Each segment's edges lead from its left end to its right, and lie exactly on it.
    fn check_segments(&self) -> Result<(), Error> {
        for (segment, line) in self.segments.entries() {
            let is_at = |vertex, end| compare_sites(&self.point(vertex), &ExactPoint::input(end)).is_eq();
            let course = self.courses[segment];
            let first = self.ends(course.first_edge)[0];
            require(
                is_at(first, line[0]) && course.last_vertex.is_some_and(|last| is_at(last, line[1])),
                "a segment's edges do not reach its ends",
            )?;
        }
        for (id, edge) in self.edges.entries() {
            let [left, right] = self.ends(id);
            require(left < right, "an edge does not run rightwards")?;
            let is_on_line = |vertex| self.point(vertex).side_of(&self.line(id)).is_zero();
            require(is_on_line(left) && is_on_line(right), "an edge is not on its segment")?;
            let goes_on = self.courses[edge.segment].last_vertex != Some(right);
            require(
                edge.onward.map(|onward| self.ends(onward)[0]) == goes_on.then_some(right),
                "a segment's edges do not follow each other",
            )?;
        }
        Ok(())
    }

    /// The half-edges form loops, in their angular order at each vertex, and Euler's formula holds for their faces.
    fn check_loops(&self, faces: &Faces) -> Result<(), Error> {
        let mut is_followed = vec![false; self.next.len()];
        for (half, &next) in self.next.entries() {
            require(!std::mem::replace(&mut is_followed[next.index()], true), "a half-edge follows two")?;
            require(self.tails[next] == self.tails[half.twin()], "a loop has a gap")?;
            require(faces.of(next) == faces.of(half), "a loop borders two faces")?;
        }
        for vertex in self.vertices.ids() {
            let edges = self.edges_from(vertex);
            let mut pairs = edges.clone().zip(edges.skip(1));
            require(
                pairs.all(|(lower, upper)| {
                    turn(self.line(lower), self.line(upper)).is_positive()
                        && self.next[upper.leftwards()] == lower.rightwards()
                }),
                "the edges at a vertex are not in their angular order",
            )?;
        }
        let mut sets = DisjointSets::new(self.vertices.len());
        let links = self.edges.ids().map(|edge| self.ends(edge).map(VertexId::to_u32));
        let components = self.vertices.len() - links.filter(|&[a, b]| sets.unite(a, b)).count();
        require(
            self.vertices.len() + faces.len() == 1 + components + self.edges.len(),
            "Euler's formula does not hold",
        )
    }

    /// Whether two edges cross, or one has an end inside the other.
    fn meet_within(&self, a: EdgeId, b: EdgeId) -> bool {
        let ([a_left, a_right], [b_left, b_right]) = (self.ends(a), self.ends(b));
        if a_right <= b_left || b_right <= a_left {
            return false;
        }
        let side = |vertex, edge| self.point(vertex).side_of(&self.line(edge));
        let holds = |edge, vertex| {
            let [left, right] = self.ends(edge);
            left < vertex && vertex < right && side(vertex, edge).is_zero()
        };
        let parts = |edge, other| {
            let [left, right] = self.ends(other);
            (side(left, edge) * side(right, edge)).is_negative()
        };
        let shares_an_end = a_left == b_left || a_right == b_right;
        holds(a, b_left)
            || holds(a, b_right)
            || holds(b, a_left)
            || holds(b, a_right)
            || (!shares_an_end && parts(a, b) && parts(b, a))
    }
}
