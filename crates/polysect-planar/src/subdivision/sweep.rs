//! Sweeps a line from left to right, and builds the network behind it.
//!
//! An event is a point, with all edges through it at once. That leaves no degenerate case: edges
//! that end, start or cross there are only fewer or more of the same. Segments that overlap travel
//! as one edge. Each event costs O(log n), and as much again for each segment that passes it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use polysect_predicates::{Construction2, Derived, Site, compare_sites, orient_sites, orient2d, turn};
use polysect_spatial::{
    Extent, NONE, chunks_by, compare_points, for_each_part, map_chunks, sort_by_number, tabulate,
};

use super::TASK_SIZE;
use super::network::{Line, Network, Vertex};
use super::status::{Entry, FLOOR, Status};
use crate::{Error, LIMIT};

/// A crossing ahead of the line. The greatest is the leftmost.
struct Crossing {
    point: Derived<Construction2, 2>,
    segments: [u32; 2],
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
    fn at(self, segments: &[Line]) -> [f64; 2] {
        segments[self.number as usize / 2][self.number as usize % 2]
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
        nodes: vec![FLOOR; segments.len()],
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
        let ends = ahead.split_off(..count).unwrap_or_default();
        sweep.cross_up_to(at)?;
        let ending = ends.iter().find(|end| end.number % 2 == 1).map(|end| end.number / 2);
        let starting = ends.iter().filter(|end| end.number % 2 == 0).map(|end| end.number / 2);
        sweep.onward.extend(starting);
        sweep.pass(Vertex::input(at), ending)?;
    }
    sweep.network.first_edges.push(sweep.network.edge_count());
    Ok(sweep.network)
}

struct Sweep {
    network: Network,
    status: Status,
    /// The node of each segment that the line meets.
    nodes: Vec<u32>,
    crossings: BinaryHeap<Crossing>,
    /// At an event: the nodes that reach it, from below; the segments that go on; and its half-edges.
    through: Vec<u32>,
    onward: Vec<u32>,
    spokes: Vec<u32>,
}

impl Sweep {
    /// Passes the crossings before a segment's end. One at the end itself is left to that event.
    fn cross_up_to(&mut self, end: [f64; 2]) -> Result<(), Error> {
        while let Some(first) = self.crossings.peek() {
            let vertex = Vertex { rounded: first.point.rounded(), crossing: Some(first.segments) };
            let order = compare_sites(&self.network.site(vertex), &self.network.site(Vertex::input(end)));
            if order.is_gt() {
                break;
            }
            let first = self.crossings.pop();
            while self.crossings.peek() == first.as_ref() {
                self.crossings.pop();
            }
            if order.is_lt() {
                self.pass(vertex, vertex.crossing.map(|[segment, _]| segment))?;
            }
        }
        Ok(())
    }

    /// Makes a vertex, given a segment that reaches it if one is known.
    fn pass(&mut self, vertex: Vertex, reaching: Option<u32>) -> Result<(), Error> {
        if self.network.members.items.len() >= LIMIT {
            return Err(Error::TooLarge("edges"));
        }
        let number = self.network.vertices.len() as u32;
        let below = self.gather(vertex, reaching);
        self.network.vertices.push(vertex);
        self.network.first_edges.push(self.network.edge_count());
        self.network.below.push(self.status.entry(below).edge);

        let goes_on = |[_, end]: Line| vertex.crossing.is_some() || end != vertex.rounded.at;
        self.spokes.clear();
        for &node in self.through.iter().rev() {
            let Entry { edge, line, .. } = *self.status.entry(node);
            self.spokes.push(2 * edge + 1);
            self.network.tails[2 * edge as usize + 1] = number;
            // If the segment that reaches furthest ends here, all do.
            if goes_on(line) {
                let members = self.network.members[edge as usize].iter();
                self.onward
                    .extend(members.filter(|&&segment| goes_on(self.network.segments[segment as usize])));
            }
        }
        let top = self.open_edges(number, below);
        for (position, &spoke) in self.spokes.iter().enumerate() {
            self.network.next[spoke as usize ^ 1] =
                self.spokes[position.checked_sub(1).unwrap_or(self.spokes.len() - 1)];
        }

        self.foresee(below);
        if top != below {
            self.foresee(top);
        }
        Ok(())
    }

    /// Fills `through`, and gives the node below those.
    fn gather(&mut self, vertex: Vertex, reaching: Option<u32>) -> u32 {
        let (network, status, at) = (&self.network, &self.status, vertex.rounded.at);
        let crossing = vertex.crossing.map(|segments| segments.map(|segment| self.nodes[segment as usize]));
        let holds = |node: u32| {
            node != FLOOR && {
                let [start, end] = status.entry(node).line;
                match crossing {
                    None => {
                        end == at
                            || (Extent::of([start, end]).holds(at) && orient2d(start, end, at).is_zero())
                    }
                    Some(nodes) if nodes.contains(&node) => true,
                    Some(_) => {
                        let [a, b, c] =
                            [Vertex::input(start), Vertex::input(end), vertex].map(|v| network.site(v));
                        orient_sites([0, 1], &a, &b, &c).is_zero()
                    }
                }
            }
        };
        self.through.clear();
        let below = if let Some(segment) = reaching {
            let mut node = self.nodes[segment as usize];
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
    fn open_edges(&mut self, vertex: u32, below: u32) -> u32 {
        let Network { segments, members, tails, next, .. } = &mut self.network;
        let line = |segment: &u32| segments[*segment as usize];
        let slope = |a: &u32, b: &u32| turn(line(b), line(a)).ordering();
        self.onward.sort_unstable_by(|a, b| {
            slope(a, b).then_with(|| compare_points(&line(b)[1], &line(a)[1])).then(a.cmp(b))
        });
        let (mut node, mut spare) = (below, self.through.iter());
        for bundle in self.onward.chunk_by(|a, b| slope(a, b).is_eq()) {
            let edge = members.len() as u32;
            let entry = Entry { edge, segment: bundle[0], line: line(&bundle[0]) };
            node = spare.next().copied().unwrap_or_else(|| self.status.insert_above(node, entry));
            self.status.replace(node, entry);
            bundle.iter().for_each(|&segment| self.nodes[segment as usize] = node);
            members.push(bundle.iter().copied());
            tails.extend([vertex, NONE]);
            next.extend([NONE; 2]);
            self.spokes.push(2 * edge);
        }
        spare.for_each(|&node| self.status.remove(node));
        self.onward.clear();
        node
    }

    /// Queues the crossing of a node's edge with the one above it. They cross if they have changed
    /// places by the time that one ends.
    fn foresee(&mut self, lower: u32) {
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
