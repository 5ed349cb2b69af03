//! The rings as a plane graph. Arc `i` runs from stop `i` to the next stop of its ring.

mod junctions;
mod stops;

use polysect_predicates::{Construction2, Rounded, Site};
use polysect_topology::engine::{Lists, NONE, Slots, Step, concat, filled, map_each, map_ranges};

pub(crate) use self::junctions::Spoke;
use crate::decompose::{Contacts, Crossing};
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
    fn crossing_index(self) -> Option<usize> {
        (self.0 < Self::VERTEX).then_some(self.0 as usize / 2)
    }
}

/// A named point, for the exact predicates.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    rings: &'a Rings,
    crossings: &'a [Crossing],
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    /// The edge that the stop starts or is inside.
    pub edge: u32,
    pub ring: u32,
    pub name: Name,
    /// Whether rounding moves any stop of that edge.
    pub bent: bool,
    /// At a crossing, whether the other edge passes from this one's right to its left.
    leftward: bool,
}

impl Stop {
    #[inline]
    pub fn starts_its_edge(&self) -> bool {
        self.name.vertex() == Some(self.edge)
    }
}

/// What a ring meets at a stop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Nothing,
    /// Just one other edge: its stop, and the step of passing over it.
    Crossing {
        mate: u32,
        step: Step,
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
    pub crossings: Vec<Crossing>,
    /// In the order of the rings. Each ring has one at its first vertex.
    pub stops: Vec<Stop>,
    pub nodes: Vec<Node>,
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
        let take = |part: &mut Contacts| std::mem::take(&mut part.crossings);
        let crossings = match &mut contacts[..] {
            [part] => take(part),
            parts => concat(parts.iter_mut().map(take).collect()),
        };
        if crossings.len() >= LIMIT {
            return Err(Error::TooLarge("crossings"));
        }
        let stops::Stops { stops, crowded, suspects } = stops::order(&rings, &crossings, &contacts);
        // For each side of each crossing, its stop and its ring.
        let (first_stops, seen_from) =
            (Slots::new(rings.list.len() + 1, stops.len() as u32), Slots::new(4 * crossings.len(), NONE));
        let is_plain = |stop: &Stop| {
            stop.name.crossing_index().is_some_and(|crossing| crowded.get(crossing) != Some(&true))
        };
        let at_junctions = map_ranges(stops.len(), TASK_SIZE, |range| {
            let mut at_junctions = Vec::new();
            for (index, stop) in (range.start as u32..).zip(&stops[range]) {
                if is_plain(stop) {
                    seen_from.set(2 * stop.name.0, index);
                    seen_from.set(2 * stop.name.0 + 1, stop.ring);
                    continue;
                }
                at_junctions.extend((!stop.name.is_lone()).then_some(index));
                if stop.starts_its_edge() && stop.edge == rings.list[stop.ring as usize].start {
                    first_stops.set(stop.ring, index);
                }
            }
            at_junctions
        });
        let mut nodes = filled(Node::Nothing, stops.len());
        let crossing_rings =
            map_each(nodes.chunks_mut(TASK_SIZE).zip(stops.chunks(TASK_SIZE)).collect(), |(nodes, stops)| {
                // First only loads, which the processor overlaps; they mostly miss the cache.
                let mates: Vec<[u32; 2]> = stops
                    .iter()
                    .map(|stop| {
                        if is_plain(stop) {
                            [0, 1].map(|i| seen_from.get(2 * (stop.name.0 ^ 1) + i))
                        } else {
                            [NONE; 2]
                        }
                    })
                    .collect();
                let (mut pairs, mut last) = (Vec::new(), [[NONE; 2]; 16]);
                for ((node, stop), [mate, ring]) in
                    nodes.iter_mut().zip(stops).zip(mates).filter(|entry| entry.1[0] != NONE)
                {
                    *node = Node::Crossing {
                        mate,
                        step: Step::new(rings.list[ring as usize].layer, !stop.leftward),
                    };
                    let pair = [stop.ring, ring];
                    pairs.extend(
                        ((std::mem::replace(&mut last[ring as usize % 16], pair) != pair)
                            & (ring < stop.ring))
                            .then_some(pair),
                    );
                }
                pairs
            });
        drop(seen_from);
        let (first_stops, junctions, crossing_rings) =
            (first_stops.into_vec(), Lists::default(), concat(crossing_rings));
        let mut graph =
            Self { rings, crossings, stops, nodes, first_stops, junctions, suspects, crossing_rings };
        graph.join(concat(at_junctions));
        Ok(graph)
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
        let ring = self.stop(arc).ring as usize;
        if arc + 1 == self.first_stops[ring + 1] { self.first_stops[ring] } else { arc + 1 }
    }

    /// The arc that ends at a stop.
    #[inline]
    pub fn before(&self, stop: u32) -> u32 {
        let ring = self.stop(stop).ring as usize;
        (if stop == self.first_stops[ring] { self.first_stops[ring + 1] } else { stop }) - 1
    }

    /// The edge along which a ring reaches a stop.
    #[inline]
    pub fn arriving_edge(&self, stop: u32) -> u32 {
        let stop = self.stop(stop);
        if stop.starts_its_edge() { self.rings.list[stop.ring as usize].before(stop.edge) } else { stop.edge }
    }

    /// The step from an arc's right to its left.
    #[inline]
    pub fn step_over(&self, arc: u32) -> Step {
        Step::new(self.rings.list[self.stop(arc).ring as usize].layer, true)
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
