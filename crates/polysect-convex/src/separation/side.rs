//! The upper or lower side of a solid, as a function over its shadow in the xy-plane.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use polysect_predicates::{Sign, orient2d};
use polysect_spatial::{Extent, Lists, compare_points, cyclic_pairs};
use rustc_hash::FxHashMap;

use crate::body::Body;
use crate::edges;
use crate::field::{Exact, Field, cross, dot, minus, nearest};

/// A point of the xy-plane.
pub(super) type Spot = [Exact; 2];

pub(super) struct Side<'a> {
    points: &'a [[f64; 3]],
    /// Counter-clockwise from above.
    triangles: Vec<[u32; 3]>,
    around: Lists<u32>,
    left_of: FxHashMap<[u32; 2], u32>,
}

/// Twice the signed area of a triangle.
pub(super) fn area(a: &Spot, b: &Spot, c: &Spot) -> Exact {
    let (u, v) = (minus(b, a), minus(c, a));
    &u[0] * &v[1] - &u[1] * &v[0]
}

impl<'a> Side<'a> {
    /// The faces whose outward normal has this sign in z.
    pub fn new(body: &'a Body, facing: Sign) -> Self {
        let shadow = |vertex: u32| [body.points[vertex as usize][0], body.points[vertex as usize][1]];
        let triangles: Vec<[u32; 3]> = (body.faces.iter().flat_map(edges::fan))
            .filter(|&[a, b, c]| orient2d(shadow(a), shadow(b), shadow(c)) == facing)
            .map(|[a, b, c]| if facing.is_positive() { [a, b, c] } else { [a, c, b] })
            .collect();
        let edges = (0..)
            .zip(&triangles)
            .flat_map(|(number, corners)| cyclic_pairs(corners).map(move |edge| (edge, number)));
        let around = Lists::grouped(body.points.len(), edges.clone().map(|(edge, number)| (edge[0], number)));
        let left_of = edges.collect();
        Self { points: &body.points, triangles, around, left_of }
    }

    pub fn shadow(&self, vertex: u32) -> [f64; 2] {
        [self.points[vertex as usize][0], self.points[vertex as usize][1]]
    }

    fn shadows(&self, triangle: u32) -> [[f64; 2]; 3] {
        self.triangles[triangle as usize].map(|vertex| self.shadow(vertex))
    }

    pub fn corners(&self, triangle: u32) -> [[f64; 3]; 3] {
        self.triangles[triangle as usize].map(|vertex| self.points[vertex as usize])
    }

    pub fn spots(&self, triangle: u32) -> [Spot; 3] {
        self.shadows(triangle).map(|corner| corner.map(Exact::of))
    }

    /// Each vertex, with one of its triangles.
    pub fn vertices(&self) -> impl Iterator<Item = ([f64; 3], u32)> {
        self.points
            .iter()
            .zip(self.around.iter())
            .filter_map(|(&point, around)| Some((point, *around.first()?)))
    }

    /// The height of a triangle's plane over a spot.
    pub fn height<F: Field>(&self, triangle: u32, [x, y]: &[F; 2]) -> F {
        let [a, b, c] = self.corners(triangle).map(|corner| corner.map(F::of));
        let normal = cross(&minus(&b, &a), &minus(&c, &a));
        dot(&normal, &minus(&a, &[x.clone(), y.clone(), F::ZERO])) / &normal[2]
    }

    /// A triangle over a spot, by trying all.
    pub fn find(&self, spot: &Spot) -> Option<u32> {
        let rough = nearest(spot);
        (0..self.triangles.len() as u32).find(|&triangle| {
            Extent::of(self.shadows(triangle)).holds(rough) && {
                let [a, b, c] = self.spots(triangle);
                [(&a, &b), (&b, &c), (&c, &a)].iter().all(|(from, to)| area(from, to, spot) >= Exact::ZERO)
            }
        })
    }

    /// All triangles over a spot, given one, and the vertex there if there is one.
    pub fn star(&self, triangle: u32, spot: &Spot) -> (Vec<u32>, Option<u32>) {
        let (corners, spots) = (self.triangles[triangle as usize], self.spots(triangle));
        if let Some(vertex) = spots.iter().position(|corner| corner == spot).map(|position| corners[position])
        {
            return (self.around[vertex as usize].to_vec(), Some(vertex));
        }
        let edge = (0..3).find(|&k| area(&spots[k], &spots[(k + 1) % 3], spot).is_zero());
        let beyond = edge.and_then(|k| self.left_of.get(&[corners[(k + 1) % 3], corners[k]]));
        ([triangle].into_iter().chain(beyond.copied()).collect(), None)
    }

    /// The far ends of the edges with which a triangle starts and ends, going counter-clockwise round a corner.
    pub fn spokes(&self, triangle: u32, vertex: u32) -> [[f64; 2]; 2] {
        let [a, b, c] = self.triangles[triangle as usize];
        let ends = if vertex == a {
            [b, c]
        } else if vertex == b {
            [c, a]
        } else {
            [a, b]
        };
        ends.map(|end| self.shadow(end))
    }

    /// A triangle over each of many points, by one sweep in the order of x and then y.
    pub fn find_all(&self, points: &[[f64; 2]]) -> Vec<Option<u32>> {
        let vertices =
            (0..self.points.len() as u32).filter(|&vertex| !self.around[vertex as usize].is_empty());
        let mut events: Vec<_> = vertices.map(|vertex| (self.shadow(vertex), Ok(vertex))).collect();
        events.extend(points.iter().enumerate().map(|(query, &point)| (point, Err(query))));
        events.sort_by(|a, b| compare_points(&a.0, &b.0));

        // The edges that have a triangle above them.
        let (mut floors, mut last, mut found) = (BTreeMap::new(), None, vec![None; points.len()]);
        for (point, event) in events {
            match event {
                Ok(vertex) => {
                    let around = &self.around[vertex as usize];
                    let spokes = around.iter().map(|&triangle| (self.spokes(triangle, vertex), triangle));
                    for ([_, before], _) in spokes.clone().filter(|([_, before], _)| *before < point) {
                        floors.remove(&Floor([before, point]));
                    }
                    let starting = spokes.filter(|([after, _], _)| *after > point);
                    floors.extend(starting.map(|([after, _], triangle)| (Floor([point, after]), triangle)));
                    last = Some((point, around[0]));
                }
                Err(query) => {
                    let covers = |triangle: &u32| {
                        let corners = self.shadows(*triangle);
                        cyclic_pairs(&corners).all(|[from, to]| !orient2d(from, to, point).is_negative())
                    };
                    let below = || {
                        floors.range(..=Floor([point; 2])).next_back().map(|entry| *entry.1).filter(covers)
                    };
                    found[query] = last.filter(|last| last.0 == point).map(|last| last.1).or_else(below);
                }
            }
        }
        found
    }
}

/// An edge from left to right, or a point. Those on one vertical line, which do not cross, are ordered upwards.
#[derive(Clone, Copy)]
struct Floor([[f64; 2]; 2]);

impl Ord for Floor {
    fn cmp(&self, other: &Self) -> Ordering {
        let ([a, b], [c, d]) = (self.0, other.0);
        if a < c {
            return other.cmp(self).reverse();
        }
        orient2d(c, d, a).or_else(|| orient2d(c, d, b)).ordering()
    }
}

impl PartialOrd for Floor {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Floor {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Floor {}
