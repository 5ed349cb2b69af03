//! A network whose faces are sorted into classes. Only the edges between classes matter: the *borders*.
//!
//! Rounding is done on the borders and not on each class's rings, so that neighbours stay neighbours.
//! Where rounded borders cross, they are rerouted as in `repair`. The winding numbers of all classes
//! then still sum to one everywhere, so some class winds positively around each face, and takes it.

use std::collections::BTreeSet;

use polysect_geometry::Region;
use polysect_predicates::turn;
use polysect_spatial::{Id, IdVec, Lists, Slots, concat, id, map_ranges, tabulate};

use super::faces::{FaceId, Faces};
use super::network::{EdgeId, HalfEdgeId, Network, VertexId};
use super::sweep;
use crate::check::check_result;
use crate::cycles::Cycles;
use crate::error::{Error, require};
use crate::geometry::Line;
use crate::{holes, repair};

/// Edges that one task looks at: enough to outweigh starting it.
const TASK_SIZE: usize = 1 << 14;
/// With enough borders to share, the groups are dealt into about so many tasks.
const TASKS: usize = 64;

id! {
    pub(super) struct ClassId;
}

/// The class of the unbounded face.
pub(super) const OUTSIDE: ClassId = ClassId::new(0);

/// Straight borders from left to right, and the classes on the left and right of each.
struct Borders {
    segments: Vec<Line>,
    sides: Vec<[ClassId; 2]>,
}

impl Borders {
    fn with_capacity(count: usize) -> Self {
        Self { segments: Vec::with_capacity(count), sides: Vec::with_capacity(count) }
    }

    #[inline]
    fn push(&mut self, [a, b]: Line, [left, right]: [ClassId; 2]) {
        if a != b {
            let (segment, sides) = if a < b { ([a, b], [left, right]) } else { ([b, a], [right, left]) };
            self.segments.push(segment);
            self.sides.push(sides);
        }
    }
}

pub(super) struct Classes<'a> {
    network: &'a Network,
    /// For each half-edge, that of the face on its left.
    classes: IdVec<HalfEdgeId, ClassId>,
    /// For each vertex, whether borders turn or meet there, or it is an operand's own.
    is_corner: IdVec<VertexId, bool>,
}

impl<'a> Classes<'a> {
    pub fn new(network: &'a Network, faces: &Faces, classes: IdVec<FaceId, ClassId>) -> Self {
        let classes = tabulate(network.next.len(), |half| classes[faces.of(HalfEdgeId::new(half))]).into();
        let all = Self { network, classes, is_corner: IdVec::new() };
        // Nothing passes straight through a vertex that has no edge to its right.
        let is_corner = tabulate(network.vertices.len(), |vertex| {
            network.edges_from(VertexId::new(vertex)).next().is_none_or(|edge| {
                let border = network.around(edge.rightwards()).find(|&half| all.is_border(half));
                border.is_some_and(|half| all.leaves_a_corner(half))
            })
        });
        Self { is_corner: is_corner.into(), ..all }
    }

    /// Keeps some more vertices, wherever a border passes them.
    pub fn with_corners(mut self, is_kept: &IdVec<VertexId, bool>) -> Self {
        for (half, &tail) in self.network.tails.entries() {
            self.is_corner[tail] |= is_kept[tail] && self.is_border(half);
        }
        self
    }

    #[inline]
    fn is_border(&self, half: HalfEdgeId) -> bool {
        self.classes[half] != self.classes[half.twin()]
    }

    fn leaves_a_corner(&self, half: HalfEdgeId) -> bool {
        let network = self.network;
        let mut others = network.around(half).skip(1).filter(|&other| self.is_border(other));
        let (Some(other), None) = (others.next(), others.next()) else { return true };
        let is_lone = || {
            network.around(half).nth(2).is_none()
                && [half, other].iter().all(|half| network.edges[half.edge()].others.is_none())
        };
        other.is_rightwards() == half.is_rightwards()
            || is_lone()
            || !turn(network.line(half.edge()), network.line(other.edge())).is_zero()
    }

    /// The region of the second class, if there are two.
    pub fn single_region(&self) -> Result<Region, Error> {
        let groups = Lists { items: vec![0], offsets: vec![0, 0, 1] };
        self.regions(&groups, 1)?.pop().ok_or(Error::Internal("a class has no region"))
    }

    /// One region for each of `count` groups, given those that each class is in, in order.
    pub fn regions(&self, groups: &Lists<u32>, count: usize) -> Result<Vec<Region>, Error> {
        let mut vertices = self.network.vertices.iter().zip(self.is_corner.iter());
        if vertices.all(|(vertex, is_corner)| !is_corner || vertex.rounded.is_exact()) {
            return self.assemble(groups, count);
        }
        let (network, sides) = uncross(self.borders())?;
        let faces = Faces::new(&network);
        let classes = classes_by_winding(&network, &faces, &sides, groups.len())?;
        Classes::new(&network, &faces, classes).assemble(groups, count)
    }

