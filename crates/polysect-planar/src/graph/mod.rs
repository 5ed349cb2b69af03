//! The rings as a plane graph. Arc `i` runs from stop `i` to the next stop of its ring.

mod junctions;
mod stops;

use polysect_predicates::{Construction2, Rounded, Site};
use polysect_topology::engine::{Lists, NONE, Slots, Step, concat, map_ranges, tabulate};

pub(crate) use self::junctions::Spoke;
use crate::decompose::{Contacts, Crossing};
use crate::rings::Rings;
use crate::winding::Heading;
use crate::{Error, LIMIT};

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
            None => self.crossings[self.name.0 as usize / 2].point,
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
}

impl Graph {
    pub fn new(rings: Rings, mut contacts: Vec<Contacts>) -> Result<Self, Error> {
        let crossings = concat(contacts.iter_mut().map(|part| std::mem::take(&mut part.crossings)).collect());
        if crossings.len() >= LIMIT {
            return Err(Error::TooLarge("crossings"));
        }
        let stops::Stops { stops, crowded, suspects } = stops::order(&rings, &crossings, &contacts);
        let (first_stops, seen_from) =
            (Slots::new(rings.list.len() + 1, stops.len() as u32), Slots::new(2 * crossings.len(), NONE));
        let at_junctions = map_ranges(stops.len(), 1 << 14, |range| {
            let mut at_junctions = Vec::new();
            for (index, stop) in (range.start as u32..).zip(&stops[range]) {
                match stop.name.crossing_index() {
                    Some(crossing) if !crowded[crossing] => seen_from.set(stop.name.0, index),
                    _ if stop.name.is_lone() => {}
                    _ => at_junctions.push(index),
                }
                if stop.starts_its_edge() && stop.edge == rings.list[stop.ring as usize].start {
                    first_stops.set(stop.ring, index);
                }
            }
            at_junctions
        });
        let nodes = tabulate(stops.len(), |index| {
            let name = stops[index].name;
            let Some(crossing) = name.crossing_index().filter(|&crossing| !crowded[crossing]) else {
                return Node::Nothing;
            };
            let mate = seen_from.get(name.0 ^ 1);
            let leftward = crossings[crossing].leftward != (name.0 & 1 == 1);
            Node::Crossing {
                mate,
                step: Step::new(rings.list[stops[mate as usize].ring as usize].layer, !leftward),
            }
        });
        let (first_stops, junctions) = (first_stops.into_vec(), Lists::default());
        let mut graph = Self { rings, crossings, stops, nodes, first_stops, junctions, suspects };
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
