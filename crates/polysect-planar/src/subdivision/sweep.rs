//! Sweeps a line from left to right, and builds the network behind it.
//!
//! An event is a point, with all edges through it at once. That leaves no degenerate case: edges
//! that end, start or cross there are only fewer or more of the same. Segments that overlap travel
//! as one edge. Each event costs O(log n), and as much again for each edge and each end at it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use polysect_predicates::{Construction2, Derived, Site, compare_sites, orient2d, turn};
use polysect_spatial::{
    Extent, IdVec, checkpoint, chunks_by, compare_points, for_each_part, map_chunks, sort_by_number, tabulate,
};

use super::network::{Edge, EdgeId, HalfEdgeId, Link, LinkId, Network, SegmentId, Vertex, VertexId};
use super::status::{Entry, FLOOR, NodeId, Status};
use crate::error::{Error, LIMIT};
use crate::geometry::{ExactPoint, Line, Point};

/// Ends that one task looks at: enough to outweigh starting it.
const TASK_SIZE: usize = 1 << 14;

/// A crossing ahead of the line. The greatest is the leftmost.
struct Crossing {
    point: Derived<Construction2, 2>,
    segments: [SegmentId; 2],
}

impl Ord for Crossing {
    fn cmp(&self, other: &Self) -> Ordering {
        compare_sites(&other.point, &self.point)
    }
}

impl PartialOrd for Crossing {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Crossing {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Crossing {}

/// A segment's end.
#[derive(Clone, Copy)]
struct End {
    /// Never falls as x rises. It is linear in x, which fills a radix sort's buckets more evenly than a float's bits.
    column: u32,
    /// The segment's, doubled, and one more for its right end.
    number: u32,
}

impl End {
    #[inline]
    fn at(self, segments: &[Line]) -> Point {
        segments[self.number as usize / 2][self.number as usize % 2]
    }

    #[inline]
    fn segment(self) -> SegmentId {
        SegmentId::from_u32(self.number / 2)
    }

    #[inline]
    fn is_right(self) -> bool {
        self.number % 2 == 1
    }
}

fn sorted_ends(segments: &[Line]) -> Vec<End> {
    let points = segments.as_flattened();
    let extent = Extent::around(map_chunks(points, TASK_SIZE, |points| Extent::of(points.iter().copied())));
    // Halves do not overflow. If the scale does, the cast still keeps the order.
    let (left, scale) = (extent.low[0] / 2.0, f64::from(u32::MAX) / extent.half_size()[0]);
    let ends = tabulate(points.len(), |end| End {
        column: ((points[end][0] / 2.0 - left) * scale) as u32,
        number: end as u32,
    });
    let (mut ends, tie) =
        (sort_by_number(vec![ends], |end| end.column.into()), |a: &End, b: &End| a.column == b.column);
    let lengths: Vec<usize> = chunks_by(&ends, TASK_SIZE, tie).into_iter().map(<[_]>::len).collect();
    for_each_part(&mut ends, lengths.into_iter(), |_, part| {
        part.chunk_by_mut(tie)
            .for_each(|tied| tied.sort_by(|a, b| compare_points(&a.at(segments), &b.at(segments))));
    });
    ends
}

/// Each segment must run from left to right, and have a length.
pub(super) fn network(segments: Vec<Line>) -> Result<Network, Error> {
    if segments.len() >= LIMIT {
        return Err(Error::TooLarge("edges"));
    }
    let ends = sorted_ends(&segments);
    let mut sweep = Sweep {
        places: vec![Place { leader: SegmentId::default(), node: FLOOR }; segments.len()].into(),
        network: Network::with_room_for(segments),
        status: Status::new(),
        crossings: BinaryHeap::new(),
        through: Vec::new(),
        onward: Vec::new(),
        spokes: Vec::new(),
    };
    let mut ahead = ends.as_slice();
    while let Some(first) = ahead.first() {
        let segments = &sweep.network.segments;
        let at = first.at(segments);
        let count =
            ahead.iter().take_while(|end| end.column == first.column && end.at(segments) == at).count();
        let ends;
        (ends, ahead) = ahead.split_at(count);
        sweep.cross_up_to(at)?;
        sweep.pass(Vertex::input(at), ends)?;
    }
    sweep.network.first_edges.push(sweep.network.edges.next_id());
    Ok(sweep.network)
}

/// Where a segment is in the status.
#[derive(Clone, Copy)]
struct Place {
    /// See [`Entry::leader`].
    leader: SegmentId,
    /// Kept up for leaders only.
    node: NodeId,
}

/// What goes on from an event: an edge, or a segment that starts there.
#[derive(Clone, Copy)]
struct Onward {
    entry: Entry,
    is_new: bool,
}

struct Sweep {
    network: Network,
    status: Status,
    places: IdVec<SegmentId, Place>,
    crossings: BinaryHeap<Crossing>,
    /// At an event: the nodes that reach it, from below; what goes on; and its half-edges.
    through: Vec<NodeId>,
    onward: Vec<Onward>,
    spokes: Vec<HalfEdgeId>,
}

impl Sweep {
    /// Passes the crossings before a segment's end. One at the end itself is left to that event.
    fn cross_up_to(&mut self, end: Point) -> Result<(), Error> {
        while let Some(first) = self.crossings.peek() {
            let vertex = Vertex { rounded: first.point.rounded(), crossing: Some(first.segments) };
            let order = compare_sites(&self.network.exact(vertex), &ExactPoint::input(end));
            if order.is_gt() {
                break;
            }
            let first = self.crossings.pop();
            while self.crossings.peek() == first.as_ref() {
                self.crossings.pop();
            }
            if order.is_lt() {
                self.pass(vertex, &[])?;
            }
        }
        Ok(())
    }

