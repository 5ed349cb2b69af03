//! Finds the pairs of faces whose boxes meet, by descending the hierarchy against itself.

use polysect_predicates::batch::{LANES, Triangles};
use polysect_spatial::{Extent, concat, map_each, ones};

use super::tilted::Cover;
use super::{Bounds, Child, ChildLink, Excluded, Faceted, Hierarchy, NOTHING, joined, lanes, meet};

/// Consecutive triangles are mostly near each other, so this many descend together.
const RUN: usize = 32;
/// Pairs that are given out at once.
const BATCH: usize = 512;
/// Faces for each task, and the most tasks.
const TASK_FACES: usize = 256;
/// Faces that are tested against their own group are being arranged, which takes far longer for each.
const ARRANGED_TASK_FACES: usize = 32;
const MOST_TASKS: usize = 256;
/// A search turns to tilted boxes after this many pairs for each face of its share.
const PAIRS_PER_FACE: usize = 24;
/// A test of tilted boxes costs about as much as this many pairs. A search may at first spend on them a quarter of what its
/// pairs have cost so far, and then what they save. When that is used up it turns back, until its pairs have doubled.
const PAIRS_PER_TEST: usize = 8;
/// A face's tilted box costs one more pair for so many of its corners.
const CORNERS_PER_PAIR: usize = 4;

#[derive(Clone, Copy, Debug)]
enum Job {
    Within(ChildLink),
    Between(Child, Child),
}

impl Job {
    #[inline(always)]
    fn faces(&self) -> Option<[u32; 2]> {
        let Self::Between(a, b) = self else { return None };
        Some([a.link.face()?, b.link.face()?])
    }
}

/// A share of the search for pairs.
pub(crate) struct Search<'a> {
    hierarchy: &'a Hierarchy,
    /// Whether pairs within a group count.
    own_pairs: bool,
    jobs: Vec<Job>,
    surface: &'a dyn Faceted,
    /// How many pairs have been given out, and from how many on tilted boxes are used.
    given: usize,
    tilts_from: usize,
    /// What is left to spend on them, in pairs.
    credit: usize,
}

impl Hierarchy {
    /// Divides the search into shares that can run at once.
    pub fn searches<'a>(&'a self, own_pairs: bool, surface: &'a dyn Faceted) -> Vec<Search<'a>> {
        let has_pairs = |root: &Child| own_pairs || self.grouping.excluded(root.group) == Excluded::NONE;
        let root = self.root.filter(|root| root.link.face().is_none()).filter(has_pairs);
        let share = if own_pairs { ARRANGED_TASK_FACES } else { TASK_FACES };
        let tasks = if self.face_count < 4 * ARRANGED_TASK_FACES { 1 } else { self.face_count / share };
        let tasks = tasks.clamp(1, MOST_TASKS);
        let tilts_from = PAIRS_PER_FACE * (self.face_count / tasks).max(TASK_FACES);
        let mut whole = Search {
            hierarchy: self,
            own_pairs,
            jobs: Vec::from_iter(root.map(|root| Job::Within(root.link))),
            surface,
            given: 0,
            tilts_from,
            credit: tilts_from / 4,
        };
        // Breadth first, until there are several jobs for each task or only pairs of faces are left.
        let mut growing = tasks > 1;
        while growing && whole.jobs.len() < 8 * tasks {
            growing = false;
            for job in std::mem::take(&mut whole.jobs) {
                if job.faces().is_some() {
                    whole.jobs.push(job);
                } else {
                    growing = true;
                    self.open(job, own_pairs, |job| whole.jobs.push(job));
                }
            }
        }
        whole
            .jobs
            .chunks(whole.jobs.len().div_ceil(tasks).max(1))
            .map(|jobs| Search { jobs: jobs.to_vec(), ..whole })
            .collect()
    }

    /// What `keep` makes of each pair that the searches find.
    pub fn pairs<T: Copy + Send + Sync>(
        &self,
        own_pairs: bool,
        surface: &dyn Faceted,
        keep: impl Fn([u32; 2]) -> Option<T> + Sync,
    ) -> Vec<T> {
        concat(map_each(self.searches(own_pairs, surface), |mut search| {
            let (mut kept, mut batch) = (Vec::new(), Vec::new());
            while search.next_batch(&mut batch) {
                kept.extend(batch.iter().filter_map(|&pair| keep(pair)));
            }
            kept
        }))
    }