    /// Rounded, from corner to corner.
    fn borders(&self) -> Borders {
        let network = self.network;
        let starts_at_corner = |half: HalfEdgeId| self.is_corner[network.tails[half]];
        let parts = map_ranges(network.edges.len(), TASK_SIZE, |edges| {
            let mut borders = Borders::with_capacity(edges.len());
            let rightwards = EdgeId::range(edges).map(EdgeId::rightwards);
            for first in rightwards.filter(|&half| self.is_border(half) && starts_at_corner(half)) {
                let mut end = first.twin();
                while !starts_at_corner(end)
                    && let Some(onward) = network.around(end).skip(1).find(|&half| self.is_border(half))
                {
                    end = onward.twin();
                }
                borders.push(
                    [first, end].map(|half| network.start(half)),
                    [first, first.twin()].map(|half| self.classes[half]),
                );
            }
            (borders.segments, borders.sides)
        });
        let (segments, sides) = parts.into_iter().unzip();
        Borders { segments: concat(segments), sides: concat(sides) }
    }

    fn assemble(&self, groups: &Lists<u32>, count: usize) -> Result<Vec<Region>, Error> {
        // For each half-edge, the groups that are on its left only.
        let bounded = Lists::concat(map_ranges(self.classes.len(), TASK_SIZE, |halves| {
            let mut bounded = Lists::default();
            for half in HalfEdgeId::range(halves) {
                let [left, right] = [half, half.twin()].map(|half| &groups[self.classes[half].index()]);
                let own = left.iter().take_while(|_| self.is_border(half));
                bounded.push(own.copied().filter(|group| right.binary_search(group).is_err()));
            }
            bounded
        }));
        let entries = self
            .classes
            .ids()
            .zip(bounded.iter())
            .flat_map(|(half, own)| own.iter().map(move |&group| (group, half)));
        let (halves, traced) = (Lists::grouped(count, entries), Slots::new(bounded.items.len(), 0));
        let region = |group: usize| {
            let entry = |half: HalfEdgeId| {
                Some(
                    bounded.offsets[half.index()]
                        + bounded[half.index()].binary_search(&(group as u32)).ok()? as u32,
                )
            };
            self.trace(&halves[group], entry, &traced)
        };
        let size = if bounded.items.len() < TASK_SIZE / 4 { count } else { count / TASKS };
        let parts = map_ranges(count, size.max(1), |range| range.map(region).collect::<Vec<_>>());
        parts.into_iter().flatten().collect()
    }

    /// The region that some half-edges bound. `entry` gives each of them a place in `traced`.
    fn trace(
        &self,
        halves: &[HalfEdgeId],
        entry: impl Fn(HalfEdgeId) -> Option<u32>,
        traced: &Slots,
    ) -> Result<Region, Error> {
        let network = self.network;
        let (mut cycles, mut points, mut touches) = (Cycles::with_capacity(1), Vec::new(), Vec::new());
        for &first in halves {
            let (start, mut next) = (points.len(), Some(first));
            while let Some(half) = next
                && let Some(number) = entry(half).filter(|&number| traced.get(number) == 0)
            {
                traced.set(number, 1);
                let onward = network.next[half];
                if self.is_corner[network.tails[onward]] {
                    touches
                        .extend((network.next[onward.twin()] != half.twin()).then_some(points.len() - start));
                    points.push(network.start(onward));
                }
                next = network.around(onward).find(|&next| entry(next).is_some());
            }
            if points.len() > start {
                cycles.add(&mut points[start..], &touches);
                touches.clear();
            }
        }
        let region = holes::assign(cycles.into_boundary(points)?)?;
        debug_assert_eq!(check_result(&region), Ok(()));
        Ok(region)
    }
}

/// A network of the borders whose vertices are all floats, and the classes beside each segment.
fn uncross(mut borders: Borders) -> Result<(Network, Vec<[ClassId; 2]>), Error> {
    loop {
        let network = sweep::network(borders.segments)?;
        let detours = repair::detours(network.inexact_crossings(), |segment| network.segments[segment]);
        if detours.is_empty() {
            return Ok((network, borders.sides));
        }
        borders.segments = network.segments.into_vec();
        // From the last, so that a removal moves none that is still to be rerouted.
        for stops in detours.chunk_by(|a, b| a.edge == b.edge).rev() {
            let segment = stops[0].edge.index();
            let ([mut start, end], sides) =
                (borders.segments.swap_remove(segment), borders.sides.swap_remove(segment));
            for point in stops.iter().map(|stop| stop.through).chain([end]) {
                borders.push([std::mem::replace(&mut start, point), point], sides);
            }
        }
    }
}

fn classes_by_winding(
    network: &Network,
    faces: &Faces,
    sides: &[[ClassId; 2]],
    count: usize,
) -> Result<IdVec<FaceId, ClassId>, Error> {
    let mut is_taken = true;
    let mut windings: IdVec<ClassId, i32> = vec![0; count].into();
    let (mut positive, mut classes) = (BTreeSet::from([OUTSIDE]), faces.filled(OUTSIDE));
    windings[OUTSIDE] = 1;
    faces.walk(|half, is_new| {
        for segment in network.members(half.edge()) {
            let step = if half.is_rightwards() { 1 } else { -1 };
            for (class, step) in sides[segment.index()].into_iter().zip([step, -step]) {
                windings[class] += step;
                if windings[class] > 0 {
                    positive.insert(class)
                } else {
                    positive.remove(&class)
                };
            }
        }
        match positive.last() {
            Some(&class) if is_new => classes[faces.of(half)] = class,
            found => is_taken &= found.is_some(),
        }
    });
    require(is_taken, "no class winds around a face").map(|()| classes)
}
