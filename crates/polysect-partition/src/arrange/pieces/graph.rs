//! The plane graph of one face: its boundary and its contacts, split wherever they meet.
//!
//! Nodes are numbered in the exact order of their coordinates. Numbers then rise along every line,
//! so the rest needs to compare no coordinates.

use polysect_spatial::{BoxTree, Extent, NONE, ascending, pair_key};

use super::loops::{Drawing, GraphNode, Side};
use crate::arrange::contacts::{Carrier, Contact, Contacts};
use crate::arrange::faces::Faces;
use crate::arrange::points::{Derived, Name, Point, Points};
use crate::view::View;

/// With more segments than this, a tree finds those that may meet.
const MANY_SEGMENTS: usize = 48;
/// With more, the nodes are counted first, so that their array need not grow.
const MANY_MENTIONS: usize = 1 << 10;

#[derive(Clone, Copy)]
struct Segment {
    nodes: [u32; 2],
    other: u32,
    carrier: Carrier,
}

pub(super) struct Graph<'a> {
    points: Points<'a>,
    tangled: &'a [bool],
    pub drawing: Drawing<'a>,
    segments: Vec<Segment>,
    /// Nodes inside each boundary edge, and inside each segment.
    on_boundary: Vec<[u32; 2]>,
    on_segments: Vec<[u32; 2]>,
    corners: Vec<u32>,
    // Buffers.
    unsorted: Vec<GraphNode<'a>>,
    order: Vec<(f64, u32)>,
    ranks: Vec<u32>,
    numbers: Vec<u64>,
    extents: Vec<Extent<2>>,
}

impl<'a> Graph<'a> {
    pub fn new(faces: &'a Faces, contacts: &'a Contacts) -> Self {
        let (drawing, segments, on_boundary, on_segments, corners) = Default::default();
        let (unsorted, order, ranks, numbers, extents) = Default::default();
        let (points, tangled) = (Points { faces, derived: &contacts.derived }, &contacts.tangled);
        Self {
            points,
            tangled,
            drawing,
            segments,
            on_boundary,
            on_segments,
            corners,
            unsorted,
            order,
            ranks,
            numbers,
            extents,
        }
    }

    /// Points where segments cross are added to `derived`, and numbered after the contacts' own.
    pub fn build(&mut self, face: u32, contacts: &[Contact], derived: &mut Vec<Derived>) {
        let faces = self.points.faces;
        let view = faces.view(face).unwrap_or_default();
        self.drawing.axes = view.axes();
        self.gather(face, contacts);
        // The faces of a simple operand do not cross, so neither do their traces.
        let operand = faces.operand(contacts[0].other) as usize;
        let others = faces.faces_of(operand);
        self.on_segments.clear();
        if self.tangled[operand] || contacts.iter().any(|contact| !others.contains(&contact.other)) {
            self.cross_segments(face, view, derived);
        }
        self.link(face);
    }

    fn gather(&mut self, face: u32, contacts: &[Contact]) {
        let vertices = self.points.faces.shape(face).vertices;
        let mentions = vertices.iter().copied().chain(contacts.iter().flat_map(|contact| contact.points));
        self.numbers.clear();
        self.numbers.extend(mentions.zip(0..).map(|(number, mention)| u64::from(number) << 32 | mention));
        self.numbers.sort_unstable();
        self.drawing.nodes.clear();
        let same_number = |a: &u64, b: &u64| a >> 32 == b >> 32;
        if self.numbers.len() > MANY_MENTIONS {
            self.drawing.nodes.reserve_exact(self.numbers.chunk_by(same_number).count());
        }
        let numbers = self.numbers.chunk_by(same_number).map(|same| (same[0] >> 32) as u32);
        self.drawing.nodes.extend(numbers.map(|number| GraphNode { point: self.points.get(number), number }));
        self.rank_nodes();

        // For now this holds the node of each mention.
        self.corners.resize(self.numbers.len(), 0);
        for (same, &rank) in self.numbers.chunk_by(same_number).zip(&self.ranks) {
            same.iter().for_each(|&entry| self.corners[entry as u32 as usize] = rank);
        }
        self.segments.clear();
        self.on_boundary.clear();
        for (contact, &ends) in contacts.iter().zip(self.corners[vertices.len()..].as_chunks::<2>().0) {
            self.on_boundary.extend(
                [0, 1]
                    .map(|end| [contact.edges[end], ends[end]])
                    .into_iter()
                    .filter(|entry| entry[0] != NONE),
            );
            if ends[0] != ends[1] {
                self.segments.push(Segment {
                    nodes: ascending(ends),
                    other: contact.other,
                    carrier: contact.carrier,
                });
            }
        }
        self.corners.truncate(vertices.len());
    }