    /// Makes a vertex, given the ends that are there.
    fn pass(&mut self, vertex: Vertex, ends: &[End]) -> Result<(), Error> {
        if self.network.edges.len().max(self.network.links.len()) >= LIMIT {
            return Err(Error::TooLarge("edges"));
        }
        checkpoint();
        let id = self.network.vertices.push(vertex);
        let (mut reaching, mut ending) = (vertex.crossing.map(|[segment, _]| segment), 0);
        for end in ends {
            let segment = end.segment();
            if end.is_right() {
                self.network.courses[segment].last_vertex = Some(id);
                (reaching, ending) = (Some(segment), ending + 1);
            } else {
                let entry = Entry {
                    segment,
                    line: self.network.segments[segment],
                    leader: segment,
                    ..Entry::default()
                };
                self.onward.push(Onward { entry, is_new: true });
            }
        }
        let below = self.gather(vertex, reaching);
        self.network.first_edges.push(self.network.edges.next_id());
        self.network.below.push((below != FLOOR).then(|| self.status.entry(below).edge));

        self.spokes.clear();
        for &node in self.through.iter().rev() {
            let entry = *self.status.entry(node);
            self.spokes.push(entry.edge.leftwards());
            self.network.tails[entry.edge.leftwards()] = id;
            // If the segment that reaches furthest ends here, all do.
            if vertex.crossing.is_some() || entry.line[1] != vertex.rounded.at {
                self.onward
                    .push(Onward { entry: Entry { ended: entry.ended + ending, ..entry }, is_new: false });
            }
        }
        let top = self.open_edges(id, below);
        for (position, spoke) in self.spokes.iter().enumerate() {
            self.network.next[spoke.twin()] =
                self.spokes[position.checked_sub(1).unwrap_or(self.spokes.len() - 1)];
        }

        self.foresee(below);
        if top != below {
            self.foresee(top);
        }
        Ok(())
    }

    /// Fills `through`, given a segment that reaches the vertex if one is known. Gives the node below those.
    fn gather(&mut self, vertex: Vertex, reaching: Option<SegmentId>) -> NodeId {
        let (network, status, at) = (&self.network, &self.status, vertex.rounded.at);
        let node_of = |segment: SegmentId| self.places[self.places[segment].leader].node;
        let crossing = vertex.crossing.map(|segments| segments.map(node_of));
        let holds = |node: NodeId| {
            node != FLOOR && {
                let line @ [start, end] = status.entry(node).line;
                match crossing {
                    None => end == at || (Extent::of(line).holds(at) && orient2d(start, end, at).is_zero()),
                    Some(nodes) => nodes.contains(&node) || network.exact(vertex).side_of(&line).is_zero(),
                }
            }
        };
        self.through.clear();
        let below = if let Some(segment) = reaching {
            let mut node = node_of(segment);
            self.through.push(node);
            loop {
                node = status.below(node);
                if !holds(node) {
                    break node;
                }
                self.through.push(node);
            }
        } else {
            status.highest(|[start, end]| orient2d(start, end, at).is_positive())
        };
        self.through.reverse();
        let mut node = status.above(self.through.last().copied().unwrap_or(below));
        while holds(node) {
            self.through.push(node);
            node = status.above(node);
        }
        below
    }

