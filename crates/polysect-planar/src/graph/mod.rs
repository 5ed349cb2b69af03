//! The rings as a plane graph. Arc `i` runs from stop `i` to the next stop of its ring.

mod junctions;
mod marks;
mod stops;

use polysect_predicates::{Construction2, Rounded, Site};
use polysect_spatial::{Lists, NONE, Slots, concat, map_each};
use polysect_topology::tally::Step;

pub(crate) use self::junctions::Spoke;
use crate::decompose::{Contacts, Crossing, Crossings};
use crate::rings::Rings;
use crate::winding::Heading;
use crate::{Error, LIMIT};

const TASK_SIZE: usize = 1 << 13;

/// The name of a stop's point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name(u32);

impl Name {
    const VERTEX: u32 = 1 << 31;
    const LONE: u32 = 1 << 30;

    /// A crossing as seen from one of its two edges.
    fn crossing(index: usize, side: usize) -> Self {
        Self((2 * index + side) as u32)
    }

    /// A vertex that something else meets.
    fn junction(vertex: u32) -> Self {
        Self(Self::VERTEX | vertex)
    }

    /// A vertex that is a stop only because its ring starts there.
    fn lone(vertex: u32) -> Self {
        Self(Self::VERTEX | Self::LONE | vertex)
    }

    #[inline]
    fn vertex(self) -> Option<u32> {
        (self.0 >= Self::VERTEX).then_some(self.0 & (Self::LONE - 1))
    }

    #[inline]
    fn is_lone(self) -> bool {
        self.0 >= Self::VERTEX | Self::LONE
    }

    #[inline]
    pub fn crossing_index(self) -> Option<usize> {
        (self.0 < Self::VERTEX).then_some(self.0 as usize / 2)
    }
}

/// A named point, for the exact predicates.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    rings: &'a Rings,
    crossings: &'a Crossings,
    name: Name,
}

impl Site<2> for Point<'_> {
    type Construction = Construction2;

    #[inline]
    fn rounded(&self) -> Rounded<2> {
        match self.name.vertex() {
            Some(vertex) => Rounded::input(self.rings.point(vertex)),
            None => {
                let Crossing { at, exact, .. } = self.crossings[self.name.0 as usize / 2];
                Rounded { at, exact }
            }
        }
    }

    fn construction(&self) -> Construction2 {
        let Some(index) = self.name.crossing_index() else { return Construction2::Input(self.rounded().at) };
        let [first, second] = self.crossings[index].edges.map(|edge| self.rings.edge(edge));
        Construction2::Crossing(first, second)
    }
}

/// A number and four flags.
#[derive(Clone, Copy, Debug)]
struct Tag(u32);

impl Tag {
    const NUMBER_BITS: u32 = 28;
    /// Rounding moves a stop of this edge.
    const BENT: u32 = 1;
    /// At a crossing, the other edge passes from this one's right to its left.
    const LEFTWARD: u32 = 2;
    const JUNCTION: u32 = 4;
    /// A mark's position does not tell how far its neighbours are.
    const DOUBTFUL: u32 = 8;

    #[inline(always)]
    fn new(number: u32) -> Self {
        Self(number << 4)
    }

    #[inline(always)]
    fn number(self) -> u32 {
        self.0 >> 4
    }

    #[inline(always)]
    fn with(self, flag: u32, is_set: bool) -> Self {
        Self(self.0 | (flag * u32::from(is_set)))
    }

    #[inline(always)]
    fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    /// The edge that the stop starts or is inside.
    pub edge: u32,
    pub name: Name,
    /// Its number is the ring's.
    tag: Tag,
    /// At a junction, its place in `Graph::passages`; at any other crossing, the other edge's ring.
    other: u32,
}

impl Stop {
    #[inline(always)]
    pub fn ring(&self) -> u32 {
        self.tag.number()
    }

    /// Whether rounding moves any stop of the edge.
    #[inline]
    pub fn is_bent(&self) -> bool {
        self.tag.has(Tag::BENT)
    }

    #[inline]
    pub fn starts_its_edge(&self) -> bool {
        self.name.vertex() == Some(self.edge)
    }
}

/// What a ring meets at a stop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Nothing,
    /// Just one other edge: its ring, and whether it passes from this one's left to its right.
    Crossing {
        ring: u32,
        rightward: bool,
    },
    /// Anything else: the spokes of the arc that leaves and of the one that arrives.
    Junction {
        leaving: u32,
        arriving: u32,
    },
}

#[derive(Debug)]
pub(crate) struct Graph {
    pub rings: Rings,
    pub crossings: Crossings,
    /// In the order of the rings. Each ring has one at its first vertex.
    pub stops: Vec<Stop>,
    /// The stop of each crossing's two names.
    named: Slots,
    /// For each stop at a junction, the spokes of the arc that leaves and of the one that arrives.
    passages: Slots,
    /// Each ring's first stop, and the number of stops.
    first_stops: Vec<u32>,
    /// The spokes of each junction, counter-clockwise from just past the direction of -x.
    pub junctions: Lists<Spoke>,
    /// Edges that rounding may bring into contact with something.
    suspects: Vec<u32>,
    /// Pairs of rings that cross; enough to connect all that do.
    pub crossing_rings: Vec<[u32; 2]>,
}