    /// Sorts the nodes and merges equal ones, and notes in `ranks` where each has gone.
    fn rank_nodes(&mut self) {
        std::mem::swap(&mut self.drawing.nodes, &mut self.unsorted);
        let (unsorted, axes) = (&self.unsorted, self.drawing.axes);
        self.order.clear();
        self.order.extend(
            unsorted.iter().zip(0..).map(|(node, index)| (node.point.rounded.at[axes[0]] + 0.0, index)),
        );
        self.order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.drawing.nodes.clear();
        self.drawing.nodes.reserve(unsorted.len());
        self.ranks.resize(unsorted.len(), 0);
        let compare = |a: &(f64, u32), b: &(f64, u32)| {
            unsorted[a.1 as usize].point.compare(&unsorted[b.1 as usize].point, axes)
        };
        for level in self.order.chunk_by_mut(|a, b| a.0 == b.0) {
            // The other coordinate nearly always gives the true order, which is then checked in one pass.
            level.sort_unstable_by(|a, b| {
                let [p, q] = [a, b].map(|entry| unsorted[entry.1 as usize].point.rounded.at[axes[1]]);
                p.total_cmp(&q).then(a.1.cmp(&b.1))
            });
            let start = self.drawing.nodes.len();
            for sorted in [false, true] {
                let mut in_order = true;
                for (position, entry) in level.iter().enumerate() {
                    let order = position
                        .checked_sub(1)
                        .map_or(std::cmp::Ordering::Less, |before| compare(&level[before], entry));
                    in_order &= order.is_le();
                    if order.is_ne() {
                        self.drawing.nodes.push(unsorted[entry.1 as usize]);
                    }
                    self.ranks[entry.1 as usize] = self.drawing.nodes.len() as u32 - 1;
                }
                if in_order || sorted {
                    break;
                }
                self.drawing.nodes.truncate(start);
                level.sort_by(compare);
            }
        }
    }

    fn cross_segments(&mut self, face: u32, view: View, derived: &mut Vec<Derived>) {
        // Of equal segments, keep one on an edge, whose crossings have the lowest degree.
        self.segments.sort_unstable_by_key(|segment| {
            (segment.nodes, segment.carrier == Carrier::PLANE, segment.other)
        });
        self.segments.dedup_by_key(|segment| segment.nodes);
        let (count, known) = (self.segments.len(), self.drawing.nodes.len());
        // Points that end no segment take part as segments of no length.
        self.ranks.clear();
        self.ranks.resize(known, 0);
        let ends = self.segments.iter().flat_map(|segment| segment.nodes);
        ends.chain(self.corners.iter().copied())
            .chain(self.on_boundary.iter().map(|entry| entry[1]))
            .for_each(|node| self.ranks[node as usize] = 1);
        let lone = (0..known as u32).filter(|&node| self.ranks[node as usize] == 0);
        self.segments.extend(lone.map(|node| Segment {
            nodes: [node; 2],
            other: NONE,
            carrier: Carrier::PLANE,
        }));

        let mut extents = std::mem::take(&mut self.extents);
        extents.clear();
        let place = |node: u32| {
            [f64::from(node), self.drawing.nodes[node as usize].point.rounded.at[self.drawing.axes[1]]]
        };
        extents.extend(self.segments.iter().map(|segment| Extent::of(segment.nodes.map(place))));
        let tree =
            (extents.len() > MANY_SEGMENTS).then(|| BoxTree::new(extents.iter().copied(), extents.len()));
        for (first, extent) in extents[..count].iter().enumerate() {
            let mut meet = |second: usize| self.meet([first, second], face, view, derived);
            match &tree {
                Some(tree) => tree.meeting(extent, |second| {
                    if second as usize > first {
                        meet(second as usize)
                    }
                }),
                None => {
                    (first + 1..extents.len()).filter(|&second| extent.meets(&extents[second])).for_each(meet)
                }
            }
        }
        self.extents = extents;
        self.segments.truncate(count);

        if self.drawing.nodes.len() > known {
            self.rank_nodes();
            let lists = self.on_boundary.iter_mut().chain(&mut self.on_segments).map(|entry| &mut entry[1]);
            for node in lists
                .chain(self.segments.iter_mut().flat_map(|segment| &mut segment.nodes))
                .chain(&mut self.corners)
            {
                *node = self.ranks[*node as usize];
            }
        }
    }