    /// Makes an edge for each direction in `onward`, in the place of those in `through`. Gives the
    /// highest of their nodes, or else `below`.
    fn open_edges(&mut self, vertex: VertexId, below: NodeId) -> NodeId {
        let slope = |a: &Onward, b: &Onward| turn(b.entry.line, a.entry.line).ordering();
        self.onward.sort_unstable_by(|a, b| {
            slope(a, b).then((a.is_new, a.entry.segment).cmp(&(b.is_new, b.entry.segment)))
        });
        let (mut node, mut spare) = (below, self.through.iter());
        for bundle in self.onward.chunk_by(|a, b| slope(a, b).is_eq()) {
            let entry = self.network.add_edge(vertex, bundle);
            node = spare.next().copied().unwrap_or_else(|| self.status.insert_above(node, entry));
            self.status.replace(node, entry);
            bundle.iter().for_each(|onward| self.places[onward.entry.segment].leader = entry.leader);
            self.places[entry.leader].node = node;
            self.spokes.push(entry.edge.rightwards());
        }
        spare.for_each(|&node| self.status.remove(node));
        self.onward.clear();
        node
    }

    /// Queues the crossing of a node's edge with the one above it. They cross if they have changed
    /// places by the time that one ends.
    fn foresee(&mut self, lower: NodeId) {
        let upper = self.status.above(lower);
        if lower == FLOOR || upper == FLOOR {
            return;
        }
        let (lower, upper) = (self.status.entry(lower), self.status.entry(upper));
        let (segments, low, high) = ([lower.segment, upper.segment], lower.line, upper.line);
        if low[0][1].max(low[1][1]) < high[0][1].min(high[1][1]) {
            return;
        }
        let cross = if low[1] < high[1] {
            orient2d(high[0], high[1], low[1]).is_positive()
        } else {
            orient2d(low[0], low[1], high[1]).is_negative()
        };
        if cross {
            self.crossings
                .push(Crossing { point: Derived::new(Construction2::Crossing(low, high)), segments });
        }
    }
}

impl Network {
    /// Adds the edge of all that goes on from a vertex in one direction. An earlier edge comes first.
    #[inline]
    fn add_edge(&mut self, vertex: VertexId, bundle: &[Onward]) -> Entry {
        let (edge, mut entry, mut others): (EdgeId, _, _) = (self.edges.next_id(), bundle[0].entry, None);
        if !bundle[0].is_new {
            self.edges[entry.edge].onward = Some(edge);
            others = self.edges[entry.edge].others;
            // The segments that have ended pay for a list without them.
            if 2 * entry.ended >= self.list_length(others) {
                let remaining: Vec<_> = self.going_on(others.take(), vertex).collect();
                remaining.into_iter().for_each(|segment| self.prepend(segment, &mut others));
                entry.ended = 0;
            }
        }
        for Onward { entry: new, .. } in bundle.iter().filter(|onward| onward.is_new) {
            self.courses[new.segment].first_edge = edge;
            if new.line[1] > entry.line[1] {
                self.prepend(entry.segment, &mut others);
                (entry.segment, entry.line) = (new.segment, new.line);
            } else if new.segment != entry.segment {
                self.prepend(new.segment, &mut others);
            }
        }
        self.edges.push(Edge { segment: entry.segment, others, onward: None });
        // The right end's tail and both successors are set at their events.
        self.tails.as_mut_vec().extend([vertex; 2]);
        self.next.as_mut_vec().extend(edge.halves());
        Entry { edge, ..entry }
    }

    fn prepend(&mut self, segment: SegmentId, list: &mut Option<LinkId>) {
        *list = Some(self.links.push(Link { segment, next: *list, length: self.list_length(*list) + 1 }));
    }
}