impl Graph {
    pub fn new(rings: Rings, mut contacts: Vec<Contacts>) -> Result<Self, Error> {
        let mut crossings = Crossings::default();
        contacts.iter_mut().for_each(|part| crossings.append(&mut part.crossings));
        if crossings.end() >= LIMIT {
            return Err(Error::TooLarge("crossings"));
        }
        let stops::Stops { mut stops, crowded, suspects } = stops::order(&rings, &crossings, &contacts);
        drop(contacts);
        let (first_stops, named) =
            (Slots::new(rings.list.len() + 1, stops.len() as u32), Slots::new(2 * crossings.end(), NONE));
        let index = |(first, stops): (u32, &mut [Stop])| {
            let (mut at_junctions, mut pairs, mut recent) = (Vec::new(), Vec::new(), [[NONE; 2]; 16]);
            for (index, stop) in (first..).zip(stops) {
                if stop.name.crossing_index().is_some_and(|crossing| crowded.get(crossing) != Some(&true)) {
                    named.set(stop.name.0, index);
                    let pair = [stop.ring(), stop.other];
                    let is_new = std::mem::replace(&mut recent[stop.other as usize % 16], pair) != pair;
                    pairs.extend((is_new & (pair[1] < pair[0])).then_some(pair));
                    continue;
                }
                if !stop.name.is_lone() {
                    stop.tag = stop.tag.with(Tag::JUNCTION, true);
                    at_junctions.push(index);
                }
                if stop.starts_its_edge() && stop.edge == rings.list[stop.ring() as usize].start {
                    first_stops.set(stop.ring(), index);
                }
            }
            (at_junctions, pairs)
        };
        let (at_junctions, crossing_rings) = if stops.len() <= TASK_SIZE {
            index((0, &mut stops))
        } else {
            let parts = map_each((0..).step_by(TASK_SIZE).zip(stops.chunks_mut(TASK_SIZE)).collect(), index);
            let (at_junctions, pairs) = parts.into_iter().unzip();
            (concat(at_junctions), concat(pairs))
        };
        let (first_stops, (junctions, passages)) = (first_stops.into_vec(), Default::default());
        let mut graph = Self {
            rings,
            crossings,
            stops,
            named,
            passages,
            first_stops,
            junctions,
            suspects,
            crossing_rings,
        };
        graph.join(at_junctions);
        Ok(graph)
    }

    #[inline(always)]
    pub fn node(&self, stop: u32) -> Node {
        let stop = self.stop(stop);
        if stop.tag.has(Tag::JUNCTION) {
            Node::Junction {
                leaving: self.passages.get(stop.other),
                arriving: self.passages.get(stop.other + 1),
            }
        } else if stop.name.is_lone() {
            Node::Nothing
        } else {
            Node::Crossing { ring: stop.other, rightward: !stop.tag.has(Tag::LEFTWARD) }
        }
    }

    /// The other edge's stop at a [`Node::Crossing`]. It is never the first of its ring.
    #[inline(always)]
    pub fn mate(&self, stop: u32) -> u32 {
        self.named.get(self.stop(stop).name.0 ^ 1)
    }

    #[inline(always)]
    pub fn stops_of(&self, ring: u32) -> std::ops::Range<u32> {
        self.first_stops[ring as usize]..self.first_stops[ring as usize + 1]
    }

    /// The step from a ring's right to its left.
    #[inline(always)]
    pub fn step_into(&self, ring: u32) -> Step {
        Step::new(self.rings.list[ring as usize].layer, true)
    }

    #[inline]
    pub fn point(&self, name: Name) -> Point<'_> {
        Point { rings: &self.rings, crossings: &self.crossings, name }
    }

    pub fn vertex(&self, vertex: u32) -> Point<'_> {
        self.point(Name::lone(vertex))
    }

    #[inline]
    pub fn stop(&self, stop: u32) -> &Stop {
        &self.stops[stop as usize]
    }

    /// The stop at which an arc ends, which is also the next arc.
    #[inline]
    pub fn after(&self, arc: u32) -> u32 {
        let ring = self.stop(arc).ring() as usize;
        if arc + 1 == self.first_stops[ring + 1] { self.first_stops[ring] } else { arc + 1 }
    }

    /// The arc that ends at a stop.
    #[inline]
    pub fn before(&self, stop: u32) -> u32 {
        let ring = self.stop(stop).ring() as usize;
        (if stop == self.first_stops[ring] { self.first_stops[ring + 1] } else { stop }) - 1
    }

    /// The edge along which a ring reaches a stop.
    #[inline]
    pub fn arriving_edge(&self, stop: u32) -> u32 {
        let stop = self.stop(stop);
        if stop.starts_its_edge() {
            self.rings.list[stop.ring() as usize].before(stop.edge)
        } else {
            stop.edge
        }
    }

    /// The step from an arc's right to its left.
    #[inline]
    pub fn step_over(&self, arc: u32) -> Step {
        self.step_into(self.stop(arc).ring())
    }

    /// The positions of an edge's stops.
    pub fn stops_on(&self, edge: u32) -> std::ops::Range<usize> {
        let start = self.stops.partition_point(|stop| stop.edge < edge);
        start..start + self.stops[start..].partition_point(|stop| stop.edge == edge)
    }

    /// Whether any edge that rounding endangers is part of a result.
    pub fn may_break_in_rounding(&self, headings: &[Heading]) -> bool {
        let arcs = |edge: u32| {
            let stops = self.stops_on(edge);
            stops.start.saturating_sub(1)..stops.end
        };
        self.suspects.iter().any(|&edge| headings[arcs(edge)].iter().any(|heading| heading.is_boundary()))
    }
}
