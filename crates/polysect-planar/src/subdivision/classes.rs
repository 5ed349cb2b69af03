//! A network whose faces are sorted into classes. Only the edges between classes matter: the *borders*.
//!
//! Rounding is done on the borders and not on each class's rings, so that neighbours stay neighbours.
//! Where rounded borders cross, they are rerouted as in `repair`. The winding numbers of all classes
//! then still sum to one everywhere, so some class winds positively around each face, and takes it.

use std::collections::BTreeSet;

use polysect_predicates::turn;
use polysect_topology::Region;
use polysect_topology::engine::{Lists, NONE, Slots, map_ranges};

use super::faces::Faces;
use super::network::{Line, Network};
use super::sweep;
use crate::cycles::{Boundary, CORNER, Part};
use crate::{Error, holes, repair};

/// A straight border, with the classes on its left and right.
type Border = (Line, [u32; 2]);

pub(super) struct Classes<'a> {
    network: &'a Network,
    faces: &'a Faces,
    /// For each face. That of the unbounded face is 0.
    classes: Vec<u32>,
    /// For each vertex, whether borders turn or meet there, or it is an operand's own.
    is_corner: Vec<bool>,
}

impl<'a> Classes<'a> {
    pub fn new(network: &'a Network, faces: &'a Faces, classes: Vec<u32>) -> Self {
        let mut all = Self { network, faces, classes, is_corner: vec![false; network.vertices.len()] };
        let mut seen = vec![false; network.vertices.len()];
        for half in 0..2 * network.edge_count() {
            let vertex = network.tail(half) as usize;
            if all.is_border(half) && !std::mem::replace(&mut seen[vertex], true) {
                all.is_corner[vertex] = all.leaves_a_corner(half);
            }
        }
        all
    }

    #[inline]
    fn left_of(&self, half: u32) -> u32 {
        self.classes[self.faces.of(half) as usize]
    }

    #[inline]
    fn is_border(&self, half: u32) -> bool {
        self.left_of(half) != self.left_of(half ^ 1)
    }

    fn leaves_a_corner(&self, half: u32) -> bool {
        let network = self.network;
        let mut others = network.around(half).skip(1).filter(|&other| self.is_border(other));
        let (Some(other), None) = (others.next(), others.next()) else { return true };
        let is_lone = || {
            network.around(half).nth(2).is_none()
                && [half, other].iter().all(|&half| network.members[half as usize / 2].len() == 1)
        };
        other % 2 == half % 2 || !turn(network.line(half / 2), network.line(other / 2)).is_zero() || is_lone()
    }

    /// One region for each of `count` groups, given those that each class is in, in order.
    pub fn regions(&self, groups: &Lists<u32>, count: usize) -> Result<Vec<Region>, Error> {
        let mut vertices = self.network.vertices.iter().zip(&self.is_corner);
        if vertices.all(|(vertex, is_corner)| !is_corner || vertex.rounded.is_exact()) {
            return Ok(self.assemble(groups, count));
        }
        let (network, sides) = uncross(self.borders())?;
        let faces = Faces::new(&network);
        let classes = classes_by_winding(&network, &faces, &sides, groups.len());
        Ok(Classes::new(&network, &faces, classes).assemble(groups, count))
    }

    /// Rounded, from corner to corner.
    fn borders(&self) -> Vec<Border> {
        let network = self.network;
        let starts_at_corner = |half: u32| self.is_corner[network.tail(half) as usize];
        let border = |first: u32| {
            let mut end = first ^ 1;
            while !starts_at_corner(end) {
                end = network.around(end).skip(1).find(|&half| self.is_border(half))? ^ 1;
            }
            Some(([network.start(first), network.start(end)], [self.left_of(first), self.left_of(first ^ 1)]))
        };
        let rightwards = (0..network.edge_count()).map(|edge| 2 * edge);
        rightwards.filter(|&half| self.is_border(half) && starts_at_corner(half)).filter_map(border).collect()
    }

