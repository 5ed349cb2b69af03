//! From the chosen faces, edges and vertices of a labelled subdivision to polygons, paths and points in floats.
//!
//! Rounding bends paths as it does rings, so that they may come to cross, to overlap, or to enter a polygon. A
//! rounded result is therefore swept once more. Where its edges cross, they are rerouted as in `repair`, and what
//! another part has come to cover is dropped.

use std::collections::VecDeque;

use polysect_geometry::{FillRule, Operation};
use polysect_spatial::{Id, IdVec, Lists, compare_points};

use super::Subdivision;
use super::classes::{ClassId, Classes};
use super::faces::{FaceId, UNBOUNDED};
use super::labels::Labelled;
use super::locator::Found;
use super::network::{EdgeId, SegmentId, VertexId};
use crate::error::Error;
use crate::figure::{Collection, Figure, Path};
use crate::geometry::{Line, Point};
use crate::{repair, rings};

/// The parts of a result, before any is rounded.
struct Selection {
    faces: IdVec<FaceId, bool>,
    /// The edges that are paths.
    edges: IdVec<EdgeId, bool>,
    points: Vec<Point>,
}

impl Labelled {
    /// The closure of what an operation gives, with each point in one part only.
    pub fn select(&self, operation: Operation) -> Result<Collection, Error> {
        let mut result = self.subdivision.rounded(self.selection(operation))?;
        let is_exact = self.subdivision.network.vertices.iter().all(|vertex| vertex.rounded.is_exact());
        if is_exact || result.figure().is_only_polygons() {
            return Ok(result);
        }
        loop {
            // A sliver that rerouting has turned over winds negatively.
            let again = Self::new([result.figure(), Figure::default()], FillRule::Positive)?;
            if !again.subdivision.reroute(&mut result) {
                return again.subdivision.rounded(again.selection(Operation::Union));
            }
        }
    }

    /// Whether the result of an operation has a path or a point.
    pub fn has_lower_parts(&self, operation: Operation) -> bool {
        let Selection { edges, points, .. } = self.selection(operation);
        !points.is_empty() || edges.contains(&true)
    }

    /// The faces that an odd number of edges part from the outside, by the shortest way; the edges that bound none
    /// of them, or two; and the single points that lie on no edge.
    pub fn select_by_depth(&self) -> Result<Collection, Error> {
        let Subdivision { network, faces, .. } = &self.subdivision;
        let sides = network.next.ids().map(|half| (faces.of(half).to_u32(), faces.of(half.twin())));
        let neighbours = Lists::grouped(faces.len(), sides);
        let mut is_odd = faces.filled(false);
        let mut is_reached = faces.filled(false);
        is_reached[UNBOUNDED] = true;
        let mut pending = VecDeque::from([UNBOUNDED]);
        while let Some(face) = pending.pop_front() {
            for &next in &neighbours[face.index()] {
                if !std::mem::replace(&mut is_reached[next], true) {
                    is_odd[next] = !is_odd[face];
                    pending.push_back(next);
                }
            }
        }
        let is_path =
            |edge: EdgeId| is_odd[faces.of(edge.rightwards())] == is_odd[faces.of(edge.leftwards())];
        let edges = network.edges.ids().map(is_path).collect();
        let free = self.lone_points.iter().filter(|point| matches!(point.place, Found::Face(_)));
        let points = free.map(|point| point.at).collect();
        let mut result = self.subdivision.rounded(Selection { faces: is_odd, edges, points })?;
        result.paths.retain(|path| path.len() > 1);
        Ok(result)
    }