    /// The pairs of one of the `triangles` and a face whose boxes meet, but for some where the face `avoids` a box around
    /// several of them. It stops soon after it has more than `enough`.
    pub fn meeting_each(
        &self,
        triangles: impl Iterator<Item = (u32, [[f64; 3]; 3])>,
        avoids: &dyn Fn(u32, &Extent<3>) -> bool,
        enough: usize,
    ) -> Vec<[u32; 2]> {
        let (mut pairs, mut run, mut pending) = (Vec::new(), Vec::with_capacity(RUN), Vec::new());
        let (Some(root), mut extent) = (self.root, Extent::EMPTY) else { return pairs };
        for (tag, corners) in triangles {
            run.push((tag, self.frame.bounds(corners)));
            extent = extent.joined(&Extent::of(corners));
            if run.len() == RUN {
                descend(self, &root, &mut run, &|face| avoids(face, &extent), &mut pending, &mut pairs);
                extent = Extent::EMPTY;
                if pairs.len() > enough {
                    break;
                }
            }
        }
        descend(self, &root, &mut run, &|face| avoids(face, &extent), &mut pending, &mut pairs);
        pairs
    }

    /// Passes on the jobs one level below a job, which is not a pair of faces.
    #[inline(always)]
    fn open(&self, job: Job, own_pairs: bool, mut pass: impl FnMut(Job)) {
        let excluded =
            |child: &Child| if own_pairs { Excluded::NONE } else { self.grouping.excluded(child.group) };
        match job {
            Job::Within(link) => {
                let node = self.node(link);
                for lane in node.present() {
                    let child = node.child(lane);
                    if child.link.face().is_none() && excluded(&child) == Excluded::NONE {
                        pass(Job::Within(child.link));
                    }
                    for other in lanes(node.meeting(&child.bounds, excluded(&child)) & !1 << lane) {
                        pass(Job::Between(child, node.child(other)));
                    }
                }
            }
            Job::Between(a, b) => {
                let (a, b) = if b.link.face().is_some() { (b, a) } else { (a, b) };
                let node = self.node(b.link);
                if a.link.face().is_some() {
                    for other in lanes(node.meeting(&a.bounds, excluded(&a))) {
                        pass(Job::Between(a, node.child(other)));
                    }
                    return;
                }
                let own = self.node(a.link);
                for lane in lanes(own.meeting(&b.bounds, excluded(&b))) {
                    let child = own.child(lane);
                    for other in lanes(node.meeting(&child.bounds, excluded(&child))) {
                        pass(Job::Between(child, node.child(other)));
                    }
                }
            }
        }
    }
}

impl Search<'_> {
    /// Replaces `pairs` by the next few hundred, and tells whether there were any.
    pub fn next_batch(&mut self, pairs: &mut Vec<[u32; 2]>) -> bool {
        pairs.clear();
        if self.given >= self.tilts_from {
            self.advance_tilted(pairs);
        }
        if self.given < self.tilts_from {
            advance(self, pairs);
        }
        self.given += pairs.len();
        !pairs.is_empty()
    }

    #[inline(never)]
    fn advance_tilted(&mut self, pairs: &mut Vec<[u32; 2]>) {
        let (hierarchy, surface) = (self.hierarchy, self.surface);
        // A face descends through many nodes in a row.
        let mut last_face: Option<(u32, Cover)> = None;
        while pairs.len() < BATCH
            && let Some(job) = self.jobs.pop()
        {
            if let Some(pair) = job.faces() {
                pairs.push(pair);
                continue;
            }
            let links = match job {
                Job::Within(link) => [link; 2],
                Job::Between(a, b) => [a.link, b.link],
            };
            if let Some(face) = links[0].face().or(links[1].face())
                && last_face.as_ref().is_none_or(|last| last.0 != face)
            {
                last_face = Some((face, hierarchy.cover_of_face(face, surface)));
            }
            let [a, b] = links.map(|link| match &last_face {
                Some((_, cover)) if link.face().is_some() => cover,
                _ => hierarchy.cover_of_node(link, surface),
            });
            if a.shares_a_hub(b, surface) || a.bounds.is_clear_of(&b.bounds) {
                self.credit = self.credit.saturating_add(a.faces.saturating_mul(b.faces));
                continue;
            }
            hierarchy.open(job, self.own_pairs, |job| self.jobs.push(job));
            self.credit =
                self.credit.saturating_sub(PAIRS_PER_TEST + (a.corners + b.corners) / CORNERS_PER_PAIR);
            if self.credit == 0 {
                (self.tilts_from, self.credit) = (2 * self.given, self.given / 2);
                return;
            }
        }
    }
}