    fn assemble(&self, groups: &Lists<u32>, count: usize) -> Vec<Region> {
        let network = self.network;
        // For each half-edge, the groups that are on its left only.
        let mut bounded = Lists::default();
        for half in 0..2 * network.edge_count() {
            let [left, right] = [half, half ^ 1].map(|half| &groups[self.left_of(half) as usize]);
            let own = left.iter().take_while(|_| self.is_border(half));
            bounded.push(own.copied().filter(|group| right.binary_search(group).is_err()));
        }
        let entries =
            (0..).zip(bounded.iter()).flat_map(|(half, own)| own.iter().map(move |&group| (group, half)));
        let (halves, traced) = (Lists::grouped(count, entries), Slots::new(bounded.items.len(), 0));

        let region = |group: u32| {
            let entry = |half: u32| {
                Some(
                    bounded.offsets[half as usize]
                        + bounded[half as usize].binary_search(&group).ok()? as u32,
                )
            };
            let (mut part, mut cycle) = (Part::default(), Vec::new());
            for &first in &halves[group as usize] {
                let mut half = first;
                while let Some(number) = entry(half).filter(|&number| traced.get(number) == 0) {
                    traced.set(number, 1);
                    let (end, onward) = (network.tail(half ^ 1), network.next(half));
                    let is_plain = network.next(onward ^ 1) == half ^ 1;
                    cycle.push([half, if is_plain { CORNER } else { end }]);
                    half = network.around(onward).find(|&next| entry(next).is_some()).unwrap_or(NONE);
                }
                if !cycle.is_empty() {
                    part.add_cycle(&cycle, &|[half, _], points| {
                        points.extend(
                            self.is_corner[network.tail(half ^ 1) as usize].then(|| network.start(half ^ 1)),
                        );
                    });
                    cycle.clear();
                }
            }
            holes::assign(Boundary::of(vec![part]))
        };
        let size = if bounded.items.len() < 4096 { count } else { count / 64 };
        let parts = map_ranges(count, size.max(1), |range| {
            range.map(|group| region(group as u32)).collect::<Vec<_>>()
        });
        parts.into_iter().flatten().collect()
    }
}

/// A network of the borders whose vertices are all floats, and the classes beside each segment.
fn uncross(mut borders: Vec<Border>) -> Result<(Network, Vec<[u32; 2]>), Error> {
    loop {
        let rightwards = |&([a, b], [left, right]): &Border| {
            if a < b { ([a, b], [left, right]) } else { ([b, a], [right, left]) }
        };
        let (segments, sides): (_, Vec<_>) =
            borders.iter().filter(|([a, b], _)| a != b).map(rightwards).unzip();
        let network = sweep::network(segments)?;
        let detours = repair::detours(crossing_pairs(&network), |segment| network.segments[segment as usize]);
        if detours.is_empty() {
            return Ok((network, sides));
        }
        let mut detours = detours.into_iter().peekable();
        borders.clear();
        for ((segment, &[mut start, end]), sides) in (0..).zip(&network.segments).zip(sides) {
            while let Some((_, point)) = detours.next_if(|detour| detour.0 == segment) {
                borders.push(([std::mem::replace(&mut start, point), point], sides));
            }
            borders.push(([start, end], sides));
        }
    }
}

/// Each segment that passes a point that is no float, with one that crosses it there.
fn crossing_pairs(network: &Network) -> impl Iterator<Item = [u32; 2]> {
    let inexact = (0..).zip(&network.vertices).filter(|(_, vertex)| !vertex.rounded.is_exact());
    inexact.flat_map(move |(vertex, _)| {
        let edges = network.edges_from(vertex);
        edges.clone().flat_map(move |edge| {
            let other = network.members[if edge == edges.start { edge + 1 } else { edge - 1 } as usize][0];
            network.members[edge as usize].iter().map(move |&segment| [segment, other])
        })
    })
}

fn classes_by_winding(network: &Network, faces: &Faces, sides: &[[u32; 2]], count: usize) -> Vec<u32> {
    let (mut windings, mut positive, mut classes) =
        (vec![0; count], BTreeSet::from([0]), vec![0; faces.len()]);
    windings[0] = 1;
    faces.walk(|half, is_new| {
        for &segment in &network.members[half as usize / 2] {
            let [entered, left] = [half % 2, 1 - half % 2].map(|side| sides[segment as usize][side as usize]);
            for (class, step) in [(entered, 1), (left, -1)] {
                windings[class as usize] += step;
                if windings[class as usize] > 0 {
                    positive.insert(class)
                } else {
                    positive.remove(&class)
                };
            }
        }
        if is_new {
            classes[faces.of(half) as usize] = positive.last().copied().unwrap_or(0);
        }
    });
    classes
}