    fn selection(&self, operation: Operation) -> Selection {
        let Subdivision { network, faces: sides, .. } = &self.subdivision;
        let faces: IdVec<FaceId, bool> = self.faces.iter().map(|label| label.is_in(operation)).collect();
        let borders_area = |edge: EdgeId| edge.halves().into_iter().any(|half| faces[sides.of(half)]);
        let is_held = |edge: EdgeId| borders_area(edge) || self.edges[edge].is_in(operation);

        let mut is_point: IdVec<VertexId, bool> =
            self.vertices.iter().map(|label| label.is_in(operation)).collect();
        for half in network.edges.ids().filter(|&edge| is_held(edge)).flat_map(EdgeId::halves) {
            is_point[network.tails[half]] = false;
        }
        let vertices = network.vertices.entries().filter(|&(id, _)| is_point[id]);
        let lone = self.lone_points.iter().filter(|point| {
            let is_covered = match point.place {
                Found::Face(face) => faces[face],
                Found::Edge(edge) => is_held(edge),
                Found::Vertex(_) => true,
            };
            point.label.is_in(operation) && !is_covered
        });
        let mut points = Vec::from_iter(vertices.map(|(_, it)| it.rounded.at).chain(lone.map(|it| it.at)));
        points.sort_by(compare_points);

        let edges = network.edges.ids().map(|edge| is_held(edge) && !borders_area(edge)).collect();
        Selection { faces, edges, points }
    }
}

impl Subdivision {
    /// A path that rounding leaves without length has one point.
    fn rounded(&self, Selection { faces, edges, points }: Selection) -> Result<Collection, Error> {
        let network = &self.network;
        let mut result = Collection { points, ..Collection::default() };
        if faces.contains(&true) {
            let mut is_junction: IdVec<VertexId, bool> =
                network.vertices.iter().map(|it| it.crossing.is_none()).collect();
            for half in network.edges.ids().filter(|&edge| edges[edge]).flat_map(EdgeId::halves) {
                is_junction[network.tails[half]] = true;
            }
            let classes = faces.iter().map(|&is_kept| ClassId::new(is_kept.into())).collect();
            let classes = Classes::new(network, &self.faces, classes).with_corners(&is_junction);
            result.region = classes.single_region()?;
        }
        result.paths = self.paths_along(edges);
        Ok(result)
    }

    /// Each edge goes to the first path that has it. Those of rings alone come last, one by one.
    fn paths_along(&self, mut is_left: IdVec<EdgeId, bool>) -> Vec<Path> {
        let network = &self.network;
        let mut paths = Vec::<Path>::new();
        let mut halves = Vec::new();
        for legs in self.paths.iter() {
            let mut is_open = false;
            for leg in legs {
                halves.clear();
                halves.extend(
                    network.edges_of(leg.segment).map(|edge| edge.halves()[usize::from(!leg.is_rightwards)]),
                );
                if !leg.is_rightwards {
                    halves.reverse();
                }
                for &half in &halves {
                    let is_kept = std::mem::take(&mut is_left[half.edge()]);
                    let end = network.start(half.twin());
                    match paths.last_mut() {
                        _ if !is_kept => {}
                        Some(path) if is_open && network.is_plain_bend(half) => path.push(end),
                        _ => paths.push(vec![network.start(half), end]),
                    }
                    is_open = is_kept;
                }
            }
        }
        let rest = network.edges.ids().filter(|&edge| is_left[edge]);
        paths.extend(rest.map(|edge| edge.halves().map(|half| network.start(half)).to_vec()));
        paths.iter_mut().for_each(Vec::dedup);
        paths
    }

    /// Bends the edges of the collection that this is the subdivision of, wherever two cross at a point that is
    /// no float. Tells whether any do.
    fn reroute(&self, collection: &mut Collection) -> bool {
        let network = &self.network;
        let detours = repair::detours(network.inexact_crossings(), |segment| network.segments[segment]);
        if detours.is_empty() {
            return false;
        }
        // Segments are numbered in the order in which they are passed here.
        let mut rest = detours.as_slice();
        let mut segments = SegmentId::range(0..network.segments.len());
        let mut pass = |[start, end]: Line, points: &mut Path| {
            let segment = segments.next();
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|detour| Some(detour.edge) == segment));
            points.push(start);
            let first = points.len();
            points.extend(own.iter().map(|detour| detour.through));
            if end < start {
                points[first..].reverse();
            }
        };
        collection.region = Default::default();
        for ring in self.rings.list.iter() {
            let mut points = Vec::new();
            rings::EdgeId::range(ring.edges()).for_each(|edge| pass(*self.rings.line(edge), &mut points));
            collection.region.push_polygon(points);
        }
        for path in &mut collection.paths {
            let mut points = Vec::new();
            path.dedup();
            path.windows(2).for_each(|ends| pass([ends[0], ends[1]], &mut points));
            points.extend(path.last());
            *path = points;
        }
        true
    }
}
