//! A network whose faces are sorted into classes. Only the edges between classes matter: the *borders*.
//!
//! Rounding is done on the borders and not on each class's rings, so that neighbours stay neighbours.
//! Where rounded borders cross, they are rerouted as in `repair`. The winding numbers of all classes
//! then still sum to one everywhere, so some class winds positively around each face, and takes it.

use std::collections::BTreeSet;

use polysect_predicates::turn;
use polysect_spatial::{Lists, NONE, Slots, concat, map_ranges, tabulate};
use polysect_topology::Region;

use super::faces::Faces;
use super::network::{Line, Network};
use super::{TASK_SIZE, sweep};
use crate::cycles::{Boundary, CORNER, Part};
use crate::{Error, holes, repair};

/// Straight borders from left to right, and the classes on the left and right of each.
struct Borders {
    segments: Vec<Line>,
    sides: Vec<[u32; 2]>,
}

impl Borders {
    fn with_capacity(count: usize) -> Self {
        Self { segments: Vec::with_capacity(count), sides: Vec::with_capacity(count) }
    }

    #[inline]
    fn push(&mut self, [a, b]: Line, [left, right]: [u32; 2]) {
        if a != b {
            let (segment, sides) = if a < b { ([a, b], [left, right]) } else { ([b, a], [right, left]) };
            self.segments.push(segment);
            self.sides.push(sides);
        }
    }
}

pub(super) struct Classes<'a> {
    network: &'a Network,
    /// For each half-edge, that of the face on its left. That of the unbounded face is 0.
    classes: Vec<u32>,
    /// For each vertex, whether borders turn or meet there, or it is an operand's own.
    is_corner: Vec<bool>,
}

impl<'a> Classes<'a> {
    /// From the class of each face.
    pub fn new(network: &'a Network, faces: &Faces, classes: Vec<u32>) -> Self {
        let classes = tabulate(network.next.len(), |half| classes[faces.of(half as u32) as usize]);
        let all = Self { network, classes, is_corner: Vec::new() };
        // Nothing passes straight through a vertex that has no edge to its right.
        let is_corner = tabulate(network.vertices.len(), |vertex| {
            network.edges_from(vertex as u32).next().is_none_or(|edge| {
                let border = network.around(2 * edge).find(|&half| all.is_border(half));
                border.is_some_and(|half| all.leaves_a_corner(half))
            })
        });
        Self { is_corner, ..all }
    }

    #[inline]
    fn left_of(&self, half: u32) -> u32 {
        self.classes[half as usize]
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
        other % 2 == half % 2 || is_lone() || !turn(network.line(half / 2), network.line(other / 2)).is_zero()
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
    fn borders(&self) -> Borders {
        let network = self.network;
        let starts_at_corner = |half: u32| self.is_corner[network.tail(half) as usize];
        let parts = map_ranges(network.edge_count() as usize, TASK_SIZE, |edges| {
            let mut borders = Borders::with_capacity(edges.len());
            let rightwards = edges.map(|edge| 2 * edge as u32);
            for first in rightwards.filter(|&half| self.is_border(half) && starts_at_corner(half)) {
                let mut end = first ^ 1;
                while !starts_at_corner(end)
                    && let Some(onward) = network.around(end).skip(1).find(|&half| self.is_border(half))
                {
                    end = onward ^ 1;
                }
                borders.push(
                    [first, end].map(|half| network.start(half)),
                    [first, first ^ 1].map(|half| self.left_of(half)),
                );
            }
            (borders.segments, borders.sides)
        });
        let (segments, sides) = parts.into_iter().unzip();
        Borders { segments: concat(segments), sides: concat(sides) }
    }

    fn assemble(&self, groups: &Lists<u32>, count: usize) -> Vec<Region> {
        let network = self.network;
        // For each half-edge, the groups that are on its left only.
        let bounded = Lists::concat(map_ranges(self.classes.len(), TASK_SIZE, |halves| {
            let mut bounded = Lists::default();
            for half in halves.map(|half| half as u32) {
                let [left, right] = [half, half ^ 1].map(|half| &groups[self.left_of(half) as usize]);
                let own = left.iter().take_while(|_| self.is_border(half));
                bounded.push(own.copied().filter(|group| right.binary_search(group).is_err()));
            }
            bounded
        }));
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
fn uncross(mut borders: Borders) -> Result<(Network, Vec<[u32; 2]>), Error> {
    loop {
        let network = sweep::network(borders.segments)?;
        let detours = repair::detours(crossing_pairs(&network), |segment| network.segments[segment as usize]);
        if detours.is_empty() {
            return Ok((network, borders.sides));
        }
        borders.segments = network.segments;
        // From the last, so that a removal moves none that is still to be rerouted.
        for stops in detours.chunk_by(|a, b| a.0 == b.0).rev() {
            let segment = stops[0].0 as usize;
            let ([mut start, end], sides) =
                (borders.segments.swap_remove(segment), borders.sides.swap_remove(segment));
            for point in stops.iter().map(|stop| stop.1).chain([end]) {
                borders.push([std::mem::replace(&mut start, point), point], sides);
            }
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
