//! The subdivision of two figures, with each vertex, edge and face labelled for both.

use polysect_geometry::tally::Rule;
use polysect_geometry::{FillRule, Location, Operation, Region};
use polysect_spatial::{Extent, IdVec, compare_points};

use super::Subdivision;
use super::faces::FaceId;
use super::locator::{Found, Locator};
use super::network::{EdgeId, VertexId};
use crate::error::Error;
use crate::figure::{Figure, as_point};
use crate::geometry::Point;
use crate::matrix::{Dimension, Matrix};
use crate::options::Options;

/// What the operands have at a vertex, an edge, a face or a lone point. Each field has a bit for each operand.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// Whose polygons cover all faces around it.
    all: u8,
    /// Whose polygons cover some.
    some: u8,
    /// Who has a path there.
    paths: u8,
    /// Who has a single point there.
    points: u8,
}

impl Label {
    /// Joining it changes nothing.
    const NEUTRAL: Self = Self { all: 0b11, some: 0, paths: 0, points: 0 };

    fn of_face(covering: u8) -> Self {
        Self { all: covering, some: covering, paths: 0, points: 0 }
    }

    /// The label of what borders both.
    fn joined(self, other: Self) -> Self {
        Self {
            all: self.all & other.all,
            some: self.some | other.some,
            paths: self.paths | other.paths,
            points: self.points | other.points,
        }
    }

    /// Whether it is in the result, given that each operand holds its own boundary.
    pub fn is_in(self, operation: Operation) -> bool {
        let holders = self.some | self.paths | self.points;
        match operation {
            Operation::Intersection => holders == 0b11,
            Operation::Difference => holders == 0b01,
            Operation::Xor => holders.count_ones() == 1,
            _ => holders != 0,
        }
    }

    /// `is_end` tells whether an odd number of an operand's paths end here.
    fn locations(self, is_end: impl Fn(usize) -> bool) -> [Location; 2] {
        [0, 1].map(|operand| {
            let has = |bits: u8| bits >> operand & 1 == 1;
            if has(self.some) {
                if has(self.all) { Location::Inside } else { Location::Boundary }
            } else if has(self.paths) && is_end(operand) {
                Location::Boundary
            } else if has(self.paths | self.points) {
                Location::Inside
            } else {
                Location::Outside
            }
        })
    }
}

/// A single point of an operand that is no vertex.
pub(super) struct LonePoint {
    pub at: Point,
    pub label: Label,
    pub place: Found,
}

pub(crate) struct Labelled {
    pub(super) subdivision: Subdivision,
    pub(super) faces: IdVec<FaceId, Label>,
    pub(super) edges: IdVec<EdgeId, Label>,
    pub(super) vertices: IdVec<VertexId, Label>,
    pub(super) lone_points: Vec<LonePoint>,
}

impl Labelled {
    /// All coordinates are finite.
    pub fn new(figures: [Figure; 2], fill: FillRule) -> Result<Self, Error> {
        let empty = figures.iter().any(|figure| figure.region.is_none()).then(Region::new);
        let regions = figures.iter().filter_map(|figure| figure.region.or(empty.as_ref()));
        let paths = figures.iter().flat_map(|figure| figure.paths);
        let subdivision = Subdivision::of_parts(regions, paths, &Options::default().with_fill(fill))?;
        let network = &subdivision.network;

        let mut faces = subdivision.faces.filled(Label::of_face(0));
        subdivision.visit_faces(Rule::UNION, |half, tally| {
            let covering = u8::from(tally.covers(0)) | u8::from(tally.covers(1)) << 1;
            faces[subdivision.faces.of(half)] = Label::of_face(covering);
        });

        // The segments of all rings come first, then those of the first figure's paths, and then the second's.
        let first_leg = subdivision.steps.len();
        let second_leg = first_leg + subdivision.paths.offsets[figures[0].paths.len()] as usize;
        let of_edge = |edge: EdgeId| {
            let [above, below] = edge.halves().map(|half| faces[subdivision.faces.of(half)]);
            let mut label = above.joined(below);
            if !subdivision.paths.items.is_empty() {
                for leg in network.members(edge).filter(|segment| segment.index() >= first_leg) {
                    label.paths |= 1 << usize::from(leg.index() >= second_leg);
                }
            }
            label
        };
        let edges: IdVec<EdgeId, Label> = network.edges.ids().map(of_edge).collect();

        let mut vertices: IdVec<VertexId, Label> = vec![Label::NEUTRAL; network.vertices.len()].into();
        for (half, &tail) in network.tails.entries() {
            vertices[tail] = vertices[tail].joined(edges[half.edge()]);
        }

        let mut labelled = Self { subdivision, faces, edges, vertices, lone_points: Vec::new() };
        labelled.add_points(figures);
        Ok(labelled)
    }

    fn add_points(&mut self, figures: [Figure; 2]) {
        let mut points = Vec::new();
        for (figure, bit) in figures.iter().zip([0b01, 0b10]) {
            let collapsed = figure.paths.iter().filter_map(|path| as_point(path));
            points.extend(figure.points.iter().copied().chain(collapsed).map(|point| (point, bit)));
        }
        if points.is_empty() {
            return;
        }
        points.sort_by(|a, b| compare_points(&a.0, &b.0));
        let Subdivision { network, faces, .. } = &self.subdivision;
        let locator = Locator::new(network, faces, IdVec::new());
        for same in points.chunk_by(|a, b| a.0 == b.0) {
            let at = same[0].0;
            let points = same.iter().fold(0, |bits, point| bits | point.1);
            let place = locator.search(at);
            let around = match place {
                Found::Face(face) => self.faces[face],
                Found::Edge(edge) => self.edges[edge],
                Found::Vertex(half) => {
                    self.vertices[network.tails[half]].points = points;
                    continue;
                }
            };
            self.lone_points.push(LonePoint { at, label: Label { points, ..around }, place });
        }
    }

    /// Raises a matrix by the vertices and points in a window, and by the edges and faces around those vertices.
    /// `is_end` tells whether an odd number of an operand's paths end at a point.
    pub fn tally(&self, window: &Extent<2>, is_end: impl Fn(usize, Point) -> bool, matrix: &mut Matrix) {
        let Subdivision { network, faces, .. } = &self.subdivision;
        for (id, vertex) in network.vertices.entries().filter(|(_, vertex)| window.holds(vertex.rounded.at)) {
            let is_end = |operand| vertex.crossing.is_none() && is_end(operand, vertex.rounded.at);
            matrix.raise(self.vertices[id].locations(is_end), Some(Dimension::Point));
        }
        for (edge, label) in self.edges.entries() {
            if edge.halves().into_iter().any(|half| window.holds(network.start(half))) {
                matrix.raise(label.locations(|_| false), Some(Dimension::Line));
                for half in edge.halves() {
                    matrix.raise(self.faces[faces.of(half)].locations(|_| false), Some(Dimension::Area));
                }
            }
        }
        for point in self.lone_points.iter().filter(|point| window.holds(point.at)) {
            matrix.raise(point.label.locations(|_| false), Some(Dimension::Point));
        }
    }
}
