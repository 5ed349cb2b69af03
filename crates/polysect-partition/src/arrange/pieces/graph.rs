//! The plane graph of one face: its boundary and its contacts, split wherever they meet.
//!
//! Nodes are numbered in the exact order of their coordinates. Numbers then rise along every line,
//! so the rest needs to compare no coordinates.

use polysect_spatial::{BoxTree, Extent, NONE, ascending, pair_key};

use super::loops::{Drawing, DrawnEdge, GraphNode, Side};
use crate::Error;
use crate::arrange::contacts::{Contact, Contacts};
use crate::arrange::faces::{Faces, Points};
use crate::store::{Carrier, DerivedPoint, FacetId, Name, Vertex};
use crate::view::View;

/// With more segments than this, a tree finds those that may meet.
const MANY_SEGMENTS: usize = 48;
/// With more, the nodes are counted first, so that their array need not grow.
const MANY_MENTIONS: usize = 1 << 10;

#[derive(Clone, Copy)]
struct Segment {
    nodes: [u32; 2],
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
        Self {
            points: Points { faces, derived: &contacts.derived },
            tangled: &contacts.tangled,
            drawing: Drawing::default(),
            segments: Vec::new(),
            on_boundary: Vec::new(),
            on_segments: Vec::new(),
            corners: Vec::new(),
            unsorted: Vec::new(),
            order: Vec::new(),
            ranks: Vec::new(),
            numbers: Vec::new(),
            extents: Vec::new(),
        }
    }

    /// Points where segments cross are added to `derived`, and numbered after the contacts' own.
    pub fn build(
        &mut self,
        face: FacetId,
        contacts: &[Contact],
        derived: &mut Vec<DerivedPoint>,
    ) -> Result<(), Error> {
        let faces = self.points.faces;
        let view = faces.view(face)?;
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
        Ok(())
    }

    fn gather(&mut self, face: FacetId, contacts: &[Contact]) {
        let loops = self.points.faces.loops(face);
        let mentions = (0..loops.len())
            .map(|corner| loops.vertex(corner))
            .chain(contacts.iter().flat_map(|contact| contact.points));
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
        for (contact, &ends) in contacts.iter().zip(self.corners[loops.len() as usize..].as_chunks::<2>().0) {
            self.on_boundary.extend(
                [0, 1]
                    .map(|end| [contact.edges[end], ends[end]])
                    .into_iter()
                    .filter(|entry| entry[0] != NONE),
            );
            if ends[0] != ends[1] {
                self.segments.push(Segment { nodes: ascending(ends), carrier: contact.carrier });
            }
        }
        self.corners.truncate(loops.len() as usize);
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

    fn cross_segments(&mut self, face: FacetId, view: View, derived: &mut Vec<DerivedPoint>) {
        // Of equal segments, keep one on an edge, whose crossings have the lowest degree.
        self.segments.sort_unstable_by_key(|segment| (segment.nodes, std::cmp::Reverse(segment.carrier)));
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
        self.segments.extend(lone.map(|node| Segment { nodes: [node; 2], carrier: Carrier::Ends }));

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

    fn meet(&mut self, pair: [usize; 2], face: FacetId, view: View, derived: &mut Vec<DerivedPoint>) {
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
        let within = faces.plane_id(face);
        let name = match segments.map(|segment| segment.carrier) {
            [Carrier::Line(own), Carrier::Line(theirs)] => faces.crossing([own, theirs], face, view.axis),
            [Carrier::Line(line), Carrier::Plane(plane)] | [Carrier::Plane(plane), Carrier::Line(line)] => {
                Name::Piercing { line, within, plane }
            }
            [Carrier::Plane(first), Carrier::Plane(second)] => {
                // All three faces give the point one name.
                let mut planes = [within, first, second];
                planes.sort_unstable();
                Name::Meeting(planes)
            }
            // Only a single point has no line, and that crosses nothing.
            [Carrier::Ends, _] | [_, Carrier::Ends] => return,
        };
        let (point, number) = (
            faces.tables.derive(name),
            (faces.points().len() + self.points.derived.len() + derived.len()) as u32,
        );
        derived.push(point);
        self.on_segments.extend(pair.map(|index| [index as u32, self.drawing.nodes.len() as u32]));
        self.drawing.nodes.push(GraphNode { point: Vertex::derived(&point, &faces.tables), number });
    }

    /// Makes the edges between consecutive nodes of each boundary edge and segment.
    fn link(&mut self, face: FacetId) {
        let (faces, edges) = (self.points.faces, &mut self.drawing.edges);
        edges.clear();
        self.on_boundary.sort_unstable();
        self.on_segments.sort_unstable();
        let (loops, mut inner) = (faces.loops(face), self.on_boundary.as_slice());
        for corner in loops.corners() {
            let (from, to, known) =
                (self.corners[corner as usize], self.corners[corner as usize + 1], edges.len());
            chain(
                edges,
                DrawnEdge::of_boundary([from, to], Carrier::Line(faces.line_id(face, corner))),
                corner,
                &mut inner,
            );
            if corner == loops.anchor {
                self.drawing.anchor =
                    [from, if from < to { edges[known].ends[1] } else { edges[edges.len() - 1].ends[0] }];
            }
        }
        let mut inner = self.on_segments.as_slice();
        for (index, &Segment { nodes, carrier }) in (0..).zip(&self.segments) {
            chain(edges, DrawnEdge { ends: nodes, side: Side::Both, carrier }, index, &mut inner);
        }
        edges.sort_unstable_by_key(|edge| (pair_key(edge.ends), edge.side));
        edges.dedup_by_key(|edge| edge.ends);
    }
}

/// Adds the parts of an edge between those of the `inner` nodes that are of `line`.
#[inline(always)]
fn chain(edges: &mut Vec<DrawnEdge>, whole: DrawnEdge, line: u32, inner: &mut &[[u32; 2]]) {
    let [mut low, high] = whole.ends;
    while let Some((&[_, node], rest)) = inner.split_first().filter(|(entry, _)| entry[0] == line) {
        if low < node && node < high {
            edges.push(DrawnEdge { ends: [low, node], ..whole });
            low = node;
        }
        *inner = rest;
    }
    edges.push(DrawnEdge { ends: [low, high], ..whole });
}
