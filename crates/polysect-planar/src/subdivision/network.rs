//! Segments, cut wherever they meet.
//!
//! Vertices are numbered by x and then y, as if the plane were sheared a little; so a vertical edge
//! runs "rightwards" when it goes up. Edges are numbered by their left ends, and there from bottom to
//! top. Half-edge `2 e` runs rightwards, with its face above it, and `2 e + 1` runs back.

use std::ops::Range;

use polysect_predicates::{Construction2, Rounded, Site};
use polysect_spatial::Lists;

pub(super) type Line = [[f64; 2]; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub rounded: Rounded<2>,
    /// Two segments that cross here, unless a segment ends here.
    pub crossing: Option<[u32; 2]>,
}

impl Vertex {
    #[inline]
    pub fn input(at: [f64; 2]) -> Self {
        Self { rounded: Rounded::input(at), crossing: None }
    }
}

/// A vertex, for the exact predicates.
#[derive(Clone, Copy)]
pub(super) struct Point<'a> {
    pub vertex: Vertex,
    pub segments: &'a [Line],
}

impl Site<2> for Point<'_> {
    type Construction = Construction2;

    #[inline]
    fn rounded(&self) -> Rounded<2> {
        self.vertex.rounded
    }

    fn construction(&self) -> Construction2 {
        match self.vertex.crossing {
            Some([a, b]) => Construction2::Crossing(self.segments[a as usize], self.segments[b as usize]),
            None => Construction2::Input(self.vertex.rounded.at),
        }
    }
}

#[derive(Debug)]
pub(super) struct Network {
    /// Each from its left end to its right.
    pub segments: Vec<Line>,
    pub vertices: Vec<Vertex>,
    /// The first edge to the right of each vertex, and the number of edges.
    pub first_edges: Vec<u32>,
    /// The edge that passes just below each vertex, or `NONE`.
    pub below: Vec<u32>,
    /// The segments that each edge is part of. The first reaches furthest.
    pub members: Lists<u32>,
    /// For each half-edge.
    pub tails: Vec<u32>,
    pub next: Vec<u32>,
}

impl Network {
    /// Empty, with room for what maps make of so many segments. Growing would touch twice the memory.
    pub fn with_room_for(segments: Vec<Line>) -> Self {
        let room = segments.len() + segments.len() / 4 + 2;
        let numbers = |each: usize| Vec::with_capacity(each * room);
        let mut members = Lists { items: numbers(1), offsets: numbers(1) };
        members.close();
        Self {
            segments,
            vertices: Vec::with_capacity(room),
            first_edges: numbers(1),
            below: numbers(1),
            members,
            tails: numbers(2),
            next: numbers(2),
        }
    }

    #[inline]
    pub fn edge_count(&self) -> u32 {
        self.members.len() as u32
    }

    #[inline]
    pub fn edges_from(&self, vertex: u32) -> Range<u32> {
        self.first_edges[vertex as usize]..self.first_edges[vertex as usize + 1]
    }

    #[inline]
    pub fn tail(&self, half: u32) -> u32 {
        self.tails[half as usize]
    }

    #[inline]
    pub fn next(&self, half: u32) -> u32 {
        self.next[half as usize]
    }

    /// The nearest floats to a half-edge's tail.
    #[inline]
    pub fn start(&self, half: u32) -> [f64; 2] {
        self.vertices[self.tail(half) as usize].rounded.at
    }

    /// A segment that holds an edge.
    #[inline]
    pub fn line(&self, edge: u32) -> Line {
        self.segments[self.members.items[self.members.offsets[edge as usize] as usize] as usize]
    }

    #[inline]
    pub fn site(&self, vertex: Vertex) -> Point<'_> {
        Point { vertex, segments: &self.segments }
    }

    #[inline]
    pub fn point(&self, vertex: u32) -> Point<'_> {
        self.site(self.vertices[vertex as usize])
    }

    /// The half-edges that leave the tail of `first`, clockwise from it.
    #[inline]
    pub fn around(&self, first: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(first), move |&half| {
            Some(self.next(half ^ 1)).filter(|&next| next != first)
        })
    }
}