polysect_predicates::simd! {
    fn advance(search: &mut Search<'_>, pairs: &mut Vec<[u32; 2]>) {
        while pairs.len() < BATCH && let Some(job) = search.jobs.pop() {
            match job.faces() {
                Some(pair) => pairs.push(pair),
                None => search.hierarchy.open(job, search.own_pairs, #[inline(always)] |job| match job.faces() {
                    Some(pair) => pairs.push(pair),
                    None => search.jobs.push(job),
                }),
            }
        }
    }
}

polysect_predicates::simd! {
    /// Empties a run of boxes, which descend together for as long as they go the same way.
    fn descend(hierarchy: &Hierarchy, root: &Child, run: &mut Vec<(u32, Bounds)>, is_avoided_by: &dyn Fn(u32) -> bool, pending: &mut Vec<(ChildLink, u32)>, pairs: &mut Vec<[u32; 2]>) {
        let whole = &run.iter().fold(NOTHING, |all, entry| joined(all, &entry.1));
        pending.extend((!run.is_empty() && meet(whole, &root.bounds)).then(|| (root.link, u32::MAX >> (32 - run.len()))));
        while let Some((link, members)) = pending.pop() {
            if let Some(face) = link.face() {
                // A face that meets the boxes of most is large, and may be a tilted one that passes them by.
                if (members.count_ones() as usize) < RUN / 2 || !is_avoided_by(face) {
                    pairs.extend(ones(members).map(|member| [run[member].0, face]));
                }
                continue;
            }
            let (node, mut below) = (hierarchy.node(link), [0u32; super::WIDTH]);
            let reached = node.meeting(whole, Excluded::NONE);
            if reached.count_ones() <= 1 && let Some(lane) = lanes(reached).next() && node.links[lane].face().is_none() {
                pending.push((node.links[lane], members));
                continue;
            }
            for member in ones(members).take_while(|_| reached != 0) {
                let bits = node.meeting(&run[member].1, Excluded::NONE);
                below.iter_mut().enumerate().for_each(|(lane, members)| *members |= (bits >> lane & 1) << member);
            }
            pending.extend(lanes(reached).map(|lane| (node.links[lane], below[lane])).filter(|entry| entry.1 != 0));
        }
        run.clear();
    }
}

/// Like `Vec::retain`, without a branch that cannot be predicted.
#[inline(always)]
pub(crate) fn retain(pairs: &mut Vec<[u32; 2]>, keep: impl Fn([u32; 2]) -> bool) {
    let mut kept = 0;
    for index in 0..pairs.len() {
        let pair = pairs[index];
        pairs[kept] = pair;
        kept += usize::from(keep(pair));
    }
    pairs.truncate(kept);
}

/// Lays out pairs of triangles for the batched filter.
#[inline(always)]
pub(crate) fn gather(pairs: &[[u32; 2]], corners: impl Fn(u32) -> [[f64; 3]; 3], into: &mut [Triangles; 2]) {
    for (lane, pair) in (0..LANES).zip(pairs) {
        for (triangles, &triangle) in into.iter_mut().zip(pair) {
            for (corner, [x, y, z]) in triangles.iter_mut().zip(corners(triangle)) {
                (corner[0][lane], corner[1][lane], corner[2][lane]) = (x, y, z);
            }
        }
    }
}
