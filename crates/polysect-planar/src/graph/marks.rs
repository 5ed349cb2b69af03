//! Makes a mark for everything that is on an edge, and deals the marks out by edge.
//!
//! A mark has the shape of a stop, so that both need only one array. In place of its ring it holds
//! its *position*, a whole number that rises along the edge.

use polysect_spatial::{NONE, Ranks, largest_axis, map_ranges, scatter};

use super::{Name, Stop, Tag};
use crate::decompose::{Contacts, Crossing, Crossings};
use crate::rings::Rings;

/// The position of an edge's end. Its start has zero.
pub(super) const END: u32 = (1 << Tag::NUMBER_BITS) - 1;
/// Marks whose positions are this far apart are out of each other's reach, unless one is doubtful.
pub(super) const GAP: u32 = 4;

/// About so many marks share a bucket, which is then sorted in the cache.
const BUCKET_SIZE: usize = 1 << 11;
const MOST_BUCKETS: usize = 512;
const MOST_TASKS: usize = 16;

/// The marks, and how many are in each bucket. A bucket has all marks of some consecutive edges.
pub(super) fn in_buckets(
    rings: &Rings,
    crossings: &Crossings,
    contacts: &[Contacts],
) -> (Vec<Stop>, Vec<usize>) {
    let at_vertices: usize = contacts.iter().map(|part| part.junctions.len() + part.touches.len()).sum();
    let count = 2 * crossings.len() + rings.list.len() + at_vertices;
    let buckets = (count / BUCKET_SIZE).min(MOST_BUCKETS);
    let tasks = buckets.clamp(1, MOST_TASKS);
    let ends = (crossings.end() > 32 + rings.points.len() / 512)
        .then(|| Ranks::new(rings.points.len(), rings.list.iter().map(|ring| ring.end)));
    let marker = Marker { rings, crossings, contacts, ends, tasks, clearance: rings.clearance() };
    if tasks == 1 {
        let mut marks = Vec::with_capacity(count);
        marker.each(0, |edge, name, crossing| marks.push(marker.mark(edge, name, crossing)));
        return (marks, Vec::new());
    }
    let factor = ((buckets as u64) << 32) / rings.points.len() as u64;
    let bucket = |edge: u32| ((u64::from(edge) * factor) >> 32) as usize;
    let counts = map_ranges(tasks, 1, |task| {
        let mut counts = vec![0; buckets];
        marker.each(task.start, |edge, _, _| counts[bucket(edge)] += 1);
        counts
    });
    let marks = scatter(&counts, marker.mark(0, Name::lone(0), None), |task, buckets| {
        marker.each(
            task,
            #[inline(always)]
            |edge, name, crossing| buckets.put(bucket(edge), marker.mark(edge, name, crossing)),
        )
    });
    (marks, (0..buckets).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum()).collect())
}

struct Marker<'a> {
    rings: &'a Rings,
    crossings: &'a Crossings,
    contacts: &'a [Contacts],
    /// Where the rings end, if there are so many crossings that searching would cost more.
    ends: Option<Ranks>,
    tasks: usize,
    clearance: f64,
}

impl Marker<'_> {
    /// Visits a task's share of the edges and of what is on them.
    #[inline(always)]
    fn each(&self, task: usize, mut visit: impl FnMut(u32, Name, Option<&Crossing>)) {
        let share = |count: usize| count * task / self.tasks..count * (task + 1) / self.tasks;
        for (number, crossing) in self.crossings.numbered(share(self.crossings.end())) {
            visit(crossing.edges[0], Name::crossing(number, 0), Some(crossing));
            visit(crossing.edges[1], Name::crossing(number, 1), Some(crossing));
        }
        for ring in &self.rings.list[share(self.rings.list.len())] {
            visit(ring.start, Name::lone(ring.start), None);
        }
        for part in &self.contacts[share(self.contacts.len())] {
            part.junctions.iter().for_each(|&vertex| visit(vertex, Name::junction(vertex), None));
            part.touches.iter().for_each(|&[edge, vertex]| visit(edge, Name::junction(vertex), None));
        }
    }

    #[inline(always)]
    fn mark(&self, edge: u32, name: Name, crossing: Option<&Crossing>) -> Stop {
        let Some(crossing) = crossing else {
            let tag =
                if name.vertex() == Some(edge) { Tag::new(0) } else { Tag::new(1).with(Tag::DOUBTFUL, true) };
            return Stop { edge, name, tag, other: NONE };
        };
        let ([start, end], side) = (self.rings.edge(edge), name.0 as usize & 1);
        let along = [end[0] - start[0], end[1] - start[1]];
        let axis = largest_axis(along);
        // Each operation rounds monotonically, so positions never contradict the floats' order.
        let position = ((crossing.at[axis] - start[axis]) / along[axis] * f64::from(END)) as u32;
        let least_distance = along[axis].abs() * (f64::from(GAP - 2) / f64::from(END));
        let is_sure = least_distance * f64::from(crossing.sine) > 2.0 * self.clearance;
        let tag = Tag::new(position.clamp(1, END))
            .with(Tag::BENT, !(crossing.exact[0] & crossing.exact[1]))
            .with(Tag::LEFTWARD, crossing.leftward != (side == 1))
            .with(Tag::DOUBTFUL, !is_sure);
        Stop { edge, name, tag, other: self.ring_of(crossing.edges[1 - side]) }
    }

    #[inline(always)]
    fn ring_of(&self, edge: u32) -> u32 {
        match &self.ends {
            Some(ends) => ends.before(edge),
            None => self.rings.list.partition_point(|ring| ring.end < edge) as u32,
        }
    }
}