    fn meet(&mut self, pair: [usize; 2], face: u32, view: View, derived: &mut Vec<Derived>) {
        let segments = pair.map(|index| self.segments[index]);
        let ([a, b], [c, d]) = (segments[0].nodes, segments[1].nodes);
        if b <= c || d <= a {
            return;
        }
        // The segments' order can change only between the later start and the earlier end.
        let mut sides = [0; 2];
        for (side, own, nodes) in [(0, usize::from(a > c), [c, a]), (1, usize::from(b < d), [d, b])] {
            if nodes[0] != nodes[1] {
                let sign = self.drawing.orient(segments[own].nodes, nodes[own]) as i8;
                sides[side] = if own == 0 { sign } else { -sign };
                if sign == 0 {
                    self.on_segments.push([pair[own] as u32, nodes[own]]);
                }
            }
            if c == d {
                return;
            }
        }
        if sides[0] * sides[1] >= 0 {
            return;
        }
        let faces = self.points.faces;
        let [first, second] = segments.map(|segment| segment.other);
        let edge = |segment: Segment| Some(faces.shape(segment.other).edge(segment.carrier.edge()?));
        let name = match segments.map(edge) {
            [Some(own), Some(theirs)] => Name::crossing(own, theirs, view.axis),
            [Some(edge), None] => Name::piercing(edge, second),
            [None, Some(edge)] => Name::piercing(edge, first),
            [None, None] => Name::meeting([face, first, second]),
        };
        let (point, number) = (
            Derived::new(name, faces),
            (faces.points.len() + self.points.derived.len() + derived.len()) as u32,
        );
        derived.push(point);
        self.on_segments.extend(pair.map(|index| [index as u32, self.drawing.nodes.len() as u32]));
        self.drawing.nodes.push(GraphNode { point: Point::derived(&point, faces), number });
    }

    /// Makes the edges between consecutive nodes of each boundary edge and segment.
    fn link(&mut self, face: u32) {
        let shape = self.points.faces.shape(face);
        self.drawing.edges.clear();
        self.on_boundary.sort_unstable();
        self.on_segments.sort_unstable();
        let mut inner = self.on_boundary.as_slice();
        for corner in 0..shape.len() {
            let (from, to) = (self.corners[corner as usize], self.corners[shape.after(corner) as usize]);
            let known = self.drawing.edges.len();
            chain(
                &mut self.drawing.edges,
                ascending([from, to]),
                corner,
                &mut inner,
                if from < to { Side::FaceOnLeft } else { Side::FaceOnRight },
            );
            if corner == shape.anchor {
                self.drawing.anchor = [
                    from,
                    if from < to {
                        self.drawing.edges[known].0[1]
                    } else {
                        self.drawing.edges[self.drawing.edges.len() - 1].0[0]
                    },
                ];
            }
        }
        let mut inner = self.on_segments.as_slice();
        for (index, segment) in (0..).zip(&self.segments) {
            chain(&mut self.drawing.edges, segment.nodes, index, &mut inner, Side::Both);
        }
        self.drawing.edges.sort_unstable_by_key(|&(ends, side)| (pair_key(ends), side));
        self.drawing.edges.dedup_by_key(|edge| edge.0);
    }
}

/// Adds the edges from `low` to `high` through those of the `inner` nodes that are of `line`.
#[inline(always)]
fn chain(
    edges: &mut Vec<([u32; 2], Side)>,
    [mut low, high]: [u32; 2],
    line: u32,
    inner: &mut &[[u32; 2]],
    side: Side,
) {
    while let Some((&[_, node], rest)) = inner.split_first().filter(|(entry, _)| entry[0] == line) {
        if low < node && node < high {
            edges.push(([low, node], side));
            low = node;
        }
        *inner = rest;
    }
    edges.push(([low, high], side));
}
